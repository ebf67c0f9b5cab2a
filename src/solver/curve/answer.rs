//! What a curve returns. Its arrays live in the workspace, which is free again once the result is dropped.

use super::steps::{Bounds, Ceiling, Step, members};
use crate::{Limit, Rule, SetId, Statistics, Status};

/// A step of the budget curve: the best value rises to `value` when the budget reaches `cost`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Point {
    /// The cost of the step's selection.
    pub cost: u64,
    /// Its value, plus [`Curve::offset`].
    pub value: u64,
}

/// The answer to [`curve`](crate::curve).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Curve<'w> {
    /// [`Status::Optimal`] if each point has the best value at its cost. After a stop, [`Curve::bound`] tells which do.
    pub status: Status,
    /// The limit behind [`Status::Stopped`].
    pub limit: Option<Limit>,
    /// The rule behind [`Status::Infeasible`], where a single one is plainly at fault.
    pub cause: Option<Rule>,
    /// Whether `points` holds every step. If not, they are spread over the budgets.
    pub complete: bool,
    /// The steps, rising in both cost and value. Only the first can cost less than
    /// [`Options::least_budget`](crate::Options::least_budget): it is the selection for that budget.
    pub points: &'w [Point],
    /// What has been added to each point's value so that none is negative. Without charges it is 0.
    pub offset: u64,
    /// What the call took.
    pub statistics: Statistics,
    pub(super) record: Record<'w>,
}

/// What lies behind the points.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record<'w> {
    pub steps: &'w [Step],
    pub selections: &'w [u32],
    pub words: usize,
    pub ceilings: &'w [Ceiling],
    pub bounds: Bounds,
}

impl Curve<'_> {
    /// The sets chosen at `points[step]`, in rising order; none if there is no such step.
    pub fn selected(&self, step: usize) -> impl Iterator<Item = SetId> {
        let Record { steps, selections, words, .. } = self.record;
        members(steps.get(step).map_or(&[], |step| &selections[step.place(selections.len(), words)]))
    }

    /// No selection that obeys the problem and costs at most `budget` is worth more. It includes `offset`, as points do.
    ///
    /// A point is proved if the bound at its cost is its value. No step is missing after it if that is still so just
    /// below the next point's cost.
    pub fn bound(&self, budget: u64) -> u64 {
        let Record { steps, ceilings, bounds, .. } = self.record;
        let cheaper = steps.partition_point(|step| step.cost <= budget).saturating_sub(1);
        self.offset.saturating_add_signed(bounds.at(budget, &steps[cheaper..], ceilings))
    }
}
