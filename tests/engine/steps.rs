//! A solver that runs in steps, with selections offered between them.

use std::ops::ControlFlow;

use maxcover::{Error, Field, Goal, Limit, Method, Options, Progress, SetId, Solver, Stage, Status, UNLIMITED, solve};

use crate::common::judge::{AMPLE, Stages, ids, judge, judge_progress, patient, transcript};
use crate::common::request::{Request, all_but, random_goal};
use crate::common::{self, Front, Instance, Rng, line};
use crate::memory::fenced;

const EXTRA: u64 = Solver::EXTRA_WORKSPACE;

/// Steps until the solver is done, and judges each answer on the way. Returns the number of steps.
fn finish(instance: &Instance, front: &Front, options: &Options, solver: &mut Solver, rng: &mut Rng) -> u64 {
    let size = rng.pick(&[1, 30, 300, 3000, 30_000]);
    let (mut steps, mut best) = (0, None);
    while !solver.is_done() {
        let mut polls_left = if rng.percent(10) { 1 + rng.below(3) } else { usize::MAX };
        let observer = &mut |progress: &Progress| {
            judge_progress(front, options, progress);
            polls_left = polls_left.checked_sub(1).unwrap_or_else(|| panic!("a poll after the observer's break"));
            if polls_left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let solution = solver.step_with(size, observer).unwrap();
        judge(instance, front, options, &solution);
        let rank = solution.feasible.then(|| rank(options.goal, solution.net_value, solution.cost));
        assert!(rank >= best, "a selection was lost: {solution:?}");
        let is_paused = matches!(solution.limit, Some(Limit::Step | Limit::Observer));
        assert_eq!(is_paused, !solver.is_done());
        best = rank;
        steps += 1;
    }
    let answer = transcript(&solver.solution());
    assert_eq!(transcript(&solver.step(size).unwrap()), answer, "a step on a finished solver");
    steps
}

/// The greater, the better for the goal.
fn rank(goal: Goal, value: i64, cost: u64) -> (i64, i64) {
    match goal {
        Goal::Target(_) => (-(cost as i64), value),
        Goal::Cheapest => (value, -(cost as i64)),
        _ => (value, 0),
    }
}

#[test]
fn steps_of_any_size_end_in_the_proof_under_any_options_and_in_any_workspace() {
    let mut steps = 0;
    common::for_all(150, |instance, rng| {
        let (arrays, front) = (instance.arrays(), Front::of(instance));
        let request = Request::random(instance, &front, rng);
        let (options, bytes) = (request.options(), request.random_workspace(instance, rng) as u64 + EXTRA);
        fenced(bytes.min(1 << 20), &mut rng.clone(), |block| {
            let solver = &mut Solver::start(&arrays.problem(), &options, block).unwrap();
            steps += finish(instance, &front, &options, solver, rng);
            assert_ne!(solver.solution().limit, Some(Limit::Work), "{options:?}");
        });
    });
    assert!(steps > 10_000, "only {steps} steps");
}

#[test]
fn larger_problems_pause_in_every_stage() {
    let (workspace, mut stages) = (&mut common::workspace(AMPLE), Stages::default());
    common::for_each_of(120, line::instance(60), |instance, rng| {
        let Some(front) = line::front(instance) else { return };
        let (arrays, mut options) = (instance.arrays(), patient(random_goal(&front, rng)));
        options.work_limit = 2_000_000;
        let bytes = rng.pick(&[AMPLE, arrays.problem().counts().min_workspace() + EXTRA]);
        let solver = &mut Solver::start(&arrays.problem(), &options, &mut workspace[..bytes as usize]).unwrap();
        finish(instance, &front, &options, solver, rng);
        stages.count(&solver.solution().statistics);
    });
    assert!(stages.pricing.min(stages.branching) > stages.solves / 10, "{stages:?}");
}

#[test]
fn the_cores_dp_goes_on_where_a_step_has_ended() {
    let (workspace, mut long_dps, mut paused_dps) = (&mut common::workspace(AMPLE), 0, 0);
    common::for_each_of(600, line::instance(100), |instance, _| {
        let (arrays, mut options) = (instance.arrays(), Options::DEFAULT);
        options.skipped = all_but(&[Stage::Pricing, Stage::Core]);
        options.work_limit = 1_000_000;
        let whole = solve(&arrays.problem(), &options, workspace).unwrap();
        if whole.status != Status::Optimal || whole.statistics.states < 2000 {
            return;
        }
        let Some(front) = line::front(instance) else { return };
        long_dps += 1;
        options.work_limit = 2 * whole.statistics.work;
        // Each state takes several units of work, so the DP is many steps long.
        let step = whole.statistics.states / 2;
        let solver = &mut Solver::start(&arrays.problem(), &options, workspace).unwrap();
        while !solver.is_done() {
            judge(instance, &front, &options, &solver.step(step).unwrap());
        }
        paused_dps += u64::from(solver.solution().status == Status::Optimal);
    });
    // A single table or list may be too large for a step.
    assert!(long_dps >= 5 && 2 * paused_dps > long_dps, "{paused_dps} of {long_dps} were proved in steps");
}

#[test]
fn one_unlimited_step_is_a_solve() {
    let workspace = &mut common::workspace(AMPLE + EXTRA);
    common::for_all(60, |instance, rng| {
        let (arrays, front) = (instance.arrays(), Front::of(instance));
        let options = patient(random_goal(&front, rng));
        let mut whole = solve(&arrays.problem(), &options, &mut workspace[..AMPLE as usize]).unwrap();
        whole.statistics.workspace_bytes += EXTRA;
        let whole = transcript(&whole);
        let mut solver = Solver::start(&arrays.problem(), &options, workspace).unwrap();
        assert_eq!(transcript(&solver.step(UNLIMITED).unwrap()), whole);
    });
}

#[test]
fn an_offer_is_taken_if_it_is_feasible_and_better() {
    let (workspace, mut taken, mut refused) = (&mut common::workspace(AMPLE), 0, 0);
    common::for_all(100, |instance, rng| {
        let (arrays, front) = (instance.arrays(), Front::of(instance));
        let options = patient(random_goal(&front, rng));
        let bytes = rng.pick(&[AMPLE, arrays.problem().counts().min_workspace() + EXTRA]);
        let solver = &mut Solver::start(&arrays.problem(), &options, &mut workspace[..bytes as usize]).unwrap();
        for _ in 0..8 {
            let chosen: Vec<bool> = instance.sets.iter().map(|_| rng.percent(35)).collect();
            let before = solver.solution();
            let before = before.feasible.then(|| rank(options.goal, before.net_value, before.cost));
            let is_taken = solver.offer(&ids((0..chosen.len() as u32).filter(|&set| chosen[set as usize]))).unwrap();
            let after = solver.solution();
            judge(instance, &front, &options, &after);

            // Offers with costs are not bought, so the selection counts at the cost of its sets alone.
            let cost = instance.sets.iter().zip(&chosen).filter(|(_, on)| **on).map(|(set, _)| set.cost).sum();
            let counts =
                |value: &i64| !matches!(options.goal, Goal::Target(target) if i128::from(*value) < target.into());
            let value = common::selection_front(instance, &chosen).at(cost).filter(counts);
            let offered = value.map(|value| rank(options.goal, value, cost));
            assert!(!is_taken || offered.is_some(), "an infeasible offer was taken");
            assert!(after.feasible.then(|| rank(options.goal, after.net_value, after.cost)) >= offered.max(before));
            *if is_taken { &mut taken } else { &mut refused } += 1;
            solver.step(rng.pick(&[0, 1, 200])).unwrap();
        }
        finish(instance, &front, &options, solver, rng);
    });
    assert!(taken.min(refused) > 300, "{taken} taken, {refused} refused");
}

#[test]
fn a_solver_names_what_it_refuses() {
    common::for_all(1, |instance, _| {
        let (arrays, mut options) = (instance.arrays(), patient(Goal::Best));
        let problem = arrays.problem();
        let needed = problem.counts().min_workspace() + EXTRA;
        for bytes in [0, 100, EXTRA, needed - 1] {
            let refusal = Solver::start(&problem, &options, &mut common::workspace(bytes)).unwrap_err();
            assert_eq!(refusal, Error::Workspace { needed });
        }
        let workspace = &mut common::workspace(needed);
        let mut solver = Solver::start(&problem, &options, workspace).unwrap();
        assert_eq!(solver.solution().status, Status::Stopped);
        let refusal = solver.offer(&[SetId(problem.set_count() as u32)]).unwrap_err();
        assert_eq!(refusal, Error::OutOfRange { field: Field::Selected, index: 0 });
        options.method = Method::Reduction;
        assert_eq!(
            Solver::start(&problem, &options, workspace).unwrap_err(),
            Error::Unsupported { field: Field::Method }
        );
    });
}
