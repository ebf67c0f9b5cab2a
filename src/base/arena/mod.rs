//! Carves the caller's block into arrays, with stack discipline.
//!
//! Every array starts on an 8-byte word, and the number of usable words depends on the block's length alone, not on its
//! address. Stored types must have the same size on every platform (no `usize`, no pointers, `repr(C)` with no
//! implicit padding), so that memory runs out at the same step everywhere.

#![allow(unsafe_code)]

mod deferred;
mod piles;
mod records;
mod slot;

use core::cell::Cell;
use core::mem::{self, MaybeUninit};
use core::ptr::NonNull;
use core::slice;

pub(crate) use deferred::Deferred;
pub(crate) use piles::Piles;
pub(crate) use records::{Record, Records};
pub(crate) use slot::{Slot, Tenant};

use super::ids::{By, Id};
use super::moves::move_within;

/// The block of memory that a call works in. It may have any alignment and any contents.
///
/// Lend an array (`[MaybeUninit::uninit(); 32 * 1024]`) or, with `std`, a `Box::new_uninit_slice(bytes)` or the
/// `spare_capacity_mut()` of a `Vec::<u8>::with_capacity(bytes)`.
pub type Workspace = [MaybeUninit<u8>];

/// What an arena takes of a block for alignment and its own use.
pub(crate) const ARENA_BYTES: u64 = 16;

type Word = MaybeUninit<u64>;
const WORD: usize = 8;
const HALF: usize = WORD / 2;

/// The block has no room for a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Full;

/// The unused part of the block.
pub(crate) struct Arena<'a> {
    free: &'a mut [Word],
    /// The length of the block, less `WORD - 1` for alignment. Its whole words are `free` or in use.
    usable: usize,
    /// The most words ever in use. It lives in the block's first word.
    peak: &'a Cell<usize>,
}

impl<'a> Arena<'a> {
    pub fn new(block: &'a mut Workspace) -> Result<Self, Full> {
        let usable = block.len().checked_sub(WORD - 1).filter(|&usable| usable >= WORD).ok_or(Full)?;
        let offset = block.as_ptr().addr().wrapping_neg() % WORD;
        // SAFETY: the offset is below `WORD` and aligns the pointer, so `usable / WORD` words follow, and at least one.
        // A `Word` may hold anything, and a `usize` fits in it.
        unsafe {
            let first = block.as_mut_ptr().add(offset).cast::<Word>();
            let peak = Cell::from_mut((*first.cast::<MaybeUninit<usize>>()).write(1));
            Ok(Self { free: slice::from_raw_parts_mut(first.add(1), usable / WORD - 1), usable, peak })
        }
    }

