//! The search for one selection by several solvers at once. They differ in their seeds and stages, pass on each better
//! selection, and end at the first proof.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, PoisonError};
use std::{panic, thread};

use maxcover::{
    Error, Goal, Observer, Options, Problem, Progress, SetId, Solution, Solver, Stage, Stages, Status, UNLIMITED,
    Workspace,
};

/// The stages that each solver does without, in turn. The first has them all, so it is as good as one alone.
const ROLES: [&[Stage]; 4] = [
    &[],
    &[Stage::Tabu, Stage::Annealing, Stage::Windows, Stage::Aspiration],
    &[Stage::Aspiration, Stage::Core],
    &[Stage::Simplex],
];

/// The greater, the better for the goal.
type Rank = (i64, i64);

fn rank(goal: Goal, solution: &Solution) -> Option<Rank> {
    let saving = -(solution.cost as i64);
    solution.feasible.then_some(match goal {
        Goal::Target(_) => (saving, solution.net_value),
        _ => (solution.net_value, saving),
    })
}

/// Runs a solver in each workspace. The first stays on this thread, and is the one that the observer sees.
pub(super) fn solve<'w>(
    problem: &Problem<'w>,
    options: &Options,
    workspaces: impl Iterator<Item = &'w mut Workspace>,
    observer: &mut Observer,
) -> Result<Team<'w>, Error> {
    let start = |(index, workspace): (usize, _)| {
        let mut options = *options;
        options.seed = options.seed.wrapping_add(index as u64);
        options.skipped = ROLES[index % ROLES.len()].iter().copied().fold(options.skipped, Stages::with);
        Solver::start(problem, &options, workspace)
    };
    let mut solvers = workspaces.enumerate().map(start).collect::<Result<Vec<_>, _>>()?;
    let exchange = &Exchange { goal: options.goal, best: Mutex::default(), version: 0.into(), is_over: false.into() };
    let (first, others) = solvers.split_first_mut().expect("there is a workspace");
    thread::scope(|scope| {
        // If the system refuses a thread, the others do without it.
        let spawn = |solver| {
            thread::Builder::new().spawn_scoped(scope, || exchange.run(solver, &mut |_| ControlFlow::Continue(()))).ok()
        };
        let helpers: Vec<_> = others.iter_mut().filter_map(spawn).collect();
        exchange.run(first, observer)?;
        helpers.into_iter().try_for_each(|helper| helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    })?;
    Ok(Team { solvers, goal: options.goal })
}

/// Solvers that have ended.
pub(super) struct Team<'w> {
    solvers: Vec<Solver<'w>>,
    goal: Goal,
}

impl Team<'_> {
    /// The answer of one that has a proof. Otherwise the best selection, with the best bound and the reason for the stop.
    pub fn solution(&self) -> Solution<'_> {
        let all = || self.solvers.iter().map(Solver::solution);
        let merit = |solution: &Solution| (solution.status != Status::Stopped, rank(self.goal, solution));
        let mut best = all().max_by_key(merit).expect("there is a solver");
        if best.status != Status::Stopped {
            return best;
        }
        let first_to_end = self.solvers.iter().find(|solver| solver.is_done()).unwrap_or(&self.solvers[0]);
        best.limit = first_to_end.solution().limit;
        for other in all() {
            if let Goal::Target(_) = self.goal {
                best.cost_bound = best.cost_bound.max(other.cost_bound);
            } else {
                best.bound = best.bound.min(other.bound);
                best.net_bound = best.net_bound.min(other.net_bound);
            }
        }
        best
    }
}

/// What the threads share.
struct Exchange {
    goal: Goal,
    /// The best selection, and how often it has changed.
    best: Mutex<(Option<Rank>, Vec<SetId>)>,
    version: AtomicU64,
    is_over: AtomicBool,
}

impl Exchange {
    /// Steps a solver until any is done, or the observer breaks.
    fn run(&self, solver: &mut Solver, observer: &mut Observer) -> Result<(), Error> {
        let _end = EndForAll(&self.is_over);
        let mut seen_version = 0;
        let mut seen_figures = (None, None);
        while !solver.is_done() {
            let mut has_news = false;
            solver.step_with(UNLIMITED, &mut |progress: &Progress| {
                observer(progress)?;
                if self.is_over.load(Relaxed) {
                    return ControlFlow::Break(());
                }
                // These stages lose nothing by a pause, where a run of the DP would be lost.
                if matches!(progress.stage, Some(Stage::Pricing | Stage::Branching)) {
                    let figures = (progress.net_value, progress.cost);
                    has_news = figures != seen_figures || self.version.load(Relaxed) != seen_version;
                    seen_figures = figures;
                }
                if has_news { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            if !has_news {
                break;
            }
            seen_version = self.trade(solver)?;
        }
        Ok(())
    }

    /// Gives the better of the solver's selection and the shared one to the side that lacks it. Returns the version.
    fn trade(&self, solver: &mut Solver) -> Result<u64, Error> {
        let mut guard = self.best.lock().unwrap_or_else(PoisonError::into_inner);
        let (best_rank, best) = &mut *guard;
        let own_rank = rank(self.goal, &solver.solution());
        if own_rank > *best_rank {
            *best_rank = own_rank;
            *best = solver.solution().selected.to_vec();
            self.version.fetch_add(1, Relaxed);
        } else if own_rank < *best_rank {
            solver.offer(best)?;
        }
        Ok(self.version.load(Relaxed))
    }
}

/// Stops the other threads when this one ends, even by an error or a panic.
struct EndForAll<'a>(&'a AtomicBool);

impl Drop for EndForAll<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}
