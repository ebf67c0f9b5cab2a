//! Decomposes a region's graph by eliminating a vertex of least degree each time, or in the caller's order.
//!
//! No fill edge is stored: an eliminated vertex stands for the clique on its scope, until its parent absorbs it. Degrees
//! are lower bounds, made exact only when their vertex is next.

use super::region::Graph;
use crate::arena::{Arena, Piles};
use crate::control::{Control, Halt};
use crate::heap::MOST_INDICES;

pub(super) const NONE: u32 = u32::MAX;
/// The most words in a table's key.
pub(super) const MOST_WORDS: usize = 8;

/// A vertex's place in the decomposition. Its bag is itself and its scope.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Bag {
    start: u32,
    end: u32,
    /// The vertex whose bag absorbs this one's scope.
    pub parent: u32,
    /// The number of vertices in its subtree; 0 until it is eliminated.
    pub size: u32,
    /// Its place in `Order::sequence`.
    pub position: u32,
    /// Where its next child's subtree starts there.
    cursor: u32,
    /// The first bit of its counter in a key.
    pub slot: u32,
}

pub(super) struct Order<'a> {
    pub bags: &'a [Bag],
    /// The vertices, each right after its subtree.
    pub sequence: &'a [u32],
    scopes: &'a [u32],
    /// The words that a key takes.
    pub words: usize,
    pub trees: usize,
    /// The size of the largest bag, less one.
    pub width: u32,
}

/// A vertex while elimination runs.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Pending {
    degree: u32,
    /// Its neighbours in the list of vertices of that degree. The first one's `previous` is `NONE`.
    previous: u32,
    next: u32,
    /// The last scan that reached it.
    seen: u32,
    /// Once eliminated: a shortcut toward the vertex that now stands for its clique.
    heir: u32,
}

struct Elimination<'s, 'a> {
    graph: &'s Graph<'s>,
    bags: &'s mut [Bag],
    pending: &'a mut [Pending],
    /// The first vertex of each degree.
    heads: &'a mut [u32],
    scopes: Piles<'s, 'a, u32, u32>,
    scan: u32,
}

impl<'a> Order<'a> {
    #[inline(never)]
    pub fn new(graph: &Graph, arena: &mut Arena<'a>, control: &mut Control) -> Result<Self, Halt> {
        let count = graph.vertices.len();
        if count > MOST_INDICES {
            return Err(Halt::Full);
        }
        let bags =
            arena.alloc(count, Bag { start: 0, end: 0, parent: NONE, size: 0, position: 0, cursor: 0, slot: 0 })?;
        let sequence = arena.alloc(count, 0)?;
        let (scopes, eliminated) = arena.keep(|arena| {
            let (pending, heads) = (arena.alloc(count, Pending::default())?, arena.alloc(count + 1, NONE)?);
            let elimination = Elimination { graph, bags, pending, heads, scopes: arena.piles(), scan: 0 };
            elimination.run(control)
        })?;

        // From the last vertex to the first, so that a vertex's parent and scope are placed before it.
        let (mut words, mut trees, mut width, mut placed) = (1, 0, 0, 0);
        for &vertex in eliminated.iter() {
            let Bag { start, end, parent, size, .. } = bags[vertex as usize];
            let cursor = bags.get_mut(parent as usize).map_or(&mut placed, |parent| &mut parent.cursor);
            *cursor += size;
            let position = *cursor - 1;
            sequence[position as usize] = vertex;
            let mut taken = [0; MOST_WORDS];
            for &other in &scopes[start as usize..end as usize] {
                let slot = bags[other as usize].slot;
                taken[slot as usize / 64] |= u64::from(field(graph.vertices[other as usize].cap)) << (slot % 64);
            }
            let slot = free_slot(&taken, graph.vertices[vertex as usize].cap).ok_or(Halt::Full)?;
            bags[vertex as usize] = Bag { start, end, parent, size, position, cursor: position + 1 - size, slot };
            (words, trees) = (words.max(slot as usize / 64 + 1), trees + usize::from(parent == NONE));
            width = width.max(end - start);
        }
        Ok(Self { bags, sequence, scopes, words, trees, width })
    }

    /// The positions of the children of the vertex at a position, from the last to the first.
    #[inline]
    pub fn children(&self, position: usize) -> impl Iterator<Item = usize> {
        let first = |position: usize| position + 1 - self.bags[self.sequence[position] as usize].size as usize;
        let (start, mut end) = (first(position), position);
        core::iter::from_fn(move || {
            (end > start).then(|| core::mem::replace(&mut end, 0) - 1).inspect(|&child| end = first(child))
        })
    }

