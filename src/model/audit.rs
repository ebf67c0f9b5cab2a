//! Follows a known selection, the *witness*, through every model that a test's solve makes, as SCIP's debug solution does.
//!
//! Each fixing, added row, pruned state and closed node asserts that it has not cut the witness off while it still
//! matters, so a faulty rule shows where it acts. Dominance hands on to the assignment that it says is as good, so the
//! optimum need not be unique. Outside the crate's own tests there is no witness, and all of this is compiled away.

use super::domain::FREE;
use super::matrix::{ByVar, Model, VarId};

#[track_caller]
pub(crate) fn check(step: &'static str, holds: bool) {
    assert!(holds, "{step} cut off the optimum");
    #[cfg(test)]
    running::CHECKS.with_borrow_mut(|checks| *checks.entry(step).or_default() += 1);
}

impl Model<'_> {
    /// The witness, if it lies in this model.
    #[inline(always)]
    pub fn witness(&self) -> Option<&ByVar<u8>> {
        #[cfg(test)]
        return self.witness.get().copied();
        #[cfg(not(test))]
        None
    }

    fn set_witness(&self, _values: Option<impl Iterator<Item = u8>>) {
        #[cfg(test)]
        self.witness.set(_values.map(|values| &*Box::leak(Box::new(ByVar::of(values.collect::<Vec<_>>().leak())))));
    }

    /// Asserts a claim about the witness and its value, if it lies in this model and is worth at least `cutoff`.
    #[inline(always)]
    #[cfg_attr(test, track_caller)]
    pub fn audit(&self, cutoff: i64, step: &'static str, claim: impl FnOnce(&ByVar<u8>, i64) -> bool) {
        match self.witness().map(|witness| (witness, self.value_of(witness))) {
            Some((witness, Some(value))) if value >= cutoff => check(step, claim(witness, value)),
            Some((_, None)) => check("a change to the model", false),
            _ => {}
        }
    }

    /// Whether a heuristic is to withhold a selection of this value.
    #[inline(always)]
    pub fn withholds(&self, _value: i64) -> bool {
        #[cfg(test)]
        if running::AUDIT.with_borrow(|audit| audit.as_ref().is_some_and(|audit| audit.blind)) {
            return self.witness().is_some_and(|witness| Some(_value) >= self.value_of(witness));
        }
        false
    }

    /// Makes an assignment the witness. It must be feasible, and worth at least `value`.
    #[cfg_attr(test, track_caller)]
    pub(super) fn follow(&self, step: &'static str, values: impl Iterator<Item = u8>, value: Option<i64>) {
        self.set_witness(Some(values));
        if let Some(witness) = self.witness() {
            check(step, self.value_of(witness) >= value.max(Some(i64::MIN)));
        }
    }

    /// Changes the witness to an assignment that a step says is as good. `change` takes a variable and its value.
    #[inline(always)]
    #[cfg_attr(test, track_caller)]
    pub fn hand_on(&self, step: &'static str, change: impl Fn(VarId, u8) -> u8) {
        if let Some(witness) = self.witness() {
            self.follow(step, witness.entries().map(|(var, &value)| change(var, value)), self.value_of(witness));
        }
    }

    /// Gives the witness the values in `forced`, which have been audited already. It is let go if that breaks a rule.
    #[inline(always)]
    pub(super) fn force_witness(&self, forced: &ByVar<u8>) {
        if let Some(witness) = self.witness() {
            let value = |(var, &own)| forced.get(var).copied().filter(|&value| value != FREE).unwrap_or(own);
            self.set_witness(Some(witness.entries().map(value)));
            let feasible = self.witness().filter(|witness| self.value_of(witness).is_some());
            self.set_witness(feasible.map(|witness| witness.iter().copied()));
        }
    }

    /// Gives a model that was just compiled under `budget` the test's witness, if that can afford it and is worth `cutoff`.
    pub fn follow_optimum(&self, _budget: u64, _cutoff: i64) {
        #[cfg(test)]
        running::AUDIT.with_borrow(|audit| {
            if let Some(audit) = audit.as_ref().filter(|audit| audit.cost <= _budget && audit.value >= _cutoff) {
                let by_label = crate::base::ids::By::of(&audit.by_label);
                self.follow("compiling", self.vars().iter().map(|var| by_label[var.label]), Some(audit.value));
            }
        });
    }
}

/// The audit that is running on this thread.
#[cfg(test)]
pub(crate) mod running {
    use core::cell::RefCell;
    use std::collections::BTreeMap;

    /// How often each step has been checked against a witness that mattered.
    pub(crate) type Checks = BTreeMap<&'static str, u64>;

    pub(crate) struct Audit {
        /// The witness: its cost, its value, and the value of each variable label.
        pub cost: u64,
        pub value: i64,
        pub by_label: Vec<u8>,
        /// Whether the heuristics must keep to themselves whatever is as good. The witness then matters until an exact
        /// stage finds its equal.
        pub blind: bool,
    }

    std::thread_local! {
        pub(crate) static AUDIT: RefCell<Option<Audit>> = const { RefCell::new(None) };
        pub(crate) static CHECKS: RefCell<Checks> = const { RefCell::new(Checks::new()) };
    }

    impl Audit {
        pub fn run<T>(self, solve: impl FnOnce() -> T) -> T {
            struct End;
            impl Drop for End {
                fn drop(&mut self) {
                    AUDIT.set(None);
                }
            }
            let _end = End;
            AUDIT.set(Some(self));
            solve()
        }
    }
}
