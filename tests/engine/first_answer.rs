//! The first answer: what a solve has once its first stage has ended.

use std::ops::ControlFlow;

use maxcover::{Goal, Options, Progress, SetId, Solution, Stage, Workspace, solve_with};

use crate::common::judge::{AMPLE, judge, patient};
use crate::common::request::random_goal;
use crate::common::{self, Cover, Element, Front, Group, Instance, Linear, Rng, Set};

/// Solves until the observer sees anything but the first stage.
fn first_answer<'w>(instance: &Instance, options: &Options, workspace: &'w mut Workspace) -> Solution<'w> {
    let mut has_begun = false;
    let observer = &mut |progress: &Progress| {
        let is_first_stage = progress.stage == Some(Stage::Greedy);
        let has_ended = has_begun && !is_first_stage;
        has_begun |= is_first_stage;
        if has_ended { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let mut options = *options;
    options.poll_interval = 0;
    let solution = solve_with(&instance.arrays().problem(), &options, workspace, observer).unwrap();
    common::check(instance, &solution).unwrap();
    solution
}

/// Sets that see stretches of a ring. Weights and grades are so large that no two gains tie.
fn ring(sets: usize, is_graded: bool, rng: &mut Rng) -> Instance {
    let elements: Vec<_> = (0..4 * sets).map(|_| Element::new(rng.between(1, 1 << 30))).collect();
    let mut set = |_| {
        let first = rng.below(elements.len());
        let seen = (first..first + 5 + rng.below(30)).map(|at| at % elements.len());
        let cover = |at| Cover { weight: is_graded.then(|| rng.between(1, 1 << 30)), ..Cover::plain(at) };
        let covers = seen.map(cover).collect();
        Set { covers, cost: rng.between(5, 15), ..Set::default() }
    };
    Instance { budget: sets as u64, sets: (0..sets).map(&mut set).collect(), elements, ..Instance::default() }
}

/// The value of plain greedy, which evaluates every set for each pick.
fn greedy_value(instance: &Instance) -> u64 {
    let mut best = vec![0; instance.elements.len()];
    let mut slack = instance.budget;
    let weight = |cover: &Cover| cover.weight.unwrap_or(instance.elements[cover.element].weight);
    loop {
        let gain =
            |set: &Set| set.covers.iter().map(|cover| weight(cover).saturating_sub(best[cover.element])).sum::<u64>();
        let fitting = instance.sets.iter().filter(|set| set.cost <= slack && gain(set) > 0);
        let Some(set) = fitting.max_by_key(|set| gain(set) / set.cost) else { return best.iter().sum() };
        slack -= set.cost;
        set.covers.iter().for_each(|cover| best[cover.element] = best[cover.element].max(weight(cover)));
    }
}

#[test]
fn it_is_greedys_with_a_useful_bound_after_a_few_passes() {
    let workspace = &mut common::workspace(AMPLE);
    for seed in 0..40 {
        let instance = ring(200, seed % 2 == 1, &mut Rng::new(seed));
        let solution = first_answer(&instance, &patient(Goal::Best), workspace);
        assert_eq!(solution.value, greedy_value(&instance));
        assert!(solution.bound < solution.value / 2 * 3, "{} against {}", solution.value, solution.bound);
        let offers: usize = instance.sets.iter().map(|set| set.covers.len()).sum();
        assert!(solution.statistics.work < 6 * offers as u64, "{:?}", solution.statistics);

        let target = solution.value;
        let cheap = first_answer(&instance, &patient(Goal::Target(target)), workspace);
        assert!(cheap.value >= target && cheap.cost_bound > cheap.cost / 2, "{cheap:?}");
    }
}

#[test]
fn its_selection_and_its_bound_hold_under_every_rule_and_goal() {
    let (workspace, mut feasible, mut found) = (&mut common::workspace(AMPLE), 0, 0);
    common::for_all(300, |instance, rng| {
        let front = Front::of(instance);
        let hint: Vec<SetId> = (0..instance.sets.len() as u32).filter(|_| rng.percent(20)).map(SetId).collect();
        let mut options = patient(random_goal(&front, rng));
        options.hint = &hint;
        let solution = first_answer(instance, &options, workspace);
        judge(instance, &front, &options, &solution);
        feasible += u32::from(common::judge::wanted(&front, &options).is_some());
        found += u32::from(solution.feasible);
    });
    assert!(found > feasible / 4 * 3, "only {found} of {feasible}");
}

#[test]
fn it_follows_a_chain_of_sets_that_each_need_the_last() {
    let mut instance = ring(300, false, &mut Rng::new(1));
    // Some links of the chain earn nothing.
    instance.sets.iter_mut().step_by(7).for_each(|set| set.covers.clear());
    let needs_last = |set: usize| Linear { entries: vec![(set, 1), (set - 1, -1)], min: i64::MIN, max: 0 };
    instance.limits = (1..instance.sets.len()).map(needs_last).collect();
    let workspace = &mut common::workspace(AMPLE);
    let solution = first_answer(&instance, &patient(Goal::Best), workspace);
    assert!(solution.cost + 2 * 15 > instance.budget, "{solution:?}");
}

#[test]
fn it_meets_minimums_and_serves_required_elements_first() {
    let workspace = &mut common::workspace(AMPLE);
    for seed in 0..20 {
        let rng = &mut Rng::new(seed);
        let mut instance = ring(200, seed % 2 == 1, rng);
        for set in (0..200).step_by(40) {
            let element = instance.sets[set].covers[0].element;
            instance.elements[element].required = true;
            instance.groups.push(Group { sets: (set + 1..set + 5).collect(), min: 1, max: 1 });
        }
        assert!(first_answer(&instance, &patient(Goal::Best), workspace).feasible);
    }
}

#[test]
fn a_hint_that_has_lost_a_set_is_kept_and_completed() {
    let workspace = &mut common::workspace(AMPLE);
    for seed in 0..10 {
        let mut instance = ring(200, false, &mut Rng::new(seed));
        let mut options = patient(Goal::Best);
        let plan = maxcover::solve(&instance.arrays().problem(), &options, workspace).unwrap().selected.to_vec();
        let failed = plan[0].index();
        let without = plan[1..].iter().flat_map(|set| &instance.sets[set.index()].covers).map(|cover| cover.element);
        let without: std::collections::BTreeSet<usize> = without.collect();
        let value_without: u64 = without.into_iter().map(|element| instance.elements[element].weight).sum();

        instance.sets[failed].forbidden = true;
        options.hint = &plan;
        assert!(first_answer(&instance, &options, workspace).value > value_without);
    }
}
