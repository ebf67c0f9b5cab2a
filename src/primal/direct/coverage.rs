//! What the chosen sets give each element, and so what one more set would add. Sets are only ever added.

use core::mem;

#[cfg(feature = "saturation")]
use super::saturating::Saturating;
use super::tiles::Cover;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, SetId};
use crate::base::lists::span;
use crate::base::tuning::{OFFERS_PER_TILE, OFFERS_PER_WORK};
use crate::base::vector::vectorized;
use crate::problem::{Offer, Problem};

/// A set that lists an element twice may be credited twice with it, so a gain can be too high. Unless offers may miss, it is
/// never too low.
pub(super) struct Coverage<'a> {
    problem: &'a Problem<'a>,
    elements: Elements<'a>,
    /// What the chosen sets have earned. For a coverage of value that is submodular, it is exact.
    pub earned: u64,
}

/// What is kept for each element.
enum Elements<'a> {
    /// Its level, packed with its neighbours'.
    Tiled(&'a mut dyn Cover),
    /// Where all weights are 1: that, or 0 once it is covered.
    Counted(&'a mut By<ElementId, u8>),
    /// Its weight, or 0 once it is covered.
    Weighted(&'a mut By<ElementId, u64>),
    /// The weight of its best offer so far.
    Graded(&'a mut By<ElementId, u64>),
    /// What it still needs before it counts.
    Needy(&'a mut By<ElementId, u32>),
    /// What it still needs, if it is required. A set earns what it supplies of that, whatever the weights.
    Required(&'a mut By<ElementId, u32>),
    /// Where rewards saturate: its supply, and what more would earn.
    #[cfg(feature = "saturation")]
    Saturating(Saturating<'a>),
}

impl<'a> Coverage<'a> {
    /// The value that the elements give. A `cover` is cleared, and keeps it unless elements need several sets.
    pub fn of_value(
        problem: &'a Problem<'a>,
        cover: Option<&'a mut (dyn Cover + '_)>,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let (parts, count) = (problem.parts(), problem.element_count());
        #[cfg(feature = "saturation")]
        if problem.counts().may_saturate() {
            return Ok(Self { problem, elements: Elements::Saturating(Saturating::new(problem, arena)?), earned: 0 });
        }
        let elements = if problem.has_thresholds() {
            let missing: &mut By<ElementId, u32> = arena.table(count, 0)?;
            missing.ids().for_each(|element| missing[element] = problem.needs(element));
            Elements::Needy(missing)
        } else if let Some(cover) = cover {
            cover.clear();
            Elements::Tiled(cover)
        } else if !parts.offer_weights.is_empty() {
            Elements::Graded(arena.table(count, 0)?)
        } else if parts.element_weights.iter().all(|&weight| weight == 1) {
            Elements::Counted(arena.table(count, 1)?)
        } else {
            Elements::Weighted(By::of_mut(arena.copy(parts.element_weights)?))
        };
        Ok(Self { problem, elements, earned: 0 })
    }

    /// The needs of the required elements, and their sum.
    pub fn of_required(problem: &'a Problem<'a>, arena: &mut Arena<'a>) -> Result<(Self, u64), Full> {
        let missing = arena.table(problem.element_count(), 0)?;
        problem.parts().required_elements.iter().for_each(|&element| missing[element] = problem.needs(element));
        let all_needs = missing.iter().map(|&needs| u64::from(needs)).sum();
        Ok((Self { problem, elements: Elements::Required(missing), earned: 0 }, all_needs))
    }

    /// Whether a set's gain can only fall as others are added.
    pub fn is_submodular(&self) -> bool {
        !matches!(self.elements, Elements::Needy(_))
    }

    /// Whether the gains also bound what sets can add together. Those of offers that may miss are rounded.
    pub fn gives_bounds(&self) -> bool {
        self.is_submodular() && !self.problem.has_probabilities()
    }

    /// The work of evaluating a set, or of adding it.
    pub fn work_on(&self, set: SetId) -> usize {
        let offers_per_work =
            if matches!(self.elements, Elements::Tiled(_)) { OFFERS_PER_TILE } else { OFFERS_PER_WORK };
        self.problem.elements_of(set).len() / offers_per_work
    }

    pub fn gain(&self, set: SetId) -> u64 {
        let (problem, elements) = (self.problem, self.problem.elements_of(set));
        let offers = span(problem.parts().offer_starts, set.index());
        match &self.elements {
            Elements::Tiled(cover) => cover.gain(set),
            Elements::Counted(_) if self.earned == 0 => elements.len() as u64,
            Elements::Counted(open) => sum_in_fours(elements, elements, |element, _| open[element].into()),
            Elements::Weighted(weights) => sum_in_fours(elements, elements, |element, _| weights[element]),
            Elements::Graded(_) if self.earned == 0 => vectorized(
                #[inline(always)]
                || problem.parts().offer_weights[offers].iter().sum(),
            ),
            Elements::Graded(best) => {
                let weights = &problem.parts().offer_weights[offers];
                sum_in_fours(elements, weights, |element, weight| weight.saturating_sub(best[element]))
            }
            Elements::Needy(missing) => problem.offers(set).map(|offer| progress(offer, missing[offer.element])).sum(),
            Elements::Required(missing) => match problem.parts().offer_amounts.get(offers) {
                Some(amounts) => sum_in_fours(elements, amounts, |element, amount| amount.min(missing[element]).into()),
                None => sum_in_fours(elements, elements, |element, _| u64::from(missing[element] > 0)),
            },
            #[cfg(feature = "saturation")]
            Elements::Saturating(own) if Saturating::has_even_offers(problem) => {
                sum_in_fours(elements, elements, |element, _| own.worths[element])
            }
            #[cfg(feature = "saturation")]
            Elements::Saturating(own) => problem.offers(set).map(|offer| own.gain(problem, offer)).sum(),
        }
    }

    pub fn add(&mut self, set: SetId) {
        let offers = self.problem.offers(set);
        let elements = self.problem.elements_of(set).iter();
        self.earned += match &mut self.elements {
            Elements::Tiled(cover) => {
                let gain = cover.gain(set);
                cover.add(set);
                gain
            }
            Elements::Counted(open) => elements.map(|&element| u64::from(mem::take(&mut open[element]))).sum(),
            Elements::Weighted(weights) => elements.map(|&element| mem::take(&mut weights[element])).sum(),
            Elements::Graded(best) => offers.map(|offer| raise(&mut best[offer.element], offer.weight)).sum(),
            Elements::Required(missing) => offers.map(|offer| supply(&mut missing[offer.element], offer)).sum(),
            Elements::Needy(missing) => {
                let completes =
                    |offer: &Offer| supply(&mut missing[offer.element], *offer) > 0 && missing[offer.element] == 0;
                offers.filter(completes).map(|offer| offer.weight).sum::<u64>()
            }
            #[cfg(feature = "saturation")]
            Elements::Saturating(own) => own.add(self.problem, set),
        };
    }
}

/// Raises an element's best weight to at least this. Returns the rise.
fn raise(best: &mut u64, weight: u64) -> u64 {
    let rise = weight.saturating_sub(*best);
    *best += rise;
    rise
}

/// Takes an offer's amount from what its element still needs. Returns how much of it was needed.
fn supply(missing: &mut u32, offer: Offer) -> u64 {
    let supplied = offer.amount.min(*missing);
    *missing -= supplied;
    supplied.into()
}

/// An offer gains its whole weight if it gives all that its element still needs. Otherwise it gains half of its share of that,
/// or no first set would ever be chosen.
fn progress(offer: Offer, missing: u32) -> u64 {
    if missing == 0 || offer.amount == 0 {
        return 0;
    }
    match missing.div_ceil(offer.amount) {
        1 => offer.weight,
        offers_needed => offer.weight.div_ceil(2 * u64::from(offers_needed)),
    }
}

/// Adds up a term for each element and its entry in a parallel array. The compiler would not unroll a loop with a check of
/// bounds, and its branch would take as long as its term.
#[inline(always)]
fn sum_in_fours<T: Copy>(elements: &[ElementId], entries: &[T], term: impl Fn(ElementId, T) -> u64) -> u64 {
    let sum = |elements: &[ElementId], entries: &[T]| -> u64 {
        elements.iter().zip(entries).map(|(&element, &entry)| term(element, entry)).sum()
    };
    let (element_fours, other_elements) = elements.as_chunks::<4>();
    let (entry_fours, other_entries) = entries.as_chunks::<4>();
    let of_fours: u64 = element_fours.iter().zip(entry_fours).map(|(elements, entries)| sum(elements, entries)).sum();
    of_fours + sum(other_elements, other_entries)
}
