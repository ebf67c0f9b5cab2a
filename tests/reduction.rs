//! The reduction and its map back, against every solution of the reduced problem.

mod common;

use std::collections::BTreeSet;

use common::{Element, Front, Instance, Kind, Linear, Rng, Set, Step, workspace};
use maxcover::reduction::{Lifted, Vertex, lift, min_workspace, reduce, vertex};
use maxcover::{Error, Field, MAX_TOTAL, Problem, SetId, UNSERVED};

fn lift_with<T>(problem: &Problem, items: &[SetId], test: impl FnOnce(Result<Lifted, Error>) -> T) -> T {
    let Err(Error::Workspace { needed }) = lift(problem, items, &mut []) else { panic!("no workspace") };
    test(lift(problem, items, &mut workspace(needed)))
}

/// Visits each feasible solution of a knapsack with conflicts and rules, with its cost and weight.
fn each_solution(knapsack: &Problem, visit: &mut dyn FnMut(&[SetId], Step)) {
    let parts = knapsack.parts();
    let mut pending = vec![(vec![], Step { cost: 0, value: 0 })];
    while let Some((items, point)) = pending.pop() {
        let held = |item: &SetId| items.contains(item);
        let within_limits = |group| {
            let (min, max) = knapsack.group_limits(group);
            let members: BTreeSet<_> = knapsack.group_sets(group).iter().filter(|item| held(item)).collect();
            (min..=max).contains(&(members.len() as u32))
        };
        if parts.required_sets.iter().all(held) && (0..knapsack.group_count()).all(within_limits) {
            visit(&items, point);
        }
        for next in knapsack.sets().filter(|next| items.last() < Some(next) && !parts.forbidden_sets.contains(next)) {
            let (cost, value) = (point.cost + knapsack.set_cost(next), point.value + knapsack.net_weight(next));
            if cost <= parts.budget && !parts.conflicts.iter().any(|pair| pair.contains(&next) && pair.iter().any(held))
            {
                pending.push(([&items[..], &[next]].concat(), Step { cost, value }));
            }
        }
    }
}

#[test]
fn the_papers_example() {
    let instance = common::paper_example();
    let (arrays, mut block) = (instance.arrays(), workspace(4096));
    let original = arrays.problem();
    let reduced = reduce(&original, &mut block).unwrap();
    let (counts, parts) = (reduced.problem.counts(), reduced.problem.parts());
    assert_eq!((counts.sets, counts.conflicts, counts.elements, counts.groups, reduced.offset), (18, 24, 0, 0, 42));
    assert_eq!(parts.set_weights, [3, 14, 14, 11, 3, 14, 14, 11, 2, 2, 5, 6, 2, 5, 6, 2, 5, 3]);
    assert_eq!((parts.budget, &parts.set_costs[..4], &parts.set_costs[4..]), (11, &[2, 9, 6, 4][..], &[0; 14][..]));

    let mut classes = [0; 3];
    for pair in parts.conflicts {
        let element = |offer| original.offer(offer).element;
        classes[match pair.map(|item| vertex(&original, item).unwrap()) {
            [Vertex::Presence(a), Vertex::Absence(b)] if a == b => 0,
            [Vertex::Absence(set), Vertex::Cover(offer)] if original.offer_set(offer) == set => 1,
            [Vertex::Cover(a), Vertex::Cover(b)] if element(a) == element(b) => 2,
            other => panic!("{other:?} is in no class"),
        }] += 1;
    }
    assert_eq!((classes, vertex(&original, SetId(18))), ([4, 10, 10], None));

    let mut best = (0, vec![]);
    each_solution(&reduced.problem, &mut |items, point| best = best.clone().max((point.value, items.to_vec())));
    assert_eq!((best.0, Front::of(&instance).best()), (58, Some(16)));
    lift_with(&original, &best.1, |lifted| assert_eq!(lifted.unwrap().value, 16));
}

/// An instance whose reduction is small enough to list the solutions of.
fn tiny(kind: Kind, rng: &mut Rng) -> Instance {
    let mut instance = common::generate(kind, rng.below(5), rng.below(5), rng);
    instance.sets.iter_mut().for_each(|set| set.covers.truncate(3));
    if rng.percent(40) {
        common::add_rules(&mut instance, rng);
        instance.elements.iter_mut().for_each(|element| element.needs = 1);
    }
    instance
}

