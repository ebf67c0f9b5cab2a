//! A pile of records whose length is known only at run time.

use core::ops::{Deref, DerefMut};
use core::ptr;

use super::{Arena, Full, Piles, WORD, Word};

/// Fixed fields, which it dereferences to, and a key of some words.
#[repr(C)]
pub(crate) struct Record<T> {
    fields: T,
    pub key: [u64],
}

impl<T> Deref for Record<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.fields
    }
}

impl<T> DerefMut for Record<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.fields
    }
}

/// Records on the front pile, and values of `B` on the back one. `ONE_WORD` makes it a constant that keys have one word.
pub(crate) struct Records<'s, 'a, T, B, const ONE_WORD: bool> {
    piles: Piles<'s, 'a, Word, B>,
    words: usize,
    /// The front pile holds this many whole records, and nothing else.
    len: usize,
    fields: core::marker::PhantomData<T>,
}

impl<'s, 'a, T: Copy, B: Copy, const ONE_WORD: bool> Records<'s, 'a, T, B, ONE_WORD> {
    pub fn new(arena: &'s mut Arena<'a>, words: u8) -> Self {
        const { assert!(align_of::<T>() <= WORD && size_of::<T>().is_multiple_of(WORD)) };
        Self { piles: arena.piles(), words: words.into(), len: 0, fields: core::marker::PhantomData }
    }

    /// The length of a key.
    #[inline(always)]
    pub fn words(&self) -> usize {
        if ONE_WORD { 1 } else { self.words }
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        size_of::<T>() / WORD + self.words()
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn place(&self, at: usize) -> *mut Record<T> {
        assert!(at < self.len);
        ptr::slice_from_raw_parts_mut(self.piles.start.wrapping_add(at * self.stride()), self.words()) as *mut Record<T>
    }

    pub fn get(&self, at: usize) -> &Record<T> {
        // SAFETY: the record lies in the front pile, is aligned, and was written when it was pushed.
        unsafe { &*self.place(at) }
    }

    pub fn get_mut(&mut self, at: usize) -> &mut Record<T> {
        // SAFETY: as in `get`.
        unsafe { &mut *self.place(at) }
    }

    /// Two records, of which the second lies later.
    pub fn pair(&mut self, first: usize, second: usize) -> (&mut Record<T>, &mut Record<T>) {
        assert!(first < second);
        // SAFETY: as in `get`, and they differ.
        unsafe { (&mut *self.place(first), &mut *self.place(second)) }
    }

    /// Pushes a record whose key is all zeros. Returns its index.
    #[inline]
    pub fn push(&mut self, fields: T) -> Result<usize, Full> {
        self.piles.extend(self.stride(), Word::new(0))?;
        self.len += 1;
        // SAFETY: the record has just been made room for.
        unsafe { self.place(self.len - 1).cast::<T>().write(fields) };
        Ok(self.len - 1)
    }

    /// Pushes a copy of a record. Returns its index.
    #[inline]
    pub fn duplicate(&mut self, at: usize) -> Result<usize, Full> {
        let source = self.place(at).cast::<Word>();
        self.piles.admit(self.stride() * WORD)?;
        // SAFETY: `admit` checked that the new record lies in the free words, clear of both piles.
        unsafe { source.copy_to_nonoverlapping(self.piles.start.add(self.piles.front), self.stride()) };
        self.piles.front += self.stride();
        self.len += 1;
        Ok(self.len - 1)
    }

    /// Overwrites the record at `to` with the one at `from`.
    #[inline]
    pub fn copy(&mut self, from: usize, to: usize) {
        if from != to {
            // SAFETY: both are whole records, and they differ.
            unsafe { self.place(from).cast::<Word>().copy_to_nonoverlapping(self.place(to).cast(), self.stride()) };
        }
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
        self.piles.front = self.len * self.stride();
    }

    pub fn back_len(&self) -> usize {
        self.piles.back
    }

    #[inline]
    pub fn push_back(&mut self, value: B) -> Result<(), Full> {
        self.piles.push_back(value)
    }

    pub fn truncate_back(&mut self, len: usize) {
        self.piles.back = self.piles.back.min(len);
    }

    /// Keeps the back pile, newest first, and returns it with the arena, which has the rest of the space again.
    pub fn finish(mut self) -> (&'a mut [B], &'s mut Arena<'a>) {
        self.truncate(0);
        let (_, back, arena) = self.piles.into_parts();
        (back, arena)
    }
}

#[cfg(test)]
mod tests {
    use core::mem::MaybeUninit;

    use super::*;

    #[test]
    fn records_keep_their_keys_apart() {
        let mut block = [MaybeUninit::uninit(); 135];
        let mut arena = Arena::new(&mut block).unwrap();
        let mut records = Records::<u64, u32, false>::new(&mut arena, 3);
        let first = records.push(7).unwrap();
        records.get_mut(first).key[2] = 9;
        records.push_back(5).unwrap();
        let (second, third) = (records.push(8).unwrap(), records.duplicate(first).unwrap());
        assert_eq!(records.duplicate(first), Err(Full));
        records.copy(second, first);
        for (at, fields, key) in [(first, 8, [0, 0, 0]), (second, 8, [0, 0, 0]), (third, 7, [0, 0, 9])] {
            assert_eq!((**records.get(at), &records.get(at).key), (fields, &key[..]));
        }
        assert_eq!(records.finish().0, [5]);
        assert_eq!(arena.free_bytes(), 112);
    }
}
