//! Follows a known selection, the *witness*, through every model that a test's solve makes, as SCIP's debug solution does.
//!
//! Each fixing, added row, pruned state and closed node asserts that it has not cut the witness off while it still
//! matters, so a faulty rule shows where it acts. Outside the crate's own tests there is no witness, and all of this is
//! compiled away.

use super::matrix::{ByVar, Model};

#[cfg(test)]
type Optimum = (u64, &'static crate::base::ids::By<super::labels::Label, u8>);

#[cfg(test)]
std::thread_local!(static OPTIMUM: core::cell::Cell<Option<Optimum>> = const { core::cell::Cell::new(None) });

/// Runs a solve with a witness, given by its cost and the value of each variable label.
#[cfg(test)]
pub(crate) fn with_optimum<T>(cost: u64, by_label: Vec<u8>, solve: impl FnOnce() -> T) -> T {
    OPTIMUM.set(Some((cost, crate::base::ids::By::of(by_label.leak()))));
    let answer = solve();
    OPTIMUM.set(None);
    answer
}

impl Model<'_> {
    /// The witness, if it lies in this model.
    #[inline(always)]
    pub fn witness(&self) -> Option<&ByVar<u8>> {
        #[cfg(test)]
        return self.witness.get();
        #[cfg(not(test))]
        None
    }

    /// Asserts a claim about the witness and its value, if it lies in this model and is worth at least `cutoff`.
    #[inline(always)]
    pub fn audit(&self, cutoff: i64, step: &str, claim: impl FnOnce(&ByVar<u8>, i64) -> bool) {
        if let Some(witness) = self.witness() {
            let value = self.value_of(witness);
            assert!(value.is_some_and(|value| value < cutoff || claim(witness, value)), "{step} cut off the optimum");
        }
    }

    /// Makes an assignment the witness. It must be feasible, and worth at least `value`.
    pub(super) fn follow(&self, _step: &str, _values: impl Iterator<Item = u8>, _value: Option<i64>) {
        #[cfg(test)]
        {
            let witness = ByVar::of(_values.collect::<Vec<_>>().leak());
            assert!(self.value_of(witness) >= _value.max(Some(i64::MIN)), "{_step} cut off the optimum");
            self.witness.set(Some(witness));
        }
    }

    /// Lets go of the witness, which a bound has shown not to matter.
    pub(super) fn forget_witness(&self) {
        #[cfg(test)]
        self.witness.set(None);
    }

    /// Gives a model that was just compiled under `budget` the test's witness, if that can afford it.
    pub(super) fn follow_optimum(&self, _budget: u64) {
        #[cfg(test)]
        if let Some((_, by_label)) = OPTIMUM.get().filter(|&(cost, _)| cost <= _budget) {
            self.follow("compiling", self.vars().iter().map(|var| by_label[var.label]), None);
        }
    }
}
