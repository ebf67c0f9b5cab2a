//! Evaluates a given selection: what it is worth, which rule it breaks, what each set adds and what is left out.
//!
//! A selection that breaks a rule is still scored. Only one that makes no sense for the problem is an error.

mod assignment;
mod error;
mod report;
mod rules;
mod selection;

use core::ops::ControlFlow;

pub use error::Error;
use selection::{Selection, depths};

use crate::base::arena::{Arena, Full};
use crate::{Counts, ElementId, Observer, Problem, Rule, SetId, Workspace};

/// What [`score`] found. Its arrays live in the workspace.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Score<'w> {
    /// A rule that the selection breaks, or `None` if it is feasible.
    pub broken: Option<Rule>,
    /// The weight of the chosen sets and of the offers taken, less the sets' charges; 0 if that is negative.
    pub value: u64,
    /// The value with its sign.
    pub net_value: i64,
    /// No assignment of offers to these sets is worth more. It is above `net_value` only if the scoring was stopped.
    pub net_bound: i64,
    /// Whether the observer cut short the search for the best assignment.
    pub stopped: bool,
    /// Their cost.
    pub cost: u64,
    /// For each element, the index of the offer that it takes, or [`UNSERVED`](crate::UNSERVED).
    pub offers: &'w [u32],
    /// For each set of the selection, in the order given, the value that is lost if it alone fails, its charge aside.
    /// Each element that it serves then falls back on the heaviest offer left that costs no more, or on what the other
    /// sets give it if its reward saturates.
    pub contributions: &'w [u64],
    /// What each element earns. It is empty without returns and probabilities, since each then earns its offer's weight.
    pub earnings: &'w [u64],
    /// The elements that take no offer, in rising order.
    pub uncovered: &'w [ElementId],
    /// Those of them that no selection covers: without the forbidden sets, all sets together give them less than they need.
    pub uncoverable: &'w [ElementId],
}

/// The least workspace, in bytes, that [`score`] accepts.
pub const fn min_workspace(counts: &Counts) -> u64 {
    let knapsack = if counts.weighted_offers() == 0 { 0 } else { counts.min_workspace() };
    128 + 10 * counts.sets as u64 + 24 * counts.elements as u64 + 2 * counts.supplies_bytes() + knapsack
}

/// Scores the sets in `selected`, which may come in any order.
///
/// `assignment` gives each element's offer, as [`Solution::offers`](crate::Solution::offers) does. Without it, the
/// elements take the best offers that the budget allows, at the least cost. This takes linear time, unless offers have
/// costs and the budget cannot buy all the best ones: that is a knapsack, which is solved exactly, and sooner in a
/// larger workspace. [`score_with`] can limit the time that it takes.
pub fn score<'w>(
    problem: &Problem,
    selected: &[SetId],
    assignment: Option<&[u32]>,
    workspace: &'w mut Workspace,
) -> Result<Score<'w>, Error> {
    score_with(problem, selected, assignment, workspace, &mut |_| ControlFlow::Continue(()))
}

/// [`score`], with an observer that may stop the search for the best assignment. The score is then that of the best one
/// so far.
pub fn score_with<'w>(
    problem: &Problem,
    selected: &[SetId],
    assignment: Option<&[u32]>,
    workspace: &'w mut Workspace,
    observer: &mut Observer,
) -> Result<Score<'w>, Error> {
    let needed = min_workspace(&problem.counts());
    let full = |_: Full| Error::Workspace { needed };
    if (workspace.len() as u64) < needed {
        return Err(full(Full));
    }
    let arena = &mut Arena::new(workspace).map_err(full)?;
    let chosen = arena.alloc(problem.set_count(), false).map_err(full)?;
    for (index, set) in selected.iter().enumerate() {
        let flag = chosen.get_mut(set.index()).ok_or(Error::UnknownSet { index })?;
        if *flag {
            return Err(Error::RepeatedSet { index });
        }
        *flag = true;
    }
    let depths = depths(problem, chosen, arena).map_err(full)?;
    let selection = Selection { problem, selected, chosen, depths };
    let offers = match assignment {
        Some(assignment) => {
            selection.check_assignment(assignment)?;
            arena.copy(assignment).map(|offers| (offers, None))
        }
        None => selection.best_assignment(arena, observer),
    };
    let (offers, open_bound) = offers.map_err(full)?;
    let score = selection.report(offers, arena).map_err(full)?;
    Ok(Score { net_bound: open_bound.unwrap_or(score.net_value), stopped: open_bound.is_some(), ..score })
}
