//! Narrows an elimination order by simulated annealing on its elimination tree.
//!
//! A bag of the tree holds a vertex and its boundary: the neighbours that it has at its turn, which are the vertices
//! next to its subtree. A move swaps a vertex with its parent. That changes one boundary alone, so it takes time that
//! depends on the width and not on the size of the graph, and such moves lead from any order to any other.

use super::adjacency::Adjacency;
use super::edges::Edges;
use crate::base::arena::{Arena, Full};
use crate::base::ids::NONE;
use crate::base::meter::{Halt, Meter};
use crate::base::random::{Random, spread};

/// How far past the starting width a boundary may grow on the way to a better order.
const HEADROOM: u32 = 4;

/// The temperatures between which each cooling runs, in 256ths: a move that costs this much is made half of the time.
const HOT: u64 = 768;
const COLD: u64 = 200;

/// A cooling takes at least this much work for each vertex, if there is that much.
const LEAST_COOLING_WORK: u64 = 4096;

/// Moves between two reports to the meter.
const BATCH: usize = 256;

/// An order of a graph. Its first `steps` vertices are eliminated, and the others share a bag.
pub(super) struct Best<'a> {
    pub order: &'a mut [u32],
    pub steps: usize,
    pub width: u32,
}

/// How many vertices an order eliminates one by one, and its width.
pub(super) struct Extent {
    pub steps: usize,
    pub width: u32,
}

impl<'a> Best<'a> {
    /// Takes a `trial` order, and leaves the old one in its place.
    pub fn replace(&mut self, trial: &mut &'a mut [u32], extent: Extent) {
        core::mem::swap(&mut self.order, trial);
        self.steps = extent.steps;
        self.width = extent.width;
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
struct Bag {
    vertex: u32,
    parent: u32,
    first_child: u32,
    next_sibling: u32,
    /// The length of the boundary.
    size: u32,
}

struct Tree<'a> {
    graph: Adjacency<'a>,
    bags: &'a mut [Bag],
    /// `stride` entries for each bag.
    boundaries: &'a mut [u32],
    stride: usize,
    /// How many bags have a boundary of each size.
    size_counts: &'a mut [u32],
    /// For each vertex, the last move that found it next to the subtree in hand.
    marks: &'a mut [u64],
    moves: u64,
    /// Steps not yet reported to the meter.
    work: usize,
}

impl<'a> Tree<'a> {
    fn new(graph: &impl Edges, best: &Best, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let count = best.order.len();
        let stride = (best.width + HEADROOM) as usize;
        let leaf = Bag { vertex: 0, parent: NONE, first_child: NONE, next_sibling: NONE, size: 0 };
        let mut tree = Self {
            graph: Adjacency::new(graph, arena)?,
            bags: arena.alloc(count, leaf)?,
            size_counts: arena.alloc(stride + 1, 0)?,
            marks: arena.alloc(count, 0)?,
            boundaries: arena.alloc(count.checked_mul(stride).ok_or(Full)?, 0)?,
            stride,
            moves: 0,
            work: 0,
        };
        // A vertex lies in the boundary of each bag on the way up to it from an earlier neighbour.
        for &vertex in &*best.order {
            tree.moves += 1;
            tree.bags[vertex as usize].vertex = vertex;
            tree.marks[vertex as usize] = tree.moves;
            for at in 0..tree.graph.of(vertex).len() {
                let mut bag = tree.graph.of(vertex)[at];
                // A mark of 0 is that of a later vertex, and the current mark is that of a bag already passed.
                while (1..tree.moves).contains(&tree.marks[bag as usize]) {
                    tree.marks[bag as usize] = tree.moves;
                    let Bag { size, parent, .. } = &mut tree.bags[bag as usize];
                    tree.boundaries[bag as usize * stride + *size as usize] = vertex;
                    *size += 1;
                    if *parent == NONE {
                        tree.adopt(vertex, bag);
                    }
                    bag = tree.bags[bag as usize].parent;
                }
            }
        }
        tree.bags.iter().for_each(|bag| tree.size_counts[bag.size as usize] += 1);
        Ok(tree)
    }

    /// The size of the largest boundary, given a size that none exceeds.
    fn width(&self, at_most: u32) -> u32 {
        self.size_counts[..=at_most as usize].iter().rposition(|&bags| bags > 0).unwrap_or(0) as u32
    }

    fn adopt(&mut self, parent: u32, child: u32) {
        let next_sibling = core::mem::replace(&mut self.bags[parent as usize].first_child, child);
        let child = &mut self.bags[child as usize];
        child.parent = parent;
        child.next_sibling = next_sibling;
    }

    fn boundary(&self, bag: u32) -> core::ops::Range<usize> {
        let start = bag as usize * self.stride;
        start..start + self.bags[bag as usize].size as usize
    }

    fn borders(&self, bag: u32, vertex: u32) -> bool {
        // With no early exit, the loop vectorizes.
        self.boundaries[self.boundary(bag)].iter().fold(false, |found, &member| found | (member == vertex))
    }

    /// Marks what the upper vertex would border if it went before the lower, and returns the size of that boundary.
    ///
    /// It would keep its other subtrees and gain those of the lower vertex that border it. All that these border, but for
    /// the two vertices, is in the upper boundary.
    fn probe(&mut self, lower: u32, upper: u32) -> u32 {
        self.moves += 1;
        let stamp = self.moves;
        let vertex = self.bags[upper as usize].vertex;
        let neighbours = self.graph.of(vertex);
        neighbours.iter().for_each(|&member| self.marks[member as usize] = stamp);
        self.work += 16 + neighbours.len() + self.boundary(upper).len();
        for parent in [upper, lower] {
            let mut child = self.bags[parent as usize].first_child;
            while child != NONE {
                if child != lower {
                    self.work += 4 + self.boundary(child).len();
                    if parent == upper || self.borders(child, vertex) {
                        for &member in &self.boundaries[self.boundary(child)] {
                            self.marks[member as usize] = stamp;
                        }
                    }
                }
                child = self.bags[child as usize].next_sibling;
            }
        }
        let upper_boundary = self.boundaries[self.boundary(upper)].iter();
        let marked = upper_boundary.filter(|&&member| self.marks[member as usize] == stamp).count();
        // The lower vertex is in the new boundary too.
        1 + marked as u32
    }

