//! The cases in which theory promises polynomial time.

use std::ops::Range;

use anyhow::{Result, ensure};
use maxcover::graph::Settings;
use maxcover::{Fraction, Method, Options, Stage, analysis};

use crate::common::request::all_but;
use crate::common::shapes::{chain, permutation};
use crate::common::{self, Element, Instance, Rng, Set};
use crate::measure::{Bench, duration, header, row, size};

pub fn fptas(bench: &Bench) -> Result<()> {
    header("numbers | asked | outcome | states | time | workspace");
    for power in [3, 4, 5, 6, 9, 12, 15] {
        let instance = chain(50, 10u64.pow(power), &mut Rng::new(bench.seed));
        let exact = bench.solve(&instance, &Options::DEFAULT)?;
        let mut options = Options::DEFAULT;
        options.epsilon = Fraction { numerator: 1, denominator: 50 };
        let close = bench.solve(&instance, &options)?;
        close.agrees_with(&exact)?;
        for (asked, run) in [("exact", exact), ("2 %", close)] {
            let (time, memory) = (duration(run.seconds), size(run.statistics.workspace_bytes));
            row(&[&format!("10^{power}"), &asked, &run.outcome(), &run.statistics.states, &time, &memory]);
        }
    }
    println!();
    header("sets | outcome at 1 % | states | time | workspace");
    for sets in [200, 400, 1000, 5000, 20_000] {
        let mut options = Options::DEFAULT;
        options.epsilon = Fraction { numerator: 1, denominator: 100 };
        let run = bench.solve(&chain(sets, 10u64.pow(12), &mut Rng::new(bench.seed)), &options)?;
        let (time, memory) = (duration(run.seconds), size(run.statistics.workspace_bytes));
        row(&[&sets, &run.outcome(), &run.statistics.states, &time, &memory]);
    }
    Ok(())
}

/// The DP along separators alone, on permutation graphs whose items are worth about what they cost.
pub fn separators(bench: &Bench) -> Result<()> {
    header("sets | least width | outcome at 1 % | states | time | workspace | all stages");
    for count in [50, 100, 200, 400, 800] {
        let rng = &mut Rng::new(bench.seed);
        let (conflicts, scale) = (permutation(count, rng), 10u64.pow(12));
        let sets =
            (0..count).map(|_| rng.between(scale, scale + scale / 50)).map(|size| Set::item(size, size)).collect();
        let instance = Instance { budget: scale * 59 / 10, sets, conflicts, ..Instance::default() };
        let (arrays, mut options) = (instance.arrays(), Options::DEFAULT);
        let workspace = &mut common::workspace(analysis::ample_workspace(&arrays.problem()));
        let mut settings = Settings::DEFAULT;
        settings.effort = 0;
        let width = analysis::analyze(&arrays.problem(), &settings, workspace)?.incidence_width.lower;
        options.epsilon = Fraction { numerator: 1, denominator: 100 };
        let whole = bench.solve(&instance, &options)?;
        options.skipped = all_but(&[Stage::Greedy, Stage::Separators]);
        let run = bench.solve(&instance, &options)?;
        run.agrees_with(&whole)?;
        let (time, memory) = (duration(run.seconds), size(run.statistics.workspace_bytes));
        row(&[&count, &width, &run.outcome(), &run.statistics.states, &time, &memory, &duration(whole.seconds)]);
    }
    Ok(())
}

/// 10,000 sets with an element each. Ten more elements lie in 1,000 sets each, and each shares one set with the next.
fn forest(rng: &mut Rng) -> Instance {
    const SETS: usize = 10_000;
    let mut instance = Instance::default();
    for set in 0..SETS {
        let hubs = (0..10).filter(|hub| (999 * hub..999 * hub + 1000).contains(&set));
        instance.sets.push(Set::covering(rng.between(10, 100), hubs.map(|hub| SETS + hub).chain([set])));
        instance.elements.push(Element::new(rng.between(10, 100)));
    }
    instance.elements.extend((0..10).map(|_| Element::new(rng.between(100, 1000))));
    // Too little to spread over every hub without a thought.
    instance.budget = 1000;
    instance
}

/// An item for each span, in conflict with those that it overlaps. Returns the optimum too, by the textbook DP.
fn intervals(mut spans: Vec<Range<u64>>, rng: &mut Rng) -> (Instance, u64) {
    const BUDGET: usize = 4000;
    rng.shuffle(&mut spans);
    let mut instance = Instance { budget: BUDGET as u64, ..Instance::default() };
    for (index, span) in spans.iter().enumerate() {
        let cost = rng.between(10, 1000);
        instance.sets.push(Set::item(cost, cost + rng.between(0, 200)));
        let overlapped = (0..index).filter(|&other| spans[other].start < span.end && span.start < spans[other].end);
        instance.conflicts.extend(overlapped.map(|other| [other, index]));
    }
    let mut items: Vec<_> = spans.iter().zip(&instance.sets).collect();
    items.sort_by_key(|(span, _)| span.end);
    let mut best = vec![vec![0; BUDGET + 1]];
    for (index, (span, item)) in items.iter().enumerate() {
        let mut next = best[index].clone();
        let clear = &best[items.partition_point(|(other, _)| other.end <= span.start)];
        next.iter_mut().skip(item.cost as usize).zip(clear).for_each(|(slot, &x)| *slot = (x + item.weight).max(*slot));
        best.push(next);
    }
    let best = best[items.len()][BUDGET];
    (instance, best)
}

pub fn cliques(bench: &Bench) -> Result<()> {
    let rng = &mut Rng::new(bench.seed);
    let (forest, mut reduced) = (forest(rng), Options::DEFAULT);
    reduced.method = Method::Reduction;
    let mut runs = vec![
        ("forest", "auto", bench.solve(&forest, &Options::DEFAULT)?),
        ("forest", "reduction", bench.solve(&forest, &reduced)?),
    ];
    runs[0].2.agrees_with(&runs[1].2)?;
    // Each has 2,000 items, and about 200 over each point.
    let random = |start| start..start + rng.between(1, 400);
    let shapes = [
        ("intervals, sliding by 1", (0..2000).map(|start| start..start + 200).collect()),
        ("intervals, sliding by 100", (0..2000).map(|item| item / 100..item / 100 + 2).collect()),
        ("intervals of random lengths", (0..2000).map(random).collect()),
    ];
    for (name, spans) in shapes {
        let (instance, best) = intervals(spans, rng);
        let run = bench.solve(&instance, &Options::DEFAULT)?;
        ensure!(run.value <= Some(best) && best <= run.bound, "the optimum of the {name} is {best}");
        runs.push((name, "auto", run));
    }
    header("problem | method | outcome | value | time | workspace");
    for (name, method, run) in runs {
        let (time, memory) = (duration(run.seconds), size(run.statistics.workspace_bytes));
        row(&[&name, &method, &run.outcome(), &run.worth(), &time, &memory]);
    }
    Ok(())
}
