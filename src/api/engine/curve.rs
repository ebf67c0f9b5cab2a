//! The budget curve: every step from one DP where the width allows, or else a solve at each of a grid of budgets.

use core::ops::ControlFlow;

use super::checks::{check, price_count, too_small};
use super::postsolve::Totals;
use super::runner::Runner;
use crate::api::options::Options;
use crate::api::solution::{Curve, Point, Status};
use crate::base::arena::{Arena, Full, Workspace};
use crate::base::error::Error;
use crate::base::ids::{By, ElementId, UNLIMITED};
use crate::base::meter::{Board, Halt, Meter};
use crate::base::progress::{Observer, Progress, Statistics};
use crate::base::tuning::{CURVE_DP_WORK, CURVE_GRID};
use crate::dp::{Circuit, Entry, Pareto, Pruning, Region};
use crate::model::{Budgets, presolve};
use crate::problem::Problem;
use crate::relax::{INFINITE, Lagrangian};
use crate::stage::Demand;

/// Finds the best value at every budget up to the problem's. The options' goal, method, cutoff and epsilon do not apply.
pub fn curve<'w>(problem: &Problem, options: &Options, workspace: &'w mut Workspace) -> Result<Curve<'w>, Error> {
    curve_with(problem, options, workspace, &mut |_| ControlFlow::Continue(()))
}

/// [`curve`], with an observer that may stop it.
pub fn curve_with<'w>(
    problem: &Problem,
    options: &Options,
    workspace: &'w mut Workspace,
    observer: &mut Observer,
) -> Result<Curve<'w>, Error> {
    let short = |_: Full| too_small(problem, options);
    let mut arena = Arena::new(workspace).map_err(short)?;
    let spare = check(problem, options, &arena)?;
    let prices = arena.alloc(price_count(problem), 0).map_err(short)?;
    let offers = arena.table(problem.element_count(), 0).map_err(short)?;
    let (board, observer) = (Board::new(problem.total_weight()), &mut |progress: &Progress| observer(progress));
    let meter = &mut Meter::new(options.work_limit, options.skipped, &board, observer);
    meter.set_spare(spare);
    let runner = Runner::new(problem, options, prices, &mut arena)?;

    let whole = meter.within(CURVE_DP_WORK, |meter| arena.keep(|arena| all_steps(runner, offers, arena, meter)));
    let (points, selections, complete) = match whole {
        Ok((points, selections)) => (points, &*selections, true),
        Err(_) => grid(runner, spare, offers, &mut arena, meter).map_err(short)?,
    };
    // Until now a point has held its signed value.
    let offset = points.first().map_or(0, |first| (first.value as i64).min(0).unsigned_abs());
    points.iter_mut().for_each(|point| point.value = point.value.wrapping_add(offset));
    Ok(Curve {
        status: Status::of(meter.stopped().is_none(), !points.is_empty(), true),
        limit: meter.stopped(),
        cause: runner.cause.filter(|_| points.is_empty() && meter.stopped().is_none()),
        complete,
        points,
        offset,
        statistics: Statistics { workspace_bytes: arena.peak_bytes(), ..meter.statistics },
        selections,
    })
}

fn point(totals: Totals) -> Point {
    Point { cost: totals.cost, value: totals.value as u64 }
}

fn words(problem: &Problem) -> usize {
    problem.set_count().div_ceil(32)
}

fn store(runner: &Runner, step: usize, selections: &mut [u32]) {
    let (problem, chosen): (_, &[u8]) = (runner.problem, runner.incumbent.selection());
    for (word, sets) in selections[step * words(problem)..].iter_mut().zip(chosen[..problem.set_count()].chunks(32)) {
        *word = sets.iter().rev().fold(0, |word, &set| word << 1 | u32::from(set));
    }
}

