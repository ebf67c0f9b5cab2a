//! The minimum degree order, on a quotient graph (George and Liu, 1989).
//!
//! No fill edge is stored: an eliminated vertex stands for the clique on its scope, until its parent absorbs it. Degrees
//! are lower bounds, made exact only when their vertex is next.

use core::mem;
use core::ops::Range;

use crate::base::arena::{Arena, Full, Piles};
use crate::base::ids::{By, Id, NONE, Signed};
use crate::base::lists::Lists;
use crate::base::meter::{Halt, Meter};

/// An entry of an adjacency list.
pub(crate) trait Neighbour: Copy {
    fn vertex(self) -> u32;
}

impl Neighbour for u32 {
    fn vertex(self) -> u32 {
        self
    }
}

impl<I: Id> Neighbour for Signed<I> {
    #[inline]
    fn vertex(self) -> u32 {
        self.id().index() as u32
    }
}

/// A vertex's place in the elimination tree. Its bag is itself and its scope: its neighbours at its turn.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Bag {
    start: u32,
    end: u32,
    /// The vertex whose bag absorbs this one's scope, or `NONE`.
    pub parent: u32,
    /// The number of vertices in its subtree; 0 until it is eliminated.
    pub size: u32,
}

impl Bag {
    pub const EMPTY: Self = Self { start: 0, end: 0, parent: NONE, size: 0 };

    /// Where its scope lies among all the scopes.
    #[inline]
    pub fn scope(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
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
    absorber: u32,
}

pub(crate) struct MinDegree<'s, 'a, I, T> {
    graph: &'s Lists<'s, I, T>,
    bags: &'s mut By<u32, Bag>,
    pending: &'a mut By<u32, Pending>,
    /// The first vertex of each degree. No degree is below `least`.
    heads: &'a mut [u32],
    least: usize,
    /// The scopes, and the eliminated vertices.
    scopes: Piles<'s, 'a, u32, u32>,
    scan: u32,
}

impl<'s, 'a, I: Id, T: Neighbour> MinDegree<'s, 'a, I, T> {
    /// `bags` has an empty one for each vertex.
    pub fn new(graph: &'s Lists<'s, I, T>, bags: &'s mut [Bag], arena: &'s mut Arena<'a>) -> Result<Self, Full> {
        let count = bags.len();
        let pending = arena.table(count, Pending::default())?;
        let heads = arena.alloc(count + 1, NONE)?;
        let mut order =
            Self { graph, bags: By::of_mut(bags), pending, heads, least: 0, scopes: arena.piles(), scan: 0 };
        for vertex in (0..count as u32).rev() {
            order.pending[vertex].absorber = vertex;
            order.insert_by_degree(vertex, graph.get(I::new(vertex.index())).len().min(count) as u32);
        }
        Ok(order)
    }

    /// Eliminates the `given` vertex, or else one of least degree, and returns it with its degree. One must remain.
    #[inline]
    pub fn eliminate(&mut self, given: Option<u32>, meter: &mut Meter) -> Result<(u32, usize), Halt> {
        let start = self.scopes.len();
        let (vertex, degree) = loop {
            while self.heads[self.least] == NONE {
                self.least += 1;
            }
            let vertex = given.unwrap_or(self.heads[self.least]);
            let work = self.push_scope(vertex)?;
            meter.tick(4 * work + 8)?;
            let degree = self.scopes.len() - start;
            self.remove_by_degree(vertex);
            if degree <= self.least || given.is_some() {
                break (vertex, degree);
            }
            // Its true degree is higher than was known, so it waits its turn.
            self.scopes.truncate(start);
            self.insert_by_degree(vertex, degree as u32);
        };
        self.absorb_cliques(vertex)?;
        let bag = &mut self.bags[vertex];
        bag.start = start as u32;
        bag.end = u32::try_from(start + degree).map_err(|_| Full)?;
        bag.size += 1;
        self.scopes.push_back(vertex)?;
        for at in start..start + degree {
            // A neighbour loses this vertex, and is now adjacent to all the rest of the scope.
            let neighbour = self.scopes.front()[at];
            let degree = self.pending[neighbour].degree.max(degree as u32) - 1;
            self.remove_by_degree(neighbour);
            self.insert_by_degree(neighbour, degree);
            self.least = self.least.min(degree as usize);
        }
        Ok((vertex, degree))
    }

