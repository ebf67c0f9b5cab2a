//! The Lagrangian bound alone, in 128 bits.
//!
//! With weights near [`MAX_TOTAL`](crate::MAX_TOTAL), a [`Lagrangian`](super::Lagrangian) must scale the multipliers
//! down to add them up, and its bound then says little. This one takes them at their full size.

use super::multipliers::Multipliers;
use crate::base::meter::{ABOVE_ALL, BELOW_ALL};
use crate::base::ratio::{Ratio, bits};
use crate::model::{ByVar, Model, RowId};

/// The most bits in what one row pays. All rows together then stay far below 128.
const ROW_PAY_BITS: i32 = 96;

/// No feasible assignment with the `fixed` values, if any are given, is worth more.
///
/// A row earns at most its multiplier times its activity, plus what its reward has above the multiplier times its need;
/// for a hard row that may be negative, and one that saturates adds its peak instead. Costs are priced as in a `Lagrangian`.
/// Each variable then takes its better value.
#[inline(never)] // It seldom runs, and its wide numbers would enlarge the caller's stack frame.
pub(crate) fn wide_bound(model: &Model, stored: &Multipliers, fixed: &ByVar<u8>) -> i64 {
    let multiplier = |row: RowId| {
        let excess_bits = (64 + bits(model.capacity(row)) - ROW_PAY_BITS).max(0);
        i128::from(stored.of(&model[row]).times(1).min(u64::MAX >> excess_bits))
    };
    // A price of the budget that saturates would be too low, so such a rate is dropped.
    let rate = stored.rate();
    let rate = if rate.times(model.budget) < u64::MAX { rate } else { Ratio::ZERO };
    let mut bound = i128::from(model.offset) + i128::from(rate.times(model.budget));
    for (id, row) in model.rows().entries() {
        let unpaid_reward = i128::from(row.reward()) - multiplier(id) * i128::from(row.need);
        bound += match model.saturation(id) {
            Some(saturation) => saturation.peak(row.need, multiplier(id) as u64, 0),
            None if row.is_hard() => unpaid_reward,
            None => unpaid_reward.max(0),
        };
    }
    for (id, var) in model.vars().entries() {
        // What the variable is worth at 0, and at 1.
        let mut worth = [0, i128::from(var.weight) - i128::from(rate.times(var.cost))];
        for (usage, coefficient) in model.column(id) {
            worth[usize::from(!usage.negated())] += multiplier(usage.id()) * i128::from(coefficient);
        }
        bound += match fixed.get(id) {
            Some(0) => worth[0],
            Some(1) => worth[1],
            _ => worth[0].max(worth[1]),
        };
    }
    bound.clamp(BELOW_ALL.into(), ABOVE_ALL.into()) as i64
}
