//! A problem that leaves out its arrays of ones is the same problem: every call gives the same answer for the same work.

use maxcover::{Goal, Method, Problem, Workspace, curve, solve, solve_compact};

use crate::common::judge::{AMPLE, judge, patient};
use crate::common::request::{random_goal, random_skips};
use crate::common::{self, Front, Instance, Rng};

/// Makes the costs all 1, or the weights, or both.
fn with_ones(instance: &Instance, rng: &mut Rng) -> Instance {
    let mut instance = instance.clone();
    let [unit_costs, unit_weights] = rng.pick(&[[true, false], [false, true], [true, true]]);
    if unit_costs {
        instance.sets.iter_mut().for_each(|set| set.cost = 1);
        instance.budget = rng.between(0, instance.sets.len() as u64 + 1);
    }
    if unit_weights {
        instance.elements.iter_mut().for_each(|element| element.weight = 1);
    }
    instance
}

#[test]
fn arrays_of_ones_may_be_left_out() {
    let workspace = &mut common::workspace(16 * AMPLE);
    let mut compared = 0;
    common::for_all(60, |instance, rng| {
        let instance = &with_ones(instance, rng);
        let arrays = instance.arrays();
        let mut parts = arrays.parts();
        assert!(parts.set_costs.is_empty() || parts.element_weights.is_empty());
        // The ones may take a total past its limit.
        let Ok(short) = Problem::new(parts) else { return };
        (parts.set_count, parts.set_costs) = (0, &arrays.set_costs);
        (parts.element_count, parts.element_weights) = (0, &arrays.element_weights);
        let full = Problem::new(parts).unwrap();
        assert_eq!(short.counts(), full.counts());

        let front = Front::of(instance);
        let mut options = patient(random_goal(&front, rng));
        judge(instance, &front, &options, &solve(&short, &options, workspace).unwrap());
        options.skipped = random_skips(rng);
        options.method = rng.pick(&[Method::Auto, Method::Auto, Method::Reduction]);
        options.work_limit = 1_000_000;

        let mut compare = |call: &dyn Fn(&Problem, &mut Workspace) -> String| {
            assert_eq!(call(&short, workspace), call(&full, workspace));
        };
        compare(&|problem, workspace| format!("{:?}", solve(problem, &options, workspace)));
        compare(&|problem, workspace| format!("{:?}", solve_compact(problem, &patient(Goal::Best), workspace)));
        compare(&|problem, workspace| format!("{:?}", curve(problem, &patient(Goal::Best), workspace)));
        compared += 1;
    });
    assert!(compared > 300, "only {compared} problems were valid");
}
