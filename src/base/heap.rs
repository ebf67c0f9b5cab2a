//! A binary max-heap, and what is built on it: sorting without recursion, and a queue whose keys can change.

use core::cmp::Reverse;

use super::arena::{Arena, Full};
use super::ids::{Id, NONE};
use super::ratio::Ratio;

/// An id with the leading bits of a ratio. Among equal ratios, the lowest id is the greatest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(crate) struct Ranked(u64);

impl Ranked {
    /// Ids are below this.
    pub const MOST_IDS: usize = 1 << 28;
    const ID_BITS: u64 = Self::MOST_IDS as u64 - 1;

    #[inline]
    pub fn new(rank: Ratio, id: impl Id) -> Self {
        Self((rank.sort_key() | Self::ID_BITS) - id.index() as u64)
    }

    #[inline]
    pub fn id<I: Id>(self) -> I {
        I::new((!self.0 & Self::ID_BITS) as usize)
    }
}

pub(crate) struct Heap<'a, T> {
    slots: &'a mut [T],
    len: usize,
}

impl<'a, T: Copy + Ord> Heap<'a, T> {
    /// A heap of the first `len` slots, with room for the rest.
    pub fn new(slots: &'a mut [T], len: usize) -> Self {
        let mut heap = Self { slots, len };
        for at in (0..len / 2).rev() {
            heap.sink(at, heap.slots[at], |_, _| {});
        }
        heap
    }

    /// The entries, in no useful order.
    pub fn entries(&self) -> &[T] {
        &self.slots[..self.len]
    }

    pub fn peek(&self) -> Option<T> {
        self.slots[..self.len].first().copied()
    }

    /// Removes the greatest entry, and leaves it just past the heap's end.
    pub fn pop(&mut self) -> Option<T> {
        self.pop_noting(|_, _| {})
    }

    /// How many more entries fit.
    pub fn room(&self) -> usize {
        self.slots.len() - self.len
    }

    pub fn push(&mut self, entry: T) {
        self.len += 1;
        let at = self.rise(self.len - 1, entry, |_, _| {});
        self.slots[at] = entry;
    }

    /// Puts `entry` in place of the greatest one.
    pub fn replace(&mut self, entry: T) {
        self.sink(0, entry, |_, _| {});
    }

    fn pop_noting(&mut self, placed: impl FnMut(T, usize)) -> Option<T> {
        let top = self.peek()?;
        self.len -= 1;
        if self.len > 0 {
            self.sink(0, self.slots[self.len], placed);
        }
        self.slots[self.len] = top;
        Some(top)
    }

    /// Moves the vacancy at `at` up past all that is less than `entry`, and returns where it ends.
    fn rise(&mut self, mut at: usize, entry: T, mut placed: impl FnMut(T, usize)) -> usize {
        while at > 0 && self.slots[(at - 1) / 2] < entry {
            self.slots[at] = self.slots[(at - 1) / 2];
            placed(self.slots[at], at);
            at = (at - 1) / 2;
        }
        at
    }

    /// Moves the vacancy at `at` down past all that is greater than `entry`, and fills it with that.
    fn sink(&mut self, mut at: usize, entry: T, mut placed: impl FnMut(T, usize)) {
        let slots = &mut self.slots[..self.len];
        while 2 * at + 1 < slots.len() {
            let left = 2 * at + 1;
            let child = left + usize::from(left + 1 < slots.len() && slots[left + 1] > slots[left]);
            if slots[child] <= entry {
                break;
            }
            slots[at] = slots[child];
            placed(slots[at], at);
            at = child;
        }
        slots[at] = entry;
        placed(entry, at);
    }
}

/// Sorts into rising order, in a fixed amount of stack.
pub(crate) fn sort<T: Copy + Ord>(items: &mut [T]) {
    if !items.is_sorted() {
        let len = items.len();
        let mut heap = Heap::new(items, len);
        while heap.pop().is_some() {}
    }
}

/// Items by least key, and then by least number. An item's key can change.
pub(crate) struct Queue<'a> {
    /// The two halves of a key, and the item.
    heap: Heap<'a, Reverse<[u32; 3]>>,
    /// Each item's place in the heap, or `NONE`.
    places: &'a mut [u32],
}

impl<'a> Queue<'a> {
    pub fn new(items: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self { heap: Heap::new(arena.alloc(items, Reverse([0; 3]))?, 0), places: arena.alloc(items, NONE)? })
    }

    /// Inserts an item, or changes its key.
    pub fn set(&mut self, item: u32, key: u64) {
        let Self { heap, places } = self;
        let (entry, mut at) = (Reverse([(key >> 32) as u32, key as u32, item]), places[item as usize] as usize);
        if at == NONE as usize {
            (at, heap.len) = (heap.len, heap.len + 1);
        }
        let mut placed = |Reverse([.., item]): Reverse<[u32; 3]>, at: usize| places[item as usize] = at as u32;
        let at = heap.rise(at, entry, &mut placed);
        heap.sink(at, entry, placed);
    }

    /// Removes the item with the least key.
    pub fn pop(&mut self) -> Option<u32> {
        let Self { heap, places } = self;
        let Reverse([.., item]) = heap.pop_noting(|Reverse([.., item]), at| places[item as usize] = at as u32)?;
        places[item as usize] = NONE;
        Some(item)
    }
}
