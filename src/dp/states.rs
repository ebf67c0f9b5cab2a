//! A table's state, and the counters in its key: a bit for each variable in scope and a count for each row.

use super::nodes::{Arc, EMPTY};
use super::order::MOST_WORDS;
use super::region::Vertex;
use crate::base::arena::Record;
use crate::base::random::{hash, spread};

/// All of a state but its key.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct State {
    /// The least penalty with this key, and the part of it that is in no arc yet.
    pub penalty: i64,
    pub extra: i64,
    /// How it is reached, as in an arc. It gets a node of its own only when it needs one.
    pub left: u32,
    pub right: u32,
    /// The fewest flips at that penalty.
    pub flips: u32,
    /// A table's states double as its hash index: the first state of a bucket, and the next state in this one's bucket.
    pub head: u32,
    pub next: u32,
    padding: u32,
}

impl State {
    pub const EMPTY: Self =
        Self { penalty: 0, extra: 0, left: EMPTY, right: EMPTY, flips: 0, head: 0, next: 0, padding: 0 };

    pub fn pay(&mut self, penalty: i64) {
        (self.penalty, self.extra) = (self.penalty.saturating_add(penalty), self.extra.saturating_add(penalty));
    }

    /// How it is reached, as an arc into a node.
    #[inline]
    pub fn arc_to(&self, to: u32) -> Arc {
        Arc { penalty: self.extra, to, left: self.left, right: self.right, sibling: 0 }
    }
}

/// Clears the lowest bit that is set, and returns its number.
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
    pub fn get(&self, key: &[u64]) -> u32 {
        (key[self.word] >> self.shift) as u32 & self.field
    }

    pub fn set(&self, key: &mut [u64], count: u32) {
        key[self.word] ^= u64::from(self.get(key) ^ count) << self.shift;
    }

    /// Advances a row's counter, and pays for what passes its cap.
    #[inline]
    pub fn advance(&self, state: &mut Record<State>, steps: u64) {
        let count = u64::from(self.get(&state.key)) + steps;
        self.set(&mut state.key, count.min(self.vertex.cap.into()) as u32);
        state.pay(self.vertex.overflow(count));
    }
}

/// A unit row whose variables are all in the bag: their bits, and which of those count at 0.
pub(super) struct Filter<'g> {
    pub row: &'g Vertex,
    pub members: Mask,
    pub inverted: Mask,
}

impl Filter<'_> {
    /// The row's count from the `known` bits of a key.
    #[inline]
    pub fn count(&self, key: &[u64], known: &Mask) -> u32 {
        let mut count = 0;
        for word in 0..key.len() {
            count += ((key[word] ^ self.inverted[word]) & self.members[word] & known[word]).count_ones();
        }
        count
    }
}
