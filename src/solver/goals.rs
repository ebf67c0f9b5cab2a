//! Answers each goal by runs of the engine. The least cost of a value is found by bisecting the budget.

use super::engine::Engine;
use crate::arena::{Arena, Full};
use crate::context::{BEYOND, NOTHING};
use crate::{Goal, Point, Problem, Rule};

/// What was found. The selection is in the engine's context.
pub(super) struct Found {
    pub point: Option<Point>,
    pub cost_bound: u64,
}

/// Pursues a goal, and leaves the offer that each element takes in `offers`.
pub(super) fn pursue(
    engine: &mut Engine,
    problem: &Problem,
    goal: Goal,
    offers: &mut [u32],
    arena: &mut Arena,
) -> Result<Found, Full> {
    let target = match goal {
        Goal::Target(weight) => Some(weight.min(BEYOND as u64) as i64),
        _ => None,
    };
    engine.context.control.bound = problem.total_weight();
    (engine.context.shows_value, engine.context.shows_bound) = (target.is_none(), target.is_none());
    engine.run(problem, target, arena)?;
    (engine.context.shows_value, engine.context.shows_bound) = (false, false);
    if engine.context.value < target.unwrap_or(0) {
        if engine.cause.is_none() && (engine.context.value != NOTHING || problem.allows_nothing()) {
            engine.cause = Some(Rule::Target);
        }
        return Ok(Found { point: None, cost_bound: 0 });
    }
    let point = engine.settle(problem, offers, arena)?;
    let Some(mut best) = point.filter(|_| goal != Goal::Best) else { return Ok(Found { point, cost_bound: 0 }) };

    let mut arena = arena.scope();
    let (kept, value) = (arena.copy(engine.context.chosen)?, target.unwrap_or(best.value as i64));
    // A best selection is often the cheapest already, so that search starts with short strides down from its cost.
    let (mut least, mut stride) = (0, if target.is_some() { u64::MAX } else { 0 });
    while least < best.cost && engine.context.control.stopped.is_none() {
        engine.context.control.value = Some(best.value);
        let budget = best.cost - 1 - stride.min((best.cost - least) / 2);
        let probe = problem.with_budget(budget);
        engine.run(&probe, Some(value), &mut arena)?;
        if engine.context.value >= value {
            best = engine.settle(&probe, offers, &mut arena)?.unwrap_or(best);
            kept.copy_from_slice(engine.context.chosen);
            stride = stride.saturating_mul(2) | 1;
        } else if engine.context.control.stopped.is_none() {
            least = budget + 1;
        }
        engine.context.chosen.copy_from_slice(kept);
    }
    let within = problem.with_budget(best.cost);
    if target.is_some() && engine.context.control.stopped.is_none() {
        // Of the selections at that cost, take the best.
        engine.context.shows_bound = true;
        engine.run(&within, None, &mut arena)?;
        if engine.context.value < best.value as i64 {
            engine.context.chosen.copy_from_slice(kept);
        }
    }
    (engine.context.value, engine.cause) = (value, None);
    Ok(Found { point: engine.settle(&within, offers, &mut arena)?, cost_bound: least })
}
