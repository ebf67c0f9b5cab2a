//! An array that is filled only when it is first needed. Filling megabytes would delay a first answer that never reads them.

use core::mem::MaybeUninit;
use core::slice;

use super::{Arena, Full};

pub(crate) struct Deferred<'a> {
    entries: &'a mut [MaybeUninit<u32>],
    /// It lies in the arena, so that a reborrowed array shares it.
    is_filled: &'a mut bool,
}

impl<'a> Arena<'a> {
    pub fn defer(&mut self, count: usize) -> Result<Deferred<'a>, Full> {
        let start = self.take(count, size_of::<u32>())?.as_ptr().cast();
        // SAFETY: the words are ours alone for `'a`, aligned and long enough, and a `MaybeUninit` may hold anything.
        let entries = unsafe { slice::from_raw_parts_mut(start, count) };
        Ok(Deferred { entries, is_filled: self.hold::<_, 1>(false)? })
    }
}

impl<'a> Deferred<'a> {
    pub fn reborrow(&mut self) -> Deferred<'_> {
        Deferred { entries: self.entries, is_filled: self.is_filled }
    }

    pub fn capacity(&self) -> usize {
        self.entries.len()
    }

    pub fn is_filled(&self) -> bool {
        *self.is_filled
    }

    /// The entries, which are first filled with `fill` unless they have been.
    pub fn or_fill(self, fill: u32) -> &'a mut [u32] {
        if !*self.is_filled {
            self.entries.fill(MaybeUninit::new(fill));
            *self.is_filled = true;
        }
        self.or_none()
    }

    /// The entries, or none while they have not been filled.
    pub fn or_none(self) -> &'a mut [u32] {
        // SAFETY: `or_fill` has written each of them.
        unsafe { slice::from_raw_parts_mut(self.entries.as_mut_ptr().cast(), self.filled_count()) }
    }

    /// As `or_none`, for reading.
    pub fn entries(&self) -> &[u32] {
        // SAFETY: as there.
        unsafe { slice::from_raw_parts(self.entries.as_ptr().cast(), self.filled_count()) }
    }

    fn filled_count(&self) -> usize {
        if *self.is_filled { self.entries.len() } else { 0 }
    }
}
