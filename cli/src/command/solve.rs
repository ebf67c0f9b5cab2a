//! `maxcover solve`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;
use clap::{ArgGroup, Args};
use maxcover::{Fraction, Goal, Options, Progress, Rule, Solution, Status};
use maxcover_io::answer::{Answer, Assignment, Ceiling, Outcome, Selection, Stop};
use maxcover_io::explain::{self, Demand};
use maxcover_io::model::Model;
use maxcover_io::number::{Decimal, RoundingMode};
use maxcover_io::read::pace::TreeFile;
use maxcover_io::read::{Format, Source};
use maxcover_io::scaled::Scaled;
use maxcover_io::values::{self, Target};
use maxcover_io::write::{report, result};

use super::destinations::{Destinations, Exports};
use super::search::{SCORING_SECONDS, Search, note_open_score, note_rounding};
use super::{Statement, decompose};
use crate::output;
use crate::progress::{Log, Reading};
use crate::watch::Watch;

#[derive(Args)]
#[command(group = ArgGroup::new("least_cost").args(["target", "mean_impact", "cheapest"]).multiple(true))]
pub struct Solve {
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
    /// Log each stage's work, the best selection and the bound on standard error
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    statement: Statement,
    #[command(flatten)]
    search: Search,
    /// A PACE .td of the problem's incidence graph, for the solver to follow
    #[arg(long, value_name = "FILE")]
    decomposition: Option<PathBuf>,
    #[command(flatten)]
    destinations: Destinations,
    #[command(flatten)]
    exports: Exports,
}

impl Solve {
    /// Returns whether there is a selection.
    pub fn run(&self) -> Result<bool> {
        self.destinations.check(&self.exports, self.statement.paths())?;
        let (model, format) = self.statement.load_from(&self.statement.input.open()?)?;
        self.exports.check(&model)?;
        let answer = self.answer(&model, format)?;
        let text = if self.destinations.json {
            result::solve(&model, &answer)?
        } else {
            report::solve(&model, &answer, self.destinations.all)
        };
        let (headline, selection) = (report::headline(&model, &answer), answer.selection.as_ref());
        self.destinations.deliver_selection(&self.exports, &text, &headline, &model, selection)?;
        if selection.is_none() && !self.destinations.has_report(&self.exports) {
            answer.outcome.message.as_ref().inspect(|message| output::complain("error", message));
        }
        // The process is about to end, and freeing a million names one by one would only delay that.
        std::mem::forget(model);
        Ok(selection.is_some())
    }

