//! A tree decomposition as a view of flat arrays. Its shape is always sound; whether it fits a graph is checked apart.

use crate::base::error::{Error, Field};
use crate::base::ids::MAX_COUNT;
use crate::base::lists::span;

/// Bags of vertices, and a tree that joins the bags.
#[derive(Clone, Copy, Debug)]
pub struct Decomposition<'a> {
    pub(super) bag_starts: &'a [u32],
    pub(super) bag_vertices: &'a [u32],
    pub(super) tree_edges: &'a [[u32; 2]],
}

impl<'a> Decomposition<'a> {
    /// Checks the shape of the arrays alone: see [`validate`](Self::validate) for the rest.
    ///
    /// Bag `b` holds `bag_vertices[bag_starts[b]..bag_starts[b + 1]]`, in any order. `bag_starts` may be empty when
    /// there are no bags. Each tree edge names two bags.
    pub fn new(bag_starts: &'a [u32], bag_vertices: &'a [u32], tree_edges: &'a [[u32; 2]]) -> Result<Self, Error> {
        let bags = bag_starts.len().saturating_sub(1);
        if bags > MAX_COUNT {
            return Err(Error::TooLarge { field: Field::BagStarts });
        }
        let falls = bag_starts.windows(2).position(|pair| pair[0] > pair[1]).map(|index| index + 1);
        let first = bag_starts.first().is_some_and(|&start| start != 0).then_some(0);
        let last = (bag_starts.last().map_or(0, |&end| end as usize) != bag_vertices.len()).then_some(bags);
        if let Some(index) = first.or(falls).or(last) {
            return Err(Error::Offsets { field: Field::BagStarts, index });
        }
        match tree_edges.iter().position(|&[a, b]| a.max(b) as usize >= bags) {
            Some(index) => Err(Error::OutOfRange { field: Field::TreeEdges, index }),
            None => Ok(Self::unchecked(bag_starts, bag_vertices, tree_edges)),
        }
    }

    pub(super) fn unchecked(bag_starts: &'a [u32], bag_vertices: &'a [u32], tree_edges: &'a [[u32; 2]]) -> Self {
        Self { bag_starts, bag_vertices, tree_edges }
    }

    /// The number of bags.
    pub fn bag_count(&self) -> usize {
        self.bag_starts.len().saturating_sub(1)
    }

    /// A bag's vertices; none if there is no such bag.
    pub fn bag(&self, bag: usize) -> &'a [u32] {
        &self.bag_vertices[span(self.bag_starts, bag.min(self.bag_count()))]
    }

    /// Where each bag starts in [`bag_vertices`](Self::bag_vertices), and where the last one ends.
    pub fn bag_starts(&self) -> &'a [u32] {
        self.bag_starts
    }

    /// The vertices of each bag in turn.
    pub fn bag_vertices(&self) -> &'a [u32] {
        self.bag_vertices
    }

    /// The pairs of bags that the tree joins.
    pub fn tree_edges(&self) -> &'a [[u32; 2]] {
        self.tree_edges
    }

    /// The number of vertices in the largest bag.
    pub fn largest_bag(&self) -> usize {
        (0..self.bag_count()).map(|bag| self.bag(bag).len()).max().unwrap_or(0)
    }

    /// One less than the size of the largest bag, and never below 0.
    pub fn width(&self) -> u32 {
        self.largest_bag().saturating_sub(1) as u32
    }
}
