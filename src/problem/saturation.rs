//! Rewards that saturate: what they mean, and which problems may have them.
//!
//! An element *saturates* if it has returns, or an offer that may miss. Each chosen set then gives it a *supply*, which is
//! an amount or a [hazard](super::hazard), and it earns by the total of those.

use core::mem;

use super::hazard::{CERTAIN, detected, hazard};
use super::parts::SaturationParts;
use super::valid::{Offer, Problem};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, SetId};
use crate::base::optional::IfSaturation;

/// One step of an element's returns: each of so many units earns this weight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub(crate) struct Tier {
    pub units: u64,
    pub weight: u64,
}

/// What a total earns along some tiers.
#[inline]
pub(crate) fn returns_at(tiers: impl Iterator<Item = Tier>, mut total: u64) -> u64 {
    let mut earned = 0;
    for Tier { units, weight } in tiers {
        if total <= units {
            return earned + total * weight;
        }
        earned += units * weight;
        total -= units;
    }
    earned
}

impl<'a> Problem<'a> {
    /// The steps of an element's returns, each as its units and what one of those earns. Most elements have none.
    pub fn returns(&self, element: ElementId) -> impl ExactSizeIterator<Item = (u32, u64)> + Clone + use<'a> {
        let SaturationParts { return_units, return_weights, .. } = self.parts().saturation();
        self.parts().steps_of(element).map(move |step| (return_units[step], return_weights[step]))
    }

    /// The chance that the offer at a position of [`Parts::offer_elements`](crate::Parts::offer_elements) detects its element, out of [`CERTAIN`].
    #[inline]
    pub fn probability(&self, index: u32) -> u32 {
        self.parts().saturation().offer_probabilities.get(index as usize).copied().unwrap_or(CERTAIN)
    }

    #[inline(always)]
    pub(crate) fn has_probabilities(&self) -> bool {
        !self.parts().saturation().offer_probabilities.is_empty()
    }

    pub(crate) fn tiers(&self, element: ElementId) -> impl Iterator<Item = Tier> + Clone + use<'a> {
        self.returns(element).map(|(units, weight)| Tier { units: units.into(), weight })
    }

    #[inline(always)]
    pub(crate) fn has_returns(&self, element: ElementId) -> bool {
        !self.parts().steps_of(element).is_empty()
    }

    /// What an offer gives toward its element's needs. Any offer covers an element that has returns.
    #[inline(always)]
    pub(crate) fn amount_toward_needs(&self, offer: &Offer) -> u32 {
        if self.has_returns(offer.element) { 1 } else { offer.amount }
    }

    /// What an offer gives an element that saturates.
    #[inline]
    pub(crate) fn supply(&self, offer: &Offer) -> u64 {
        if self.has_returns(offer.element) { offer.amount.into() } else { hazard(self.probability(offer.index)) }
    }

    /// What an element that saturates earns by a total supply.
    #[inline]
    pub(crate) fn earned(&self, element: ElementId, total: u64) -> u64 {
        if self.has_returns(element) {
            returns_at(self.tiers(element), total)
        } else {
            detected(self.element_weight(element), total)
        }
    }

    /// Whether each element saturates.
    pub(crate) fn saturating_elements<'m>(&self, arena: &mut Arena<'m>) -> Result<&'m By<ElementId, bool>, Full> {
        let saturates = arena.table(self.element_count(), false)?;
        saturates.ids().for_each(|element| saturates[element] = self.has_returns(element));
        let probabilities = self.parts().saturation().offer_probabilities;
        for (&element, &probability) in self.parts().offer_elements.iter().zip(probabilities) {
            saturates[element] |= probability < CERTAIN;
        }
        Ok(saturates)
    }
}

/// What some sets give the elements that saturate.
pub(crate) struct Supplies<'a> {
    problem: &'a Problem<'a>,
    saturates: &'a By<ElementId, bool>,
    totals: &'a mut By<ElementId, u64>,
    /// Scratch, which is 0 between calls.
    greatest: &'a mut By<ElementId, u64>,
}

impl<'a> Supplies<'a> {
    /// The supplies of these sets, if the problem has such elements.
    #[inline(always)]
    pub fn of(
        problem: &'a Problem<'a>,
        sets: impl Iterator<Item = SetId>,
        arena: &mut Arena<'a>,
    ) -> Result<IfSaturation<Self>, Full> {
        IfSaturation::make_if(problem.counts().may_saturate(), || {
            let mut supplies = Self {
                problem,
                saturates: problem.saturating_elements(arena)?,
                totals: arena.table(problem.element_count(), 0)?,
                greatest: arena.table(problem.element_count(), 0)?,
            };
            sets.for_each(|set| supplies.each_supply(set, |_, supply, total| *total += supply));
            Ok(supplies)
        })
    }

    pub fn saturates(&self, element: ElementId) -> bool {
        self.saturates[element]
    }

    /// What those elements earn.
    pub fn value(&self) -> u64 {
        self.totals.ids().map(|element| self.worth(element, 0)).sum()
    }

    /// What an element earns if it takes an offer of this weight.
    pub fn worth(&self, element: ElementId, weight: u64) -> u64 {
        if self.saturates[element] { self.problem.earned(element, self.totals[element]) } else { weight }
    }

    /// What those elements would lose without one of the sets.
    pub fn loss_without(&mut self, set: SetId) -> u64 {
        let problem = self.problem;
        let mut loss = 0;
        self.each_supply(set, |element, supply, total| {
            loss += problem.earned(element, *total) - problem.earned(element, *total - supply);
        });
        loss
    }

    pub fn remove(&mut self, set: SetId) {
        self.each_supply(set, |_, supply, total| *total -= supply);
    }

    /// Has each of those elements take the first of the `open` offers that gives it most, in place of the one that it holds.
    pub fn assign(&mut self, open: impl Iterator<Item = Offer>, taken: &mut [u32]) {
        for offer in open.filter(|offer| self.saturates[offer.element]) {
            // The 1 sets a supply of 0 apart from no offer.
            let rank = self.problem.supply(&offer) + 1;
            if rank > self.greatest[offer.element] {
                self.greatest[offer.element] = rank;
                taken[offer.element.index()] = offer.index;
            }
        }
        self.greatest.fill(0);
    }

    /// Visits each of those elements that a set supplies, with that supply and the element's total. A set that lists an
    /// element twice gives it the greater supply.
    fn each_supply(&mut self, set: SetId, mut visit: impl FnMut(ElementId, u64, &mut u64)) {
        for offer in self.problem.offers(set).filter(|offer| self.saturates[offer.element]) {
            self.greatest[offer.element] = self.greatest[offer.element].max(self.problem.supply(&offer));
        }
        for &element in self.problem.elements_of(set) {
            let supply = mem::take(&mut self.greatest[element]);
            if supply > 0 {
                visit(element, supply, &mut self.totals[element]);
            }
        }
    }
}
