//! Inputs on which a careless loop would run long after a limit, or never end.

use std::ops::ControlFlow;

use maxcover::score::{min_workspace, score_with};
use maxcover::{Goal, MAX_TOTAL, Progress, SetId, Stage, Stages, Status, solve};

use crate::common::judge::{AMPLE, ids, patient, prove};
use crate::common::{self, Cover, Element, Front, Instance, Rng, Set};

#[test]
fn a_hint_of_many_free_sets_settles_on_the_cheapest_offer() {
    const SETS: u64 = 40_000;
    let set = |index| Set { covers: vec![Cover::priced(0, 7, SETS - index)], ..Set::default() };
    let (sets, elements) = ((0..SETS).map(set).collect(), vec![Element::new(7)]);
    let arrays = Instance { budget: SETS, sets, elements, ..Instance::default() }.arrays();
    let (problem, hint) = (arrays.problem(), ids(0..SETS as u32));
    let workspace = &mut common::workspace(problem.counts().ample_workspace());
    for work_limit in [0, 10, 100, 200, 2000].map(|passes| passes * SETS) {
        let mut options = patient(Goal::Best);
        (options.hint, options.work_limit) = (&hint, work_limit);
        let solution = solve(&problem, &options, workspace).unwrap();
        assert!(solution.statistics.work <= work_limit + 32 * SETS, "{:?}", solution.statistics);
        assert!(solution.status == Status::Optimal || work_limit < 2000 * SETS, "{:?}", solution.statistics);
        if solution.value > 0 {
            assert_eq!(solution.cost, 1);
            assert_eq!((solution.selected, solution.offers), (&hint[hint.len() - 1..], &[SETS as u32 - 1][..]));
        }
    }
}

/// Each offer is worth what it costs, and no two sums are equal: a subset sum that no method finishes.
#[test]
fn scoring_one_set_with_sixty_costed_offers_can_be_stopped() {
    const WORK: u64 = 2_000_000;
    let rng = &mut Rng::new(60);
    let covers =
        (0..60).map(|element| (element, rng.between(1 << 53, 1 << 54))).map(|(x, size)| Cover::priced(x, size, size));
    let sets = vec![Set { covers: covers.collect(), ..Set::default() }];
    let mut instance = Instance { sets, elements: vec![Element::new(0); 60], ..Instance::default() };
    instance.budget = instance.total_cost() / 2;
    let arrays = instance.arrays();
    for bytes in [min_workspace(&arrays.problem().counts()), 64 << 20] {
        let (workspace, mut work) = (&mut common::workspace(bytes), 0);
        let observer = &mut |progress: &Progress| {
            assert!(progress.work - work < WORK / 10, "no poll from {work} to {}", progress.work);
            work = progress.work;
            if work < WORK { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let score = score_with(&arrays.problem(), &[SetId(0)], None, workspace, observer).unwrap();
        assert_eq!(common::evaluate(&instance, &[SetId(0)], score.offers), Ok((score.net_value, score.cost)));
        assert!(
            score.stopped && score.net_value < score.net_bound && score.value > instance.budget / 100 * 99,
            "{score:?}"
        );
    }
}

/// Six sets offer each of eight elements at a cost. The multipliers of such weights do not add up in 64 bits.
#[test]
fn weights_near_the_limit_take_little_more_work_than_small_ones() {
    const ELEMENTS: u32 = 8;
    let (rng, workspace) = (&mut Rng::new(1), &mut common::workspace(AMPLE));
    let mut work = [0; 2];
    for _ in 0..20 {
        let weights: Vec<u64> = (0..ELEMENTS).map(|_| rng.between(1, 1000)).collect();
        let costs: Vec<u64> = (0..6 * ELEMENTS).map(|_| rng.between(50, 250)).collect();
        for (work, unit) in work.iter_mut().zip([1, MAX_TOTAL / 1000 / costs.len() as u64]) {
            let cover = |(element, cost)| Cover::priced(element, unit * weights[element], cost);
            let set = |costs: &[u64]| Set {
                cost: 250,
                covers: (0..).zip(costs.iter().copied()).map(cover).collect(),
                ..Set::default()
            };
            let sets = costs.chunks(weights.len()).map(set).collect();
            let elements = vec![Element::new(0); weights.len()];
            let instance = Instance { budget: 1000, sets, elements, ..Instance::default() };
            *work += prove(&instance, &Front::of(&instance), &patient(Goal::Best), workspace).statistics.work;
        }
    }
    assert!(work[1] < 20 * work[0], "{work:?}");
}

/// Seven sets offer two elements many times, at weights of 55 bits that differ only in the last three.
#[test]
fn costed_offers_of_nearly_equal_wide_weights_are_proved() {
    const WEIGHT: u64 = 47_058_020_596_197_830;
    let workspace = &mut common::workspace(AMPLE);
    for seed in 1..=4 {
        let rng = &mut Rng::new(seed);
        let mut set = || {
            let cost = rng.between(10, 90);
            let mut cover = || Cover::priced(rng.below(2), WEIGHT + rng.between(0, 5), rng.between(0, 100));
            Set { cost, covers: (0..5).map(|_| cover()).collect(), ..Set::default() }
        };
        let sets = (0..7).map(|_| set()).collect();
        let instance = Instance { budget: 550, sets, elements: vec![Element::new(0); 2], ..Instance::default() };
        let least = instance.arrays().problem().counts().min_workspace();
        for bytes in [AMPLE, 4 * least, least] {
            let mut options = patient(Goal::Best);
            prove(&instance, &Front::of(&instance), &options, &mut workspace[..bytes as usize]);
            options.skipped = Stages::NONE.with(Stage::Core).with(Stage::Simplex);
            prove(&instance, &Front::of(&instance), &options, &mut workspace[..bytes as usize]);
        }
    }
}
