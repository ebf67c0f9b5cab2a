//! The compact solve in steps.

use core::ops::ControlFlow;

use super::answer::solution;
use super::checks::check;
use super::goals::Pursuit;
use super::point::Point;
use super::search::CompactSearch;
use crate::base::arena::{Arena, Full, Workspace};
use crate::base::error::{Error, Field};
use crate::base::ids::{By, SetId};
use crate::base::meter::Board;
use crate::base::progress::{Limit, Observer, Statistics};
use crate::base::tuning::STEP_GRACE_PASSES;
use crate::problem::Problem;
use crate::solver::{Arrays, Options, Solution, Solver, board};

/// What each of these takes of an arena, on every platform. With the problem and the board, it is what a [`Solver`] takes.
const ARRAYS_BYTES: usize = 48;
const STATE_BYTES: usize = Solver::EXTRA_WORKSPACE as usize - Problem::BYTES - Board::BYTES - ARRAYS_BYTES;

/// A [`Solver`] for [`solve_compact`](crate::solve_compact). It takes the same problems, in
/// [`Solver::EXTRA_WORKSPACE`] more bytes.
pub struct CompactSolver<'w>(&'w mut State<'w>);

struct State<'w> {
    pursuit: Pursuit<'w>,
    /// The options, without their arrays.
    options: Options<'static>,
    board: &'w Board,
    /// What the meter has counted, and what has stopped the solve or ended its last step.
    statistics: Statistics,
    stopped: Option<Limit>,
    step_ended_by: Limit,
}

// SAFETY: its cells lie in the workspace, which it borrows alone, and all else that it refers to is plain data that it
// only reads.
#[allow(unsafe_code)]
unsafe impl Send for CompactSolver<'_> {}

impl<'w> CompactSolver<'w> {
    /// Prepares a solve, as [`Solver::start`] does.
    pub fn start(problem: &Problem<'w>, options: &Options, workspace: &'w mut Workspace) -> Result<Self, Error> {
        check(problem, options, workspace.len(), least_bytes(problem))?;
        Self::lay_out(problem, options, workspace).map_err(|Full| too_small(problem))
    }

    fn lay_out(problem: &Problem<'w>, options: &Options, workspace: &'w mut Workspace) -> Result<Self, Full> {
        let mut arena = Arena::new(workspace)?;
        let place = arena.reserve::<_, STATE_BYTES>()?;
        let problem = &*arena.hold::<_, { Problem::BYTES }>(*problem)?;
        let board = &*arena.hold::<_, { Board::BYTES }>(board(problem, options))?;
        let arrays = Arrays::new(problem, Point::len_for(problem), &mut arena)?;
        let arrays = arena.hold::<_, ARRAYS_BYTES>(arrays)?;
        let chosen = arena.table(problem.set_count(), 0)?;
        Ok(Self(place.write(State {
            pursuit: Pursuit::new(problem, options, arrays, chosen, board, arena)?,
            options: Options { hint: &[], prices: &[], decomposition: None, ..*options },
            board,
            statistics: Statistics::default(),
            stopped: None,
            step_ended_by: Limit::Step,
        })))
    }

