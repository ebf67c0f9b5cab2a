//! Whole solves with the [audit](crate::model::audit) on, under every mix of rules and options.

#[path = "../tests/common/mod.rs"]
pub(crate) mod common;

use common::judge::{AMPLE, Stages, attempt, patient, wanted};
use common::request::Request;
use common::{Front, Instance, Kind, Rng, Rules, Step, line};

use crate::base::ids::Id;
use crate::model::Labels;
use crate::model::audit::running::{Audit, CHECKS};
use crate::{Goal, SetId, Stage, Status, UNSERVED, solve};

/// The audit of a selection in which each element takes these offers.
fn audit_of(instance: &Instance, selected: &[SetId], offers: &[u32], rng: &mut Rng) -> Audit {
    let (value, cost) = common::evaluate(instance, selected, offers).expect("a feasible witness");
    let counts = instance.arrays().problem().counts();
    let labels = Labels::new(&counts);
    let mut by_label = vec![0; labels.var_count()];
    selected.iter().for_each(|set| by_label[set.index()] = 1);
    for (element, &offer) in offers.iter().enumerate().filter(|_| counts.offers > 0) {
        let label = if offer == UNSERVED { labels.unserved.plus(element) } else { labels.offers.plus(offer as usize) };
        by_label[label.index()] = 1;
    }
    Audit { cost, value, by_label, blind: rng.percent(75) }
}

/// Few problems of these sizes come to branch and cut unless the DP is off, or has little room.
fn press(request: &mut Request, rng: &mut Rng) {
    if rng.percent(35) {
        request.settings.skipped = crate::Stages::NONE.with(Stage::Core);
    }
}

/// Makes some random requests of an instance, each with the selection that answers it as the witness.
fn audit_requests(
    instance: &Instance,
    selections: &[(Step, Vec<bool>)],
    (count, work_limit): (usize, u64),
    stages: &mut Stages,
    rng: &mut Rng,
) {
    let (front, block) = (Front(selections.iter().map(|(step, _)| *step).collect()), &mut common::workspace(AMPLE));
    for _ in 0..count {
        let mut request = Request::random(instance, &front, rng);
        request.settings.work_limit = work_limit;
        press(&mut request, rng);
        // A cutoff just below the optimum prunes the most, and leaves a faulty rule no room.
        if rng.percent(30) {
            request.settings.cutoff = wanted(&front, &request.options()).map(|step| step.value - 1);
        }
        let Some(step) = wanted(&front, &request.options()).or(front.cheapest()) else { return };
        let chosen = &selections.iter().find(|(other, _)| *other == step).unwrap().1;
        let selected: Vec<SetId> = (0..).map(SetId).zip(chosen).filter(|(_, on)| **on).map(|(set, _)| set).collect();
        let audit = audit_of(instance, &selected, &common::assignment(instance, chosen, step), rng);
        let bytes = if rng.percent(50) { AMPLE as usize } else { request.random_workspace(instance, rng) };
        stages.count(&audit.run(|| attempt(instance, &front, &request.options(), &mut block[..bytes]).statistics));
    }
}

/// A step that was never checked while its witness mattered has not been tested.
fn assert_each_step_was_checked(least: u64) {
    assert_steps_were_checked(least, "transposing");
}

/// As that, for the steps that all problems share and for their `own`.
fn assert_steps_were_checked(least: u64, own: &'static str) {
    const STEPS: [&str; 19] = [
        "compiling",
        "propagation",
        "presolve",
        "dominance",
        "restricting",
        "splitting",
        "a component",
        "linearizing",
        "pricing",
        "a bound",
        "the search's bound",
        "a selection",
        "a fixing",
        "the core's tables",
        "peeling",
        "the Pareto lists",
        "a cut",
        "the root's fixings",
        "closing a node",
    ];
    let checks = CHECKS.take();
    assert!(STEPS.iter().chain([&own]).all(|step| checks.get(step) >= Some(&least)), "{checks:?}");
}

