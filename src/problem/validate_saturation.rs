//! Checks the returns and the probabilities, once the other arrays are known to be valid.

use super::hazard::CERTAIN;
use super::parts::{Parts, SaturationParts};
use super::scan::find;
use super::validate::{Weights, add, check_offsets};
use crate::base::error::Error;
use crate::base::error::Field::{self, *};
use crate::base::ids::{ElementId, MAX_COUNT, MAX_TOTAL, ids};

/// So many elements are looked at in one pass over the offers, with a bit each on the stack.
const WINDOW: usize = 4096;

/// Returns a value that no selection exceeds, given the `others` of the problem's weights.
#[inline(never)] // Keeps its window off the stack of other problems.
pub(super) fn check(parts: &Parts, others: Weights) -> Result<u64, Error> {
    let SaturationParts { return_starts, return_units, return_weights, offer_probabilities } = parts.saturation();
    if return_units.len() > MAX_COUNT {
        return Err(Error::TooLarge { field: ReturnUnits });
    }
    if return_weights.len() != return_units.len() {
        return Err(Error::Length { field: ReturnWeights, expected: return_units.len() });
    }
    for (field, length, expected) in [
        (ReturnStarts, return_starts.len(), parts.elements() + 1),
        (OfferProbabilities, offer_probabilities.len(), parts.offer_elements.len()),
    ] {
        if length != 0 && length != expected {
            return Err(Error::Length { field, expected });
        }
    }
    check_offsets(ReturnStarts, return_starts, return_units.len())?;
    if let Some(index) = find(offer_probabilities, |probability| probability > CERTAIN) {
        return Err(Error::OutOfRange { field: OfferProbabilities, index });
    }
    check_returns(parts)?;
    check_offers(parts)?;
    let steps = return_units.iter().zip(return_weights).map(|(&units, &weight)| weight.saturating_mul(units.into()));
    let returns = add(ReturnWeights, steps.enumerate(), others.total)? - others.total;
    Ok(others.most_value.saturating_add(returns) - replaced_weight(parts, others))
}

/// The part of the `others` that belongs to elements with returns, which never earn it.
fn replaced_weight(parts: &Parts, others: Weights) -> u64 {
    let weight = |element| if parts.steps_of(element).is_empty() { 0 } else { parts.element_weight(element) };
    if parts.saturation().return_units.is_empty() || others.most_value > MAX_TOTAL {
        0
    } else if parts.offer_weights.is_empty() {
        ids(parts.elements()).map(weight).sum()
    } else {
        parts.offer_elements.iter().copied().map(weight).sum()
    }
}

fn check_returns(parts: &Parts) -> Result<(), Error> {
    let weights = parts.saturation().return_weights;
    for element in ids::<ElementId>(parts.saturation().return_starts.len().saturating_sub(1)) {
        let steps = parts.steps_of(element);
        if let Some(index) = steps.clone().skip(1).find(|&step| weights[step] > weights[step - 1]) {
            return Err(Error::OutOfRange { field: ReturnWeights, index });
        }
        if !steps.is_empty() {
            check_needs(parts, element)?;
        }
    }
    Ok(())
}

fn check_needs(parts: &Parts, element: ElementId) -> Result<(), Error> {
    match parts.element_needs.get(element.index()) {
        Some(2..) => Err(Error::Meaningless { field: ElementNeeds, index: element.index() }),
        _ => Ok(()),
    }
}

/// The array in which an offer has a weight or a cost of its own.
fn own_terms(parts: &Parts, index: usize) -> Option<Field> {
    let plain_weight = parts.element_weight(parts.offer_elements[index]);
    let has_weight = parts.offer_weights.get(index).is_some_and(|&weight| weight != plain_weight);
    let has_cost = parts.offer_costs.get(index).is_some_and(|&cost| cost > 0);
    has_weight.then_some(OfferWeights).or(has_cost.then_some(OfferCosts))
}

/// The array in which an offer has anything that one to an element that may be missed cannot have.
fn own_terms_or_amount(parts: &Parts, index: usize) -> Option<Field> {
    let has_amount = parts.offer_amounts.get(index).is_some_and(|&amount| amount != 1);
    own_terms(parts, index).or(has_amount.then_some(OfferAmounts))
}

fn check_offers(parts: &Parts) -> Result<(), Error> {
    let SaturationParts { return_units, offer_probabilities: probabilities, .. } = parts.saturation();
    let has_own_terms = !parts.offer_weights.is_empty() || !parts.offer_costs.is_empty();
    if probabilities.is_empty() && (!has_own_terms || return_units.is_empty()) {
        return Ok(());
    }
    for (index, &element) in parts.offer_elements.iter().enumerate() {
        let may_miss = probabilities.get(index).is_some_and(|&probability| probability < CERTAIN);
        if !parts.steps_of(element).is_empty() {
            if let Some(field) = own_terms(parts, index).or(may_miss.then_some(OfferProbabilities)) {
                return Err(Error::Meaningless { field, index });
            }
        } else if may_miss {
            check_needs(parts, element)?;
        }
    }
    if has_own_terms || !parts.offer_amounts.is_empty() {
        let mut first = Some(0);
        while let Some(start) = first {
            first = check_window(parts, start)?;
        }
    }
    Ok(())
}

/// Checks every offer to those of the `WINDOW` elements from `first` on that some offer may miss. Returns the next such
/// element. There is no workspace in which to mark them all at once.
fn check_window(parts: &Parts, first: usize) -> Result<Option<usize>, Error> {
    let mut marks = [0u64; WINDOW / 64];
    let mut next = None;
    let offers = parts.offer_elements.iter().zip(parts.saturation().offer_probabilities);
    for (element, _) in offers.filter(|&(_, &probability)| probability < CERTAIN) {
        match element.index().checked_sub(first) {
            Some(place @ ..WINDOW) => marks[place / 64] |= 1 << (place % 64),
            Some(_) => next = Some(element.index().min(next.unwrap_or(usize::MAX))),
            None => {}
        }
    }
    for (index, element) in parts.offer_elements.iter().enumerate() {
        let place = element.index().wrapping_sub(first);
        let is_marked = marks.get(place / 64).is_some_and(|word| word >> (place % 64) & 1 == 1);
        if is_marked && let Some(field) = own_terms_or_amount(parts, index) {
            return Err(Error::Meaningless { field, index });
        }
    }
    Ok(next)
}
