//! [`solve`], by either method.

use core::ops::ControlFlow;

use crate::base::arena::{Arena, Full, Workspace};
use crate::base::error::Error;
use crate::base::progress::Observer;
use crate::problem::Problem;
use crate::solver::{Method, Options, Solution, solve_in, too_small};
use crate::tools::reduction;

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
    match (options.method, Arena::new(workspace)) {
        (Method::Auto, Ok(mut arena)) => solve_in::<true>(problem, options, 0, &mut arena, observer),
        (Method::Auto, Err(Full)) => Err(too_small(problem, options)),
        (Method::Reduction, Ok(mut arena)) => reduction::solve(problem, options, &mut arena, observer),
        (Method::Reduction, Err(Full)) => Err(Error::Workspace { needed: reduction::min_workspace(problem) }),
    }
}

/// [`solve_with`] for the C library's firmware builds, which refuse a method and a decomposition, and so need not link them.
#[doc(hidden)]
#[inline]
pub fn solve_without_methods<'w>(
    problem: &Problem,
    options: &Options,
    workspace: &'w mut Workspace,
    observer: &mut Observer,
) -> Result<Solution<'w>, Error> {
    solve_in::<false>(
        problem,
        options,
        0,
        &mut Arena::new(workspace).map_err(|Full| too_small(problem, options))?,
        observer,
    )
}
