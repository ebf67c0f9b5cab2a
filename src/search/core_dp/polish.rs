//! Turns the core's assignment into a selection. Around each row that the core left out and that pays, the DP first finds
//! the best values for a few variables, with all else fixed.

use super::growth::Core;
use super::job::DpSlot;
use crate::base::ids::{By, UNLIMITED};
use crate::base::meter::Halt;
use crate::base::tuning::PATCH;
use crate::bound::INFINITE;
use crate::dp::{BETTER, Region};
use crate::model::VarId;
use crate::primal::complete;
use crate::search::ball::Ball;
use crate::stage::{Context, Subproblem};

/// Patches a copy of the core's assignment, completes it, and offers it. It cannot pause.
#[inline(never)] // Keeps its locals off the stack while the Pareto lists are made.
pub(crate) fn polish(core: &mut Core, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let model = sub.model();
    let lagrangian = core.lagrangian;
    let cx = &mut cx.scope();
    let values = By::of_mut(cx.arena.copy(core.values)?);
    let activities = By::of_mut(cx.arena.copy(core.activities)?);
    let patch = cx.arena.alloc(PATCH, VarId::default())?;
    for id in model.rows().ids() {
        let penalty = if core.is_cut(id) { lagrangian.penalty(model, id, activities[id]) } else { 0 };
        if penalty == 0 {
            continue;
        }
        // Only a flip that pays less than the row does can help.
        let mut ball =
            Ball::new(patch, |var, others| lagrangian.reduced_costs[var].abs() < penalty && !others.contains(&var));
        ball.add_row(model, id);
        ball.grow(model, cx.meter)?;
        let (region, places) = core.region(sub, BETTER, INFINITE);
        let region = Region { vars: &ball.vars, values, activities, counted: Default::default(), ..region };
        let dp = &mut DpSlot::new(cx.arena.scope());
        dp.tabulate(&region, places, UNLIMITED, cx.meter)?;
        dp.take_flips(0, |var, _| model.flip(var, values, activities));
    }
    complete(values, sub, cx)
}