    /// The scopes, and the vertices from the last eliminated to the first.
    pub fn finish(self) -> (&'a [u32], &'a [u32]) {
        let (scopes, eliminated) = self.scopes.finish();
        (scopes, eliminated)
    }

    /// As `finish`, with the bags and the arena.
    pub fn into_parts(self) -> (&'s [Bag], &'a [u32], &'a [u32], &'s mut Arena<'a>) {
        let (scopes, eliminated, arena) = self.scopes.into_parts();
        (self.bags, scopes, eliminated, arena)
    }

    /// Pushes the vertices adjacent to one, by an edge or through a clique. Returns the work.
    fn push_scope(&mut self, vertex: u32) -> Result<usize, Full> {
        self.start_scan(vertex)?;
        let edges = self.graph.get(I::new(vertex.index()));
        let mut work = edges.len();
        for other in edges.iter().map(|edge| edge.vertex()) {
            if !self.is_eliminated(other) {
                self.push_if_new(other)?;
            } else if let Some(clique) = self.new_clique_of(other) {
                let members = self.bags[clique].scope();
                work += members.len();
                for at in members {
                    let member = self.scopes.front()[at];
                    self.push_if_new(member)?;
                }
            }
        }
        Ok(work)
    }

    /// Makes a vertex the parent of the cliques that hold it.
    fn absorb_cliques(&mut self, vertex: u32) -> Result<(), Full> {
        self.start_scan(vertex)?;
        for other in self.graph.get(I::new(vertex.index())).iter().map(|edge| edge.vertex()) {
            if !self.is_eliminated(other) {
                continue;
            }
            let Some(clique) = self.new_clique_of(other) else { continue };
            self.bags[clique].parent = vertex;
            self.pending[clique].absorber = vertex;
            self.bags[vertex].size += self.bags[clique].size;
        }
        Ok(())
    }

    #[inline]
    fn is_eliminated(&self, vertex: u32) -> bool {
        self.bags[vertex].size > 0
    }

    /// Starts a scan that has seen only this vertex.
    #[inline]
    fn start_scan(&mut self, vertex: u32) -> Result<(), Full> {
        self.scan = self.scan.checked_add(1).ok_or(Full)?;
        self.pending[vertex].seen = self.scan;
        Ok(())
    }

    /// The vertex that now stands for an eliminated vertex's clique, unless this scan has seen it. It is then seen.
    #[inline]
    fn new_clique_of(&mut self, mut vertex: u32) -> Option<u32> {
        // Each step halves the path, as in a union-find forest.
        while self.pending[vertex].absorber != vertex {
            self.pending[vertex].absorber = self.pending[self.pending[vertex].absorber].absorber;
            vertex = self.pending[vertex].absorber;
        }
        let last_seen = mem::replace(&mut self.pending[vertex].seen, self.scan);
        (last_seen != self.scan).then_some(vertex)
    }

    #[inline]
    fn push_if_new(&mut self, vertex: u32) -> Result<(), Full> {
        let last_seen = mem::replace(&mut self.pending[vertex].seen, self.scan);
        if last_seen != self.scan {
            self.scopes.push(vertex)?;
        }
        Ok(())
    }

    fn insert_by_degree(&mut self, vertex: u32, degree: u32) {
        let next = mem::replace(&mut self.heads[degree as usize], vertex);
        self.pending[vertex] = Pending { degree, previous: NONE, next, ..self.pending[vertex] };
        if let Some(next) = self.pending.get_mut(next) {
            next.previous = vertex;
        }
    }

    fn remove_by_degree(&mut self, vertex: u32) {
        let Pending { degree, previous, next, .. } = self.pending[vertex];
        match self.pending.get_mut(previous) {
            Some(previous) => previous.next = next,
            None => self.heads[degree as usize] = next,
        }
        if let Some(next) = self.pending.get_mut(next) {
            next.previous = previous;
        }
    }
}
