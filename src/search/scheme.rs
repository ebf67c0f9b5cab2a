//! The approximation scheme on the circuit of a whole model: passes on ever finer grids, until the bound is near enough.
//!
//! The core's lists are trimmed for the worst case, in which a selection loses something in each of them. These passes
//! measure what is lost, and so stop at a grid that suits the number of sets that a selection holds.

use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::ratio::bits;
use crate::base::tuning::{FIRST_GOAL_SHARE, FIRST_GRID_SHARE, SCHEME_CIRCUIT_SHARE};
use crate::bound::Lagrangian;
use crate::dp::{Circuit, Region, Scaling};
use crate::stage::{Context, Subproblem};

/// Builds the tables of the whole model, unless they are too large for this `work`, and closes it.
pub(crate) fn solve(work: u64, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let model = sub.model();
    let cx = &mut cx.scope();
    let lagrangian = &Lagrangian::new(model, &sub.multipliers, &mut cx.arena)?;
    let (limit, places) = (lagrangian.gap(cx.ledger.cutoff()), cx.arena.table(model.rows().len(), 0)?);
    let region = &Region { limit, ..Region::whole(model, lagrangian, sub.ranks(), &mut cx.arena)? };
    let build = |meter: &mut Meter| Circuit::of(region, places, &mut cx.arena, meter);
    let Some(circuit) = (if limit < 0 { None } else { cx.meter.within(work / SCHEME_CIRCUIT_SHARE, build)? }) else {
        cx.ledger.tighten(sub, BELOW_ALL);
        return Ok(());
    };
    let scaling = &mut Scaling::new(model, circuit, (lagrangian.rate, lagrangian.shift), &mut cx.arena, cx.meter)?;
    refine(scaling, work, sub, cx)
}

/// Closes the subproblem, whose assignments that matter are all in the circuit, unless a pass promises to exceed `work`.
#[inline(never)]
pub(crate) fn refine(scaling: &mut Scaling, work: u64, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let (model, values) = (sub.model(), cx.arena.table(sub.model().vars().len(), 0)?);
    cx.ledger.tighten(sub, scaling.bound());
    let tolerance = cx.ledger.tolerance(sub.bound()) as u64;
    let mut grid = ((bits(tolerance) - 1).max(0) as u32).min(scaling.coarsest());
    // Without a grid, only the goal keeps the lists short, so it starts near the bound.
    let gap = sub.bound() - cx.ledger.cutoff();
    let (mut reach, mut allowance) =
        if grid == 0 { (gap / FIRST_GOAL_SHARE, work) } else { (gap, work / FIRST_GRID_SHARE) };
    while !cx.ledger.closes(sub) {
        let (goal, start) = (cx.ledger.cutoff().max(sub.bound() - reach), cx.meter.work());
        values.fill(0);
        let rated = cx.meter.within(allowance, |meter| scaling.pass(goal, grid, values, &mut cx.arena, meter))?;
        if rated.is_some() {
            cx.meter.tick(model.size())?;
            cx.ledger.offer(model, values, model.value_of(values).ok_or(Halt::Spent)?);
        }
        cx.ledger.tighten(sub, rated.unwrap_or(BELOW_ALL).max(goal - 1));
        // The overrating falls with the grid's step, and the lists grow as it falls.
        let excess = sub.bound().saturating_sub(cx.ledger.value()).max(0) as u64;
        let finer = (bits(excess / tolerance.max(1)) as u32 / 2).max(1).min(grid);
        if (cx.meter.work() - start).saturating_mul(1 << finer) > work {
            return Err(Halt::Spent);
        }
        (grid, reach, allowance) = (grid - finer, (reach.min(gap / 2) * 2 + 1).max(reach), work);
    }
    Ok(())
}
