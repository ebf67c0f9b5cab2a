//! Shrinks a model in place, keeping at least one of its best assignments.

use super::{Budget, Domain, FREE, Literal, Model};
use crate::arena::Arena;
use crate::control::{Control, Halt};

/// A round that removes less than this share of the model is the last.
const WORTHWHILE_SHARE: usize = 8;
/// The work that one round of dominance tests may take, in passes over the model.
const DOMINANCE_PASSES: u64 = 64;

/// Fixes the variables for which `forced` gives a value, then those that the rules below settle, and writes their values
/// into `outside`. Returns false if nothing is feasible. It does less, or nothing, when memory is short.
pub(crate) fn presolve(
    model: &mut Model,
    kind: Budget,
    mut forced: &[u8],
    outside: &mut [u8],
    arena: &mut Arena,
    control: &mut Control,
) -> Result<bool, Halt> {
    loop {
        let size = model.size();
        match round(model, kind, core::mem::take(&mut forced), outside, &mut arena.scope(), control) {
            Ok(true) if model.size() < size - size / WORTHWHILE_SHARE => {}
            Err(Halt::Full) => return Ok(true),
            outcome => return outcome,
        }
    }
}

fn round(
    model: &mut Model,
    kind: Budget,
    forced: &[u8],
    outside: &mut [u8],
    arena: &mut Arena,
    control: &mut Control,
) -> Result<bool, Halt> {
    if kind == Budget::Given {
        level_costs(model);
    }
    let Some(mut domain) = Domain::settled(model, forced, arena, control)? else { return Ok(false) };
    let free = model.vars.iter().zip(domain.values.iter()).filter(|&(_, &value)| value == FREE);
    let all_affordable = kind == Budget::Given && free.map(|(var, _)| var.cost).sum::<u64>() <= domain.room as u64;
    let most_work = control.work() + DOMINANCE_PASSES * model.size() as u64;
    for (index, var) in model.vars.iter().enumerate().rev() {
        if domain.values[index] != FREE {
            continue;
        }
        control.tick(model.uses(index).len() + 1)?;
        let open = model.uses(index).iter().filter(|usage| domain.missing(usage.index()) > 0);
        let (helps, harms) =
            open.fold((false, false), |(plain, negated), usage| (plain | !usage.negated(), negated | usage.negated()));
        // Choosing a variable that earns nothing and helps no open term gains nothing; choosing one that harms no open
        // term, and takes no budget from another, loses nothing.
        if var.weight == 0 && !helps {
            domain.fix(model, index, 0);
        } else if !harms && (var.cost == 0 || all_affordable) {
            domain.fix(model, index, 1);
        } else if var.weight == 0 && control.work() < most_work && is_dominated(model, &domain, index, control)? {
            domain.fix(model, index, 0);
        }
    }
    if !domain.settle(model, control)? {
        return Ok(false);
    }
    if domain.len() > 0 {
        let smaller = domain.restrict(model, outside, arena, control)?;
        model.overwrite(&smaller);
    }
    Ok(true)
}

/// If any k dear variables fit beside all the others, and no k + 1 fit, the budget only counts the dear ones. They then
/// get one cost and the others none, which admits the same assignments and gives a tighter relaxation.
fn level_costs(model: &mut Model) {
    let dearest = model.vars.iter().map(|var| var.cost).max().unwrap_or(0).max(1);
    let (mut least, mut others, fit) = (dearest, 0, model.budget / dearest);
    for var in model.vars.iter() {
        if var.cost > dearest / 2 { least = least.min(var.cost) } else { others += var.cost }
    }
    if fit * dearest + others <= model.budget && (fit + 1) * least > model.budget {
        // The least of their costs keeps the total from growing.
        model.vars.iter_mut().for_each(|var| var.cost = if var.cost >= least { least } else { 0 });
        model.budget = fit * least;
    }
}

/// Whether a variable with no weight of its own has a free rival that costs no more, harms no open term, and lies in
/// every open term that it helps, each of which needs just one more literal. The rival can then take its place.
fn is_dominated(model: &Model, domain: &Domain, var: usize, control: &mut Control) -> Result<bool, Halt> {
    let helped = model.uses(var).iter().filter(|usage| !usage.negated() && domain.missing(usage.index()) > 0);
    let mut shortest: &[Literal] = &[];
    for usage in helped.clone() {
        let literals = model.literals(usage.index());
        if domain.missing(usage.index()) > 1 {
            return Ok(false);
        } else if shortest.is_empty() || literals.len() < shortest.len() {
            shortest = literals;
        }
    }
    control.tick(shortest.len())?;
    for rival in shortest.iter().map(|literal| literal.index()) {
        if rival == var || domain.values[rival] != FREE || model.vars[rival].cost > model.vars[var].cost {
            continue;
        }
        // Both lists of uses rise.
        let mut rest = model.uses(rival).iter();
        let covers = helped.clone().all(|usage| rest.find(|&other| other >= usage) == Some(usage));
        control.tick(model.uses(rival).len() - rest.len())?;
        if covers && !model.uses(rival).iter().any(|usage| usage.negated() && domain.missing(usage.index()) > 0) {
            return Ok(true);
        }
    }
    Ok(false)
}
