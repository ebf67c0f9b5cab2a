//! What a search looks for.

use crate::base::meter::{ABOVE_ALL, BELOW_ALL};
use crate::base::ratio::Ratio;
use crate::problem::Totals;

/// How a search values the problem's selections. Every search maximizes, so the least cost is the greatest minus cost.
#[derive(Clone, Copy)]
pub(crate) struct Objective {
    /// No selection may cost more. It is at most the problem's budget.
    pub budget: u64,
    /// If there is a target, a selection must be worth that much, and its value in the search is minus its cost.
    pub target: Option<i64>,
}

impl Objective {
    pub fn most_value(budget: u64) -> Self {
        Self { budget, target: None }
    }

    /// The value in the search of a selection that obeys the rules, unless the search does not admit it.
    pub fn value_of(&self, totals: Totals) -> Option<i64> {
        match self.target {
            _ if totals.cost > self.budget => None,
            Some(target) => (totals.value >= target).then_some(-(totals.cost as i64)),
            None => Some(totals.value),
        }
    }
}

/// Which values a search is after.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    /// A selection that is worth less does not matter.
    pub least: i64,
    /// One that is worth this much ends the search.
    pub enough: i64,
    /// The share of the incumbent's distance from `baseline` by which a selection may be better, and not matter.
    pub epsilon: Ratio,
    pub baseline: i64,
}

impl Demand {
    pub const OPTIMUM: Self = Self { least: BELOW_ALL + 1, enough: ABOVE_ALL, epsilon: Ratio::ZERO, baseline: 0 };

    /// The best selection, if it is worth at least `least`.
    pub fn at_least(least: i64) -> Self {
        Self { least, ..Self::OPTIMUM }
    }

    /// Any selection that is worth at least `value`.
    pub fn reach(value: i64) -> Self {
        Self { least: value, enough: value, ..Self::OPTIMUM }
    }
}
