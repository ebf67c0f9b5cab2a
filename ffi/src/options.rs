//! What to look for, and how long.

use core::ffi::c_void;
use core::mem::offset_of;

use maxcover::{Fraction, Goal, Method, Options};

use crate::call::{Call, Growable, Outcome};
use crate::error::maxcover_code::MAXCOVER_ERROR_UNSUPPORTED;
use crate::graph::maxcover_decomposition;
use crate::progress::{Callback, maxcover_callback};
use crate::stage;

/// The question that a solve answers.
#[repr(u32)]
pub enum maxcover_goal {
    /// A selection of the greatest value.
    MAXCOVER_GOAL_BEST = 0,
    /// Among the selections of the greatest value, one of least cost.
    MAXCOVER_GOAL_CHEAPEST = 1,
    /// Among the selections worth at least `target`, one of least cost. The budget still applies.
    MAXCOVER_GOAL_TARGET = 2,
}

/// The form in which the engine is given the problem.
#[repr(u32)]
pub enum maxcover_method {
    /// As it is.
    MAXCOVER_METHOD_AUTO = 0,
    /// As the knapsack with conflicts that maxcover_reduce makes of it. This needs more than the least workspace.
    MAXCOVER_METHOD_REDUCTION = 1,
}

/// Settings of a solve. With all but `size` at 0, it is an exact solve for the best selection, with no limit.
#[repr(C)]
pub struct maxcover_options {
    /// sizeof(maxcover_options).
    pub size: usize,
    /// A maxcover_goal.
    pub goal: u32,
    /// A maxcover_method. On bare metal, any but the default needs a library built with MAXCOVER_METHODS.
    pub method: u32,
    /// The value to reach under MAXCOVER_GOAL_TARGET.
    pub target: u64,
    /// Under MAXCOVER_GOAL_BEST, accept a selection once it is proved to be worth at least 1 - epsilon of the optimum.
    /// Epsilon is this over `epsilon_denominator`, and below 1.
    pub epsilon_numerator: u32,
    /// May be 0 if `epsilon_numerator` is.
    pub epsilon_denominator: u32,
    /// Stop after about this much work; 0 means no limit. A unit is roughly one inner-loop step, on every platform.
    pub work_limit: u64,
    /// Seeds the local search.
    pub seed: u64,
    /// Sees the progress and may stop the solve; or NULL.
    pub callback: maxcover_callback,
    /// Passed to `callback`.
    pub callback_data: *mut c_void,
    /// The length of `hint`.
    pub hint_count: usize,
    /// A selection to start from, such as a copy of an earlier `maxcover_solution.selected`.
    /// One that is stale, infeasible or out of range is harmless.
    pub hint: *const u32,
    /// The length of `prices`.
    pub price_count: usize,
    /// Prices to start from: a copy of an earlier `maxcover_solution.prices`. Stale ones are harmless.
    pub prices: *const u32,
    /// A tree decomposition of the problem's incidence graph for the DP to follow, which is validated first; or NULL.
    /// On bare metal it needs a library built with MAXCOVER_METHODS.
    pub decomposition: *const maxcover_decomposition,
    /// Only a selection worth more than this counts. If there is none, the status is MAXCOVER_STATUS_INFEASIBLE.
    /// 0 means no cutoff, unless `has_cutoff` is set.
    pub cutoff: i64,
    /// If not 0, `cutoff` applies even when it is 0. Always set it with a cutoff that you compute.
    pub has_cutoff: u32,
    /// If not 0, MAXCOVER_GOAL_BEST stops at the first selection that counts.
    pub stop_at_first: u32,
    /// Under MAXCOVER_GOAL_TARGET and _CHEAPEST, accept a selection once it is proved to cost at most 1 + epsilon times
    /// the least. Epsilon is this over `cost_epsilon_denominator`, and below 1.
    pub cost_epsilon_numerator: u32,
    /// May be 0 if `cost_epsilon_numerator` is.
    pub cost_epsilon_denominator: u32,
    /// The bits, from maxcover_stage, of stages to switch off. Without "branching", a solve may end only at a limit.
    pub skipped_stages: u64,
    /// For a curve, the budget at which it starts. At most the problem's.
    pub least_budget: u64,
    /// For a curve, the most points to give; 0 means no limit. If it has more steps, they are taken at evenly spaced
    /// budgets.
    pub max_points: u64,
    /// The work between two calls of `callback`, which is also called at the end of each stage; 0 means the default.
    /// It changes no answer.
    pub poll_interval: u64,
}

