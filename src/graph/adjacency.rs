//! Adjacency lists that are sorted, and free of loops and repeats.

use core::convert::Infallible;

use super::edges::Edges;
use crate::base::arena::{Arena, Full};
use crate::base::heap::sort;
use crate::base::ids::{By, NONE};
use crate::base::lists::{Head, Lists, retain};

/// A graph that does not change.
pub(crate) struct Adjacency<'a>(Lists<'a, u32, u32>);

impl<'a> Adjacency<'a> {
    /// Takes 4 bytes a vertex and 8 an edge.
    pub fn new(graph: &impl Edges, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let heads = arena.table(graph.vertices(), 0)?;
        let pool = arena.alloc(2 * graph.edge_count(), 0)?;
        Ok(Self(Self::lay_out(graph, heads, pool)))
    }

    /// Lays a graph out in a pool with room for each edge twice.
    pub(super) fn lay_out<H: Head>(
        graph: &impl Edges,
        heads: &'a mut By<u32, H>,
        pool: &'a mut [u32],
    ) -> Lists<'a, u32, u32, H> {
        let Ok(lists) = Lists::gather_into::<Infallible>(
            heads,
            |_| Ok(pool),
            |sink| {
                graph.each_edge(|a, b| {
                    sink.put(a, b);
                    sink.put(b, a);
                });
            },
        );
        // Each list is sorted, rid of loops and repeats, and moved down to close the gaps.
        let mut read = 0;
        let mut written = 0;
        for (head, vertex) in lists.heads.iter_mut().zip(0..) {
            let start = read;
            read = head.end() as usize;
            let list = &mut lists.items[start..read];
            sort(list);
            let mut previous = NONE;
            let len = retain(list, |other| {
                let is_repeat = other == previous;
                previous = other;
                !is_repeat && other != vertex
            });
            lists.items.copy_within(start..start + len, written);
            written += len;
            *head.end_mut() = written as u32;
        }
        lists
    }

    pub fn of(&self, vertex: u32) -> &[u32] {
        self.0.get(vertex)
    }

    pub fn joins(&self, a: u32, b: u32) -> bool {
        self.of(a).binary_search(&b).is_ok()
    }

    pub fn lists(&self) -> &Lists<'a, u32, u32> {
        &self.0
    }

    pub fn into_lists(self) -> Lists<'a, u32, u32> {
        self.0
    }
}
