//! Two aids for set covering in a roomy workspace: a first bound, and a core of columns. The second also serves rewards that
//! saturate, whose rows are covered many times over.

use arrayvec::ArrayVec;

use crate::base::arena::Arena;
use crate::base::heap::sort;
use crate::base::lists::Stack;
use crate::base::meter::Halt;
use crate::base::ratio::Ratio;
use crate::base::tuning::{CORE_COLUMNS_PER_ROW, VARIABLES_PER_ROW_FOR_CORE};
use crate::bound::Lagrangian;
use crate::model::{ByVar, FREE, Model, RowId, VarId};
use crate::primal::is_cover;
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

/// Whether such a model has so many variables for its rows that a core of them is worth a search of its own.
pub(crate) fn has_many_columns(model: &Model) -> bool {
    model.vars().len() / VARIABLES_PER_ROW_FOR_CORE > model.rows().len() && (model.saturates() || is_cover(model))
}

/// `FREE` for the variables of a core, and 0 for the others. It has the incumbent's, and those of best reduced
/// cost (Caprara, Fischetti and Toth, 1999).
pub(crate) fn core<'a>(sub: &Subproblem, cx: &mut Context<'a, '_, '_>) -> Result<&'a ByVar<u8>, Halt> {
    let forced = if sub.model().saturates() {
        best_of_all(sub, &mut cx.arena)?
    } else {
        best_of_each_row(sub, CORE_COLUMNS_PER_ROW, &mut cx.arena)?
    };
    for (id, var) in sub.model().vars().entries() {
        if cx.ledger.selection()[var.label] == 1 {
            forced[id] = FREE;
        }
    }
    cx.meter.tick(3 * sub.model().size())?;
    Ok(forced)
}

/// `FREE` for the variables that gain, and for as many of the next best as a basis can hold; 0 for the others.
fn best_of_all<'a>(sub: &Subproblem, arena: &mut Arena<'a>) -> Result<&'a mut ByVar<u8>, Halt> {
    let model = sub.model();
    let forced = arena.table(model.vars().len(), 0)?;
    let arena = &mut arena.scope();
    let gains = &*Lagrangian::new(model, &sub.multipliers, arena)?.reduced_costs;
    let mut losses = Stack::new(gains.len(), arena)?;
    gains.iter().filter(|&&gain| gain <= 0).for_each(|gain| losses.push(-gain));
    sort(&mut losses);
    let first_left_out = losses.get(model.rows().len()).copied().unwrap_or(i64::MAX);
    gains.ids().filter(|&var| -gains[var] < first_left_out).for_each(|var| forced[var] = FREE);
    Ok(forced)
}

/// `FREE` for so many of each row's variables, and 0 for the others.
fn best_of_each_row<'a>(sub: &Subproblem, per_row: usize, arena: &mut Arena<'a>) -> Result<&'a mut ByVar<u8>, Halt> {
    let model = sub.model();
    let forced = arena.table(model.vars().len(), 0)?;
    let arena = &mut arena.scope();
    let gains = &*Lagrangian::new(model, &sub.multipliers, arena)?.reduced_costs;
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
                    let forced = best_of_each_row(sub, 1, &mut cx.arena).unwrap();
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
