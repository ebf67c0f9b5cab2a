//! The map back from a solution of the reduced problem.

use super::edges::each_absence_edge;
use super::items::{cover, item_count, vertex};
use crate::base::arena::{ARENA_BYTES, Arena, Full};
use crate::{Error, Field, Problem, SetId, UNSERVED, Workspace};

/// The answer to [`lift`]. Its arrays live in the workspace.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Lifted<'w> {
    /// The sets whose presence items were chosen, in rising order.
    pub selected: &'w [SetId],
    /// For each element, the index of the offer that it takes, or [`UNSERVED`].
    pub offers: &'w [u32],
    /// The selection's value: at least the items' weight less Γ.
    pub value: u64,
    /// Its cost: at most the items' cost.
    pub cost: u64,
    /// How many covers the repair dropped.
    pub dropped: u32,
}

/// Maps items of the reduction of `original`, in any order, back to sets and offers.
///
/// A solution that is not optimal can hold a cover with neither the presence nor the absence of its set, and so serve an
/// element for free. The repair drops such covers. Two items in conflict are refused. The budget and the other rules are
/// not checked: the result obeys them if the items do.
pub fn lift<'w>(original: &Problem, items: &[SetId], workspace: &'w mut Workspace) -> Result<Lifted<'w>, Error> {
    let lifting = Arena::new(workspace).and_then(|mut arena| Lifting::new(original, &mut arena));
    let mut lifting = lifting.map_err(|_| Error::Workspace { needed: lift_workspace(original) })?;
    if let Some(index) = items.iter().position(|&item| vertex(original, item).is_none()) {
        return Err(Error::OutOfRange { field: Field::Items, index });
    }
    items.iter().for_each(|item| lifting.held[item.index()] = 1);
    if let Some([first, second]) = find_clash(original, lifting.held, lifting.offers) {
        return Err(Error::Clash { first, second });
    }
    lifting.offers.fill(UNSERVED);
    let dropped = lifting.repair(original);
    Ok(Lifted { dropped, ..lifting.finish(original) })
}

/// A workspace size, in bytes, that suffices for [`lift`].
pub fn lift_workspace(original: &Problem) -> u64 {
    ARENA_BYTES + Lifting::bytes(original)
}

/// Two held items that conflict. `taken` starts as `UNSERVED` for each element.
fn find_clash(original: &Problem, held: &[u8], taken: &mut [u32]) -> Option<[SetId; 2]> {
    let both = |pair: &[SetId; 2]| pair.iter().all(|item| held[item.index()] == 1);
    let mut clash = original.parts().conflicts.iter().copied().find(both);
    each_absence_edge(original, &mut |a, b| clash = clash.or(Some([SetId(a), SetId(b)]).filter(both)));
    for (element, offer) in original.parts().offer_elements.iter().zip(0..) {
        if held[cover(original, offer).index()] == 1 {
            match taken[element.index()] {
                UNSERVED => taken[element.index()] = offer,
                rival => return Some([cover(original, rival), cover(original, offer)]),
            }
        }
    }
    clash
}

/// A selection on its way back.
pub(super) struct Lifting<'w> {
    /// Which items are held. The first entries, those of the presence items, say which sets are chosen.
    pub held: &'w mut [u8],
    pub offers: &'w mut [u32],
    selected: &'w mut [SetId],
}

impl<'w> Lifting<'w> {
    pub fn bytes(original: &Problem) -> u64 {
        (item_count(original) + 4 * original.element_count() + 4 * original.set_count()) as u64 + 24
    }

    pub fn new(original: &Problem, arena: &mut Arena<'w>) -> Result<Self, Full> {
        Ok(Self {
            held: arena.alloc(item_count(original), 0)?,
            offers: arena.alloc(original.element_count(), UNSERVED)?,
            selected: arena.alloc(original.set_count(), SetId(0))?,
        })
    }

    /// Takes the covers of the sets that are present, and counts the others.
    pub fn repair(&mut self, original: &Problem) -> u32 {
        let mut dropped = 0;
        for set in original.sets() {
            for offer in original.offers(set).filter(|offer| self.held[cover(original, offer.index).index()] == 1) {
                if self.held[set.index()] == 1 {
                    self.offers[offer.element.index()] = offer.index;
                } else {
                    dropped += 1;
                }
            }
        }
        dropped
    }

    pub fn finish(self, original: &Problem) -> Lifted<'w> {
        let mut count = 0;
        let mut value = 0;
        let mut cost = 0;
        for set in original.sets().filter(|set| self.held[set.index()] == 1) {
            self.selected[count] = set;
            count += 1;
            value += original.set_weight(set);
            cost += original.set_cost(set);
        }
        for offer in self.offers.iter().filter(|&&offer| offer != UNSERVED).map(|&offer| original.offer(offer)) {
            value += offer.weight;
            cost += offer.cost;
        }
        Lifted { selected: &self.selected[..count], offers: self.offers, value, cost, dropped: 0 }
    }
}
