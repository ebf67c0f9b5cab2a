//! The first selections.
//!
//! Taking the best gain for its cost while the budget lasts, or else the best single set, reaches (1 - 1/e)/2 of the
//! optimum of budgeted coverage (Khuller, Moss and Naor, 1999).

use super::bundles;
use super::repair::complete;
use crate::base::ids::Id;
use crate::base::meter::Halt;
use crate::problem::Problem;
use crate::stage::{Context, Subproblem};

/// Completes the incumbent's selection, which need not be feasible.
pub(crate) fn from_hint(sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let cx = &mut cx.scope();
    complete(cx.ledger.values_in(sub.model(), &mut cx.arena)?, sub, cx)
}

/// Completes the hint, if there is one, and follows the greedy rules that have a guarantee. The model is the problem's.
#[inline(never)] // Keeps its locals out of the schedule's frame.
pub(crate) fn first_selections(problem: &Problem, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let model = sub.model();
    let cx = &mut cx.scope();
    let has_hint = cx.ledger.selection().contains(&1);
    let values = cx.ledger.values_in(model, &mut cx.arena)?;
    // The labels of offers come after those of sets.
    let has_offer_vars = model.vars().last().is_some_and(|var| var.label.index() >= problem.set_count());
    if has_offer_vars {
        // Only whole bundles give a good guess at the budget's multiplier, so they come first.
        let outcome = bundles::greedy(problem, cx.arena.table(model.vars().len(), 0)?, sub, cx);
        return if has_hint { complete(values, sub, cx).and(outcome) } else { outcome };
    }
    if has_hint {
        complete(values, sub, cx)?;
        // A third of all the weight is more than greedy guarantees.
        if cx.ledger.value() > model.value_range().1 / 3 {
            return Ok(());
        }
        values.fill(0);
    }
    complete(values, sub, cx)?;
    // The best single set may beat all that the greedy has taken.
    if let Some(best) = model.vars().ids().max_by_key(|&var| model.most_gain(var))
        && model.offset + model.most_gain(best) > cx.ledger.value()
    {
        values.fill(0);
        values[best] = 1;
        complete(values, sub, cx)?;
    }
    Ok(())
}
