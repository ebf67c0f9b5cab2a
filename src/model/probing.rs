//! Probing (Savelsbergh, 1994): a variable is left out if choosing it, with all that this forces, breaks a row or the budget.
//!
//! Propagation alone misses that. In a chain where each set needs the one before it, no single row shows that the far end
//! is out of reach.

use super::domain::Domain;
use super::matrix::{ByVar, Model, VarId};
use crate::base::arena::{Arena, Full};
use crate::base::lists::Stack;
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::random::Random;

/// Probing ends once it has fixed nothing in so many passes over the model, or has taken so many in all.
const IDLE_PASSES: u64 = 4;
const MOST_PASSES: u64 = 64;

/// Fixes variables in a propagated domain. Returns false if it finds that nothing is feasible.
#[inline(never)]
pub(super) fn probe(model: &Model, domain: &mut Domain, arena: &mut Arena, meter: &mut Meter) -> Result<bool, Halt> {
    if !model.has_negations() {
        return Ok(true);
    }
    let is_worth_probing = mark_dependent(model, arena)?;
    let mut candidates = Stack::new(model.vars().len(), arena)?;
    model.vars().ids().filter(|&var| is_worth_probing[var]).for_each(|var| candidates.push(var));
    meter.tick(model.size() / 2)?;

    let pass = model.size() as u64;
    let last_work = meter.work() + MOST_PASSES * pass;
    let mut idle_since = meter.work();
    // Each probe settles one side of a chain, so a random order needs only a logarithmic number of them.
    let mut random = Random::new(0);
    while !candidates.is_empty() && meter.work() < last_work.min(idle_since + IDLE_PASSES * pass) {
        let at = random.below(candidates.len());
        let var = candidates[at];
        candidates.swap_remove(at);
        if !domain.is_free(var) || !is_worth_probing[var] || can_choose(var, model, domain, is_worth_probing, meter)? {
            continue;
        }
        model.audit(BELOW_ALL, "probing", |optimum, _| optimum[var] == 0 || !domain.admits(optimum));
        domain.fix(model, var, 0);
        if !domain.propagate_rows(model, meter)? {
            return Ok(false);
        }
        idle_since = meter.work();
    }
    domain.propagate(model, meter)
}

/// Marks the variables whose choice can force another's: those that are negated in a hard row with a plain literal.
fn mark_dependent<'a>(model: &Model, arena: &mut Arena<'a>) -> Result<&'a mut ByVar<bool>, Full> {
    let is_dependent = arena.table::<VarId, _>(model.vars().len(), false)?;
    for row in model.rows().ids().filter(|&row| model[row].is_hard()) {
        let literals = model.literals(row);
        if literals.iter().any(|literal| !literal.negated()) {
            literals.iter().for_each(|literal| is_dependent[literal.id()] |= literal.negated());
        }
    }
    Ok(is_dependent)
}

/// Whether propagation finds no fault with choosing a variable. If so, it would find none with any that this chooses too.
fn can_choose(
    var: VarId,
    model: &Model,
    domain: &mut Domain,
    is_worth_probing: &mut ByVar<bool>,
    meter: &mut Meter,
) -> Result<bool, Halt> {
    let fixed_before = domain.trail().len();
    domain.fix(model, var, 1);
    let is_possible = domain.propagate_rows(model, meter)?;
    let mut work = 0;
    for &implied in &domain.trail()[fixed_before..] {
        is_worth_probing[implied] &= !(is_possible && domain.values()[implied] == 1);
        work += 2 * model.uses(implied).len() + 1;
    }
    domain.undo(model, fixed_before);
    meter.tick(work)?;
    Ok(is_possible)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Case, assignments, for_each_model};

    const CASES: u64 = 12_000;

    #[test]
    fn probing_keeps_every_feasible_assignment() {
        let mut fixed = 0;
        for_each_model(CASES, |Case { model, arena, meter, .. }| {
            let Some(mut domain) = Domain::with(model, Default::default(), arena, meter).unwrap() else { return };
            let fixed_before = domain.trail().len();
            let is_feasible = probe(model, &mut domain, arena, meter).unwrap();
            assert!(assignments(model).iter().all(|(_, values)| is_feasible && domain.admits(ByVar::of(values))));
            fixed += u64::from(is_feasible && domain.trail().len() > fixed_before);
        });
        assert!(fixed > CASES / 500, "probing fixed something in {fixed} models");
    }
}
