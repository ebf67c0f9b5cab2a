//! The first selections.
//!
//! Taking the best gain for its cost while the budget lasts, or else the best single set, reaches (1 - 1/e)/2 of the
//! optimum of budgeted coverage (Khuller, Moss and Naor, 1999).

use super::bundles;
use super::repair::complete;
use crate::base::arena::Arena;
use crate::base::ids::Id;
use crate::base::meter::{Halt, Meter};
use crate::problem::Problem;
use crate::stage::{Incumbent, Subproblem};

/// Completes the incumbent's selection, which need not be feasible.
pub(crate) fn from_hint(
    sub: &mut Subproblem,
    incumbent: &mut Incumbent,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let arena = &mut arena.scope();
    complete(incumbent.values_in(sub.model(), arena)?, sub, incumbent, arena, meter)
}

/// Completes the hint, if there is one, and follows the greedy rules that have a guarantee. The model is the problem's.
#[inline(never)]
pub(crate) fn first_selections(
    problem: &Problem,
    sub: &mut Subproblem,
    incumbent: &mut Incumbent,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let (model, mut arena) = (sub.model(), arena.scope());
    if incumbent.selection().contains(&1) {
        from_hint(sub, incumbent, &mut arena, meter)?;
        // A third of all the weight is more than greedy guarantees.
        if incumbent.value() > model.value_range().1 / 3 {
            return Ok(());
        }
    }
    let values = arena.table(model.vars().len(), 0)?;
    if model.vars().last().is_some_and(|var| var.label.index() >= problem.set_count()) {
        return bundles::greedy(problem, values, sub, incumbent, &mut arena, meter);
    }
    complete(values, sub, incumbent, &mut arena, meter)?;
    if let Some(best) = model.vars().ids().max_by_key(|&var| model.most_gain(var))
        && model.offset + model.most_gain(best) > incumbent.value()
    {
        values.fill(0);
        values[best] = 1;
        complete(values, sub, incumbent, &mut arena, meter)?;
    }
    Ok(())
}
