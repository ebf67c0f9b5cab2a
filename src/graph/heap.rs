//! A binary heap of vertices whose keys can change. Equal keys go by vertex number.

use super::NONE;
use crate::arena::{Arena, Full};

pub(crate) struct Heap<'a> {
    keys: &'a mut [u64],
    slots: &'a mut [u32],
    /// Each vertex's index in `slots`, or `NONE`.
    places: &'a mut [u32],
    len: usize,
}

impl<'a> Heap<'a> {
    pub fn new(vertices: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let keys = arena.alloc(vertices, 0)?;
        Ok(Self { keys, slots: arena.alloc(vertices, 0)?, places: arena.alloc(vertices, NONE)?, len: 0 })
    }

    /// Inserts a vertex, or changes its key.
    pub fn set(&mut self, vertex: u32, key: u64) {
        self.keys[vertex as usize] = key;
        let mut place = self.places[vertex as usize] as usize;
        if place == NONE as usize {
            place = self.len;
            self.len += 1;
        }
        self.settle(vertex, place);
    }

    /// Removes the vertex with the least key.
    pub fn pop(&mut self) -> Option<u32> {
        self.len = self.len.checked_sub(1)?;
        let least = self.slots[0];
        self.settle(self.slots[self.len], 0);
        self.places[least as usize] = NONE;
        Some(least)
    }

    /// Moves the vacancy at `place` to where `vertex` belongs, and puts it there.
    fn settle(&mut self, vertex: u32, mut place: usize) {
        let rank = |vertex: u32| (self.keys[vertex as usize], vertex);
        loop {
            let mut child = 2 * place + 1;
            if child + 1 < self.len && rank(self.slots[child + 1]) < rank(self.slots[child]) {
                child += 1;
            }
            let next = if place > 0 && rank(vertex) < rank(self.slots[(place - 1) / 2]) {
                (place - 1) / 2
            } else if child < self.len && rank(self.slots[child]) < rank(vertex) {
                child
            } else {
                break;
            };
            self.slots[place] = self.slots[next];
            self.places[self.slots[place] as usize] = place as u32;
            place = next;
        }
        self.slots[place] = vertex;
        self.places[vertex as usize] = place as u32;
    }
}
