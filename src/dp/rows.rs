//! A table's row, and the counters in its key: a bit for each variable in scope and a count for each term.

use super::circuit::EMPTY;
use super::region::Vertex;
use crate::random::{hash, spread};

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Row<const WORDS: usize> {
    pub key: [u64; WORDS],
    /// The least penalty with this key, and the part of it that is in no arc yet.
    pub penalty: i64,
    pub extra: i64,
    /// How it is reached, as in an arc. It gets a node of its own only when it needs one.
    pub left: u32,
    pub right: u32,
    /// The fewest flips at that penalty.
    pub flips: u32,
    /// A table's rows double as its hash index: the first row of a bucket, and the next row in this one's bucket.
    pub head: u32,
    pub next: u32,
    padding: u32,
}

impl<const WORDS: usize> Row<WORDS> {
    pub const EMPTY: Self = Self {
        key: [0; WORDS],
        penalty: 0,
        extra: 0,
        left: EMPTY,
        right: EMPTY,
        flips: 0,
        head: 0,
        next: 0,
        padding: 0,
    };

    #[inline]
    pub fn pay(&mut self, penalty: i64) {
        (self.penalty, self.extra) = (self.penalty.saturating_add(penalty), self.extra.saturating_add(penalty));
    }
}

#[inline]
pub(super) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

#[inline]
pub(super) fn masked<const WORDS: usize>(key: &[u64; WORDS], mask: &[u64; WORDS]) -> [u64; WORDS] {
    core::array::from_fn(|word| key[word] & mask[word])
}

#[inline]
pub(super) fn bucket(key: &[u64], buckets: usize) -> usize {
    spread(key.iter().fold(1, |state, &word| hash(state, word)), buckets)
}

/// A vertex's counter in a key.
#[derive(Clone, Copy)]
pub(super) struct Counter<'g> {
    pub vertex: &'g Vertex,
    pub word: usize,
    pub shift: u32,
    pub field: u64,
}

impl Counter<'_> {
    #[inline]
    pub fn get<const WORDS: usize>(&self, key: &[u64; WORDS]) -> u32 {
        (key[self.word % WORDS] >> self.shift & self.field) as u32
    }

    #[inline]
    pub fn set<const WORDS: usize>(&self, key: &mut [u64; WORDS], count: u32) {
        key[self.word % WORDS] ^= u64::from(self.get(key) ^ count) << self.shift;
    }

    /// Advances a term's counter, and pays for what passes its cap.
    #[inline]
    pub fn advance<const WORDS: usize>(&self, row: &mut Row<WORDS>, steps: u32) {
        let count = self.get(&row.key) + steps;
        self.set(&mut row.key, count.min(self.vertex.cap));
        row.pay(self.vertex.overflow(count));
    }
}
