//! A model's matrix, or its transpose, laid out for the products that every sweep of PDHG takes.
//!
//! The short lists of a unit model are sorted by length and summed eight abreast (sliced ELLPACK), so that the loop's
//! branch repeats itself. A model with coefficients has each list copied with its factors.

use super::multipliers::WHOLE;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{Id, Signed, ids};
use crate::base::lists::Lists;

const LANES: usize = 8;
/// Longer lists are summed where the model keeps them.
const LONGEST: usize = 31;
/// Lists are sorted this many at a time, which keeps neighbours near each other in the cache.
const WINDOW: usize = 4096;
/// Marks a long list's number among the heads.
const LONG: u32 = 1 << 31;

pub(super) enum Matrix<'a> {
    Unit(Slices<'a>),
    Weighted(Lists<'a, u32, Factor>),
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Factor {
    pub place: u32,
    /// A part of `WHOLE`, with the literal's sign.
    pub factor: i32,
}

pub(super) struct Slices<'a> {
    /// For each slice: its lists, then the places of their first values, of their second, and so on.
    lanes: &'a [[u32; LANES]],
    /// Each slice's length, or a long list's number.
    heads: &'a [u32],
    /// Each value and its negative, or empty if no literal is negated.
    signed: &'a mut [i32],
}

impl<'a> Matrix<'a> {
    /// `list` gives each of `count` lists of literals over so many `values`.
    pub fn unit<'m, I: Id, J: Id + 'm>(
        (count, values): (usize, usize),
        list: impl Fn(I) -> &'m [Signed<J>],
        signed: bool,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let (mut places, mut longest, mut long) = (0, 0, 0);
        for id in ids(count) {
            match list(id).len() {
                len @ ..=LONGEST => (places, longest) = (places + len + 1, longest.max(len)),
                _ => long += 1,
            }
        }
        // A window's first slice is as long as its longest list, and each later one no longer than any of the one before.
        let windows = count.div_ceil(WINDOW);
        let signed = arena.alloc(if signed { 2 * values + 2 } else { 0 }, 0)?;
        let lanes = arena.alloc(places / LANES + windows * (longest + 1), [0; LANES])?;
        let heads = arena.alloc(long + count / LANES + windows, 0)?;

        let place = |literal: Signed<J>| literal.code() >> u32::from(signed.is_empty());
        let (mut filled, mut slices) = (0, 0);
        for first in (0..count).step_by(WINDOW) {
            let arena = &mut arena.scope();
            let by_length = Lists::<u32, u32>::gather(arena, LONGEST + 2, |sink| {
                for index in first..count.min(first + WINDOW) {
                    sink.put(list(I::new(index)).len().min(LONGEST + 1) as u32, index as u32);
                }
            })?;
            let (short, long) = by_length.items.split_at(by_length.range(LONGEST as u32 + 1).start);
            for &index in long {
                (heads[slices], slices) = (LONG | index, slices + 1);
            }
            for slice in short.rchunks(LANES) {
                let len = list(I::new(slice[slice.len() - 1].index())).len();
                let lanes = &mut lanes[filled..=filled + len];
                (heads[slices], slices, filled) = (len as u32, slices + 1, filled + len + 1);
                lanes[0] = [count as u32; LANES];
                lanes[1..].fill([place(Signed::new(J::new(values), false)); LANES]);
                for (lane, &index) in slice.iter().enumerate() {
                    lanes[0][lane] = index;
                    lanes[1..]
                        .iter_mut()
                        .zip(list(I::new(index.index())))
                        .for_each(|(to, &from)| to[lane] = place(from));
                }
            }
        }
        Ok(Self::Unit(Slices { lanes, heads: &heads[..slices], signed }))
    }

    /// Sums each list's values, those of its negated literals times `sign`. Both arrays have a spare last entry, 0 in `values`.
    #[inline(always)]
    pub fn multiply<'m, I: Id, J: Id + 'm>(
        &mut self,
        list: impl Fn(I) -> &'m [Signed<J>],
        sign: i32,
        values: &[i32],
        sums: &mut [i32],
    ) {
        match self {
            Self::Unit(slices) => slices.multiply(list, sign, values, sums),
            Self::Weighted(lists) => {
                let mut start = 0;
                for (&end, sum) in lists.heads.iter().zip(sums) {
                    let factors = lists.items[core::mem::replace(&mut start, end as usize)..end as usize].iter();
                    let products = factors.map(|entry| {
                        i64::from(values[entry.place as usize])
                            * i64::from(if sign < 0 { entry.factor } else { entry.factor.abs() })
                    });
                    *sum = (products.fold(0, i64::wrapping_add) >> WHOLE.ilog2()) as i32;
                }
            }
        }
    }
}

impl Slices<'_> {
    #[inline(always)]
    fn multiply<'m, I: Id, J: Id + 'm>(
        &mut self,
        list: impl Fn(I) -> &'m [Signed<J>],
        sign: i32,
        values: &[i32],
        sums: &mut [i32],
    ) {
        for (pair, &value) in self.signed.as_chunks_mut().0.iter_mut().zip(values) {
            *pair = [value, value.wrapping_mul(sign)];
        }
        let (values, shift) = if self.signed.is_empty() { (values, 1) } else { (&*self.signed, 0) };
        let mut rest = self.lanes;
        for &head in self.heads {
            if head >= LONG {
                let index = (head - LONG) as usize;
                let terms = list(I::new(index)).iter().map(|literal| values[(literal.code() >> shift) as usize]);
                sums[index] = terms.fold(0, i32::wrapping_add);
                continue;
            }
            let (slice, mut totals);
            ((slice, rest), totals) = (rest.split_at(head as usize + 1), [0i32; LANES]);
            for places in &slice[1..] {
                for lane in 0..LANES {
                    totals[lane] = totals[lane].wrapping_add(values[places[lane] as usize]);
                }
            }
            for lane in 0..LANES {
                sums[slice[0][lane] as usize] = totals[lane];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use core::mem::MaybeUninit;

    use super::*;
    use crate::base::random::Random;

    #[test]
    fn sums_abreast_are_the_plain_sums() {
        let (mut random, mut block) = (Random::new(3), vec![MaybeUninit::uninit(); 4 << 20]);
        for case in 0..200 {
            let (count, longest, signed) =
                (random.below([20, 300, 3 * WINDOW][case % 3]), random.below(50), case % 2 == 1);
            let mut values: Vec<i32> = (0..=40).map(|_| random.next() as i32).collect();
            values[40] = 0;
            let mut lists = vec![Vec::new(); count];
            for list in &mut lists {
                let len = random.below(longest + 1);
                list.resize_with(len, || Signed::new(random.below(40) as u32, signed && random.below(2) == 1));
            }
            let (list, mut sums) = (|index: u32| &lists[index as usize][..], vec![0; count + 1]);
            let mut arena = Arena::new(&mut block).unwrap();
            Matrix::unit((count, 40), list, signed, &mut arena).unwrap().multiply(list, -1, &values, &mut sums);
            let term = |literal: &Signed<u32>| {
                values[literal.id().index()].wrapping_mul(if literal.negated() { -1 } else { 1 })
            };
            let plain = lists.iter().map(|list| list.iter().map(term).fold(0, i32::wrapping_add));
            assert!(plain.eq(sums[..count].iter().copied()), "case {case}");
        }
    }
}
