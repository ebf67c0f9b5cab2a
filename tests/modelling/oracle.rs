//! The other tests are only as good as their generator, their checker and brute force.

use maxcover::{MAX_TOTAL, SetId, UNSERVED};

use crate::common::{self, Front, Kind, Rules, Step, line};

#[test]
fn brute_force_finds_the_papers_curve() {
    let expected = [(0, 0), (2, 2), (4, 10), (6, 13), (10, 16)].map(|(cost, value)| Step { cost, value });
    assert_eq!(Front::of(&common::paper_example()).0, expected);
}

#[test]
fn brute_force_agrees_with_the_checker_on_every_assignment() {
    let tiny = |rng: &mut common::Rng| {
        let mut instance = common::generate(rng.pick(&Kind::ALL), 3, 3, rng);
        rng.pick(&Rules::ALL).add(&mut instance, rng);
        instance
    };
    common::for_each_of(1000, tiny, |instance, _| {
        let mut assignments = vec![vec![]];
        for element in 0..instance.elements.len() {
            let offers = (0..).zip(instance.offers()).filter(|(_, offer)| offer.1.element == element);
            let choices = offers.map(|(index, _)| index).chain([UNSERVED]);
            assignments = choices.flat_map(|x| assignments.iter().map(move |a| [a, &[x][..]].concat())).collect();
        }
        let mut points = vec![];
        for mask in 0..1 << instance.sets.len() {
            let selected: Vec<_> = (0..3).filter(|set| mask >> set & 1 == 1).map(SetId).collect();
            let valid = assignments.iter().filter_map(|offers| common::evaluate(instance, &selected, offers).ok());
            points.extend(valid.map(|(value, cost)| Step { cost, value }));
        }
        assert_eq!(Front::of(instance), Front::from_steps(points));
    });
}

#[test]
fn the_plain_dp_matches_brute_force_and_its_selections_reach_their_steps() {
    common::for_all(60, |instance, _| {
        assert_eq!(line::front(instance), Some(Front::of(instance)));
        for (step, chosen) in line::selections(instance).unwrap().into_iter().take(5) {
            let selected: Vec<_> = (0..).map(SetId).zip(&chosen).filter(|(_, on)| **on).map(|(set, _)| set).collect();
            let offers = common::assignment(instance, &chosen, step);
            assert_eq!(common::evaluate(instance, &selected, &offers), Ok((step.value, step.cost)));
        }
    });
}

#[test]
fn the_generator_reaches_the_ends_of_amounts_charges_and_limits() {
    let mut seen = [0; 7];
    common::for_each(&Kind::ALL, Rules::Linear, 500, |instance, _| {
        let size = |limit: &common::Linear| limit.entries.iter().map(|entry| entry.1.unsigned_abs()).sum::<u64>();
        let best = Front::of(instance).best();
        let cases = [
            best.is_some_and(|best| best < 0),
            best.is_some() && instance.limits.iter().any(|limit| size(limit) > MAX_TOTAL - 1000),
            instance.limits.iter().any(|limit| limit.min > limit.max),
            instance.offers().any(|(_, cover)| cover.amount == 0),
            instance.offers().any(|(_, cover)| cover.amount == u32::MAX),
            instance.elements.iter().any(|element| element.needs == u32::MAX),
            instance.sets.iter().any(|set| set.charge > 0) && instance.total_weight() > MAX_TOTAL - 1000,
        ];
        seen.iter_mut().zip(cases).for_each(|(count, case)| *count += usize::from(case));
    });
    assert!(seen.iter().all(|&count| count >= 5), "{seen:?}");
}

#[test]
fn the_generator_reaches_the_awkward_cases() {
    let (mut cases, mut infeasible, mut huge, mut repeated) = (0, 0, 0, 0);
    common::for_each(&Kind::ALL, Rules::Mixed, 250, |instance, _| {
        let arrays = instance.arrays();
        let problem = arrays.problem();
        let elements = |set| problem.offers(set).map(|offer| offer.element).collect::<Vec<_>>();
        cases += 1;
        infeasible += usize::from(Front::of(instance).best().is_none());
        huge += usize::from(instance.total_cost() > MAX_TOTAL - 1000);
        repeated += usize::from(problem.sets().any(|set| elements(set).windows(2).any(|pair| pair[0] == pair[1])));
    });
    assert!((cases / 10..cases / 2).contains(&infeasible), "{infeasible} of {cases} are infeasible");
    assert!(huge > cases / 50 && repeated > cases / 10, "{huge} huge and {repeated} with repeats, of {cases}");
}
