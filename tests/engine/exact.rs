//! Exact solves of the three kinds of problem, under each goal.

use maxcover::{Goal, MAX_TOTAL, Stage, Status, UNLIMITED};

use crate::common::judge::{AMPLE, Stages, ids, patient, prove, transcript};
use crate::common::request::{random_goal, random_target};
use crate::common::{self, Element, Front, Instance, Kind, Rules, Set};

fn matches_brute_force(kind: Kind) {
    let (workspace, mut stages) = (&mut common::workspace(AMPLE), Stages::default());
    common::for_each(&[kind], Rules::None, 4000, |instance, rng| {
        let mut options = patient(Goal::Best);
        options.seed = rng.bits();
        // These two would leave no small knapsack to the other stages.
        if rng.percent(60) {
            options.skipped = options.skipped.with(Stage::Bitset).with(Stage::Knapsack);
        }
        stages.count(&prove(instance, &Front::of(instance), &options, workspace).statistics);
    });
    // A stage that these cases never reach is a stage that they do not test.
    assert!(stages.pricing.min(stages.growth).min(stages.knapsack) > stages.solves / 100, "{stages:?}");
}

#[test]
fn budgeted_coverage_matches_brute_force() {
    matches_brute_force(Kind::Bmc);
}

#[test]
fn generalized_coverage_matches_brute_force() {
    matches_brute_force(Kind::Gmc);
}

#[test]
fn knapsack_with_conflicts_matches_brute_force() {
    matches_brute_force(Kind::Kcg);
}

#[test]
fn a_blend_of_the_three_matches_brute_force() {
    matches_brute_force(Kind::Blend);
}

#[test]
fn cheapest_and_target_match_brute_force() {
    let workspace = &mut common::workspace(AMPLE);
    common::for_all(300, |instance, rng| {
        let front = Front::of(instance);
        for goal in [Goal::Cheapest, random_target(&front, rng), random_target(&front, rng)] {
            prove(instance, &front, &patient(goal), workspace);
        }
    });
}

#[test]
fn the_same_call_gives_the_same_answer() {
    let (first, second) = (&mut common::workspace(AMPLE), &mut common::workspace(AMPLE + 3));
    common::for_all(66, |instance, rng| {
        let front = Front::of(instance);
        let options = patient(random_goal(&front, rng));
        let answer = transcript(&prove(instance, &front, &options, first));
        assert_eq!(transcript(&prove(instance, &front, &options, &mut second[3..])), answer);
        assert_eq!(transcript(&prove(instance, &front, &options, first)), answer);
    });
}

#[test]
fn the_papers_example_is_worth_16() {
    let (instance, workspace) = (common::paper_example(), &mut common::workspace(AMPLE));
    let solution = prove(&instance, &Front::of(&instance), &patient(Goal::Best), workspace);
    assert_eq!((solution.status, solution.value, solution.selected), (Status::Optimal, 16, &ids([2, 3])[..]));
}

#[test]
fn corner_cases_are_ordinary() {
    let case = |budget, sets: &[Set], weights: &[u64]| {
        let elements = weights.iter().copied().map(Element::new).collect();
        Instance { budget, sets: sets.to_vec(), elements, ..Instance::default() }
    };
    let cases = [
        (case(0, &[], &[]), 0),
        (case(5, &[], &[3]), 0),
        (case(5, &[Set::covering(1, [])], &[]), 0),
        (case(0, &[Set::covering(1, [0]), Set::covering(0, [1])], &[9, 2]), 2),
        (case(5, &[Set::covering(1, [0, 0, 0])], &[4]), 4),
        (case(5, &[Set::covering(0, [0])], &[0]), 0),
        (case(UNLIMITED, &[Set::covering(7, [0]), Set::covering(8, [0, 1])], &[1, 2, 4]), 3),
        (case(MAX_TOTAL, &[Set::covering(MAX_TOTAL, [0])], &[MAX_TOTAL]), MAX_TOTAL),
        (case(MAX_TOTAL - 1, &[Set::item(MAX_TOTAL - 1, MAX_TOTAL - 1), Set::item(1, 1)], &[]), MAX_TOTAL - 1),
        (case(1, &vec![Set::covering(1, [0]); 9], &[MAX_TOTAL]), MAX_TOTAL),
    ];
    let workspace = &mut common::workspace(AMPLE);
    for (instance, value) in cases {
        for goal in [Goal::Best, Goal::Cheapest, Goal::Target(value)] {
            assert_eq!(prove(&instance, &Front::of(&instance), &patient(goal), workspace).value, value);
        }
    }
}
