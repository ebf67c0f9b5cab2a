//! Sets of small numbers as words of bits, and square matrices of them.

use super::arena::{Arena, Full};

pub(crate) const WORD_BITS: usize = 64;

/// The words of a set of numbers below `count`.
pub(crate) const fn words(count: usize) -> usize {
    count.div_ceil(WORD_BITS)
}

#[inline]
pub(crate) fn insert(set: &mut [u64], member: usize) {
    set[member / WORD_BITS] |= 1 << (member % WORD_BITS);
}

#[inline]
pub(crate) fn remove(set: &mut [u64], member: usize) {
    set[member / WORD_BITS] &= !(1 << (member % WORD_BITS));
}

/// A number beyond the set's words is not in it.
#[inline]
pub(crate) fn contains(set: &[u64], member: usize) -> bool {
    set.get(member / WORD_BITS).is_some_and(|word| word >> (member % WORD_BITS) & 1 == 1)
}

/// Adds the members of `other`.
#[inline]
pub(crate) fn unite(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
}

/// Removes the members of `other`.
#[inline]
pub(crate) fn subtract(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word &= !other);
}

/// Whether two sets share a member.
#[inline]
pub(crate) fn meet(set: &[u64], other: &[u64]) -> bool {
    set.iter().zip(other).any(|(word, other)| word & other != 0)
}

/// Whether every member of `set` is in `other`, which has as many words.
#[inline]
pub(crate) fn is_subset(set: &[u64], other: &[u64]) -> bool {
    set.iter().zip(other).all(|(word, other)| word & !other == 0)
}

pub(crate) fn count(set: &[u64]) -> u32 {
    set.iter().map(|word| word.count_ones()).sum()
}

/// The members, in rising order.
#[inline]
pub(crate) fn members<Word: Copy + Into<u64>>(set: &[Word]) -> impl Iterator<Item = usize> {
    let mut word = 0;
    let mut bits = set.first().map_or(0, |&first| first.into());
    core::iter::from_fn(move || {
        while bits == 0 {
            word += 1;
            bits = (*set.get(word)?).into();
        }
        let member = word * 8 * size_of::<Word>() + bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(member)
    })
}

/// The least member of a set that is at least `from`.
#[inline]
pub(crate) fn next(set: &[u64], from: usize) -> Option<usize> {
    let mut word = from / WORD_BITS;
    let mut bits = set.get(word)? & u64::MAX << (from % WORD_BITS);
    while bits == 0 {
        word += 1;
        bits = *set.get(word)?;
    }
    Some(word * WORD_BITS + bits.trailing_zeros() as usize)
}

/// A set for each number below a count, such as each vertex's neighbours. By default all are empty, and have no words.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BitMatrix<Bits> {
    bits: Bits,
    words: usize,
}

impl<Bits: AsRef<[u64]>> BitMatrix<Bits> {
    /// The words of a row.
    #[inline]
    pub fn words(&self) -> usize {
        self.words
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.bits.as_ref()[row * self.words..][..self.words]
    }

    /// One word of a row.
    #[inline]
    pub fn word(&self, row: usize, word: usize) -> u64 {
        self.bits.as_ref()[row * self.words + word]
    }
}

impl<'a> BitMatrix<&'a mut [u64]> {
    pub const fn bytes(count: usize) -> u64 {
        8 * count as u64 * words(count) as u64
    }

    pub fn new(count: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self { bits: arena.alloc(count.saturating_mul(words(count)), 0)?, words: words(count) })
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.bits[row * self.words..][..self.words]
    }

    /// Puts each of two numbers in the other's row.
    #[inline]
    pub fn join(&mut self, first: usize, second: usize) {
        insert(&mut self.bits[first * self.words..], second);
        insert(&mut self.bits[second * self.words..], first);
    }

    pub fn freeze(self) -> BitMatrix<&'a [u64]> {
        BitMatrix { bits: self.bits, words: self.words }
    }
}
