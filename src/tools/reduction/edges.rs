//! The reduced graph, listed from a linear amount of memory although its cliques have quadratically many edges.

use core::convert::Infallible;

use super::items::{absence, cover, item_count};
use crate::base::ids::By;
use crate::base::lists::Lists;
use crate::graph::edges::Edges;
use crate::{ElementId, Problem, SetId};

/// The conflict graph of a problem's reduction.
pub(crate) struct ReducedGraph<'a> {
    original: &'a Problem<'a>,
    /// Each element's cover items.
    covers: Lists<'a, ElementId, SetId>,
}

impl<'a> ReducedGraph<'a> {
    /// Sorts the cover items by element. `ends` has a slot for each element, and `room` for each offer.
    pub fn new(original: &'a Problem, ends: &'a mut [u32], room: &'a mut [SetId]) -> Self {
        let Ok(covers) = Lists::gather_into::<Infallible>(
            By::of_mut(ends),
            |_| Ok(room),
            |sink| {
                (0..)
                    .zip(original.parts().offer_elements)
                    .for_each(|(offer, &element)| sink.put(element, cover(original, offer)));
            },
        );
        Self { original, covers }
    }

    /// The cover items of an element, which all conflict with one another.
    pub fn clique(&self, element: usize) -> &[SetId] {
        self.covers.get(ElementId(element as u32))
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

    fn each_edge(&self, mut visit: impl FnMut(u32, u32)) {
        each_absence_edge(self.original, &mut visit);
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
