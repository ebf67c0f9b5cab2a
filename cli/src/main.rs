//! The `maxcover` command.

#![forbid(unsafe_code)]
#![allow(dead_code)]

mod model;
mod number;
mod read;
mod scaled;
mod words;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use clap::Parser;
use indexmap::IndexMap;
use maxcover::{Error, Fraction, Goal, Method, Options, UNLIMITED, UNSERVED};
use number::{Decimal, RoundingMode};

#[derive(Parser)]
enum Command {
    Solve {
        file: PathBuf,
        #[arg(long)]
        json: bool,
        #[arg(long)]
        budget: Option<Decimal>,
        #[arg(long, default_value = "inf")]
        time_limit: f64,
        #[arg(long)]
        memory: Option<u64>,
        #[arg(long, default_value = "0")]
        epsilon: Decimal,
        #[arg(long, default_value = "auto", value_parser = ["auto", "reduction"])]
        method: String,
        #[arg(long)]
        target: Option<Decimal>,
        #[arg(long)]
        cheapest: bool,
        #[arg(long, default_value_t = UNLIMITED)]
        work_limit: u64,
        #[arg(long, default_value_t = 0)]
        seed: u64,
    },
}

fn main() -> Result<()> {
    let Command::Solve {
        file,
        json: _,
        budget,
        time_limit,
        memory,
        epsilon,
        method,
        target,
        cheapest,
        work_limit,
        seed,
    } = Command::parse();
    let mut model = read::json::read(&read::Source::open(&file)?)?;
    model.budget = budget.or(model.budget);
    let scaled = scaled::Scaled::new(&model);
    let problem = scaled.problem()?;
    let mut options = Options::DEFAULT;
    options.goal = match target {
        Some(target) => Goal::Target(target.to_units(scaled.weights.places, RoundingMode::Ceiling)),
        None if cheapest => Goal::Cheapest,
        None => Goal::Best,
    };
    options.method = if method == "auto" { Method::Auto } else { Method::Reduction };
    options.epsilon =
        Fraction { numerator: epsilon.to_units(9, RoundingMode::Floor).try_into()?, denominator: 1_000_000_000 };
    (options.work_limit, options.seed) = (work_limit, seed);
    let mut bytes = memory.unwrap_or(problem.counts().ample_workspace());
    loop {
        let mut block = Vec::<u8>::new();
        block.try_reserve_exact(bytes as usize)?;
        let start = Instant::now();
        let mut observer = |_: &_| {
            if start.elapsed().as_secs_f64() < time_limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let solution = match maxcover::solve_with(&problem, &options, block.spare_capacity_mut(), &mut observer) {
            Err(Error::Workspace { needed }) if memory.is_none() => {
                bytes = needed.max(bytes) * 4;
                continue;
            }
            result => result?,
        };
        let seconds = start.elapsed().as_secs_f64();
        let served = solution.offers.iter().enumerate().filter(|&(_, &offer)| offer != UNSERVED);
        let assignment: IndexMap<_, _> = served
            .map(|(at, &offer)| (model.element_name(at), model.set_name(problem.offer_set(offer).index())))
            .collect();
        let statistics = solution.statistics;
        let result = serde_json::json!({
            "status": format!("{:?}", solution.status).to_lowercase(),
            "value": scaled.weights.number(solution.value),
            "cost": scaled.costs.number(solution.cost),
            "bound": scaled.weights.number(solution.bound),
            "selected": solution.selected.iter().map(|set| model.set_name(set.index())).collect::<Vec<_>>(),
            "assignment": assignment,
            "seconds": seconds,
            "workspace_bytes": statistics.workspace_bytes,
            "width": statistics.width,
            "work": statistics.work,
            "sweeps": statistics.sweeps,
            "rounds": statistics.rounds,
            "states": statistics.states,
            "nodes": statistics.nodes,
        });
        println!("{result}");
        std::process::exit((!solution.feasible).into());
    }
}
