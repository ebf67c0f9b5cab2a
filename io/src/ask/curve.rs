//! The search for the best value at every budget.

use std::time::Instant;

use anyhow::Result;
use clap::Args;
use maxcover::Status;

use super::monitor::{Timer, not_found};
use super::{Monitor, Reading, Search, WarmStart, clash, rounding_notes};
use crate::answer::{Curve, Outcome, Step, Stop};
use crate::explain::{self, Demand};
use crate::model::Model;
use crate::number::Decimal;
use crate::scaled::Scaled;

#[derive(Args)]
pub struct CurveQuestion {
    /// Also give the selection at this budget; may be repeated
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    at: Vec<Decimal>,
    /// Give the selection at every step
    #[arg(long)]
    selections: bool,
}

impl CurveQuestion {
    pub fn answer(&self, model: &Model, search: &Search, warm: &WarmStart, monitor: &mut dyn Monitor) -> Result<Curve> {
        let curve = self.find(model, search, warm, monitor)?;
        for budget in &self.at {
            if curve.steps.first().is_some_and(|step| step.cost > *budget) {
                monitor.note(format!("--at {budget}: no step costs so little"));
            } else if model.budget.as_ref().is_some_and(|limit| budget > limit) {
                monitor.note(format!("--at {budget}: the curve ends at the problem's budget; raise it with --budget"));
            }
        }
        Ok(curve)
    }

    fn find(&self, model: &Model, search: &Search, warm: &WarmStart, monitor: &mut dyn Monitor) -> Result<Curve> {
        let scaled = Scaled::new(model)?;
        rounding_notes(&scaled).for_each(|note| monitor.note(note));
        let (problem, options) = (scaled.problem()?, search.options(warm));
        let reading = Reading::new(&scaled, options.goal);
        let mut timer = Timer::start(monitor, search.time_limit);
        let (mut curve, cause) = search.call(&problem, |workspace| {
            let start = Instant::now();
            timer.monitor.begin(&reading);
            let observer = &mut |progress: &_| timer.poll(Some(&reading), progress);
            let curve = maxcover::curve_with(&problem, &options, workspace, observer)?;
            let seconds = start.elapsed().as_secs_f64();
            timer.monitor.end();
            // Numbers are rounded safely, so each step can be bought at its cost, but a cheaper or better one may exist.
            let stop = timer.explain(curve.limit).or(scaled.is_inexact().then_some(Stop::Precision));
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
            let status = if stop.is_some() { Status::Stopped } else { curve.status };
            let found = Curve {
                outcome: Outcome {
                    status,
                    stop,
                    message: stop.filter(|_| curve.points.is_empty()).map(not_found),
                    clash: None,
                    seconds,
                    statistics: curve.statistics,
                    costs: scaled.costs,
                    weights: scaled.weights,
                },
                complete: curve.complete && !scaled.is_inexact(),
                steps: curve.points.iter().enumerate().map(step).collect(),
            };
            Ok((found, curve.cause))
        })?;
        let outcome = &mut curve.outcome;
        if outcome.status == Status::Infeasible {
            outcome.clash = clash::find(&problem, &options, (cause, outcome.statistics.work), search, &mut timer);
            outcome.message = Some(explain::infeasibility(cause, outcome.clash.as_ref(), model, Demand::default()));
        }
        Ok(curve)
    }
}
