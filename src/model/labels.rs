//! Numbers every variable and row that a problem can give rise to.
//!
//! A label survives presolve and restriction, so that selections, multipliers and elimination ranks carry over between
//! models, and multipliers between solves. Variables come first, and a set's label is its index.

use crate::base::ids::{ElementId, Id, id};
use crate::problem::{Counts, Rule};

id!(
    /// What a variable or a row stands for, in every model of a search.
    Label
);

impl Label {
    /// The label that many further on.
    pub fn plus(self, count: usize) -> Self {
        Self::new(self.index() + count)
    }

    /// How far this label is past `first`, unless it is before it.
    pub fn since(self, first: Self) -> Option<u32> {
        self.0.checked_sub(first.0)
    }
}

/// The first label of each kind.
#[derive(Clone, Copy)]
pub(crate) struct Labels {
    /// A variable for each offer, if offers have weights or costs of their own.
    pub offers: Label,
    /// Then one for each element, true if it goes unserved.
    pub unserved: Label,
    /// The end of the variables. Each element's first row follows.
    pub elements: Label,
    /// The rows that say that an element is covered enough, and that it is served.
    pub needs: Label,
    pub served: Label,
    /// A row for each offer.
    pub offer_rows: Label,
    /// Each group's minimum, then its maximum, and the same for each limit.
    pub groups: Label,
    pub limits: Label,
    /// A clique for each conflict, at most.
    pub conflicts: Label,
    pub max_selected: Label,
}

impl Labels {
    pub fn new(counts: &Counts) -> Self {
        let mut count = counts.sets;
        let mut take = |length: u32| {
            let first = Label(count);
            count += length;
            first
        };
        let with_offers = if counts.offers > 0 { counts.elements } else { 0 };
        let with_served = if counts.may_saturate() { counts.elements } else { with_offers };
        Self {
            offers: take(counts.offers),
            unserved: take(with_offers),
            elements: take(counts.elements),
            needs: take(with_offers),
            served: take(with_served),
            offer_rows: take(counts.offers),
            groups: take(2 * counts.groups),
            limits: take(2 * counts.limits),
            conflicts: take(counts.conflicts),
            max_selected: take(1),
        }
    }

    pub fn var_count(&self) -> usize {
        self.elements.index()
    }

    pub fn count(&self) -> usize {
        self.max_selected.index() + 1
    }

    /// The element behind a label from `unserved` up to `offer_rows`.
    pub fn element(&self, label: Label) -> Option<ElementId> {
        if label >= self.offer_rows {
            return None;
        }
        let last_kind_first = [self.served, self.needs, self.elements, self.unserved];
        last_kind_first.into_iter().find_map(|first| label.since(first)).map(ElementId)
    }

    /// The rule that a hard row enforces.
    pub fn rule(&self, label: Label) -> Option<Rule> {
        if label >= self.max_selected {
            Some(Rule::MaxSelected)
        } else if let Some(index) = label.since(self.conflicts) {
            Some(Rule::Conflict(index))
        } else if let Some(index) = label.since(self.limits) {
            Some(if index % 2 == 0 { Rule::LimitMin(index / 2) } else { Rule::LimitMax(index / 2) })
        } else if let Some(index) = label.since(self.groups) {
            Some(if index % 2 == 0 { Rule::GroupMin(index / 2) } else { Rule::GroupMax(index / 2) })
        } else {
            self.element(label).map(Rule::Element)
        }
    }
}