// SAFETY: it starts with its size, and holds only numbers and nullable pointers.
unsafe impl Growable for maxcover_options {
    const FIRST_SIZE: usize = offset_of!(Self, cutoff);
}

/// Whether this build takes a method other than the default, and a decomposition.
pub(crate) const METHODS: bool = cfg!(feature = "methods");

/// Restates what [`Call::options`] has checked, where the optimizer can see it and so drop the other methods' code.
#[inline(always)]
pub(crate) fn confine(options: &mut Options) {
    if !METHODS {
        (options.method, options.decomposition) = (Method::Auto, None);
    }
}

/// A caller's fraction, whose denominator may be left out if it is 0.
fn fraction(numerator: u32, denominator: u32) -> Fraction {
    if numerator == 0 { Fraction::ZERO } else { Fraction { numerator, denominator } }
}

impl Call {
    /// A caller's options; the defaults for NULL. Not inlined, so that its copies leave the stack before the solve starts.
    #[inline(never)]
    pub(crate) unsafe fn options<'a>(&self, given: *const maxcover_options) -> Outcome<(Options<'a>, Callback)> {
        use {maxcover_goal::*, maxcover_method::*};

        let mut options = Options::DEFAULT;
        if given.is_null() {
            return Ok((options, Callback::NONE));
        }
        let given = unsafe { self.read(given, "options") }?;
        options.goal = match given.goal {
            goal if goal == MAXCOVER_GOAL_BEST as u32 => Goal::Best,
            goal if goal == MAXCOVER_GOAL_CHEAPEST as u32 => Goal::Cheapest,
            goal if goal == MAXCOVER_GOAL_TARGET as u32 => Goal::Target(given.target),
            _ => return Err(self.refuse(MAXCOVER_ERROR_UNSUPPORTED, "goal")),
        };
        options.method = match given.method {
            method if method == MAXCOVER_METHOD_AUTO as u32 => Method::Auto,
            method if method == MAXCOVER_METHOD_REDUCTION as u32 && METHODS => Method::Reduction,
            _ => return Err(self.refuse(MAXCOVER_ERROR_UNSUPPORTED, "method")),
        };
        options.epsilon = fraction(given.epsilon_numerator, given.epsilon_denominator);
        options.cost_epsilon = fraction(given.cost_epsilon_numerator, given.cost_epsilon_denominator);
        options.cutoff = (given.cutoff != 0 || given.has_cutoff != 0).then_some(given.cutoff);
        options.stop_at_first = given.stop_at_first != 0;
        options.skipped = stage::stages(given.skipped_stages)
            .ok_or_else(|| self.refuse(MAXCOVER_ERROR_UNSUPPORTED, "skipped_stages"))?;
        options.least_budget = given.least_budget;
        if given.max_points != 0 {
            options.max_points = given.max_points.try_into().unwrap_or(u32::MAX);
        }
        if given.work_limit != 0 {
            options.work_limit = given.work_limit;
        }
        if given.poll_interval != 0 {
            options.poll_interval = given.poll_interval;
        }
        options.seed = given.seed;
        unsafe {
            options.hint = self.array(given.hint.cast(), given.hint_count, "hint")?;
            options.prices = self.array(given.prices, given.price_count, "prices")?;
            if !given.decomposition.is_null() {
                if !METHODS {
                    return Err(self.refuse(MAXCOVER_ERROR_UNSUPPORTED, "decomposition"));
                }
                options.decomposition = Some(self.decomposition(given.decomposition)?);
            }
        }
        Ok((options, Callback(given.callback, given.callback_data)))
    }
}