    /// Makes the move that was last probed. The two bags trade vertices, so the upper one keeps its boundary.
    fn swap(&mut self, lower: u32, upper: u32, size: u32) {
        let rising = self.bags[lower as usize].vertex;
        let sinking = self.bags[upper as usize].vertex;
        self.bags[lower as usize].vertex = sinking;
        self.bags[upper as usize].vertex = rising;
        self.size_counts[self.bags[lower as usize].size as usize] -= 1;
        self.size_counts[size as usize] += 1;
        self.bags[lower as usize].size = size;
        let mut next = self.boundary(lower).start;
        for at in self.boundary(upper) {
            let member = self.boundaries[at];
            self.boundaries[next] = member;
            next += usize::from(self.marks[member as usize] == self.moves);
        }
        self.boundaries[next] = rising;
        self.work += 16 + self.boundary(upper).len();

        let families = [upper, lower].map(|bag| core::mem::replace(&mut self.bags[bag as usize].first_child, NONE));
        for mut child in families {
            while child != NONE {
                let Bag { parent, next_sibling, .. } = self.bags[child as usize];
                let sinks = child != lower && (parent == upper || self.borders(child, sinking));
                self.adopt(if sinks { lower } else { upper }, child);
                child = next_sibling;
            }
        }
    }

    /// Lists the vertices, each before its parent.
    fn write_order(&mut self, order: &mut [u32]) {
        let mut listed = 0;
        for root in (0..self.bags.len() as u32).filter(|&bag| self.bags[bag as usize].parent == NONE) {
            order[listed] = root;
            listed += 1;
        }
        for at in 0..order.len() {
            let Bag { vertex, first_child: mut child, .. } = self.bags[order[at] as usize];
            order[at] = vertex;
            while child != NONE {
                order[listed] = child;
                listed += 1;
                child = self.bags[child as usize].next_sibling;
            }
        }
        order.reverse();
        self.work += 4 * order.len();
    }
}

/// Turns random bits into an exponential variate: about 256 times the binary logarithm of 1 / u, for the u in (0, 1) that
/// they stand for. The logarithm is taken to be linear between powers of two.
fn exponential_draw(bits: u32) -> u64 {
    let zeros = (bits | 1).leading_zeros();
    u64::from(256 * (zeros + 2) - ((bits | 1) << zeros >> 23))
}

/// Sets what a boundary of each size costs, in 256ths. One more vertex costs about 1 near `width` and much less far below
/// it, so that small boundaries make way for large ones. From `width` on it costs 4 more, since those must all go.
fn set_energies(energies: &mut [u64], width: u32) {
    for size in 1..energies.len() {
        let share = 256 * size as u64 / u64::from(width);
        let surcharge = if share >= 256 { 4 * 256 } else { 0 };
        energies[size] = energies[size - 1] + share * share / 256 + surcharge;
    }
}

/// Spends `work` on narrowing `best`, or less if it reaches `bound`.
pub(super) fn improve(
    graph: &impl Edges,
    best: &mut Best,
    bound: u32,
    work: u64,
    seed: u64,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let mut tree = Tree::new(graph, best, arena)?;
    let energies = arena.alloc(tree.stride + 1, 0)?;
    let count = tree.bags.len();
    let mut width = tree.width(best.width);
    // Several short coolings beat one long one. Their length and their number both grow with the work.
    let coolings = (work / (LEAST_COOLING_WORK * count as u64)).isqrt().max(1);
    let period = work / coolings;
    let start = meter.work();
    let mut random = Random::new(seed);
    // The bag that the next move must try, if the last one calls for it.
    let mut follow_up = NONE;
    while meter.work() - start < work {
        let temperature = HOT - (HOT - COLD) * ((meter.work() - start) % period) / period;
        set_energies(energies, best.width);
        for _ in 0..BATCH {
            if width < best.width {
                tree.write_order(best.order);
                best.steps = count;
                best.width = width;
                meter.board().value.value.set(width.max(bound).into());
                if width <= bound {
                    return Ok(());
                }
            }
            let bits = random.next();
            let is_drawn = follow_up == NONE;
            let lower = if is_drawn { spread(bits, count) as u32 } else { follow_up };
            follow_up = NONE;
            let Bag { parent, size: old_size, .. } = tree.bags[lower as usize];
            tree.work += 4;
            // Small boundaries matter less, and get an eighth of the moves.
            let is_small = 10 * old_size < 7 * best.width;
            if parent == NONE || (is_drawn && is_small && bits & 7 != 0) {
                continue;
            }
            let new_size = tree.probe(lower, parent);
            let allowed = energies[old_size as usize] + exponential_draw(bits as u32) * temperature / 256;
            if energies.get(new_size as usize).is_some_and(|&energy| energy <= allowed) {
                tree.swap(lower, parent, new_size);
                width = tree.width(width.max(new_size));
                // The order within a separator is free, and drifting through it is slow: keep the vertex sinking.
                if new_size == old_size {
                    follow_up = tree.bags[lower as usize].first_child;
                }
            }
        }
        meter.tick(core::mem::take(&mut tree.work))?;
    }
    Ok(())
}
