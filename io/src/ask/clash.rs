//! The search for a few rules that no selection obeys together.

use maxcover::{Options, Problem, Rule};

use super::Search;
use super::monitor::Timer;
use crate::answer::Clash;

/// An explanation may take this much work, about a second's, and so many times what the proof took.
const BASE_WORK: u64 = 1 << 29;
const PROOFS: u64 = 8;

/// Explains a proof that there is no selection, which took `work`, within what is left of the user's limits.
pub fn find(
    problem: &Problem,
    options: &Options,
    (cause, work): (Option<Rule>, u64),
    search: &Search,
    timer: &mut Timer,
) -> Option<Clash> {
    // Falling short of a cutoff is an answer, and a target that only the budget or the count can bar explains itself.
    if cause == Some(Rule::Cutoff) || (cause == Some(Rule::Target) && !has_side_rules(problem)) {
        return None;
    }
    let mut options = *options;
    let left = options.work_limit.saturating_sub(work);
    options.work_limit = left.min(work.saturating_mul(PROOFS).saturating_add(BASE_WORK));
    let found = search.call(problem, |workspace| {
        let found = maxcover::explain_with(problem, &options, workspace, &mut |progress| timer.poll(None, progress))?;
        Ok(Clash { rules: found.rules.to_vec(), irreducible: found.irreducible })
    });
    // The user's memory may hold a solve and not an explanation.
    found.ok().filter(|clash| !clash.rules.is_empty())
}

fn has_side_rules(problem: &Problem) -> bool {
    let parts = problem.parts();
    let listed = parts.required_sets.len() + parts.forbidden_sets.len() + parts.required_elements.len();
    listed + parts.conflicts.len() + problem.group_count() + problem.limit_count() > 0
}
