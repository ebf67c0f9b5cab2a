//! The budget curve: every step from one DP where the width allows, or else a solve at each of a grid of budgets.

use core::ops::ControlFlow;

use super::engine::{Engine, first_allowance};
use super::{answer, check, status, too_small};
use crate::arena::{Arena, Full};
use crate::context::Context;
use crate::control::Halt;
use crate::dp::{Circuit, Entry, Lists, Region, Sieve};
use crate::model::{Budget, Labels, Model, presolve};
use crate::prices::{INFINITE, Prices};
use crate::{Curve, Error, Observer, Options, Point, Problem, Statistics, UNLIMITED, Workspace};

/// The work that the single DP may take before the grid is used instead.
const DP_WORK: u64 = 1 << 31;
/// The most budgets in the grid.
const GRID: usize = 33;

/// Finds the best value at every budget up to the problem's. The options' goal, method and epsilon do not apply.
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
    let entries = arena.alloc(Labels::new(&problem.counts()).count as usize, 0).map_err(short)?;
    let offers = arena.alloc(problem.element_count(), 0).map_err(short)?;
    let mut engine = Engine::new(problem, options, entries, &mut arena, observer)?;
    engine.context.control.bound = problem.total_weight();

    let outer = engine.context.control.allow(DP_WORK);
    let whole = arena.keep(|arena| {
        let model = engine.model(problem, Budget::Any, arena)?;
        all_steps(problem, model, &mut engine.context, offers, arena)
    });
    engine.context.control.restore(outer);
    let (points, selections, complete) = match whole {
        Ok((points, selections)) => (&*points, &*selections, true),
        Err(_) => grid(problem, &mut engine, spare, offers, &mut arena).map_err(short)?,
    };
    let control = &engine.context.control;
    Ok(Curve {
        status: status(control.stopped.is_none(), !points.is_empty(), true),
        limit: control.stopped,
        cause: engine.cause.filter(|_| points.is_empty() && control.stopped.is_none()),
        complete,
        points,
        statistics: Statistics { workspace_bytes: arena.peak_bytes(), ..control.statistics },
        selections,
    })
}

fn words(problem: &Problem) -> usize {
    problem.set_count().div_ceil(32)
}

fn store(problem: &Problem, chosen: &[u8], step: usize, selections: &mut [u32]) {
    for (word, sets) in selections[step * words(problem)..].iter_mut().zip(chosen[..problem.set_count()].chunks(32)) {
        *word = sets.iter().rev().fold(0, |word, &set| word << 1 | u32::from(set));
    }
}

/// Runs the DP with every variable free, every term exact and no state pruned but for its cost.
fn all_steps<'a>(
    problem: &Problem,
    model: Option<Model>,
    context: &mut Context,
    offers: &mut [u32],
    arena: &mut Arena<'a>,
) -> Result<(&'a [Point], &'a [u32]), Halt> {
    let none = |arena: &mut Arena<'a>| Ok((&*arena.alloc(0, Point { cost: 0, value: 0 })?, &*arena.alloc(0, 0)?));
    let Some(mut model) = model else { return none(arena) };
    if !presolve(&mut model, Budget::Any, &[], context.outside, arena, &mut context.control)? {
        return none(arena);
    }
    let (model, control) = (&model, &mut context.control);
    let prices = &Prices::new(model, &context.memory, arena)?;
    let (vars, values) = (arena.alloc(model.vars.len(), 0)?, &*arena.alloc(model.vars.len(), 0)?);
    let (counts, places) = (arena.alloc(model.terms.len(), 0)?, arena.alloc(model.terms.len(), 0)?);
    vars.iter_mut().zip(0..).for_each(|(var, index)| *var = index);
    counts.iter_mut().enumerate().for_each(|(term, count)| *count = model.count(term, values));
    let (ranks, slack) = (context.ranks, INFINITE);
    let region = Region { model, prices, vars, values, counts, exact: &[], ranks, slack, limit: slack, breach: slack };
    let Some(mut circuit) = Circuit::of(&region, places, arena, control)? else { return none(arena) };

    let sieve = Sieve { rate: prices.rate, least: 0, most_cost: model.budget as i64, blur: 0 };
    let mut lists = Lists::new(&mut circuit, &region, slack, sieve, arena, control)?;
    let start = lists.len();
    lists.push(Entry::default())?;
    for tree in 0..lists.trees() {
        lists.extend(start, lists.tree(tree), &Sieve { least: i64::MIN, ..sieve }, control)?;
        lists.seal(start, control)?;
    }
    let (entries, mut cells) = lists.finish();
    let (entries, values) = (&entries[start..], arena.copy(values)?);
    let points = arena.alloc(entries.len(), Point { cost: 0, value: 0 })?;
    let selections = arena.alloc(entries.len().checked_mul(words(problem)).ok_or(Full)?, 0)?;
    for (step, entry) in entries.iter().enumerate() {
        control.tick(4 * (problem.counts().incidences as usize + context.chosen.len()))?;
        values.fill(0);
        cells.apply(entry.flips, values);
        context.chosen.copy_from_slice(context.outside);
        model.vars.iter().zip(values.iter()).for_each(|(var, &value)| context.chosen[var.label as usize] = value);
        let within = problem.with_budget(0);
        points[step] = answer::settle(&within, &context.memory.labels, context.chosen, offers, arena)?;
        store(problem, context.chosen, step, selections);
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
    problem: &Problem,
    engine: &mut Engine,
    spare: usize,
    offers: &mut [u32],
    arena: &mut Arena<'a>,
) -> Result<(&'a [Point], &'a [u32], bool), Full> {
    let count = (spare / 4 / (size_of::<Point>() + 4 * words(problem))).min(GRID);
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
    let mut work = if count > 0 { first_allowance(problem) } else { UNLIMITED };
    known.fill(problem, engine, work, offers, arena)?;
    while !known.proved && engine.context.control.stopped.is_none() {
        work = work.saturating_mul(16);
        next.fill(problem, engine, work, offers, arena)?;
        if engine.context.control.stopped.is_none() {
            core::mem::swap(&mut known, &mut next);
        }
    }
    let Steps { points, selections, first, proved, complete } = known;
    Ok((&points[first..], &selections[first * words(problem)..], proved && complete))
}

impl Steps<'_> {
    /// Solves at budgets from the problem's down, for about `work` each.
    fn fill(
        &mut self,
        problem: &Problem,
        engine: &mut Engine,
        work: u64,
        offers: &mut [u32],
        arena: &mut Arena,
    ) -> Result<(), Full> {
        let (count, mut budget) = (self.points.len(), problem.parts().budget);
        (self.first, self.proved, self.complete) = (count, true, true);
        for left in (0..count as u64).rev() {
            let within = problem.with_budget(budget);
            self.proved &= engine.run(&within, None, work, arena)?;
            let stopped = engine.context.control.stopped.is_some();
            if stopped && self.first < count {
                break;
            }
            let Some(point) = engine.settle(&within, offers, arena)? else { break };
            // As much value for less replaces the steps above.
            self.first += self.points[self.first..].iter().take_while(|above| above.value <= point.value).count();
            self.first -= 1;
            self.points[self.first] = point;
            store(problem, engine.context.chosen, self.first, self.selections);
            if point.cost == 0 || stopped {
                break;
            }
            budget = (point.cost - 1).min(point.cost / left.max(1) * left.saturating_sub(1) + point.cost % left.max(1));
            self.complete &= left > 0 && budget == point.cost - 1;
        }
        Ok(())
    }
}
