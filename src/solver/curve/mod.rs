//! The budget curve: every step, from single solves and from bands of budgets that share one core.

mod answer;
mod bands;
mod grid;
mod passes;
mod priced;
mod prober;
mod steps;
mod table;

use core::ops::ControlFlow;

pub use answer::{Curve, Point};

use self::passes::Passes;
use self::prober::Prober;
use self::table::Table;
use super::answer::Arrays;
use super::checks::{check, too_small};
use super::engine::Engine;
use crate::base::arena::{Arena, Full, Workspace};
use crate::base::error::{Error, Field};
use crate::base::meter::{Board, Gauge};
use crate::base::progress::{Observer, Progress, Statistics};
use crate::problem::Problem;
use crate::solver::options::Options;
use crate::solver::solution::Status;

/// Finds the best value at every budget from [`Options::least_budget`] up to the problem's.
///
/// It gives every step, unless there are more than [`Options::max_points`] or than half of the workspace beyond the
/// least can hold: a step takes 48 bytes and a bit for each set. It works from coarse to fine, so that the points are
/// spread over the budgets whenever it stops. The options' goal, method, cutoff and epsilons do not apply.
pub fn curve<'w>(problem: &Problem, options: &Options, workspace: &'w mut Workspace) -> Result<Curve<'w>, Error> {
    curve_with(problem, options, workspace, &mut |_| ControlFlow::Continue(()))
}

/// [`curve`], with an observer that may stop it. It is shown the value and the bound at the problem's budget.
pub fn curve_with<'w>(
    problem: &Problem,
    options: &Options,
    workspace: &'w mut Workspace,
    observer: &mut Observer,
) -> Result<Curve<'w>, Error> {
    let short = |_: Full| too_small(problem, options);
    let mut arena = Arena::new(workspace).map_err(short)?;
    let spare = check(problem, options, &arena)?;
    if options.least_budget > problem.parts().budget {
        return Err(Error::OutOfRange { field: Field::LeastBudget, index: 0 });
    }
    if options.max_points == 0 {
        return Err(Error::OutOfRange { field: Field::MaxPoints, index: 0 });
    }
    let arrays = Arrays::for_engine(problem, &mut arena).map_err(short)?;
    let board = Board::new(problem.total_weight());
    let gauge = Gauge::new(0);
    // A closure of its own, so that the meter can borrow it for as short a time as the board.
    let observer = &mut |progress: &Progress| observer(progress);
    let meter = &mut options.meter(&board, observer);
    meter.set_spare(spare);
    let engine = Engine::new::<true>(problem, options, arrays, &mut arena)?;

    let mut table = Table::new(problem, options, spare, &mut arena).map_err(short)?;
    Passes::new(Prober::new(engine, &gauge), options.max_points).trace(&mut table, meter).map_err(short)?;
    let complete = table.steps().is_complete();
    // A stop that comes once every budget is proved takes nothing away.
    let limit = meter.stopped().filter(|_| !complete);
    let record = table.finish(limit.is_some());

    let offset = record.steps.first().map_or(0, |first| first.value.min(0).unsigned_abs());
    let points = arena.alloc(record.steps.len(), Point { cost: 0, value: 0 }).map_err(short)?;
    for (point, step) in points.iter_mut().zip(record.steps) {
        *point = Point { cost: step.cost, value: offset.saturating_add_signed(step.value) };
    }
    Ok(Curve {
        status: Status::of(limit.is_none(), !points.is_empty(), true),
        limit,
        cause: engine.cause.filter(|_| points.is_empty() && limit.is_none()),
        complete,
        points,
        offset,
        statistics: Statistics { workspace_bytes: arena.peak_bytes(), ..meter.statistics },
        record,
    })
}
