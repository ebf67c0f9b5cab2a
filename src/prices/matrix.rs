//! A model's literals, laid out for the sums that every sweep of pricing takes.
//!
//! Short rows are sorted by length and summed eight abreast, so that the loop's branch repeats itself. Bare metal gains
//! nothing by that, and sums each row where the model keeps it. It takes the same memory, so that a workspace runs out at
//! the same step everywhere.

use crate::arena::{Arena, Full};
use crate::model::Literal;

const ABREAST: bool = !cfg!(target_os = "none");
const LANES: usize = 8;
/// Longer rows are summed where the model keeps them.
const LONGEST: usize = 31;
/// Rows are sorted this many at a time, which keeps neighbours near each other in the cache.
const WINDOW: usize = 4096;

pub(super) struct Matrix<'a> {
    rows: usize,
    layout: Layout<'a>,
}

#[derive(Default)]
struct Layout<'a> {
    /// For each slice: its rows, then the places of their first values, of their second, and so on.
    lanes: &'a [[u32; LANES]],
    /// Each slice's length, or a long row's number.
    heads: &'a [u32],
    /// Each value and its negative, or empty if no literal is negated.
    signed: &'a mut [i32],
}

/// Marks a long row's number among the heads.
const LONG: u32 = 1 << 31;

impl<'a> Matrix<'a> {
    /// `row` gives each of `rows` lists of literals over `columns` values.
    pub fn new<'m>(
        (rows, columns): (usize, usize),
        row: &dyn Fn(usize) -> &'m [Literal],
        signed: bool,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let (mut places, mut longest, mut long) = (0, 0, 0);
        for index in 0..rows {
            match row(index).len() {
                len @ ..=LONGEST => (places, longest) = (places + len + 1, longest.max(len)),
                _ => long += 1,
            }
        }
        // A window's first slice is as long as its longest row, and each later one no longer than any row of the one before.
        let windows = rows.div_ceil(WINDOW);
        let (lanes, heads) = (places / LANES + windows * (longest + 1), long + rows / LANES + windows);
        let signed = arena.alloc(if signed { 2 * columns + 2 } else { 0 }, 0)?;
        let (lanes, heads) = (arena.alloc(lanes * LANES, 0)?, arena.alloc(heads, 0)?);
        let mut scope = arena.scope();
        let sorted = scope.alloc(rows.min(WINDOW), 0)?;
        if !ABREAST {
            return Ok(Self { rows, layout: Layout::default() });
        }
        Ok(Self { rows, layout: Layout::new((rows, columns), row, lanes.as_chunks_mut().0, heads, signed, sorted) })
    }

    /// Sums each row's values, less those of its negated literals. Both arrays have a spare last entry, 0 in `values`.
    #[inline(always)]
    pub fn multiply<'m>(&mut self, row: impl Fn(usize) -> &'m [Literal], values: &[i32], sums: &mut [i32]) {
        if ABREAST {
            return self.layout.multiply(row, values, sums);
        }
        for (index, total) in sums[..self.rows].iter_mut().enumerate() {
            *total = sum(row(index), values);
        }
    }
}

fn sum(row: &[Literal], values: &[i32]) -> i32 {
    let mut sum = 0i32;
    for literal in row {
        let value = values[literal.index()];
        sum = sum.wrapping_add(if literal.negated() { value.wrapping_neg() } else { value });
    }
    sum
}

impl<'a> Layout<'a> {
    /// Fills the start of `lanes` and of `heads`. `sorted` is scratch for a window.
    fn new<'m>(
        (rows, columns): (usize, usize),
        row: &dyn Fn(usize) -> &'m [Literal],
        lanes: &'a mut [[u32; LANES]],
        heads: &'a mut [u32],
        signed: &'a mut [i32],
        sorted: &mut [u32],
    ) -> Self {
        let place = |literal: Literal| literal.code() >> u32::from(signed.is_empty());
        let (mut filled, mut count) = (0, 0);
        for first in (0..rows).step_by(WINDOW) {
            let (window, mut starts) = (first..rows.min(first + WINDOW), [0; LONGEST + 3]);
            let class = |index: usize| row(index).len().min(LONGEST + 1);
            window.clone().for_each(|index| starts[class(index) + 1] += 1);
            (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
            for index in window.clone() {
                let start = &mut starts[class(index)];
                (sorted[*start as usize], *start) = (index as u32, *start + 1);
            }
            let (short, long) = sorted[..window.len()].split_at(starts[LONGEST] as usize);
            for &index in long {
                (heads[count], count) = (LONG | index, count + 1);
            }
            for slice in short.rchunks(LANES) {
                let len = row(slice[slice.len() - 1] as usize).len();
                let lanes = &mut lanes[filled..=filled + len];
                (heads[count], count, filled) = (len as u32, count + 1, filled + len + 1);
                lanes[0] = [rows as u32; LANES];
                lanes[1..].fill([place(Literal::new(columns, false)); LANES]);
                for (lane, &index) in slice.iter().enumerate() {
                    lanes[0][lane] = index;
                    lanes[1..].iter_mut().zip(row(index as usize)).for_each(|(to, &from)| to[lane] = place(from));
                }
            }
        }
        Self { lanes, heads: &heads[..count], signed }
    }

    #[inline(always)]
    fn multiply<'m>(&mut self, row: impl Fn(usize) -> &'m [Literal], values: &[i32], sums: &mut [i32]) {
        for (pair, &value) in self.signed.as_chunks_mut().0.iter_mut().zip(values) {
            *pair = [value, value.wrapping_neg()];
        }
        let (values, shift) = if self.signed.is_empty() { (values, 1) } else { (&*self.signed, 0) };
        let mut rest = self.lanes;
        for &head in self.heads {
            if head >= LONG {
                let terms =
                    row((head - LONG) as usize).iter().map(|literal| values[(literal.code() >> shift) as usize]);
                sums[(head - LONG) as usize] = terms.fold(0, i32::wrapping_add);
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
    use std::vec;
    use std::vec::Vec;

    use super::*;
    use crate::random::Random;

    #[test]
    fn sums_abreast_are_the_plain_sums() {
        let (mut random, mut block) = (Random::new(3), vec![MaybeUninit::uninit(); 4 << 20]);
        for case in 0..200 {
            let (rows, longest, signed) =
                (random.below([20, 300, 3 * WINDOW][case % 3]), random.below(50), case % 2 == 1);
            let mut values: Vec<i32> = (0..=40).map(|_| random.next() as i32).collect();
            values[40] = 0;
            let mut lists = vec![Vec::new(); rows];
            for list in &mut lists {
                let len = random.below(longest + 1);
                list.resize_with(len, || Literal::new(random.below(40), signed && random.below(2) == 1));
            }
            let (row, mut sums) = (|index: usize| &lists[index][..], vec![0; rows + 1]);
            let mut arena = Arena::new(&mut block).unwrap();
            Matrix::new((rows, 40), &row, signed, &mut arena).unwrap().multiply(row, &values, &mut sums);
            assert!(lists.iter().zip(sums).all(|(list, found)| sum(list, &values) == found), "case {case}");
        }
    }
}
