//! Timed, checked solves, and the tables that report them.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use anyhow::{Error, Result, ensure};
use maxcover::{Method, Options, Progress, SetId, Statistics, Status, reduction, solve_with};

use crate::common::{self, Instance};

pub struct Bench {
    pub runs: u32,
    pub time_limit: Duration,
    pub seed: u64,
}

/// A checked solution, owned, with the median time of the solve call.
pub struct Run {
    pub seconds: f64,
    pub status: Status,
    pub value: Option<u64>,
    pub cost: u64,
    pub bound: u64,
    pub selected: Vec<SetId>,
    pub offers: Vec<u32>,
    pub prices: Vec<u32>,
    pub statistics: Statistics,
}

impl Run {
    /// Fails if two runs on one problem contradict each other.
    pub fn agrees_with(&self, other: &Self) -> Result<()> {
        let bound = |run: &Self| (run.status != Status::Infeasible).then_some(run.bound);
        let (best, least) = (self.value.max(other.value), bound(self).min(bound(other)));
        ensure!(best <= least, "one run found {best:?}, but another proved a bound of {least:?}");
        Ok(())
    }

    /// The status, with the gap if there is one.
    pub fn outcome(&self) -> String {
        let status = format!("{:?}", self.status).to_lowercase();
        match self.value {
            Some(value) if self.status != Status::Optimal => {
                format!("{status}, gap {:.4} %", 100.0 * (self.bound - value) as f64 / self.bound.max(1) as f64)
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

    /// Solves in an ample workspace, which the runs share.
    pub fn solve(&self, instance: &Instance, options: &Options) -> Result<Run> {
        let arrays = instance.arrays();
        let problem = arrays.problem();
        let mut workspace = common::workspace(match options.method {
            Method::Reduction => reduction::ample_workspace(&problem),
            _ => problem.counts().ample_workspace(),
        });
        let mut times = vec![];
        loop {
            let (start, observer) = (Instant::now(), &mut self.deadline());
            let solution = solve_with(&problem, options, &mut workspace, observer)?;
            times.push(start.elapsed().as_secs_f64());
            if times.len() == self.runs as usize || solution.status == Status::Stopped {
                common::check(instance, &solution).map_err(Error::msg)?;
                return Ok(Run {
                    seconds: if solution.status == Status::Stopped { times[times.len() - 1] } else { median(times) },
                    status: solution.status,
                    value: solution.feasible.then_some(solution.value),
                    cost: solution.cost,
                    bound: solution.bound,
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
