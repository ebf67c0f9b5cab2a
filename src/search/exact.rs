//! Solves a priced model by the DP: grows the core, then runs the knapsack on it with ever more slack.

use super::growth::Core;
use super::loose;
use super::polish::polish;
use crate::arena::Arena;
use crate::context::Context;
use crate::control::Halt;
use crate::dp::{Circuit, Lists, Region, Sieve, Stakes, best_choice};
use crate::model::{FREE, Model};
use crate::prices::Prices;
use crate::ratio::{bits, product, root};

/// The first slack is narrowed until it leaves at most this many variables loose.
const FIRST_LOOSE: usize = 64;
/// A model with more terms than this for each variable is shrunk before the last step.
const TERMS_PER_VARIABLE: usize = 8;

/// Closes the model, unless it halts. Either way it tightens the bound by what it has proved.
///
/// It gives up on a step that takes more than `patience`. Unless `forced` is
/// empty, it marks there the values that every assignment that matters has.
pub(super) fn solve(
    model: &Model,
    prices: &Prices,
    patience: u64,
    forced: &mut [u8],
    context: &mut Context,
    arena: &mut Arena,
) -> Result<(), Halt> {
    let mut arena = arena.scope();
    let mut core = Core::new(model, prices, &context.memory, &mut arena)?;
    core.patience = patience;
    let margins = arena.alloc(model.vars.len(), 0)?;
    context.control.tick(model.size())?;
    // The optimum lies below the core's bound by a part of a typical toll, which shrinks as more variables are chosen.
    let chosen = core.values.iter().map(|&value| u64::from(value)).sum::<u64>().max(1);
    let typical = (prices.rate.times(model.budget) / chosen / root(chosen)) as i64;
    // The core holds all within `slack`. The knapsack looks as far as `reach`, once it has run.
    let (mut slack, mut reach) = (typical, None);
    let (mut factor, mut before) = (3i64, usize::MAX);
    while !context.is_closed() {
        let gap = prices.gap(context.wanted());
        let loss = core.grow(slack.min(gap), gap, context, &mut arena)?;
        context.tighten(prices.value_bound(loss));
        if reach.is_none() && !context.is_closed() {
            polish(&mut core, context, &mut arena)?;
        }
        if core.rejoin() || context.is_closed() {
            continue;
        }
        core.margins(margins, context, &mut arena)?;
        let mut next = reach.unwrap_or(core.slack >> 1);
        while !context.is_closed() {
            // Look for the least value that `next` reaches.
            let goal =
                prices.value_bound(loss + next + 1).min(context.bound - 1).saturating_add(1).max(context.wanted());
            // A step that comes close to the whole gap may as well be the last.
            let whole = prices.gap(context.wanted()) - loss;
            let goal = if next > whole >> 1 { context.wanted() } else { goal };
            let needed = prices.gap(goal) - loss;
            if needed > core.slack {
                (slack, reach) = (product(needed, 2).min(whole), Some(next));
                break;
            }
            let count = loose::list(&mut core, margins, needed, &mut arena.scope(), &mut context.control)?;
            if reach.is_none() && count > FIRST_LOOSE && goal < context.bound {
                next = needed >> 2;
                continue;
            }
            if goal == context.wanted() && !forced.is_empty() {
                forced.copy_from_slice(core.values);
                core.vars[..count].iter().for_each(|&var| forced[var as usize] = FREE);
                // Many terms over few variables are mostly equal there, and presolve will merge them.
                if count < model.vars.len() / 2 && model.terms.len() > TERMS_PER_VARIABLE * model.vars.len() {
                    return Err(Halt::Spent);
                }
            }
            // The reference pays no priced term but perhaps a global one, so no tree can do better than it does there.
            let (vars, values, counts, ranks) = (&core.vars[..count], &*core.values, &*core.counts, context.ranks);
            let (slack, limit) = (needed, gap);
            let region = Region { model, prices, vars, values, counts, exact: &[], ranks, slack, limit, breach: 0 };
            if !context
                .attempt(patience, |context| knapsack(&region, core.places, goal, context, &mut arena.scope()))?
            {
                return Err(Halt::Spent);
            }
            // Nothing reaches `goal`, or the best selection is now within the tolerance of all that does.
            context.tighten(goal - 1);
            // The steps lengthen while they loosen nothing more.
            factor = if core::mem::replace(&mut before, count) == count { product(factor, factor) } else { 3 };
            next = product(needed.max(1 << prices.shift), factor).min(gap);
            reach = Some(next);
        }
    }
    Ok(())
}

/// Offers a selection within the tolerance of the best in the region, if that is worth `goal` or more.
#[inline(never)]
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
    // A selection a little short of the goal is worth having too: it narrows the gap.
    stakes.wanted -= product((region.slack >> shift) + 1, 4).min(goal - context.wanted());
    stakes.enough = context.threshold.unwrap_or(context.bound);
    let sieve = Sieve { rate: region.prices.rate, least: -blurred, most_cost: region.model.budget as i64, blur };
    let mut lists = Lists::new(&mut circuit, region, region.slack, sieve, arena, &mut context.control)?;
    let outcome = best_choice(&mut lists, region, blur, &mut stakes, &mut context.control);
    context.offer(region.model, stakes.values(), stakes.best);
    outcome
}
