//! A queue of sets, in which each stands at most once.

use core::mem;

use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, SetId};

pub(super) struct Agenda<'a> {
    /// The queue is `len` slots from `first` on, and wraps around.
    slots: &'a mut [SetId],
    first: usize,
    len: usize,
    is_listed: &'a mut By<SetId, bool>,
}

impl<'a> Agenda<'a> {
    pub fn new(set_count: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self {
            slots: arena.alloc(set_count, SetId(0))?,
            first: 0,
            len: 0,
            is_listed: arena.table(set_count, false)?,
        })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The set at a place in the queue.
    pub fn get(&self, place: usize) -> SetId {
        self.slots[self.slot(place)]
    }

    fn slot(&self, place: usize) -> usize {
        let slot = self.first + place;
        slot.checked_sub(self.slots.len()).unwrap_or(slot)
    }

    #[inline]
    pub fn push(&mut self, set: SetId) {
        if !mem::replace(&mut self.is_listed[set], true) {
            self.slots[self.slot(self.len)] = set;
            self.len += 1;
        }
    }

    pub fn pop(&mut self) -> Option<SetId> {
        self.len = self.len.checked_sub(1)?;
        let set = self.slots[self.first];
        self.first = self.slot(1);
        self.is_listed[set] = false;
        Some(set)
    }

    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
