//! Bounds a knapsack with conflicts by the number of items that can fit.
//!
//! When each weight is near a bonus plus a multiple of the cost, the relaxation gains a part of one more bonus, and no
//! branching on items removes that. But if at most `k` items fit, no selection is worth more than `k` bonuses and the best
//! value without them. That holds for any bonus.

use super::core_dp::growth::Core;
use crate::base::arena::Arena;
use crate::base::meter::{ABOVE_ALL, Halt, Meter};
use crate::base::ratio::Ratio;
use crate::bound::{Lagrangian, Sweeps, critical_rate, descend};
use crate::model::{Model, Row};
use crate::stage::{Incumbent, Subproblem};

/// Tightens the bound, if the model is such a knapsack. It leaves multipliers that suit another model.
#[inline(never)]
pub(crate) fn bound(
    sweeps: u32,
    sub: &mut Subproblem,
    incumbent: &mut Incumbent,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let (model, arena) = (sub.model(), &mut arena.scope());
    let bonus = bonus(model);
    if bonus <= 0 || !model.rows().iter().all(Row::is_hard) {
        return Ok(());
    }
    let Some(copy) = model.part(Default::default(), incumbent.fixed_mut(), arena, meter)? else { return Ok(()) };
    let (weights, earned) = (arena.alloc(copy.vars().len(), 0)?, core::mem::take(&mut copy.offset));
    for (var, weight) in copy.vars_mut().iter_mut().zip(weights.iter_mut()) {
        *weight = core::mem::replace(&mut var.weight, 1);
    }
    let most = most_value(sweeps, &mut sub.part(copy), incumbent, arena, meter)?;
    for (var, weight) in copy.vars_mut().iter_mut().zip(weights.iter()) {
        var.weight = (weight - bonus).max(0);
    }
    let rest = most_value(0, &mut sub.part(copy), incumbent, arena, meter)?;
    sub.tighten(most.saturating_mul(bonus).min(ABOVE_ALL) + earned + rest, incumbent);
    Ok(())
}

/// Where the line through the cheapest and the dearest variable meets a cost of 0.
fn bonus(model: &Model) -> i64 {
    let vars = model.vars().iter();
    let (Some(cheap), Some(dear)) = (vars.clone().min_by_key(|var| var.cost), vars.rev().max_by_key(|var| var.cost))
    else {
        return 0;
    };
    let slope = Ratio::new((dear.weight - cheap.weight).max(0) as u64, dear.cost - cheap.cost);
    cheap.weight.saturating_sub_unsigned(slope.times(cheap.cost))
}

/// A bound on a model's value, from fresh multipliers. Without `sweeps`, only the budget has one.
fn most_value(
    sweeps: u32,
    sub: &mut Subproblem,
    incumbent: &Incumbent,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<i64, Halt> {
    let (model, arena) = (sub.model(), &mut arena.scope());
    sub.multipliers.forget(model.rows());
    sub.multipliers.suggest_rate(critical_rate(model, arena)?);
    descend(model, &Sweeps::exactly(sweeps), 0, incumbent.selection(), &mut sub.multipliers, arena, meter)?;
    let lagrangian = Lagrangian::new(model, &sub.multipliers, arena)?;
    // The core may show that even the whole part of the relaxation's value is out of reach.
    let most = lagrangian.value_bound(0).min(model.value_range().1);
    let (gap, arena) = (lagrangian.gap(most), &mut arena.scope());
    let short =
        sweeps > 0 && gap >= 0 && Core::new(sub, &lagrangian, u64::MAX, arena)?.grow(0, gap, arena, meter)? > gap;
    Ok((most - i64::from(short)).max(0))
}
