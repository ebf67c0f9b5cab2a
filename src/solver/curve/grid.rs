//! Evenly spaced budgets, numbered from the highest down.

use super::steps::{Head, Steps};

#[derive(Clone, Copy)]
pub(super) struct Grid {
    /// Budget 0 is the problem's. It stands for the cost of the best selection, `top`, from which the others fall.
    highest: u64,
    top: u64,
    unit: u64,
    /// The units from there to the lowest budget.
    span: u64,
    /// The number of the lowest.
    pub last: u64,
}

impl Grid {
    /// Up to `count` budgets, over the part of the range in which the curve is known to rise.
    pub fn new(steps: &Steps, count: u64) -> Self {
        let Head { lowest, unit, .. } = *steps.head;
        let top = steps.last().map_or(lowest, |best| best.cost.max(lowest));
        let span = (top - lowest) / unit;
        Self { highest: steps.head.bounds.most_cost, top, unit, span, last: span.min(count - 1) }
    }

    /// Whether it has every budget that makes a difference.
    pub fn is_dense(&self) -> bool {
        self.last == self.span
    }

    pub fn top(&self) -> u64 {
        self.top
    }

    pub fn budget(&self, at: u64) -> u64 {
        if at == 0 {
            return self.highest;
        }
        debug_assert!(at <= self.last);
        let units_below_top = (u128::from(at) * u128::from(self.span) / u128::from(self.last)) as u64;
        self.top - self.unit * units_below_top
    }

    /// The number of the first budget below `end`.
    pub fn first_below(&self, end: u64) -> Option<u64> {
        if end > self.highest {
            return Some(0);
        }
        // The inverse of `budget`, rounded up.
        let units_below_top = self.top.checked_sub(end).map_or(0, |distance| distance / self.unit + 1);
        let at = (u128::from(units_below_top) * u128::from(self.last)).div_ceil(self.span.max(1).into()).max(1) as u64;
        (at <= self.last).then_some(at)
    }
}
