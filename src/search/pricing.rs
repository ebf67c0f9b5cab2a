//! Bounds a subproblem by its Lagrangian relaxation, and fixes variables by their reduced costs.

use crate::base::arena::Arena;
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::bound::{Lagrangian, Sweeps, descend, wide_bound};
use crate::stage::{Incumbent, Subproblem};

/// Improves the multipliers, and tightens the bound by them.
pub(crate) fn price<'a>(
    sweeps: &Sweeps,
    sub: &mut Subproblem,
    incumbent: &Incumbent,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<Lagrangian<'a>, Halt> {
    let model = sub.model();
    descend(model, sweeps, incumbent.cutoff(), incumbent.selection(), &mut sub.multipliers, arena, meter)?;
    let lagrangian = Lagrangian::new(model, &sub.multipliers, arena)?;
    model.audit(BELOW_ALL, "pricing", |_, value| value <= lagrangian.value_bound(0));
    sub.tighten(lagrangian.value_bound(0), incumbent);
    if lagrangian.diluted {
        sub.tighten(wide_bound(model, &sub.multipliers, Default::default()), incumbent);
    }
    meter.tick(2 * model.size())?;
    Ok(lagrangian)
}

pub(crate) fn fix_by_reduced_cost(lagrangian: &Lagrangian, sub: &mut Subproblem, incumbent: &Incumbent) {
    let gap = lagrangian.gap(incumbent.cutoff());
    for (var, value) in sub.model().vars().ids().filter_map(|var| Some((var, lagrangian.forced(var, gap)?))) {
        sub.fix(var, value, incumbent);
    }
}
