//! Complemented mixed-integer rounding of single rows (Marchand and Wolsey, 2001).
//!
//! Write the literals that are nearly true as 1 minus their negations, which leaves `Σ a·l ≥ b` over literals that are
//! nearly false, with `a` of either sign. For any divisor `d`, let `r` be `b mod d`, from 1 to `d`. The function
//! `f(a) = ⌊a/d⌋·r + min(a mod d, r)` rises and is subadditive, so `Σ f(a)·l ≥ f(b)` for all 0/1 values.
//!
//! With the need as the divisor these are the knapsack cover inequalities. For an element that needs `k` sets they are
//! its convex hull: without any `t` of the sets, the rest must give `k - t`.

use core::cmp::Reverse;

use super::separator::{Separator, truth};
use crate::base::arena::Arena;
use crate::base::heap::sort;
use crate::base::ids::Id;
use crate::base::lists::Stack;
use crate::base::meter::{Halt, Meter};
use crate::base::tuning::{LEAST_VIOLATION, MOST_DIVISORS};
use crate::bound::multipliers::WHOLE;
use crate::model::{ByVar, Literal, RowId};

/// Rows with a larger sum of coefficients are left alone, so that every product with a fraction fits.
const MOST_CAPACITY: u64 = 1 << 40;

/// A term at the point. They sort from the truest.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
struct Held {
    truth: Reverse<i32>,
    literal: Literal,
    coefficient: i64,
}

impl Held {
    fn new(point: &ByVar<i32>, literal: Literal, coefficient: u64) -> Self {
        Self { truth: Reverse(truth(point, literal)), literal, coefficient: coefficient as i64 }
    }
}

#[derive(Clone, Copy)]
struct Rounding {
    divisor: i64,
    remainder: i64,
}

impl Rounding {
    fn new(need: i64, divisor: i64) -> Self {
        Self { divisor, remainder: (need - 1) % divisor + 1 }
    }

    #[inline]
    fn of(self, coefficient: i64) -> i64 {
        match coefficient {
            _ if (0..self.divisor).contains(&coefficient) => coefficient.min(self.remainder),
            _ => {
                coefficient.div_euclid(self.divisor) * self.remainder
                    + coefficient.rem_euclid(self.divisor).min(self.remainder)
            }
        }
    }
}

/// Adds the most violated rounding of each row from `next_row` on. It may pause after any.
#[inline(never)]
pub(crate) fn separate(
    separator: &mut Separator,
    next_row: &mut usize,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let model = separator.model;
    let arena = &mut arena.scope();
    let mut held = Stack::new(model.vars().len(), arena)?;
    while *next_row < model.rows().len() {
        let row = RowId::new(*next_row);
        *next_row += 1;
        // A clause, and a unit row alone, are their own convex hulls.
        if model[row].is_hard() && !model.is_unit(row) && model.capacity(row) < MOST_CAPACITY {
            meter.tick(round_row(row, &mut held, separator))?;
            meter.pause_point()?;
        }
    }
    Ok(())
}

/// Adds a row's most violated rounding, if it has one. `held` is scratch. Returns the work.
fn round_row(row: RowId, held: &mut Stack<Held>, separator: &mut Separator) -> usize {
    let Separator { model, point, .. } = *separator;
    let terms = model.terms(row).map(|(literal, coefficient)| Held::new(point, literal, coefficient));
    held.clear();
    terms.clone().filter(|term| term.truth.0 > 0).for_each(|term| held.push(term));
    sort(held);
    let (best, work) = most_violated(held, model[row].need as i64);
    if let Some((count, need, rounding)) = best {
        let first_kept = held[count];
        let rounded = terms.map(|term| match term < first_kept {
            true => (term.literal.opposite(), rounding.of(-term.coefficient)),
            false => (term.literal, rounding.of(term.coefficient)),
        });
        separator.propose(rounded, rounding.of(need));
    }
    2 * model.literals(row).len() + work
}

/// How many of the truest terms to complement, the need that they leave, and the rounding; and the work.
fn most_violated(held: &[Held], need: i64) -> (Option<(usize, i64, Rounding)>, usize) {
    let whole = i64::from(WHOLE);
    let is_fractional = |term: &&Held| i64::from(term.truth.0) < whole - LEAST_VIOLATION;
    let divisors =
        held.iter().filter(is_fractional).map(|term| term.coefficient).filter(|&size| 1 < size && size < need);
    let certain = held.len() - held.iter().filter(is_fractional).count();
    let (mut best, mut most, mut work) = (None, LEAST_VIOLATION, 0);
    let mut left = need - held[..certain].iter().map(|term| term.coefficient).sum::<i64>();
    for count in certain..held.len().min(certain + MOST_DIVISORS) {
        for divisor in divisors.clone().take(MOST_DIVISORS).chain([need]).filter(|_| left > 0) {
            let rounding = Rounding::new(left, divisor);
            let (complemented, rest) = held.split_at(count);
            let lost =
                complemented.iter().map(|term| rounding.of(-term.coefficient) * (whole - i64::from(term.truth.0)));
            let activity: i64 =
                lost.chain(rest.iter().map(|term| rounding.of(term.coefficient) * i64::from(term.truth.0))).sum();
            let violation = (rounding.of(left) * whole - activity) / rounding.remainder;
            if violation > most {
                (best, most) = (Some((count, left, rounding)), violation);
            }
            work += 4 * held.len();
        }
        left -= held[count].coefficient;
    }
    (best, work)
}
