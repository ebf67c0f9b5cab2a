//! Numbers every variable and term that a problem can give rise to.
//!
//! A label survives presolve and restriction, so that selections, prices and elimination ranks carry over between
//! models, and prices between solves. Variables come first, and a set's label is its index.

use crate::{Counts, ElementId, Rule};

#[derive(Clone, Copy)]
pub(crate) struct Labels {
    /// A variable for each offer, if offers have weights or costs of their own.
    pub offers: u32,
    /// Then one for each element, true if it goes unserved.
    pub unserved: u32,
    /// The number of variable labels. Each element's first term follows.
    pub elements: u32,
    /// The terms that say that an element is covered often enough, and that it is served.
    pub needs: u32,
    pub served: u32,
    /// A term for each offer.
    pub offer_terms: u32,
    /// Each group's minimum, then its maximum.
    pub groups: u32,
    /// A clique for each conflict that starts one.
    pub conflicts: u32,
    pub max_selected: u32,
    /// The price of the budget.
    pub rate: u32,
    /// The balance between the pricing method's two step sizes.
    pub balance: u32,
    pub count: u32,
}

impl Labels {
    pub fn new(counts: &Counts) -> Self {
        let mut count = counts.sets;
        let mut take = |length: u32| {
            count += length;
            count - length
        };
        let with_offers = if counts.offers > 0 { counts.elements } else { 0 };
        Self {
            offers: take(counts.offers),
            unserved: take(with_offers),
            elements: take(counts.elements),
            needs: take(with_offers),
            served: take(with_offers),
            offer_terms: take(counts.offers),
            groups: take(2 * counts.groups),
            conflicts: take(counts.conflicts),
            max_selected: take(1),
            rate: take(1),
            balance: take(1),
            count: take(0),
        }
    }

    /// The element behind a label from `unserved` up to `offer_terms`.
    pub fn element(&self, label: u32) -> Option<ElementId> {
        let first =
            [self.served, self.needs, self.elements, self.unserved].into_iter().find(|&first| label >= first)?;
        (label < self.offer_terms).then(|| ElementId(label - first))
    }

    /// The rule that a hard term enforces.
    pub fn rule(&self, label: u32) -> Option<Rule> {
        if label >= self.max_selected {
            Some(Rule::MaxSelected)
        } else if label >= self.conflicts {
            Some(Rule::Conflict(label - self.conflicts))
        } else if let Some(index) = label.checked_sub(self.groups) {
            Some(if index % 2 == 0 { Rule::GroupMin(index / 2) } else { Rule::GroupMax(index / 2) })
        } else {
            self.element(label).map(Rule::Element)
        }
    }
}
