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
        debug_assert!(id.index() < Self::MOST_IDS);
        Self((rank.sort_key() | Self::ID_BITS) - id.index() as u64)
    }

    /// A rank halfway to one that is no lower. It is above this one, unless the two are equal.
    pub fn midway_to(self, higher: Self) -> Self {
        Self(self.0 + (higher.0 - self.0).div_ceil(2))
    }

    /// Whether its ratio is the greater, whatever the ids.
    #[inline]
    pub fn outranks(self, other: Self) -> bool {
        self.0 > other.0 | Self::ID_BITS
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
            heap.sift_down(at, heap.slots[at], |_, _| {});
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

    /// The greatest entry but one.
    pub fn runner_up(&self) -> Option<T> {
        self.entries().iter().skip(1).take(2).copied().max()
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
        let at = self.sift_up(self.len - 1, entry, |_, _| {});
        self.slots[at] = entry;
    }

    /// Puts `entry` in place of the greatest one.
    pub fn replace(&mut self, entry: T) {
        self.sift_down(0, entry, |_, _| {});
    }

    /// As `pop`. `on_move` hears of each entry that gets a new place.
    fn pop_noting(&mut self, on_move: impl FnMut(T, usize)) -> Option<T> {
        let top = self.peek()?;
        self.len -= 1;
        if self.len > 0 {
            self.sift_down(0, self.slots[self.len], on_move);
        }
        self.slots[self.len] = top;
        Some(top)
    }

    /// Moves the vacancy at `at` up past all that is less than `entry`, and returns where it ends.
    fn sift_up(&mut self, mut at: usize, entry: T, mut on_move: impl FnMut(T, usize)) -> usize {
        while at > 0 && self.slots[(at - 1) / 2] < entry {
            self.slots[at] = self.slots[(at - 1) / 2];
            on_move(self.slots[at], at);
            at = (at - 1) / 2;
        }
        at
    }

    /// Moves the vacancy at `at` down past all that is greater than `entry`, and fills it with that.
    fn sift_down(&mut self, mut at: usize, entry: T, mut on_move: impl FnMut(T, usize)) {
        let slots = &mut self.slots[..self.len];
        while 2 * at + 1 < slots.len() {
            let left = 2 * at + 1;
            let child = left + usize::from(left + 1 < slots.len() && slots[left + 1] > slots[left]);
            if slots[child] <= entry {
                break;
            }
            slots[at] = slots[child];
            on_move(slots[at], at);
            at = child;
        }
        slots[at] = entry;
        on_move(entry, at);
    }
}

/// Sorts into rising order, in a fixed amount of stack.
pub(crate) fn sort<T: Copy + Ord>(items: &mut [T]) {
    if !items.is_sorted() {
        // Heapsort: each entry that is popped lands just past the heap's end.
        let len = items.len();
        let mut heap = Heap::new(items, len);
        while heap.pop().is_some() {}
    }
}

/// An entry of a [`Queue`]. Its key is in two halves, so that it takes 12 bytes on every platform.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
struct Keyed {
    high: u32,
    low: u32,
    item: u32,
}

/// Items by least key, and then by least number. An item's key can change.
pub(crate) struct Queue<'a> {
    heap: Heap<'a, Reverse<Keyed>>,
    /// Each item's place in the heap, or `NONE`.
    places: &'a mut [u32],
}

impl<'a> Queue<'a> {
    pub fn new(items: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let heap = Heap::new(arena.alloc(items, Reverse(Keyed::default()))?, 0);
        Ok(Self { heap, places: arena.alloc(items, NONE)? })
    }

    /// Inserts an item, or changes its key.
    pub fn set(&mut self, item: u32, key: u64) {
        let Self { heap, places } = self;
        let mut at = places[item as usize] as usize;
        if at == NONE as usize {
            at = heap.len;
            heap.len += 1;
        }
        let entry = Reverse(Keyed { high: (key >> 32) as u32, low: key as u32, item });
        let mut on_move = |Reverse(moved): Reverse<Keyed>, to: usize| places[moved.item as usize] = to as u32;
        let at = heap.sift_up(at, entry, &mut on_move);
        heap.sift_down(at, entry, on_move);
    }

    /// Removes the item with the least key.
    pub fn pop(&mut self) -> Option<u32> {
        let Self { heap, places } = self;
        let Reverse(least) = heap.pop_noting(|Reverse(moved), to| places[moved.item as usize] = to as u32)?;
        places[least.item as usize] = NONE;
        Some(least.item)
    }
}
