//! The best multipliers for a model whose rows are the cliques of a chordal graph, on which PDHG is slow.
//!
//! A clique lets at most one of its literals be false, and that variable then *holds* it. At a given rate, one pass from
//! the leaves of the clique tree gives each clique a multiplier, and a pass back finds a holder for each that has one (Frank,
//! 1975). If no two holders clash, their value meets the bound, so no multipliers are better at that rate.

use super::multipliers::{Multipliers, WHOLE};
use crate::base::arena::Arena;
use crate::base::ids::Id;
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::{Ratio, bits};
use crate::graph::cardinality::CardinalitySearch;
use crate::model::{ByVar, Model, RowId, VarId};

/// The most passes. The search ends by itself, as a rule in a quarter as many.
const MOST_PASSES: usize = 64;

/// A clique's multiplier, and the variable that sets it.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Clique {
    multiplier: i64,
    holder: VarId,
    padding: u32,
}

/// Sets the multipliers, and the fractions of an affordable assignment. Returns false if the model is not of this kind.
#[inline(never)]
pub(super) fn solve(
    model: &Model,
    store: &mut Multipliers,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<bool, Halt> {
    let length = |row: RowId| model.literals(row).len();
    if model.is_weighted()
        || model.rows().entries().any(|(id, row)| !row.is_hard() || row.need + 1 != length(id) as u64)
    {
        return Ok(false);
    }
    // Cliques go from the roots to the leaves. Each variable's home is the first that has it.
    let (vars, longest) = (model.vars().len(), model.rows().ids().map(length).max().unwrap_or(0));
    let mut search = CardinalitySearch::new(model.rows().len(), longest, arena)?;
    let homes: &mut ByVar<u32> = arena.table(vars, u32::MAX)?;
    while let Some(row) = search.visit() {
        for literal in model.literals(RowId::new(row.index())) {
            if homes[literal.id()] == u32::MAX {
                homes[literal.id()] = row;
                meter.tick(4 * model.uses(literal.id()).len())?;
                for usage in model.uses(literal.id()) {
                    if usage.negated() != literal.negated() {
                        return Ok(false);
                    }
                    search.raise(usage.id().index() as u32);
                }
            }
        }
    }
    let order = search.order().iter().map(|row| RowId::new(row.index()));
    // What each variable would gain by holding.
    let (gains, cliques) = (arena.table(vars, 0i64)?, arena.table(model.rows().len(), Clique::default())?);
    let (values, affordable) = (arena.table(vars, 0)?, arena.alloc(vars, 0)?);
    let Some(nothing) = model.evaluate(values) else { return Ok(false) };
    let shift = 61 - bits(model.value_span()).clamp(21, 61);
    // The cost and value of the last assignment within the budget, and of the last over it. Each rate makes them tie.
    let (mut rate, mut ends) = (Ratio::ZERO, [nothing; 2]);
    // At the best rate many others may tie too. Nudging the first variables' priced costs up and the others' down picks
    // one, and their number is bisected between these limits, to spend more of the budget.
    let mut limits: Option<[usize; 2]> = None;
    for _ in 0..MOST_PASSES {
        let (split, mut dearest) = (limits.map(|[within, over]| (within + over) / 2), 0);
        for (id, var) in model.vars().entries() {
            let priced = rate.shifted(shift).times(var.cost).min(1 << 61) as i64;
            let nudge = split.map_or(0, |split| if id.index() < split { priced >> 32 } else { -(priced >> 32) });
            let gain = (var.weight << shift) - priced - nudge;
            let idle = model.uses(id).first().map_or(gain > 0, |usage| !usage.negated());
            (gains[id], values[id], dearest) = (if idle { -gain } else { gain }, idle.into(), dearest.max(var.cost));
        }
        for row in order.clone().rev() {
            let (members, mut clique) = (model.literals(row).iter().map(|literal| literal.id()), Clique::default());
            meter.tick(4 * members.len() + 16)?;
            for var in members.clone() {
                if gains[var] > clique.multiplier && homes[var].index() == row.index() {
                    (clique.multiplier, clique.holder) = (gains[var], var);
                }
            }
            members.for_each(|var| gains[var] = gains[var].saturating_sub(clique.multiplier));
            cliques[row] = clique;
        }
        for row in order.clone() {
            if cliques[row].multiplier > 0 && model.activity(row, values) == length(row) as u64 {
                values[cliques[row].holder] ^= 1;
            }
        }
        let Some(point) = model.evaluate(values) else { return Ok(false) };
        let (over, repeated) = (point.0 > model.budget, ends.contains(&point));
        if !over {
            affordable.copy_from_slice(values);
        }
        ends[usize::from(over)] = point;
        if let Some((limits, split)) = limits.as_mut().zip(split) {
            limits[usize::from(over)] = split;
        } else if repeated || ends[1] == nothing {
            model.rows().entries().for_each(|(id, row)| store.set(row, cliques[id].multiplier as u64, 1, shift));
            store.set_rate(rate);
            limits = Some([vars, 0]);
        } else {
            rate = Ratio::new((ends[1].1 - ends[0].1).max(0) as u64, ends[1].0 - ends[0].0);
        }
        if limits.is_some_and(|[within, over]| within - over < 2 || ends[1].0 <= ends[0].0 + dearest) {
            for (var, &value) in model.vars().iter().zip(affordable.iter()) {
                store.set_fraction(var, WHOLE * i32::from(value));
            }
            return Ok(true);
        }
    }
    Ok(false)
}
