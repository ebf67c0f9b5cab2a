//! Annealing, with no other stage to find a selection for it.

use maxcover::{Goal, Stage};

use crate::common::judge::{AMPLE, attempt, patient, wanted};
use crate::common::request::{all_but, random_target};
use crate::common::{self, Cover, Element, Front, Instance, Rng, Set};

/// Twelve sets under a count limit. Amounts, needs and the sets' own weights vary.
fn counted(rng: &mut Rng) -> Instance {
    let top = rng.pick(&[1, 100, 1 << 50]);
    let mut element = |_| Element { needs: rng.pick(&[1, 1, 2, 3]), ..Element::new(rng.between(1, top)) };
    let elements: Vec<_> = (0..20).map(&mut element).collect();
    let mut set = |_| {
        let seen: Vec<usize> = (0..elements.len()).filter(|_| rng.percent(30)).collect();
        let covers = seen.into_iter().map(|at| Cover { amount: rng.pick(&[1, 1, 2]), ..Cover::plain(at) }).collect();
        Set { covers, weight: rng.between(0, top), ..Set::default() }
    };
    let sets = (0..12).map(&mut set).collect();
    Instance { max_selected: rng.between(2, 6), sets, elements, ..Instance::default() }
}

#[test]
fn annealing_alone_nearly_always_finds_the_best_selection() {
    const CASES: u64 = 100;
    let (workspace, mut options, mut best) = (&mut common::workspace(AMPLE), patient(Goal::Best), 0);
    (options.skipped, options.work_limit) = (all_but(&[Stage::Annealing]), 300_000);
    for seed in 0..CASES {
        let instance = counted(&mut Rng::new(seed));
        let front = Front::of(&instance);
        let value = attempt(&instance, &front, &options, workspace).net_value;
        best += u64::from(front.0.last().is_some_and(|step| step.value == value));
    }
    assert!(best >= CASES * 9 / 10, "only {best} were the best");
}

#[test]
fn annealing_alone_mostly_finds_the_best_selection_under_every_rule_and_goal() {
    let (workspace, mut tried, mut best) = (&mut common::workspace(AMPLE), 0, 0);
    common::for_all(40, |instance, rng| {
        let front = Front::of(instance);
        let goal = if rng.percent(50) { Goal::Best } else { random_target(&front, rng) };
        let mut options = patient(goal);
        (options.skipped, options.work_limit) = (all_but(&[Stage::Greedy, Stage::Annealing]), 400_000);
        let solution = attempt(instance, &front, &options, workspace);
        let has_offer_costs = instance.sets.iter().flat_map(|set| &set.covers).any(|cover| cover.cost > 0);
        if let Some(wanted) = wanted(&front, &options).filter(|_| !has_offer_costs && !instance.elements.is_empty()) {
            let is_best =
                if goal == Goal::Best { solution.net_value == wanted.value } else { solution.cost == wanted.cost };
            tried += 1;
            best += u32::from(solution.feasible && is_best);
        }
    });
    assert!(tried > 100 && best >= tried / 10 * 9, "only {best} of {tried} were the best");
}

#[test]
fn its_relaxation_closes_most_of_the_gap_that_greedys_bound_leaves() {
    const CASES: u64 = 40;
    let workspace = &mut common::workspace(AMPLE);
    let (mut of_greedy, mut of_relaxation) = (0, 0);
    for seed in 0..CASES {
        let instance = overlapping(&mut Rng::new(seed));
        let front = Front::of(&instance);
        let mut gap_with = |stages: &[Stage]| {
            let mut options = patient(Goal::Best);
            (options.skipped, options.work_limit) = (all_but(stages), 300_000);
            attempt(&instance, &front, &options, workspace).net_bound - front.best().unwrap()
        };
        of_greedy += gap_with(&[Stage::Greedy]);
        of_relaxation += gap_with(&[Stage::Greedy, Stage::Annealing]);
    }
    assert!(2 * of_relaxation < of_greedy, "gaps of {of_relaxation} against {of_greedy}");
}

/// Twelve sets that see long stretches of a ring.
fn overlapping(rng: &mut Rng) -> Instance {
    let top = rng.pick(&[1, 5, 300]);
    let elements: Vec<_> = (0..150).map(|_| Element::new(rng.between(1, top))).collect();
    let mut set = |_| {
        let first = rng.below(elements.len());
        let covers = (first..first + 25 + rng.below(25)).map(|at| Cover::plain(at % elements.len())).collect();
        Set { covers, ..Set::default() }
    };
    let sets = (0..12).map(&mut set).collect();
    Instance { max_selected: rng.between(2, 4), sets, elements, ..Instance::default() }
}
