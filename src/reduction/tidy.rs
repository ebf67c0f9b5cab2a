//! Makes a lifted selection as good as its sets allow at no extra cost, and drops the sets that it does not need.
//!
//! The reduced problem is indifferent between a presence item with no covers and an absence item, so even its optimal
//! solutions hold idle sets.

use crate::arena::{Arena, Full};
use crate::graph::NONE;
use crate::{Offer, Problem, SetId, UNSERVED};

/// An entry of a linked list: an offer with the set that makes it, or a group membership with its group.
#[derive(Clone, Copy)]
#[repr(C)]
struct Link {
    owner: u32,
    next: u32,
}

/// One linked list for each element or set.
struct Chains<'a> {
    heads: &'a mut [u32],
    links: &'a mut [Link],
}

impl<'a> Chains<'a> {
    fn new(lists: usize, entries: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self { heads: arena.alloc(lists, NONE)?, links: arena.alloc(entries, Link { owner: 0, next: NONE })? })
    }

    fn push(&mut self, list: usize, entry: u32, owner: u32) {
        self.links[entry as usize] = Link { owner, next: core::mem::replace(&mut self.heads[list], entry) };
    }

    /// Each entry with its owner, newest first.
    fn of(&self, list: usize) -> impl Iterator<Item = (u32, u32)> {
        let mut next = self.heads[list];
        core::iter::from_fn(move || {
            let link = self.links.get(next as usize)?;
            Some((core::mem::replace(&mut next, link.next), link.owner))
        })
    }
}

pub(super) fn bytes(original: &Problem) -> u64 {
    let counts = original.counts();
    let count = |number: u32| u64::from(number);
    48 + 5 * (count(counts.sets) + count(counts.elements))
        + 8 * (count(counts.incidences) + count(counts.group_members))
        + 4 * count(counts.groups)
}

/// Never lowers the value, raises the cost or breaks a rule.
pub(super) fn tidy(original: &Problem, chosen: &mut [bool], taken: &mut [u32], arena: &mut Arena) -> Result<(), Full> {
    let parts = original.parts();
    let (pinned, required) = (arena.alloc(original.set_count(), false)?, arena.alloc(taken.len(), false)?);
    parts.required_sets.iter().for_each(|set| pinned[set.index()] = true);
    parts.required_elements.iter().for_each(|element| required[element.index()] = true);

    let mut open = Chains::new(taken.len(), parts.offer_elements.len(), arena)?;
    for set in original.sets().filter(|set| chosen[set.index()]) {
        for offer in original.offers(set) {
            let element = offer.element.index();
            open.push(element, offer.index, set.0);
            let held = (taken[element] != UNSERVED).then(|| original.offer(taken[element]));
            if held.map_or(offer.cost == 0, |held| matches(offer, held)) {
                taken[element] = offer.index;
            }
        }
    }

    let mut memberships = Chains::new(original.set_count(), parts.group_sets.len(), arena)?;
    let (members, mut entry) = (arena.alloc(original.group_count(), 0u32)?, 0);
    for group in 0..original.group_count() as u32 {
        for set in original.group_sets(group as usize).iter().filter(|set| chosen[set.index()]) {
            if memberships.of(set.index()).next().is_none_or(|(_, last)| last != group) {
                memberships.push(set.index(), entry, group);
                members[group as usize] += 1;
                entry += 1;
            }
        }
    }

    // Dropping a set only makes the others harder to drop, so one pass is enough.
    for set in original.sets() {
        let groups = || memberships.of(set.index()).map(|(_, group)| group as usize);
        if !chosen[set.index()]
            || pinned[set.index()]
            || original.set_weight(set) > 0
            || groups().any(|group| members[group] <= original.group_limits(group).0)
        {
            continue;
        }
        let stand_in = |held: Offer| {
            let others = open.of(held.element.index()).filter(|&(_, by)| SetId(by) != set && chosen[by as usize]);
            let found = others.map(|(offer, _)| offer).find(|&offer| matches(original.offer(offer), held));
            found.or((held.weight == 0 && !required[held.element.index()]).then_some(UNSERVED))
        };
        if original.offers(set).all(|offer| taken[offer.element.index()] != offer.index || stand_in(offer).is_some()) {
            for offer in original.offers(set) {
                if taken[offer.element.index()] == offer.index {
                    taken[offer.element.index()] = stand_in(offer).unwrap_or(UNSERVED);
                }
            }
            chosen[set.index()] = false;
            groups().for_each(|group| members[group] -= 1);
        }
    }
    Ok(())
}

fn matches(offer: Offer, held: Offer) -> bool {
    offer.weight >= held.weight && offer.cost <= held.cost
}
