//! A model's literals, laid out for the sums that every sweep of pricing takes.
//!
//! Short rows are sorted by length and summed eight abreast, so that the loop's branch repeats itself.

use crate::arena::{Arena, Full};
use crate::model::Literal;

const LANES: usize = 8;
/// Longer rows are summed where the model keeps them.
const LONGEST: usize = 31;
/// Rows are sorted this many at a time, which keeps neighbours near each other in the cache.
const WINDOW: usize = 4096;

pub(super) struct Matrix<'a> {
    /// For each slice: its rows, then the places of their first values, of their second, and so on.
    lanes: &'a [[u32; LANES]],
    /// From last to first, each slice's length or a long row's number.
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
        let place = |literal: Literal| literal.code() >> u32::from(!signed);
        let (lanes, heads) = arena.keep(|arena| {
            let sorted = arena.alloc(rows.min(WINDOW), 0u32)?;
            let mut piles = arena.piles::<[u32; LANES], u32>();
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
                long.iter().try_for_each(|&index| piles.push_back(LONG | index))?;
                for slice in short.rchunks(LANES) {
                    let (start, len) = (piles.len(), row(slice[slice.len() - 1] as usize).len());
                    piles.push([rows as u32; LANES])?;
                    piles.extend(len, [place(Literal::new(columns, false)); LANES])?;
                    piles.push_back(len as u32)?;
                    let lanes = &mut piles.front()[start..];
                    for (lane, &index) in slice.iter().enumerate() {
                        lanes[0][lane] = index;
                        lanes[1..].iter_mut().zip(row(index as usize)).for_each(|(to, &from)| to[lane] = place(from));
                    }
                }
            }
            let (lanes, heads) = piles.finish();
            Ok::<_, Full>((&*lanes, &*heads))
        })?;
        Ok(Self { lanes, heads, signed: arena.alloc(if signed { 2 * columns + 2 } else { 0 }, 0)? })
    }

    /// Sums each row's values, less those of its negated literals. Both arrays have a spare last entry, 0 in `values`.
    #[inline(always)]
    pub fn multiply<'m>(&mut self, row: impl Fn(usize) -> &'m [Literal], values: &[i32], sums: &mut [i32]) {
        for (pair, &value) in self.signed.as_chunks_mut().0.iter_mut().zip(values) {
            *pair = [value, value.wrapping_neg()];
        }
        let (values, shift) = if self.signed.is_empty() { (values, 1) } else { (&*self.signed, 0) };
        let mut rest = self.lanes;
        for &head in self.heads.iter().rev() {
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
