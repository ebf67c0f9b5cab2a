//! The numbering of the reduced problem's items.

use crate::{Problem, SetId};

/// What an item of the reduced problem stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Vertex {
    /// This set is chosen.
    Presence(SetId),
    /// This set is not chosen.
    Absence(SetId),
    /// The offer at this position of [`Parts::offer_elements`](crate::Parts::offer_elements) is taken.
    Cover(u32),
}

/// What an item of the reduction of `original` stands for; `None` if there is no such item.
pub fn vertex(original: &Problem, item: SetId) -> Option<Vertex> {
    let sets = original.set_count() as u32;
    match item.0.checked_sub(2 * sets) {
        None if item.0 < sets => Some(Vertex::Presence(item)),
        None => Some(Vertex::Absence(SetId(item.0 - sets))),
        Some(offer) => ((offer as usize) < original.parts().offer_elements.len()).then_some(Vertex::Cover(offer)),
    }
}

pub(super) fn absence(original: &Problem, set: SetId) -> SetId {
    SetId(original.set_count() as u32 + set.0)
}

pub(super) fn cover(original: &Problem, offer: u32) -> SetId {
    SetId(2 * original.set_count() as u32 + offer)
}

pub(super) fn item_count(original: &Problem) -> usize {
    2 * original.set_count() + original.parts().offer_elements.len()
}
