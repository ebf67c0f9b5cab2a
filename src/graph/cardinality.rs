//! Maximum cardinality search (Tarjan and Yannakakis, 1984): visits items one by one, each time one with the highest
//! tally, in linear time.

use crate::base::arena::{Arena, Full};
use crate::base::forest::number;

#[derive(Clone, Copy)]
#[repr(C)]
struct Item {
    /// Its place in the order.
    turn: u32,
    tally: u32,
}

pub(crate) struct CardinalitySearch<'a> {
    /// The `visited` items in turn, then the rest by falling tally.
    order: &'a mut [u32],
    items: &'a mut [Item],
    /// Where the items with each tally start, unless that is among the visited.
    starts: &'a mut [u32],
    visited: u32,
}

impl<'a> CardinalitySearch<'a> {
    /// No item may be raised more than `most` times.
    pub fn new(count: usize, most: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let order = number(arena.alloc(count, 0)?);
        let items = arena.alloc(count, Item { turn: 0, tally: 0 })?;
        items.iter_mut().zip(0..).for_each(|(item, turn)| item.turn = turn);
        Ok(Self { order, items, starts: arena.alloc(most, 0)?, visited: 0 })
    }

    /// Takes an item with the highest tally, unless all have been visited.
    pub fn visit(&mut self) -> Option<u32> {
        let item = *self.order.get(self.visited as usize)?;
        self.visited += 1;
        Some(item)
    }

    /// Adds one to an item's tally, unless it has been visited.
    pub fn raise(&mut self, item: u32) {
        let Item { turn, tally } = self.items[item as usize];
        if turn >= self.visited {
            // It trades places with the first of its class, and so becomes the last of the class above.
            let first = self.starts[tally as usize].max(self.visited);
            self.items[self.order[first as usize] as usize].turn = turn;
            self.order.swap(first as usize, turn as usize);
            self.items[item as usize] = Item { turn: first, tally: tally + 1 };
            self.starts[tally as usize] = first + 1;
        }
    }

    /// An item's place in the order, which is final once it is visited.
    pub fn turn(&self, item: u32) -> u32 {
        self.items[item as usize].turn
    }

    pub fn tally(&self, item: u32) -> u32 {
        self.items[item as usize].tally
    }

    pub fn order(&self) -> &[u32] {
        self.order
    }
}
