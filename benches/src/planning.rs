//! The questions of a planner: side rules, goals, the budget curve and replanning.

use anyhow::{Context, Result, ensure};
use maxcover::{Goal, Options, Status, UNSERVED, curve_with};

use crate::common::{self, Group, Instance, Rng};
use crate::measure::{Bench, Run, duration, header, median, row, size};

/// A twentieth of some things, at random, and at least one.
fn sample(things: impl Iterator<Item = usize>, rng: &mut Rng) -> Vec<usize> {
    let mut things: Vec<usize> = things.collect();
    rng.shuffle(&mut things);
    things.truncate(things.len().div_ceil(20));
    things
}

/// The problem under each kind of rule, written so that its optimum breaks the rule.
fn variants(instance: &Instance, best: &Run, rng: &mut Rng) -> Vec<(String, Instance)> {
    let (sets, elements) = (instance.sets.len(), instance.elements.len());
    let chosen: Vec<usize> = best.selected.iter().map(|set| set.index()).collect();
    let is_chosen = |set: &usize| chosen.binary_search(set).is_ok();
    let mut depths = vec![0; elements];
    instance.offers().for_each(|(_, cover)| depths[cover.element] += 1);
    let districts = (0..sets).step_by(20).map(|first| Vec::from_iter(first..sets.min(first + 20)));
    let districts: Vec<_> = districts.map(|sets| Group { sets, min: 0, max: u32::MAX }).collect();
    let typical = chosen.len().div_ceil(districts.len().max(1)) as u32;

    let mut variants = vec![];
    let mut add = |name: &str, picks: &[usize], apply: &dyn Fn(&mut Instance, usize)| {
        let mut variant = instance.clone();
        picks.iter().for_each(|&pick| apply(&mut variant, pick));
        variants.push((name.replace('#', &picks.len().to_string()), variant));
    };
    let lost = sample(chosen.iter().copied(), rng);
    let mut installed = sample((0..sets).filter(|set| !is_chosen(set)), rng);
    installed.truncate(lost.len());
    add("# required sets", &installed, &|x, set| x.sets[set].required = true);
    add("# forbidden sets", &lost, &|x, set| x.sets[set].forbidden = true);
    let neighbours = Vec::from_iter(1..chosen.len());
    add("# conflicts", &neighbours, &|x, at| x.conflicts.push([chosen[at - 1], chosen[at]]));
    let all = Vec::from_iter(0..districts.len());
    add(&format!("# groups of 20, at most {typical} each"), &all, &|x, group| {
        x.groups.push(Group { max: typical, ..districts[group].clone() });
    });
    add("# groups of 20, at least 1 each", &all, &|x, group| {
        x.groups.push(Group { min: 1, ..districts[group].clone() })
    });
    let fewer = chosen.len() * 9 / 10;
    add(&format!("at most {fewer} sets"), &[fewer], &|x, count| x.max_selected = count as u64);
    let shared = sample((0..elements).filter(|&element| depths[element] >= 2), rng);
    add("# elements that need 2 sets", &shared, &|x, element| x.elements[element].needs = 2);
    let missed = sample((0..elements).filter(|&x| depths[x] >= 1 && best.offers[x] == UNSERVED), rng);
    add("# required elements", &missed, &|x, element| x.elements[element].required = true);
    variants
}

pub fn rules(bench: &Bench, instance: &Instance) -> Result<()> {
    header("added | outcome | value | cost | time | workspace");
    let report = |name: &str, run: &Run| {
        let (time, memory) = (duration(run.seconds), size(run.statistics.workspace_bytes));
        row(&[&name, &run.outcome(), &run.worth(), &run.cost, &time, &memory]);
    };
    let best = bench.solve(instance, &Options::DEFAULT)?;
    report("nothing", &best);
    let value = best.value.context("the problem has no selection")?;
    for (name, variant) in variants(instance, &best, &mut Rng::new(bench.seed)) {
        let run = bench.solve(&variant, &Options::DEFAULT)?;
        ensure!(run.value <= Some(best.bound), "a rule raised the value");
        report(&name, &run);
    }
    for (name, goal, wanted) in
        [("cheapest", Goal::Cheapest, value), ("target of 90 %", Goal::Target(value / 10 * 9), value / 10 * 9)]
    {
        let mut options = Options::DEFAULT;
        options.goal = goal;
        let run = bench.solve(instance, &options)?;
        let right = run.value > Some(value) || (run.value >= Some(wanted) && run.cost <= best.cost);
        ensure!(right || run.status == Status::Stopped, "{name}: the best selection is a better answer");
        report(name, &run);
    }
    Ok(())
}

pub fn whole_curve(bench: &Bench, instance: &Instance) -> Result<()> {
    let arrays = instance.arrays();
    let problem = arrays.problem();
    let workspace = &mut common::workspace(problem.counts().ample_workspace());
    let mut last = None;
    let seconds = bench.time(|| {
        let curve = curve_with(&problem, &Options::DEFAULT, workspace, &mut bench.deadline())?;
        last = Some((curve.status, curve.complete, curve.points.to_vec(), curve.offset, curve.statistics));
        Ok(())
    })?;
    let (status, complete, points, offset, statistics) = last.context("there was no run")?;
    for point in points.iter().step_by(1 + points.len() / 10).filter(|_| status == Status::Optimal) {
        let run = bench.solve(&Instance { budget: point.cost, ..instance.clone() }, &Options::DEFAULT)?;
        let value = Some(point.value as i64 - offset as i64);
        ensure!(run.objective <= value && value <= run.objective_bound, "a solve contradicts {point:?}");
    }
    header("outcome | points | every step | time | workspace");
    let outcome = format!("{status:?}").to_lowercase();
    row(&[
        &outcome,
        &points.len(),
        &if complete { "yes" } else { "no" },
        &duration(seconds),
        &size(statistics.workspace_bytes),
    ]);
    Ok(())
}

pub fn warm(bench: &Bench, instance: &Instance) -> Result<()> {
    const FAILURES: usize = 11;
    let before = bench.solve(instance, &Options::DEFAULT)?;
    let mut options = Options::DEFAULT;
    (options.hint, options.prices) = (&before.selected, &before.prices);
    let mut failures = before.selected.clone();
    ensure!(!failures.is_empty(), "the best selection is empty");
    Rng::new(bench.seed).shuffle(&mut failures);
    header("failed set | outcome | cold | warm | ratio");
    let mut ratios = vec![];
    for set in failures.iter().take(FAILURES) {
        let mut after = instance.clone();
        after.sets[set.index()].forbidden = true;
        let (cold, warm) = (bench.solve(&after, &Options::DEFAULT)?, bench.solve(&after, &options)?);
        cold.agrees_with(&warm)?;
        let ratio = cold.seconds / warm.seconds;
        row(&[&set.0, &warm.outcome(), &duration(cold.seconds), &duration(warm.seconds), &format!("{ratio:.1}×")]);
        ratios.push(ratio);
    }
    println!("\nMedian ratio: {:.1}×", median(ratios));
    Ok(())
}
