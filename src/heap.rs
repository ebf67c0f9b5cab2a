//! A max-heap of indices ranked by a ratio. It also does all of the engine's sorting, in little code.

use crate::ratio::Ratio;

/// Indices are below this.
pub(crate) const MOST_INDICES: usize = 1 << 28;

/// An index with the leading bits of its rank. Among equal ranks, the lowest index is the greatest.
pub(crate) fn ranked(rank: Ratio, index: usize) -> u64 {
    (rank.0 | (MOST_INDICES as u64 - 1)) - index as u64
}

pub(crate) fn index_of(entry: u64) -> usize {
    (!entry & (MOST_INDICES as u64 - 1)) as usize
}

pub(crate) struct Heap<'a> {
    slots: &'a mut [u64],
    len: usize,
}

impl<'a> Heap<'a> {
    /// A heap of the first `len` slots, with room for the rest.
    pub fn new(slots: &'a mut [u64], len: usize) -> Self {
        let mut heap = Self { slots, len };
        for at in (0..len / 2).rev() {
            heap.sink(at, heap.slots[at]);
        }
        heap
    }

    pub fn peek(&self) -> Option<u64> {
        self.slots[..self.len].first().copied()
    }

    /// Removes the greatest entry, and leaves it just past the heap's end.
    pub fn pop(&mut self) -> Option<u64> {
        let top = self.peek()?;
        self.len -= 1;
        self.sink(0, self.slots[self.len]);
        self.slots[self.len] = top;
        Some(top)
    }

    /// Puts `entry` in place of the greatest one.
    pub fn replace(&mut self, entry: u64) {
        self.sink(0, entry);
    }

    fn sink(&mut self, mut at: usize, entry: u64) {
        let slots = &mut self.slots[..self.len];
        while 2 * at + 1 < slots.len() {
            let left = 2 * at + 1;
            let child = left + usize::from(left + 1 < slots.len() && slots[left + 1] > slots[left]);
            if slots[child] <= entry {
                break;
            }
            slots[at] = slots[child];
            at = child;
        }
        if let Some(slot) = slots.get_mut(at) {
            *slot = entry;
        }
    }
}
