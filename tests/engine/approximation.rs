//! The epsilon guarantee.

use maxcover::{Error, Field, Fraction, Goal, Status, curve, solve};

use crate::common::judge::{AMPLE, patient, prove};
use crate::common::request::{random_epsilon, random_goal};
use crate::common::{self, Front, Instance, Rng, Set};

#[test]
fn the_bound_proves_the_guarantee() {
    let (workspace, mut inexact) = (&mut common::workspace(AMPLE), [0; 2]);
    common::for_all(450, |instance, rng| {
        let front = Front::of(instance);
        let mut options = patient(random_goal(&front, rng));
        (options.epsilon, options.cost_epsilon) = (random_epsilon(rng), random_epsilon(rng));
        let bytes = rng.pick(&[AMPLE, AMPLE, instance.arrays().problem().counts().min_workspace()]);
        let solution = prove(instance, &front, &options, &mut workspace[..bytes as usize]);
        inexact[usize::from(options.goal == Goal::Best)] += usize::from(solution.status == Status::Approximate);
    });
    assert!(inexact.iter().all(|&count| count > 50), "only {inexact:?} answers used their allowance");
}

/// Each item is worth what it costs, and few of them fit: prices decide nothing, and no two sums are equal.
#[test]
fn work_does_not_follow_the_size_of_the_numbers() {
    let (rng, workspace) = (&mut Rng::new(1), &mut common::workspace(16 * AMPLE));
    for scale in [1_000, 1_000_000_000, 1_000_000_000_000_000] {
        let sets = (0..100).map(|_| rng.between(scale, scale + scale / 20)).map(|size| Set::item(size, size)).collect();
        let arrays = Instance { budget: scale * 99 / 10, sets, ..Instance::default() }.arrays();
        let mut options = patient(Goal::Best);
        options.epsilon = Fraction { numerator: 1, denominator: 100 };
        let solution = solve(&arrays.problem(), &options, workspace).unwrap();
        assert_ne!(solution.status, Status::Stopped, "at {scale}");
        let mut sizes = arrays.set_costs.clone();
        sizes.sort_unstable();
        let optimum: u64 = sizes.iter().rev().take(9).sum();
        assert!(solution.bound >= optimum && solution.value >= solution.bound - solution.bound / 100, "{solution:?}");
    }
}

/// Trimming each list for the worst case would take work that grows as the cube of the sets.
#[test]
fn work_on_a_chain_follows_its_length() {
    let workspace = &mut common::workspace(16 * AMPLE);
    for sets in [200, 2000] {
        let instance = common::shapes::chain(sets, 10u64.pow(12), &mut Rng::new(1));
        let mut options = patient(Goal::Best);
        (options.epsilon, options.work_limit) = (Fraction { numerator: 1, denominator: 100 }, 250_000 * sets as u64);
        let solution = solve(&instance.arrays().problem(), &options, workspace).unwrap();
        common::check(&instance, &solution).unwrap();
        assert_eq!(solution.status, Status::Approximate, "{sets} sets: {:?}", solution.statistics);
    }
}

#[test]
fn an_epsilon_of_one_or_more_is_refused() {
    let (instance, workspace) = (common::paper_example(), &mut common::workspace(AMPLE));
    let (arrays, mut options) = (instance.arrays(), patient(Goal::Best));
    for (numerator, denominator) in [(1, 1), (3, 2), (1, 0), (0, 0)] {
        options.epsilon = Fraction { numerator, denominator };
        let refusal = Error::OutOfRange { field: Field::Epsilon, index: 0 };
        assert_eq!(solve(&arrays.problem(), &options, workspace).unwrap_err(), refusal);
        assert_eq!(curve(&arrays.problem(), &options, workspace).unwrap_err(), refusal);
        let mut options = patient(Goal::Cheapest);
        options.cost_epsilon = Fraction { numerator, denominator };
        let refusal = Error::OutOfRange { field: Field::CostEpsilon, index: 0 };
        assert_eq!(solve(&arrays.problem(), &options, workspace).unwrap_err(), refusal);
    }
    options.epsilon = Fraction { numerator: 0, denominator: 7 };
    assert_eq!(prove(&instance, &Front::of(&instance), &options, workspace).status, Status::Optimal);
}
