//! Keeps the columns of an active matrix in order of their lengths, as a doubly linked list for each length.

use crate::base::arena::{Arena, Full};
use crate::base::ids::{Id, NONE};

#[derive(Clone, Copy)]
#[repr(C)]
struct Link {
    previous: u32,
    next: u32,
    length: u32,
}

pub(super) struct Buckets<'a> {
    /// The first column of each length.
    heads: &'a mut [u32],
    links: &'a mut [Link],
    /// No column is longer.
    longest: usize,
}

impl<'a> Buckets<'a> {
    /// For so many columns, none of which is longer than that.
    pub fn new(columns: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let links = arena.alloc(columns, Link { previous: NONE, next: NONE, length: 0 })?;
        Ok(Self { heads: arena.alloc(columns + 1, NONE)?, links, longest: 0 })
    }

    pub fn clear(&mut self) {
        self.heads[..=self.longest].fill(NONE);
        self.longest = 0;
    }

    #[inline]
    pub fn insert(&mut self, column: usize, length: usize) {
        let next = core::mem::replace(&mut self.heads[length], column as u32);
        self.links[column] = Link { previous: NONE, next, length: length as u32 };
        if next != NONE {
            self.links[next.index()].previous = column as u32;
        }
        self.longest = self.longest.max(length);
    }

    #[inline]
    pub fn remove(&mut self, column: usize) {
        let Link { previous, next, length } = self.links[column];
        if previous == NONE {
            self.heads[length.index()] = next;
        } else {
            self.links[previous.index()].next = next;
        }
        if next != NONE {
            self.links[next.index()].previous = previous;
        }
    }

    /// The shortest column that is not empty.
    pub fn first(&self) -> Option<usize> {
        self.first_from(1)
    }

    /// The column that follows another in order of length.
    pub fn after(&self, column: usize) -> Option<usize> {
        let Link { next, length, .. } = self.links[column];
        if next == NONE { self.first_from(length.index() + 1) } else { Some(next.index()) }
    }

    fn first_from(&self, length: usize) -> Option<usize> {
        self.heads[..=self.longest].iter().skip(length).find(|&&head| head != NONE).map(|head| head.index())
    }
}