/// Runs the DP with every variable free, every row exact and no state pruned but for its cost.
fn all_steps<'a>(
    runner: &mut Runner,
    offers: &mut By<ElementId, u32>,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<(&'a [Point], &'a [u32]), Halt> {
    let none = |arena: &mut Arena<'a>| Ok((&*arena.alloc(0, Point { cost: 0, value: 0 })?, &*arena.alloc(0, 0)?));
    let problem = runner.problem;
    let Some(model) = runner.model(problem.parts().budget, Budgets::Any, arena, meter)? else { return none(arena) };
    if !presolve(model, Budgets::Any, Default::default(), runner.incumbent.fixed_mut(), arena, meter)? {
        return none(arena);
    }
    let model = &*model;
    let lagrangian = &Lagrangian::new(model, &runner.multipliers, arena)?;
    let region = Region::whole(model, lagrangian, runner.ranks, arena)?;
    let places = arena.table(model.rows().len(), 0)?;
    let Some(mut circuit) = Circuit::of(&region, places, arena, meter)? else { return none(arena) };

    let pruning = Pruning { rate: lagrangian.rate, least: 0, most_cost: model.budget as i64, trim: 0 };
    let mut lists = Pareto::new(&mut circuit, &region, INFINITE, pruning, arena, meter)?;
    let start = lists.len();
    lists.push(Entry::default())?;
    for tree in 0..lists.trees() {
        lists.extend(start, lists.tree(tree), &Pruning { least: i64::MIN, ..pruning }, meter)?;
        lists.seal(start, meter)?;
    }
    let (entries, mut cells) = lists.finish();
    let (entries, values) = (&entries[start..], arena.table(model.vars().len(), 0)?);
    let points = arena.alloc(entries.len(), Point { cost: 0, value: 0 })?;
    let selections = arena.alloc(entries.len().checked_mul(words(problem)).ok_or(Full)?, 0)?;
    for (step, entry) in entries.iter().enumerate() {
        meter.tick(4 * (problem.counts().incidences as usize + runner.incumbent.selection().len()))?;
        values.fill(0);
        cells.apply(entry.flips, values);
        runner.incumbent.store(model.labelled(values));
        points[step] = point(runner.settle(offers, arena, meter)?);
        store(runner, step, selections);
    }
    Ok((points, selections))
}

/// Steps of the curve, from `first` on.
struct Steps<'a> {
    points: &'a mut [Point],
    selections: &'a mut [u32],
    first: usize,
    /// Whether each is proved, and whether no other step lies between them.
    proved: bool,
    complete: bool,
}

/// Solves at as many budgets as `spare` bytes can hold beyond the first, with ever more work until each is proved. Also
/// returns whether they happened to find every step.
fn grid<'a>(
    runner: &mut Runner,
    spare: usize,
    offers: &mut By<ElementId, u32>,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<(&'a mut [Point], &'a [u32], bool), Full> {
    let problem = runner.problem;
    let count = (spare / 4 / (size_of::<Point>() + 4 * words(problem))).min(CURVE_GRID);
    let mut steps = |count| {
        let points = arena.alloc(count, Point { cost: 0, value: 0 })?;
        Ok(Steps {
            points,
            selections: arena.alloc(count * words(problem), 0)?,
            first: count,
            proved: false,
            complete: false,
        })
    };
    let (mut known, mut next) = (steps(count.max(1))?, steps(count)?);
    let mut work = if count > 0 { runner.first_allowance() } else { UNLIMITED };
    known.fill(runner, work, offers, arena, meter)?;
    while !known.proved && meter.stopped().is_none() {
        work = work.saturating_mul(16);
        next.fill(runner, work, offers, arena, meter)?;
        if meter.stopped().is_none() {
            core::mem::swap(&mut known, &mut next);
        }
    }
    let Steps { points, selections, first, proved, complete } = known;
    Ok((&mut points[first..], &selections[first * words(problem)..], proved && complete))
}

impl Steps<'_> {
    /// Solves at budgets from the problem's down, for about `work` each.
    fn fill(
        &mut self,
        runner: &mut Runner,
        work: u64,
        offers: &mut By<ElementId, u32>,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<(), Full> {
        let (count, mut budget) = (self.points.len(), runner.problem.parts().budget);
        (self.first, self.proved, self.complete) = (count, true, true);
        for left in (0..count as u64).rev() {
            self.proved &= meter.within(work, |meter| runner.maximize(budget, Demand::OPTIMUM, None, arena, meter))?;
            let stopped = meter.stopped().is_some();
            if (stopped && self.first < count) || !runner.incumbent.exists() {
                break;
            }
            let totals = runner.settle(offers, arena, meter)?;
            // As much value for less replaces the steps above.
            self.first +=
                self.points[self.first..].iter().take_while(|above| above.value as i64 <= totals.value).count();
            self.first -= 1;
            self.points[self.first] = point(totals);
            store(runner, self.first, self.selections);
            if totals.cost == 0 || stopped {
                break;
            }
            budget =
                (totals.cost - 1).min(totals.cost / left.max(1) * left.saturating_sub(1) + totals.cost % left.max(1));
            self.complete &= left > 0 && budget == totals.cost - 1;
        }
        Ok(())
    }
}
