//! Instances of 30 to 200 sets. Some are too hard to prove quickly, so each solve has a work limit: whatever it claims
//! must hold, and most must finish.

use maxcover::{Goal, Status, curve, solve};

use crate::common::judge::{AMPLE, Stages, attempt, judge_curve, patient};
use crate::common::line;
use crate::common::request::Request;
use crate::common::{self, Instance, Kind, Rng, Rules};

const WORK: u64 = 3_000_000;

#[test]
fn narrow_instances_match_the_plain_dp() {
    let (workspace, mut stages, mut proved) = (&mut common::workspace(8 * AMPLE), Stages::default(), 0);
    common::for_each_of(200, line::instance(100), |instance, rng| {
        let Some(front) = line::front(instance) else { return };
        let arrays = instance.arrays();
        for _ in 0..3 {
            let mut request = Request::random(instance, &front, rng);
            request.settings.work_limit = WORK;
            let workspace = &mut workspace[..request.random_workspace(instance, rng)];
            let solution = attempt(instance, &front, &request.options(), workspace);
            stages.count(&solution.statistics);
            proved += u64::from(solution.status != Status::Stopped);
        }
        if front.0.len() < 300 {
            let mut options = patient(Goal::Best);
            options.work_limit = WORK;
            judge_curve(instance, &front, &curve(&arrays.problem(), &options, workspace).unwrap());
        }
    });
    assert!(stages.solves > 200 && proved > stages.solves * 2 / 3, "{proved} proved, {stages:?}");
    assert!(stages.growth.min(stages.knapsack).min(stages.branching) > stages.solves / 50, "{stages:?}");
}

/// The same problem with its sets, elements, offers and rules in another order.
fn shuffled(instance: &Instance, rng: &mut Rng) -> Instance {
    let mut order = |count: usize| {
        let mut places: Vec<usize> = (0..count).collect();
        rng.shuffle(&mut places);
        places
    };
    let (set_places, element_places) = (order(instance.sets.len()), order(instance.elements.len()));
    let mut other = instance.clone();
    instance.elements.iter().zip(&element_places).for_each(|(&element, &place)| other.elements[place] = element);
    for (set, &place) in instance.sets.iter().zip(&set_places) {
        other.sets[place] = set.clone();
        other.sets[place].covers.iter_mut().for_each(|cover| cover.element = element_places[cover.element]);
        rng.shuffle(&mut other.sets[place].covers);
    }
    other.sets_in_rules().for_each(|set| *set = set_places[*set]);
    rng.shuffle(&mut other.conflicts);
    rng.shuffle(&mut other.groups);
    rng.shuffle(&mut other.limits);
    other
}

#[test]
fn wide_instances_agree_across_orders_and_workspaces() {
    let wide = |rng: &mut Rng| {
        let sets = 30 + (rng.below(171) >> rng.below(4));
        common::wide(rng.pick(&Kind::ALL), rng.pick(&Rules::ALL), sets, rng)
    };
    let (workspace, mut cases, mut proved_twice) = (&mut common::workspace(8 * AMPLE), 0, 0);
    common::for_each_of(120, wide, |instance, rng| {
        let least = instance.arrays().problem().counts().min_workspace();
        let outcomes = [8 * AMPLE, 8 * AMPLE, rng.between(least, 4 * least), least].map(|bytes| {
            let (instance, mut options) = (shuffled(instance, rng), patient(Goal::Best));
            (options.work_limit, options.seed) = (WORK, rng.bits());
            let solution = solve(&instance.arrays().problem(), &options, &mut workspace[..bytes as usize]).unwrap();
            common::check(&instance, &solution).unwrap();
            assert!(solution.status != Status::Optimal || solution.net_value == solution.net_bound);
            let bound = (solution.status != Status::Infeasible).then_some(solution.net_bound);
            (solution.feasible.then_some(solution.net_value), bound)
        });
        assert!(outcomes.iter().map(|x| x.0).max() <= outcomes.iter().map(|x| x.1).min(), "{outcomes:?}");
        cases += 1;
        proved_twice += usize::from(outcomes.iter().filter(|(value, bound)| value == bound).count() >= 2);
    });
    assert!(proved_twice > cases / 2, "{proved_twice} of {cases}");
}
