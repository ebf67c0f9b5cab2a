//! The search for the best value at every budget.

use std::time::Instant;

use anyhow::{Result, ensure};
use clap::Args;
use maxcover::{Point, Status, UNLIMITED};

use super::monitor::{Timer, not_found};
use super::{Monitor, Reading, Search, WarmStart, clash, rounding_notes};
use crate::answer::{Curve, Outcome, Step, StepBounds, Stop};
use crate::explain::{self, Demand};
use crate::model::Model;
use crate::number::{Decimal, RoundingMode};
use crate::scaled::Scaled;
use crate::values;

#[derive(Args)]
pub struct CurveQuestion {
    /// Start at this budget; the curve ends at the problem's, or at --budget
    #[arg(long, value_name = "COST", value_parser = values::number, allow_negative_numbers = true)]
    least_budget: Option<Decimal>,
    /// Give at most this many points, at evenly spaced budgets [default: every step]
    #[arg(long, value_name = "N", value_parser = values::count, allow_negative_numbers = true)]
    max_points: Option<u32>,
    /// Also give the selection at this budget; may be repeated
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    at: Vec<Decimal>,
    /// Give the selection at every step
    #[arg(long)]
    selections: bool,
}

impl CurveQuestion {
    pub fn answer(&self, model: &Model, search: &Search, warm: &WarmStart, monitor: &mut dyn Monitor) -> Result<Curve> {
        if let Some((least, most)) = self.least_budget.as_ref().zip(model.budget.as_ref()) {
            ensure!(least <= most, "--least-budget {least} is above the budget of {most}; raise that with --budget");
        }
        let curve = self.find(model, search, warm, monitor)?;
        for budget in &self.at {
            caveat(budget, &curve, model).into_iter().for_each(|text| monitor.note(format!("--at {budget}: {text}")));
        }
        Ok(curve)
    }

    fn find(&self, model: &Model, search: &Search, warm: &WarmStart, monitor: &mut dyn Monitor) -> Result<Curve> {
        let scaled = Scaled::new(model)?.reusing(warm.prepared);
        rounding_notes(&scaled).for_each(|note| monitor.note(note));
        let (problem, mut options) = (scaled.problem()?, search.options(warm));
        options.least_budget =
            self.least_budget.as_ref().map_or(0, |least| least.to_units(scaled.costs.places, RoundingMode::Floor));
        options.max_points = self.max_points.unwrap_or(options.max_points);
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
                least_budget: self.least_budget.clone(),
                steps: self.steps(&curve, &scaled),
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

    fn steps(&self, curve: &maxcover::Curve, scaled: &Scaled) -> Vec<Step> {
        let cost = |point: &Point| scaled.costs.number(point.cost);
        let value = |units| &scaled.weights.number(units) - &scaled.weights.number(curve.offset);
        let steps_within = |budget| curve.points.partition_point(|point| cost(point) <= budget);
        let asked: Vec<usize> = self.at.iter().cloned().map(steps_within).collect();
        let bounds = |at: usize| StepBounds {
            bound: value(curve.bound(curve.points[at].cost)),
            bound_before_next: value(curve.bound(curve.points.get(at + 1).map_or(UNLIMITED, |next| next.cost - 1))),
        };
        let step = |(at, point)| Step {
            cost: cost(point),
            value: value(point.value),
            count: curve.selected(at).count(),
            selected: (self.selections || asked.contains(&(at + 1)))
                .then(|| curve.selected(at).map(|set| set.index()).collect()),
            bounds: (!curve.complete && !scaled.is_inexact()).then(|| Box::new(bounds(at))),
        };
        curve.points.iter().enumerate().map(step).collect()
    }
}

/// Why the curve may not hold the best selection at a budget.
fn caveat(budget: &Decimal, curve: &Curve, model: &Model) -> Option<&'static str> {
    let Some(step) = curve.steps.iter().rfind(|step| step.cost <= *budget) else {
        return (!curve.steps.is_empty()).then_some("no point of the curve costs so little");
    };
    if model.budget.as_ref().is_some_and(|limit| budget > limit) {
        return Some("the curve ends at the problem's budget; raise it with --budget");
    }
    let bounds = step.bounds.as_ref()?;
    let bound = if step.cost == *budget { &bounds.bound } else { &bounds.bound_before_next };
    (*bound > step.value).then_some("the point below it is not proved the best there; `solve --budget` finds that")
}
