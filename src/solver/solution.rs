//! What a solve returns. Its arrays live in the workspace, which is free again once the result is dropped.

use crate::{Limit, Rule, SetId, Statistics};

/// Marks an element that takes no offer in [`Solution::offers`].
pub const UNSERVED: u32 = u32::MAX;

/// What was proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The selection is the best, with no gap.
    Optimal,
    /// The selection is as near to the best as was asked.
    ///
    /// Under [`Goal::Best`](crate::Goal::Best), `net_bound - net_value` is at most [`epsilon`](crate::Options::epsilon)
    /// times the bound, or times the size of the value if that is negative.
    ///
    /// Under the other goals, the selection reaches the goal's value, and `cost` is at most `cost_bound` times one plus
    /// [`cost_epsilon`](crate::Options::cost_epsilon). Under a target nothing more is promised of its value: even if its
    /// cost is the least, another of that cost may be worth more, up to `bound`.
    Approximate,
    /// A limit came first. The bound holds, and there is a selection if [`Solution::feasible`] says so.
    Stopped,
    /// No selection obeys the rules.
    Infeasible,
}

impl Status {
    pub(super) fn of(finished: bool, feasible: bool, tight: bool) -> Self {
        match (finished, feasible, tight) {
            (false, ..) => Self::Stopped,
            (true, false, _) => Self::Infeasible,
            (true, true, true) => Self::Optimal,
            (true, true, false) => Self::Approximate,
        }
    }
}

/// The answer to [`solve`](crate::solve).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Solution<'w> {
    /// What was proved.
    pub status: Status,
    /// The limit behind [`Status::Stopped`].
    pub limit: Option<Limit>,
    /// The rule behind [`Status::Infeasible`], where a single one is plainly at fault.
    pub cause: Option<Rule>,
    /// Whether a selection was found. If not, `selected` is empty, and `value` and `cost` are 0.
    pub feasible: bool,
    /// The selection's value; 0 if it is negative.
    pub value: u64,
    /// Its value with its sign, which only charges can make negative.
    pub net_value: i64,
    /// The cost of its sets and of the offers taken.
    pub cost: u64,
    /// No selection is worth more. Under [`Goal::Target`](crate::Goal::Target), none that costs at most `cost` is.
    /// If the target or the cutoff is what cannot be met, no selection that obeys the other rules is worth more.
    pub bound: u64,
    /// The bound with its sign.
    pub net_bound: i64,
    /// Under [`Goal::Target`](crate::Goal::Target) and [`Goal::Cheapest`](crate::Goal::Cheapest), no selection that
    /// reaches the goal's value costs less. Otherwise 0.
    pub cost_bound: u64,
    /// The chosen sets, in rising order. None can be dropped without losing value or breaking a rule, unless the problem
    /// has limits and the status is [`Status::Stopped`].
    pub selected: &'w [SetId],
    /// For each element, the index of the offer that it takes, or [`UNSERVED`].
    /// [`Problem::offer_set`](crate::Problem::offer_set) gives the set that makes it.
    pub offers: &'w [u32],
    /// An opaque warm start for [`Options::prices`](crate::Options::prices); empty if the solve never needed prices.
    pub prices: &'w [u32],
    /// What the solve took.
    pub statistics: Statistics,
}
