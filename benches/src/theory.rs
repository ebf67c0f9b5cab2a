//! The cases in which theory promises polynomial time.

use std::ops::Range;

use anyhow::{Result, ensure};
use maxcover::{Fraction, Method, Options};

use crate::common::{Element, Instance, Rng, Set};
use crate::measure::{Bench, duration, header, row, size};

/// A chain of sets, each with an element of its own and one that it shares with the next, and each worth about what
/// it costs. Costs lie just above 1, 2 or 3 times `scale`, and the budget between two multiples of it, so prices leave a
/// gap. Each scale rounds the same random numbers, so only the number of distinct sums grows with it.
fn chain(scale: u64, rng: &mut Rng) -> Instance {
    const SETS: usize = 50;
    let mut draw = |low, high, times: u64| (rng.real(low, high) * (times * scale) as f64) as u64;
    let mut elements: Vec<_> = (0..=SETS).map(|_| Element::new(draw(0.0, 0.004, 1))).collect();
    let mut sets = vec![];
    for set in 0..SETS {
        let own = draw(1.0, 1.01, 1 + set as u64 % 3);
        sets.push(Set::covering(own + elements[set].weight + elements[set + 1].weight, [set, set + 1, elements.len()]));
        elements.push(Element::new(own));
    }
    Instance { budget: scale * 139 / 10, sets, elements, ..Instance::default() }
}

pub fn fptas(bench: &Bench) -> Result<()> {
    header("numbers | asked | outcome | states | time | workspace");
    for power in [3, 4, 5, 6, 9, 12, 15] {
        let instance = chain(10u64.pow(power), &mut Rng::new(bench.seed));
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
