//! Brute force: every subset of the sets, and for each of them every assignment that no other dominates.

use std::cmp::Reverse;
use std::ops::Add;

use maxcover::UNSERVED;

use super::check::{check_sets, open_offers};
use super::instance::{Cover, Instance};

/// A cost and a signed value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Step {
    pub cost: u64,
    pub value: i64,
}

impl Add for Step {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { cost: self.cost + other.cost, value: self.value + other.value }
    }
}

impl Step {
    pub fn of_set(instance: &Instance, set: usize) -> Self {
        Self { cost: instance.sets[set].cost, value: instance.sets[set].net_weight() }
    }

    pub fn of_offer(instance: &Instance, cover: Cover) -> Self {
        Self { cost: cover.cost, value: instance.weight_of(cover) as i64 }
    }
}

/// Keeps the items whose step no other beats, by rising cost.
pub fn undominated<T>(mut items: Vec<T>, step: impl Fn(&T) -> Step) -> Vec<T> {
    items.sort_by_key(|item| (step(item).cost, Reverse(step(item).value)));
    items.dedup_by(|later, kept| step(later).value <= step(kept).value);
    items
}

/// The exact budget curve, up to the instance's budget. It is empty if nothing is feasible.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Front(pub Vec<Step>);

impl Front {
    pub fn of(instance: &Instance) -> Self {
        Self(selections(instance).into_iter().map(|(step, _)| step).collect())
    }

    pub fn from_steps(steps: Vec<Step>) -> Self {
        Self(undominated(steps, |&step| step))
    }

    /// The optimum.
    pub fn best(&self) -> Option<i64> {
        self.0.last().map(|step| step.value)
    }

    /// The optimum at its least cost.
    pub fn cheapest(&self) -> Option<Step> {
        self.0.last().copied()
    }

    /// The least cost at which the value reaches `target`, with the best value at that cost.
    pub fn target(&self, target: impl Into<i128> + Copy) -> Option<Step> {
        self.0.iter().find(|step| i128::from(step.value) >= target.into()).copied()
    }

    /// The optimum under a smaller budget.
    pub fn at(&self, budget: u64) -> Option<i64> {
        self.0.iter().rfind(|step| step.cost <= budget).map(|step| step.value)
    }
}

/// Each step of the exact curve, with the sets chosen there. Takes time exponential in the number of sets.
pub fn selections(instance: &Instance) -> Vec<(Step, Vec<bool>)> {
    let flags = |mask: u32| (0..instance.sets.len()).map(move |set| mask >> set & 1 == 1);
    let (mut steps, mut chosen) = (vec![], vec![]);
    for mask in 0..1 << instance.sets.len() {
        chosen.splice(.., flags(mask));
        steps.extend(selection_front(instance, &chosen).0.into_iter().map(|step| (step, mask)));
    }
    undominated(steps, |step| step.0).into_iter().map(|(step, mask)| (step, flags(mask).collect())).collect()
}

/// The undominated assignments of one choice of sets. `record` adds an element's choice to what is kept of each.
fn assignments<T: Default>(
    instance: &Instance,
    chosen: &[bool],
    record: impl Fn(&T, Option<(usize, Cover)>) -> T,
) -> Vec<(Step, T)> {
    let sets = (0..chosen.len()).filter(|&set| chosen[set]);
    let start = sets.fold(Step::default(), |sum, set| sum + Step::of_set(instance, set));
    if start.cost > instance.budget || check_sets(instance, chosen).is_err() {
        return vec![];
    }
    let mut front = vec![(start, T::default())];
    for (id, (mut offers, element)) in open_offers(instance, chosen).into_iter().zip(&instance.elements).enumerate() {
        let saturated = instance.saturated(id, &offers).map(|earned| Step { cost: 0, value: earned as i64 });
        if saturated.is_some() {
            offers = offers.iter().copied().max_by_key(|offer| instance.supply(offer.1)).into_iter().collect();
        }
        let mut next = vec![];
        for choice in (!element.required).then_some(None).into_iter().chain(offers.into_iter().map(Some)) {
            let step =
                choice.map_or(Step::default(), |(_, cover)| saturated.unwrap_or(Step::of_offer(instance, cover)));
            let affordable = front.iter().filter(|(sum, _)| sum.cost + step.cost <= instance.budget);
            next.extend(affordable.map(|(sum, kept)| (*sum + step, record(kept, choice))));
        }
        front = undominated(next, |&(step, _)| step);
    }
    front
}

/// The curve of the assignments of one choice of sets.
pub fn selection_front(instance: &Instance, chosen: &[bool]) -> Front {
    Front(assignments(instance, chosen, |(), _| ()).into_iter().map(|(step, ())| step).collect())
}

/// The offer that each element takes at a step of that curve.
pub fn assignment(instance: &Instance, chosen: &[bool], step: Step) -> Vec<u32> {
    let offers: Vec<_> = instance.offers().collect();
    let index = |choice| offers.iter().position(|&offer| Some(offer) == choice).map_or(UNSERVED, |at| at as u32);
    let front = assignments(instance, chosen, |earlier: &Vec<u32>, choice| [earlier, &[index(choice)][..]].concat());
    front.into_iter().find(|found| found.0 == step).expect("a step of the curve").1
}
