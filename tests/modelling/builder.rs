use maxcover::builder::{Builder, Error};
use maxcover::{ElementId, Field, MAX_TOTAL, Problem, SetId};

use crate::common::{self, Instance};

fn rebuild(instance: &Instance) -> Result<Builder<11, 14, 100, 60>, Error> {
    let mut builder = Builder::new();
    builder.budget(instance.budget).max_selected(instance.max_selected);
    for element in &instance.elements {
        let id = builder.element(element.weight)?;
        builder.needs(id, element.needs)?;
        element.required.then(|| builder.require_element(id)).transpose()?;
    }
    for set in &instance.sets {
        let plain =
            set.covers.iter().take_while(|cover| set.weight == 0 && **cover == common::Cover::plain(cover.element));
        let plain: Vec<_> = plain.map(|cover| ElementId(cover.element as u32)).collect();
        let id = if set.weight == 0 { builder.set(set.cost, &plain)? } else { builder.item(set.cost, set.weight)? };
        for &cover in &set.covers[plain.len()..] {
            let (element, weight) = (ElementId(cover.element as u32), instance.weight_of(cover));
            match (cover.weight, cover.cost, cover.amount) {
                (None, 0, amount) => builder.contribute(element, amount)?,
                (_, cost, 1) => builder.offer(element, weight, cost)?,
                (_, cost, amount) => builder.offer_amount(element, weight, cost, amount)?,
            }
        }
        builder.charge(id, set.charge)?;
        set.required.then(|| builder.require(id)).transpose()?;
        set.forbidden.then(|| builder.forbid(id)).transpose()?;
    }
    for &[first, second] in &instance.conflicts {
        builder.conflict(SetId(first as u32), SetId(second as u32))?;
    }
    for group in &instance.groups {
        builder.group(&group.sets.iter().map(|&set| SetId(set as u32)).collect::<Vec<_>>(), group.min, group.max)?;
    }
    for limit in &instance.limits {
        let entries: Vec<_> = limit.entries.iter().map(|&(set, amount)| (SetId(set as u32), amount)).collect();
        builder.limit(&entries, limit.min, limit.max)?;
    }
    Ok(builder)
}

/// All that a problem says, whichever of its optional arrays it leaves out.
fn meaning(problem: &Problem) -> String {
    let parts = problem.parts();
    let sets = problem.sets().map(|x| {
        (problem.set_cost(x), problem.set_weight(x), problem.net_weight(x), Vec::from_iter(problem.offers(x)))
    });
    let elements =
        (0..problem.element_count() as u32).map(ElementId).map(|x| (problem.element_weight(x), problem.needs(x)));
    let groups = (0..problem.group_count()).map(|group| (problem.group_sets(group), problem.group_limits(group)));
    let lists = (Vec::from_iter(sets), Vec::from_iter(elements), Vec::from_iter(groups));
    let rules = (parts.conflicts, parts.required_sets, parts.forbidden_sets, parts.required_elements);
    let limit = |limit| (Vec::from_iter(problem.limit_entries(limit)), problem.limit_range(limit));
    let limits: Vec<_> = (0..problem.limit_count()).map(limit).collect();
    format!("{} {} {lists:?} {rules:?} {limits:?}", parts.budget, parts.max_selected)
}

#[test]
fn the_builder_writes_what_the_arrays_would() {
    common::for_all(150, |instance, _| {
        let (builder, arrays) = (rebuild(instance).unwrap(), instance.arrays());
        let (built, flat) = (builder.problem().unwrap(), arrays.problem());
        assert_eq!(meaning(&built), meaning(&flat));
        assert!(built.counts().min_workspace() <= flat.counts().min_workspace());
    });
}

#[test]
fn a_refused_step_changes_nothing() -> Result<(), Error> {
    let mut builder = Builder::<2, 1, 2, 1>::new();
    let door = builder.element(2)?;
    assert_eq!(builder.offer(door, 1, 1), Err(Error::NoSet));
    let first = builder.set(1, &[door])?;
    let before = meaning(&builder.problem()?);
    assert_eq!(builder.element(1), Err(Error::Full(Field::ElementWeights)));
    assert_eq!(builder.set(1, &[door, door]), Err(Error::Full(Field::OfferElements)));
    assert_eq!(builder.set(1, &[ElementId(1)]), Err(Error::UnknownElement(ElementId(1))));
    assert_eq!(builder.needs(ElementId(1), 2), Err(Error::UnknownElement(ElementId(1))));
    assert_eq!(builder.group(&[first, first], 0, 1), Err(Error::Full(Field::GroupSets)));
    assert_eq!(builder.conflict(first, SetId(1)), Err(Error::UnknownSet(SetId(1))));
    assert_eq!(builder.conflict(first, first), Err(Error::Invalid(maxcover::Error::SelfConflict { index: 0 })));
    assert_eq!(meaning(&builder.problem()?), before);

    builder.item(MAX_TOTAL - 1, 0)?;
    builder.group(&[], 0, 1)?;
    let before = meaning(&builder.problem()?);
    assert_eq!(builder.set(0, &[door]), Err(Error::Full(Field::SetCosts)));
    assert_eq!(builder.group(&[first], 0, 1), Err(Error::Full(Field::GroupMins)));
    assert_eq!(meaning(&builder.problem()?), before);

    builder.offer(door, 1, 1)?;
    let overflow = maxcover::Error::Overflow { field: Field::OfferCosts, index: 1 };
    assert_eq!(builder.problem().unwrap_err(), Error::Invalid(overflow));
    Ok(())
}

#[test]
fn a_builder_with_no_room_makes_the_empty_problem() {
    let mut builder = const { Builder::<0, 0, 0>::new() };
    let error = builder.item(1, 1).unwrap_err();
    assert_eq!(error.to_string(), "the builder has no room for more set_costs: raise SETS");
    assert_eq!(builder.problem().unwrap().counts(), maxcover::Counts::ZERO);
}
