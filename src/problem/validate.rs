//! Checks lengths, then offsets, then indices, then totals, so that each check may rely on those before it.

use super::parts::Parts;
use super::scan::{find, saturating_sum};
use crate::base::error::Error;
use crate::base::error::Field::{self, *};
use crate::base::ids::{MAX_COUNT, MAX_TOTAL, SetId};
use crate::base::lists::span;

/// The sums of a problem's weights.
#[derive(Clone, Copy)]
pub(super) struct Weights {
    /// No selection is worth more.
    pub most_value: u64,
    /// All that counts toward `MAX_TOTAL`.
    pub total: u64,
}

/// Checks all but the returns and the probabilities.
pub(super) fn check(parts: &Parts, known_conflicts: bool) -> Result<Weights, Error> {
    let (sets, elements, offers) = (parts.sets(), parts.elements(), parts.offer_elements.len());
    let (groups, limits) = (parts.group_starts.len().saturating_sub(1), parts.limit_starts.len().saturating_sub(1));
    for &(field, count) in &[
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

pub(super) fn check_offsets(field: Field, starts: &[u32], entries: usize) -> Result<(), Error> {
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
    let (sets, elements) = (parts.sets() as u32, parts.elements() as u32);
    for &(field, ids) in &[(OfferElements, parts.offer_elements), (RequiredElements, parts.required_elements)] {
        if let Some(index) = find(ids, |id| id.0 >= elements) {
            return Err(Error::OutOfRange { field, index });
        }
    }
    for &(field, ids) in &[
        (RequiredSets, parts.required_sets),
        (ForbiddenSets, parts.forbidden_sets),
        (GroupSets, parts.group_sets),
        (LimitSets, parts.limit_sets),
    ] {
        if let Some(index) = find(ids, |id| id.0 >= sets) {
            return Err(Error::OutOfRange { field, index });
        }
    }
    let conflicts = if known_conflicts { &[] } else { parts.conflicts };
    let is_out_of_range = |[first, second]: [SetId; 2]| (first.0 >= sets) | (second.0 >= sets);
    match find(conflicts, |pair| is_out_of_range(pair) | (pair[0] == pair[1])) {
        Some(index) if is_out_of_range(conflicts[index]) => Err(Error::OutOfRange { field: Conflicts, index }),
        Some(index) => Err(Error::SelfConflict { index }),
        None => Ok(()),
    }
}

fn check_totals(parts: &Parts) -> Result<Weights, Error> {
    let set_costs = add_or_ones(SetCosts, parts.set_costs, parts.sets(), 0)?;
    add_all(OfferCosts, parts.offer_costs, set_costs)?;

    let set_weights = add_all(SetWeights, parts.set_weights, 0)?;
    let own = add_all(SetCharges, parts.set_charges, set_weights)?;
    let total;
    let served = if !parts.offer_weights.is_empty() {
        total = add_all(OfferWeights, parts.offer_weights, own)?;
        total - own
    } else if parts.offer_costs.is_empty() {
        total = add_or_ones(ElementWeights, parts.element_weights, parts.elements(), own)?;
        total - own
    } else {
        // Offers with costs are weighed one by one, so an element's weight counts for each.
        let weights = parts.offer_elements.iter().map(|&element| (element.index(), parts.element_weight(element)));
        total = add(ElementWeights, weights, own)?;
        if parts.element_weights.is_empty() { parts.elements() as u64 } else { saturating_sum(parts.element_weights) }
    };

    for limit in 0..if parts.limit_amounts.is_empty() { 0 } else { parts.limit_starts.len() - 1 } {
        add(LimitAmounts, span(parts.limit_starts, limit).map(|at| (at, parts.limit_amounts[at].unsigned_abs())), 0)?;
    }
    Ok(Weights { most_value: served.saturating_add(set_weights), total })
}

/// Adds an array to a total, or `count` ones if it is left out.
fn add_or_ones(field: Field, numbers: &[u64], count: usize, total: u64) -> Result<u64, Error> {
    let room = MAX_TOTAL - total;
    if !numbers.is_empty() {
        add_all(field, numbers, total)
    } else if count as u64 <= room {
        Ok(total + count as u64)
    } else {
        Err(Error::Overflow { field, index: room as usize })
    }
}

/// Adds an array to a total. Only one that overflows it is gone through entry by entry, to name the place.
fn add_all(field: Field, numbers: &[u64], total: u64) -> Result<u64, Error> {
    let sum = saturating_sum(numbers);
    if sum <= MAX_TOTAL - total { Ok(total + sum) } else { add(field, numbers.iter().copied().enumerate(), total) }
}

/// Adds numbers, each given with its position, to a total.
pub(super) fn add(field: Field, mut numbers: impl Iterator<Item = (usize, u64)>, total: u64) -> Result<u64, Error> {
    numbers.try_fold(total, |total, (index, number)| {
        if number > MAX_TOTAL - total { Err(Error::Overflow { field, index }) } else { Ok(total + number) }
    })
}
