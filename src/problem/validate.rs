//! Checks lengths, then offsets, then indices, then totals, so that each check may rely on those before it.

use super::{MAX_COUNT, MAX_TOTAL, Parts};
use crate::Error;
use crate::Field::{self, *};

pub(super) fn check(parts: &Parts) -> Result<(), Error> {
    let (sets, elements, offers) = (parts.set_costs.len(), parts.element_weights.len(), parts.offer_elements.len());
    let groups = parts.group_starts.len().saturating_sub(1);
    let counts = [sets, elements, offers, parts.conflicts.len(), groups, parts.group_sets.len()];
    if let Some(at) = counts.iter().position(|&count| count > MAX_COUNT) {
        return Err(Error::TooLarge {
            field: [SetCosts, ElementWeights, OfferElements, Conflicts, GroupStarts, GroupSets][at],
        });
    }
    for &(field, length, expected) in &[
        (SetWeights, parts.set_weights.len(), sets),
        (OfferStarts, parts.offer_starts.len(), sets + 1),
        (OfferWeights, parts.offer_weights.len(), offers),
        (OfferCosts, parts.offer_costs.len(), offers),
        (ElementNeeds, parts.element_needs.len(), elements),
        (GroupMins, parts.group_mins.len(), groups),
        (GroupMaxes, parts.group_maxes.len(), groups),
    ] {
        if length != 0 && length != expected {
            return Err(Error::Length { field, expected });
        }
    }
    for &(field, starts, entries) in
        &[(OfferStarts, parts.offer_starts, offers), (GroupStarts, parts.group_starts, parts.group_sets.len())]
    {
        check_offsets(field, starts, entries)?;
    }
    check_indices(parts)?;
    check_totals(parts)
}

fn check_offsets(field: Field, starts: &[u32], entries: usize) -> Result<(), Error> {
    let mut previous = 0;
    for (index, &start) in starts.iter().enumerate() {
        if start < previous || start as usize > entries || (index == 0 && start != 0) {
            return Err(Error::Offsets { field, index });
        }
        previous = start;
    }
    if previous as usize != entries {
        return Err(Error::Offsets { field, index: starts.len().saturating_sub(1) });
    }
    Ok(())
}

fn check_indices(parts: &Parts) -> Result<(), Error> {
    let (sets, elements) = (parts.set_costs.len(), parts.element_weights.len());
    for &(field, ids) in &[(OfferElements, parts.offer_elements), (RequiredElements, parts.required_elements)] {
        if let Some(index) = ids.iter().position(|id| id.index() >= elements) {
            return Err(Error::OutOfRange { field, index });
        }
    }
    for &(field, ids) in
        &[(RequiredSets, parts.required_sets), (ForbiddenSets, parts.forbidden_sets), (GroupSets, parts.group_sets)]
    {
        if let Some(index) = ids.iter().position(|id| id.index() >= sets) {
            return Err(Error::OutOfRange { field, index });
        }
    }
    for (index, &[first, second]) in parts.conflicts.iter().enumerate() {
        if first.max(second).index() >= sets {
            return Err(Error::OutOfRange { field: Conflicts, index });
        }
        if first == second {
            return Err(Error::SelfConflict { index });
        }
    }
    Ok(())
}

fn check_totals(parts: &Parts) -> Result<(), Error> {
    let (served, weights) = if parts.offer_weights.is_empty() {
        (ElementWeights, parts.element_weights)
    } else {
        (OfferWeights, parts.offer_weights)
    };
    // Offers with costs are weighed one by one, so an element's weight counts for each.
    let each_offer = served == ElementWeights && !parts.offer_costs.is_empty();
    let mut total = 0u64;
    for &(field, numbers) in &[
        (SetCosts, parts.set_costs),
        (OfferCosts, parts.offer_costs),
        (SetWeights, parts.set_weights),
        (served, weights),
    ] {
        total = if field == SetWeights { 0 } else { total };
        let by_offer = each_offer && field == served;
        for at in 0..if by_offer { parts.offer_elements.len() } else { numbers.len() } {
            let index = if by_offer { parts.offer_elements[at].index() } else { at };
            if numbers[index] > MAX_TOTAL - total {
                return Err(Error::Overflow { field, index });
            }
            total += numbers[index];
        }
    }
    Ok(())
}
