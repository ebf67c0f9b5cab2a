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
    let limit = lagrangian.gap(cx.ledger.cutoff());
    let places = cx.arena.table(model.rows().len(), 0)?;
    let region = &Region { limit, ..Region::whole(model, lagrangian, sub.ranks(), &mut cx.arena)? };
    let build = |meter: &mut Meter| Circuit::of(region, places, &mut cx.arena, meter);
    let circuit = if limit < 0 { None } else { cx.meter.within(work / SCHEME_CIRCUIT_SHARE, build)? };
    let Some(circuit) = circuit else {
        // Every assignment pays too much to reach the cutoff.
        cx.ledger.tighten(sub, BELOW_ALL);
        return Ok(());
    };
    let scaling = &mut Scaling::new(model, circuit, (lagrangian.rate, lagrangian.shift), &mut cx.arena, cx.meter)?;
    refine(scaling, work, sub, cx)
}

/// Closes the subproblem, whose assignments that matter are all in the circuit, unless a pass promises to exceed `work`.
#[inline(never)] // It has two callers, and one copy is enough.
pub(crate) fn refine(scaling: &mut Scaling, work: u64, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let model = sub.model();
    let values = cx.arena.table(model.vars().len(), 0)?;
    cx.ledger.tighten(sub, scaling.bound());
    let tolerance = cx.ledger.tolerance(sub.bound()) as u64;
    // A step of the grid is `2^grid`.
    let mut grid = ((bits(tolerance) - 1).max(0) as u32).min(scaling.coarsest());
    let gap = sub.bound() - cx.ledger.cutoff();
    // How far below the bound a pass looks. Without a grid nothing else keeps the lists short, so it starts small.
    let mut reach = if grid == 0 { gap / FIRST_GOAL_SHARE } else { gap };
    let mut allowance = if grid == 0 { work } else { work / FIRST_GRID_SHARE };
    while !cx.ledger.closes(sub) {
        let goal = cx.ledger.cutoff().max(sub.bound() - reach);
        let start = cx.meter.work();
        values.fill(0);
        let pass_bound = cx.meter.within(allowance, |meter| scaling.pass(goal, grid, values, &mut cx.arena, meter))?;
        if pass_bound.is_some() {
            cx.meter.tick(model.size())?;
            cx.ledger.offer(model, values, model.value_of(values).ok_or(Halt::Spent)?);
        }
        cx.ledger.tighten(sub, pass_bound.unwrap_or(BELOW_ALL).max(goal - 1));

        // A finer grid brings the bound nearer to the best value, but each bit of it may double the work of a pass.
        let excess = sub.bound().saturating_sub(cx.ledger.value()).max(0) as u64;
        let excess_bits = bits(excess / tolerance.max(1)) as u32;
        let finer_bits = (excess_bits / 2).max(1).min(grid);
        let next_work = (cx.meter.work() - start).saturating_mul(1 << finer_bits);
        if next_work > work {
            return Err(Halt::Spent);
        }
        grid -= finer_bits;
        reach = reach.max(2 * reach.min(gap / 2) + 1);
        allowance = work;
    }
    Ok(())
}
