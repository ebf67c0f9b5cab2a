//! [`solve_compact`]: the compact solve in one call.

use core::ops::ControlFlow;

use super::answer::solution;
use super::checks::check;
use super::goals::Pursuit;
use super::point::Point;
use crate::base::arena::{Arena, Full, Workspace};
use crate::base::error::Error;
use crate::base::progress::Observer;
use crate::problem::Problem;
use crate::solver::{Arrays, Options, Solution, board};

/// Finds the best selection as [`solve`](crate::solve) does, in far less code, and from
/// [`Counts::min_compact_workspace`](crate::Counts::min_compact_workspace) bytes up. Large problems take it far longer.
///
/// It takes coverage under every goal, with a budget, a limit on the number of sets, required and forbidden sets,
/// conflicts, groups, required elements and needs. It refuses weights and charges of sets, offers with numbers of their
/// own, limits, a method, a decomposition and skipped stages with [`Error::Unsupported`].
pub fn solve_compact<'w>(
    problem: &Problem,
    options: &Options,
    workspace: &'w mut Workspace,
) -> Result<Solution<'w>, Error> {
    solve_compact_with(problem, options, workspace, &mut |_| ControlFlow::Continue(()))
}

/// [`solve_compact`], with an observer that sees the progress and may stop it.
pub fn solve_compact_with<'w>(
    problem: &Problem,
    options: &Options,
    workspace: &'w mut Workspace,
    observer: &mut Observer,
) -> Result<Solution<'w>, Error> {
    let needed = problem.counts().min_compact_workspace();
    let short = |_: Full| Error::Workspace { needed };
    check(problem, options, workspace.len(), needed)?;
    let arena = &mut Arena::new(workspace).map_err(short)?;
    let mut arrays = Arrays::new(problem, Point::len_for(problem), arena).map_err(short)?;
    let chosen = arena.table(problem.set_count(), 0).map_err(short)?;
    let board = board(problem, options);
    let meter = &mut options.meter(&board, observer);

    let mut pursuit = Pursuit::new(problem, options, &mut arrays, chosen, &board, arena.scope()).map_err(short)?;
    pursuit.resume(options, meter).map_err(short)?;
    let found = &mut pursuit.assume_answer(options);

    found.stopped = meter.stopped();
    meter.statistics.workspace_bytes = arena.peak_bytes();
    Ok(solution(problem, options, found, chosen, arrays, &meter.statistics))
}
