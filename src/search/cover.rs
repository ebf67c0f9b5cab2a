//! Two aids for set covering in a roomy workspace: a first bound, and a core of columns for the local search.

use arrayvec::ArrayVec;

use crate::base::arena::Arena;
use crate::base::meter::Halt;
use crate::base::ratio::Ratio;
use crate::base::tuning::{CORE_COLUMNS_PER_ROW, VARIABLES_PER_ROW_FOR_CORE};
use crate::bound::Lagrangian;
use crate::model::{ByVar, FREE, RowId, VarId};
use crate::primal::row_weighting;
use crate::stage::{Context, Subproblem};

/// Bounds a model that [`is_cover`](crate::primal::is_cover), in two passes. Each variable spreads its cost evenly over its
/// rows, and each row takes the least such share as its multiplier. PDHG can take long to do as well on dense rows.
#[inline(never)]
pub(crate) fn bound_by_shares(sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    if !cx.meter.is_roomy() {
        return Ok(());
    }
    let model = sub.model();
    let cx = &mut cx.scope();
    let shares = cx.arena.table(model.vars().len(), Ratio::ZERO)?;
    for (id, var) in model.vars().entries() {
        shares[id] = Ratio::new(var.weight.unsigned_abs(), model.uses(id).len() as u64);
    }
    let multipliers = cx.arena.table(model.rows().len(), Ratio::ZERO)?;
    for row in model.rows().ids() {
        multipliers[row] = model.literals(row).iter().map(|literal| shares[literal.id()]).min().unwrap_or_default();
    }
    let lagrangian = Lagrangian::of(model, Ratio::ZERO, |row: RowId| multipliers[row], &mut cx.arena)?;
    cx.ledger.tighten(sub, lagrangian.value_bound(0));
    cx.meter.tick(2 * model.size())
}

/// Runs row weighting. If the model has far more variables than rows, it keeps to a core: the incumbent's, and for each row
/// the few of best reduced cost (Caprara, Fischetti and Toth, 1999). Each turn draws a core of another size, from the latest
/// multipliers. Only selections come of it, so leaving the rest out proves nothing.
#[inline(never)]
pub(crate) fn search_locally(sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let model = sub.model();
    if !cx.meter.is_roomy() || model.vars().len() / VARIABLES_PER_ROW_FOR_CORE <= model.rows().len() {
        return row_weighting(sub, cx);
    }
    let cx = &mut cx.scope();
    let per_row = CORE_COLUMNS_PER_ROW / 2 + cx.random.below(CORE_COLUMNS_PER_ROW / 2 + 1);
    let forced = core(sub, per_row, &mut cx.arena)?;
    for (id, var) in model.vars().entries() {
        if cx.ledger.selection()[var.label] == 1 {
            forced[id] = FREE;
        }
    }
    cx.meter.tick(3 * model.size())?;
    match model.part(forced, cx.ledger.fixed_mut(), &mut cx.arena, cx.meter)? {
        Some(core) if !core.rows().is_empty() => row_weighting(&sub.part(core), cx),
        _ => row_weighting(sub, cx),
    }
}

/// `FREE` for so many of each row's variables, and 0 for the others.
fn core<'a>(sub: &Subproblem, per_row: usize, arena: &mut Arena<'a>) -> Result<&'a mut ByVar<u8>, Halt> {
    let model = sub.model();
    let forced = arena.table(model.vars().len(), 0)?;
    let arena = &mut arena.scope();
    let gains = Lagrangian::new(model, &sub.multipliers, arena)?.reduced_costs;
    for row in model.rows().ids() {
        // By falling gain.
        let mut best = ArrayVec::<VarId, { CORE_COLUMNS_PER_ROW + 1 }>::new();
        for var in model.literals(row).iter().map(|literal| literal.id()) {
            if best.len() < per_row || best.last().is_some_and(|&last| gains[var] > gains[last]) {
                best.insert(best.partition_point(|&other| gains[other] >= gains[var]), var);
                best.truncate(per_row);
            }
        }
        best.iter().for_each(|&var| forced[var] = FREE);
    }
    Ok(forced)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primal::is_cover;
    use crate::testing::{assignments, for_each_model, optimum};

    const CASES: u64 = 12_000;

    #[test]
    fn the_shares_bound_every_cover() {
        let mut tightened = 0;
        for_each_model(CASES, |case| {
            if is_cover(case.model) {
                case.run(|sub, cx| {
                    bound_by_shares(sub, cx).unwrap();
                    assert!(sub.bound() >= optimum(sub.model()));
                    tightened += u64::from(sub.bound() < sub.model().value_range().1);
                });
            }
        });
        assert!(tightened > CASES / 200, "{tightened} tightened");
    }

    #[test]
    fn a_core_holds_a_cover_under_any_multipliers() {
        let mut narrowed = 0;
        for_each_model(CASES, |case| {
            if is_cover(case.model) {
                case.scramble();
                case.run(|sub, cx| {
                    let forced = core(sub, 1, &mut cx.arena).unwrap();
                    let is_within = |values: &[u8]| values.iter().zip(forced.iter()).all(|(value, most)| value <= most);
                    assert!(assignments(sub.model()).iter().any(|(_, values)| is_within(values)));
                    assert!(forced.iter().filter(|&&value| value == FREE).count() <= sub.model().rows().len());
                    narrowed += u64::from(forced.contains(&0));
                });
            }
        });
        assert!(narrowed > CASES / 200, "{narrowed} narrowed");
    }
}
