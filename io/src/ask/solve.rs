//! The search for one selection.

use std::time::Instant;

use anyhow::{Result, ensure};
use clap::{ArgGroup, Args};
use maxcover::graph::Decomposition;
use maxcover::{Fraction, Goal, Method, Options, Progress, Rule, Solution, Status};

use super::monitor::{Timer, not_found};
use super::{Monitor, Reading, Search, WarmStart, clash, rounding_notes, score, threads};
use crate::answer::{Answer, Assignment, Ceiling, Outcome, Stop};
use crate::explain::{self, Demand};
use crate::model::Model;
use crate::number::{Decimal, RoundingMode};
use crate::scaled::{CHANCE_EPSILON, Scaled};
use crate::values::{self, Target};
use crate::workspace::Block;

#[derive(Args)]
#[command(group = ArgGroup::new("least_cost").args(["target", "mean_impact", "cheapest"]).multiple(true))]
pub struct Question {
    /// Find the cheapest selection worth at least this much, or this share of the total, as in 95%
    #[arg(long, value_name = "WEIGHT", value_parser = values::target, allow_negative_numbers = true)]
    target: Option<Target>,
    /// Find the cheapest selection whose mean impact is at most this
    #[arg(long, value_name = "IMPACT", value_parser = values::mean_impact, conflicts_with = "target", allow_negative_numbers = true)]
    mean_impact: Option<Target>,
    /// Among the best selections, find one of least cost
    #[arg(long)]
    cheapest: bool,
    /// Accept a selection that is proved to be within this share of the best, as in 0.01 or 1%
    #[arg(long, value_name = "E", value_parser = values::epsilon, allow_negative_numbers = true)]
    epsilon: Option<Fraction>,
    /// With --target, --mean-impact or --cheapest: accept a cost that is proved to be within this share of the least
    #[arg(long, value_name = "E", value_parser = values::epsilon, requires = "least_cost", allow_negative_numbers = true)]
    cost_epsilon: Option<Fraction>,
    /// Find a selection worth more than this, or prove that none is
    #[arg(long, value_name = "WEIGHT", value_parser = values::signed, allow_negative_numbers = true)]
    cutoff: Option<Decimal>,
    /// Stop at the first selection that meets the rules and passes any cutoff
    #[arg(long, conflicts_with = "least_cost")]
    stop_at_first: bool,
    /// Use the compact solve of small devices; with their --memory, it gives their answer and work
    #[arg(long)]
    compact: bool,
    /// Use the heuristic solve of the smallest devices, which seeks no proof
    #[arg(long, conflicts_with_all = ["compact", "cheapest"])]
    heuristic: bool,
    /// Run so many solvers at once, each in a workspace of its own; with more than one, runs may differ
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..), allow_negative_numbers = true)]
    threads: u8,
}

impl Question {
    /// Where costs or amounts must lose digits, rounding them one way only adds selections, so that solve gives a valid
    /// bound, and the true answer if it holds by the true numbers. If not, the other way gives a selection that does.
    pub fn answer(
        &self,
        model: &Model,
        search: &Search,
        warm: &WarmStart,
        decomposition: Option<Decomposition>,
        monitor: &mut dyn Monitor,
    ) -> Result<Answer> {
        let relaxed = Scaled::rounding_costs(model, RoundingMode::Floor)?.reusing(warm.prepared);
        let posed = self.pose(&relaxed, search.options(warm), decomposition, monitor)?;
        let mut timer = Timer::start(monitor, search.time_limit);
        let (first, holds) = posed.attempt(&relaxed, search, &mut timer)?;
        if holds || !relaxed.is_inexact() {
            return Ok(posed.confirm(&relaxed, first));
        }
        let (safe, _) = posed.attempt(&Scaled::new(model)?.reusing(warm.prepared), search, &mut timer)?;
        Ok(posed.merge(model, &first, safe))
    }

