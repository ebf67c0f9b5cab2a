//! Carves the caller's block into arrays, with stack discipline.
//!
//! Every array starts on an 8-byte word, and the number of usable words depends on the block's length alone, not on its
//! address. Stored types must have the same size on every platform (no `usize`, no pointers, `repr(C)` with no
//! implicit padding), so that memory runs out at the same step everywhere.

#![allow(unsafe_code)]

use core::cell::Cell;
use core::marker::PhantomData;
use core::mem::{self, MaybeUninit};
use core::slice;

use crate::Workspace;

type Word = MaybeUninit<u64>;
const WORD: usize = 8;

/// The block has no room for a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Full;

/// The unused part of the block.
pub(crate) struct Arena<'a> {
    free: &'a mut [Word],
    /// Words in use outside `free`.
    used: usize,
    /// The most words ever in use. It lives in the block's first word.
    peak: &'a Cell<u64>,
    /// The bytes of the block that are in no word.
    rest: u8,
}

/// Words that hold `count` values of `T`.
fn words_for<T>(count: usize) -> Result<usize, Full> {
    const { assert!(align_of::<T>() <= WORD) };
    Ok(count.checked_mul(size_of::<T>()).ok_or(Full)?.div_ceil(WORD))
}

impl<'a> Arena<'a> {
    pub fn new(block: &'a mut Workspace) -> Result<Self, Full> {
        let count = block.len().saturating_sub(WORD - 1) / WORD;
        if count == 0 {
            return Err(Full);
        }
        let rest = (block.len() - count * WORD) as u8;
        let skip = block.as_ptr().addr().wrapping_neg() % WORD;
        // SAFETY: `skip < WORD` aligns the pointer, `skip + count * WORD <= block.len()`, and a `Word` may hold anything.
        let words = unsafe { slice::from_raw_parts_mut(block.as_mut_ptr().add(skip).cast::<Word>(), count) };
        let (first, free) = words.split_first_mut().ok_or(Full)?;
        Ok(Self { free, used: 1, peak: Cell::from_mut(first.write(1)), rest })
    }

