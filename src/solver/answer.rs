//! Reads a selection in the problem's terms: which offer each element takes, and which sets it can do without.

use crate::arena::{Arena, Full};
use crate::lists::Lists;
use crate::model::Labels;
use crate::problem::span;
use crate::{ElementId, Offer, Point, Problem, SetId, UNSERVED};

/// An offer and the set that makes it.
type Entry = [u32; 2];

struct Answer<'a> {
    problem: &'a Problem<'a>,
    chosen: &'a mut [u8],
    offers: &'a mut [u32],
    /// For each element: the offers of the sets that were chosen, and how many of those sets still are.
    by_element: Lists<'a, Entry>,
    covers: &'a mut [u32],
    required: &'a [bool],
    cost: u64,
}

/// Serves each element, and drops from a feasible selection every set that it can lose with no loss of value.
///
/// `chosen` is the selection by label, and stays in step. `offers` receives the offer that each element takes.
pub(super) fn settle(
    problem: &Problem,
    labels: &Labels,
    chosen: &mut [u8],
    offers: &mut [u32],
    arena: &mut Arena,
) -> Result<Point, Full> {
    let mut arena = arena.scope();
    let (chosen, taken) = chosen[..labels.unserved as usize].split_at_mut(problem.set_count());
    let by_element = Lists::gather(&mut arena, problem.element_count(), |sink| {
        for set in problem.sets().filter(|set| chosen[set.index()] == 1) {
            problem.offers(set).for_each(|offer| sink.put(offer.element.index(), [offer.index, set.0]));
        }
    })?;
    let (covers, required) = (arena.alloc(offers.len(), 0)?, arena.alloc(offers.len(), false)?);
    problem.parts().required_elements.iter().for_each(|element| required[element.index()] = true);
    let mut cost = problem.sets().map(|set| problem.set_cost(set) * u64::from(chosen[set.index()])).sum();
    for (element, served) in offers.iter_mut().enumerate() {
        let entries = by_element.get(element);
        // The heaviest offer that is free or was taken, and of those the cheapest.
        let (mut best, mut weight, mut price, mut last) = (UNSERVED, 0, u64::MAX, u32::MAX);
        for &[index, set] in entries {
            covers[element] += u32::from(core::mem::replace(&mut last, set) != set);
            let offer = problem.offer(index);
            if (offer.cost == 0 || taken[index as usize] == 1) && (offer.weight, price) > (weight, offer.cost) {
                (best, weight, price) = (index, offer.weight, offer.cost);
            }
        }
        *served = if covers[element] >= problem.needs(ElementId(element as u32)) { best } else { UNSERVED };
        cost += if *served == UNSERVED { 0 } else { price };
    }
    let mut answer = Answer { problem, chosen, offers, by_element, covers, required, cost };
    answer.prune(&mut arena)?;

    taken.fill(0);
    let mut value = problem.sets().map(|set| problem.set_weight(set) * u64::from(answer.chosen[set.index()])).sum();
    for &index in answer.offers.iter().filter(|&&index| index != UNSERVED) {
        value += problem.offer(index).weight;
        if let Some(taken) = taken.get_mut(index as usize) {
            *taken = 1;
        }
    }
    Ok(Point { cost: answer.cost, value })
}

impl Answer<'_> {
    fn prune(&mut self, arena: &mut Arena) -> Result<(), Full> {
        let problem = self.problem;
        let kept = arena.alloc(problem.set_count(), false)?;
        problem.parts().required_sets.iter().for_each(|set| kept[set.index()] = true);
        let members = arena.alloc(problem.group_count(), 0u32)?;
        let listed = arena.alloc(if members.is_empty() { 0 } else { kept.len() }, 0u32)?;
        // Pairs, so that firmware needs no other kind of list.
        let groups = Lists::gather(arena, listed.len(), |sink| {
            // A group may name a set twice.
            listed.fill(u32::MAX);
            for (group, members) in members.iter_mut().enumerate() {
                *members = 0;
                for set in problem.group_sets(group).iter().map(|set| set.index()) {
                    if self.chosen[set] == 1 && core::mem::replace(&mut listed[set], group as u32) != group as u32 {
                        sink.put(set, [group as u32, 0]);
                        *members += 1;
                    }
                }
            }
        })?;
        let groups_of = |set: SetId| groups.get(set.index()).iter().map(|entry| entry[0] as usize);
        // Dropping a set frees budget, which may let an offer with a cost stand in for one that could not be dropped.
        let mut again = true;
        while core::mem::take(&mut again) {
            for set in problem.sets().rev() {
                if self.chosen[set.index()] == 1
                    && !kept[set.index()]
                    && problem.set_weight(set) == 0
                    && groups_of(set).all(|group| members[group] > problem.group_limits(group).0)
                    && self.drop(set)
                {
                    groups_of(set).for_each(|group| members[group] -= 1);
                    again = !problem.parts().offer_costs.is_empty();
                }
            }
        }
        Ok(())
    }

    /// Drops a set if each element can do as well without it, within the budget.
    fn drop(&mut self, set: SetId) -> bool {
        let problem = self.problem;
        // The first pass only looks.
        for commit in [false, true] {
            let mut cost = self.cost - problem.set_cost(set);
            for index in span(problem.parts().offer_starts, set.index()) {
                let element = problem.parts().offer_elements[index].index();
                if !self.is_first(set, element, index as u32) {
                    continue;
                }
                let mut heir = self.offers[element];
                if heir != UNSERVED {
                    let served = problem.offer(heir);
                    let Some(found) = self.heir(set, &served) else { return false };
                    (heir, cost) = (found.0, cost + found.1 - served.cost);
                }
                if commit {
                    self.offers[element] = heir;
                    self.covers[element] -= 1;
                }
            }
            if cost > problem.parts().budget.max(self.cost) {
                return false;
            }
            if commit {
                (self.chosen[set.index()], self.cost) = (0, cost);
            }
        }
        true
    }

    /// Whether an offer is the first of its set's to an element.
    fn is_first(&self, set: SetId, element: usize, offer: u32) -> bool {
        let entries = self.by_element.get(element);
        entries[entries.partition_point(|entry| entry[1] < set.0)][0] == offer
    }

    /// What an element takes in place of `served` once a set is gone, and at what cost: as good an offer, or `UNSERVED` if
    /// that is as good.
    fn heir(&self, set: SetId, served: &Offer) -> Option<(u32, u64)> {
        let (element, mut best, mut least) = (served.element.index(), UNSERVED, u64::MAX);
        if self.covers[element] > self.problem.needs(served.element) {
            if !span(self.problem.parts().offer_starts, set.index()).contains(&(served.index as usize)) {
                return Some((served.index, served.cost));
            }
            for &[index, other] in self.by_element.get(element) {
                if other != set.0 && self.chosen[other as usize] == 1 {
                    let offer = self.problem.offer(index);
                    if offer.weight >= served.weight && offer.cost < least {
                        (best, least) = (index, offer.cost);
                    }
                    if least == 0 {
                        return Some((best, 0));
                    }
                }
            }
        }
        if served.weight == 0 && !self.required[element] {
            Some((UNSERVED, 0))
        } else {
            (best != UNSERVED).then_some((best, least))
        }
    }
}
