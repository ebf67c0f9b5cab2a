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
    let served = match parts.offer_weights {
        [] => (Field::ElementWeights, parts.element_weights),
        weights => (Field::OfferWeights, weights),
    };
    let costs = [(Field::SetCosts, parts.set_costs), (Field::OfferCosts, parts.offer_costs)];
    for arrays in [costs, [(Field::SetWeights, parts.set_weights), served]] {
        let mut total = 0u64;
        for (field, numbers) in arrays {
            for (index, &number) in numbers.iter().enumerate() {
                total = total.saturating_add(number);
                if total > MAX_TOTAL {
                    return Err(Error::Overflow { field, index });
                }
            }
        }
    }
    Ok(())
}
