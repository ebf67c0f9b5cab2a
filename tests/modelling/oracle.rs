//! The other tests are only as good as their generator, their checker and brute force.

use maxcover::{MAX_TOTAL, Point, SetId, UNSERVED};

use crate::common::{self, Front, Kind, Rules};

#[test]
fn brute_force_finds_the_papers_curve() {
    let expected = [(0, 0), (2, 2), (4, 10), (6, 13), (10, 16)].map(|(cost, value)| Point { cost, value });
    assert_eq!(Front::of(&common::paper_example()).0, expected);
}

#[test]
fn brute_force_agrees_with_the_checker_on_every_assignment() {
    let tiny = |rng: &mut common::Rng| {
        let mut instance = common::generate(rng.pick(&Kind::ALL), 3, 3, rng);
        common::add_rules(&mut instance, rng);
        instance
    };
    common::for_each_of(300, tiny, |instance, _| {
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
            points.extend(valid.map(|(value, cost)| Point { cost, value }));
        }
        assert_eq!(Front::of(instance), Front::from_points(points));
    });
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
