//! Adjacency lists, sorted and free of repeats: fixed ones, and ones that lose vertices and gain edges.

use core::ops::Range;

use super::{Edges, NONE};
use crate::arena::{Arena, Full, Piles};

/// One vertex's part of a pool.
#[derive(Clone, Copy)]
#[repr(C)]
struct List {
    start: u32,
    len: u32,
    room: u32,
    /// Neighbours that are still in the graph, or `NONE` once this vertex is not.
    degree: u32,
}

impl List {
    const EMPTY: Self = Self { start: 0, len: 0, room: 0, degree: 0 };

    fn range(self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

/// Lays a graph out in a pool with room for each edge twice.
fn lay_out(graph: &dyn Edges, lists: &mut [List], pool: &mut [u32]) {
    graph.each_edge(&mut |a, b| [a, b].iter().for_each(|&end| lists[end as usize].room += 1));
    let mut start = 0;
    for list in &mut *lists {
        list.start = start;
        start += list.room;
    }
    graph.each_edge(&mut |a, b| {
        for (end, other) in [(a, b), (b, a)] {
            let list = &mut lists[end as usize];
            pool[list.range().end] = other;
            list.len += 1;
        }
    });
    for (list, vertex) in lists.iter_mut().zip(0..) {
        let entries = &mut pool[list.range()];
        entries.sort_unstable();
        let mut previous = NONE;
        list.len = retain(entries, |other| core::mem::replace(&mut previous, other) != other && other != vertex);
        list.degree = list.len;
    }
}

/// Moves the entries that pass to the front, and counts them.
pub(super) fn retain(entries: &mut [u32], mut keep: impl FnMut(u32) -> bool) -> u32 {
    let mut len = 0;
    for at in 0..entries.len() {
        entries[len] = entries[at];
        len += usize::from(keep(entries[at]));
    }
    len as u32
}

/// A graph that does not change.
pub(crate) struct Adjacency<'a> {
    lists: &'a [List],
    pool: &'a [u32],
}

impl<'a> Adjacency<'a> {
    /// Takes 16 bytes a vertex and 8 an edge.
    pub fn new(graph: &dyn Edges, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let (lists, pool) = (arena.alloc(graph.vertices(), List::EMPTY)?, arena.alloc(2 * graph.edge_count(), 0)?);
        lay_out(graph, lists, pool);
        Ok(Self { lists, pool })
    }

    pub fn of(&self, vertex: u32) -> &'a [u32] {
        &self.pool[self.lists[vertex as usize].range()]
    }

    pub fn joins(&self, a: u32, b: u32) -> bool {
        self.of(a).binary_search(&b).is_ok()
    }
}

/// A graph that loses vertices and gains edges.
///
/// A removed vertex stays in its neighbours' lists until they are next read whole, so that a hub costs its many
/// neighbours nothing. A list that outgrows its room moves to the end of the pool.
pub(super) struct Shrinking<'s, 'a> {
    lists: &'a mut [List],
    pool: Piles<'s, 'a, u32>,
    /// Vertices still in the graph.
    pub remaining: u32,
}

impl<'s, 'a> Shrinking<'s, 'a> {
    /// Takes 16 bytes a vertex and 8 an edge, and grows into the rest of the arena.
    pub fn new(graph: &dyn Edges, arena: &'s mut Arena<'a>) -> Result<Self, Full> {
        let lists = arena.alloc(graph.vertices(), List::EMPTY)?;
        let mut pool = arena.piles();
        pool.extend(2 * graph.edge_count(), 0)?;
        lay_out(graph, lists, pool.front());
        Ok(Self { remaining: lists.len() as u32, lists, pool })
    }

    /// All vertices, removed or not.
    pub fn vertices(&self) -> Range<u32> {
        0..self.lists.len() as u32
    }

    pub fn has(&self, vertex: u32) -> bool {
        self.degree(vertex) != NONE
    }

    pub fn degree(&self, vertex: u32) -> u32 {
        self.lists[vertex as usize].degree
    }

    pub fn neighbours(&mut self, vertex: u32) -> &[u32] {
        let list = self.lists[vertex as usize];
        if list.len != list.degree {
            let entries = &mut self.pool.front()[list.range()];
            self.lists[vertex as usize].len = retain(entries, |other| self.lists[other as usize].degree != NONE);
        }
        &self.pool.front()[self.lists[vertex as usize].range()]
    }

    /// Copies a vertex's neighbours to the start of `buffer`.
    pub fn copy_neighbours<'b>(&mut self, vertex: u32, buffer: &'b mut [u32]) -> &'b mut [u32] {
        let neighbours = self.neighbours(vertex);
        let copy = &mut buffer[..neighbours.len()];
        copy.copy_from_slice(neighbours);
        copy
    }

    /// A test for being a neighbour of `vertex`, to be put to remaining vertices in rising order.
    pub fn scan(&mut self, vertex: u32) -> impl FnMut(u32) -> bool {
        let mut rest = &self.pool.front()[self.lists[vertex as usize].range()];
        move |other| {
            // Galloping makes a test cost the logarithm of the entries that it skips.
            let mut reach = 1;
            while rest.get(reach - 1).is_some_and(|&entry| entry < other) {
                reach *= 2;
            }
            let skip = reach / 2 + rest[reach / 2..(reach - 1).min(rest.len())].partition_point(|&entry| entry < other);
            let found = rest.get(skip) == Some(&other);
            rest = &rest[skip + usize::from(found)..];
            found
        }
    }

    /// Adds an edge that is not there yet.
    pub fn join(&mut self, a: u32, b: u32) -> Result<(), Full> {
        self.make_room(a)?;
        self.make_room(b)?;
        for (end, other) in [(a, b), (b, a)] {
            let list = &mut self.lists[end as usize];
            list.len += 1;
            list.degree += 1;
            let entries = &mut self.pool.front()[list.range()];
            let last = entries.len() - 1;
            let at = entries[..last].partition_point(|&entry| entry < other);
            entries.copy_within(at..last, at + 1);
            entries[at] = other;
        }
        Ok(())
    }

    fn make_room(&mut self, vertex: u32) -> Result<(), Full> {
        let List { len, room, degree, .. } = self.lists[vertex as usize];
        if len < room {
            return Ok(());
        }
        self.neighbours(vertex);
        // Staying in a list that is nearly full would mean reading it again at the next edge.
        if degree + degree / 8 >= room {
            let (start, room) = (self.pool.len(), 2 * degree + 2);
            (start as u32).checked_add(room).ok_or(Full)?;
            self.pool.extend(room as usize, 0)?;
            self.pool.front().copy_within(self.lists[vertex as usize].range(), start);
            self.lists[vertex as usize] = List { start: start as u32, len: degree, room, degree };
        }
        Ok(())
    }

    pub fn remove(&mut self, vertex: u32) {
        self.neighbours(vertex);
        for &other in &self.pool.front()[self.lists[vertex as usize].range()] {
            self.lists[other as usize].degree -= 1;
        }
        self.lists[vertex as usize].degree = NONE;
        self.remaining -= 1;
    }
}
