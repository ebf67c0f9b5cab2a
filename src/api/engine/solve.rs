//! Sets up a solve, and words its answer.

use super::checks::{check, price_count, too_small};
use super::goals::{Found, pursue};
use super::runner::Runner;
use crate::api::options::{Goal, Options};
use crate::api::solution::{Solution, Status, UNSERVED};
use crate::base::arena::{Arena, Full};
use crate::base::error::Error;
use crate::base::ids::{By, SetId};
use crate::base::lists::Stack;
use crate::base::meter::{Board, Meter};
use crate::base::progress::{Limit, Observer, Progress};
use crate::problem::Problem;

/// Solves in what is left of an arena, which must be the problem's least workspace. Epsilon is measured against the value
/// less `baseline`.
pub(crate) fn solve_in<'w>(
    problem: &Problem,
    options: &Options,
    baseline: u64,
    arena: &mut Arena<'w>,
    observer: &mut Observer,
) -> Result<Solution<'w>, Error> {
    check(problem, options, arena)?;
    let short = |_: Full| too_small(problem, options);
    let prices = arena.alloc(price_count(problem), 0).map_err(short)?;
    let offers = arena.alloc(problem.element_count(), UNSERVED).map_err(short)?;
    let mut selected = Stack::over(arena.alloc(problem.set_count(), SetId(0)).map_err(short)?);

    let (board, observer) = (Board::new(problem.total_weight()), &mut |progress: &Progress| observer(progress));
    let (mut scope, mut meter) = (arena.scope(), Meter::new(options.work_limit, options.skipped, &board, observer));
    let runner = Runner::new(problem, options, prices, &mut scope)?;
    let found = pursue(runner, baseline as i64, By::of_mut(offers), &mut scope, &mut meter).map_err(short)?;
    let chosen = By::<SetId, u8>::of(runner.incumbent.selection());
    problem.sets().filter(|&set| found.totals.is_some() && chosen[set] == 1).for_each(|set| selected.push(set));
    let mut solution = answer(&found, options, &meter);
    (solution.selected, solution.offers) = (selected.take(), offers);
    solution.prices = if solution.statistics.sweeps > 0 { prices } else { &[] };
    solution.statistics.workspace_bytes = arena.peak_bytes();
    Ok(solution)
}

/// All of a solution but its arrays.
#[inline(never)]
fn answer(found: &Found, options: &Options, meter: &Meter) -> Solution<'static> {
    let (cost, value) = found.totals.map_or((0, 0), |totals| (totals.cost, totals.value));
    let (feasible, bound) = (found.totals.is_some(), meter.board().value.bound.get());
    let tight = feasible && value == bound && (options.goal == Goal::Best || found.cost_bound == cost);
    let first = (feasible && options.stop_at_first && options.goal == Goal::Best).then_some(Limit::FirstFound);
    // A stop that comes once the gap has closed takes nothing away.
    let limit = first.or(meter.stopped()).filter(|_| !tight);
    let status = Status::of(limit.is_none(), feasible, tight);
    let bound = if status == Status::Infeasible && !found.has_bound { 0 } else { bound };
    Solution {
        status,
        limit,
        cause: found.cause.filter(|_| status == Status::Infeasible),
        feasible,
        value: value.max(0) as u64,
        net_value: value,
        cost,
        bound: bound.max(0) as u64,
        net_bound: bound,
        cost_bound: found.cost_bound,
        selected: &[],
        offers: &[],
        prices: &[],
        statistics: meter.statistics,
    }
}
