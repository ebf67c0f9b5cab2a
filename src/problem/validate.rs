//! Checks lengths, then offsets, then indices, then totals, so that each check may rely on those before it.

use super::{MAX_COUNT, MAX_TOTAL, Parts};
use crate::{Error, Field};

pub(super) fn check(parts: &Parts) -> Result<(), Error> {
    check_lengths(parts)?;
    check_offsets(Field::OfferStarts, parts.offer_starts, parts.offer_elements.len())?;
    check_offsets(Field::GroupStarts, parts.group_starts, parts.group_sets.len())?;
    check_indices(parts)?;
    check_totals(parts)
}

fn check_lengths(parts: &Parts) -> Result<(), Error> {
    let (sets, elements, offers) = (parts.set_costs.len(), parts.element_weights.len(), parts.offer_elements.len());
    let groups = parts.group_starts.len().saturating_sub(1);
    let counts = [
        (Field::SetCosts, sets),
        (Field::ElementWeights, elements),
        (Field::OfferElements, offers),
        (Field::Conflicts, parts.conflicts.len()),
        (Field::GroupStarts, groups),
        (Field::GroupSets, parts.group_sets.len()),
    ];
    if let Some(&(field, _)) = counts.iter().find(|&&(_, count)| count > MAX_COUNT) {
        return Err(Error::TooLarge { field });
    }
    let optional = [
        (Field::SetWeights, parts.set_weights.len(), sets),
        (Field::OfferStarts, parts.offer_starts.len(), sets + 1),
        (Field::OfferWeights, parts.offer_weights.len(), offers),
        (Field::OfferCosts, parts.offer_costs.len(), offers),
        (Field::ElementNeeds, parts.element_needs.len(), elements),
        (Field::GroupMins, parts.group_mins.len(), groups),
        (Field::GroupMaxes, parts.group_maxes.len(), groups),
    ];
    match optional.iter().find(|&&(_, length, expected)| length != 0 && length != expected) {
        Some(&(field, _, expected)) => Err(Error::Length { field, expected }),
        None => Ok(()),
    }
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
    for (field, ids) in
        [(Field::OfferElements, parts.offer_elements), (Field::RequiredElements, parts.required_elements)]
    {
        if let Some(index) = ids.iter().position(|id| id.index() >= elements) {
            return Err(Error::OutOfRange { field, index });
        }
    }
    for (field, ids) in [
        (Field::RequiredSets, parts.required_sets),
        (Field::ForbiddenSets, parts.forbidden_sets),
        (Field::GroupSets, parts.group_sets),
    ] {
        if let Some(index) = ids.iter().position(|id| id.index() >= sets) {
            return Err(Error::OutOfRange { field, index });
        }
    }
    for (index, &[first, second]) in parts.conflicts.iter().enumerate() {
        if first.max(second).index() >= sets {
            return Err(Error::OutOfRange { field: Field::Conflicts, index });
        }
        if first == second {
            return Err(Error::SelfConflict { index });
        }
    }
    Ok(())
}

fn check_totals(parts: &Parts) -> Result<(), Error> {
    add_all(add_all(0, Field::SetCosts, parts.set_costs)?, Field::OfferCosts, parts.offer_costs)?;
    let mut total = add_all(0, Field::SetWeights, parts.set_weights)?;
    if !parts.offer_weights.is_empty() {
        add_all(total, Field::OfferWeights, parts.offer_weights)?;
    } else if parts.offer_costs.is_empty() {
        add_all(total, Field::ElementWeights, parts.element_weights)?;
    } else {
        // Offers with costs are weighed one by one, so an element's weight counts for each.
        for element in parts.offer_elements {
            total = add(total, Field::ElementWeights, parts.element_weights, element.index())?;
        }
    }
    Ok(())
}

fn add_all(total: u64, field: Field, numbers: &[u64]) -> Result<u64, Error> {
    (0..numbers.len()).try_fold(total, |total, index| add(total, field, numbers, index))
}

fn add(total: u64, field: Field, numbers: &[u64], index: usize) -> Result<u64, Error> {
    Some(total.saturating_add(numbers[index])).filter(|&sum| sum <= MAX_TOTAL).ok_or(Error::Overflow { field, index })
}