    /// Lends the free space. Whatever is taken from the returned arena is released when its borrow ends.
    pub fn scope(&mut self) -> Arena<'_> {
        Arena { free: self.free, used: self.used, peak: self.peak, rest: self.rest }
    }

    /// The length of the smallest block that holds all that was ever in use at once.
    pub fn peak_bytes(&self) -> u64 {
        (self.peak.get() + 1) * WORD as u64 - 1
    }

    /// The length that the block would have without what is in use.
    pub fn block_bytes(&self) -> u64 {
        (self.free_bytes() + WORD) as u64 + u64::from(self.rest)
    }

    pub fn free_bytes(&self) -> usize {
        self.free.len() * WORD
    }

    fn note_peak(&self, extra: usize) {
        self.peak.set(self.peak.get().max((self.used + extra) as u64));
    }

    fn take(&mut self, count: Result<usize, Full>) -> Result<&'a mut [Word], Full> {
        let count = count?;
        if count > self.free.len() {
            return Err(Full);
        }
        let (taken, rest) = mem::take(&mut self.free).split_at_mut(count);
        self.free = rest;
        self.used += count;
        self.note_peak(0);
        Ok(taken)
    }

    /// An array of `count` copies of `fill`.
    pub fn alloc<T: Copy>(&mut self, count: usize, fill: T) -> Result<&'a mut [T], Full> {
        let start = self.take(words_for::<T>(count))?.as_mut_ptr().cast::<T>();
        // SAFETY: the words are ours alone for `'a`, aligned for `T` and long enough, and each value is written first.
        unsafe {
            slice::from_raw_parts_mut(start.cast::<MaybeUninit<T>>(), count).fill(MaybeUninit::new(fill));
            Ok(slice::from_raw_parts_mut(start, count))
        }
    }

    /// A copy of `values`.
    pub fn copy<T: Copy>(&mut self, values: &[T]) -> Result<&'a mut [T], Full> {
        let start = self.take(words_for::<T>(values.len()))?.as_mut_ptr().cast::<T>();
        // SAFETY: as in `alloc`; `values` cannot overlap words that were free.
        unsafe {
            start.copy_from_nonoverlapping(values.as_ptr(), values.len());
            Ok(slice::from_raw_parts_mut(start, values.len()))
        }
    }

    /// Runs `make` in a scope, and keeps only the two arrays that it returns, which must lie there in that order.
    pub fn keep<A: Copy, B: Copy, E: From<Full>>(
        &mut self,
        make: impl for<'x> FnOnce(&mut Arena<'x>) -> Result<(&'x [A], &'x [B]), E>,
    ) -> Result<(&'a mut [A], &'a mut [B]), E> {
        let (base, bytes) = (self.free.as_ptr().addr(), self.free_bytes());
        let mut scope = self.scope();
        let (first, second) = make(&mut scope)?;
        let (first_at, second_at) =
            (first.as_ptr().addr().wrapping_sub(base), second.as_ptr().addr().wrapping_sub(base));
        let (first_bytes, second_bytes, counts) =
            (size_of_val(first), size_of_val(second), (first.len(), second.len()));
        if first_at.saturating_add(first_bytes.next_multiple_of(WORD)) > second_at
            || second_at.saturating_add(second_bytes) > bytes
        {
            return Err(Full.into());
        }
        let block = self.free.as_mut_ptr().cast::<u8>();
        // SAFETY: both sources lie in the free words, and the first copy ends before the second source starts.
        unsafe {
            block.copy_from(block.add(first_at), first_bytes);
            block.add(first_bytes.next_multiple_of(WORD)).copy_from(block.add(second_at), second_bytes);
        }
        let first = self.take(words_for::<A>(counts.0))?.as_mut_ptr().cast();
        let second = self.take(words_for::<B>(counts.1))?.as_mut_ptr().cast();
        // SAFETY: the words are ours alone for `'a`, aligned, and hold the values just copied.
        Ok(unsafe { (slice::from_raw_parts_mut(first, counts.0), slice::from_raw_parts_mut(second, counts.1)) })
    }

    /// Two arrays of unknown length that grow toward each other through all the free space.
    pub fn piles<F: Copy, B: Copy>(&mut self) -> Piles<'_, 'a, F, B> {
        const { assert!(align_of::<F>() <= WORD && align_of::<B>() <= WORD) };
        Piles { arena: self, front: 0, back: 0, reach: 0, types: PhantomData }
    }
}

/// Two stacks in an arena's free space: one of `F` from its start, one of `B` from its end.
pub(crate) struct Piles<'s, 'a, F, B = u64> {
    arena: &'s mut Arena<'a>,
    front: usize,
    back: usize,
    /// The most bytes that the two have held, and that the arena's peak therefore covers.
    reach: usize,
    types: PhantomData<(F, B)>,
}

