//! The budget curve.

use maxcover::{Goal, Status, curve};

use crate::common::judge::{AMPLE, ids, judge_curve, patient};
use crate::common::request::Request;
use crate::common::{self, Front};

#[test]
fn the_whole_curve_matches_brute_force() {
    let workspace = &mut common::workspace(16 * AMPLE);
    common::for_all(240, |instance, _| {
        let front = Front::of(instance);
        let found = curve(&instance.arrays().problem(), &patient(Goal::Best), workspace).unwrap();
        judge_curve(instance, &front, &found);
        assert_ne!(found.status, Status::Stopped);
        // A limit's amounts may be too large for the DP to count.
        let countable = instance.limits.is_empty() && (1..=1000).contains(&front.0.len());
        assert!(found.complete || !countable, "{found:?}");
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
    assert!(partial > 0, "no curve came from a grid of budgets");
}

#[test]
fn under_any_options_a_stopped_curve_holds_only_feasible_points() {
    let workspace = &mut common::workspace(AMPLE);
    common::for_all(25, |instance, rng| {
        let (arrays, front) = (instance.arrays(), Front::of(instance));
        let request = Request::random(instance, &front, rng);
        let (workspace, mut options) = (&mut workspace[..request.random_workspace(instance, rng)], request.options());
        options.work_limit = 2_000_000;
        let whole = curve(&arrays.problem(), &options, workspace).unwrap();
        judge_curve(instance, &front, &whole);
        let work = whole.statistics.work;
        for _ in 0..8 {
            options.work_limit = rng.between(0, work);
            judge_curve(instance, &front, &curve(&arrays.problem(), &options, workspace).unwrap());
        }
    });
}

#[test]
fn the_papers_example_has_five_steps() {
    let mut workspace = common::workspace(AMPLE);
    let found = curve(&common::paper_example().arrays().problem(), &patient(Goal::Best), &mut workspace).unwrap();
    let steps: Vec<_> = found.points.iter().map(|point| (point.cost, point.value)).collect();
    assert_eq!((found.complete, &steps[..]), (true, &[(0, 0), (2, 2), (4, 10), (6, 13), (10, 16)][..]));
    assert_eq!(found.selected(4).collect::<Vec<_>>(), ids([2, 3]));
}
