//! Problems that are easy once their structure is seen, and hopeless for plain branching.

use std::ops::ControlFlow;

use maxcover::{Goal, Options, Progress, Stage, Stages, Status, solve, solve_with};

use crate::common::judge::{AMPLE, patient, prove};
use crate::common::{self, Cover, Element, Front, Instance, Linear, Rng, Set};

/// The value of the best selection, which must be proved within so much work.
fn optimum_within(instance: &Instance, work_limit: u64) -> i64 {
    let mut options: Options = patient(Goal::Best);
    options.work_limit = work_limit;
    let (arrays, block) = (instance.arrays(), &mut common::workspace(4 * AMPLE));
    let solution = solve(&arrays.problem(), &options, block).unwrap();
    common::check(instance, &solution).unwrap();
    assert_eq!(solution.status, Status::Optimal, "{:?}", solution.statistics);
    solution.net_value
}

fn with_weights_times(instance: &Instance, factor: u64) -> Instance {
    let mut scaled = instance.clone();
    scaled.elements.iter_mut().for_each(|element| element.weight *= factor);
    for set in &mut scaled.sets {
        set.weight *= factor;
        set.charge *= factor;
        set.covers.iter_mut().for_each(|cover| cover.weight = cover.weight.map(|weight| weight * factor));
    }
    scaled
}

#[test]
fn a_common_factor_of_the_weights_keeps_the_answer() {
    let block = &mut common::workspace(AMPLE);
    common::for_all(150, |instance, rng| {
        let factor = rng.pick(&[2, 7, 1000]);
        let charges: u64 = instance.sets.iter().map(|set| set.charge).sum();
        if instance.total_weight() + charges < 1 << 40 {
            let scaled = with_weights_times(instance, factor);
            prove(&scaled, &Front::of(&scaled), &patient(Goal::Best), block);
        }
    });
}

#[test]
fn a_common_factor_of_the_weights_needs_no_more_search() {
    let with_unit_offers = |rng: &mut Rng| {
        let mut instance = Instance { elements: vec![Element::new(1); 90], ..Instance::default() };
        for _ in 0..50 {
            let mut set = Set::item(rng.between(100, 103), 0);
            set.covers = (0..8).map(|_| Cover::priced(rng.below(90), 1, rng.pick(&[20, 51]))).collect();
            instance.sets.push(set);
        }
        instance.budget = 1700;
        instance
    };
    for mut rng in common::cases(4).map(Rng::new) {
        let instance = with_unit_offers(&mut rng);
        let scaled = with_weights_times(&instance, 1000);
        assert_eq!(optimum_within(&scaled, 200_000_000), 1000 * optimum_within(&instance, 200_000_000));
    }
}

#[test]
fn a_long_chain_of_implications_is_cut_where_the_budget_ends() {
    const SETS: usize = 3000;
    for mut rng in common::cases(3).map(Rng::new) {
        let mut instance = Instance::default();
        instance.sets.extend((0..SETS).map(|_| Set::item(rng.between(1, 999), rng.between(1, 999))));
        instance.budget = instance.total_cost() / rng.between(2, 10);
        let needs_the_one_before = |set| Linear { entries: vec![(set, 1), (set - 1, -1)], min: i64::MIN, max: 0 };
        instance.limits.extend((1..SETS).map(needs_the_one_before));

        let mut spent = 0;
        let affordable = instance.sets.iter().take_while(|set| {
            spent += set.cost;
            spent <= instance.budget
        });
        assert_eq!(optimum_within(&instance, 20_000_000), affordable.map(Set::net_weight).sum());
    }
}

/// Nearly equal sets leave the reduced costs little to fix, so the cover still has many columns after the first round.
#[test]
fn the_bound_of_a_core_of_columns_is_not_taken_for_the_covers() {
    const ELEMENTS: usize = 30;
    let block = &mut common::workspace(4 * AMPLE);
    let mut probed = 0;
    for mut rng in common::cases(6).map(Rng::new) {
        let mut instance = Instance { elements: vec![Element::new(1); ELEMENTS], ..Instance::default() };
        for _ in 0..400 {
            let cost = rng.between(100, 110);
            instance.sets.push(Set::covering(cost, (0..6).map(|_| rng.below(ELEMENTS))));
        }
        instance.budget = instance.total_cost();
        let arrays = instance.arrays();
        let [with_core, without] = [Stages::NONE, Stages::NONE.with(Stage::Aspiration)].map(|skipped| {
            let mut options = patient(Goal::Target(ELEMENTS as u64));
            options.skipped = skipped;
            // No other row of that stage comes straight before row weighting.
            let mut last_stage = None;
            let observer = &mut |progress: &Progress| {
                probed +=
                    u64::from((last_stage, progress.stage) == (Some(Stage::Aspiration), Some(Stage::RowWeighting)));
                last_stage = progress.stage;
                ControlFlow::Continue(())
            };
            let solution = solve_with(&arrays.problem(), &options, block, observer).unwrap();
            common::check(&instance, &solution).unwrap();
            solution.cost_bound..=solution.cost
        });
        assert!(with_core.start() <= without.end() && without.start() <= with_core.end(), "{with_core:?}, {without:?}");
    }
    assert!(probed > 0, "no core was searched");
}
