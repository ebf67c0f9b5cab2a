//! Closes a model: prices it, tries the DP, and falls back on local search and branching, with ever more work for each.

mod ball;
mod branch;
mod count;
mod exact;
mod growth;
mod loose;
mod polish;
#[cfg(test)]
mod tests;
mod windows;

use windows::windows;

use crate::arena::Arena;
use crate::context::{Context, NOTHING};
use crate::control::Halt;
use crate::local;
use crate::model::{Budget, FREE, Model, presolve};
use crate::prices::{Prices, descend};

/// The sweeps of pricing in the first round, from nothing and from an earlier solve's prices. Each round doubles them.
const COLD_SWEEPS: u32 = 100;
const WARM_SWEEPS: u32 = 32;
/// The variables in the first window.
const FIRST_WINDOW: usize = 64;

/// Searches until nothing in the model matters any more.
///
/// It halts only when the solve is stopped or its allowance spent, provided that the arena can hold what branching needs.
pub(crate) fn search(model: &mut Model, context: &mut Context, arena: &mut Arena) -> Result<(), Halt> {
    let mut sweeps = if core::mem::take(&mut context.warm) { WARM_SWEEPS } else { COLD_SWEEPS };
    let mut window = FIRST_WINDOW;
    if !presolve(model, Budget::Given, &[], context.outside, arena, &mut context.control)? {
        context.tighten(NOTHING);
    }
    for round in 0.. {
        context.tighten(model.total_weight() as i64);
        let work = (u64::from(sweeps) * model.size() as u64).max(1 << 16) << (round.max(24) - 24).min(8);
        // On a huge model, better prices are the best use of work at first: each step of the other stages scans it all.
        let huge = (model.vars.len() >> 14 >> round.min(24)).max(1);
        let passes = if round > 0 && is_wide(context) { 1 } else { (8 / huge).max(3) as u64 };
        context
            .attempt(u64::MAX, |context| relax(model, sweeps, passes * work, round > 0, context, &mut arena.scope()))?;
        // Proofs get most of the work while the gap is narrow, and the tabu search gets most while it is wide.
        let (share, wide) = (work / (huge * huge) as u64, is_wide(context));
        let (tabu, near) = if wide { (16 * share, share) } else { (share / 2, 2 * share) };
        stage(model, 2 * work, context, arena, &mut |context, arena| count::bound(model, 2 * sweeps, context, arena))?;
        // A small model has only so many local optima to visit.
        let tabu = (tabu / if round == 0 { 8 } else { 1 }).min(256 * model.vars.len() as u64 * model.size() as u64);
        stage(model, tabu, context, arena, &mut |context, arena| local::tabu(model, context, arena))?;
        if round > 0 {
            stage(model, near, context, arena, &mut |context, arena| windows(model, &mut window, context, arena))?;
            stage(model, 2 * near, context, arena, &mut |context, arena| branch::branch(model, context, arena))?;
        }
        if context.is_closed() {
            break;
        }
        context.control.tick(1)?;
        sweeps = sweeps.saturating_mul(2);
    }
    Ok(())
}

/// Whether the gap is over about 3 %.
#[inline(never)]
fn is_wide(context: &Context) -> bool {
    context.value < context.bound - ((context.bound - context.baseline) >> 5)
}

/// Runs a stage that prices other models for about `work`, and then restores this model's prices if memory allows.
fn stage(
    model: &Model,
    work: u64,
    context: &mut Context,
    arena: &mut Arena,
    run: &mut dyn FnMut(&mut Context, &mut Arena) -> Result<(), Halt>,
) -> Result<(), Halt> {
    if context.is_closed() {
        return Ok(());
    }
    let mut arena = arena.scope();
    // Branching must never lack what it needs for the sake of this copy.
    let ample = arena.free_bytes() / 2 > size_of_val(context.memory.entries) + 8 * model.size();
    let kept = arena.copy(if ample { context.memory.entries } else { &[] })?;
    let outcome = context.attempt(work, |context| run(context, &mut arena));
    context.memory.entries[..kept.len()].copy_from_slice(kept);
    outcome.map(drop)
}

/// Improves the prices and tightens the bound by them.
fn price<'a>(model: &Model, sweeps: u32, context: &mut Context, arena: &mut Arena<'a>) -> Result<Prices<'a>, Halt> {
    let goal = context.wanted();
    descend(model, sweeps, goal, context.chosen, &mut context.memory, arena, &mut context.control)?;
    let prices = Prices::new(model, &context.memory, arena)?;
    context.tighten(prices.value_bound(0));
    context.control.tick(2 * model.size())?;
    Ok(prices)
}

/// Prices the model, tries the DP for about `work`, and drops the variables that the prices decide.
#[inline(never)]
fn relax(
    model: &mut Model,
    sweeps: u32,
    work: u64,
    again: bool,
    context: &mut Context,
    arena: &mut Arena,
) -> Result<(), Halt> {
    if context.is_closed() {
        return Ok(());
    }
    let forced = arena.alloc(model.vars.len(), FREE)?;
    {
        let mut arena = arena.scope();
        let prices = price(model, sweeps, context, &mut arena)?;
        if !context.is_closed() && !model.terms.is_empty() && (again || is_wide(context)) {
            local::round(model, context, &mut arena)?;
        }
        context.attempt(work, |context| exact::solve(model, &prices, work / 4, forced, context, &mut arena))?;
        if context.is_closed() {
            return Ok(());
        }
        // A variable whose flip alone costs more than the gap keeps its sign in every assignment that matters.
        let gap = prices.gap(context.wanted());
        for (value, &net) in forced.iter_mut().zip(prices.net).filter(|(value, net)| **value == FREE && net.abs() > gap)
        {
            *value = u8::from(net > 0);
        }
    }
    if !presolve(model, Budget::Given, forced, context.outside, arena, &mut context.control)? {
        context.tighten(NOTHING);
    }
    Ok(())
}
