//! Answers each goal by runs of the engine. The least cost of a value is found by bisecting the budget.

use super::engine::{Engine, first_allowance};
use crate::arena::{Arena, Full};
use crate::context::{BEYOND, NOTHING};
use crate::{Goal, Point, Problem, Rule, UNLIMITED};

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
    engine.run(problem, target, UNLIMITED, arena)?;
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
    // No selection costs less than `least`. Probes below `floor` were too hard for the work that they were allowed.
    let (mut least, mut floor, mut work, mut bisect) = (0, 0, first_allowance(problem), target.is_some());
    while least < best.cost && engine.context.control.stopped.is_none() {
        if floor >= best.cost {
            (floor, work) = (least, work.min(UNLIMITED >> 3) << 3);
        }
        engine.context.control.value = Some(best.value);
        // A probe just below the best cost ends the search if that is the least, so it follows each one that fails.
        let budget = best.cost - 1 - if bisect { (best.cost - floor) / 2 } else { 0 };
        let probe = problem.with_budget(budget);
        let decided = engine.run(&probe, Some(value), work, &mut arena)?;
        bisect = engine.context.value >= value;
        if bisect {
            best = engine.settle(&probe, offers, &mut arena)?.unwrap_or(best);
            kept.copy_from_slice(engine.context.chosen);
        } else {
            (floor, least) = (budget + 1, if decided { budget + 1 } else { least });
        }
        engine.context.chosen.copy_from_slice(kept);
    }
    let within = problem.with_budget(best.cost);
    if target.is_some() && engine.context.control.stopped.is_none() {
        // Of the selections at that cost, take the best.
        engine.context.shows_bound = true;
        engine.run(&within, None, UNLIMITED, &mut arena)?;
        if engine.context.value < best.value as i64 {
            engine.context.chosen.copy_from_slice(kept);
        }
    }
    (engine.context.value, engine.cause) = (value, None);
    Ok(Found { point: engine.settle(&within, offers, &mut arena)?, cost_bound: least })
}
