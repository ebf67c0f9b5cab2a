//! The worth of a given selection.

use core::ffi::c_void;
use core::mem::offset_of;
use core::ops::ControlFlow;
use core::ptr;

use maxcover::score::{self, Error};

use crate::call::{Growable, pointer, run_in};
use crate::error::maxcover_code::{self, *};
use crate::error::{Cause, Fault, maxcover_error};
use crate::options::maxcover_options;
use crate::problem::{maxcover_problem, size_for};
use crate::status::maxcover_rule;

/// The answer of maxcover_score_selection. Its arrays lie in the workspace.
#[repr(C)]
pub struct maxcover_score {
    /// sizeof(maxcover_score).
    pub size: usize,
    /// Whether the selection obeys every rule. If not, the other fields are still filled.
    pub feasible: bool,
    /// A rule that it breaks.
    pub broken: maxcover_rule,
    /// The selection's value; 0 if it is negative.
    pub value: u64,
    /// The cost of its sets and of the offers taken.
    pub cost: u64,
    /// The length of `offers`.
    pub element_count: usize,
    /// For each element, the offer that it takes, or MAXCOVER_UNSERVED.
    pub offers: *const u32,
    /// The length of `contributions`.
    pub selected_count: usize,
    /// For each set given, in the same order, the value lost if it alone fails, its charge aside.
    pub contributions: *const u64,
    /// The length of `uncovered`.
    pub uncovered_count: usize,
    /// The elements that take no offer, those of `uncoverable` included.
    pub uncovered: *const u32,
    /// The length of `uncoverable`.
    pub uncoverable_count: usize,
    /// The elements to which all sets together give less than they need, leaving out forbidden sets.
    pub uncoverable: *const u32,
    /// `value` with its sign, which only charges can make negative.
    pub net_value: i64,
    /// No assignment of offers to these sets is worth more. It is above `net_value` only if `stopped` is set.
    pub net_bound: i64,
    /// Whether a limit cut short the search for the best assignment.
    pub stopped: bool,
    /// What each element earns. It is NULL without returns and probabilities, since each then earns its offer's weight.
    pub earnings: *const u64,
}

// SAFETY: it starts with its size, and is only written.
unsafe impl Growable for maxcover_score {
    const FIRST_SIZE: usize = offset_of!(Self, net_value);
}

impl Cause for Error {
    fn fault(&self) -> Fault {
        match *self {
            Self::UnknownSet { index } => Fault::new(MAXCOVER_ERROR_RANGE, "selected").at(index),
            Self::RepeatedSet { index } => Fault::new(MAXCOVER_ERROR_REPEATED, "selected").at(index),
            Self::WrongOffer { element } | Self::TooFewSets { element } => {
                Fault::new(MAXCOVER_ERROR_ASSIGNMENT, "offers").at(element.index())
            }
            Self::Workspace { needed } => Fault::workspace(needed),
            _ => Fault::new(MAXCOVER_ERROR_INTERNAL, ""),
        }
    }
}

/// The least workspace, in bytes, that maxcover_score_selection accepts; 0 if the struct or its pointers are wrong.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_score_min_workspace(problem: *const maxcover_problem) -> usize {
    unsafe { size_for(problem, score::min_workspace) }
}

/// Evaluates the sets in `selected`, which may be in any order.
///
/// `offers` gives the offer that each element takes, as in maxcover_solution; NULL asks for the best assignment. If
/// offers have costs, that can be a hard knapsack: maxcover_score_selection_with limits its time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_score_selection(
    problem: *const maxcover_problem,
    selected: *const u32,
    selected_count: usize,
    offers: *const u32,
    workspace: *mut c_void,
    workspace_size: usize,
    score: *mut maxcover_score,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        maxcover_score_selection_with(
            problem,
            selected,
            selected_count,
            offers,
            ptr::null(),
            workspace,
            workspace_size,
            score,
            error,
        )
    }
}

/// maxcover_score_selection, with options of which only the callback and `work_limit` apply. They may be NULL.
///
/// If either stops the search for the best assignment, the score is that of the best one so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_score_selection_with(
    problem: *const maxcover_problem,
    selected: *const u32,
    selected_count: usize,
    offers: *const u32,
    options: *const maxcover_options,
    workspace: *mut c_void,
    workspace_size: usize,
    score: *mut maxcover_score,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_in(workspace, workspace_size, error, |call, workspace| {
            let problem = call.problem(problem)?;
            let selected = call.array(selected.cast(), selected_count, "selected")?;
            let assignment = call.optional(offers, problem.element_count(), "offers")?;
            let assignment = (!offers.is_null()).then_some(assignment);
            let (settings, callback) = call.options(options)?;
            let output = call.output(score, "score")?;
            let found = score::score_with(&problem, selected, assignment, workspace, &mut |progress| {
                if progress.work < settings.work_limit { callback.observe(progress) } else { ControlFlow::Break(()) }
            });
            let found = call.accept(found)?;
            output.write(&maxcover_score {
                size: 0,
                feasible: found.broken.is_none(),
                broken: found.broken.into(),
                value: found.value,
                cost: found.cost,
                element_count: found.offers.len(),
                offers: pointer(found.offers),
                selected_count: found.contributions.len(),
                contributions: pointer(found.contributions),
                uncovered_count: found.uncovered.len(),
                uncovered: pointer(found.uncovered),
                uncoverable_count: found.uncoverable.len(),
                uncoverable: pointer(found.uncoverable),
                net_value: found.net_value,
                net_bound: found.net_bound,
                stopped: found.stopped,
                earnings: pointer(found.earnings),
            });
            Ok(())
        })
    }
}
