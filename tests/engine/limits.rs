//! Stopping by the work limit and by the observer, at every chance.

use std::ops::ControlFlow;

use maxcover::{Goal, Limit, Progress, Status, solve, solve_with};

use crate::common::judge::{AMPLE, judge, judge_progress, patient, prove, transcript};
use crate::common::line;
use crate::common::request::random_goal;
use crate::common::{self, Front, Kind, Rules};

#[test]
fn any_work_limit_leaves_a_valid_answer() {
    let (workspace, mut stopped_with_answer) = (&mut common::workspace(AMPLE), 0);
    common::for_all(36, |instance, rng| {
        let (arrays, front) = (instance.arrays(), Front::of(instance));
        let mut options = patient(random_goal(&front, rng));
        let workspace = &mut workspace[..rng.pick(&[AMPLE, arrays.problem().counts().min_workspace()]) as usize];
        let whole = prove(instance, &front, &options, workspace);
        let (work, answer) = (whole.statistics.work, transcript(&whole));
        // Every limit at first, then ever wider steps.
        options.work_limit = 0;
        while options.work_limit <= work {
            let solution = solve(&arrays.problem(), &options, workspace).unwrap();
            judge(instance, &front, &options, &solution);
            assert_ne!(solution.limit, Some(Limit::Observer));
            stopped_with_answer += usize::from(solution.status == Status::Stopped && solution.feasible);
            options.work_limit += 1 + rng.between(0, options.work_limit / 20);
        }
        assert_eq!(transcript(&prove(instance, &front, &patient(options.goal), workspace)), answer);
    });
    assert!(stopped_with_answer > 1000, "only {stopped_with_answer} stops had a selection");
}

#[test]
fn with_no_rule_that_asks_for_sets_a_stop_always_has_a_selection() {
    let workspace = &mut common::workspace(AMPLE);
    common::for_each(&Kind::ALL, Rules::None, 100, |instance, rng| {
        let mut options = patient(Goal::Best);
        options.work_limit = rng.between(0, 3000) >> rng.below(12);
        assert!(solve(&instance.arrays().problem(), &options, workspace).unwrap().feasible);
    });
}

#[test]
fn the_observer_sees_valid_bounds_and_can_stop_at_any_poll() {
    let (workspace, mut stops) = (&mut common::workspace(AMPLE), 0);
    common::for_each_of(40, line::instance(60), |instance, rng| {
        let Some(front) = line::front(instance) else { return };
        let (arrays, mut options) = (instance.arrays(), patient(random_goal(&front, rng)));
        options.work_limit = 600_000;
        let workspace = &mut workspace[..rng.pick(&[AMPLE, arrays.problem().counts().min_workspace()]) as usize];
        let mut run = |last: usize| {
            let mut seen: Vec<Progress> = vec![];
            let observer = &mut |progress: &Progress| {
                judge_progress(&front, &options, progress);
                seen.push(*progress);
                if seen.len() == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            let solution = solve_with(&arrays.problem(), &options, workspace, observer).unwrap();
            judge(instance, &front, &options, &solution);
            (seen, solution.limit, solution.feasible.then_some(solution.net_value))
        };
        let (polls, ..) = run(usize::MAX);
        assert!(polls.is_sorted_by_key(|progress| progress.work));
        if options.goal == Goal::Best {
            assert!(polls.is_sorted_by(|a, b| a.net_value <= b.net_value && a.net_bound >= b.net_bound), "{polls:?}");
        }
        for last in (1..=polls.len()).step_by(1 + polls.len() / 20) {
            let (seen, limit, value) = run(last);
            assert_eq!(seen, polls[..last], "the observer is not called again once it stops the solve");
            assert_ne!(limit, Some(Limit::Work));
            assert!(options.goal != Goal::Best || value >= seen[last - 1].net_value, "a selection was lost");
            stops += usize::from(limit == Some(Limit::Observer));
        }
    });
    assert!(stops > 50, "only {stops} stops");
}
