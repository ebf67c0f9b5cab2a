//! The budget curve.

use std::ops::ControlFlow;

use maxcover::{Curve, Error, Field, Goal, Options, Point, Status, curve, curve_with};

use crate::common::judge::{AMPLE, ids, judge_curve, judge_curve_from, patient};
use crate::common::request::Request;
use crate::common::{self, Front, Instance, Rng, Set, line};

#[test]
fn the_whole_curve_matches_brute_force() {
    let workspace = &mut common::workspace(16 * AMPLE);
    common::for_all(240, |instance, _| {
        let front = Front::of(instance);
        let found = curve(&instance.arrays().problem(), &patient(Goal::Best), workspace).unwrap();
        judge_curve(instance, &front, &found);
        assert_ne!(found.status, Status::Stopped);
        assert!(found.complete, "{found:?}");
    });
}

#[test]
fn a_curve_with_little_room_is_right_where_it_has_points() {
    let mut partial = 0;
    common::for_all(66, |instance, rng| {
        let arrays = instance.arrays();
        let problem = arrays.problem();
        let mut workspace = common::workspace(problem.counts().min_workspace() + rng.pick(&[0, 0, 500, 4000]));
        let found = curve(&problem, &patient(Goal::Best), &mut workspace).unwrap();
        judge_curve(instance, &Front::of(instance), &found);
        assert_ne!(found.status, Status::Stopped);
        partial += usize::from(found.status == Status::Optimal && !found.complete);
    });
    assert!(partial > 0, "no curve lacked room");
}

/// Draws the budget at which a curve starts, and the most points.
fn draw_part(options: &mut Options, instance: &Instance, front: &Front, rng: &mut Rng) {
    let near = if front.0.is_empty() { 0 } else { rng.pick(&front.0).cost };
    let lowest = rng.pick(&[0, 0, near, near.saturating_sub(1), near + 1, instance.budget]);
    options.least_budget = lowest.min(instance.budget);
    options.max_points = rng.pick(&[1, 2, 3, 5, 20, u32::MAX, u32::MAX, u32::MAX]);
}

#[test]
fn a_part_of_a_curve_has_as_many_points_as_it_may() {
    let workspace = &mut common::workspace(AMPLE);
    common::for_all(120, |instance, rng| {
        let (front, mut options) = (Front::of(instance), patient(Goal::Best));
        draw_part(&mut options, instance, &front, rng);
        let (lowest, most) = (options.least_budget, options.max_points as usize);
        let found = curve(&instance.arrays().problem(), &options, workspace).unwrap();
        judge_curve_from(instance, &front, lowest, &found);
        let steps = front.0.iter().filter(|step| step.cost > lowest).count() + usize::from(front.at(lowest).is_some());
        assert_eq!((found.points.len(), found.complete), (steps.min(most), steps <= most), "{found:?}");
    });
}

#[test]
fn under_any_options_a_stopped_curve_holds_feasible_points_and_valid_bounds() {
    let workspace = &mut common::workspace(AMPLE);
    common::for_all(25, |instance, rng| {
        let (arrays, front) = (instance.arrays(), Front::of(instance));
        let request = Request::random(instance, &front, rng);
        let (workspace, mut options) = (&mut workspace[..request.random_workspace(instance, rng)], request.options());
        draw_part(&mut options, instance, &front, rng);
        options.work_limit = 2_000_000;
        let whole = curve(&arrays.problem(), &options, workspace).unwrap();
        judge_curve_from(instance, &front, options.least_budget, &whole);
        let work = whole.statistics.work;
        for _ in 0..8 {
            options.work_limit = rng.between(0, work);
            let stopped = curve(&arrays.problem(), &options, workspace).unwrap();
            judge_curve_from(instance, &front, options.least_budget, &stopped);
        }
    });
}

#[test]
fn a_curve_may_be_stopped_at_every_call_of_its_observer() {
    let workspace = &mut common::workspace(AMPLE);
    common::for_all(3, |instance, _| {
        let (arrays, front) = (instance.arrays(), Front::of(instance));
        for calls in 0..100 {
            let mut left = 0..calls;
            let observer = &mut |_: &_| left.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()));
            let found = curve_with(&arrays.problem(), &patient(Goal::Best), workspace, observer).unwrap();
            judge_curve(instance, &front, &found);
            if found.complete {
                break;
            }
        }
    });
}

