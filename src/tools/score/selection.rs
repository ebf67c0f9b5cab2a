//! A selection, and what it gives each element.

use core::mem;

use crate::base::arena::{Arena, Full};
use crate::base::optional::IfSaturation;
use crate::problem::Supplies;
use crate::{ElementId, Offer, Problem, SetId, UNSERVED};

/// For each element, what the flagged sets give it toward its needs.
pub(super) fn depths<'w>(problem: &Problem, flagged: &[bool], arena: &mut Arena<'w>) -> Result<&'w [u64], Full> {
    let depths = arena.alloc(problem.element_count(), 0)?;
    let amounts = arena.scope().alloc(problem.element_count(), 0)?;
    for set in problem.sets().filter(|set| flagged[set.index()]) {
        each_amount(problem, set, amounts, |element, amount| depths[element.index()] += u64::from(amount));
    }
    Ok(depths)
}

/// Visits each element to which a set gives an amount, once, with its greatest. `scratch` is 0 for each element.
pub(super) fn each_amount(problem: &Problem, set: SetId, scratch: &mut [u32], mut visit: impl FnMut(ElementId, u32)) {
    for offer in problem.offers(set) {
        let greatest = &mut scratch[offer.element.index()];
        *greatest = problem.amount_toward_needs(&offer).max(*greatest);
    }
    for element in problem.offers(set).map(|offer| offer.element) {
        let amount = mem::take(&mut scratch[element.index()]);
        if amount > 0 {
            visit(element, amount);
        }
    }
}

/// The ids below `count` that pass a test.
pub(super) fn list<'w, T: Copy>(
    count: usize,
    id: fn(u32) -> T,
    test: impl Fn(T) -> bool,
    arena: &mut Arena<'w>,
) -> Result<&'w [T], Full> {
    let ids = || (0..count as u32).map(id).filter(|&id| test(id));
    let list = arena.alloc(ids().count(), id(0))?;
    list.iter_mut().zip(ids()).for_each(|(slot, id)| *slot = id);
    Ok(list)
}

/// Distinct sets of the problem, with what they give each element.
pub(super) struct Selection<'a> {
    pub problem: &'a Problem<'a>,
    pub selected: &'a [SetId],
    pub chosen: &'a [bool],
    pub depths: &'a [u64],
}

impl Selection<'_> {
    pub(super) fn covers(&self, element: ElementId) -> bool {
        self.depths[element.index()] >= self.problem.needs(element).into()
    }

    /// The offers that an element may take, with the set that makes each.
    pub(super) fn open_offers(&self) -> impl Iterator<Item = (SetId, Offer)> {
        let sets = self.problem.sets().filter(|set| self.chosen[set.index()]);
        let offers = sets.flat_map(|set| self.problem.offers(set).map(move |offer| (set, offer)));
        offers.filter(|(_, offer)| self.covers(offer.element))
    }

    pub(super) fn taken(&self, offers: &[u32], element: ElementId) -> Option<Offer> {
        Some(offers[element.index()]).filter(|&index| index != UNSERVED).map(|index| self.problem.offer(index))
    }

    /// What the sets give the elements that saturate.
    pub(super) fn supplies<'s>(&'s self, arena: &mut Arena<'s>) -> Result<IfSaturation<Supplies<'s>>, Full> {
        Supplies::of(self.problem, self.selected.iter().copied(), arena)
    }

    /// Each term is at most a distinct number of the problem, so neither sum passes its limit on totals. An element that
    /// saturates earns by all the sets, whichever offer it takes.
    pub(super) fn totals(&self, offers: &[u32], supplies: Option<&Supplies>) -> Totals {
        let problem = self.problem;
        let mut totals = Totals { value: 0, cost: 0 };
        for &set in self.selected {
            totals.value += problem.net_weight(set);
            totals.cost += problem.set_cost(set);
        }
        for offer in offers.iter().filter(|&&index| index != UNSERVED).map(|&index| problem.offer(index)) {
            let saturates = supplies.is_some_and(|supplies| supplies.saturates(offer.element));
            totals.value += if saturates { 0 } else { offer.weight as i64 };
            totals.cost += offer.cost;
        }
        totals.value += supplies.map_or(0, Supplies::value) as i64;
        totals
    }
}

/// What a selection is worth and costs, with the offers that its elements take.
pub(super) struct Totals {
    pub value: i64,
    pub cost: u64,
}
