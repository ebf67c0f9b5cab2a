//! Bounds a knapsack with conflicts by the number of items that can fit.
//!
//! When each weight is near a bonus plus a multiple of the cost, the relaxation gains a part of one more bonus, and no
//! branching on items removes that. But if at most `k` items fit, no selection is worth more than `k` bonuses and the best
//! value without them. That holds for any bonus.

use super::core_dp::growth::Core;
use super::core_dp::job::DpSlot;
use crate::base::meter::{ABOVE_ALL, Halt};
use crate::base::ratio::Ratio;
use crate::bound::{Lagrangian, Sweeps, critical_rate, descend};
use crate::model::{Model, Row};
use crate::stage::{Context, Subproblem};

/// Tightens the bound, if the model is such a knapsack. It leaves multipliers that suit another model.
#[inline(never)] // Keeps its locals out of the schedule's frame.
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
    let offset = core::mem::take(&mut copy.offset);
    let weights = cx.arena.alloc(copy.vars().len(), 0)?;
    // With every weight at 1, a selection's value is its number of items.
    for (var, weight) in copy.vars_mut().iter_mut().zip(weights.iter_mut()) {
        *weight = var.weight;
        var.weight = 1;
    }
    let most_items = most_value(sweeps, &mut sub.part(copy), cx)?;
    for (var, weight) in copy.vars_mut().iter_mut().zip(weights.iter()) {
        var.weight = (weight - bonus).max(0);
    }
    let most_without_bonuses = most_value(0, &mut sub.part(copy), cx)?;
    let most_bonuses = most_items.saturating_mul(bonus).min(ABOVE_ALL);
    cx.ledger.tighten(sub, offset + most_bonuses + most_without_bonuses);
    Ok(())
}

/// Where the line through the cheapest and the dearest variable meets a cost of 0.
fn bonus(model: &Model) -> i64 {
    let Some(cheap) = model.vars().iter().min_by_key(|var| var.cost) else { return 0 };
    let dear = model.vars().iter().rev().max_by_key(|var| var.cost).unwrap_or(cheap);
    let slope = Ratio::new((dear.weight - cheap.weight).max(0) as u64, dear.cost - cheap.cost);
    cheap.weight.saturating_sub_unsigned(slope.times(cheap.cost))
}

/// A bound on a model's value, from fresh multipliers. Without `sweeps`, only the budget has one.
fn most_value(sweeps: u32, sub: &mut Subproblem, cx: &mut Context) -> Result<i64, Halt> {
    let model = sub.model();
    let cx = &mut cx.scope();
    sub.multipliers.forget(model.rows());
    sub.multipliers.suggest_rate(critical_rate(model, &mut cx.arena)?);
    let hint = cx.ledger.selection();
    descend(model, &mut Sweeps::exactly(sweeps), 0, hint, &mut sub.multipliers, &mut cx.arena, cx.meter)?;
    let lagrangian = Lagrangian::new(model, &sub.multipliers, &mut cx.arena)?;
    let mut most = lagrangian.value_bound(0).min(model.value_range().1);
    // The core may show that even the whole part of the relaxation's value is out of reach.
    let gap = lagrangian.gap(most);
    if sweeps > 0 && gap >= 0 {
        let arena = &mut cx.arena.scope();
        let core = Core::new(sub, &lagrangian, u64::MAX, arena)?;
        let least_penalty = core.grow(sub, 0, gap, &mut DpSlot::new(arena.take_rest()), cx.meter)?;
        if least_penalty > gap {
            most -= 1;
        }
    }
    Ok(most.max(0))
}
