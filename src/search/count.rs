//! Bounds a knapsack with conflicts by the number of items that can fit.
//!
//! When each weight is near a bonus plus a multiple of the cost, the relaxation gains a part of one more bonus, and no
//! branching on items removes that. But if at most `k` items fit, no selection is worth more than `k` bonuses and the best
//! value without them. That holds for any bonus.

use super::core_dp::growth::Core;
use crate::base::meter::{ABOVE_ALL, Halt};
use crate::base::ratio::Ratio;
use crate::bound::{Lagrangian, Sweeps, critical_rate, descend};
use crate::model::{Model, Row};
use crate::stage::{Context, Subproblem};

/// Tightens the bound, if the model is such a knapsack. It leaves multipliers that suit another model.
#[inline(never)]
pub(crate) fn bound(sweeps: u32, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let model = sub.model();
    let cx = &mut cx.scope();
    let bonus = bonus(model);
    if bonus <= 0 || !model.rows().iter().all(Row::is_hard) {
        return Ok(());
    }
    let Some(copy) = model.part(Default::default(), cx.ledger.fixed_mut(), &mut cx.arena, cx.meter)? else {
        return Ok(());
    };
    let (weights, earned) = (cx.arena.alloc(copy.vars().len(), 0)?, core::mem::take(&mut copy.offset));
    for (var, weight) in copy.vars_mut().iter_mut().zip(weights.iter_mut()) {
        *weight = core::mem::replace(&mut var.weight, 1);
    }
    let most = most_value(sweeps, &mut sub.part(copy), cx)?;
    for (var, weight) in copy.vars_mut().iter_mut().zip(weights.iter()) {
        var.weight = (weight - bonus).max(0);
    }
    let rest = most_value(0, &mut sub.part(copy), cx)?;
    cx.ledger.tighten(sub, most.saturating_mul(bonus).min(ABOVE_ALL) + earned + rest);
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
fn most_value(sweeps: u32, sub: &mut Subproblem, cx: &mut Context) -> Result<i64, Halt> {
    let model = sub.model();
    let cx = &mut cx.scope();
    sub.multipliers.forget(model.rows());
    sub.multipliers.suggest_rate(critical_rate(model, &mut cx.arena)?);
    descend(
        model,
        &mut Sweeps::exactly(sweeps),
        0,
        cx.ledger.selection(),
        &mut sub.multipliers,
        &mut cx.arena,
        cx.meter,
    )?;
    let lagrangian = Lagrangian::new(model, &sub.multipliers, &mut cx.arena)?;
    // The core may show that even the whole part of the relaxation's value is out of reach.
    let most = lagrangian.value_bound(0).min(model.value_range().1);
    let gap = lagrangian.gap(most);
    let cx = &mut cx.scope();
    let short = sweeps > 0
        && gap >= 0
        && Core::new(sub, &lagrangian, u64::MAX, &mut cx.arena)?.grow(0, gap, &mut cx.arena, cx.meter)? > gap;
    Ok((most - i64::from(short)).max(0))
}
