//! Bounds a subproblem by its Lagrangian relaxation, and fixes variables by their reduced costs.

use crate::base::meter::{BELOW_ALL, Halt};
use crate::bound::{Lagrangian, Sweeps, descend, wide_bound};
use crate::stage::{Context, Subproblem};

/// Improves the multipliers, and tightens the bound by them.
pub(crate) fn price<'a>(
    sweeps: &mut Sweeps,
    sub: &mut Subproblem,
    cx: &mut Context<'a, '_, '_>,
) -> Result<Lagrangian<'a>, Halt> {
    let model = sub.model();
    descend(model, sweeps, cx.ledger.cutoff(), cx.ledger.selection(), &mut sub.multipliers, &mut cx.arena, cx.meter)?;
    let lagrangian = Lagrangian::new(model, &sub.multipliers, &mut cx.arena)?;
    model.audit(BELOW_ALL, "pricing", |_, value| value <= lagrangian.value_bound(0));
    cx.ledger.tighten(sub, lagrangian.value_bound(0));
    if lagrangian.diluted {
        cx.ledger.tighten(sub, wide_bound(model, &sub.multipliers, Default::default()));
    }
    cx.meter.tick(2 * model.size())?;
    Ok(lagrangian)
}

/// Fixes each variable whose flip would cost more than a selection that reaches the cutoff can afford.
pub(crate) fn fix_variables(sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let model = sub.model();
    let lagrangian = Lagrangian::new(model, &sub.multipliers, &mut cx.arena)?;
    let gap = lagrangian.gap(cx.ledger.cutoff());
    for var in model.vars().ids() {
        if let Some(value) = lagrangian.forced(var, gap) {
            cx.ledger.fix(sub, var, value);
        }
    }
    cx.meter.tick(model.size())
}
