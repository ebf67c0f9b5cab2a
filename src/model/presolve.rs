//! Shrinks a model in place, keeping at least one of its best assignments.

use super::domain::{Domain, FREE};
use super::labels::Label;
use super::matrix::{ByVar, Literal, Model, RowId, Use, VarId};
use super::probing::probe;
use super::source::Budgets;
use crate::base::arena::Arena;
use crate::base::ids::By;
use crate::base::lists::Stack;
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::tuning::{DOMINANCE_PASSES, PRESOLVE_SHARE};

/// Fixes the variables for which `forced` gives a value, then those that the rules below settle, and writes their values
/// into `fixed`. Returns false if nothing is feasible. It does less, or nothing, when memory is short.
#[inline(never)]
pub(crate) fn presolve(
    model: &mut Model,
    budgets: Budgets,
    mut forced: &ByVar<u8>,
    fixed: &mut By<Label, u8>,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<bool, Halt> {
    model.force_witness(forced);
    loop {
        let size = model.size();
        match round(model, budgets, core::mem::take(&mut forced), fixed, &mut arena.scope(), meter) {
            Ok(true) if model.size() < size - size / PRESOLVE_SHARE => {}
            Err(Halt::Full) => return Ok(true),
            outcome => {
                model.audit(BELOW_ALL, "presolve", |_, _| outcome != Ok(false));
                return outcome;
            }
        }
    }
}

fn round(
    model: &mut Model,
    budgets: Budgets,
    forced: &ByVar<u8>,
    fixed: &mut By<Label, u8>,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<bool, Halt> {
    if budgets == Budgets::Given {
        level_costs(model);
    }
    let Some(mut domain) = Domain::with(model, forced, arena, meter)? else { return Ok(false) };
    if meter.is_roomy() && !probe(model, &mut domain, &mut arena.scope(), meter)? {
        return Ok(false);
    }
    let wanted: u64 = model.vars().entries().filter(|&(var, _)| domain.is_free(var)).map(|(_, var)| var.cost).sum();
    let all_affordable = budgets == Budgets::Given && wanted <= domain.room() as u64;
    let most_work = meter.work() + DOMINANCE_PASSES * model.size() as u64;
    let mut round = Round { model, domain, all_affordable, most_work };
    let granted = round.drop_implied_rows(&mut arena.scope(), meter)?;
    round.fix_columns(meter)?;
    let mut domain = round.domain;
    if !domain.propagate(model, meter)? {
        return Ok(false);
    }
    if granted || !domain.trail().is_empty() {
        let Some(smaller) = domain.restrict(model, None, fixed, arena, meter)? else { return Ok(false) };
        model.audit(BELOW_ALL, "presolve", |_, _| smaller.witness().is_some());
        model.overwrite(smaller);
    }
    Ok(true)
}

/// If any k dear variables fit beside all the others, and no k + 1 fit, the budget only counts the dear ones. They then
/// get one cost and the others none, which admits the same assignments and gives a tighter relaxation.
fn level_costs(model: &mut Model) {
    let dearest = model.vars().iter().map(|var| var.cost).max().unwrap_or(0).max(1);
    let (mut least, mut others, fit) = (dearest, 0, model.budget / dearest);
    for var in model.vars().iter() {
        if var.cost > dearest / 2 { least = least.min(var.cost) } else { others += var.cost }
    }
    if fit * dearest + others <= model.budget && (fit + 1) * least > model.budget {
        // The least of their costs keeps the total from growing.
        model.vars_mut().iter_mut().for_each(|var| var.cost = if var.cost >= least { least } else { 0 });
        model.budget = fit * least;
    }
}

struct Round<'a> {
    model: &'a Model<'a>,
    domain: Domain<'a>,
    /// Whether the budget can no longer bind.
    all_affordable: bool,
    /// The work at which the tests for dominance end.
    most_work: u64,
}

impl Round<'_> {
    /// Row dominance: a hard row that asks for one of some variables meets every row that any of them would meet.
    /// Returns whether it found one.
    fn drop_implied_rows(&mut self, arena: &mut Arena, meter: &mut Meter) -> Result<bool, Halt> {
        let (model, mut granted) = (self.model, false);
        let is_cover =
            |row: RowId| model[row].is_hard() && model.literals(row).iter().all(|literal| !literal.negated());
        let mut covers = model.rows().ids().filter(|&row| is_cover(row)).peekable();
        if covers.peek().is_none() {
            return Ok(false);
        }
        let mut implied = Stack::new(model.vars().ids().map(|var| model.uses(var).len()).max().unwrap_or(0), arena)?;
        for row in covers {
            let mut free =
                model.literals(row).iter().map(|literal| literal.id()).filter(|&var| self.domain.is_free(var));
            let open = self.domain.missing(row) > 0 && meter.work() < self.most_work;
            let Some(first) = free.next().filter(|_| open) else { continue };
            let candidates = model.uses(first).iter().filter(|usage| !usage.negated() && usage.id() != row);
            candidates.filter(|usage| self.domain.missing(usage.id()) == 1).for_each(|&usage| implied.push(usage));
            meter.tick(model.uses(first).len() + 1)?;
            while let Some(var) = free.next().filter(|_| !implied.is_empty()) {
                meter.tick(4 * implied.len())?;
                implied.retain(|usage: Use| model.uses(var).binary_search(&usage).is_ok());
            }
            drop(free);
            while let Some(usage) = implied.pop() {
                self.domain.grant(model, usage.id());
                granted = true;
            }
        }
        Ok(granted)
    }

    /// The uses of a variable in rows that are neither met nor lost.
    fn open_uses(&self, var: VarId) -> impl Iterator<Item = Use> + Clone {
        self.model.uses(var).iter().copied().filter(|usage| self.domain.missing(usage.id()) > 0)
    }

    fn fix_columns(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let model = self.model;
        for (id, var) in model.vars().entries().rev() {
            if !self.domain.is_free(id) {
                continue;
            }
            meter.tick(model.uses(id).len() + 1)?;
            let (mut most_gain, mut needed, mut harms) = (var.weight, false, false);
            for usage in self.open_uses(id) {
                most_gain += model[usage.id()].reward();
                needed |= !usage.negated() && model[usage.id()].is_hard();
                harms |= usage.negated();
            }
            // Choosing a variable that can earn nothing and helps no hard row gains nothing; choosing one that takes no
            // value, harms no row, and takes no budget from another, loses nothing.
            if most_gain <= 0 && !needed {
                self.fix(id, 0, None);
            } else if var.weight >= 0 && !harms && (var.cost == 0 || self.all_affordable) {
                self.fix(id, 1, None);
            } else if var.weight <= 0
                && meter.work() < self.most_work
                && let Some(rival) = self.dominator(id, meter)?
            {
                self.fix(id, 0, Some(rival));
            }
        }
        Ok(())
    }

    /// Fixes a variable. An assignment that has its other value does as well with this one, and with the `rival` chosen.
    fn fix(&mut self, var: VarId, value: u8, rival: Option<VarId>) {
        if self.model.witness().is_some_and(|witness| witness[var] != value) {
            let change = |other, old| if other == var { value } else { old | u8::from(Some(other) == rival) };
            self.model.hand_on("dominance", change);
        }
        self.domain.fix(self.model, var, value);
    }

    /// Column dominance, for a variable that earns nothing itself: finds a free rival that costs and takes no more, meets
    /// alone each open row that the variable helps, and harms only unit rows that the variable harms too. The rival can
    /// take its place, and beside the rival it is of no use.
    fn dominator(&self, var: VarId, meter: &mut Meter) -> Result<Option<VarId>, Halt> {
        let (model, domain) = (self.model, &self.domain);
        let helped = self.open_uses(var).filter(|usage| !usage.negated());
        if helped.clone().any(|usage| domain.missing(usage.id()) > 1) {
            return Ok(None);
        }
        let shortest = helped.clone().map(|usage| model.literals(usage.id())).min_by_key(|literals| literals.len());
        let rivals: &[Literal] = shortest.unwrap_or(&[]);
        meter.tick(rivals.len())?;
        for rival in rivals.iter().map(|literal| literal.id()) {
            let dearer = model[rival].cost > model[var].cost && !self.all_affordable;
            if rival == var || domain.values()[rival] != FREE || dearer || model[rival].weight < model[var].weight {
                continue;
            }
            // Both lists of uses rise.
            let mut rest = model.uses(rival).iter();
            let covers = helped.clone().all(|usage| rest.find(|&&other| other >= usage) == Some(&usage));
            meter.tick(model.uses(rival).len() - if covers { 0 } else { rest.len() })?;
            let shared = |usage: Use| model.is_unit(usage.id()) && model.uses(var).binary_search(&usage).is_ok();
            if covers && self.open_uses(rival).filter(|usage| usage.negated()).all(shared) {
                return Ok(Some(rival));
            }
        }
        Ok(None)
    }
}
