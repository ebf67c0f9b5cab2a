//! Bounds a knapsack with conflicts by the number of items that can fit.
//!
//! When each weight is near a bonus plus a multiple of the cost, the relaxation gains a part of one more bonus, and no
//! branching on items removes that. But if at most `k` items fit, no selection is worth more than `k` bonuses and the best
//! value without them. That holds for any bonus.

use super::growth::Core;
use crate::arena::Arena;
use crate::context::{BEYOND, Context};
use crate::control::Halt;
use crate::model::{Model, Term};
use crate::prices::{Prices, UNSET, critical_rate, descend};
use crate::ratio::{Ratio, product};

/// Tightens the bound, if the model is such a knapsack. It leaves prices that suit another model in the memory.
pub(super) fn bound(model: &Model, sweeps: u32, context: &mut Context, arena: &mut Arena) -> Result<(), Halt> {
    let bonus = bonus(model);
    if bonus == 0 || !model.terms.iter().all(Term::is_hard) {
        return Ok(());
    }
    let Some(mut copy) = model.part(&[], context.outside, arena, &mut context.control)? else { return Ok(()) };
    let (weights, earned) = (arena.alloc(copy.vars.len(), 0)?, core::mem::take(&mut copy.offset));
    for (var, weight) in copy.vars.iter_mut().zip(weights.iter_mut()) {
        *weight = core::mem::replace(&mut var.weight, 1);
    }
    let most = most_value(&copy, sweeps, context, arena)?;
    for (var, weight) in copy.vars.iter_mut().zip(weights.iter()) {
        var.weight = weight.saturating_sub(bonus);
    }
    let rest = most_value(&copy, 0, context, arena)?;
    context.tighten(product(most, bonus as i64).min(BEYOND).saturating_add(earned as i64 + rest));
    Ok(())
}

/// Where the line through the cheapest and the dearest variable meets a cost of 0.
fn bonus(model: &Model) -> u64 {
    let Some(first) = model.vars.first() else { return 0 };
    let (mut cheap, mut dear) = (first, first);
    for var in model.vars.iter() {
        cheap = if var.cost < cheap.cost { var } else { cheap };
        dear = if var.cost > dear.cost { var } else { dear };
    }
    let slope = Ratio::new(dear.weight.saturating_sub(cheap.weight), dear.cost - cheap.cost);
    cheap.weight.saturating_sub(slope.times(cheap.cost))
}

/// A bound on a model's value, from fresh prices. Without `sweeps`, only the budget has one.
fn most_value(model: &Model, sweeps: u32, context: &mut Context, arena: &mut Arena) -> Result<i64, Halt> {
    let (memory, arena) = (&mut context.memory, &mut arena.scope());
    memory.entries[memory.labels.elements as usize..].fill(UNSET);
    memory.suggest_rate(critical_rate(model, arena)?);
    descend(model, sweeps, 0, context.chosen, memory, arena, &mut context.control)?;
    let prices = Prices::new(model, &context.memory, arena)?;
    let (most, mut core) = (prices.value_bound(0), Core::new(model, &prices, &context.memory, arena)?);
    // The core may show that even the whole part of the relaxation's value is out of reach.
    let gap = prices.gap(most);
    Ok((most - i64::from(sweeps > 0 && core.grow(0, gap, context, arena)? > gap)).max(0))
}