    /// Goes on for about `work`, and returns the best so far, as [`Solver::step`] does.
    pub fn step(&mut self, work: u64) -> Result<Solution<'_>, Error> {
        self.step_with(work, &mut |_| ControlFlow::Continue(()))
    }

    /// [`CompactSolver::step`], with an observer as in [`Solver::step_with`].
    pub fn step_with(&mut self, work: u64, observer: &mut Observer) -> Result<Solution<'_>, Error> {
        if work > 0 && !self.is_done() {
            let state = &mut *self.0;
            let problem = state.pursuit.search.decisions.problem;
            let meter = &mut state.options.meter(state.board, observer);
            meter.statistics = state.statistics;
            meter.begin_step(work, STEP_GRACE_PASSES * problem.size() as u64);
            state.pursuit.resume(&state.options, meter).map_err(|Full| too_small(problem))?;
            state.statistics = meter.statistics;
            state.stopped = meter.stopped();
            state.step_ended_by = meter.step_ended_by().unwrap_or(Limit::Step);
        }
        self.solution()
    }

    /// Offers a selection of the caller's own. Returns whether it is now the answer: it must obey the rules, and be better
    /// than the best so far in what is being sought, which is the value or the cost.
    pub fn offer(&mut self, selected: &[SetId]) -> Result<bool, Error> {
        let Pursuit { search, cause, .. } = &mut self.0.pursuit;
        let problem = search.decisions.problem;
        if let Some(index) = selected.iter().position(|set| set.index() >= problem.set_count()) {
            return Err(Error::OutOfRange { field: Field::Selected, index });
        }
        Ok(cause.is_none() && offer(search, selected).map_err(|Full| too_small(problem))?)
    }

    /// Whether further steps would change nothing: the answer is proved, or a limit of the options has been reached.
    pub fn is_done(&self) -> bool {
        self.0.pursuit.search.is_done() || self.0.stopped.is_some()
    }

    /// The best so far. It takes a few passes over the problem, because its arrays lie where a step works.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    pub fn solution(&mut self) -> Result<Solution<'_>, Error> {
        let pause = (!self.is_done()).then_some(self.0.step_ended_by);
        let State { pursuit, options, statistics, stopped, .. } = &mut *self.0;
        let problem = pursuit.search.decisions.problem;
        let short = |_: Full| too_small(problem);
        // The ledger's fixed values are set anew for each run of the DP, so they can hold the node meanwhile.
        pursuit.search.fix_chosen();
        let mut found = pursuit.assume_answer(options);

        let CompactSearch { decisions, ledger, pricing, arena, .. } = &mut *pursuit.search;
        let arena = &mut arena.scope();
        let selected = arena.alloc(problem.set_count(), SetId(0)).map_err(short)?;
        let offers = arena.copy(decisions.covers()).map_err(short)?;
        let chosen = By::of(arena.copy(decisions.chosen()).map_err(short)?);
        if let Some(value) = found.totals.and(decisions.value()) {
            // The ledger keeps the tidy selection, so that no later answer is worse.
            let keep = |selection: &mut By<_, u8>| {
                decisions.write_chosen(selection);
                Ok(value)
            };
            ledger.improve(keep).map_err(short)?;
        }
        decisions.assume(ledger.fixed());

        (found.stopped, found.pause) = (*stopped, pause);
        statistics.workspace_bytes = arena.peak_bytes();
        Ok(solution(
            problem,
            options,
            &mut found,
            chosen,
            Arrays { prices: pricing.point.0, offers, selected },
            statistics,
        ))
    }
}

/// Has the decisions assume a selection for a moment, so that they judge it.
fn offer(search: &mut CompactSearch, selected: &[SetId]) -> Result<bool, Full> {
    search.fix_chosen();
    let CompactSearch { decisions, ledger, arena, .. } = search;
    let marks = arena.scope().table::<SetId, u8>(decisions.chosen().len(), 0)?;
    selected.iter().for_each(|&set| marks[set] = 1);
    decisions.assume(marks);
    // They differ if a set does not fit, is forbidden, or is required and missing.
    let is_assumed = marks.iter().eq(decisions.chosen().iter());
    let counts = |&value: &i64| is_assumed && value > ledger.value() && value >= ledger.demand().least;
    let taken = decisions.value().filter(counts);
    if let Some(value) = taken {
        ledger.offer_with(value, |selection| decisions.write_chosen(selection));
    }
    decisions.assume(ledger.fixed());
    Ok(taken.is_some())
}

fn least_bytes(problem: &Problem) -> u64 {
    problem.counts().min_compact_workspace() + Solver::EXTRA_WORKSPACE
}

fn too_small(problem: &Problem) -> Error {
    Error::Workspace { needed: least_bytes(problem) }
}

impl core::fmt::Debug for CompactSolver<'_> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter) -> core::fmt::Result {
        formatter.debug_struct("CompactSolver").field("statistics", &self.0.statistics).finish_non_exhaustive()
    }
}
