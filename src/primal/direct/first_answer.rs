//! The first stage of a search: a greedy selection, and the bound that its gains give.

use super::annealing::Annealing;
use super::lazy_greedy::{Greedy, Pool};
use super::loads::loads;
use crate::base::ids::{By, SetId};
use crate::base::meter::Halt;
use crate::base::tuning::GOOD_HINT_SIXTEENTHS;
use crate::problem::Problem;
use crate::stage::{Context, Objective};

/// Mends and completes the hint, if there is one, and then builds a selection from nothing. What it has when it halts is
/// reported too.
///
/// If the search `will_anneal` at once, a good hint is a better start than greedy's, and the time is better spent there. If
/// `annealing` has already begun, it lends its tiles.
pub(crate) fn first_answer(
    problem: &Problem,
    objective: Objective,
    will_anneal: bool,
    mut annealing: Option<&mut Annealing>,
    cx: &mut Context,
) -> Result<(), Halt> {
    let cx = &mut cx.scope();
    let loads = loads(problem, objective, &mut cx.arena)?;
    let hint: &By<SetId, u8> = By::of(cx.arena.copy(&(**cx.ledger.selection())[..problem.set_count()])?);
    if hint.contains(&1) {
        let cx = &mut cx.scope();
        let cover = annealing.as_mut().and_then(|annealing| annealing.lend_cover());
        let greedy = &mut Greedy::new(problem, objective, loads, cover, &mut cx.arena, cx.meter)?;
        greedy.build(&[Pool::Hinted(hint), Pool::All], objective, cx)?;
    }

    let cover = annealing.and_then(|annealing| annealing.lend_cover());
    let greedy = &mut Greedy::new(problem, objective, loads, cover, &mut cx.arena, cx.meter)?;
    greedy.evaluate_all(Pool::All, cx.meter)?;
    let mut bound = greedy.bound(&mut cx.arena)?.min(cx.ledger.bound());
    let is_hint_good = objective.target.is_none() && cx.ledger.value() > bound / 16 * GOOD_HINT_SIXTEENTHS;
    if will_anneal && is_hint_good {
        cx.ledger.tighten_all(bound);
        return Ok(());
    }
    let outcome = greedy.build(&[Pool::All], objective, cx);
    if outcome.is_ok() {
        bound = bound.min(greedy.bound(&mut cx.arena)?);
    }
    // Without a selection, the bound could end the search before compiling has named the rule at fault.
    if cx.ledger.has_incumbent() {
        cx.ledger.tighten_all(bound);
    }
    outcome
}
