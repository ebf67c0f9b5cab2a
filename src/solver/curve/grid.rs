//! Evenly spaced budgets, numbered from the highest down.

use super::steps::Steps;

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
        let (lowest, unit) = (steps.head.lowest, steps.head.unit);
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
        let fall = || (u128::from(at) * u128::from(self.span) / u128::from(self.last)) as u64;
        if at == 0 { self.highest } else { self.top - self.unit * fall() }
    }

    /// The number of the first budget below `end`.
    pub fn first_below(&self, end: u64) -> Option<u64> {
        if end > self.highest {
            return Some(0);
        }
        let fall = self.top.checked_sub(end).map_or(0, |distance| distance / self.unit + 1);
        let at = (u128::from(fall) * u128::from(self.last)).div_ceil(self.span.max(1).into()).max(1) as u64;
        (at <= self.last).then_some(at)
    }
}
