//! Counts work, enforces allowances and polls the caller. Once a limit has stopped a solve, it stays stopped.
//!
//! A solve may run in *steps*. A stage that can go on later calls [`Meter::pause_point`] wherever its state is whole. One
//! that cannot runs as an [`attempt`](Meter::attempt), which gets no more work than the step has room for. One that can
//! pause only between pieces of any size runs [`capped`](Meter::capped): it gives up if a single piece does not fit.

use core::cell::Cell;

use super::arena::Full;
use super::ids::{MAX_TOTAL, UNLIMITED};
use super::progress::{Limit, Observer, Progress, Stage, Stages, Statistics};
use super::tuning::{POLL_INTERVAL, ROOMY_BYTES};

/// Whether firmware has the crate's default features. It then has not asked for the large stages, which double its flash.
const FIRMWARE_BY_DEFAULT: bool = cfg!(all(target_os = "none", feature = "default"));
/// Whether this build links the large stages.
pub(crate) const ALL_STAGES: bool = cfg!(feature = "all-stages") && !FIRMWARE_BY_DEFAULT;
/// Whether it links the simplex method, which uses floating point.
const SIMPLEX: bool = cfg!(feature = "simplex") && ALL_STAGES;

/// More than any selection is worth.
pub(crate) const ABOVE_ALL: i64 = MAX_TOTAL as i64 + 1;
/// Less than any selection is worth: the value of no selection, and the bound of an infeasible problem.
pub(crate) const BELOW_ALL: i64 = -ABOVE_ALL;

/// Why a stage returned before it had finished.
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
    /// The caller's step is over, and the stage goes on in the next.
    Paused,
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

    pub fn raise_value_to(&self, value: i64) {
        self.value.set(self.value.get().max(value));
    }

    pub fn lower_bound_to(&self, bound: i64) {
        self.bound.set(self.bound.get().min(bound));
    }

    pub fn found(&self) -> Option<i64> {
        Some(self.value.get()).filter(|&value| value > BELOW_ALL)
    }
}

/// What the observer is shown.
pub(crate) struct Board {
    pub value: Gauge,
    /// Minus the cost, while the least cost is sought.
    pub saving: Gauge,
    /// The value that a selection must reach to be shown, if the goal is a target.
    pub target: Option<i64>,
}

impl Board {
    /// What a board takes of an arena, on every platform.
    pub const BYTES: usize = 48;

    pub fn new(bound: i64) -> Self {
        Self { value: Gauge::new(bound), saving: Gauge::new(0), target: None }
    }

    /// What the best selection so far is worth. Of the cheapest that reaches a target, only that may be known as yet.
    fn best_value(&self) -> Option<i64> {
        match self.target {
            Some(target) => self.saving.found().map(|_| self.value.value.get().max(target)),
            None => self.value.found(),
        }
    }
}

/// The meter that every loop reports its work to.
pub(crate) struct Meter<'a> {
    pub statistics: Statistics,
    /// The work at which `tick` must next look at the limits.
    alarm: u64,
    next_poll: u64,
    poll_interval: u64,
    /// The work at which the running task has spent its allowance, and at which the solve stops.
    allowance: u64,
    work_limit: u64,
    /// The work at which stages pause, and that at which those that cannot pause give up.
    step_end: u64,
    step_limit: u64,
    stopped: Option<Limit>,
    /// What ends the caller's step. There is none in a solve of one call, which the observer stops for good.
    step_ended_by: Option<Limit>,
    /// The attempts that are running, one within the other.
    attempts: u8,
    /// Whether a task is running that may pause, and yet gives up at the step's limit.
    is_capped: bool,
    /// The outermost stage that is running, and the stages that are switched off.
    stage: Option<Stage>,
    skipped: Stages,
    roomy: bool,
    board: &'a Board,
    observer: &'a mut Observer<'a>,
}

