//! The fixings that hold in a whole tree. As the cutoff rises, the root's reduced costs rule out ever more.

use crate::base::arena::{Arena, Full};
use crate::base::meter::{ABOVE_ALL, Halt, Meter};
use crate::bound::Lagrangian;
use crate::model::{ByVar, Domain, Model, VarId};

pub(super) struct Root<'a> {
    /// Every assignment that reaches the cutoff has these values.
    pub domain: Domain<'a>,
    /// No such assignment that gives a variable the value 0, or 1, is worth more.
    bounds: &'a mut ByVar<[i64; 2]>,
    /// The cutoff with which the bounds were compared, unless they have changed since.
    cutoff: i64,
}

impl<'a> Root<'a> {
    pub fn new(model: &Model, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let bounds = arena.table(model.vars().len(), [ABOVE_ALL; 2])?;
        Ok(Self { domain: Domain::new(model, arena)?, bounds, cutoff: i64::MIN })
    }

    /// Takes the bound for a variable that is free at the root, and is `own` in the model of its relaxation. An assignment
    /// that sets it against the sign of its reduced cost pays that cost's size as a penalty.
    pub fn record(&mut self, var: VarId, own: VarId, lagrangian: &Lagrangian) {
        let gain = lagrangian.reduced_costs[own];
        let bound = &mut self.bounds[var][usize::from(gain < 0)];
        *bound = lagrangian.value_bound(gain.abs()).min(*bound);
        self.cutoff = i64::MIN;
    }

    /// Gives a node the root's fixings, or the root those of a node that `is_root`. Returns false if the node then holds
    /// nothing that reaches the cutoff.
    pub fn reconcile(
        &mut self,
        model: &Model,
        node: &mut Domain,
        is_root: bool,
        cutoff: i64,
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        meter.tick(self.domain.trail().len())?;
        if is_root && !self.domain.require_all(model, node) {
            return Ok(false);
        }
        if is_root || cutoff > self.cutoff {
            if !self.rule_out(model, cutoff) || !self.domain.propagate(model, meter)? {
                return Ok(false);
            }
            self.cutoff = cutoff;
        }
        model.audit(cutoff, "the root's fixings", |optimum, _| self.domain.admits(optimum));
        Ok(node.require_all(model, &self.domain))
    }

    /// Returns false if some variable has no value left.
    fn rule_out(&mut self, model: &Model, cutoff: i64) -> bool {
        self.bounds.entries().all(|(var, &[at_zero, at_one])| {
            (at_zero >= cutoff || self.domain.require(model, var, 1))
                && (at_one >= cutoff || self.domain.require(model, var, 0))
        })
    }
}
