//! A table's row, and the counters in its key: a bit for each variable in scope and a count for each term.

use super::circuit::EMPTY;
use super::order::MOST_WORDS;
use super::region::Vertex;
use crate::arena::Record;
use crate::random::{hash, spread};
use crate::ratio::plus;

/// All of a row but its key.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Row {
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

impl Row {
    pub const EMPTY: Self =
        Self { penalty: 0, extra: 0, left: EMPTY, right: EMPTY, flips: 0, head: 0, next: 0, padding: 0 };

    #[cfg_attr(target_os = "none", inline(never))]
    pub fn pay(&mut self, penalty: i64) {
        (self.penalty, self.extra) = (plus(self.penalty, penalty), plus(self.extra, penalty));
    }
}

/// Clears the lowest bit that is set, and returns its number.
#[cfg_attr(target_os = "none", inline(never))]
pub(super) fn pop_bit(word: &mut u64) -> Option<usize> {
    let bit = (*word != 0).then(|| word.trailing_zeros() as usize);
    *word &= word.wrapping_sub(1);
    bit
}

/// A set of the bits of a key. The words past the key's length are 0, or else ignored.
pub(super) type Mask = [u64; MOST_WORDS];

/// The bucket of the bits of a key that are in a mask.
#[inline]
pub(super) fn bucket(key: &[u64], mask: &Mask, buckets: usize) -> usize {
    let mut state = 1;
    for word in 0..key.len() {
        state = hash(state, key[word] & mask[word]);
    }
    spread(state, buckets)
}

/// Whether two keys agree on the bits in a mask.
#[inline]
pub(super) fn agree(first: &[u64], second: &[u64], mask: &Mask) -> bool {
    (0..first.len()).all(|word| (first[word] ^ second[word]) & mask[word] == 0)
}

/// A vertex's counter in a key.
#[derive(Clone, Copy)]
pub(super) struct Counter<'g> {
    pub vertex: &'g Vertex,
    pub word: usize,
    pub shift: u32,
    pub field: u32,
}

impl Counter<'_> {
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn get(&self, key: &[u64]) -> u32 {
        (key[self.word] >> self.shift) as u32 & self.field
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub fn set(&self, key: &mut [u64], count: u32) {
        key[self.word] ^= u64::from(self.get(key) ^ count) << self.shift;
    }

    /// Advances a term's counter, and pays for what passes its cap.
    #[inline]
    pub fn advance(&self, row: &mut Record<Row>, steps: u32) {
        let count = self.get(&row.key) + steps;
        self.set(&mut row.key, count.min(self.vertex.cap));
        row.pay(self.vertex.overflow(count));
    }
}

/// A term whose variables are all in the bag: their bits, and which of those count at 0.
pub(super) struct Filter<'g> {
    pub term: &'g Vertex,
    pub members: Mask,
    pub inverted: Mask,
}

impl Filter<'_> {
    /// The term's count from the `known` bits of a key.
    #[inline]
    pub fn count(&self, key: &[u64], known: &Mask) -> u32 {
        let mut count = 0;
        for word in 0..key.len() {
            count += ((key[word] ^ self.inverted[word]) & self.members[word] & known[word]).count_ones();
        }
        count
    }
}
