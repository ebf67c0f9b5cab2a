//! Checks lengths, then offsets, then indices, then totals, so that each check may rely on those before it.

use super::parts::Parts;
use crate::base::error::Error;
use crate::base::error::Field::{self, *};
use crate::base::ids::{ElementId, MAX_COUNT, MAX_TOTAL};
use crate::base::lists::span;

pub(super) fn check(parts: &Parts, known_conflicts: bool) -> Result<(), Error> {
    let (sets, elements, offers) = (parts.sets(), parts.elements(), parts.offer_elements.len());
    let (groups, limits) = (parts.group_starts.len().saturating_sub(1), parts.limit_starts.len().saturating_sub(1));
    for (field, count) in [
        (SetCosts, sets),
        (ElementWeights, elements),
        (OfferElements, offers),
        (Conflicts, parts.conflicts.len()),
        (GroupStarts, groups),
        (GroupSets, parts.group_sets.len()),
        (LimitStarts, limits),
        (LimitSets, parts.limit_sets.len()),
        (RequiredSets, parts.required_sets.len()),
        (ForbiddenSets, parts.forbidden_sets.len()),
        (RequiredElements, parts.required_elements.len()),
    ] {
        if count > MAX_COUNT {
            return Err(Error::TooLarge { field });
        }
    }
    for &(field, length, expected) in &[
        (SetCosts, parts.set_costs.len(), sets),
        (ElementWeights, parts.element_weights.len(), elements),
        (SetWeights, parts.set_weights.len(), sets),
        (OfferStarts, parts.offer_starts.len(), sets + 1),
        (OfferWeights, parts.offer_weights.len(), offers),
        (OfferCosts, parts.offer_costs.len(), offers),
        (ElementNeeds, parts.element_needs.len(), elements),
        (GroupMins, parts.group_mins.len(), groups),
        (GroupMaxes, parts.group_maxes.len(), groups),
        (SetCharges, parts.set_charges.len(), sets),
        (OfferAmounts, parts.offer_amounts.len(), offers),
        (LimitAmounts, parts.limit_amounts.len(), parts.limit_sets.len()),
        (LimitMins, parts.limit_mins.len(), limits),
        (LimitMaxes, parts.limit_maxes.len(), limits),
    ] {
        if length != 0 && length != expected {
            return Err(Error::Length { field, expected });
        }
    }
    check_offsets(OfferStarts, parts.offer_starts, offers)?;
    check_offsets(GroupStarts, parts.group_starts, parts.group_sets.len())?;
    check_offsets(LimitStarts, parts.limit_starts, parts.limit_sets.len())?;
    check_indices(parts, known_conflicts)?;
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

fn check_indices(parts: &Parts, known_conflicts: bool) -> Result<(), Error> {
    let (sets, elements) = (parts.sets(), parts.elements());
    for &(field, ids) in &[(OfferElements, parts.offer_elements), (RequiredElements, parts.required_elements)] {
        if let Some(index) = ids.iter().position(|id| id.index() >= elements) {
            return Err(Error::OutOfRange { field, index });
        }
    }
    for &(field, ids) in &[
        (RequiredSets, parts.required_sets),
        (ForbiddenSets, parts.forbidden_sets),
        (GroupSets, parts.group_sets),
        (LimitSets, parts.limit_sets),
    ] {
        if let Some(index) = ids.iter().position(|id| id.index() >= sets) {
            return Err(Error::OutOfRange { field, index });
        }
    }
    for (index, &[first, second]) in if known_conflicts { &[] } else { parts.conflicts }.iter().enumerate() {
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
    let all = |numbers: &'_ [u64], field, total| add(field, numbers.iter().copied().enumerate(), total);
    let set_costs = if parts.set_costs.is_empty() { parts.sets() as u64 } else { all(parts.set_costs, SetCosts, 0)? };
    all(parts.offer_costs, OfferCosts, set_costs)?;

    let own = all(parts.set_charges, SetCharges, all(parts.set_weights, SetWeights, 0)?)?;
    if !parts.offer_weights.is_empty() {
        all(parts.offer_weights, OfferWeights, own)?;
    } else if parts.offer_costs.is_empty() {
        let weights = (0..parts.elements()).map(|index| (index, parts.element_weight(ElementId(index as u32))));
        add(ElementWeights, weights, own)?;
    } else {
        // Offers with costs are weighed one by one, so an element's weight counts for each.
        let weights = parts.offer_elements.iter().map(|&element| (element.index(), parts.element_weight(element)));
        add(ElementWeights, weights, own)?;
    }

    for limit in 0..if parts.limit_amounts.is_empty() { 0 } else { parts.limit_starts.len() - 1 } {
        add(LimitAmounts, span(parts.limit_starts, limit).map(|at| (at, parts.limit_amounts[at].unsigned_abs())), 0)?;
    }
    Ok(())
}

/// Adds numbers, each given with its position, to a total.
fn add(field: Field, mut numbers: impl Iterator<Item = (usize, u64)>, total: u64) -> Result<u64, Error> {
    numbers.try_fold(total, |total, (index, number)| {
        if number > MAX_TOTAL - total { Err(Error::Overflow { field, index }) } else { Ok(total + number) }
    })
}
