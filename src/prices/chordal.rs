//! The best prices for a model whose terms are the cliques of a chordal graph, on which the gradient method is slow.
//!
//! A clique lets at most one of its literals be false, and that variable then *holds* it. At a given rate, one pass from
//! the leaves of the clique tree prices each clique, and a pass back finds a holder for each that has a price (Frank,
//! 1975). If no two holders clash, their value meets the bound, so no prices are better at that rate.

use super::{Memory, WHOLE};
use crate::arena::Arena;
use crate::control::{Control, Halt};
use crate::model::{Model, Term};
use crate::ratio::{Ratio, bits};
use crate::tallies::Tallies;

/// The most passes. The search ends by itself, as a rule in a quarter as many.
const MOST_PASSES: usize = 64;

/// Sets the prices, and the shares of an affordable assignment. Returns false if the model is not of this kind.
pub(super) fn solve(
    model: &Model,
    memory: &mut Memory,
    arena: &mut Arena,
    control: &mut Control,
) -> Result<bool, Halt> {
    if model.terms.iter().any(|term| !term.is_hard() || term.need + 1 != term.len()) {
        return Ok(false);
    }
    // Cliques go from the roots to the leaves. Each variable's home is the first that has it.
    let (vars, longest) = (model.vars.len(), model.terms.iter().map(Term::len).max().unwrap_or(0) as usize);
    let (mut search, homes) = (Tallies::new(model.terms.len(), longest, arena)?, arena.alloc(vars, u32::MAX)?);
    while let Some(term) = search.visit() {
        for literal in model.literals(term) {
            if homes[literal.index()] == u32::MAX {
                homes[literal.index()] = term as u32;
                control.tick(4 * model.uses(literal.index()).len())?;
                for usage in model.uses(literal.index()) {
                    if usage.negated() != literal.negated() {
                        return Ok(false);
                    }
                    search.raise(usage.index());
                }
            }
        }
    }
    // What each variable would gain by holding; each clique's price, and the variable that sets it.
    let (gains, cliques) = (arena.alloc(vars, 0i64)?, arena.alloc(model.terms.len(), [0i64; 2])?);
    let (values, affordable) = (arena.alloc(vars, 0)?, arena.alloc(vars, 0)?);
    let Some(nothing) = model.evaluate(values) else { return Ok(false) };
    let shift = 61 - bits(model.total_weight() - model.offset).clamp(21, 61);
    // The cost and value of the last assignment within the budget, and of the last over it. Each rate makes them tie.
    let (mut rate, mut ends) = (Ratio::ZERO, [nothing; 2]);
    // At the best rate many others may tie too. Nudging the first variables' tolls up and the others' down picks one, and
    // their number is bisected between these limits, to spend more of the budget.
    let mut limits: Option<[usize; 2]> = None;
    for _ in 0..MOST_PASSES {
        let (split, mut dearest) = (limits.map(|[within, over]| (within + over) / 2), 0);
        for (index, var) in model.vars.iter().enumerate() {
            let toll = rate.shifted(shift).times(var.cost).min(1 << 61) as i64;
            let nudge = split.map_or(0, |split| if index < split { toll >> 32 } else { -(toll >> 32) });
            let net = (var.weight << shift) as i64 - toll - nudge;
            let idle = model.uses(index).first().map_or(net > 0, |usage| !usage.negated());
            (gains[index], values[index], dearest) =
                (if idle { -net } else { net }, idle.into(), dearest.max(var.cost));
        }
        for &term in search.order.iter().rev() {
            let (literals, mut clique) = (model.literals(term as usize), [0; 2]);
            control.tick(4 * literals.len() + 16)?;
            for var in literals.iter().map(|literal| literal.index()) {
                if gains[var] > clique[0] && homes[var] == term {
                    clique = [gains[var], var as i64];
                }
            }
            literals.iter().for_each(|x| gains[x.index()] = gains[x.index()].saturating_sub(clique[0]));
            cliques[term as usize] = clique;
        }
        for term in search.order.iter().map(|&term| term as usize) {
            if cliques[term][0] > 0 && model.count(term, values) == model.terms[term].len() {
                values[cliques[term][1] as usize] ^= 1;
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
            for (term, &[price, _]) in model.terms.iter().zip(cliques.iter()) {
                memory.set_price(term, price as u64, shift);
            }
            memory.set_ratio(memory.labels.rate, rate);
            limits = Some([vars, 0]);
        } else {
            rate = Ratio::new(ends[1].1.saturating_sub(ends[0].1), ends[1].0 - ends[0].0);
        }
        if limits.is_some_and(|[within, over]| within - over < 2 || ends[1].0 <= ends[0].0 + dearest) {
            for (var, &value) in model.vars.iter().zip(affordable.iter()) {
                memory.set_share(var, WHOLE * i32::from(value));
            }
            return Ok(true);
        }
    }
    Ok(false)
}
