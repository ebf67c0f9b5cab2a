//! Sorted adjacency lists that lose vertices and gain edges.

use core::ops::Range;

use super::adjacency::Adjacency;
use super::edges::Edges;
use crate::base::arena::{Arena, Full, Piles};
use crate::base::ids::{By, NONE};
use crate::base::lists::{Head, retain};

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

/// While the pool is laid out, `len` holds the list's end.
impl Head for List {
    fn end(&self) -> u32 {
        self.len
    }

    fn end_mut(&mut self) -> &mut u32 {
        &mut self.len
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
    pub fn new(graph: &impl Edges, arena: &'s mut Arena<'a>) -> Result<Self, Full> {
        let lists = arena.alloc(graph.vertices(), List::EMPTY)?;
        let mut pool = arena.piles();
        pool.extend(2 * graph.edge_count(), 0)?;
        Adjacency::lay_out(graph, By::of_mut(lists), pool.front());
        let mut start = 0;
        for list in lists.iter_mut() {
            let len = list.len - start;
            *list = List { start, len, room: len, degree: len };
            start += len;
        }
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

    /// Drops the removed vertices from a vertex's list.
    fn purge(&mut self, vertex: u32) {
        let list = self.lists[vertex as usize];
        if list.len != list.degree {
            let entries = &mut self.pool.front()[list.range()];
            self.lists[vertex as usize].len = retain(entries, |other| self.lists[other as usize].degree != NONE) as u32;
        }
        debug_assert_eq!(self.lists[vertex as usize].len, list.degree);
    }

    pub fn neighbours(&mut self, vertex: u32) -> &[u32] {
        self.purge(vertex);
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
            let bracket = reach / 2..(reach - 1).min(rest.len());
            let skip = bracket.start + rest[bracket].partition_point(|&entry| entry < other);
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
        self.purge(vertex);
        // Staying in a list that is nearly full would mean reading it again at the next edge.
        if degree + degree / 8 >= room {
            let start = self.pool.len();
            let room = 2 * degree + 2;
            (start as u32).checked_add(room).ok_or(Full)?;
            self.pool.extend(room as usize, 0)?;
            self.pool.front().copy_within(self.lists[vertex as usize].range(), start);
            self.lists[vertex as usize] = List { start: start as u32, len: degree, room, degree };
        }
        Ok(())
    }

    pub fn remove(&mut self, vertex: u32) {
        self.purge(vertex);
        for &other in &self.pool.front()[self.lists[vertex as usize].range()] {
            self.lists[other as usize].degree -= 1;
        }
        self.lists[vertex as usize].degree = NONE;
        self.remaining -= 1;
    }
}
