use std::ops::ControlFlow;

use maxcover::score::{Error, Score, min_workspace, score, score_with};
use maxcover::{ElementId, Rule, SetId, UNLIMITED, UNSERVED};

use crate::common::{self, Instance, Kind, Rng, Rules, Step};

fn random_selection(instance: &Instance, rng: &mut Rng) -> (Vec<SetId>, Vec<bool>) {
    let chance = rng.pick(&[20, 40, 70]);
    let chosen: Vec<bool> =
        instance.sets.iter().map(|set| rng.percent(if set.required { 90 } else { chance })).collect();
    let mut selected: Vec<SetId> = (0..).zip(&chosen).filter(|(_, on)| **on).map(|(set, _)| SetId(set)).collect();
    rng.shuffle(&mut selected);
    (selected, chosen)
}

/// Checks every field against its definition, for the assignment that the score holds.
fn check_fields(instance: &Instance, selected: &[SetId], found: &Score) {
    let totals = common::evaluate(&instance.only(None), selected, found.offers);
    assert_eq!(totals, Ok((found.net_value, found.cost)));
    assert_eq!(found.value, found.net_value.max(0) as u64);
    assert!(found.net_bound == found.net_value || (found.stopped && found.net_bound > found.net_value));
    assert_eq!(found.broken.is_none(), common::evaluate(instance, selected, found.offers).is_ok());
    if found.broken.is_some() {
        assert!(common::evaluate(&instance.only(found.broken), selected, found.offers).is_err());
    }
    let losses = common::loss_without(instance, selected, found.offers);
    assert_eq!(found.contributions, losses.iter().map(|loss| loss.0).collect::<Vec<_>>());
    let mut elements: Vec<_> = (0..instance.elements.len() as u32).map(ElementId).collect();
    elements.retain(|element| found.offers[element.index()] == UNSERVED);
    assert_eq!(found.uncovered, elements);
    elements.retain(|element| {
        let allowed =
            instance.offers().filter(|(set, cover)| !instance.sets[*set].forbidden && cover.element == element.index());
        !common::suffice(&allowed.collect::<Vec<_>>(), instance.elements[element.index()].needs)
    });
    assert_eq!(found.uncoverable, elements);
}

#[test]
fn a_selection_gets_its_best_assignment_in_the_least_workspace() {
    common::for_all(800, |instance, rng| {
        let (arrays, (selected, chosen)) = (instance.arrays(), random_selection(instance, rng));
        let problem = arrays.problem();
        let mut workspace = common::workspace(min_workspace(&problem.counts()));
        let found = score(&problem, &selected, None, &mut workspace).unwrap();
        check_fields(instance, &selected, &found);
        let best = common::selection_front(instance, &chosen).cheapest();
        assert_eq!(found.broken.is_none().then_some(Step { cost: found.cost, value: found.net_value }), best);
    });
}

#[test]
fn a_stopped_score_is_valid_and_bounds_the_best_assignment() {
    let (workspace, mut stops) = (&mut common::workspace(1 << 20), 0);
    for rules in Rules::ALL {
        common::for_each(&[Kind::Gmc, Kind::Blend], rules, 500, |instance, rng| {
            let (arrays, (selected, chosen)) = (instance.arrays(), random_selection(instance, rng));
            let (best, mut polls) = (common::selection_front(instance, &chosen).best(), 0..rng.below(6));
            let observer = &mut |_: &_| polls.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()));
            let found = score_with(&arrays.problem(), &selected, None, workspace, observer).unwrap();
            check_fields(instance, &selected, &found);
            assert_eq!(found.broken.is_none(), best.is_some());
            assert!(Some(found.net_bound) >= best, "{found:?} against {best:?}");
            stops += usize::from(found.stopped);
        });
    }
    assert!(stops > 30, "only {stops} were stopped");
}

