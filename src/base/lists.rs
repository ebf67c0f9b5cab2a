//! Many short lists in one array (compressed sparse rows), such as the neighbours of each vertex.

use core::mem;
use core::ops::Range;

use super::arena::{Arena, Full};
use super::ids::{By, Id};

/// What stands for a list: where it ends, and perhaps more.
pub(crate) trait Head: Copy {
    fn end(&self) -> u32;
    fn end_mut(&mut self) -> &mut u32;
}

impl Head for u32 {
    #[inline]
    fn end(&self) -> u32 {
        *self
    }

    #[inline]
    fn end_mut(&mut self) -> &mut u32 {
        self
    }
}

/// A list of `T` for each `I`. Each starts where the one before ends.
pub(crate) struct Lists<'a, I, T, H = u32> {
    pub heads: &'a mut By<I, H>,
    pub items: &'a mut [T],
}

impl<I: Id, T, H> Default for Lists<'_, I, T, H> {
    fn default() -> Self {
        Self { heads: Default::default(), items: &mut [] }
    }
}

impl<'a, I: Id, T: Copy + Default> Lists<'a, I, T> {
    /// Gathers the (list, item) pairs that `each` passes to its argument, in order. It runs twice, and must repeat itself.
    #[inline]
    pub fn gather(arena: &mut Arena<'a>, count: usize, each: impl FnMut(&mut Sink<I, T, u32>)) -> Result<Self, Full> {
        Self::gather_into(arena.table(count, 0)?, |total| arena.alloc(total, T::default()), each)
    }
}

impl<'a, I: Id, T: Copy, H: Head> Lists<'a, I, T, H> {
    /// As `gather`, under given heads, in the array that `room` provides for so many items.
    #[inline]
    pub fn gather_into<E>(
        heads: &'a mut By<I, H>,
        room: impl FnOnce(usize) -> Result<&'a mut [T], E>,
        mut each: impl FnMut(&mut Sink<I, T, H>),
    ) -> Result<Self, E> {
        heads.iter_mut().for_each(|head| *head.end_mut() = 0);
        each(&mut Sink { heads, items: &mut [] });
        let mut total = 0;
        for head in heads.iter_mut() {
            // The end becomes the list's start, and the second pass moves it on to the end.
            let len = head.end();
            *head.end_mut() = total;
            total += len;
        }
        let items = room(total as usize)?;
        each(&mut Sink { heads, items });
        Ok(Self { heads, items })
    }

    /// The number of lists.
    pub fn len(&self) -> usize {
        self.heads.len()
    }

    #[inline]
    pub fn range(&self, list: I) -> Range<usize> {
        let start = (**self.heads).get(list.index().wrapping_sub(1)).map_or(0, Head::end);
        start as usize..self.heads[list].end() as usize
    }

    #[inline]
    pub fn get(&self, list: I) -> &[T] {
        &self.items[self.range(list)]
    }

    /// As `get`, but lists that were never made are all empty.
    #[inline]
    pub fn get_or_empty(&self, list: I) -> &[T] {
        if self.heads.is_empty() { &[] } else { self.get(list) }
    }

    pub fn get_mut(&mut self, list: I) -> &mut [T] {
        let range = self.range(list);
        &mut self.items[range]
    }

    /// Becomes a copy of lists that are no more in number or in items.
    pub fn overwrite(&mut self, smaller: &Lists<I, T, H>) {
        self.heads = By::of_mut(&mut (**mem::take(&mut self.heads))[..smaller.heads.len()]);
        self.heads.copy_from_slice(smaller.heads);
        overwrite(&mut self.items, smaller.items);
    }
}

/// Makes some items a copy of others that are no more in number.
#[inline(always)]
pub(crate) fn overwrite<T: Copy>(items: &mut &mut [T], fewer: &[T]) {
    *items = &mut mem::take(items)[..fewer.len()];
    items.copy_from_slice(fewer);
}

/// Counts the items of each list on the first pass, and stores them on the second.
pub(crate) struct Sink<'s, I, T, H> {
    heads: &'s mut By<I, H>,
    items: &'s mut [T],
}

impl<I: Id, T, H: Head> Sink<'_, I, T, H> {
    #[inline]
    pub fn put(&mut self, list: I, item: T) {
        let cursor = self.heads[list].end_mut();
        if let Some(slot) = self.items.get_mut(*cursor as usize) {
            *slot = item;
        }
        *cursor += 1;
    }
}

/// The positions that a caller's offsets, which begin with 0, give to `index`; none if they have no such entry.
#[inline]
pub(crate) fn span(starts: &[u32], index: usize) -> Range<usize> {
    match starts.get(index..) {
        Some(&[start, end, ..]) => start as usize..end as usize,
        _ => 0..0,
    }
}

/// Moves the items that pass to the front, in order, and counts them.
#[inline]
pub(crate) fn retain<T: Copy>(items: &mut [T], mut keep: impl FnMut(T) -> bool) -> usize {
    let mut len = 0;
    for at in 0..items.len() {
        items[len] = items[at];
        len += usize::from(keep(items[at]));
    }
    len
}

/// A vector of fixed capacity in an arena. Its owner knows that the capacity suffices.
pub(crate) struct Stack<'a, T> {
    slots: &'a mut [T],
    len: usize,
}

impl<'a, T: Copy + Default> Stack<'a, T> {
    pub fn new(capacity: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self::over(arena.alloc(capacity, T::default())?))
    }
}

impl<'a, T: Copy> Stack<'a, T> {
    pub fn over(slots: &'a mut [T]) -> Self {
        Self { slots, len: 0 }
    }

    /// How many more items fit.
    pub fn room(&self) -> usize {
        self.slots.len() - self.len
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        self.slots[self.len] = item;
        self.len += 1;
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        Some(self.slots[self.len])
    }

    /// Removes an item, whose place the last one takes.
    pub fn swap_remove(&mut self, at: usize) {
        self.len -= 1;
        self.slots[at] = self.slots[self.len];
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn retain(&mut self, keep: impl FnMut(T) -> bool) {
        self.len = retain(self, keep);
    }

    /// Gives up the items, and all room for more.
    pub fn take(&mut self) -> &'a mut [T] {
        let len = mem::take(&mut self.len);
        &mut mem::take(&mut self.slots)[..len]
    }
}

impl<T> core::ops::Deref for Stack<'_, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.slots[..self.len]
    }
}

impl<T> core::ops::DerefMut for Stack<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.slots[..self.len]
    }
}
