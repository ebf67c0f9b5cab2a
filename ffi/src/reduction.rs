//! The reduction to knapsack with conflicts, and the map back.

use core::ffi::c_void;

use maxcover::reduction;

use crate::call::{Growable, ask, pointer, run_in, saturate};
use crate::error::{maxcover_code, maxcover_error};
use crate::problem::maxcover_problem;

/// The answer of maxcover_lift. Its arrays lie in the workspace.
#[repr(C)]
pub struct maxcover_lifted {
    /// sizeof(maxcover_lifted).
    pub size: usize,
    /// The selection's value in the original problem.
    pub value: u64,
    /// Its cost.
    pub cost: u64,
    /// The length of `selected`.
    pub selected_count: usize,
    /// The chosen sets, in rising order.
    pub selected: *const u32,
    /// The length of `offers`.
    pub element_count: usize,
    /// For each element, the offer that it takes, or MAXCOVER_UNSERVED.
    pub offers: *const u32,
    /// The number of cover items that were dropped because their set was not present.
    pub dropped: u32,
}

// SAFETY: it starts with its size, and is only written.
unsafe impl Growable for maxcover_lifted {}

/// The least workspace, in bytes, for a solve with MAXCOVER_METHOD_REDUCTION; 0 if the problem is invalid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_reduction_min_workspace(problem: *const maxcover_problem) -> usize {
    unsafe { ask(0, |call| Ok(saturate(reduction::min_workspace(&call.problem(problem)?)))) }
}

/// A workspace size, in bytes, beyond which more rarely helps MAXCOVER_METHOD_REDUCTION; 0 if the problem is invalid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_reduction_ample_workspace(problem: *const maxcover_problem) -> usize {
    unsafe { ask(0, |call| Ok(saturate(reduction::ample_workspace(&call.problem(problem)?)))) }
}

/// Builds the knapsack with conflicts whose optimum is `*offset` more than the problem's.
///
/// With n sets, item s is the presence of set s, item n + s its absence, and item 2n + o the cover by offer o. Start
/// with maxcover_reduction_min_workspace bytes; if they are too few, `error->needed` is exact.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_reduce(
    problem: *const maxcover_problem,
    workspace: *mut c_void,
    workspace_size: usize,
    reduced: *mut maxcover_problem,
    offset: *mut u64,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_in(workspace, workspace_size, error, |call, workspace| {
            let problem = call.problem(problem)?;
            let (output, offset) = (call.output(reduced, "reduced")?, call.number(offset, "offset")?);
            let found = call.accept(reduction::reduce(&problem, workspace))?;
            output.write(&found.problem.parts().into());
            offset.write(found.offset);
            Ok(())
        })
    }
}

/// The workspace, in bytes, that maxcover_lift needs for any items; 0 if the problem is invalid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_lift_min_workspace(problem: *const maxcover_problem) -> usize {
    unsafe { ask(0, |call| Ok(saturate(reduction::lift_workspace(&call.problem(problem)?)))) }
}

/// Maps a selection of the reduced problem's items back to the original `problem`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_lift(
    problem: *const maxcover_problem,
    items: *const u32,
    item_count: usize,
    workspace: *mut c_void,
    workspace_size: usize,
    lifted: *mut maxcover_lifted,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_in(workspace, workspace_size, error, |call, workspace| {
            let problem = call.problem(problem)?;
            let items = call.array(items.cast(), item_count, "items")?;
            let output = call.output(lifted, "lifted")?;
            let found = call.accept(reduction::lift(&problem, items, workspace))?;
            output.write(&maxcover_lifted {
                size: 0,
                value: found.value,
                cost: found.cost,
                selected_count: found.selected.len(),
                selected: pointer(found.selected),
                element_count: found.offers.len(),
                offers: pointer(found.offers),
                dropped: found.dropped,
            });
            Ok(())
        })
    }
}
