//! Visits items one by one, each time one with the highest tally, as a maximum cardinality search does.

use crate::arena::{Arena, Full};

pub(crate) struct Tallies<'a> {
    /// The `visited` items in turn, then the rest by falling tally.
    pub order: &'a mut [u32],
    /// Each item's place in the order, and its tally.
    pub items: &'a mut [[u32; 2]],
    /// Where the items with each tally start, unless that is among the visited.
    starts: &'a mut [u32],
    pub visited: u32,
}

impl<'a> Tallies<'a> {
    /// No item may be raised more than `most` times.
    pub fn new(count: usize, most: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let (order, items) = (arena.alloc(count, 0)?, arena.alloc(count, [0; 2])?);
        for item in 0..count {
            (order[item], items[item][0]) = (item as u32, item as u32);
        }
        Ok(Self { order, items, starts: arena.alloc(most, 0)?, visited: 0 })
    }

    pub fn visit(&mut self) -> Option<usize> {
        let item = *self.order.get(self.visited as usize)?;
        self.visited += 1;
        Some(item as usize)
    }

    /// Adds one to an item's tally, and returns true, unless it has been visited.
    pub fn raise(&mut self, item: usize) -> bool {
        let [place, tally] = self.items[item];
        if place < self.visited {
            return false;
        }
        // It trades places with the first of its class, and so becomes the last of the class above.
        let first = self.starts[tally as usize].max(self.visited);
        self.items[self.order[first as usize] as usize][0] = place;
        self.order.swap(first as usize, place as usize);
        (self.items[item], self.starts[tally as usize]) = ([first, tally + 1], first + 1);
        true
    }
}
