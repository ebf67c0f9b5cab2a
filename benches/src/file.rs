//! Problem files, read and written as the command does.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use maxcover::{CERTAIN, ElementId, Offer, Problem, SetId, UNLIMITED};
use maxcover_io::model::{self, Model, Named};
use maxcover_io::number::{Decimal, RoundingMode};
use maxcover_io::read::Input;
use maxcover_io::scaled::Scaled;
use maxcover_io::values::Target;
use maxcover_io::write::problem;

use crate::common::{Cover, Element, Group, Instance, Linear, Set};

pub fn read(path: &Path) -> Result<Instance> {
    Ok(instance_of(&Scaled::new(&read_model(path)?)?.problem()?))
}

pub fn read_model(path: &Path) -> Result<Model> {
    let input = Input { file: path.into(), ..Input::default() };
    Ok(input.read(&input.open()?)?.0)
}

pub fn write(instance: &Instance, path: &Path) -> Result<()> {
    fs::write(path, problem::json(&model_of(instance))).with_context(|| format!("cannot write {}", path.display()))
}

/// The weight that reaches a target, in the instance's own units.
pub fn weight(instance: &Instance, target: &Target) -> Result<u64> {
    Ok(Scaled::new(&model_of(instance))?.target(target)?.to_units(0, RoundingMode::Ceiling))
}

pub fn instance_of(problem: &Problem) -> Instance {
    let parts = problem.parts();
    let cover = |offer: Offer| Cover {
        element: offer.element.index(),
        weight: parts.offer_weights.get(offer.index as usize).copied(),
        cost: offer.cost,
        amount: offer.amount,
        probability: problem.probability(offer.index),
    };
    let set = |set: SetId| Set {
        weight: problem.set_weight(set),
        charge: parts.set_charges.get(set.index()).copied().unwrap_or(0),
        covers: problem.offers(set).map(cover).collect(),
        ..Set::item(problem.set_cost(set), 0)
    };
    let element = |id| Element { needs: problem.needs(id), ..Element::new(problem.element_weight(id)) };
    let group = |group| {
        let (min, max) = problem.group_limits(group);
        Group { sets: problem.group_sets(group).iter().map(|set| set.index()).collect(), min, max }
    };
    let limit = |limit| {
        let (min, max) = problem.limit_range(limit);
        Linear { entries: problem.limit_entries(limit).map(|(set, amount)| (set.index(), amount)).collect(), min, max }
    };
    let mut instance = Instance {
        budget: parts.budget,
        max_selected: parts.max_selected,
        sets: problem.sets().map(set).collect(),
        elements: (0..problem.element_count() as u32).map(ElementId).map(element).collect(),
        conflicts: parts.conflicts.iter().map(|pair| pair.map(SetId::index)).collect(),
        groups: (0..problem.group_count()).map(group).collect(),
        limits: (0..problem.limit_count()).map(limit).collect(),
        returns: (0..problem.element_count() as u32).map(|id| problem.returns(ElementId(id)).collect()).collect(),
    };
    parts.required_sets.iter().for_each(|set| instance.sets[set.index()].required = true);
    parts.forbidden_sets.iter().for_each(|set| instance.sets[set.index()].forbidden = true);
    parts.required_elements.iter().for_each(|element| instance.elements[element.index()].required = true);
    instance
}

fn named<T>(prefix: char, things: impl Iterator<Item = T>) -> Named<T> {
    things.enumerate().map(|(index, thing)| (format!("{prefix}{index}"), thing)).collect()
}

fn model_of(instance: &Instance) -> Model {
    let signed = |number| Decimal::from_signed_units(number, 0);
    let has_amounts = instance.offers().any(|(_, cover)| cover.amount != 1);
    let may_miss = instance.offers().any(|(_, cover)| cover.probability != CERTAIN);
    let probability = |cover: &Cover| Decimal::from_units(cover.probability.into(), CERTAIN.ilog10());
    let offer = |&cover: &Cover| match (cover.weight, cover.cost) {
        (None, 0) => model::Offer::plain(cover.element),
        _ => model::Offer::with_terms(cover.element, instance.weight_of(cover).into(), cover.cost.into()),
    };
    let set = |set: &Set| model::Set {
        cost: set.cost.into(),
        weight: signed(set.net_weight()),
        offers: set.covers.iter().map(offer).collect(),
        amounts: set.covers.iter().filter(|_| has_amounts).map(|cover| u64::from(cover.amount).into()).collect(),
        probabilities: set.covers.iter().filter(|_| may_miss).map(probability).collect(),
        required: set.required,
        forbidden: set.forbidden,
        ..model::Set::default()
    };
    let element = |(id, &Element { weight, needs, required })| {
        let needs = (needs > 1).then(|| u64::from(needs).into());
        let mut element = model::Element { weight: weight.into(), needs, required, ..model::Element::default() };
        let step =
            |&(units, weight): &(u32, u64)| model::Step { units: u64::from(units).into(), weight: weight.into() };
        if !instance.steps(id).is_empty() {
            element.set_returns(instance.steps(id).iter().map(step).collect());
        }
        element
    };
    let group = |&Group { ref sets, min, max }| model::Group {
        name: None,
        sets: sets.clone(),
        min,
        max: (max != u32::MAX).then_some(max),
    };
    // A file names a set once in a limit.
    let limit = |&Linear { ref entries, min, max }| {
        let mut entries = entries.clone();
        entries.sort_unstable();
        let total = |own: &[(usize, i64)]| (own[0].0, signed(own.iter().map(|entry| entry.1).sum()));
        model::Limit {
            name: None,
            amounts: entries.chunk_by(|first, second| first.0 == second.0).map(total).collect(),
            min: (min != i64::MIN).then(|| signed(min)),
            max: (max != i64::MAX).then(|| signed(max)),
        }
    };
    Model {
        budget: (instance.budget != UNLIMITED).then(|| instance.budget.into()),
        max_selected: (instance.max_selected != UNLIMITED).then_some(instance.max_selected),
        sets: named('s', instance.sets.iter().map(set)),
        elements: named('x', instance.elements.iter().enumerate().map(element)),
        conflicts: instance.conflicts.clone(),
        groups: instance.groups.iter().map(group).collect(),
        limits: instance.limits.iter().map(limit).collect(),
        ..Model::default()
    }
}

#[cfg(test)]
mod tests {
    use maxcover_io::read::{Source, Sources};

    use super::*;
    use crate::common::{self, Front};

    #[test]
    fn a_written_problem_reads_back_with_the_same_curve() {
        common::for_all(25, |instance, _| {
            let files = Sources::new(Source::from_text("written.json", &problem::json(&model_of(instance))).unwrap());
            let model = Input::default().read(&files).unwrap().0;
            let again = instance_of(&Scaled::new(&model).unwrap().problem().unwrap());
            assert_eq!(Front::of(&again), Front::of(instance));
        });
    }
}
