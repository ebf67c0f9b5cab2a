//! The heuristic solve: its selections are feasible and its bounds hold, under every rule that it takes.

use std::ops::ControlFlow;

use maxcover::{Error, Field, Goal, Limit, Options, Progress, SetId, solve_heuristic, solve_heuristic_with};

use crate::common::judge::{judge, judge_progress, transcript, wanted};
use crate::common::request::{random_cutoff, random_target};
use crate::common::{self, Instance};
use crate::compact::{for_each, has_demands};
use crate::memory::fenced;

fn least(instance: &Instance) -> u64 {
    instance.arrays().problem().counts().min_heuristic_workspace()
}

#[test]
fn every_claim_holds_under_any_options_and_at_any_stop() {
    for_each(3000, |instance, front, rng| {
        let hint: Vec<_> = (0..rng.below(8)).map(|_| SetId(rng.below(instance.sets.len() + 2) as u32)).collect();
        let mut options = Options::DEFAULT;
        options.goal = if rng.percent(50) { Goal::Best } else { random_target(front, rng) };
        options.cutoff = Some(random_cutoff(front, rng)).filter(|_| rng.percent(20));
        options.work_limit = if rng.percent(30) { rng.between(0, 3000) } else { options.work_limit };
        (options.hint, options.seed, options.stop_at_first) = (&hint, rng.bits(), rng.percent(10));
        options.poll_interval = 50;
        let last_poll = if rng.percent(20) { rng.below(5) } else { usize::MAX };

        let answer = |block: &mut _| {
            let mut polls = 0..last_poll;
            let observer = &mut |progress: &Progress| {
                judge_progress(front, &options, progress);
                polls.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()))
            };
            let solution = solve_heuristic_with(&instance.arrays().problem(), &options, block, observer).unwrap();
            judge(instance, front, &options, &solution);
            if options.goal == Goal::Best && options.cutoff.is_none() && !has_demands(instance) {
                assert_eq!(solution.feasible, front.best().is_some());
            }
            transcript(&solution)
        };
        assert_eq!(fenced(least(instance), rng, answer), fenced(least(instance) + 999, rng, answer));
    });
}

#[test]
fn it_mostly_finds_the_optimum_of_a_small_problem() {
    let (block, mut solvable, mut found, mut best) = (&mut common::workspace(1 << 16), 0, 0, 0);
    for_each(1000, |instance, front, rng| {
        let mut options = Options::DEFAULT;
        options.goal = if rng.percent(50) { Goal::Best } else { random_target(front, rng) };
        let solution = solve_heuristic(&instance.arrays().problem(), &options, block).unwrap();
        assert!(matches!(solution.limit, None | Some(Limit::Heuristic)), "{solution:?}");
        let Some(step) = wanted(front, &options) else { return };
        let is_best =
            if options.goal == Goal::Best { solution.net_value == step.value } else { solution.cost == step.cost };
        solvable += 1;
        found += u32::from(solution.feasible);
        best += u32::from(solution.feasible && is_best);
    });
    assert!(100 * found > 95 * solvable && 100 * best > 85 * solvable, "{found} found and {best} best of {solvable}");
}

#[test]
fn it_names_what_it_refuses() {
    let (mut instance, mut options) = (common::paper_example(), Options::DEFAULT);
    let refusal = |instance: &Instance, options: &Options, bytes| {
        solve_heuristic(&instance.arrays().problem(), options, &mut common::workspace(bytes)).unwrap_err()
    };
    let needed = least(&instance);
    assert_eq!(refusal(&instance, &options, needed - 1), Error::Workspace { needed });
    options.goal = Goal::Cheapest;
    assert_eq!(refusal(&instance, &options, needed), Error::Unsupported { field: Field::Goal });
    instance.sets[0].weight = 1;
    assert_eq!(refusal(&instance, &Options::DEFAULT, needed), Error::Unsupported { field: Field::SetWeights });
}
