//! What each stage of the solver is worth: the work and the time of a proof without it, against those with it.

use anyhow::Result;
use maxcover::{Stage, Stages, Status};
use maxcover_io::values::Target;

use crate::common::Instance;
use crate::measure::{Bench, header, question, row};

/// A solve without a stage is stopped at this many times the work with it, and counts as it then stands.
const MOST_SLOWDOWN: u64 = 30;
/// Work that is too little to stop a solve for.
const LEAST_LIMIT: u64 = 10_000_000;

/// One problem without one stage, as ratios to the whole solver.
struct Effect {
    problem: String,
    work: f64,
    time: f64,
    is_proved: bool,
}

impl Effect {
    fn cell(&self) -> String {
        format!("{}{:.2}× ({})", if self.is_proved { "" } else { "> " }, self.work, self.problem)
    }
}

pub fn run(
    bench: &Bench,
    problems: impl Iterator<Item = Result<(String, Instance)>>,
    target: Option<&Target>,
) -> Result<()> {
    let mut effects: Vec<Vec<Effect>> = Stage::ALL.iter().map(|_| Vec::new()).collect();
    let (mut proved, mut unproved) = (0, Vec::new());
    for problem in problems {
        let (name, mut instance) = problem?;
        let options = question(&mut instance, target)?;
        let with = bench.solve(&instance, &options)?;
        if with.status == Status::Stopped {
            unproved.push(name);
            continue;
        }
        proved += 1;
        for (&stage, effects) in Stage::ALL.iter().zip(&mut effects) {
            let mut options = options;
            options.skipped = Stages::NONE.with(stage);
            options.work_limit = (MOST_SLOWDOWN * with.statistics.work).max(LEAST_LIMIT);
            let without = bench.solve(&instance, &options)?;
            without.agrees_with(&with)?;
            if without.statistics.work != with.statistics.work {
                effects.push(Effect {
                    problem: name.clone(),
                    work: without.statistics.work as f64 / with.statistics.work.max(1) as f64,
                    time: without.seconds / with.seconds,
                    is_proved: without.status != Status::Stopped,
                });
            }
        }
    }
    header("without | problems changed | proofs lost | work | time | most work | least work");
    for (stage, effects) in Stage::ALL.iter().zip(&mut effects) {
        effects.sort_by(|first, second| first.work.total_cmp(&second.work));
        let mean = |ratio: fn(&Effect) -> f64| {
            let logs = effects.iter().map(|effect| ratio(effect).ln());
            if effects.is_empty() {
                String::new()
            } else {
                format!("{:.2}×", (logs.sum::<f64>() / effects.len() as f64).exp())
            }
        };
        let lost = effects.iter().filter(|effect| !effect.is_proved).count();
        let [most, least] = [effects.last(), effects.first()].map(|end| end.map(Effect::cell).unwrap_or_default());
        row(&[&stage.name(), &effects.len(), &lost, &mean(|x| x.work), &mean(|x| x.time), &most, &least]);
    }
    println!("\nOf {proved} proved problems. The ratios are geometric means over those that a stage changes.");
    if !unproved.is_empty() {
        println!("Left out, for want of a proof with every stage: {}.", unproved.join(", "));
    }
    Ok(())
}