    /// Adds the question to a search's options, in the units of the `relaxed` numbers.
    pub(super) fn pose<'a>(
        &self,
        relaxed: &Scaled,
        mut options: Options<'a>,
        decomposition: Option<Decomposition<'a>>,
        monitor: &mut dyn Monitor,
    ) -> Result<Posed<'a>> {
        rounding_notes(relaxed).for_each(|note| monitor.note(note));
        options.decomposition = decomposition;
        options.epsilon = self.epsilon.unwrap_or(Fraction::ZERO);
        let is_tolerant = relaxed.has_probabilities() && options.epsilon.numerator == 0;
        options.cost_epsilon = self.cost_epsilon.unwrap_or(Fraction::ZERO);
        options.cutoff = self.cutoff.as_ref().map(|cutoff| relaxed.cutoff(cutoff));
        options.stop_at_first = self.stop_at_first;
        let target =
            self.target.as_ref().or(self.mean_impact.as_ref()).map(|target| relaxed.target(target)).transpose()?;
        options.goal = match &target {
            Some(target) => Goal::Target(target.to_units(relaxed.weights.places, RoundingMode::Ceiling)),
            None if self.cheapest => Goal::Cheapest,
            None => Goal::Best,
        };
        if options.goal != Goal::Best && options.epsilon.numerator > 0 {
            monitor.note(
                "--epsilon has no effect with --target or --cheapest; --cost-epsilon accepts a cost near the least"
                    .into(),
            );
        }
        if is_tolerant {
            options.epsilon = CHANCE_EPSILON;
        }
        let engine = match (self.compact, self.heuristic) {
            (true, _) => Engine::Compact,
            (_, true) => Engine::Heuristic,
            _ => Engine::Full,
        };
        let is_plain = options.method == Method::Auto && engine == Engine::Full;
        ensure!(
            self.threads == 1 || is_plain,
            "--compact, --heuristic and --method reduction run on one thread; leave out --threads"
        );
        Ok(Posed { options, engine, threads: self.threads, is_tolerant, target, cutoff: self.cutoff.clone() })
    }
}

/// Which of the library's solves answers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Engine {
    Full,
    Compact,
    Heuristic,
}

/// A question as the library takes it, with its target and its cutoff in the user's units.
pub(super) struct Posed<'a> {
    pub options: Options<'a>,
    pub engine: Engine,
    pub threads: u8,
    /// Whether its epsilon is the `CHANCE_EPSILON`, and not the user's.
    is_tolerant: bool,
    target: Option<Decimal>,
    cutoff: Option<Decimal>,
}

/// A solution, copied out of the workspace.
pub(super) struct Found {
    answer: Answer,
    cause: Option<Rule>,
    /// What the library takes the selection to be worth.
    claimed: Decimal,
}