impl<'a> Meter<'a> {
    pub fn new(work_limit: u64, skipped: Stages, board: &'a Board, observer: &'a mut Observer<'a>) -> Self {
        Self {
            statistics: Statistics::default(),
            alarm: 0,
            next_poll: 0,
            poll_interval: POLL_INTERVAL,
            allowance: UNLIMITED,
            work_limit,
            step_end: UNLIMITED,
            step_limit: UNLIMITED,
            stopped: None,
            step_ended_by: None,
            attempts: 0,
            is_capped: false,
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

    pub fn set_poll_interval(&mut self, work: u64) {
        self.poll_interval = work;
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

    /// Begins a step of about so much `work`. An attempt that starts just before its end may still take as much, and
    /// some `grace` more.
    pub fn begin_step(&mut self, work: u64, grace: u64) {
        self.step_end = self.work().saturating_add(work);
        self.step_limit = self.step_end.saturating_add(work).saturating_add(grace);
        self.step_ended_by = Some(Limit::Step);
    }

    pub fn runs_in_steps(&self) -> bool {
        self.step_ended_by.is_some()
    }

    /// What ends the caller's step, if the solve runs in steps.
    pub fn step_ended_by(&self) -> Option<Limit> {
        self.step_ended_by
    }

    /// Whether a stage that can pause should do so. Within an attempt, which cannot, none should.
    #[cfg_attr(not(target_os = "none"), inline)]
    #[cfg_attr(target_os = "none", inline(never))] // Firmware needs only one copy.
    pub fn is_step_over(&self) -> bool {
        self.attempts == 0 && self.work() >= self.step_end
    }

    /// Whether the step has no room for more work in attempts.
    pub fn is_step_full(&self) -> bool {
        self.work() >= self.step_limit
    }

    /// Fails if the caller's step is over. To be sure that each step gains something, call it after a piece of work.
    #[inline]
    pub fn pause_point(&self) -> Result<(), Halt> {
        if self.is_step_over() { Err(Halt::Paused) } else { Ok(()) }
    }

    /// Counts work, and fails if the stage must end.
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<(), Halt> {
        self.statistics.work += work as u64;
        if self.statistics.work < self.alarm { Ok(()) } else { self.check() }
    }

    /// It is out of line, so that `tick` stays small in the hot loops.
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
        let allowance =
            if self.attempts > 0 || self.is_capped { self.allowance.min(self.step_limit) } else { self.allowance };
        self.alarm = self.next_poll.min(allowance).min(self.work_limit);
        if work >= allowance { Err(Halt::Spent) } else { Ok(()) }
    }

    /// Calls the observer, unless it has asked for an end already. It is out of line, to keep the report off the stack.
    #[inline(never)]
    fn poll(&mut self) {
        let board = self.board;
        let unsigned = |number: i64| number.max(0) as u64;
        let progress = Progress {
            value: board.best_value().map(unsigned),
            bound: unsigned(board.value.bound.get()),
            work: self.work(),
            net_value: board.best_value(),
            net_bound: board.value.bound.get(),
            cost: board.saving.found().map(i64::unsigned_abs),
            cost_bound: board.saving.bound.get().unsigned_abs(),
            stage: self.stage,
        };
        self.next_poll = self.work().saturating_add(self.poll_interval);
        let is_ending = self.stopped.is_some() || self.step_ended_by == Some(Limit::Observer);
        if is_ending || (self.observer)(&progress).is_continue() {
            return;
        }
        self.alarm = 0;
        if self.step_ended_by.is_some() {
            self.step_ended_by = Some(Limit::Observer);
            self.step_end = 0;
            // A task that can pause gets until the next poll to do so, since it would otherwise lose all its work.
            let can_pause = self.is_capped && self.attempts == 0;
            self.step_limit = if can_pause { self.step_limit.min(self.next_poll) } else { 0 };
        } else {
            self.stopped = Some(Limit::Observer);
        }
    }

    /// Allows about `work` more, within any allowance already in force, which it returns.
    pub fn allow(&mut self, work: u64) -> Allowance {
        let outer = self.allowance;
        self.allowance = outer.min(self.work().saturating_add(work));
        self.alarm = self.alarm.min(self.allowance);
        Allowance(outer)
    }

    /// Goes back to the allowance that `allow` has returned.
    pub fn restore(&mut self, outer: Allowance) {
        self.allowance = outer.0;
    }

    /// Runs a task that may take about `work` more.
    #[inline(always)]
    pub fn within<T>(&mut self, work: u64, task: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.allow(work);
        let result = task(self);
        self.restore(outer);
        result
    }

    /// As `within`, for a task that may pause. It gives up if it has not done so by the time that the step is full.
    #[inline(always)]
    pub fn capped<T>(&mut self, work: u64, task: impl FnOnce(&mut Self) -> Result<T, Halt>) -> Result<T, Halt> {
        debug_assert!(!self.is_capped);
        // Its first piece is to have as much room as any other.
        self.pause_point()?;
        self.is_capped = true;
        self.alarm = self.alarm.min(self.step_limit);
        let outcome = self.within(work, task);
        self.is_capped = false;
        outcome
    }

    /// The first half of `attempt`, for a caller whose task needs more than the meter.
    pub fn begin_attempt(&mut self, work: u64) -> Allowance {
        self.attempts += 1;
        self.alarm = self.alarm.min(self.step_limit);
        self.allow(work)
    }

    /// The second half of `attempt`.
    pub fn end_attempt(&mut self, outer: Allowance) {
        self.attempts -= 1;
        self.restore(outer);
    }

    /// Runs a task that cannot pause, and may give up. It gets about `work`, or what the step has room for if that is less.
    /// Returns whether it finished, and fails only if the solve is stopped.
    #[inline(always)]
    pub fn attempt(&mut self, work: u64, task: impl FnOnce(&mut Self) -> Result<(), Halt>) -> Result<bool, Halt> {
        let outer = self.begin_attempt(work);
        let outcome = task(self);
        self.end_attempt(outer);
        has_finished(outcome)
    }

    /// Names the running stage to the observer, unless another encloses it. Returns whether it did.
    pub fn enter(&mut self, stage: Stage) -> bool {
        let is_outermost = self.stage.is_none();
        self.stage.get_or_insert(stage);
        is_outermost
    }

    /// Tells the observer that the outermost stage has ended.
    pub fn leave(&mut self) {
        self.poll();
        self.stage = None;
    }

    /// Attempts a stage, unless it is switched off.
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
        let is_outermost = self.enter(stage);
        let finished = self.attempt(work, task);
        if is_outermost {
            self.leave();
        }
        finished
    }
}

/// Whether an attempt has finished. It fails only if the solve is stopped.
#[inline]
pub(crate) fn has_finished(outcome: Result<(), Halt>) -> Result<bool, Halt> {
    debug_assert_ne!(outcome, Err(Halt::Paused));
    if outcome == Err(Halt::Stopped) { Err(Halt::Stopped) } else { Ok(outcome.is_ok()) }
}

/// An allowance that a narrower one has replaced for a while.
#[must_use]
pub(crate) struct Allowance(u64);
