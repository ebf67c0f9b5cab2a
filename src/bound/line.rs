//! A Lagrangian bound as a function of the budget.
//!
//! The budget enters that bound only through its own price, so multipliers found for one budget bound every other.

use super::lagrangian::Lagrangian;
use crate::base::meter::BELOW_ALL;
use crate::base::ratio::Ratio;

/// A bound on the value that rises linearly with the budget.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Line {
    /// At a budget of 0 it is `value + fine / 2^shift`.
    value: i64,
    fine: i64,
    shift: u64,
    rate: Ratio,
    /// No assignment costs more.
    most_cost: u64,
}

impl Line {
    /// The same bound at every budget.
    pub fn flat(value: i64) -> Self {
        Self { value, fine: 0, shift: 0, rate: Ratio::ZERO, most_cost: 0 }
    }

    /// The bound of multipliers that were priced at `budget`, for a model whose costs add up to at least `most_cost`.
    /// There is none if they show that budget to be infeasible.
    pub fn of(lagrangian: &Lagrangian, budget: u64, most_cost: u64) -> Option<Self> {
        let value = lagrangian.value_bound(0);
        if value == BELOW_ALL {
            return None;
        }
        let rate = lagrangian.rate;
        let fine = lagrangian.gap(value) - rate.times(budget) as i64;
        Some(Self { value, fine, shift: lagrangian.shift.into(), rate, most_cost })
    }

    /// The bound for the assignments whose penalties, the unspent budget aside, add up to at least `loss`.
    pub fn less(self, loss: i64) -> Self {
        Self { fine: self.fine.saturating_sub(loss), ..self }
    }

    pub fn at(&self, budget: u64) -> i64 {
        let price = self.rate.times(budget.min(self.most_cost)) as i64;
        self.value.saturating_add(self.fine.saturating_add(price) >> self.shift)
    }

    /// The least budget in `from..to` at which the bound is above `value`, or else `to`.
    pub fn passes(&self, value: i64, mut from: u64, mut to: u64) -> u64 {
        if from >= to || self.at(to - 1) <= value {
            return to;
        }
        while from < to && self.at(from) <= value {
            let middle = from + (to - from) / 2;
            if self.at(middle) <= value {
                from = middle + 1;
            } else {
                from += 1;
                to = middle;
            }
        }
        from
    }
}