    /// Where costs must lose digits, rounding them down only adds selections, so that solve gives a valid bound, and
    /// the true answer if it fits the true budget. If not, rounding them up gives a selection that does.
    fn answer(&self, model: &Model, format: Format) -> Result<Answer> {
        let relaxed = Scaled::rounding_costs(model, RoundingMode::Floor)?;
        note_rounding(&relaxed);
        let warm = self.search.warm_start(model)?;
        let tree = self.decomposition.as_deref().map(|path| read_tree(path, &relaxed, format)).transpose()?;
        let mut options = self.search.options(&warm);
        options.decomposition = tree.as_ref().map(decompose::view).transpose()?;
        options.epsilon = self.epsilon.unwrap_or(Fraction::ZERO);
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
            output::note(
                "--epsilon has no effect with --target or --cheapest; --cost-epsilon accepts a cost near the least",
            );
        }
        let mut watch = Watch::start(self.search.time_limit);
        if self.verbose {
            watch.hide();
        }
        let demand = Demand { target: target.as_ref(), cutoff: self.cutoff.as_ref() };
        let mut first = self.attempt(&relaxed, &options, demand, &mut watch)?;
        if !relaxed.costs.rounded || first.selection.as_ref().is_none_or(|selection| selection.broken.is_none()) {
            // The proof of the least cost holds only as far as the selection's own costs lost no digits.
            let costs = first.selection.as_ref().zip(first.cost_bound.as_ref());
            if relaxed.costs.rounded
                && first.outcome.stop.is_none()
                && costs.is_some_and(|(selection, least)| !is_within(&selection.cost, least, options.cost_epsilon))
            {
                (first.outcome.status, first.outcome.stop) = (Status::Stopped, Some(Stop::Precision));
            }
            return Ok(first);
        }
        let mut safe = self.attempt(&Scaled::new(model)?, &options, demand, &mut watch)?;
        safe.outcome.seconds += first.outcome.seconds;
        let proved = safe
            .selection
            .as_ref()
            .is_some_and(|selection| selection.value >= first.bound && options.goal == Goal::Best);
        (safe.bound, safe.cost_bound) =
            (if target.is_some() { model.total_weight() } else { first.bound }, first.cost_bound);
        if !proved && safe.outcome.stop.is_none() {
            (safe.outcome.status, safe.outcome.stop) = (Status::Stopped, Some(Stop::Precision));
            safe.outcome.message = safe.selection.is_none().then(|| not_found(Stop::Precision));
        }
        Ok(safe)
    }

    fn attempt(&self, scaled: &Scaled, options: &Options, demand: Demand, watch: &mut Watch) -> Result<Answer> {
        let (model, problem) = (scaled.model, scaled.problem()?);
        let (total, reading) = (scaled.total_weight(), Reading::new(scaled, options.goal));
        let (mut answer, cause) = self.search.call(&problem, |workspace| {
            let start = Instant::now();
            let mut log = self.verbose.then(|| Log::start(&reading));
            let observer = &mut |progress: &Progress| {
                log.iter_mut().for_each(|log| log.record(progress));
                watch.poll(|| reading.line(progress))
            };
            let solution = maxcover::solve_with(&problem, options, workspace, observer)?;
            let seconds = start.elapsed().as_secs_f64();
            log.into_iter().for_each(Log::finish);
            let stop = watch.explain(solution.limit);
            let message = (!solution.feasible)
                .then(|| stop.map_or_else(|| explain::infeasibility(solution.cause, model, demand), not_found));
            let selection = solution.feasible.then(|| score(scaled, &solution));
            let answer = selection.transpose().map(|selection| Answer {
                outcome: Outcome {
                    status: solution.status,
                    stop,
                    message,
                    seconds,
                    statistics: solution.statistics,
                    costs: scaled.costs,
                    weights: scaled.weights,
                },
                selection,
                bound: scaled.weights.signed(solution.net_bound).min(total.clone()),
                cost_bound: (options.goal != Goal::Best).then(|| scaled.costs.number(solution.cost_bound)),
                target: demand.target.cloned(),
                cutoff: demand.cutoff.cloned(),
                prices: solution.prices.to_vec(),
                uncoverable: Vec::new(),
            });
            Ok(answer.map(|answer| (answer, solution.cause)))
        })??;
        if answer.selection.is_none() {
            let ceiling = Ceiling::of(scaled)?;
            if answer.outcome.status == Status::Infeasible {
                explain_shortfall(&mut answer, cause, scaled, &ceiling);
            }
            answer.uncoverable = ceiling.uncoverable;
        }
        Ok(answer)
    }
}

/// Only what the existing sensors achieve alone can take a search.
fn score(scaled: &Scaled, solution: &Solution) -> Result<Selection> {
    let mut watch = Watch::start(Some(SCORING_SECONDS));
    let observer = &mut |_: &Progress| watch.poll(|| "scoring the existing sensors".into());
    Selection::score(scaled, solution.selected, Assignment::Found(solution.offers), observer).inspect(note_open_score)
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
        answer.outcome.message = Some(explain::out_of_reach(scaled.model, target, &answer.bound, ceiling));
    }
}

pub fn not_found(stop: Stop) -> String {
    format!(
        "{} ended the search before it found a selection that meets the rules; there may still be one",
        stop.phrase()
    )
}

/// For a graph that is solved as a dominating-set problem, a decomposition of that graph itself will do.
fn read_tree(path: &Path, scaled: &Scaled, format: Format) -> Result<TreeFile> {
    let source = Source::open(path, &mut None)?;
    let mut tree = maxcover_io::read::pace::tree(&source)?;
    if format == Format::Gr && tree.vertices == scaled.model.sets.len() {
        tree = tree.doubled();
    }
    decompose::check(&decompose::incidence(scaled)?, &tree).map_err(|error| source.error(error))?;
    Ok(tree)
}
