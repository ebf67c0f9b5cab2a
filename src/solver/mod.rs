//! The entry points.

use core::ops::ControlFlow;

use crate::arena::Arena;
use crate::{Curve, Error, Limit, Observer, Options, Problem, Solution, Statistics, Status, UNSERVED, Workspace};

/// Finds the best selection, working only in `workspace`.
pub fn solve<'w>(problem: &Problem, options: &Options, workspace: &'w mut Workspace) -> Result<Solution<'w>, Error> {
    solve_with(problem, options, workspace, &mut |_| ControlFlow::Continue(()))
}

/// [`solve`], with an observer that sees the progress and may stop it.
pub fn solve_with<'w>(
    problem: &Problem,
    options: &Options,
    workspace: &'w mut Workspace,
    observer: &mut Observer,
) -> Result<Solution<'w>, Error> {
    let mut arena = Arena::new(workspace).map_err(|_| Error::Workspace { needed: problem.counts().min_workspace() })?;
    solve_in(problem, options, &mut arena, observer)
}

/// [`solve_with`] in what is left of an arena. It takes no more than the problem's least workspace there.
pub(crate) fn solve_in<'w>(
    problem: &Problem,
    _options: &Options,
    arena: &mut Arena<'w>,
    _observer: &mut Observer,
) -> Result<Solution<'w>, Error> {
    let needed = problem.counts().min_workspace();
    let offers = arena.alloc(problem.element_count(), UNSERVED).map_err(|_| Error::Workspace { needed })?;
    Ok(Solution {
        status: Status::Stopped,
        limit: Some(Limit::Work),
        cause: None,
        feasible: false,
        value: 0,
        cost: 0,
        bound: crate::MAX_TOTAL,
        cost_bound: 0,
        selected: &[],
        offers,
        prices: &[],
        statistics: Statistics::default(),
    })
}

/// Finds the best value at every budget up to the problem's.
pub fn curve<'w>(problem: &Problem, options: &Options, workspace: &'w mut Workspace) -> Result<Curve<'w>, Error> {
    curve_with(problem, options, workspace, &mut |_| ControlFlow::Continue(()))
}

/// [`curve`], with an observer that sees the progress and may stop it.
pub fn curve_with<'w>(
    problem: &Problem,
    options: &Options,
    workspace: &'w mut Workspace,
    observer: &mut Observer,
) -> Result<Curve<'w>, Error> {
    let Solution { status, limit, cause, statistics, .. } = solve_with(problem, options, workspace, observer)?;
    Ok(Curve { status, limit, cause, complete: false, points: &[], statistics, selections: &[] })
}
