//! What it costs to run a solve in steps: the work of all steps over that of one call, and the largest step.

use anyhow::{Error, Result, ensure};
use clap::ValueEnum;
use maxcover::{Goal, Options, Problem, Solution, Solver, Status, UNLIMITED, Workspace, solve};

use crate::common::{self, Instance};
use crate::families::Family;
use crate::measure::{Bench, header, row};

/// Each size of step, and the most work that its steps may take together, in that of one call.
const SIZES: [(u64, u64); 3] = [(2_000, 30), (20_000, 30), (200_000, 2)];
/// The work of one call on the problems that count.
const WORKS: std::ops::RangeInclusive<u64> = 100_000..=10_000_000;
/// A step may take twice its size, and so many passes over the problem.
const MOST_PASSES: f64 = 10.0;
/// Steps that have taken this many times the work of one call are given up.
const PATIENCE: u64 = 100;
const SETS: usize = 200;
const SEEDS: u64 = 3;

/// How the steps of one size went.
struct Stepped {
    is_proved: bool,
    /// Their work over that of one call.
    ratio: f64,
    /// By how many passes over the problem the largest took more than twice its size.
    passes: f64,
}

/// What a goal optimizes.
fn objective(goal: Goal, solution: &Solution) -> (i64, Option<u64>) {
    (solution.net_value, (goal != Goal::Best).then_some(solution.cost))
}

fn step(
    instance: &Instance,
    problem: &Problem,
    goal: Goal,
    whole: &Solution,
    size: u64,
    workspace: &mut Workspace,
) -> Result<Stepped> {
    let mut options = Options::DEFAULT;
    options.goal = goal;
    options.work_limit = PATIENCE * whole.statistics.work;
    let mut solver = Solver::start(problem, &options, workspace)?;
    let mut largest = 0;
    while !solver.is_done() {
        let before = solver.solution().statistics.work;
        largest = largest.max(solver.step(size)?.statistics.work - before);
    }
    let solution = solver.solution();
    common::check(instance, &solution).map_err(Error::msg)?;
    let is_proved = solution.status == Status::Optimal;
    ensure!(!is_proved || objective(goal, &solution) == objective(goal, whole), "steps and one call disagree");

    let pass = instance.sets.len() + instance.elements.len() + instance.offers().count() + instance.conflicts.len();
    Ok(Stepped {
        is_proved,
        ratio: solution.statistics.work as f64 / whole.statistics.work as f64,
        passes: largest.saturating_sub(2 * size) as f64 / pass as f64,
    })
}

/// A problem of each family for some seeds, with their names.
pub fn generated(seed: u64) -> impl Iterator<Item = Result<(String, Instance)>> {
    let seeded = move |family: &'static Family| (seed..seed + SEEDS).map(move |seed| (family, seed));
    let named = |(family, seed): (&Family, u64)| (format!("{family:?}, seed {seed}"), family.generate(SETS, seed));
    Family::value_variants().iter().flat_map(seeded).map(named).map(Ok)
}

/// Runs steps of each size, unless one call takes too little or too much work. Returns also that work and its value.
fn measure(bench: &Bench, instance: &Instance, goal: Goal) -> Result<(u64, u64, Vec<Stepped>)> {
    let arrays = instance.arrays();
    let problem = arrays.problem();
    let bytes = bench.memory.unwrap_or(problem.counts().ample_workspace()).max(problem.counts().min_workspace());
    let (first, second) = (&mut common::workspace(bytes), &mut common::workspace(bytes + Solver::EXTRA_WORKSPACE));
    let mut options = Options::DEFAULT;
    options.goal = goal;
    options.work_limit = *WORKS.end();
    let whole = solve(&problem, &options, first)?;
    let counts = whole.status == Status::Optimal && WORKS.contains(&whole.statistics.work);
    let sizes = if counts { &SIZES[..] } else { &[] };
    let stepped = sizes.iter().map(|&(size, _)| step(instance, &problem, goal, &whole, size, second));
    Ok((whole.statistics.work, whole.value, stepped.collect::<Result<_>>()?))
}

pub fn run(bench: &Bench, problems: impl Iterator<Item = Result<(String, Instance)>>) -> Result<()> {
    header("problem | goal | one call | steps of 2,000 | of 20,000 | of 200,000");
    let mut results = vec![];
    for problem in problems {
        let (name, mut instance) = problem?;
        let mut best = 0;
        for question in ["best", "cheapest", "target"] {
            let goal = match question {
                "best" => Goal::Best,
                "cheapest" => Goal::Cheapest,
                _ => {
                    instance.budget = UNLIMITED;
                    Goal::Target(best - best / 10)
                }
            };
            let (work, value, stepped) = measure(bench, &instance, goal)?;
            best = best.max(value);
            if let [small, middle, large] = &stepped[..] {
                row(&[&name, &question, &work, small, middle, large]);
                results.push(stepped);
            }
        }
    }
    summarize(&results);
    Ok(())
}

impl std::fmt::Display for Stepped {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let proof = if self.is_proved { "" } else { ", no proof" };
        write!(formatter, "× {:.2}, {:.1} passes{proof}", self.ratio, self.passes)
    }
}

fn summarize(results: &[Vec<Stepped>]) {
    println!();
    header("step | solves | proved | median work | most work | over the limit | most passes | over the limit");
    for (column, (size, most_ratio)) in SIZES.into_iter().enumerate().filter(|_| !results.is_empty()) {
        let all = || results.iter().map(|stepped| &stepped[column]);
        let ratios: Vec<f64> = all().map(|stepped| stepped.ratio).collect();
        row(&[
            &size,
            &results.len(),
            &all().filter(|stepped| stepped.is_proved).count(),
            &format!("× {:.2}", crate::measure::median(ratios.clone())),
            &format!("× {:.2}", ratios.iter().copied().fold(0.0, f64::max)),
            &ratios.iter().filter(|&&ratio| ratio > most_ratio as f64).count(),
            &format!("{:.1}", all().map(|stepped| stepped.passes).fold(0.0, f64::max)),
            &all().filter(|stepped| stepped.passes > MOST_PASSES).count(),
        ]);
    }
}
