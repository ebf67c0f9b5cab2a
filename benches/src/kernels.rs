//! The cost of the inner steps, as far as the public API shows them.

use std::hint::black_box;
use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::{Context, Error, Result, ensure};
use maxcover::geometry::{self, Position, Scene, Wall};
use maxcover::score::score;
use maxcover::{Options, Problem, Statistics, solve, solve_with};

use crate::common::{self, Instance, Rng, Set};
use crate::families::{Family, scatter};
use crate::measure::{Bench, duration, header, median, row};

/// The work after which a solve is cut off, and the number of stretches into which it is divided.
const WORK: u64 = 100_000_000;
const STRETCHES: u64 = 12;

/// Seconds for each step of a counter, over the stretch of a solve in which that counter rises most. The stretch may
/// hold other work too, so this is an upper bound.
fn per_step(bench: &Bench, instance: &Instance, ample: bool, counter: fn(&Statistics) -> u64) -> Result<f64> {
    let arrays = instance.arrays();
    let (problem, mut options) = (arrays.problem(), Options::DEFAULT);
    let counts = problem.counts();
    let workspace = &mut common::workspace(if ample { counts.ample_workspace() } else { counts.min_workspace() });
    let mut statistics_at = |work_limit| {
        options.work_limit = work_limit;
        let solution = solve(&problem, &options, workspace)?;
        common::check(instance, &solution).map(|()| solution.statistics).map_err(Error::msg)
    };
    let length = statistics_at(WORK)?.work / STRETCHES;
    let marks =
        (0..STRETCHES).map(|mark| statistics_at(mark * length).map(|x| counter(&x))).collect::<Result<Vec<_>>>()?;
    let rises = marks.windows(2).map(|pair| pair[1].saturating_sub(pair[0]));
    let (steps, stretch) = rises.zip(0..).max().filter(|rise| rise.0 > 0).context("the solve never took this step")?;

    let mut times = vec![];
    options.work_limit = (stretch + 1) * length;
    for _ in 0..bench.runs {
        let mut polls = vec![];
        solve_with(&problem, &options, workspace, &mut |progress| {
            polls.extend((progress.work >= stretch * length).then(|| (Instant::now(), progress.work)));
            ControlFlow::Continue(())
        })?;
        ensure!(polls.len() >= 2, "the stretch is too short to time");
        let (first, last) = (polls[0], polls[polls.len() - 1]);
        times.push((last.0 - first.0).as_secs_f64() * length as f64 / (last.1 - first.1) as f64);
    }
    Ok(median(times) / steps as f64)
}

/// A knapsack in which each item is worth its cost, which is even, under an odd budget: no bound cuts a state off.
fn subset_sum(rng: &mut Rng) -> Instance {
    let sets = (0..40).map(|_| 2 * rng.between(1 << 30, 1 << 31)).map(|cost| Set::item(cost, cost)).collect();
    let instance = Instance { sets, ..Instance::default() };
    Instance { budget: (instance.total_cost() / 2) | 1, ..instance }
}

/// Seconds for each pair in sight, among short walls.
fn per_sighting(bench: &Bench, rng: &mut Rng) -> Result<f64> {
    const MASTS: usize = 100_000;
    let (sensors, targets) = (scatter(MASTS, MASTS, rng), scatter(4 * MASTS, MASTS, rng));
    let wall = |from: Position| Wall { from, to: Position { x: from.x + 0.5, y: from.y + 0.3 } };
    let walls: Vec<Wall> = scatter(MASTS / 2, MASTS, rng).into_iter().map(wall).collect();
    let mut scene = Scene::EMPTY;
    (scene.sensors, scene.ranges, scene.targets, scene.walls) = (&sensors, &[1.0], &targets, &walls);
    let (workspace, mut pairs) = (&mut common::workspace(2 * scene.min_workspace()), 0);
    let seconds = bench.time(|| {
        pairs = geometry::build(&scene, workspace)?.parts.offer_elements.len();
        Ok(())
    })?;
    ensure!((8 * MASTS..13 * MASTS).contains(&pairs), "each mast has 4π targets in range, and most are in sight");
    Ok(seconds / pairs as f64)
}

pub fn run(bench: &Bench) -> Result<()> {
    header("step | problem | time");
    let rng = &mut Rng::new(bench.seed);
    for (family, sets) in [(Family::Grid, 10_000), (Family::Offers, 10_000), (Family::Conflicts, 10_000)] {
        let instance = family.generate(sets, bench.seed);
        let links = instance.offers().count() + instance.conflicts.len();
        let seconds = per_step(bench, &instance, true, |statistics| statistics.sweeps)? / links as f64;
        let name = format!("{family:?}-{sets}").to_lowercase();
        row(&[&"pricing sweep, for each incidence or conflict", &name, &duration(seconds)]);
    }
    let state = per_step(bench, &subset_sum(rng), true, |statistics| statistics.states)?;
    row(&[&"state of the knapsack DP", &"subset sum of 40 items", &duration(state)]);
    let node = per_step(bench, &Family::Mesh.generate(300, bench.seed), false, |statistics| statistics.nodes)?;
    row(&[&"node of the search", &"mesh-300, least workspace", &duration(node)]);

    let arrays = Family::Mesh.generate(100_000, bench.seed).arrays();
    let (problem, links) = (arrays.problem(), arrays.offer_elements.len() as f64);
    let validation = bench.time(|| Ok(Problem::new(black_box(arrays.parts())).map(drop)?))?;
    row(&[&"validation, for each incidence", &"mesh-100000", &duration(validation / links)]);
    let (all, total) = (Vec::from_iter(problem.sets()), arrays.element_weights.iter().sum::<u64>());
    let workspace = &mut common::workspace(problem.counts().ample_workspace());
    let scoring = bench.time(|| {
        ensure!(score(&problem, &all, None, workspace)?.value == total, "all sets cover everything");
        Ok(())
    })?;
    row(&[&"scoring, for each incidence", &"mesh-100000, all sets", &duration(scoring / links)]);
    row(&[&"geometry, for each pair in sight", &"100,000 masts, 50,000 walls", &duration(per_sighting(bench, rng)?)]);
    Ok(())
}
