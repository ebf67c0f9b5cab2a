//! The cases in which theory promises polynomial time.

use anyhow::{Result, ensure};
use maxcover::{Fraction, Method, Options};

use crate::common::{Element, Instance, Rng, Set};
use crate::measure::{Bench, duration, header, row, size};

/// A chain of sets, each with an element of its own and one that it shares with the next, and each worth about what
/// it costs. Only a few fit, so prices leave a gap, and the number of distinct sums grows with `scale`.
fn chain(scale: u64, rng: &mut Rng) -> Instance {
    const SETS: usize = 60;
    let mut elements: Vec<_> = (0..=SETS).map(|_| Element::new(rng.between(0, scale / 100))).collect();
    let mut sets = vec![];
    for set in 0..SETS {
        let own = rng.between(scale, scale + scale / 20);
        sets.push(Set::covering(own + elements[set].weight + elements[set + 1].weight, [set, set + 1, elements.len()]));
        elements.push(Element::new(own));
    }
    Instance { budget: scale * 99 / 10, sets, elements, ..Instance::default() }
}

pub fn fptas(bench: &Bench) -> Result<()> {
    header("numbers | asked | outcome | states | time | workspace");
    for power in [3, 5, 7, 9, 12, 15] {
        let instance = chain(10u64.pow(power), &mut Rng::new(bench.seed));
        let exact = bench.solve(&instance, &Options::DEFAULT)?;
        let mut options = Options::DEFAULT;
        options.epsilon = Fraction { numerator: 1, denominator: 100 };
        let close = bench.solve(&instance, &options)?;
        close.agrees_with(&exact)?;
        for (asked, run) in [("exact", exact), ("1 %", close)] {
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

/// The most items that are all in conflict.
const CLIQUE: usize = 200;

/// 2,000 items on a line, each in conflict with those less than [`CLIQUE`] places away.
fn intervals(rng: &mut Rng) -> Instance {
    let item = |_| {
        let cost = rng.between(10, 1000);
        Set::item(cost, cost + rng.between(0, 200))
    };
    let sets: Vec<_> = (0..2000).map(item).collect();
    let pairs =
        (0..sets.len()).flat_map(|last| (last.saturating_sub(CLIQUE - 1)..last).map(move |first| [first, last]));
    Instance { budget: 4000, conflicts: pairs.collect(), sets, ..Instance::default() }
}

/// The textbook DP over position and budget.
fn best_on_intervals(instance: &Instance) -> u64 {
    let mut best = vec![vec![0; instance.budget as usize + 1]];
    for (index, item) in instance.sets.iter().enumerate() {
        let mut next = best[index].clone();
        let clear = &best[index.saturating_sub(CLIQUE - 1)];
        next.iter_mut().skip(item.cost as usize).zip(clear).for_each(|(slot, &x)| *slot = (x + item.weight).max(*slot));
        best.push(next);
    }
    best[instance.sets.len()][instance.budget as usize]
}

pub fn cliques(bench: &Bench) -> Result<()> {
    let rng = &mut Rng::new(bench.seed);
    let (forest, intervals) = (forest(rng), intervals(rng));
    let mut reduced = Options::DEFAULT;
    reduced.method = Method::Reduction;
    let runs = [
        ("forest", "auto", bench.solve(&forest, &Options::DEFAULT)?),
        ("forest", "reduction", bench.solve(&forest, &reduced)?),
        ("intervals", "auto", bench.solve(&intervals, &Options::DEFAULT)?),
    ];
    runs[0].2.agrees_with(&runs[1].2)?;
    let (best, run) = (best_on_intervals(&intervals), &runs[2].2);
    ensure!(run.value <= Some(best) && best <= run.bound, "the optimum on the intervals is {best}");
    header("problem | method | outcome | value | time | workspace");
    for (name, method, run) in runs {
        let (time, memory) = (duration(run.seconds), size(run.statistics.workspace_bytes));
        row(&[&name, &method, &run.outcome(), &run.worth(), &time, &memory]);
    }
    Ok(())
}