#[test]
fn the_optimum_shifts_by_the_offset_and_every_solution_lifts() {
    let (mut reductions, mut repairs) = (0, 0);
    for kind in Kind::ALL {
        let make = |rng: &mut Rng| tiny(kind, rng);
        common::for_each_of(500, make, |instance, _| {
            let (arrays, mut block) = (instance.arrays(), workspace(1 << 14));
            let original = arrays.problem();
            let offers: u128 = instance.offers().map(|(_, cover)| u128::from(instance.weight_of(cover))).sum();
            let offset = instance.sets.len() as u128 + offers;
            let total = 2 * offset + offers + instance.sets.iter().map(|set| u128::from(set.weight)).sum::<u128>();
            let reduced = reduce(&original, &mut block);
            if total > MAX_TOTAL.into() {
                return assert_eq!(reduced.err(), Some(Error::ReductionOverflow));
            }
            let (reduced, offset, mut points) = (reduced.unwrap(), offset as u64, vec![]);
            assert_eq!(reduced.offset, offset);
            each_solution(&reduced.problem, &mut |items, point| {
                lift_with(&original, items, |lifted| {
                    let Lifted { selected, offers, value, cost, dropped, .. } = lifted.unwrap();
                    assert_eq!(common::evaluate(instance, selected, offers), Ok((value as i64, cost)));
                    assert!((value + offset) as i64 >= point.value && cost <= point.cost);
                    repairs += dropped;
                });
                points
                    .extend(Some(Step { value: point.value - offset as i64, ..point }).filter(|step| step.value >= 0));
            });
            // The same best value at every budget.
            assert_eq!(Front::from_steps(points), Front::of(instance));
            reductions += 1;
        });
    }
    assert!(reductions > 1000 && repairs > 1000, "{reductions} reductions, {repairs} repairs");
}

#[test]
fn lifting_repairs_free_covers_and_refuses_conflicts() {
    let arrays = common::paper_example().arrays();
    let original = arrays.problem();
    lift_with(&original, &[SetId(17), SetId(0), SetId(8), SetId(8)], |lifted| {
        let Lifted { selected, offers, value, cost, dropped, .. } = lifted.unwrap();
        assert_eq!((selected, offers), (&[SetId(0)][..], &[0, UNSERVED, UNSERVED, UNSERVED][..]));
        assert_eq!((value, cost, dropped), (2, 2, 1));
    });
    let mut block = workspace(4096);
    let conflicts = reduce(&original, &mut block).unwrap().problem.parts().conflicts;
    for [first, second] in (0..18).flat_map(|second| (0..second).map(move |first| [SetId(first), SetId(second)])) {
        let clash = conflicts.contains(&[first, second]).then_some(Error::Clash { first, second });
        assert_eq!(lift_with(&original, &[second, first], |lifted| lifted.err()), clash);
    }
    let unknown = lift_with(&original, &[SetId(0), SetId(18)], |lifted| lifted.err());
    assert_eq!(unknown, Some(Error::OutOfRange { field: Field::Items, index: 1 }));
}

fn star(sets: usize) -> Instance {
    Instance { sets: vec![Set::covering(1, [0]); sets], elements: vec![Element::new(1)], ..Instance::default() }
}

#[test]
fn the_workspace_asked_for_suffices() {
    let asked = |problem: &Problem, bytes| match reduce(problem, &mut workspace(bytes)) {
        Err(Error::Workspace { needed }) => Some(needed),
        _ => None,
    };
    common::for_each(&Kind::ALL, common::Rules::Mixed, 200, |instance, _| {
        let arrays = instance.arrays();
        if let Some(needed) = asked(&arrays.problem(), 0) {
            assert_eq!(asked(&arrays.problem(), needed), None);
        }
    });
    let arrays = star(1000).arrays();
    let needed = asked(&arrays.problem(), min_workspace(&arrays.problem())).unwrap();
    assert_eq!((asked(&arrays.problem(), needed), asked(&arrays.problem(), needed - 8)), (None, Some(needed)));
}

#[test]
fn what_cannot_be_reduced_is_refused() {
    let refusal = |instance: &Instance| reduce(&instance.arrays().problem(), &mut workspace(1 << 20)).err();
    assert_eq!(refusal(&star(12_000)), Some(Error::ReductionTooLarge));
    let mut instance = star(9);
    instance.elements[0].weight = MAX_TOTAL;
    assert_eq!(refusal(&instance), Some(Error::ReductionOverflow));
    instance.elements[0].needs = 2;
    assert_eq!(refusal(&instance), Some(Error::Irreducible { field: Field::ElementNeeds }));
    let field = |edit: fn(&mut Instance)| {
        let mut instance = star(3);
        edit(&mut instance);
        if let Some(Error::Irreducible { field }) = refusal(&instance) { Some(field) } else { None }
    };
    assert_eq!(field(|x| x.sets[1].charge = 1), Some(Field::SetCharges));
    assert_eq!(field(|x| x.sets[1].covers[0].amount = 0), Some(Field::OfferAmounts));
    assert_eq!(field(|x| x.sets[1].covers[0].amount = 7), None);
    assert_eq!(field(|x| x.limits.push(Linear { entries: vec![(0, 1)], min: 0, max: 1 })), Some(Field::LimitStarts));
}