#[test]
fn no_step_cuts_off_the_optimum_of_brute_force() {
    let mut stages = Stages::default();
    let mut property = |instance: &Instance, rng: &mut Rng| {
        audit_requests(instance, &common::selections(instance), (4, 1_000_000), &mut stages, rng);
    };
    common::for_all(300, &mut property);
    let fractional = |rng: &mut Rng| common::fractional(rng.pick(&Kind::ALL), rng.pick(&Rules::ALL), 9, rng);
    common::for_each_of(400, fractional, property);
    assert_each_step_was_checked(100);
}

#[test]
fn no_step_cuts_off_the_optimum_of_the_plain_dp() {
    let mut stages = Stages::default();
    common::for_each_of(300, line::instance(100), |instance, rng| {
        let Some(selections) = line::selections(instance) else { return };
        audit_requests(instance, &selections, (6, 1_000_000), &mut stages, rng);
    });
    assert_each_step_was_checked(20);
    assert!(stages.knapsack.min(stages.branching).min(stages.cutting) > stages.solves / 100, "{stages:?}");
}

/// These have no oracle, but any feasible selection is a witness.
fn audit_wide_problems(count: u64, generate: impl Fn(&mut Rng) -> Instance) {
    let (first, second) = (&mut common::workspace(AMPLE), &mut common::workspace(AMPLE));
    let mut stages = Stages::default();
    common::for_each_of(count, generate, |instance, rng| {
        let (arrays, mut options) = (instance.arrays(), patient(Goal::Best));
        options.work_limit = 1_500_000;
        let known = solve(&arrays.problem(), &options, first).unwrap();
        for _ in 0..if known.feasible { 3 } else { 0 } {
            let mut request = Request::random(instance, &Front(vec![]), rng);
            let goal = rng.pick(&[Goal::Best, Goal::Best, Goal::Cheapest, Goal::Target(known.value)]);
            (request.settings.goal, request.settings.work_limit) = (goal, options.work_limit);
            request.settings.cutoff = rng.percent(50).then_some(known.net_value - 1);
            press(&mut request, rng);
            let audit = audit_of(instance, known.selected, known.offers, rng);
            let again = audit.run(|| solve(&arrays.problem(), &request.options(), second).unwrap());
            common::check(instance, &again).unwrap();
            assert!(!again.feasible || again.net_value <= known.net_bound, "{again:?} against {known:?}");
            if goal == Goal::Best || (known.net_value >= 0 && goal != Goal::Cheapest) {
                assert!(again.status != Status::Infeasible && again.cost_bound <= known.cost, "{again:?}");
                assert!(goal != Goal::Best || again.net_bound >= known.net_value, "{again:?} against {known:?}");
            }
            stages.count(&again.statistics);
        }
    });
    assert!(stages.knapsack.min(stages.branching).min(stages.cutting) > stages.solves / 100, "{stages:?}");
}

fn wide(rng: &mut Rng) -> Instance {
    let generate = if rng.percent(25) { common::fractional } else { common::wide };
    generate(rng.pick(&Kind::ALL), rng.pick(&Rules::ALL), 30 + rng.below(71), rng)
}

#[test]
fn no_step_cuts_off_the_best_known_selection_of_a_wide_problem() {
    audit_wide_problems(200, wide);
    assert_each_step_was_checked(5);
}

#[test]
fn no_step_cuts_off_the_optimum_where_rewards_saturate() {
    let mut stages = Stages::default();
    common::for_each_of(2500, common::saturating, |instance, rng| {
        audit_requests(instance, &common::selections(instance), (4, 1_000_000), &mut stages, rng);
    });
    assert_steps_were_checked(20, "a plane");
}

#[test]
fn no_step_cuts_off_the_best_known_selection_of_a_wide_problem_whose_rewards_saturate() {
    audit_wide_problems(150, |rng| common::saturate(wide(rng), rng));
    assert_steps_were_checked(5, "a plane");
}
