//! What every stage works with.

use super::ledger::Ledger;
use crate::base::arena::Arena;
use crate::base::meter::{Halt, Meter, has_finished};
use crate::base::random::Random;

/// Where a stage reports, and where it gets its memory, its allowance of work and its random numbers.
pub(crate) struct Context<'c, 'l, 'm> {
    pub ledger: &'c mut Ledger<'l>,
    pub arena: Arena<'c>,
    pub meter: &'c mut Meter<'m>,
    pub random: &'c mut Random,
}

impl<'l, 'm> Context<'_, 'l, 'm> {
    /// The same context. Whatever is taken from its arena is released when the borrow ends.
    #[inline(always)]
    pub fn scope(&mut self) -> Context<'_, 'l, 'm> {
        Context { ledger: self.ledger, arena: self.arena.scope(), meter: self.meter, random: self.random }
    }

    /// As [`Meter::within`].
    #[inline(always)]
    pub fn within<T>(&mut self, work: u64, task: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.meter.allow(work);
        let result = task(self);
        self.meter.restore(outer);
        result
    }

    /// As [`Meter::attempt`].
    #[inline(always)]
    pub fn attempt(&mut self, work: u64, task: impl FnOnce(&mut Self) -> Result<(), Halt>) -> Result<bool, Halt> {
        let outer = self.meter.begin_attempt(work);
        let outcome = task(self);
        self.meter.end_attempt(outer);
        has_finished(outcome)
    }
}
