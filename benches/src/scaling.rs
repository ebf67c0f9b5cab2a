//! Time and memory as a problem grows tenfold.

use std::iter::successors;

use anyhow::Result;
use maxcover::{Fraction, Options};

use crate::families::Family;
use crate::measure::{Bench, Run, duration, header, row, size};

pub fn run(bench: &Bench, family: Family, max_sets: usize) -> Result<()> {
    header("sets | incidences and conflicts | asked | outcome | time | growth | workspace | growth");
    let mut close = Options::DEFAULT;
    close.epsilon = Fraction { numerator: 1, denominator: 1000 };
    let mut smaller: Option<[Run; 2]> = None;
    for sets in successors(Some(1000usize), |sets| sets.checked_mul(10)).take_while(|&sets| sets <= max_sets) {
        let instance = family.generate(sets, bench.seed);
        let links = instance.offers().count() + instance.conflicts.len();
        let runs = [bench.solve(&instance, &close)?, bench.solve(&instance, &Options::DEFAULT)?];
        runs[0].agrees_with(&runs[1])?;
        for (index, (run, asked)) in runs.iter().zip(["0.1 %", "exact"]).enumerate() {
            let growth = |of: fn(&Run) -> f64| {
                smaller.as_ref().map_or(String::new(), |smaller| format!("{:.1}×", of(run) / of(&smaller[index])))
            };
            let (time, memory) = (duration(run.seconds), size(run.statistics.workspace_bytes));
            let (slower, larger) = (growth(|run| run.seconds), growth(|run| run.statistics.workspace_bytes as f64));
            row(&[&sets, &links, &asked, &run.outcome(), &time, &slower, &memory, &larger]);
        }
        smaller = Some(runs);
    }
    Ok(())
}