impl<'a, F: Copy, B: Copy> Piles<'_, 'a, F, B> {
    /// Succeeds if `extra` more bytes fit.
    #[inline]
    fn admit(&mut self, extra: usize) -> Result<(), Full> {
        let bytes = (self.front * size_of::<F>() + self.back * size_of::<B>()).saturating_add(extra);
        if bytes > self.reach {
            // One spare word lets `finish` round both piles up to whole words.
            if bytes.div_ceil(WORD) >= self.arena.free.len() {
                return Err(Full);
            }
            self.reach = bytes;
            self.arena.note_peak(bytes.div_ceil(WORD) + 1);
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.front
    }

    #[inline]
    pub fn push(&mut self, value: F) -> Result<(), Full> {
        self.admit(size_of::<F>())?;
        // SAFETY: `admit` checked that the slot lies in the free words, clear of the back pile.
        unsafe { self.arena.free.as_mut_ptr().cast::<F>().add(self.front).write(value) };
        self.front += 1;
        Ok(())
    }

    /// Pushes `count` copies of `fill` on the front pile.
    #[inline]
    pub fn extend(&mut self, count: usize, fill: F) -> Result<(), Full> {
        self.admit(count.saturating_mul(size_of::<F>()))?;
        // SAFETY: as in `push`.
        unsafe {
            let start = self.arena.free.as_mut_ptr().cast::<MaybeUninit<F>>().add(self.front);
            slice::from_raw_parts_mut(start, count).fill(MaybeUninit::new(fill));
        }
        self.front += count;
        Ok(())
    }

    pub fn truncate(&mut self, len: usize) {
        self.front = self.front.min(len);
    }

    pub fn truncate_back(&mut self, len: usize) {
        self.back = self.back.min(len);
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
        unsafe { self.arena.free.as_mut_ptr_range().end.cast::<B>().sub(self.back).write(value) };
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
        let free = self.arena.free.as_mut_ptr_range();
        // SAFETY: these slots were written by `push`, `extend` or `push_back`, and `admit` keeps the piles apart.
        unsafe {
            (
                slice::from_raw_parts_mut(free.start.cast(), self.front),
                slice::from_raw_parts_mut(free.end.cast::<B>().sub(self.back), self.back),
            )
        }
    }

    /// Keeps both piles, ordered as by `front` and `back`, and returns the space between them to the arena.
    pub fn finish(self) -> (&'a mut [F], &'a mut [B]) {
        let low = (self.front * size_of::<F>()).div_ceil(WORD);
        let high = (self.back * size_of::<B>()).div_ceil(WORD);
        let (front, rest) = mem::take(&mut self.arena.free).split_at_mut(low);
        let (rest, back) = rest.split_at_mut(rest.len() - high);
        self.arena.free = rest;
        self.arena.used += low + high;
        // SAFETY: both ranges hold the written slots, are disjoint, and are no longer part of the arena.
        unsafe {
            (
                slice::from_raw_parts_mut(front.as_mut_ptr().cast(), self.front),
                slice::from_raw_parts_mut(back.as_mut_ptr_range().end.cast::<B>().sub(self.back), self.back),
            )
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn capacity_ignores_alignment() {
        let mut block = [MaybeUninit::uninit(); 80];
        for skip in 0..8 {
            let mut arena = Arena::new(&mut block[skip..skip + 64]).unwrap();
            assert_eq!(arena.alloc(49, 0u8), Err(Full));
            assert_eq!(arena.alloc(6, 7u64).unwrap(), [7; 6]);
            assert_eq!(arena.peak_bytes(), 63);
        }
    }

    #[test]
    fn a_scope_returns_its_space() {
        let mut block = [MaybeUninit::uninit(); 64];
        let mut arena = Arena::new(&mut block).unwrap();
        let kept = arena.copy(&[1u32, 2, 3]).unwrap();
        arena.scope().alloc(4, 9u64).unwrap();
        assert_eq!(arena.free_bytes(), 32);
        assert_eq!(kept, [1, 2, 3]);
        assert_eq!(arena.alloc(usize::MAX, 0u64), Err(Full));
    }

    #[test]
    fn piles_meet_without_overlap() {
        let mut block = [MaybeUninit::uninit(); 64];
        let mut arena = Arena::new(&mut block).unwrap();
        let mut piles = arena.piles::<u8, u32>();
        let mut count = 0;
        while piles.push(count).is_ok() && piles.push_back(count.into()).is_ok() {
            count += 1;
        }
        let (front, back) = piles.finish();
        arena.alloc(arena.free_bytes(), 0xffu8).unwrap();
        assert_eq!(front, [0, 1, 2, 3, 4, 5, 6, 7]);
        assert_eq!(back, [7, 6, 5, 4, 3, 2, 1, 0]);
    }
}
