//! The best selection.

use core::ffi::c_void;
use core::mem::offset_of;

use maxcover::{Error, Observer, Options, Problem, Solution, Workspace};

use crate::call::{Call, Growable, Outcome, Output, pointer, run_in};
use crate::error::{maxcover_code, maxcover_error};
use crate::options::{METHODS, maxcover_options};
use crate::problem::maxcover_problem;
use crate::status::{maxcover_limit, maxcover_rule, maxcover_statistics, maxcover_status};

/// The answer of maxcover_solve. Its arrays lie in the workspace.
#[repr(C)]
pub struct maxcover_solution {
    /// sizeof(maxcover_solution).
    pub size: usize,
    /// What was proved.
    pub status: maxcover_status,
    /// The limit behind MAXCOVER_STATUS_STOPPED.
    pub limit: maxcover_limit,
    /// The rule behind MAXCOVER_STATUS_INFEASIBLE, where a single one is plainly at fault.
    pub cause: maxcover_rule,
    /// Whether a selection was found. If not, `selected_count`, `value` and `cost` are 0.
    pub feasible: bool,
    /// The selection's value; 0 if it is negative.
    pub value: u64,
    /// The cost of its sets and of the offers taken.
    pub cost: u64,
    /// No selection is worth more. Under MAXCOVER_GOAL_TARGET, none that costs at most `cost` is.
    /// If the target or the cutoff is what cannot be met, no selection that obeys the other rules is worth more.
    pub bound: u64,
    /// Under MAXCOVER_GOAL_TARGET and _CHEAPEST, no selection that reaches the goal's value costs less. Otherwise 0.
    pub cost_bound: u64,
    /// The length of `selected`.
    pub selected_count: usize,
    /// The chosen sets, in rising order. None can be dropped without losing value or breaking a rule, unless the problem
    /// has limits and the solve was stopped before it had tidied the selection.
    pub selected: *const u32,
    /// The length of `offers`.
    pub element_count: usize,
    /// For each element, the offer that it takes, or MAXCOVER_UNSERVED. maxcover_offer_set gives the set that makes it.
    pub offers: *const u32,
    /// The length of `prices`; 0 if the solve never needed any.
    pub price_count: usize,
    /// An opaque warm start for `maxcover_options.prices`.
    pub prices: *const u32,
    /// What the solve took.
    pub statistics: maxcover_statistics,
    /// `value` with its sign, which only charges can make negative.
    pub net_value: i64,
    /// `bound` with its sign.
    pub net_bound: i64,
}

// SAFETY: it starts with its size, and is only written.
unsafe impl Growable for maxcover_solution {
    const FIRST_SIZE: usize = offset_of!(Self, net_value);
}

/// Not inlined, so that the copy is not on the stack during the solve.
#[inline(never)]
pub(crate) fn answer(call: &Call, found: &Result<Solution, Error>, output: Output<maxcover_solution>) -> Outcome {
    let solution = call.accept(found.as_ref().map_err(|error| *error))?;
    output.write(&maxcover_solution {
        size: 0,
        status: solution.status.into(),
        limit: solution.limit.into(),
        cause: solution.cause.into(),
        feasible: solution.feasible,
        value: solution.value,
        cost: solution.cost,
        bound: solution.bound,
        cost_bound: solution.cost_bound,
        selected_count: solution.selected.len(),
        selected: pointer(solution.selected),
        element_count: solution.offers.len(),
        offers: pointer(solution.offers),
        price_count: solution.prices.len(),
        prices: pointer(solution.prices),
        statistics: solution.statistics.into(),
        net_value: solution.net_value,
        net_bound: solution.net_bound,
    });
    Ok(())
}

/// Finds the best selection and proves it. `options` may be NULL.
///
/// The workspace needs at least maxcover_min_workspace(problem) bytes, and more buys speed. The same problem, options
/// and workspace size give the same answer on every platform.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_solve(
    problem: *const maxcover_problem,
    options: *const maxcover_options,
    workspace: *mut c_void,
    workspace_size: usize,
    solution: *mut maxcover_solution,
    error: *mut maxcover_error,
) -> maxcover_code {
    let solve = if METHODS { maxcover::solve_with } else { maxcover::solve_without_methods };
    unsafe { solve_by(solve, problem, options, (workspace, workspace_size), solution, error) }
}

/// The same in far less flash and RAM, for small problems. Call only this one, and the linker drops the rest.
///
/// It takes coverage under every goal, with a budget, `max_selected`, required and forbidden sets, conflicts, groups,
/// required elements and needs. Weights and charges of sets, offers with numbers of their own, limits, a method, a
/// decomposition or skipped stages give MAXCOVER_ERROR_UNSUPPORTED, with the name in `error.field`.
/// The workspace needs at least maxcover_min_compact_workspace(problem) bytes, and more buys speed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_solve_compact(
    problem: *const maxcover_problem,
    options: *const maxcover_options,
    workspace: *mut c_void,
    workspace_size: usize,
    solution: *mut maxcover_solution,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe { solve_by(maxcover::solve_compact_with, problem, options, (workspace, workspace_size), solution, error) }
}

/// Finds a good selection and a bound, with no proof, in the least flash and RAM.
///
/// It takes what maxcover_solve_compact does but MAXCOVER_GOAL_CHEAPEST, and has no use for prices or an epsilon. It
/// searches until `work_limit` or, if there is none, for about a hundred passes over the problem. Unless the bound happens to be tight,
/// the status is MAXCOVER_STATUS_STOPPED. It may miss every feasible selection, so look at `feasible`.
/// The workspace needs maxcover_min_heuristic_workspace(problem) bytes, and more does not help.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_solve_heuristic(
    problem: *const maxcover_problem,
    options: *const maxcover_options,
    workspace: *mut c_void,
    workspace_size: usize,
    solution: *mut maxcover_solution,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe { solve_by(maxcover::solve_heuristic_with, problem, options, (workspace, workspace_size), solution, error) }
}

#[inline(always)]
unsafe fn solve_by(
    solve: impl for<'w> FnOnce(&Problem, &Options, &'w mut Workspace, &mut Observer) -> Result<Solution<'w>, Error>,
    problem: *const maxcover_problem,
    options: *const maxcover_options,
    (workspace, workspace_size): (*mut c_void, usize),
    solution: *mut maxcover_solution,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_in(workspace, workspace_size, error, |call, workspace| {
            // Each is borrowed where it was returned: `?` would copy it, in the frame that all of a solve stands on.
            let problem = &call.problem(problem);
            let problem = problem.as_ref().map_err(|code| *code)?;
            let options = &call.options(options);
            let (options, callback) = options.as_ref().map_err(|code| *code)?;
            let output = call.output(solution, "solution")?;
            let observer = &mut |progress: &_| callback.observe(progress);
            answer(call, &solve(problem, options, workspace, observer), output)
        })
    }
}
