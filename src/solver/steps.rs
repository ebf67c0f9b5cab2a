//! A solve that runs in steps.

use core::ops::ControlFlow;

use super::answer::{Arrays, Found};
use super::checks::{check, least_workspace};
use super::engine::Engine;
use super::goals::{Pursuit, board};
use super::options::{Method, Options};
use super::solution::Solution;
use crate::base::arena::{Arena, Full, Workspace};
use crate::base::error::{Error, Field};
use crate::base::ids::SetId;
use crate::base::meter::{Board, Meter};
use crate::base::progress::{Limit, Observer, Statistics};
use crate::base::tuning::STEP_GRACE_PASSES;
use crate::problem::Problem;

/// What a [`State`] takes of an arena, on every platform.
const STATE_BYTES: usize = 408;

/// A solve that the caller gives a little work at a time. All of its state lies in the workspace.
///
/// Every size of step ends in a proof, but another size may give another of the best selections. Work that cannot pause,
/// such as one table of the DP, gets no more than a step has room for, so small steps may take more work in all.
///
/// ```
/// use maxcover::{Options, Parts, Problem, Solver, Status};
///
/// let mut parts = Parts::EMPTY;
/// (parts.budget, parts.set_costs, parts.set_weights) = (9, &[4, 5, 3], &[7, 8, 5]);
/// let problem = Problem::new(parts)?;
/// let mut workspace = Box::new_uninit_slice(1 << 16);
/// let mut solver = Solver::start(&problem, &Options::DEFAULT, &mut workspace)?;
/// while !solver.is_done() {
///     solver.step(2_000)?;
///     // The rest of the main loop runs here.
/// }
/// assert_eq!((solver.solution().status, solver.solution().value), (Status::Optimal, 15));
/// # Ok::<(), maxcover::Error>(())
/// ```
pub struct Solver<'w>(&'w mut State<'w>);

struct State<'w> {
    pursuit: &'w mut Pursuit<'w>,
    /// The options, without their arrays.
    options: Options<'static>,
    board: &'w Board,
    /// The bytes that the workspace has beyond the least, and those that it must have.
    spare_bytes: usize,
    least_bytes: u64,
    /// It has no free space, but knows the peak.
    arena: Arena<'w>,
    /// What the meter has counted, and what has stopped the solve or ended its last step.
    statistics: Statistics,
    stopped: Option<Limit>,
    step_ended_by: Limit,
}

// SAFETY: its cells lie in the workspace, which it borrows alone, and all else that it refers to is plain data that it
// only reads.
#[allow(unsafe_code)]
unsafe impl Send for Solver<'_> {}

impl<'w> Solver<'w> {
    /// The bytes that a solver needs beyond [`Counts::min_workspace`](crate::Counts::min_workspace).
    pub const EXTRA_WORKSPACE: u64 = (Problem::BYTES + Board::BYTES + STATE_BYTES) as u64;

    /// Prepares a solve, and scores the hint. It borrows the problem's arrays, but none of the options'.
    ///
    /// It takes every goal and option of [`solve`](crate::solve) but [`Method::Reduction`]. The options' work limit counts
    /// the work of all steps together.
    pub fn start(problem: &Problem<'w>, options: &Options, workspace: &'w mut Workspace) -> Result<Self, Error> {
        Self::start_with::<true>(problem, options, workspace)
    }

    /// [`Solver::start`] for the C library. Without `METHODS` it does not link the code that reads a decomposition.
    #[doc(hidden)]
    pub fn start_with<const METHODS: bool>(
        problem: &Problem<'w>,
        options: &Options,
        workspace: &'w mut Workspace,
    ) -> Result<Self, Error> {
        if options.method != Method::Auto {
            return Err(Error::Unsupported { field: Field::Method });
        }
        let least_bytes = least_workspace(problem, options) + Self::EXTRA_WORKSPACE;
        let short = |_: Full| Error::Workspace { needed: least_bytes };
        let with_extra = |error| match error {
            Error::Workspace { needed } => Error::Workspace { needed: needed + Self::EXTRA_WORKSPACE },
            error => error,
        };
        let mut arena = Arena::new(workspace).map_err(short)?;
        let place = arena.reserve::<_, STATE_BYTES>().map_err(short)?;
        let problem = &*arena.hold::<_, { Problem::BYTES }>(*problem).map_err(short)?;
        let board = &*arena.hold::<_, { Board::BYTES }>(board(problem, options)).map_err(short)?;
        let spare_bytes = check(problem, options, &arena).map_err(with_extra)?;
        let arrays = Arrays::for_engine(problem, &mut arena).map_err(short)?;
        let engine = Engine::new::<METHODS>(problem, options, arrays, &mut arena).map_err(with_extra)?;
        let pursuit = Pursuit::new(engine, options, 0, board, arena.take_rest()).map_err(short)?;
        let mut solver = Self(place.write(State {
            pursuit,
            options: Options { hint: &[], prices: &[], decomposition: None, ..*options },
            board,
            spare_bytes,
            least_bytes,
            arena,
            statistics: Statistics::default(),
            stopped: None,
            step_ended_by: Limit::Step,
        }));
        solver.step(0)?;
        Ok(solver)
    }

