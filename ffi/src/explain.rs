//! The rules that clash.

use core::ffi::c_void;

use maxcover::Rule;

use crate::call::{Growable, ask, run_in, saturate};
use crate::error::{maxcover_code, maxcover_error};
use crate::options::maxcover_options;
use crate::problem::maxcover_problem;
use crate::status::{maxcover_limit, maxcover_rule};

/// The answer of maxcover_explain. Its array lies in the workspace.
#[repr(C)]
pub struct maxcover_explanation {
    /// sizeof(maxcover_explanation).
    pub size: usize,
    /// What stopped the search.
    pub limit: maxcover_limit,
    /// Whether it is proved that, without any one of `rules`, the rest can be obeyed.
    pub irreducible: bool,
    /// The length of `rules`. It is 0 if the problem is feasible, or if `limit` came before the proof that it is not.
    pub rule_count: usize,
    /// Rules that no selection obeys, even without all the others.
    pub rules: *const maxcover_rule,
    /// Work, in the units of `maxcover_options.work_limit`.
    pub work: u64,
}

// SAFETY: it starts with its size, and is only written.
unsafe impl Growable for maxcover_explanation {}

/// Rewrites the `count` rules at `start` as C's, in place.
unsafe fn convert(start: *mut Rule, count: usize) -> *const maxcover_rule {
    const {
        assert!(size_of::<Rule>() == size_of::<maxcover_rule>() && align_of::<Rule>() == align_of::<maxcover_rule>());
    }
    for index in 0..count {
        // SAFETY: the slot holds a rule that nothing borrows, and either type fits it.
        unsafe { start.add(index).cast::<maxcover_rule>().write(Some(start.add(index).read()).into()) };
    }
    if count == 0 { core::ptr::null() } else { start.cast() }
}

/// The least workspace, in bytes, that maxcover_explain accepts; 0 if the problem is invalid. More buys speed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_explain_min_workspace(problem: *const maxcover_problem) -> usize {
    unsafe { ask(0, |call| Ok(saturate(maxcover::explain_workspace(&call.problem(problem)?)))) }
}

/// Finds a small set of rules that is infeasible by itself. Its arguments are those of maxcover_solve.
///
/// The budget, the options' target and their cutoff are rules too. It takes a few solves for each rule that it names, all
/// within the one `work_limit`. Of the other options, only the callback, `seed` and `skipped_stages` apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_explain(
    problem: *const maxcover_problem,
    options: *const maxcover_options,
    workspace: *mut c_void,
    workspace_size: usize,
    explanation: *mut maxcover_explanation,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_in(workspace, workspace_size, error, |call, block| {
            let problem = call.problem(problem)?;
            let (settings, callback) = call.options(options)?;
            let output = call.output(explanation, "explanation")?;
            let found = maxcover::explain_with(&problem, &settings, block, &mut |progress| callback.observe(progress));
            let found = call.accept(found)?;
            let (place, rule_count) = (workspace.with_addr(found.rules.as_ptr().addr()), found.rules.len());
            output.write(&maxcover_explanation {
                size: 0,
                limit: found.limit.into(),
                irreducible: found.irreducible,
                work: found.work,
                rule_count,
                rules: convert(place.cast(), rule_count),
            });
            Ok(())
        })
    }
}
