//! A model's matrix, or its transpose, laid out for the products that every sweep of PDHG takes.
//!
//! The short lists of a unit model are sorted by length and summed eight at a time (sliced ELLPACK, as in Kreutzer and
//! others, 2014), so that the processor predicts where each loop ends. A model with coefficients has each list copied,
//! with its coefficients in fixed point.

use super::multipliers::WHOLE;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{Id, Signed, ids};
use crate::base::lists::Lists;
use crate::model::Model;

/// The lists in one slice.
const LANES: usize = 8;
/// Longer lists are summed where the model keeps them.
const LONGEST: usize = 31;
/// Lists are sorted this many at a time, which keeps neighbours near each other in the cache.
const WINDOW: usize = 4096;
/// Marks a long list's number among the heads.
const LONG: u32 = 1 << 31;

pub(super) enum Matrix<'a> {
    Unit(Slices<'a>),
    Weighted(Lists<'a, u32, Nonzero>),
}

/// What a product does with the value of a negated literal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Negated {
    Add = 1,
    Subtract = -1,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Nonzero {
    /// Which value it multiplies.
    index: u32,
    /// A [`relative_coefficient`], with the literal's sign.
    coefficient: i32,
}

pub(super) struct Slices<'a> {
    /// For each slice: the numbers of its lists, then the indices of their first values, of their second, and so on. A
    /// lane that has no list, or whose list has ended, refers to the spare entry.
    lanes: &'a [[u32; LANES]],
    /// Each slice's length, or a long list's number.
    heads: &'a [u32],
    /// During a product, what each literal adds to it, by its code. It is empty if no literal is negated.
    literal_values: &'a mut [i32],
}

/// A coefficient as a part of `WHOLE`, which stands for the `largest` of its row.
pub(super) fn relative_coefficient(coefficient: u64, largest: u64) -> u64 {
    // The first two cases only save a division.
    if coefficient == largest {
        WHOLE as u64
    } else if largest == 1 {
        coefficient * WHOLE as u64
    } else {
        (u128::from(coefficient) * WHOLE as u128 / u128::from(largest)) as u64
    }
}

impl<'a> Matrix<'a> {
    /// A model's matrix by columns, and by rows.
    pub fn of(model: &Model, arena: &mut Arena<'a>) -> Result<[Self; 2], Full> {
        let vars = model.vars().len();
        let rows = model.rows().len();
        if !model.is_weighted() {
            let has_negations = model.has_negations();
            let by_column = Self::unit(vars, rows, |var| model.uses(var), has_negations, arena)?;
            let by_row = Self::unit(rows, vars, |row| model.literals(row), has_negations, arena)?;
            return Ok([by_column, by_row]);
        }
        // Gathering visits every term twice, so the divisions wait until the lists are laid out.
        let by_row = Lists::gather(arena, rows, |sink| {
            for row in model.rows().ids() {
                model.literals(row).iter().for_each(|_| sink.put(row.index() as u32, Nonzero::default()));
            }
        })?;
        let terms = model.rows().ids().flat_map(|row| model.terms(row).map(move |term| (row, term)));
        for (nonzero, (row, (literal, coefficient))) in by_row.items.iter_mut().zip(terms) {
            let size = relative_coefficient(coefficient, model.largest_coefficient(row)) as i32;
            nonzero.index = literal.id().index() as u32;
            nonzero.coefficient = if literal.negated() { -size } else { size };
        }
        let by_column = Lists::gather(arena, vars, |sink| {
            for row in by_row.heads.ids() {
                by_row.get(row).iter().for_each(|nonzero| sink.put(nonzero.index, Nonzero { index: row, ..*nonzero }));
            }
        })?;
        Ok([Self::Weighted(by_column), Self::Weighted(by_row)])
    }

