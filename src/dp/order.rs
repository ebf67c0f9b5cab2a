//! A region's tree decomposition, by minimum degree or in a given order, and the place of each counter in a key.
//!
//! A vertex's counter keeps the same bits of the key in every bag that holds the vertex. So two tables are joined without
//! moving any bits.

use super::region::{Graph, Region, VertexId};
use crate::base::arena::{Arena, Full};
use crate::base::heap::Ranked;
use crate::base::ids::{By, Id, NONE, Signed};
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
    /// The position at which the subtree of its next child will start, while the order is laid out.
    next_child_start: u32,
    /// The first bit of its counter in a key.
    pub first_bit: u32,
}

pub(super) struct Order<'a> {
    pub bags: &'a By<VertexId, Bag>,
    pub places: &'a By<VertexId, Place>,
    /// The vertices in postorder: each comes right after the rest of its subtree.
    pub sequence: &'a [VertexId],
    scopes: &'a [u32],
    /// The words that a key takes.
    pub words: usize,
    pub trees: usize,
    /// The size of the largest bag, less one.
    pub width: u32,
}

/// An elimination of a graph's vertices that is under way.
pub(super) struct Elimination<'s, 'a> {
    graph: &'s Graph<'s>,
    min_degree: MinDegree<'s, 'a, VertexId, Signed<VertexId>>,
    eliminated: usize,
}

impl<'s, 'a> Elimination<'s, 'a> {
    /// `bags` has an empty one for each vertex.
    #[inline(always)]
    pub fn new(graph: &'s Graph<'s>, bags: &'s mut [Bag], arena: &'s mut Arena<'a>) -> Result<Self, Full> {
        if bags.len() > Ranked::MOST_IDS {
            return Err(Full);
        }
        Ok(Self { graph, min_degree: MinDegree::new(&graph.edges, bags, arena)?, eliminated: 0 })
    }

    /// Eliminates the vertices that are left. It may pause after each.
    #[inline(always)]
    pub fn resume(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        while self.eliminated < self.graph.vertices.len() {
            let given = self.graph.given_order.get(self.eliminated).map(|ranked| ranked.vertex);
            let (_, degree) = self.min_degree.eliminate(given, meter)?;
            if degree >= 64 * MOST_WORDS {
                return Err(Halt::Full);
            }
            self.eliminated += 1;
            meter.pause_point()?;
        }
        Ok(())
    }
}

impl<'a> Elimination<'a, 'a> {
    /// The order, once every vertex is eliminated, and the arena. Unlike [`Order::new`], it does not release its scratch.
    pub fn finish(self) -> Result<(Order<'a>, &'a mut Arena<'a>), Halt> {
        let (bags, scopes, last_to_first, arena) = self.min_degree.into_parts();
        Ok((Order::lay_out(self.graph, By::of(bags), scopes, last_to_first, arena)?, arena))
    }
}

impl<'a> Order<'a> {
    /// Fails with `Halt::Full` if some bag's counters do not fit in a key.
    #[inline(never)] // Keeps its locals off the stack while the tables are built.
    pub fn new(graph: &Graph, arena: &mut Arena<'a>, meter: &mut Meter) -> Result<Self, Halt> {
        let bags = arena.table::<VertexId, _>(graph.vertices.len(), Bag::EMPTY)?;
        let (scopes, last_to_first) = arena.keep(|arena| {
            let mut elimination = Elimination::new(graph, bags, arena)?;
            elimination.resume(meter)?;
            Ok::<_, Halt>(elimination.min_degree.finish())
        })?;
        Self::lay_out(graph, bags, scopes, last_to_first, arena)
    }

