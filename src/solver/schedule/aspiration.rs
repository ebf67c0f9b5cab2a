//! Objective probing: supposes that the optimum lies close to the bound. Reduced costs and margins then fix far more
//! variables than the incumbent allows, and a search of the small model that is left either finds a very good selection or
//! lowers the bound. A cover, or a model whose rewards saturate, with very many columns also gets such a search of a core of them.

use super::search::Search;
use super::turn::{Resume, Turn};
use crate::base::meter::Halt;
use crate::base::progress::{Stage, Stages};
use crate::base::tuning::{ASPIRATION_EIGHTHS, FIRST_ASPIRATION};
use crate::bound::Multipliers;
use crate::model::ByVar;
use crate::search::cover;
use crate::stage::{Context, Subproblem};

/// The stages that a probe's search does without.
const SKIPPED: Stages =
    Stages::of(&[Stage::Greedy, Stage::Components, Stage::Knapsack, Stage::Scheme, Stage::Aspiration]);

/// Probes ever further below the bound. While the next probe may still be worth its work, the tree waits.
pub(super) fn probe(turn: &mut Turn, resume: Resume) -> Result<(), Halt> {
    let mut depth = turn.search.compiled.as_ref().map_or(0, |compiled| compiled.probe_depth);
    let outcome = turn.on_model(|sub, cx| probe_while_it_pays(&mut depth, resume, sub, cx));
    if let Some(compiled) = &mut turn.search.compiled {
        compiled.probe_depth = depth;
        // A probe that the caller's step has cut short would get no further in the next round.
        compiled.is_probing = outcome == Err(Halt::Spent) && !turn.meter.is_step_full();
    }
    outcome
}

fn probe_while_it_pays(depth: &mut i64, resume: Resume, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    loop {
        let gap = sub.bound() - cx.ledger.cutoff().max(sub.model().value_range().0);
        let deepest = gap / 2;
        *depth = (*depth).max(gap / FIRST_ASPIRATION).min(deepest);
        let goal = sub.bound() - *depth;
        if gap <= 0 || !search_above(goal, Default::default(), resume, sub, &mut cx.scope())? {
            return Ok(());
        }
        // The search has missed nothing that reaches both the goal and the cutoff.
        cx.ledger.tighten(sub, goal - 1);
        // After the deepest probe, another is worth its work only if the incumbent is still over a gap from the bound.
        let is_last = *depth >= deepest && cx.ledger.value() >= sub.bound() - gap;
        *depth += *depth / 2 + 1;
        if is_last {
            return Ok(());
        }
    }
}

/// Searches a core of the columns. Only selections come of it, so leaving the rest out proves nothing.
pub(super) fn search_core(turn: &mut Turn, resume: Resume) -> Result<(), Halt> {
    turn.on_model(|sub, cx| {
        let forced = cover::core(sub, cx)?;
        search_above(cx.ledger.cutoff(), forced, resume, sub, cx).map(drop)
    })
}

/// Searches a copy of the model, with any `forced` values, for selections worth `goal` or more. Returns false, and gives up,
/// if pricing and the DP leave most of the model.
fn search_above(
    goal: i64,
    forced: &ByVar<u8>,
    resume: Resume,
    sub: &mut Subproblem,
    cx: &mut Context,
) -> Result<bool, Halt> {
    let mut ledger = cx.ledger.copy_with_cutoff(goal, &mut cx.arena)?;
    if !forced.is_empty() {
        ledger.detach();
    }
    let Some(copy) = sub.model().part(forced, ledger.fixed_mut(), &mut cx.arena, cx.meter)? else {
        return Ok(true);
    };
    let multipliers = Multipliers::over(cx.arena.copy(sub.multipliers.entries())?, sub.multipliers.entries());
    let search = Search::of_model(copy, ledger, SKIPPED, cx.random.next(), &mut cx.arena)?;
    search.is_warm = true;

    let probe = &mut Turn { search, multipliers, meter: cx.meter };
    // A trial of the rows that shrink a model, which are those above the first of local search.
    let mut outcome = resume(probe, Some(Stage::Tabu));
    let has_shrunk = 8 * probe.search.size() <= ASPIRATION_EIGHTHS * sub.model().size();
    if outcome.is_ok() && has_shrunk {
        outcome = resume(probe, None);
    }
    let found = &probe.search.ledger;
    cx.ledger.offer_with(found.value(), |selection| selection.copy_from_slice(found.selection()));
    outcome.map(|()| found.is_closed())
}
