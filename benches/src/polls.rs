//! How soon a stop takes effect: at worst, the longest wait for a poll and then the longest return.
//!
//! A solve makes the same polls in every run. So each stretch keeps its shortest time over the runs, which removes
//! the moments when the system ran something else.

use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::{Error, Result};
use maxcover::{Options, Problem, Workspace, solve_with};

use crate::common::{self, Instance};
use crate::measure::{Bench, duration, header, row};

/// The seconds before each poll, and after the last one, of a solve that is stopped at poll `last` or the time limit.
fn stretches(
    bench: &Bench,
    (instance, problem): (&Instance, &Problem),
    last: usize,
    workspace: &mut Workspace,
) -> Result<Vec<f64>> {
    let (mut times, mut deadline) = (vec![Instant::now()], bench.deadline());
    let solution = solve_with(problem, &Options::DEFAULT, workspace, &mut |progress| {
        times.push(Instant::now());
        match last {
            usize::MAX => deadline(progress),
            _ if times.len() > last => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    })?;
    times.push(Instant::now());
    common::check(instance, &solution).map_err(Error::msg)?;
    Ok(times.windows(2).map(|pair| (pair[1] - pair[0]).as_secs_f64()).collect())
}

pub fn run(bench: &Bench, problems: impl Iterator<Item = Result<(String, Instance)>>) -> Result<()> {
    header("problem | polls | longest wait for a poll | longest return | together");
    let mut worst = 0f64;
    for problem in problems {
        let (name, instance) = problem?;
        let arrays = instance.arrays();
        let subject = (&instance, &arrays.problem());
        let workspace = &mut common::workspace(subject.1.counts().ample_workspace());
        let polls = stretches(bench, subject, usize::MAX, workspace)?.len() - 1;
        let mut shortest = |last: usize| {
            (0..bench.runs).try_fold(vec![f64::MAX; polls + 1], |shortest, _| {
                let times = stretches(bench, subject, last, workspace)?;
                anyhow::Ok(times.iter().zip(shortest).map(|(time, other)| time.min(other)).collect())
            })
        };
        let mut waits: Vec<f64> = shortest(polls)?;
        let mut back = waits.pop().unwrap_or(0.0);
        // Stops at the first poll and at ever later ones land in every phase, the short early ones included.
        for last in (0..).map(|power| 1 << power).take_while(|&last| last < polls) {
            back = shortest(last)?[last].max(back);
        }
        let wait = waits.into_iter().fold(0.0, f64::max);
        row(&[&name, &polls, &duration(wait), &duration(back), &duration(wait + back)]);
        worst = worst.max(wait + back);
    }
    println!("\nLongest delay: {}", duration(worst));
    Ok(())
}