    /// `list` gives each of `list_count` lists of literals, which refer to `value_count` values.
    fn unit<'m, I: Id, J: Id + 'm>(
        list_count: usize,
        value_count: usize,
        list: impl Fn(I) -> &'m [Signed<J>],
        has_negations: bool,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let mut short_entries = 0;
        let mut longest_short = 0;
        let mut long_count = 0;
        for id in ids(list_count) {
            let len = list(id).len();
            if len <= LONGEST {
                short_entries += len + 1;
                longest_short = longest_short.max(len);
            } else {
                long_count += 1;
            }
        }
        // A window's first slice is as long as its longest list. Each later slice is no longer than any list of the one
        // before, so its padding is paid for by that slice's entries.
        let windows = list_count.div_ceil(WINDOW);
        let literal_values = arena.alloc(if has_negations { 2 * value_count + 2 } else { 0 }, 0)?;
        let lanes = arena.alloc(short_entries / LANES + windows * (longest_short + 1), [0; LANES])?;
        let heads = arena.alloc(long_count + list_count / LANES + windows, 0)?;

        let index_of = |literal: Signed<J>| literal.code() >> u32::from(!has_negations);
        let spare_value = index_of(Signed::new(J::new(value_count), false));
        let mut lanes_used = 0;
        let mut heads_used = 0;
        for first in (0..list_count).step_by(WINDOW) {
            let arena = &mut arena.scope();
            let by_length = Lists::<u32, u32>::gather(arena, LONGEST + 2, |sink| {
                for index in first..list_count.min(first + WINDOW) {
                    sink.put(list(I::new(index)).len().min(LONGEST + 1) as u32, index as u32);
                }
            })?;
            let (short, long) = by_length.items.split_at(by_length.range(LONGEST as u32 + 1).start);
            for &index in long {
                heads[heads_used] = LONG | index;
                heads_used += 1;
            }
            for members in short.rchunks(LANES) {
                let len = list(I::new(members[members.len() - 1].index())).len();
                heads[heads_used] = len as u32;
                heads_used += 1;
                let slice = &mut lanes[lanes_used..=lanes_used + len];
                lanes_used += len + 1;
                slice[0] = [list_count as u32; LANES];
                slice[1..].fill([spare_value; LANES]);
                for (lane, &index) in members.iter().enumerate() {
                    slice[0][lane] = index;
                    for (indices, &literal) in slice[1..].iter_mut().zip(list(I::new(index.index()))) {
                        indices[lane] = index_of(literal);
                    }
                }
            }
        }
        Ok(Self::Unit(Slices { lanes, heads: &heads[..heads_used], literal_values }))
    }

    /// Sums each list's values. Both arrays have a spare last entry, which is 0 in `values`.
    #[inline(always)]
    pub fn multiply<'m, I: Id, J: Id + 'm>(
        &mut self,
        list: impl Fn(I) -> &'m [Signed<J>],
        negated: Negated,
        values: &[i32],
        sums: &mut [i32],
    ) {
        debug_assert_eq!(values.last(), Some(&0));
        match self {
            Self::Unit(slices) => slices.multiply(list, negated, values, sums),
            Self::Weighted(lists) => {
                let mut start = 0;
                for (&end, sum) in lists.heads.iter().zip(sums) {
                    let products = lists.items[start..end as usize].iter().map(|&Nonzero { index, coefficient }| {
                        let coefficient = if negated == Negated::Add { coefficient.abs() } else { coefficient };
                        i64::from(values[index as usize]) * i64::from(coefficient)
                    });
                    *sum = (products.fold(0, i64::wrapping_add) >> WHOLE.ilog2()) as i32;
                    start = end as usize;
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
        negated: Negated,
        values: &[i32],
        sums: &mut [i32],
    ) {
        for (pair, &value) in self.literal_values.as_chunks_mut().0.iter_mut().zip(values) {
            *pair = [value, value.wrapping_mul(negated as i32)];
        }
        let has_negations = !self.literal_values.is_empty();
        let values = if has_negations { &*self.literal_values } else { values };
        let index_of = |literal: &Signed<J>| (literal.code() >> u32::from(!has_negations)) as usize;
        let mut remaining = self.lanes;
        for &head in self.heads {
            if head >= LONG {
                let index = (head - LONG) as usize;
                let terms = list(I::new(index)).iter().map(|literal| values[index_of(literal)]);
                sums[index] = terms.fold(0, i32::wrapping_add);
                continue;
            }
            let (slice, rest) = remaining.split_at(head as usize + 1);
            remaining = rest;
            let mut totals = [0i32; LANES];
            for indices in &slice[1..] {
                for lane in 0..LANES {
                    totals[lane] = totals[lane].wrapping_add(values[indices[lane] as usize]);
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
            Matrix::unit(count, 40, list, signed, &mut arena).unwrap().multiply(
                list,
                Negated::Subtract,
                &values,
                &mut sums,
            );
            let term = |literal: &Signed<u32>| {
                values[literal.id().index()].wrapping_mul(if literal.negated() { -1 } else { 1 })
            };
            let plain = lists.iter().map(|list| list.iter().map(term).fold(0, i32::wrapping_add));
            assert!(plain.eq(sums[..count].iter().copied()), "case {case}");
        }
    }
}