impl Posed<'_> {
    /// Returns also whether the selection, if there is one, is by the true numbers what the library took it for.
    fn attempt(&self, scaled: &Scaled, search: &Search, timer: &mut Timer) -> Result<(Answer, bool)> {
        let (problem, reading) = (scaled.problem()?, Reading::new(scaled, self.options.goal));
        let found = search.call(&problem, |workspace| {
            let start = Instant::now();
            timer.monitor.begin(&reading);
            let observer = &mut |progress: &Progress| timer.poll(Some(&reading), progress);
            let solve = match self.engine {
                Engine::Full => maxcover::solve_with,
                Engine::Compact => maxcover::solve_compact_with,
                Engine::Heuristic => maxcover::solve_heuristic_with,
            };
            // If the system refuses a workspace, the other threads do without its solver.
            let bytes = workspace.len() as u64;
            let mut blocks: Vec<_> = (1..self.threads).map_while(|_| Block::new(bytes).ok()).collect();
            let team;
            let solution = if blocks.is_empty() {
                solve(&problem, &self.options, workspace, observer)?
            } else {
                let workspaces = [workspace].into_iter().chain(blocks.iter_mut().map(Block::bytes));
                team = threads::solve(&problem, &self.options, workspaces, observer)?;
                team.solution()
            };
            let seconds = start.elapsed().as_secs_f64();
            timer.monitor.end();
            Ok(self.read(scaled, &solution, seconds, timer.explain(solution.limit), timer.monitor))
        })??;
        self.conclude(scaled, found, search, timer)
    }

    /// Scores a solution by the true numbers.
    pub fn read(
        &self,
        scaled: &Scaled,
        solution: &Solution,
        seconds: f64,
        stop: Option<Stop>,
        monitor: &mut dyn Monitor,
    ) -> Result<Found> {
        // Only what the existing sensors achieve alone can take a search.
        let selection =
            solution.feasible.then(|| score(scaled, solution.selected, Assignment::Found(solution.offers), monitor));
        let is_optimal = self.is_tolerant && self.options.goal == Goal::Best && solution.status == Status::Approximate;
        let answer = Answer {
            outcome: Outcome {
                status: if is_optimal { Status::Optimal } else { solution.status },
                stop,
                message: stop.filter(|_| !solution.feasible).map(not_found),
                clash: None,
                seconds,
                statistics: solution.statistics,
                costs: scaled.costs,
                weights: scaled.weights,
            },
            selection: selection.transpose()?,
            bound: scaled.weights.signed(solution.net_bound).min(scaled.total_weight()),
            cost_bound: (self.options.goal != Goal::Best).then(|| scaled.costs.number(solution.cost_bound)),
            target: self.target.clone(),
            cutoff: self.cutoff.clone(),
            prices: solution.prices.to_vec(),
            uncoverable: Vec::new(),
        };
        Ok(Found { answer, cause: solution.cause, claimed: scaled.weights.signed(solution.net_value) })
    }

    /// Tells whether the selection holds, as `attempt` does, or explains why there is none.
    pub fn conclude(
        &self,
        scaled: &Scaled,
        found: Found,
        search: &Search,
        timer: &mut Timer,
    ) -> Result<(Answer, bool)> {
        let Found { mut answer, cause, claimed } = found;
        if let Some(selection) = &answer.selection {
            let holds = selection.broken.is_none() && selection.value >= claimed;
            return Ok((answer, holds));
        }
        let (model, ceiling) = (scaled.model, Ceiling::of(scaled)?);
        if answer.outcome.status == Status::Infeasible {
            let proof = (cause, answer.outcome.statistics.work);
            let clash = clash::find(&scaled.problem()?, &self.options, proof, search, timer);
            let demand = Demand { target: self.target.as_ref(), cutoff: self.cutoff.as_ref() };
            answer.outcome.message = Some(explain::infeasibility(cause, clash.as_ref(), model, demand));
            answer.outcome.clash = clash;
            explain_shortfall(&mut answer, cause, scaled, &ceiling);
            // Any number bounds the cost of what nothing reaches. Without a budget, the library's is only the largest it knows.
            answer.cost_bound =
                answer.cost_bound.map(|least| model.budget.as_ref().map_or_else(Decimal::default, |_| least));
        }
        answer.uncoverable = ceiling.uncoverable;
        Ok((answer, true))
    }

    /// The answer for the relaxed numbers, as one for the true numbers.
    pub fn confirm(&self, relaxed: &Scaled, mut answer: Answer) -> Answer {
        // The proof of the least cost holds only as far as the selection's own costs lost no digits.
        let costs = answer.selection.as_ref().zip(answer.cost_bound.as_ref());
        if relaxed.costs.rounded
            && answer.outcome.stop.is_none()
            && costs.is_some_and(|(selection, least)| !is_within(&selection.cost, least, self.options.cost_epsilon))
        {
            (answer.outcome.status, answer.outcome.stop) = (Status::Stopped, Some(Stop::Precision));
        }
        answer
    }

    /// The selection for the safe numbers, with the bounds for the relaxed ones.
    pub fn merge(&self, model: &Model, relaxed: &Answer, mut safe: Answer) -> Answer {
        safe.outcome.seconds += relaxed.outcome.seconds;
        let proved = safe
            .selection
            .as_ref()
            .is_some_and(|selection| selection.value >= relaxed.bound && self.options.goal == Goal::Best);
        safe.bound = if self.target.is_some() { model.total_weight() } else { relaxed.bound.clone() };
        safe.cost_bound = relaxed.cost_bound.clone();
        if !proved && safe.outcome.stop.is_none() {
            (safe.outcome.status, safe.outcome.stop) = (Status::Stopped, Some(Stop::Precision));
            safe.outcome.clash = None;
            safe.outcome.message = safe.selection.is_none().then(|| not_found(Stop::Precision));
        }
        safe
    }
}

fn is_within(cost: &Decimal, least: &Decimal, epsilon: Fraction) -> bool {
    let [part, whole] = [epsilon.numerator, epsilon.denominator].map(|number| Decimal::from(u64::from(number)));
    &(cost - least) * &whole <= least * &part
}

/// Selections that fall short of a target or a cutoff may still exist, so the bound has to hold for them.
fn explain_shortfall(answer: &mut Answer, cause: Option<Rule>, scaled: &Scaled, ceiling: &Ceiling) {
    let Some(demanded) = answer.target.as_ref().max(answer.cutoff.as_ref()) else { return };
    let proved = if matches!(cause, Some(Rule::Target | Rule::Cutoff)) { &answer.bound } else { demanded };
    answer.bound = proved.min(&ceiling.reachable).clone();
    if let Some(target) = answer.target.as_ref().filter(|&target| answer.bound < *target)
        && matches!(cause, None | Some(Rule::Target))
    {
        let clash = answer.outcome.clash.as_ref();
        answer.outcome.message = Some(explain::out_of_reach(scaled.model, target, &answer.bound, ceiling, clash));
    }
}
