//! The callback that watches a long call and may stop it.

use core::ffi::{c_int, c_void};
use core::ops::ControlFlow;

use maxcover::Progress;

use crate::stage;

/// A solve's state, as the callback sees it. The library owns it, and later versions may add fields.
#[repr(C)]
pub struct maxcover_progress {
    /// The size of the library's version of this struct.
    pub size: usize,
    /// Whether a selection has been found. Under MAXCOVER_GOAL_TARGET, whether one that reaches the target has.
    pub feasible: bool,
    /// The value of the best one so far; 0 if there is none, or if it is negative. While cheaper ones are sought under
    /// MAXCOVER_GOAL_TARGET it is the target, which the selection may exceed.
    pub value: u64,
    /// No selection is worth more.
    pub bound: u64,
    /// Work so far, in the units of `maxcover_options.work_limit`.
    pub work: u64,
    /// `value` with its sign, which only charges can make negative.
    pub net_value: i64,
    /// `bound` with its sign.
    pub net_bound: i64,
    /// If `has_cost` is set, the cost of the cheapest selection so far that reaches the goal. Otherwise 0.
    pub cost: u64,
    /// No selection that reaches the goal costs less.
    pub cost_bound: u64,
    /// The bit of the stage that is running or has just ended, for maxcover_stage_text; or 0.
    pub stage: u64,
    /// Whether the least cost is being sought, and a selection that reaches the goal has been found.
    pub has_cost: bool,
}

/// Called often in every phase of a solve, on the solving thread. Return 0 to go on, or anything else to stop with the
/// best answer so far. It must return (no longjmp, no exception), and must leave the call's arguments alone.
pub type maxcover_callback =
    Option<unsafe extern "C" fn(progress: *const maxcover_progress, data: *mut c_void) -> c_int>;

/// A C callback with its data.
#[derive(Clone, Copy)]
pub(crate) struct Callback(pub maxcover_callback, pub *mut c_void);

impl Callback {
    pub const NONE: Self = Self(None, core::ptr::null_mut());

    /// Shows the callback the progress, if there is one.
    pub fn observe(&self, progress: &Progress) -> ControlFlow<()> {
        let Self(Some(callback), data) = *self else { return ControlFlow::Continue(()) };
        let progress = maxcover_progress {
            size: size_of::<maxcover_progress>(),
            feasible: progress.value.is_some(),
            value: progress.value.unwrap_or(0),
            bound: progress.bound,
            work: progress.work,
            net_value: progress.net_value.unwrap_or(0),
            net_bound: progress.net_bound,
            cost: progress.cost.unwrap_or(0),
            cost_bound: progress.cost_bound,
            stage: progress.stage.map_or(0, stage::bit),
            has_cost: progress.cost.is_some(),
        };
        // SAFETY: the caller gave the function and its data for this use.
        if unsafe { callback(&progress, data) } == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}
