//! Counts work and polls the caller. Once a limit has stopped a solve, it stays stopped.

use core::ops::ControlFlow;

use crate::arena::Full;
use crate::{Limit, MAX_TOTAL, Statistics, UNLIMITED};

/// Work between two calls of the observer: well under a millisecond on a desktop.
const POLL_INTERVAL: u64 = 1 << 14;

/// A solve's state, as an [`Observer`] sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The value of the best selection so far, if there is one.
    pub value: Option<u64>,
    /// No selection is worth more.
    pub bound: u64,
    /// Work so far, in the units of [`Options::work_limit`](crate::Options::work_limit).
    pub work: u64,
}

/// Called often in every phase of a solve. `ControlFlow::Break(())` stops it, with the best answer so far.
pub type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

/// Why a stage ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// A whole word, with 0 left for `Ok`, makes each `?` one short instruction.
#[repr(u32)]
pub(crate) enum Halt {
    /// The workspace has no room for it.
    Full = 1,
    /// It used up its allowance of work.
    Spent,
    /// A limit stopped the whole solve.
    Stopped,
}

impl From<Full> for Halt {
    fn from(_: Full) -> Self {
        Self::Full
    }
}

/// The meter that every stage reports its work to.
pub(crate) struct Control<'a> {
    pub statistics: Statistics,
    /// The value and the bound that the observer sees.
    pub value: Option<u64>,
    pub bound: u64,
    pub stopped: Option<Limit>,
    /// The work at which `tick` must next look at the limits.
    alarm: u64,
    next_poll: u64,
    allowance: u64,
    work_limit: u64,
    observer: &'a mut Observer<'a>,
}

impl<'a> Control<'a> {
    pub fn new(work_limit: u64, observer: &'a mut Observer<'a>) -> Self {
        Self {
            statistics: Statistics::default(),
            value: None,
            bound: MAX_TOTAL,
            stopped: None,
            alarm: 0,
            next_poll: 0,
            allowance: UNLIMITED,
            work_limit,
            observer,
        }
    }

    pub fn work(&self) -> u64 {
        self.statistics.work
    }

    /// Counts work, and fails if the stage must end.
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<(), Halt> {
        self.statistics.work += work as u64;
        if self.statistics.work < self.alarm { Ok(()) } else { self.check() }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Halt> {
        let work = self.work();
        if self.stopped.is_none() && work >= self.work_limit {
            self.stopped = Some(Limit::Work);
        }
        if self.stopped.is_none() && work >= self.next_poll {
            self.next_poll = work + POLL_INTERVAL;
            if (self.observer)(&Progress { value: self.value, bound: self.bound, work }).is_break() {
                self.stopped = Some(Limit::Observer);
            }
        }
        if self.stopped.is_some() {
            self.alarm = 0;
            return Err(Halt::Stopped);
        }
        self.alarm = self.next_poll.min(self.allowance).min(self.work_limit);
        if work >= self.allowance { Err(Halt::Spent) } else { Ok(()) }
    }

    /// Allows about `work` more, within any allowance already in force. Returns that one, for `restore`.
    #[inline(never)]
    pub fn allow(&mut self, work: u64) -> u64 {
        let outer = self.allowance;
        self.allowance = outer.min(self.work().saturating_add(work));
        self.alarm = self.alarm.min(self.allowance);
        outer
    }

    pub fn restore(&mut self, allowance: u64) {
        self.allowance = allowance;
    }

    /// Runs a stage that may take about `work` more.
    #[inline]
    pub fn within<T>(&mut self, work: u64, stage: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.allow(work);
        let result = stage(self);
        self.restore(outer);
        result
    }
}
