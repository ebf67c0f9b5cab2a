//! The search for one selection, a step at a time.

use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::{Result, ensure};
use maxcover::graph::Decomposition;
use maxcover::{Limit, Method, Progress, SetId, Status};
use self_cell::{MutBorrow, self_cell};

use super::monitor::{Timer, not_found};
use super::solve::{Engine, Posed};
use super::solver::Solver;
use super::{Monitor, Question, Reading, Search, WarmStart};
use crate::answer::{Answer, Stop};
use crate::model::Model;
use crate::number::RoundingMode;
use crate::scaled::Scaled;
use crate::workspace::Block;

self_cell!(
    /// A solver, with the arrays that it reads and the memory that it lies in.
    struct Run<'m> {
        owner: (Scaled<'m>, MutBorrow<Block>),
        #[not_covariant]
        dependent: Solver,
    }
);

impl<'m> Run<'m> {
    fn start(scaled: Scaled<'m>, posed: &Posed, warm: &WarmStart, search: &Search) -> Result<Self> {
        let mut options = posed.options;
        (options.hint, options.prices) = (&warm.hint, &warm.prices);
        // A trial start finds the size of the workspace, or says in the user's words what is wrong.
        let problem = scaled.problem()?;
        let bytes = search.call(&problem, |workspace| {
            Solver::start(posed.engine, &problem, &options, workspace)?;
            Ok(workspace.len() as u64)
        })?;
        Self::try_new((scaled, MutBorrow::new(Block::new(bytes)?)), |(scaled, block)| {
            Ok(Solver::start(posed.engine, &scaled.problem()?, &options, block.borrow_mut().bytes())?)
        })
    }

    fn scaled(&self) -> &Scaled<'m> {
        &self.borrow_owner().0
    }

    fn is_done(&self) -> bool {
        self.with_dependent(|_, solver| solver.is_done())
    }
}

/// [`Question::answer`] in steps.
pub struct Steps<'m> {
    posed: Posed<'m>,
    search: &'m Search,
    warm: WarmStart<'m>,
    run: Run<'m>,
    /// The answer for the relaxed numbers, once it has failed by the true ones and the run has moved to the safe numbers.
    relaxed: Option<Answer>,
    /// The time that the run's steps have taken.
    seconds: f64,
    /// What has ended the last step.
    stop: Stop,
}

impl<'m> Steps<'m> {
    pub fn start(
        question: &Question,
        model: &'m Model,
        search: &'m Search,
        warm: WarmStart<'m>,
        decomposition: Option<Decomposition<'m>>,
        monitor: &mut dyn Monitor,
    ) -> Result<Self> {
        const COLD: &WarmStart = &WarmStart { hint: Vec::new(), prices: Vec::new(), prepared: None };
        let scaled = Scaled::rounding_costs(model, RoundingMode::Floor)?.reusing(warm.prepared);
        let posed = question.pose(&scaled, search.options(COLD), decomposition, monitor)?;
        ensure!(posed.options.method == Method::Auto, "--method reduction cannot run in steps");
        ensure!(posed.engine != Engine::Heuristic, "--heuristic cannot run in steps");
        ensure!(posed.threads == 1, "--threads cannot run in steps");
        let run = Run::start(scaled, &posed, &warm, search)?;
        Ok(Self { posed, search, warm, run, relaxed: None, seconds: 0.0, stop: Stop::Step })
    }

    /// Whether further steps would change nothing: the answer is proved, or a limit of the search has been reached.
    pub fn is_done(&self) -> bool {
        self.run.is_done() || self.stop == Stop::Time
    }

    /// Takes steps of this work until it is done or interrupted.
    pub fn finish(mut self, work: u64, monitor: &mut dyn Monitor) -> Result<Answer> {
        monitor.begin(&self.reading());
        while !self.is_done() && self.stop != Stop::Interrupt {
            self.step(work, f64::INFINITY, monitor)?;
        }
        monitor.end();
        self.answer(monitor)
    }

    /// Goes on for about so much work or so many seconds, whichever is less.
    pub fn step(&mut self, work: u64, seconds: f64, monitor: &mut dyn Monitor) -> Result<()> {
        if self.is_done() {
            return Ok(());
        }
        let (reading, start) = (self.reading(), Instant::now());
        let mut timer = Timer::start(monitor, self.seconds_left());
        let observer = &mut |progress: &Progress| {
            timer.poll(Some(&reading), progress)?;
            if start.elapsed().as_secs_f64() < seconds { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        self.run.with_dependent_mut(|_, solver| solver.step(work, observer))?;
        self.seconds += start.elapsed().as_secs_f64();
        self.stop = timer.stop().unwrap_or(Stop::Step);

        if self.run.is_done() && self.is_relaxed() {
            let (answer, holds) = self.read(monitor)?;
            if !holds {
                let safe = Scaled::new(self.run.scaled().model)?.reusing(self.warm.prepared);
                self.run = Run::start(safe, &self.posed, &self.warm, self.search)?;
                self.relaxed = Some(answer);
                self.seconds = 0.0;
            }
        }
        Ok(())
    }

    /// Offers a selection, with any sets that exist already. Returns whether the solver has taken it as its best.
    pub fn offer(&mut self, sets: impl Iterator<Item = usize>) -> Result<bool> {
        let selected: Vec<_> = sets.chain(self.run.scaled().model.existing()).map(|set| SetId(set as u32)).collect();
        Ok(self.run.with_dependent_mut(|_, solver| solver.offer(&selected))?)
    }

    /// The best so far.
    pub fn answer(&mut self, monitor: &mut dyn Monitor) -> Result<Answer> {
        let (mut answer, holds) = self.read(monitor)?;
        let scaled = self.run.scaled();
        if let Some(relaxed) = &self.relaxed {
            return Ok(self.posed.merge(scaled.model, relaxed, answer));
        }
        if !holds && self.is_relaxed() {
            // Only the rounding admits this selection. If the search ends with such a one, the safe numbers take over.
            answer.selection = None;
            answer.outcome.status = Status::Stopped;
            answer.outcome.message = Some(not_found(self.stop));
        }
        Ok(self.posed.confirm(scaled, answer))
    }

    /// Whether the run's numbers are rounded so that they admit more selections than the true ones.
    fn is_relaxed(&self) -> bool {
        self.relaxed.is_none() && self.run.scaled().is_inexact()
    }

    fn reading(&self) -> Reading {
        Reading::new(self.run.scaled(), self.posed.options.goal)
    }

    /// What the steps so far leave of the search's time limit.
    fn seconds_left(&self) -> Option<f64> {
        let earlier = self.relaxed.as_ref().map_or(0.0, |answer| answer.outcome.seconds);
        self.search.time_limit.map(|limit| limit - earlier - self.seconds)
    }

    /// The run's answer, and whether its selection holds by the true numbers.
    fn read(&mut self, monitor: &mut dyn Monitor) -> Result<(Answer, bool)> {
        let found = self.run.with_dependent_mut(|(scaled, _), solver| {
            let solution = solver.solution()?;
            let stop = solution.limit.map(|limit| match limit {
                Limit::Work => Stop::Work,
                Limit::FirstFound => Stop::First,
                _ => self.stop,
            });
            self.posed.read(scaled, &solution, self.seconds, stop, monitor)
        })?;
        self.posed.conclude(self.run.scaled(), found, self.search, &mut Timer::start(monitor, self.seconds_left()))
    }
}
