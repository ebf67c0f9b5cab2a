//! Counts work, enforces allowances and polls the caller. Once a limit has stopped a solve, it stays stopped.

use core::cell::Cell;

use super::arena::Full;
use super::ids::{MAX_TOTAL, UNLIMITED};
use super::progress::{Limit, Observer, Progress, Stage, Stages, Statistics};
use super::tuning::{POLL_INTERVAL, ROOMY_BYTES};

/// Whether this build links the large stages.
pub(crate) const ALL_STAGES: bool = cfg!(feature = "all-stages");
/// Whether it links the simplex method, which uses floating point.
const SIMPLEX: bool = cfg!(feature = "simplex");

/// More than any selection is worth.
pub(crate) const ABOVE_ALL: i64 = MAX_TOTAL as i64 + 1;
/// Less than any selection is worth: the value of no selection, and the bound of an infeasible problem.
pub(crate) const BELOW_ALL: i64 = -ABOVE_ALL;

/// Why a stage gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// A whole word, with 0 left for `Ok`, lets a result travel in a register.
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

/// The best value and the best bound of an objective that is maximized.
pub(crate) struct Gauge {
    pub value: Cell<i64>,
    pub bound: Cell<i64>,
}

impl Gauge {
    pub fn new(bound: i64) -> Self {
        Self { value: Cell::new(BELOW_ALL), bound: Cell::new(bound) }
    }

    pub fn lower_bound_to(&self, bound: i64) {
        self.bound.set(self.bound.get().min(bound));
    }

    fn found(&self) -> Option<i64> {
        Some(self.value.get()).filter(|&value| value > BELOW_ALL)
    }
}

/// What the observer is shown.
pub(crate) struct Board {
    pub value: Gauge,
    /// Minus the cost, while the least cost is sought.
    pub saving: Gauge,
}

impl Board {
    pub fn new(bound: i64) -> Self {
        Self { value: Gauge::new(bound), saving: Gauge::new(0) }
    }
}

/// The meter that every loop reports its work to.
pub(crate) struct Meter<'a> {
    pub statistics: Statistics,
    /// The work at which `tick` must next look at the limits.
    alarm: u64,
    next_poll: u64,
    allowance: u64,
    work_limit: u64,
    stopped: Option<Limit>,
    /// The outermost stage that is running, and the stages that are switched off.
    stage: Option<Stage>,
    skipped: Stages,
    roomy: bool,
    board: &'a Board,
    observer: &'a mut Observer<'a>,
}

impl<'a> Meter<'a> {
    pub fn new(work_limit: u64, skipped: Stages, board: &'a Board, observer: &'a mut Observer<'a>) -> Self {
        let statistics = Statistics::default();
        let (alarm, next_poll, allowance) = (0, 0, UNLIMITED);
        Self {
            statistics,
            alarm,
            next_poll,
            allowance,
            work_limit,
            stopped: None,
            stage: None,
            skipped,
            roomy: true,
            board,
            observer,
        }
    }

    /// Runs a task that only the observer can stop.
    pub fn observed<T>(observer: &mut Observer, task: impl FnOnce(&mut Meter) -> T) -> T {
        task(&mut Meter::new(UNLIMITED, Stages::NONE, &Board::new(0), &mut |progress| observer(progress)))
    }

    pub fn work(&self) -> u64 {
        self.statistics.work
    }

    pub fn board(&self) -> &'a Board {
        self.board
    }

    /// The limit that has stopped the solve.
    pub fn stopped(&self) -> Option<Limit> {
        self.stopped
    }

    /// Notes the bytes that the workspace has beyond the least.
    pub fn set_spare(&mut self, bytes: usize) {
        self.roomy = bytes >= ROOMY_BYTES;
    }

    /// Whether the large stages may run. In a build without them it is a constant, so the code that it guards is dropped.
    #[inline(always)]
    pub fn is_roomy(&self) -> bool {
        ALL_STAGES && self.roomy
    }

    /// Whether a stage is switched on.
    #[inline(always)]
    pub fn allows(&self, stage: Stage) -> bool {
        let is_linked = SIMPLEX || !matches!(stage, Stage::Simplex);
        is_linked && (self.is_roomy() || !stage.is_large()) && !self.skipped.contains(stage)
    }

    /// Counts work, and fails if the stage must end.
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<(), Halt> {
        self.statistics.work += work as u64;
        if self.statistics.work < self.alarm { Ok(()) } else { self.check() }
    }

    #[cold]
    #[inline(never)]
    fn check(&mut self) -> Result<(), Halt> {
        let work = self.work();
        if self.stopped.is_none() && work >= self.work_limit {
            self.stopped = Some(Limit::Work);
        }
        if work >= self.next_poll {
            self.poll();
        }
        if self.stopped.is_some() {
            self.alarm = 0;
            return Err(Halt::Stopped);
        }
        self.alarm = self.next_poll.min(self.allowance).min(self.work_limit);
        if work >= self.allowance { Err(Halt::Spent) } else { Ok(()) }
    }

    /// Calls the observer, unless the solve is stopped already.
    #[inline(never)]
    fn poll(&mut self) {
        let Board { value, saving } = self.board;
        let unsigned = |number: i64| number.max(0) as u64;
        let progress = Progress {
            value: value.found().map(unsigned),
            bound: unsigned(value.bound.get()),
            work: self.work(),
            net_value: value.found(),
            net_bound: value.bound.get(),
            cost: saving.found().map(i64::unsigned_abs),
            cost_bound: saving.bound.get().unsigned_abs(),
            stage: self.stage,
        };
        self.next_poll = self.work() + POLL_INTERVAL;
        if self.stopped.is_none() && (self.observer)(&progress).is_break() {
            (self.stopped, self.alarm) = (Some(Limit::Observer), 0);
        }
    }

    /// Allows about `work` more, within any allowance already in force, which it returns.
    fn allow(&mut self, work: u64) -> u64 {
        let outer = self.allowance;
        self.allowance = outer.min(self.work().saturating_add(work));
        self.alarm = self.alarm.min(self.allowance);
        outer
    }

    /// Runs a task that may take about `work` more.
    #[inline(always)]
    pub fn within<T>(&mut self, work: u64, task: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.allow(work);
        let result = task(self);
        self.allowance = outer;
        result
    }

    /// Runs a task that may give up. Returns whether it finished, and fails only if the solve is stopped.
    #[inline(always)]
    pub fn attempt(&mut self, work: u64, task: impl FnOnce(&mut Self) -> Result<(), Halt>) -> Result<bool, Halt> {
        match self.within(work, task) {
            Err(Halt::Stopped) => Err(Halt::Stopped),
            outcome => Ok(outcome.is_ok()),
        }
    }

    /// Attempts a stage, unless it is switched off. The observer hears only of stages that no other encloses.
    #[inline(always)]
    pub fn stage(
        &mut self,
        stage: Stage,
        work: u64,
        task: impl FnOnce(&mut Self) -> Result<(), Halt>,
    ) -> Result<bool, Halt> {
        if !self.allows(stage) {
            return Ok(false);
        }

        let outermost = self.stage.is_none();
        self.stage.get_or_insert(stage);
        let finished = self.attempt(work, task);
        if outermost {
            self.poll();
            self.stage = None;
        }
        finished
    }
}