    /// The vertices that a vertex's table ranges over once it is eliminated.
    pub fn scope(&self, vertex: usize) -> &[u32] {
        &self.scopes[self.bags[vertex].start as usize..self.bags[vertex].end as usize]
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

impl<'a> Elimination<'_, 'a> {
    /// Returns the scopes, and the vertices from the last eliminated to the first.
    fn run(mut self, control: &mut Control) -> Result<(&'a [u32], &'a [u32]), Halt> {
        let count = self.bags.len();
        for vertex in (0..count).rev() {
            self.pending[vertex].heir = vertex as u32;
            self.enlist(vertex, self.graph.edges.get(vertex).len().min(count) as u32);
        }
        let (mut least, mut left) = (0, count);
        while left > 0 {
            while self.heads[least] == NONE {
                least += 1;
            }
            let given = self.graph.given.get(count - left).map(|&entry| entry as u32 as usize);
            let vertex = given.unwrap_or(self.heads[least] as usize);
            let start = self.scopes.len();
            control.tick(4 * self.reach(vertex, false)? + 8)?;
            let degree = self.scopes.len() - start;
            self.unlist(vertex);
            if degree > least && given.is_none() {
                self.scopes.truncate(start);
                self.enlist(vertex, degree as u32);
                continue;
            }
            if degree >= 64 * MOST_WORDS {
                return Err(Halt::Full);
            }
            self.reach(vertex, true)?;
            (self.bags[vertex].start, self.bags[vertex].end) = (start as u32, (start + degree) as u32);
            self.bags[vertex].size += 1;
            self.scopes.push_back(vertex as u32)?;
            left -= 1;
            for at in start..start + degree {
                // A neighbour loses this vertex, and is now adjacent to all the rest of the scope.
                let neighbour = self.scopes.front()[at] as usize;
                let degree = self.pending[neighbour].degree.max(degree as u32) - 1;
                self.unlist(neighbour);
                self.enlist(neighbour, degree);
                least = least.min(degree as usize);
            }
        }
        let (scopes, eliminated) = self.scopes.finish();
        Ok((scopes, eliminated))
    }

    /// Pushes the vertices adjacent to one, or else `adopt`s the cliques that hold it. Returns the work.
    fn reach(&mut self, vertex: usize, adopt: bool) -> Result<usize, Halt> {
        self.scan = self.scan.checked_add(1).ok_or(Halt::Full)?;
        self.pending[vertex].seen = self.scan;
        let mut work = 0;
        for edge in self.graph.edges.get(vertex) {
            let mut other = edge.index();
            work += 1;
            if self.bags[other].size == 0 {
                if !adopt {
                    self.visit(other as u32)?;
                }
                continue;
            }
            while self.pending[other].heir as usize != other {
                self.pending[other].heir = self.pending[self.pending[other].heir as usize].heir;
                other = self.pending[other].heir as usize;
            }
            if core::mem::replace(&mut self.pending[other].seen, self.scan) == self.scan {
                continue;
            }
            let Bag { start, end, size, .. } = self.bags[other];
            if adopt {
                (self.bags[other].parent, self.pending[other].heir) = (vertex as u32, vertex as u32);
                self.bags[vertex].size += size;
                continue;
            }
            work += (end - start) as usize;
            for at in start..end {
                let member = self.scopes.front()[at as usize];
                self.visit(member)?;
            }
        }
        Ok(work)
    }

    #[inline]
    fn visit(&mut self, vertex: u32) -> Result<(), Halt> {
        if core::mem::replace(&mut self.pending[vertex as usize].seen, self.scan) != self.scan {
            self.scopes.push(vertex)?;
        }
        Ok(())
    }

    fn enlist(&mut self, vertex: usize, degree: u32) {
        let next = core::mem::replace(&mut self.heads[degree as usize], vertex as u32);
        self.pending[vertex] = Pending { degree, previous: NONE, next, ..self.pending[vertex] };
        if let Some(next) = self.pending.get_mut(next as usize) {
            next.previous = vertex as u32;
        }
    }

    fn unlist(&mut self, vertex: usize) {
        let Pending { degree, previous, next, .. } = self.pending[vertex];
        match self.pending.get_mut(previous as usize) {
            Some(previous) => previous.next = next,
            None => self.heads[degree as usize] = next,
        }
        if let Some(next) = self.pending.get_mut(next as usize) {
            next.previous = previous;
        }
    }
}
