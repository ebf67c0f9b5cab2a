//! Solves a priced model by the DP: grows the core, then runs the knapsack on it with ever more slack.

use super::growth::Core;
use crate::arena::Arena;
use crate::context::Context;
use crate::control::Halt;
use crate::dp::{Circuit, Lists, Region, Sieve, Stakes, best_choice};
use crate::model::Model;
use crate::prices::Prices;
use crate::ratio::bits;

/// Closes the model, unless it halts. Either way it tightens the bound by what it has proved.
pub(super) fn solve(model: &Model, prices: &Prices, context: &mut Context, arena: &mut Arena) -> Result<(), Halt> {
    let mut arena = arena.scope();
    let mut core = Core::new(model, prices, &mut arena)?;
    context.control.tick(model.size())?;
    let (mut slack, mut reach) = (0, None);
    while !context.is_closed() {
        let gap = prices.gap(context.wanted());
        let loss = core.grow(slack, gap, context, &mut arena)?;
        context.tighten(prices.value_bound(loss));
        if context.is_closed() {
            break;
        }
        // Look for a value of `goal` or more, `reach` below the bound.
        let distance = context.bound - context.wanted();
        let step = *reach.get_or_insert(distance >> crate::tune(5, 5));
        let goal = context.bound - step.min(distance);
        let needed = prices.gap(goal) - loss;
        if needed > slack {
            slack = needed;
            if core.grow(slack, gap, context, &mut arena)? != loss {
                continue;
            }
        }
        let (region, places) = core.loosen(needed, gap, context.ranks, context, &mut arena)?;
        crate::trace!(
            "  goal {goal} bound {} value {} loose {} work {}",
            context.bound,
            context.value,
            region.vars.len(),
            context.control.work()
        );
        knapsack(&region, places, goal, context, &mut arena.scope())?;
        // Nothing reaches `goal`, or the best selection is now within the tolerance of all that does.
        context.tighten(goal - 1);
        reach = Some(2 * step + 1);
    }
    Ok(())
}

/// Offers a selection within the tolerance of the best in the region, if that is worth `goal` or more.
fn knapsack(
    region: &Region,
    places: &mut [u32],
    goal: i64,
    context: &mut Context,
    arena: &mut Arena,
) -> Result<(), Halt> {
    let Some(mut circuit) = Circuit::of(region, places, arena, &mut context.control)? else { return Ok(()) };
    // Each list that an assignment passes through may lose less than 2^blur of its scaled value: `blurred` in all.
    let (shift, stages) = (region.prices.shift, circuit.stages().max(1));
    let tolerance =
        (context.tolerance().min(region.model.total_weight() as i64 - region.model.offset as i64) as u64) << shift;
    let blur = (bits(tolerance / stages) - 1).max(0) as u32;
    let blurred = (((1 << blur) - 1) * stages) as i64;

    let mut stakes = Stakes::new(region, circuit.trees(), arena)?;
    (stakes.wanted, stakes.best) = (goal - (blurred >> shift), context.value);
    stakes.enough = context.threshold.unwrap_or(context.bound);
    let sieve = Sieve { rate: region.prices.rate, least: -blurred, most_cost: region.model.budget as i64, blur };
    let mut lists = Lists::new(&mut circuit, region, region.slack, sieve, arena, &mut context.control)?;
    let outcome = best_choice(&mut lists, region, blur, &mut stakes, &mut context.control);
    context.offer(region.model, stakes.values(), stakes.best);
    outcome
}