    /// Puts the vertices of a finished elimination in postorder, and gives each counter its bits.
    #[inline(always)]
    fn lay_out(
        graph: &Graph,
        bags: &'a By<VertexId, Bag>,
        scopes: &'a [u32],
        last_to_first: &[u32],
        arena: &mut Arena<'a>,
    ) -> Result<Self, Halt> {
        let count = graph.vertices.len();
        let sequence = arena.alloc(count, VertexId::default())?;
        let places = arena.table::<VertexId, _>(count, Place::default())?;
        let mut words = 1;
        let mut trees = 0;
        let mut width = 0;
        let mut next_tree_start = 0;
        // A vertex's parent and scope are eliminated after it, so they have their places by now.
        for vertex in last_to_first.iter().map(|vertex| VertexId::new(vertex.index())) {
            let bag = &bags[vertex];
            let next_start = match places.get_mut(VertexId::new(bag.parent.index())) {
                Some(parent) => &mut parent.next_child_start,
                None => &mut next_tree_start,
            };
            let subtree_start = *next_start;
            *next_start += bag.size;
            let position = subtree_start + bag.size - 1;
            sequence[position as usize] = vertex;

            let mut taken = [0; MOST_WORDS];
            for other in scopes[bag.scope()].iter().map(|other| VertexId::new(other.index())) {
                let bit = places[other].first_bit;
                taken[bit as usize / 64] |= u64::from(counter_mask(graph.vertices[other].cap)) << (bit % 64);
            }
            let first_bit = first_free_bits(&taken, graph.vertices[vertex].cap).ok_or(Halt::Full)?;
            places[vertex] = Place { position, next_child_start: subtree_start, first_bit };

            words = words.max(first_bit as usize / 64 + 1);
            trees += usize::from(bag.parent == NONE);
            width = width.max(bag.scope().len() as u32);
        }
        debug_assert_eq!(next_tree_start as usize, count);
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
        let start = self.subtree_start(position);
        let mut end = position;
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

/// The low bits that a counter needs to hold up to `cap`: at least one.
#[inline]
pub(super) fn counter_mask(cap: u32) -> u32 {
    u32::MAX >> (cap | 1).leading_zeros()
}

/// The lowest bit at which a counter up to `cap` is clear of the `taken` bits, and lies within one word.
fn first_free_bits(taken: &[u64; MOST_WORDS], cap: u32) -> Option<u32> {
    let length = counter_mask(cap).trailing_ones();
    taken.iter().zip(0..).find_map(|(&word, index)| {
        let starts_of_free_runs = (0..length).fold(u64::MAX, |starts, bit| starts & (!word >> bit));
        (starts_of_free_runs != 0).then(|| 64 * index + starts_of_free_runs.trailing_zeros())
    })
}

/// How large the DP of a region can grow. Along the same order, that of any part of the region is no larger.
pub(crate) struct Survey {
    /// The most states in a table.
    pub states: u64,
    pub vertices: usize,
}

impl Survey {
    /// Orders a region. Unless `ranks` is empty, each of the region's labels gets its position there, counted from 1.
    #[inline(never)] // Keeps the graph and its order out of the caller's stack frame.
    pub fn of(region: &Region, ranks: &mut By<Label, u32>, arena: &mut Arena, meter: &mut Meter) -> Result<Self, Halt> {
        let arena = &mut arena.scope();
        let places = arena.table(region.model.rows().len(), 0)?;
        let Some(graph) = region.graph::<false>(places, arena)? else { return Ok(Self { states: 1, vertices: 0 }) };
        let order = Order::new(&graph, arena, meter)?;
        for (place, (label, _)) in order.places.iter().zip(region.labels(&graph)) {
            if let Some(rank) = ranks.get_mut(label) {
                *rank = place.position + 1;
            }
        }
        let counts_of = |vertex: VertexId| u64::from(graph.vertices[vertex].cap) + 1;
        let states_of_bag = |vertex| order.scope(vertex).map(counts_of).fold(counts_of(vertex), u64::saturating_mul);
        let states = graph.vertices.ids().map(states_of_bag).max().unwrap_or(1);
        Ok(Self { states, vertices: graph.vertices.len() })
    }
}
