//! Two arrays of unknown length that grow toward each other through all of an arena's free space.

use core::mem::{self, MaybeUninit};
use core::slice;

use super::{Arena, Full, WORD, Word};

/// Two stacks in an arena's free space: one of `F` from its start, one of `B` from its end.
pub(crate) struct Piles<'s, 'a, F, B = u64> {
    arena: &'s mut Arena<'a>,
    /// The two ends of the free space.
    pub(super) start: *mut F,
    end: *mut B,
    pub(super) front: usize,
    pub(super) back: usize,
    /// The most bytes that the two have held, and that the arena's peak therefore covers.
    claimed: usize,
}

impl<'a> Arena<'a> {
    pub fn piles<F: Copy, B: Copy>(&mut self) -> Piles<'_, 'a, F, B> {
        const { assert!(align_of::<F>() <= WORD && align_of::<B>() <= WORD) };
        let free = self.free.as_mut_ptr_range();
        Piles { arena: self, start: free.start.cast(), end: free.end.cast(), front: 0, back: 0, claimed: 0 }
    }

    /// Raises what two piles have `claimed` to `bytes`, if they fit.
    fn claim_for_piles(&self, claimed: &mut usize, bytes: usize) -> Result<(), Full> {
        if bytes > *claimed {
            // One spare word lets `finish` round both piles up to whole words.
            self.claim(bytes.div_ceil(WORD) + 1)?;
            *claimed = bytes;
        }
        Ok(())
    }

    /// Takes the words of two piles of so many bytes, which `claim_for_piles` has admitted. Returns the old ends of the free space.
    fn take_ends(&mut self, front: usize, back: usize) -> (*mut Word, *mut Word) {
        let start = front.div_ceil(WORD);
        let end = self.free.len() - back.div_ceil(WORD);
        let free = mem::take(&mut self.free).as_mut_ptr_range();
        // SAFETY: `claim_for_piles` left room to round each pile up to whole words, so the range lies in the free words.
        self.free = unsafe { slice::from_raw_parts_mut(free.start.add(start), end - start) };
        (free.start, free.end)
    }
}

impl<'s, 'a, F: Copy, B: Copy> Piles<'s, 'a, F, B> {
    /// Succeeds if `extra` more bytes fit. It is at most `isize::MAX`, so the sum cannot overflow.
    pub(super) fn admit(&mut self, extra: usize) -> Result<(), Full> {
        let bytes = self.front * size_of::<F>() + self.back * size_of::<B>();
        self.arena.claim_for_piles(&mut self.claimed, bytes + extra)
    }

    pub fn len(&self) -> usize {
        self.front
    }

    #[inline]
    pub fn push(&mut self, value: F) -> Result<(), Full> {
        self.admit(size_of::<F>())?;
        // SAFETY: `admit` checked that the slot lies in the free words, clear of the back pile.
        unsafe { self.start.add(self.front).write(value) };
        self.front += 1;
        Ok(())
    }

    /// Pushes `count` copies of `fill` on the front pile.
    #[inline]
    pub fn extend(&mut self, count: usize, fill: F) -> Result<(), Full> {
        self.admit(count.saturating_mul(size_of::<F>()).min(isize::MAX as usize))?;
        // SAFETY: as in `push`.
        let slots = unsafe { slice::from_raw_parts_mut(self.start.add(self.front).cast(), count) };
        slots.fill(MaybeUninit::new(fill));
        self.front += count;
        Ok(())
    }

    pub fn truncate(&mut self, len: usize) {
        self.front = self.front.min(len);
    }

    /// The front pile, oldest first.
    #[inline]
    pub fn front(&mut self) -> &mut [F] {
        self.both().0
    }

    #[inline]
    pub fn push_back(&mut self, value: B) -> Result<(), Full> {
        self.admit(size_of::<B>())?;
        self.back += 1;
        // SAFETY: `admit` checked that the slot lies in the free words, clear of the front pile.
        unsafe { self.end.sub(self.back).write(value) };
        Ok(())
    }

    /// The back pile, newest first.
    #[inline]
    pub fn back(&mut self) -> &mut [B] {
        self.both().1
    }

    /// Both piles at once.
    #[inline]
    pub fn both(&mut self) -> (&mut [F], &mut [B]) {
        // SAFETY: these slots were written by `push`, `extend` or `push_back`, and `admit` keeps the piles apart.
        unsafe {
            (
                slice::from_raw_parts_mut(self.start, self.front),
                slice::from_raw_parts_mut(self.end.sub(self.back), self.back),
            )
        }
    }

    /// Both piles, and the space between them.
    pub fn lend(&mut self) -> (&mut [F], &mut [B], Arena<'_>) {
        let front_words = (self.front * size_of::<F>()).div_ceil(WORD);
        let back_words = (self.back * size_of::<B>()).div_ceil(WORD);
        let words = self.arena.free.len() - front_words - back_words;
        let Arena { usable, peak, .. } = *self.arena;
        // SAFETY: `claim_for_piles` left room to round each pile up to whole words, so these are free words that neither holds.
        let free = unsafe { slice::from_raw_parts_mut(self.start.cast::<Word>().add(front_words), words) };
        let (front, back) = self.both();
        (front, back, Arena { free, usable, peak })
    }

    /// Keeps both piles, ordered as by `front` and `back`, and returns the space between them to the arena.
    pub fn finish(self) -> (&'a mut [F], &'a mut [B]) {
        let (front, back, _) = self.into_parts();
        (front, back)
    }

    /// As `finish`, with the arena.
    #[inline(always)]
    pub fn into_parts(self) -> (&'a mut [F], &'a mut [B], &'s mut Arena<'a>) {
        let (start, end) = self.arena.take_ends(self.front * size_of::<F>(), self.back * size_of::<B>());
        // SAFETY: the piles hold the written slots, are disjoint, and are no longer part of the arena.
        unsafe {
            (
                slice::from_raw_parts_mut(start.cast(), self.front),
                slice::from_raw_parts_mut(end.cast::<B>().sub(self.back), self.back),
                self.arena,
            )
        }
    }
}