#[test]
fn a_contribution_is_the_value_lost_without_the_set() {
    common::for_each(&[Kind::Bmc, Kind::Gmc], Rules::Mixed, 500, |instance, rng| {
        let mut instance = instance.only(None);
        instance.sets.iter_mut().flat_map(|set| &mut set.covers).for_each(|cover| cover.cost = 0);
        let (arrays, (selected, chosen)) = (instance.arrays(), random_selection(&instance, rng));
        let mut workspace = common::workspace(1 << 16);
        let found = score(&arrays.problem(), &selected, None, &mut workspace).unwrap();
        for (set, contribution) in selected.iter().zip(found.contributions) {
            let mut rest = chosen.clone();
            rest[set.index()] = false;
            assert_eq!(common::selection_front(&instance, &rest).best(), Some(found.net_value - *contribution as i64));
        }
    });
}

#[test]
fn a_given_assignment_is_kept_or_refused() {
    let mut refused = 0;
    common::for_all(300, |instance, rng| {
        let (arrays, (selected, chosen)) = (instance.arrays(), random_selection(instance, rng));
        let mut assignment = vec![UNSERVED; instance.elements.len()];
        for (index, (set, cover)) in (0..).zip(instance.offers()) {
            if rng.percent(if chosen[set] { 60 } else { 2 }) {
                assignment[cover.element] = if rng.percent(3) { index + 1 } else { index };
            }
        }
        let problem = arrays.problem();
        let mut workspace = common::workspace(min_workspace(&problem.counts()));
        match score(&problem, &selected, Some(&assignment), &mut workspace) {
            Ok(found) => {
                assert_eq!(found.offers, assignment);
                check_fields(instance, &selected, &found);
            }
            Err(Error::WrongOffer { element } | Error::TooFewSets { element }) => {
                let mut alone = vec![UNSERVED; assignment.len()];
                alone[element.index()] = assignment[element.index()];
                assert!(common::evaluate(&instance.only(None), &selected, &alone).is_err());
                refused += 1;
            }
            Err(error) => panic!("{error}"),
        }
    });
    assert!(refused > 100);
}

#[test]
fn the_least_workspace_holds_the_longest_lists() {
    for (sets, elements) in [(0, 1001), (1001, 0), (1001, 1001)] {
        let (sets, elements) = (vec![common::Set::item(1, 1); sets], vec![common::Element::new(1); elements]);
        let arrays = Instance { budget: UNLIMITED, sets, elements, ..Instance::default() }.arrays();
        let problem = arrays.problem();
        let selected: Vec<_> = problem.sets().collect();
        let mut workspace = common::workspace(min_workspace(&problem.counts()));
        let found = score(&problem, &selected, None, &mut workspace).unwrap();
        assert_eq!((found.value as usize, found.uncoverable.len()), (problem.set_count(), problem.element_count()));
    }
}

#[test]
fn the_papers_example_is_scored_and_bad_calls_are_named() {
    let arrays = common::paper_example().arrays();
    let problem = arrays.problem();
    let needed = min_workspace(&problem.counts());
    let workspace = &mut common::workspace(needed);
    let found = score(&problem, &[SetId(3), SetId(1)], None, workspace).unwrap();
    assert_eq!((found.broken, found.value, found.cost), (Some(Rule::Budget), 16, 13));
    assert_eq!(found.contributions, [3, 6]);

    let mut error = |selected: &[u32], assignment, bytes: u64| {
        let selected: Vec<_> = selected.iter().copied().map(SetId).collect();
        score(&problem, &selected, assignment, &mut workspace[..bytes as usize]).unwrap_err()
    };
    assert_eq!(error(&[0, 4], None, needed), Error::UnknownSet { index: 1 });
    assert_eq!(error(&[2, 0, 2], None, needed), Error::RepeatedSet { index: 2 });
    assert_eq!(error(&[0], Some(&[0]), needed), Error::AssignmentLength { expected: 4 });
    assert_eq!(error(&[0], Some(&[0; 4]), needed), Error::WrongOffer { element: ElementId(1) });
    assert_eq!(error(&[0], None, needed - 1), Error::Workspace { needed });
    assert_eq!(error(&[0], None, 0), Error::Workspace { needed });
}
