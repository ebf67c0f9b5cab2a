//! What to look for, and how long.

use crate::base::meter::{Board, Meter};
use crate::base::ratio::Ratio;
use crate::base::tuning::POLL_INTERVAL;
use crate::graph::Decomposition;
use crate::{Observer, SetId, Stages, UNLIMITED};

/// The question that a solve answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// A selection of the greatest value.
    #[default]
    Best,
    /// Among the selections of the greatest value, one of least cost.
    Cheapest,
    /// Among the selections worth at least this much, one of least cost. The budget still applies.
    Target(u64),
}

/// The form in which the engine is given the problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// As it is.
    #[default]
    Auto,
    /// As the knapsack with conflicts that Piva's reduction makes of it.
    Reduction,
}

/// A ratio of two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fraction {
    /// The number above the line.
    pub numerator: u32,
    /// The number below the line.
    pub denominator: u32,
}

impl Fraction {
    /// 0/1.
    pub const ZERO: Self = Self { numerator: 0, denominator: 1 };

    pub(crate) fn ratio(self) -> Ratio {
        Ratio::new(self.numerator.into(), self.denominator.into())
    }
}

/// Settings of a solve. Start from [`Options::DEFAULT`] and set the fields that you need.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options<'a> {
    /// The question to answer.
    pub goal: Goal,
    /// The form in which to solve it.
    pub method: Method,
    /// Accept a selection once it is proved to be worth at least `1 - epsilon` of the optimum. Below 1.
    /// It applies to [`Goal::Best`]; the other goals have `cost_epsilon`. Where charges make the value negative, the bound
    /// exceeds it by at most `epsilon` times its size: with 1/2, a value of -40 is accepted against a bound of -20.
    pub epsilon: Fraction,
    /// Stop after about this much work. A unit is roughly one inner-loop step, and is the same on every platform.
    pub work_limit: u64,
    /// Seeds the local search.
    pub seed: u64,
    /// A selection to start from, such as an earlier [`Solution::selected`](crate::Solution::selected).
    /// One that is stale, infeasible or out of range is harmless.
    pub hint: &'a [SetId],
    /// Prices to start from: an earlier [`Solution::prices`](crate::Solution::prices). Stale ones are harmless.
    pub prices: &'a [u32],
    /// A tree decomposition of the problem's incidence graph, for the DP to follow when it maximizes value. It is
    /// validated first.
    pub decomposition: Option<Decomposition<'a>>,
    /// Only a selection worth more than this counts. If there is none, the status is
    /// [`Status::Infeasible`](crate::Status::Infeasible).
    pub cutoff: Option<i64>,
    /// Under [`Goal::Best`], stop at the first selection that counts.
    pub stop_at_first: bool,
    /// Under [`Goal::Target`] and [`Goal::Cheapest`], accept a selection once it is proved to cost at most `1 + epsilon`
    /// times the least. Below 1.
    pub cost_epsilon: Fraction,
    /// Stages to switch off, to see what they are worth. Without [`Stage::Branching`](crate::Stage::Branching), a solve
    /// may end only at a limit.
    pub skipped: Stages,
    /// For a [`curve`](crate::curve), the budget at which it starts. At most the problem's.
    pub least_budget: u64,
    /// For a curve, the most points to give. If it has more steps, they are taken at evenly spaced budgets. At least 1.
    pub max_points: u32,
    /// The work between two calls of the observer, which is also called at the end of each stage. It changes no answer.
    pub poll_interval: u64,
}

impl Options<'_> {
    /// An exact solve for the best selection, with no limit.
    pub const DEFAULT: Self = Self {
        goal: Goal::Best,
        method: Method::Auto,
        epsilon: Fraction::ZERO,
        work_limit: UNLIMITED,
        seed: 0,
        hint: &[],
        prices: &[],
        decomposition: None,
        cutoff: None,
        stop_at_first: false,
        cost_epsilon: Fraction::ZERO,
        skipped: Stages::NONE,
        least_budget: 0,
        max_points: u32::MAX,
        poll_interval: POLL_INTERVAL,
    };

    /// A meter that keeps to these options.
    pub(crate) fn meter<'m>(&self, board: &'m Board, observer: &'m mut Observer<'m>) -> Meter<'m> {
        let mut meter = Meter::new(self.work_limit, self.skipped, board, observer);
        meter.set_poll_interval(self.poll_interval);
        meter
    }
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self::DEFAULT
    }
}
