//! Timed, checked solves, and the tables that report them.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use anyhow::{Error, Result, ensure};
use maxcover::{Goal, Method, Options, Progress, SetId, Statistics, Status, UNLIMITED, reduction, solve_with};
use maxcover_io::values::Target;

use crate::common::{self, Instance};
use crate::file;

pub struct Bench {
    pub runs: u32,
    pub time_limit: Duration,
    pub seed: u64,
    /// The bytes of workspace for a solve, if they are not to be ample.
    pub memory: Option<u64>,
}

/// A checked solution, owned, with the median time of the solve call.
pub struct Run {
    pub seconds: f64,
    pub status: Status,
    pub value: Option<u64>,
    pub cost: u64,
    pub bound: u64,
    /// What is maximized, with its sign: the value or, under a target, the negated cost.
    pub objective: Option<i64>,
    /// No selection has a greater objective. There is none if there is no selection.
    pub objective_bound: Option<i64>,
    pub selected: Vec<SetId>,
    pub offers: Vec<u32>,
    pub prices: Vec<u32>,
    pub statistics: Statistics,
}

impl Run {
    /// Fails if two runs on one problem contradict each other.
    pub fn agrees_with(&self, other: &Self) -> Result<()> {
        let (best, least) = (self.objective.max(other.objective), self.objective_bound.min(other.objective_bound));
        ensure!(best <= least, "one run found {best:?}, but another proved a bound of {least:?}");
        Ok(())
    }

    /// The status, with the gap if there is one.
    pub fn outcome(&self) -> String {
        let status = format!("{:?}", self.status).to_lowercase();
        match self.objective.zip(self.objective_bound) {
            Some((found, bound)) if self.status != Status::Optimal => {
                format!("{status}, gap {:.4} %", 100.0 * (bound - found) as f64 / bound.abs().max(1) as f64)
            }
            _ => status,
        }
    }

    pub fn worth(&self) -> String {
        self.value.map_or("none".into(), |value| value.to_string())
    }
}

impl Bench {
    /// An observer that stops a solve at the time limit, counted from now.
    pub fn deadline(&self) -> impl FnMut(&Progress) -> ControlFlow<()> + use<> {
        let (start, limit) = (Instant::now(), self.time_limit);
        move |_| if start.elapsed() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    /// Solves in one workspace, which the runs share.
    pub fn solve(&self, instance: &Instance, options: &Options) -> Result<Run> {
        let arrays = instance.arrays();
        let problem = arrays.problem();
        let mut workspace = common::workspace(self.memory.unwrap_or_else(|| match options.method {
            Method::Reduction => reduction::ample_workspace(&problem),
            _ => problem.counts().ample_workspace(),
        }));
        let mut times = vec![];
        loop {
            let (start, observer) = (Instant::now(), &mut self.deadline());
            let solution = solve_with(&problem, options, &mut workspace, observer)?;
            times.push(start.elapsed().as_secs_f64());
            if times.len() == self.runs as usize || solution.status == Status::Stopped {
                common::check(instance, &solution).map_err(Error::msg)?;
                let (objective, bound) = match options.goal {
                    Goal::Target(target) => {
                        ensure!(!solution.feasible || solution.net_value >= target as i64, "the target is missed");
                        (-(solution.cost as i64), -(solution.cost_bound as i64))
                    }
                    _ => (solution.net_value, solution.net_bound),
                };
                return Ok(Run {
                    seconds: if solution.status == Status::Stopped { times[times.len() - 1] } else { median(times) },
                    status: solution.status,
                    value: solution.feasible.then_some(solution.value),
                    cost: solution.cost,
                    bound: solution.bound,
                    objective: solution.feasible.then_some(objective),
                    objective_bound: (solution.status != Status::Infeasible).then_some(bound),
                    selected: solution.selected.to_vec(),
                    offers: solution.offers.to_vec(),
                    prices: solution.prices.to_vec(),
                    statistics: solution.statistics,
                });
            }
        }
    }

    /// The median time of a call.
    pub fn time(&self, mut call: impl FnMut() -> Result<()>) -> Result<f64> {
        let once = |_| {
            let start = Instant::now();
            call().map(|()| start.elapsed().as_secs_f64())
        };
        (0..self.runs).map(once).collect::<Result<_>>().map(median)
    }
}

/// The options that ask for the best value or, with the budget and the count lifted, for the least cost of a target.
pub fn question(instance: &mut Instance, target: Option<&Target>) -> Result<Options<'static>> {
    let mut options = Options::DEFAULT;
    if let Some(target) = target {
        (instance.budget, instance.max_selected) = (UNLIMITED, UNLIMITED);
        options.goal = Goal::Target(file::weight(instance, target)?);
    }
    Ok(options)
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// A quantity to three digits, in the largest unit that it reaches.
fn in_units(amount: f64, step: f64, units: [&str; 4]) -> String {
    let power = (1..4).take_while(|&power| amount >= step.powi(power)).count();
    let amount = amount / step.powi(power as i32);
    let decimals = usize::from(amount < 100.0) + usize::from(amount < 10.0);
    format!("{amount:.decimals$} {}", units[power])
}

pub fn duration(seconds: f64) -> String {
    in_units(seconds * 1e9, 1000.0, ["ns", "µs", "ms", "s"])
}

pub fn size(bytes: u64) -> String {
    in_units(bytes as f64, 1024.0, ["B", "KiB", "MiB", "GiB"])
}

/// Starts a Markdown table whose columns are separated by `" | "`.
pub fn header(columns: &str) {
    println!("| {columns} |\n|---|{}", "--:|".repeat(columns.matches(" | ").count()));
}

pub fn row(cells: &[&dyn std::fmt::Display]) {
    println!("| {} |", cells.iter().map(ToString::to_string).collect::<Vec<_>>().join(" | "));
}