    /// Goes on for about `work`, and returns the best so far. Its statistics count from the start.
    ///
    /// Until the solve is done, the status is [`Status::Stopped`](crate::Status::Stopped) and the limit [`Limit::Step`].
    /// After that, each step returns the same answer. A step takes at most twice its work, and a few passes over the problem.
    pub fn step(&mut self, work: u64) -> Result<Solution<'_>, Error> {
        self.step_with(work, &mut |_| ControlFlow::Continue(()))
    }

    /// [`Solver::step`], with an observer that sees the progress. If it breaks, the step ends as soon as it can with
    /// [`Limit::Observer`], and the next one goes on from there.
    pub fn step_with(&mut self, work: u64, observer: &mut Observer) -> Result<Solution<'_>, Error> {
        self.metered(observer, |pursuit, meter| {
            meter.begin_step(work, STEP_GRACE_PASSES * pursuit.engine.problem.size() as u64);
            pursuit.resume(meter)
        })?;
        Ok(self.solution())
    }

    /// Offers a selection of the caller's own. Returns whether it is now the answer: it must obey the rules, and be better
    /// for the goal than the best so far. Its elements take only the offers that cost nothing.
    pub fn offer(&mut self, selected: &[SetId]) -> Result<bool, Error> {
        let set_count = self.0.pursuit.engine.problem.set_count();
        if let Some(index) = selected.iter().position(|set| set.index() >= set_count) {
            return Err(Error::OutOfRange { field: Field::Selected, index });
        }
        self.metered(&mut |_| ControlFlow::Continue(()), |pursuit, meter| pursuit.offer(selected, meter))
    }

    /// Whether further steps would change nothing: the answer is proved, or a limit of the options has been reached.
    pub fn is_done(&self) -> bool {
        self.0.pursuit.is_done()
    }

    /// The best so far, as the last step returned it or an offer has left it.
    pub fn solution(&self) -> Solution<'_> {
        let State { pursuit, options, statistics, stopped, step_ended_by, .. } = &*self.0;
        let Engine { answer, prices, .. } = &*pursuit.engine;
        let pause = (!pursuit.is_done()).then_some(*step_ended_by);
        let found = Found { stopped: *stopped, pause, ..pursuit.found() };
        found.solution(&answer.selected, answer.offers, prices.entries(), options, statistics)
    }

    /// Runs a task with a meter that goes on from the last one.
    #[inline(always)]
    fn metered<T>(
        &mut self,
        observer: &mut Observer,
        task: impl FnOnce(&mut Pursuit, &mut Meter) -> Result<T, Full>,
    ) -> Result<T, Error> {
        let state = &mut *self.0;
        let meter = &mut state.options.meter(state.board, observer);
        meter.set_spare(state.spare_bytes);
        meter.statistics = state.statistics;
        let outcome = task(state.pursuit, meter);
        state.statistics = Statistics { workspace_bytes: state.arena.peak_bytes(), ..meter.statistics };
        state.stopped = state.stopped.or(meter.stopped());
        state.step_ended_by = meter.step_ended_by().unwrap_or(state.step_ended_by);
        outcome.map_err(|Full| Error::Workspace { needed: state.least_bytes })
    }
}

impl core::fmt::Debug for Solver<'_> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter) -> core::fmt::Result {
        formatter.debug_tuple("Solver").field(&self.solution()).finish()
    }
}
