//! Narrows an elimination order by simulated annealing on its elimination tree.
//!
//! A node of the tree holds a vertex and its boundary: the neighbours that it has at its turn, which are the vertices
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

/// Moves between two reports to the meter.
const BATCH: usize = 256;

/// An order of a graph. Its first `steps` vertices are eliminated, and the others share a bag.
pub(super) struct Best<'a> {
    pub order: &'a mut [u32],
    pub steps: usize,
    pub width: u32,
}

#[derive(Clone, Copy)]
#[repr(C)]
struct Node {
    vertex: u32,
    parent: u32,
    first_child: u32,
    next_sibling: u32,
    /// The length of the boundary.
    size: u32,
}

struct Tree<'a> {
    graph: Adjacency<'a>,
    nodes: &'a mut [Node],
    /// `stride` entries for each node.
    boundaries: &'a mut [u32],
    stride: usize,
    /// How many nodes have a boundary of each size.
    census: &'a mut [u32],
    /// For each vertex, the last move that found it next to the subtree in hand.
    marks: &'a mut [u64],
    moves: u64,
    /// Steps not yet reported to the meter.
    work: usize,
}

impl<'a> Tree<'a> {
    fn new(graph: &impl Edges, best: &Best, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let (count, stride) = (best.order.len(), (best.width + HEADROOM) as usize);
        let leaf = Node { vertex: 0, parent: NONE, first_child: NONE, next_sibling: NONE, size: 0 };
        let mut tree = Self {
            graph: Adjacency::new(graph, arena)?,
            nodes: arena.alloc(count, leaf)?,
            census: arena.alloc(stride + 1, 0)?,
            marks: arena.alloc(count, 0)?,
            boundaries: arena.alloc(count.checked_mul(stride).ok_or(Full)?, 0)?,
            stride,
            moves: 0,
            work: 0,
        };
        // A vertex lies in the boundary of each node on the way up to it from an earlier neighbour.
        for &vertex in &*best.order {
            tree.moves += 1;
            tree.nodes[vertex as usize].vertex = vertex;
            tree.marks[vertex as usize] = tree.moves;
            for at in 0..tree.graph.of(vertex).len() {
                let mut node = tree.graph.of(vertex)[at];
                while (1..tree.moves).contains(&tree.marks[node as usize]) {
                    tree.marks[node as usize] = tree.moves;
                    let Node { size, parent, .. } = &mut tree.nodes[node as usize];
                    tree.boundaries[node as usize * stride + *size as usize] = vertex;
                    *size += 1;
                    if *parent == NONE {
                        tree.adopt(vertex, node);
                    }
                    node = tree.nodes[node as usize].parent;
                }
            }
        }
        tree.nodes.iter().for_each(|node| tree.census[node.size as usize] += 1);
        Ok(tree)
    }

    /// The size of the largest boundary, given a size that none exceeds.
    fn width(&self, at_most: u32) -> u32 {
        self.census[..=at_most as usize].iter().rposition(|&nodes| nodes > 0).unwrap_or(0) as u32
    }

    fn adopt(&mut self, parent: u32, child: u32) {
        let next_sibling = core::mem::replace(&mut self.nodes[parent as usize].first_child, child);
        let child = &mut self.nodes[child as usize];
        (child.parent, child.next_sibling) = (parent, next_sibling);
    }

    fn boundary(&self, node: u32) -> core::ops::Range<usize> {
        let start = node as usize * self.stride;
        start..start + self.nodes[node as usize].size as usize
    }

    fn borders(&self, node: u32, vertex: u32) -> bool {
        self.boundaries[self.boundary(node)].iter().fold(false, |found, &member| found | (member == vertex))
    }

    /// Marks what the upper vertex would border if it went before the lower, and returns the size of that boundary.
    ///
    /// It would keep its other subtrees and gain those of the lower vertex that border it. All that these border, but for
    /// the two vertices, is in the upper boundary.
    fn probe(&mut self, lower: u32, upper: u32) -> u32 {
        self.moves += 1;
        let (vertex, stamp) = (self.nodes[upper as usize].vertex, self.moves);
        let neighbours = self.graph.of(vertex);
        neighbours.iter().for_each(|&member| self.marks[member as usize] = stamp);
        self.work += 16 + neighbours.len() + self.boundary(upper).len();
        for parent in [upper, lower] {
            let mut child = self.nodes[parent as usize].first_child;
            while child != NONE {
                if child != lower {
                    self.work += 4 + self.boundary(child).len();
                    if parent == upper || self.borders(child, vertex) {
                        self.boundaries[self.boundary(child)].iter().for_each(|&it| self.marks[it as usize] = stamp);
                    }
                }
                child = self.nodes[child as usize].next_sibling;
            }
        }
        1 + self.boundaries[self.boundary(upper)].iter().filter(|&&it| self.marks[it as usize] == stamp).count() as u32
    }

