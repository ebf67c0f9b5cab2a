//! A region's tree decomposition, by minimum degree or in a given order, and the place of each counter in a key.

use super::region::{Graph, Region, VertexId};
use crate::base::arena::Arena;
use crate::base::heap::Ranked;
use crate::base::ids::{By, Id, NONE};
use crate::base::meter::{Halt, Meter};
use crate::graph::min_degree::{Bag, MinDegree};
use crate::model::Label;

/// The most words in a state's key.
pub(super) const MOST_WORDS: usize = 8;

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Place {
    /// The vertex's position in `Order::sequence`.
    pub position: u32,
    /// Where its next child's subtree starts there.
    cursor: u32,
    /// The first bit of its counter in a key.
    pub slot: u32,
}

pub(super) struct Order<'a> {
    pub bags: &'a By<VertexId, Bag>,
    pub places: &'a By<VertexId, Place>,
    /// The vertices, each right after its subtree.
    pub sequence: &'a [VertexId],
    scopes: &'a [u32],
    /// The words that a key takes.
    pub words: usize,
    pub trees: usize,
    /// The size of the largest bag, less one.
    pub width: u32,
}

impl<'a> Order<'a> {
    #[inline(never)]
    pub fn new(graph: &Graph, arena: &mut Arena<'a>, meter: &mut Meter) -> Result<Self, Halt> {
        let count = graph.vertices.len();
        if count > Ranked::MOST_IDS {
            return Err(Halt::Full);
        }
        let (bags, sequence) =
            (arena.table::<VertexId, _>(count, Bag::EMPTY)?, arena.alloc(count, VertexId::default())?);
        let (scopes, eliminated) = arena.keep(|arena| {
            let mut elimination = MinDegree::new(&graph.edges, bags, arena)?;
            for step in 0..count {
                if elimination.eliminate(graph.given.get(step).map(|&[_, vertex]| vertex), meter)?.1 >= 64 * MOST_WORDS
                {
                    return Err(Halt::Full);
                }
            }
            Ok(elimination.finish())
        })?;

        // From the last vertex to the first, so that a vertex's parent and scope are placed before it.
        let places = arena.table::<VertexId, _>(count, Place::default())?;
        let (mut words, mut trees, mut width, mut placed) = (1, 0, 0, 0);
        for vertex in eliminated.iter().map(|vertex| VertexId::new(vertex.index())) {
            let bag = &bags[vertex];
            let cursor =
                places.get_mut(VertexId::new(bag.parent.index())).map_or(&mut placed, |parent| &mut parent.cursor);
            *cursor += bag.size;
            let position = *cursor - 1;
            sequence[position as usize] = vertex;
            let mut taken = [0; MOST_WORDS];
            for other in scopes[bag.scope()].iter().map(|other| VertexId::new(other.index())) {
                let slot = places[other].slot;
                taken[slot as usize / 64] |= u64::from(field(graph.vertices[other].cap)) << (slot % 64);
            }
            let slot = free_slot(&taken, graph.vertices[vertex].cap).ok_or(Halt::Full)?;
            places[vertex] = Place { position, cursor: position + 1 - bag.size, slot };
            (words, trees) = (words.max(slot as usize / 64 + 1), trees + usize::from(bag.parent == NONE));
            width = width.max(bag.scope().len() as u32);
        }
        Ok(Self { bags, places, sequence, scopes, words, trees, width })
    }

    /// The first position of the subtree that ends at a position.
    #[inline]
    pub fn subtree_start(&self, position: usize) -> usize {
        position + 1 - self.bags[self.sequence[position]].size as usize
    }

    /// The positions of the children of the vertex at a position, from the last to the first.
    #[inline]
    pub fn children(&self, position: usize) -> impl Iterator<Item = usize> {
        let (start, mut end) = (self.subtree_start(position), position);
        core::iter::from_fn(move || {
            let child = end.checked_sub(1).filter(|&child| child >= start)?;
            end = self.subtree_start(child);
            Some(child)
        })
    }

    /// The vertices that a vertex's table ranges over once it is eliminated.
    #[inline]
    pub fn scope(&self, vertex: VertexId) -> impl ExactSizeIterator<Item = VertexId> {
        self.scopes[self.bags[vertex].scope()].iter().map(|member| VertexId::new(member.index()))
    }
}

/// The bits of a counter that holds up to `cap`.
#[inline]
pub(super) fn field(cap: u32) -> u32 {
    u32::MAX >> (cap | 1).leading_zeros()
}

/// The lowest slot for a counter that is clear of the `taken` bits and lies within one word.
fn free_slot(taken: &[u64; MOST_WORDS], cap: u32) -> Option<u32> {
    let width = field(cap).trailing_ones();
    taken.iter().zip(0..).find_map(|(&word, index)| {
        let starts = (0..width).fold(u64::MAX, |starts, bit| starts & (!word >> bit));
        (starts != 0).then(|| 64 * index + starts.trailing_zeros())
    })
}

/// How large the DP of a region can grow. Along the same order, that of any part of the region is no larger.
pub(crate) struct Survey {
    /// The most states in a table.
    pub states: u64,
    pub vertices: usize,
}

impl Survey {
    /// Orders a region, and writes each of its labels' positions to `ranks` unless that is empty.
    #[inline(never)]
    pub fn of(region: &Region, ranks: &mut By<Label, u32>, arena: &mut Arena, meter: &mut Meter) -> Result<Self, Halt> {
        let (model, arena) = (region.model, &mut arena.scope());
        let places = arena.table(model.rows().len(), 0)?;
        let Some(graph) = region.graph::<false>(places, arena)? else { return Ok(Self { states: 1, vertices: 0 }) };
        let order = Order::new(&graph, arena, meter)?;
        let values = |vertex: VertexId| u64::from(graph.vertices[vertex].cap) + 1;
        let states = |vertex| order.scope(vertex).map(values).fold(values(vertex), u64::saturating_mul);
        for (place, (label, _)) in order.places.iter().zip(region.labels(&graph)) {
            ranks.get_mut(label).into_iter().for_each(|rank| *rank = place.position + 1);
        }
        Ok(Self { states: graph.vertices.ids().map(states).max().unwrap_or(1), vertices: graph.vertices.len() })
    }
}