/// Only on problems of this size does a band's core leave most of the sets out.
#[test]
fn long_curves_match_the_reference_search() {
    let (workspace, mut whole, mut longest) = (&mut common::workspace(16 * AMPLE), 0, 0);
    common::for_each_of(60, line::instance(60), |instance, rng| {
        let Some(front) = line::front(instance) else { return };
        let mut options = patient(Goal::Best);
        if rng.percent(30) {
            draw_part(&mut options, instance, &front, rng);
        }
        options.work_limit = 20_000_000;
        let found = curve(&instance.arrays().problem(), &options, workspace).unwrap();
        judge_curve_from(instance, &front, options.least_budget, &found);
        if found.complete {
            (whole, longest) = (whole + 1, longest.max(found.points.len()));
        }
    });
    assert!(whole > 20 && longest > 100, "{whole} curves were complete, with up to {longest} steps");
}

/// A knapsack whose curve has thousands of steps, and its best value at each budget.
fn long_knapsack() -> (Instance, Vec<u64>) {
    let rng = &mut Rng::new(1);
    let item = |_| Set { cost: rng.between(50, 150), weight: rng.between(500, 1500), ..Set::default() };
    let instance = Instance { budget: 8000, sets: (0..200).map(item).collect(), ..Instance::default() };
    let mut best = vec![0; instance.budget as usize + 1];
    for set in &instance.sets {
        for budget in (set.cost as usize..best.len()).rev() {
            best[budget] = best[budget].max(best[budget - set.cost as usize] + set.weight);
        }
    }
    (instance, best)
}

#[test]
fn a_long_curve_is_whole_or_else_spread() {
    let ((instance, best), workspace) = (long_knapsack(), &mut common::workspace(AMPLE));
    let (arrays, mut options) = (instance.arrays(), Options::DEFAULT);
    let widest_gap = |found: &Curve| found.points.windows(2).map(|pair| pair[1].cost - pair[0].cost).max().unwrap();

    let whole = curve(&arrays.problem(), &options, workspace).unwrap();
    let rises = (0..).zip(&best).filter(|&(cost, &value)| cost == 0 || value > best[cost as usize - 1]);
    assert!(whole.complete && whole.points.len() > 1000);
    assert!(whole.points.iter().copied().eq(rises.map(|(cost, &value)| Point { cost, value })));
    let work = whole.statistics.work;

    options.max_points = 41;
    let sample = curve(&arrays.problem(), &options, workspace).unwrap();
    assert!(sample.points.len() == 41 && widest_gap(&sample) < instance.budget / 30, "{:?}", sample.points);

    (options.max_points, options.work_limit) = (u32::MAX, work / 2);
    let stopped = curve(&arrays.problem(), &options, workspace).unwrap();
    assert!(stopped.status == Status::Stopped && widest_gap(&stopped) < instance.budget / 4);
    // Between the points, the bound follows the curve more closely than the next point's value would.
    for (budget, &value) in (0..).zip(&best).skip(1000) {
        assert!((value..value + value / 20).contains(&stopped.bound(budget)), "at {budget}");
    }
}

#[test]
fn a_range_or_a_count_that_leaves_no_point_is_refused() {
    let (arrays, workspace) = (common::paper_example().arrays(), &mut common::workspace(AMPLE));
    for (field, least_budget, max_points) in [(Field::LeastBudget, 12, 1), (Field::MaxPoints, 11, 0)] {
        let mut options = Options::DEFAULT;
        (options.least_budget, options.max_points) = (least_budget, max_points);
        assert_eq!(curve(&arrays.problem(), &options, workspace).unwrap_err(), Error::OutOfRange { field, index: 0 });
    }
}

#[test]
fn the_papers_example_has_five_steps() {
    let mut workspace = common::workspace(AMPLE);
    let found = curve(&common::paper_example().arrays().problem(), &patient(Goal::Best), &mut workspace).unwrap();
    let steps: Vec<_> = found.points.iter().map(|point| (point.cost, point.value)).collect();
    assert_eq!((found.complete, &steps[..]), (true, &[(0, 0), (2, 2), (4, 10), (6, 13), (10, 16)][..]));
    assert_eq!(found.selected(4).collect::<Vec<_>>(), ids([2, 3]));
}
