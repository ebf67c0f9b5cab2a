//! The first stage of a search: a greedy selection, and the bound that its gains give.

use super::lazy_greedy::{Aim, Greedy, Pool};
use super::loads::loads;
use crate::base::ids::{By, MAX_TOTAL, SetId};
use crate::base::meter::Halt;
use crate::base::tuning::GOOD_HINT_SIXTEENTHS;
use crate::problem::{Features, Problem};
use crate::stage::{Context, Objective};

/// Whether the stage takes a problem.
pub(crate) fn has_first_answer(problem: &Problem) -> bool {
    let Features {
        offer_costs,
        offer_weights,
        count_limit: _,
        set_weights: _,
        set_charges: _,
        offers: _,
        offer_amounts: _,
        element_needs: _,
        required_elements: _,
        required_sets: _,
        forbidden_sets: _,
        conflicts: _,
        groups: _,
        limits: _,
        minimums: _,
    } = problem.features();
    // A gain counts an element's weight as often as its set lists it, and must not overflow.
    let most_gain = (problem.total_weight() as u64).saturating_mul(problem.longest_set() as u64);
    !offer_costs && (offer_weights || most_gain <= MAX_TOTAL)
}

/// Mends and completes the hint, if there is one, and then builds a selection from nothing. What it has when it halts is
/// reported too.
///
/// If the search `will_anneal` at once, a good hint is a better start than greedy's, and the time is better spent there.
pub(crate) fn first_answer(
    problem: &Problem,
    objective: Objective,
    will_anneal: bool,
    cx: &mut Context,
) -> Result<(), Halt> {
    let cx = &mut cx.scope();
    let loads = loads(problem, objective, &mut cx.arena)?;
    let hint: &By<SetId, u8> = By::of(cx.arena.copy(&(**cx.ledger.selection())[..problem.set_count()])?);
    if hint.contains(&1) {
        let cx = &mut cx.scope();
        let greedy = &mut Greedy::new(problem, objective, loads, &mut cx.arena, cx.meter)?;
        build(greedy, &[Pool::Hinted(hint), Pool::All], objective, cx)?;
    }

    let greedy = &mut Greedy::new(problem, objective, loads, &mut cx.arena, cx.meter)?;
    greedy.evaluate_all(Pool::All, cx.meter)?;
    let mut bound = greedy.bound(&mut cx.arena)?.min(cx.ledger.bound());
    let is_hint_good = objective.target.is_none() && cx.ledger.value() > bound / 16 * GOOD_HINT_SIXTEENTHS;
    if will_anneal && is_hint_good {
        cx.ledger.tighten_all(bound);
        return Ok(());
    }
    let outcome = build(greedy, &[Pool::All], objective, cx);
    if outcome.is_ok() {
        bound = bound.min(greedy.bound(&mut cx.arena)?);
    }
    // Without a selection, the bound could end the search before compiling has named the rule at fault.
    if cx.ledger.has_incumbent() {
        cx.ledger.tighten_all(bound);
    }
    outcome
}

/// Pursues each aim in turn, with the sets of each pool in turn.
fn build(greedy: &mut Greedy, pools: &[Pool], objective: Objective, cx: &mut Context) -> Result<(), Halt> {
    let mut tasks = Aim::ALL.iter().flat_map(|&aim| pools.iter().map(move |&pool| (aim, pool)));
    let outcome = tasks.try_for_each(|(aim, pool)| greedy.pursue(aim, pool, &mut cx.arena, cx.meter));
    greedy.selection.report(objective, cx)?;
    outcome?;
    cx.meter.tick(greedy.selection.report_work())
}
