//! Either of the library's solvers that run in steps.

use maxcover::{CompactSolver, Error, Observer, Options, Problem, SetId, Solution, Workspace};

use super::solve::Engine;

pub(super) enum Solver<'w> {
    Full(maxcover::Solver<'w>),
    Compact(CompactSolver<'w>),
}

impl<'w> Solver<'w> {
    pub fn start(
        engine: Engine,
        problem: &Problem<'w>,
        options: &Options,
        workspace: &'w mut Workspace,
    ) -> Result<Self, Error> {
        if engine == Engine::Compact {
            CompactSolver::start(problem, options, workspace).map(Self::Compact)
        } else {
            maxcover::Solver::start(problem, options, workspace).map(Self::Full)
        }
    }

    pub fn is_done(&self) -> bool {
        match self {
            Self::Full(solver) => solver.is_done(),
            Self::Compact(solver) => solver.is_done(),
        }
    }

    pub fn step(&mut self, work: u64, observer: &mut Observer) -> Result<(), Error> {
        match self {
            Self::Full(solver) => solver.step_with(work, observer).map(drop),
            Self::Compact(solver) => solver.step_with(work, observer).map(drop),
        }
    }

    pub fn offer(&mut self, selected: &[SetId]) -> Result<bool, Error> {
        match self {
            Self::Full(solver) => solver.offer(selected),
            Self::Compact(solver) => solver.offer(selected),
        }
    }

    pub fn solution(&mut self) -> Result<Solution<'_>, Error> {
        match self {
            Self::Full(solver) => Ok(solver.solution()),
            Self::Compact(solver) => solver.solution(),
        }
    }
}