    /// Lends the free space. Whatever is taken from the returned arena is released when its borrow ends.
    pub fn scope(&mut self) -> Arena<'_> {
        Arena { free: self.free, usable: self.usable, peak: self.peak }
    }

    /// Gives away all of the free space, for as long as this arena could have kept it.
    pub fn take_rest(&mut self) -> Self {
        Self { free: mem::take(&mut self.free), usable: self.usable, peak: self.peak }
    }

    /// Gives away so many bytes of the free space, for as long as this arena could have kept them.
    pub fn split_off(&mut self, bytes: usize) -> Result<Self, Full> {
        self.claim(bytes / WORD)?;
        let (taken, rest) = mem::take(&mut self.free).split_at_mut(bytes / WORD);
        self.free = rest;
        Ok(Self { free: taken, usable: self.usable - self.free_bytes(), peak: self.peak })
    }

    /// As `scope`, with at most so many bytes of the free space.
    pub fn scope_of(&mut self, bytes: u64) -> Arena<'_> {
        let words = (bytes / WORD as u64).min(self.free.len() as u64) as usize;
        let usable = self.usable - (self.free.len() - words) * WORD;
        Arena { free: &mut self.free[..words], usable, peak: self.peak }
    }

    /// The length of the smallest block that holds all that was ever in use at once.
    pub fn peak_bytes(&self) -> u64 {
        (self.peak.get() * WORD + WORD - 1) as u64
    }

    /// The length that the block would have without what is in use.
    pub fn block_bytes(&self) -> u64 {
        // A block also has the word of the peak, room for alignment, and perhaps part of a word at its end.
        (self.free_bytes() + WORD + (WORD - 1) + self.usable % WORD) as u64
    }

    pub fn free_bytes(&self) -> usize {
        self.free.len() * WORD
    }

    /// Fails unless `words` more are free, and counts them as in use for the peak.
    fn claim(&self, words: usize) -> Result<(), Full> {
        let left = self.free.len().checked_sub(words).ok_or(Full)?;
        self.peak.set(self.peak.get().max(self.usable / WORD - left));
        Ok(())
    }

    /// Room for `count` values of `size` bytes.
    fn take(&mut self, count: usize, size: usize) -> Result<NonNull<Word>, Full> {
        let words = count.checked_mul(size).ok_or(Full)?.div_ceil(WORD);
        self.claim(words)?;
        let (taken, rest) = mem::take(&mut self.free).split_at_mut(words);
        self.free = rest;
        Ok(NonNull::from(taken).cast())
    }

    /// An array of `count` copies of `fill`.
    pub fn alloc<T: Copy>(&mut self, count: usize, fill: T) -> Result<&'a mut [T], Full> {
        const { assert!(align_of::<T>() <= WORD) };
        let start = self.take(count, size_of::<T>())?.as_ptr().cast::<T>();
        // SAFETY: the words are ours alone for `'a`, aligned for `T` and long enough, and each value is written first.
        unsafe {
            slice::from_raw_parts_mut(start.cast::<MaybeUninit<T>>(), count).fill(MaybeUninit::new(fill));
            Ok(slice::from_raw_parts_mut(start, count))
        }
    }

    /// As `alloc`, indexed by an id.
    #[inline]
    pub fn table<I: Id, T: Copy>(&mut self, count: usize, fill: T) -> Result<&'a mut By<I, T>, Full> {
        self.alloc(count, fill).map(By::of_mut)
    }

    /// Room for a value that holds pointers, to keep it off the stack. It takes `BYTES` on every platform.
    #[inline]
    pub fn reserve<'h, T, const BYTES: usize>(&mut self) -> Result<&'h mut MaybeUninit<T>, Full>
    where
        'a: 'h,
    {
        const { assert!(align_of::<T>() <= WORD && size_of::<T>() <= BYTES && !mem::needs_drop::<T>()) };
        // SAFETY: the words are ours alone for `'a`, aligned for `T` and long enough.
        Ok(unsafe { self.take(1, BYTES)?.cast().as_mut() })
    }

    /// Moves a value to where `reserve` makes room for it.
    #[inline]
    pub fn hold<'h, T, const BYTES: usize>(&mut self, value: T) -> Result<&'h mut T, Full>
    where
        'a: 'h,
    {
        Ok(self.reserve::<T, BYTES>()?.write(value))
    }

    /// As `take_rest`, with the new arena itself in the block, so that a value there can keep piles in it.
    pub fn hold_rest(&mut self) -> Result<&'a mut Self, Full> {
        const BYTES: usize = 32;
        Ok(self.reserve::<_, BYTES>()?.write(self.take_rest()))
    }

    /// A copy of `values`.
    pub fn copy<T: Copy>(&mut self, values: &[T]) -> Result<&'a mut [T], Full> {
        const { assert!(align_of::<T>() <= WORD) };
        let start = self.take(values.len(), size_of::<T>())?.as_ptr().cast::<T>();
        // SAFETY: as in `alloc`; `values` cannot overlap words that were free.
        unsafe {
            start.copy_from_nonoverlapping(values.as_ptr(), values.len());
            Ok(slice::from_raw_parts_mut(start, values.len()))
        }
    }

    /// Runs `make` in a scope, and keeps only the two arrays that it returns, which must lie there in that order
    /// unless they are empty.
    pub fn keep<A: Copy, B: Copy, E: From<Full>>(
        &mut self,
        make: impl for<'x> FnOnce(&mut Arena<'x>) -> Result<(&'x [A], &'x [B]), E>,
    ) -> Result<(&'a mut [A], &'a mut [B]), E> {
        const { assert!(matches!((align_of::<A>(), align_of::<B>()), (HALF | WORD, HALF | WORD))) };
        let mut scope = self.scope();
        let (first, second) = make(&mut scope)?;
        // Only addresses and lengths outlive the scope.
        let first_address = first.as_ptr().addr();
        let first_len = first.len();
        let first_bytes = size_of_val(first);
        let second_address = second.as_ptr().addr();
        let second_len = second.len();
        let second_bytes = size_of_val(second);
        let low = self.move_down(first_address, first_bytes)?.as_ptr().cast();
        let high = self.move_down(second_address, second_bytes)?.as_ptr().cast();
        // SAFETY: the words are ours alone for `'a`, aligned, and hold the values just moved.
        Ok(unsafe { (slice::from_raw_parts_mut(low, first_len), slice::from_raw_parts_mut(high, second_len)) })
    }

    /// Moves the `bytes` at an address in the free space down to its start, and takes them. Both are multiples of `HALF`.
    fn move_down(&mut self, address: usize, bytes: usize) -> Result<NonNull<Word>, Full> {
        let offset = if bytes == 0 { 0 } else { address.wrapping_sub(self.free.as_ptr().addr()) / HALF };
        let count = bytes / HALF;
        // SAFETY: the words are ours, and a `MaybeUninit` may hold anything.
        let halves: &mut [MaybeUninit<u32>] =
            unsafe { slice::from_raw_parts_mut(self.free.as_mut_ptr().cast(), 2 * self.free.len()) };
        move_within(halves.get_mut(..offset + count).ok_or(Full)?, offset..offset + count, 0);
        self.take(bytes, 1)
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