    /// Makes the move that was last probed. The two nodes trade vertices, so the upper one keeps its boundary.
    fn swap(&mut self, lower: u32, upper: u32, size: u32) {
        let (rising, sinking) = (self.nodes[lower as usize].vertex, self.nodes[upper as usize].vertex);
        (self.nodes[lower as usize].vertex, self.nodes[upper as usize].vertex) = (sinking, rising);
        self.census[self.nodes[lower as usize].size as usize] -= 1;
        self.census[size as usize] += 1;
        self.nodes[lower as usize].size = size;
        let mut next = self.boundary(lower).start;
        for at in self.boundary(upper) {
            let member = self.boundaries[at];
            self.boundaries[next] = member;
            next += usize::from(self.marks[member as usize] == self.moves);
        }
        self.boundaries[next] = rising;
        self.work += 16 + self.boundary(upper).len();

        let families = [upper, lower].map(|node| core::mem::replace(&mut self.nodes[node as usize].first_child, NONE));
        for mut child in families {
            while child != NONE {
                let Node { parent, next_sibling, .. } = self.nodes[child as usize];
                let sinks = child != lower && (parent == upper || self.borders(child, sinking));
                self.adopt(if sinks { lower } else { upper }, child);
                child = next_sibling;
            }
        }
    }

    /// Lists the vertices, each before its parent.
    fn write_order(&mut self, order: &mut [u32]) {
        let mut listed = 0;
        for root in (0..self.nodes.len() as u32).filter(|&node| self.nodes[node as usize].parent == NONE) {
            order[listed] = root;
            listed += 1;
        }
        for at in 0..order.len() {
            let Node { vertex, first_child: mut child, .. } = self.nodes[order[at] as usize];
            order[at] = vertex;
            while child != NONE {
                order[listed] = child;
                listed += 1;
                child = self.nodes[child as usize].next_sibling;
            }
        }
        order.reverse();
        self.work += 4 * order.len();
    }
}

/// About 256 times the binary logarithm of 1 / u, for the u in (0, 1) that `bits` stands for.
fn surprise(bits: u32) -> u64 {
    let zeros = (bits | 1).leading_zeros();
    u64::from(256 * (zeros + 2) - ((bits | 1) << zeros >> 23))
}

/// Sets what a boundary of each size costs, in 256ths. One more vertex costs about 1 near `width` and much less far below
/// it, so that small boundaries make way for large ones. From `width` on it costs 4 more, since those must all go.
fn set_energies(energies: &mut [u64], width: u32) {
    for size in 1..energies.len() {
        let share = 256 * size as u64 / u64::from(width);
        energies[size] = energies[size - 1] + share * share / 256 + if share >= 256 { 4 * 256 } else { 0 };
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
    let (count, mut width) = (tree.nodes.len(), tree.width(best.width));
    // Several short coolings beat one long one. Their length and their number both grow with the work.
    let period = work / (work / (4096 * count as u64)).isqrt().max(1);
    let (start, mut random, mut next) = (meter.work(), Random::new(seed), NONE);
    while meter.work() - start < work {
        let heat = HOT - (HOT - COLD) * ((meter.work() - start) % period) / period;
        set_energies(energies, best.width);
        for _ in 0..BATCH {
            if width < best.width {
                tree.write_order(best.order);
                (best.steps, best.width) = (count, width);
                meter.board().value.value.set(width.max(bound).into());
                if width <= bound {
                    return Ok(());
                }
            }
            let bits = random.next();
            let led = core::mem::replace(&mut next, NONE);
            let lower = if led == NONE { spread(bits, count) as u32 } else { led };
            let Node { parent, size: old, .. } = tree.nodes[lower as usize];
            tree.work += 4;
            // Small boundaries matter less, and get an eighth of the moves.
            if parent == NONE || (led == NONE && 10 * old < 7 * best.width && bits & 7 != 0) {
                continue;
            }
            let size = tree.probe(lower, parent);
            let allowed = energies[old as usize] + surprise(bits as u32) * heat / 256;
            if energies.get(size as usize).is_some_and(|&energy| energy <= allowed) {
                tree.swap(lower, parent, size);
                width = tree.width(width.max(size));
                // The order within a separator is free, and drifting through it is slow: keep the vertex sinking.
                if size == old {
                    next = tree.nodes[lower as usize].first_child;
                }
            }
        }
        meter.tick(core::mem::take(&mut tree.work))?;
    }
    Ok(())
}
