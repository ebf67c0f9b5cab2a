//! Many short lists in one array, such as the neighbours of each vertex.

use crate::arena::{Arena, Full};
use crate::problem::span;

pub(crate) struct Lists<'a, T> {
    starts: &'a mut [u32],
    items: &'a mut [T],
}

impl<'a, T: Copy + Default> Lists<'a, T> {
    /// Gathers the (list, item) pairs that `each` passes to its argument, in order. It runs twice, and must repeat itself.
    #[inline]
    pub fn gather(arena: &mut Arena<'a>, count: usize, mut each: impl FnMut(&mut Sink<T>)) -> Result<Self, Full> {
        Self::gather_from(arena, count, &mut each)
    }

    #[inline(never)]
    fn gather_from(arena: &mut Arena<'a>, count: usize, each: &mut dyn FnMut(&mut Sink<T>)) -> Result<Self, Full> {
        let starts = arena.alloc(count + 2, 0u32)?;
        each(&mut Sink { cursors: &mut starts[2..], items: &mut [] });
        let mut total = 0;
        for start in starts.iter_mut() {
            total += *start;
            *start = total;
        }
        let items = arena.alloc(total as usize, T::default())?;
        each(&mut Sink { cursors: &mut starts[1..], items });
        Ok(Self { starts, items })
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[T] {
        &self.items[span(self.starts, list)]
    }

    pub fn get_mut(&mut self, list: usize) -> &mut [T] {
        &mut self.items[span(self.starts, list)]
    }
}

/// Counts the items of each list on the first pass, and stores them on the second.
pub(crate) struct Sink<'s, T> {
    cursors: &'s mut [u32],
    items: &'s mut [T],
}

impl<T> Sink<'_, T> {
    #[inline]
    pub fn put(&mut self, list: usize, item: T) {
        if let Some(slot) = self.items.get_mut(self.cursors[list] as usize) {
            *slot = item;
        }
        self.cursors[list] += 1;
    }
}
