//! `maxcover curve`.

use std::time::Instant;

use anyhow::Result;
use clap::Args;
use maxcover::Status;
use maxcover_io::answer::{self, Outcome, Step, Stop};
use maxcover_io::explain::{self, Demand};
use maxcover_io::model::Model;
use maxcover_io::number::Decimal;
use maxcover_io::scaled::Scaled;
use maxcover_io::write::{csv, picture, report, result};

use super::Statement;
use super::destinations::{Destinations, Exports, Product};
use super::search::{Search, note_rounding};
use super::solve::not_found;
use crate::output;
use crate::progress::Reading;
use crate::watch::Watch;

#[derive(Args)]
pub struct Curve {
    /// Also give the selection at this budget; may be repeated
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    at: Vec<Decimal>,
    /// Give the selection at every step
    #[arg(long)]
    selections: bool,
    #[command(flatten)]
    statement: Statement,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    destinations: Destinations,
}

impl Curve {
    /// Returns whether the curve has a point.
    pub fn run(&self) -> Result<bool> {
        let (destinations, exports) = (&self.destinations, &Exports::default());
        destinations.check(exports, self.statement.paths())?;
        let model = self.statement.load()?;
        let curve = self.find(&model)?;
        for budget in &self.at {
            if curve.steps.first().is_some_and(|step| step.cost > *budget) {
                output::note(format!("--at {budget}: no step costs so little"));
            } else if model.budget.as_ref().is_some_and(|limit| budget > limit) {
                output::note(format!("--at {budget}: the curve ends at the problem's budget; raise it with --budget"));
            }
        }
        let text = if self.destinations.json {
            result::curve(&model, &curve)?
        } else {
            report::curve(&model, &curve, self.destinations.all)
        };
        let files: [Product; 2] = [
            (&destinations.csv, &|| csv::curve(&model, &curve)),
            (&destinations.plot, &|| Ok(picture::curve(&model, &curve))),
        ];
        destinations.deliver(exports, &text, if curve.steps.is_empty() { &[] } else { &files })?;
        if !destinations.has_report(exports) {
            curve.outcome.message.inspect(|message| output::complain("error", message));
        }
        Ok(!curve.steps.is_empty())
    }

    fn find(&self, model: &Model) -> Result<answer::Curve> {
        let scaled = Scaled::new(model)?;
        note_rounding(&scaled);
        let (problem, warm) = (scaled.problem()?, self.search.warm_start(model)?);
        let options = self.search.options(&warm);
        let reading = Reading::new(&scaled, options.goal);
        let mut watch = Watch::start(self.search.time_limit);
        self.search.call(&problem, |workspace| {
            let start = Instant::now();
            let observer = &mut |progress: &_| watch.poll(|| reading.line(progress));
            let curve = maxcover::curve_with(&problem, &options, workspace, observer)?;
            let seconds = start.elapsed().as_secs_f64();
            // Costs are rounded up, so each step can be bought at its cost, but a cheaper or better one may exist.
            let stop = watch.explain(curve.limit).or(scaled.costs.rounded.then_some(Stop::Precision));
            let cost = |point: &maxcover::Point| scaled.costs.number(point.cost);
            let steps_within = |budget| curve.points.partition_point(|point| cost(point) <= budget);
            let asked: Vec<usize> = self.at.iter().cloned().map(steps_within).collect();
            let step = |(at, point)| Step {
                cost: cost(point),
                value: &scaled.weights.number(point.value) - &scaled.weights.number(curve.offset),
                count: curve.selected(at).count(),
                selected: (self.selections || asked.contains(&(at + 1)))
                    .then(|| curve.selected(at).map(|set| set.index()).collect()),
            };
            let message = curve
                .points
                .is_empty()
                .then(|| stop.map_or_else(|| explain::infeasibility(curve.cause, model, Demand::default()), not_found));
            let status = if stop.is_some() { Status::Stopped } else { curve.status };
            Ok(answer::Curve {
                outcome: Outcome {
                    status,
                    stop,
                    message,
                    seconds,
                    statistics: curve.statistics,
                    costs: scaled.costs,
                    weights: scaled.weights,
                },
                complete: curve.complete && !scaled.costs.rounded,
                steps: curve.points.iter().enumerate().map(step).collect(),
            })
        })
    }
}
