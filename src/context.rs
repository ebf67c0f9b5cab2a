//! What every stage of a solve shares: the meter, the remembered prices, the best selection and the bound.

use crate::control::{Control, Halt};
use crate::dp::Ranks;
use crate::model::Model;
use crate::prices::Memory;
use crate::random::Random;
use crate::ratio::Ratio;

/// The value before any feasible selection is found.
pub(crate) const NOTHING: i64 = -1;
/// More than any selection is worth.
pub(crate) const BEYOND: i64 = crate::MAX_TOTAL as i64 + 1;

pub(crate) struct Context<'a> {
    pub control: Control<'a>,
    pub memory: Memory<'a>,
    /// Whether the prices come from an earlier solve, and no search has used them yet.
    pub warm: bool,
    pub random: Random,
    /// The caller's elimination order.
    pub ranks: Option<Ranks<'a>>,
    /// The best selection, by label, and its value. While that is `NOTHING`, the selection is only a hint.
    pub chosen: &'a mut [u8],
    pub value: i64,
    /// By label, the values of the variables that are not in the current model.
    pub outside: &'a mut [u8],
    /// No assignment of the current model is worth more, unless it is worth less than `wanted()`.
    pub bound: i64,
    /// If set, the only question is whether some selection is worth this much.
    pub threshold: Option<i64>,
    /// The share of the value above `baseline` by which the optimum may exceed it.
    pub epsilon: Ratio,
    pub baseline: i64,
    /// Whether the observer is shown the value, and the bound.
    pub shows_value: bool,
    pub shows_bound: bool,
}

impl<'a> Context<'a> {
    /// A context for an exact solve that has found nothing yet. `chosen` may hold a hint.
    #[inline]
    pub fn new(
        control: Control<'a>,
        memory: Memory<'a>,
        seed: u64,
        chosen: &'a mut [u8],
        outside: &'a mut [u8],
    ) -> Self {
        Self {
            control,
            memory,
            warm: false,
            random: Random::new(seed),
            ranks: None,
            chosen,
            value: NOTHING,
            outside,
            bound: BEYOND,
            threshold: None,
            epsilon: Ratio::ZERO,
            baseline: 0,
            shows_value: false,
            shows_bound: false,
        }
    }

    /// How much better than the best selection another may be, and yet be passed over.
    pub fn tolerance(&self) -> i64 {
        self.epsilon.times((self.value - self.baseline).max(0) as u64) as i64
    }

    /// The least value that still matters. It never falls.
    pub fn wanted(&self) -> i64 {
        match self.threshold {
            Some(threshold) if self.value >= threshold => BEYOND,
            Some(threshold) => threshold,
            None => self.value + self.tolerance() + 1,
        }
    }

    /// Whether the current model holds nothing that matters.
    pub fn is_closed(&self) -> bool {
        self.bound < self.wanted()
    }

    /// Takes a bound that holds for the current model, apart from assignments worth less than `wanted()`.
    pub fn tighten(&mut self, bound: i64) {
        self.bound = self.bound.min(bound);
        if self.shows_bound {
            self.control.bound = self.control.bound.min(self.bound.max(self.wanted() - 1).max(0) as u64);
        }
    }

    /// Takes a feasible assignment of a model, if it is the best yet.
    pub fn offer(&mut self, model: &Model, values: &[u8], value: i64) {
        if value <= self.value {
            return;
        }
        debug_assert!(model.evaluate(values).is_some_and(|found| found.0 <= model.budget && found.1 as i64 == value));
        self.value = value;
        self.chosen.copy_from_slice(self.outside);
        for (var, &value) in model.vars.iter().zip(values) {
            self.chosen[var.label as usize] = value;
        }
        if self.shows_value {
            self.control.value = Some(value as u64);
        }
    }

    /// Runs a stage for about `work` at most. Returns whether it finished, and fails only if the solve is stopped.
    #[inline]
    pub fn attempt(&mut self, work: u64, stage: impl FnOnce(&mut Self) -> Result<(), Halt>) -> Result<bool, Halt> {
        let outer = self.control.allow(work);
        let outcome = stage(self);
        self.control.restore(outer);
        if outcome == Err(Halt::Stopped) { Err(Halt::Stopped) } else { Ok(outcome.is_ok()) }
    }

    /// Runs a stage on another model, whose bounds do not hold for the current one.
    #[inline]
    pub fn aside<T>(&mut self, stage: impl FnOnce(&mut Self) -> T) -> T {
        let saved = (self.bound, core::mem::replace(&mut self.shows_bound, false));
        let outcome = stage(self);
        (self.bound, self.shows_bound) = saved;
        outcome
    }
}
