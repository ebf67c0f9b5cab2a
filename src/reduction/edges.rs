//! The reduced graph, listed from a linear amount of memory although its cliques have quadratically many edges.

use super::{absence, cover, item_count};
use crate::graph::Edges;
use crate::problem::span;
use crate::{Problem, SetId};

/// The conflict graph of a problem's reduction.
pub(crate) struct ReducedGraph<'a> {
    original: &'a Problem<'a>,
    /// Element `x` has the cover items `covers[starts[x]..starts[x + 1]]`.
    starts: &'a [u32],
    covers: &'a [SetId],
}

impl<'a> ReducedGraph<'a> {
    /// Sorts the cover items by element. `starts` holds a 0 for each element and one more, `covers` a slot for each offer.
    pub fn new(original: &'a Problem, starts: &'a mut [u32], covers: &'a mut [SetId]) -> Self {
        let elements = original.parts().offer_elements;
        elements.iter().for_each(|element| starts[element.index()] += 1);
        for at in 1..starts.len() {
            starts[at] += starts[at - 1];
        }
        for (offer, element) in elements.iter().enumerate().rev() {
            starts[element.index()] -= 1;
            covers[starts[element.index()] as usize] = cover(original, offer as u32);
        }
        Self { original, starts, covers }
    }

    /// The cover items of an element, which all conflict with one another.
    pub fn clique(&self, element: usize) -> &'a [SetId] {
        &self.covers[span(self.starts, element)]
    }

    /// The number of edges, which may not fit a `usize`.
    pub fn size(&self) -> u64 {
        let sizes = (0..self.original.element_count()).map(|element| self.clique(element).len() as u64);
        plain_edge_count(self.original) + sizes.map(pairs).sum::<u64>()
    }
}

/// The paper's three classes in turn, then the original's own conflicts.
impl Edges for ReducedGraph<'_> {
    fn vertices(&self) -> usize {
        item_count(self.original)
    }

    fn edge_count(&self) -> usize {
        self.size() as usize
    }

    fn each_edge(&self, visit: &mut dyn FnMut(u32, u32)) {
        each_absence_edge(self.original, visit);
        for element in 0..self.original.element_count() {
            let clique = self.clique(element);
            for (at, first) in clique.iter().enumerate() {
                clique[at + 1..].iter().for_each(|second| visit(first.0, second.0));
            }
        }
        self.original.parts().conflicts.iter().for_each(|&[a, b]| visit(a.0, b.0));
    }
}

/// The first two classes: a set's absence conflicts with its presence, and with each of its covers.
pub(super) fn each_absence_edge(original: &Problem, visit: &mut dyn FnMut(u32, u32)) {
    original.sets().for_each(|set| visit(set.0, absence(original, set).0));
    for set in original.sets() {
        original.offers(set).for_each(|offer| visit(absence(original, set).0, cover(original, offer.index).0));
    }
}

/// The number of edges outside the elements' cliques.
pub(super) fn plain_edge_count(original: &Problem) -> u64 {
    (original.set_count() + original.parts().offer_elements.len() + original.parts().conflicts.len()) as u64
}

pub(super) fn pairs(count: u64) -> u64 {
    count * count.saturating_sub(1) / 2
}
