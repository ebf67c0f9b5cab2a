//! A state of a table, and the counters in its key: a bit for each variable in scope, and a count for each row.

use super::arcs::{Arc, EMPTY};
use super::order::MOST_WORDS;
use super::region::Vertex;
use crate::base::arena::Record;
use crate::base::random::{hash, spread};

/// All of a state but its key.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct State {
    /// The least penalty of reaching this key.
    pub penalty: i64,
    /// The part of the penalty that no arc has recorded yet.
    pub unrecorded: i64,
    /// How the state is reached, as in an [`Arc`]. It gets a gate of its own only when it needs one.
    pub left: u32,
    pub right: u32,
    /// The fewest flips that reach it at that penalty.
    pub flips: u32,
    /// A table of `n` states is its own hash index of `n` buckets. This is the first state in the bucket that has this
    /// state's number.
    pub bucket_head: u32,
    /// The next state in the bucket that this state's key falls in.
    pub next: u32,
    padding: u32,
}

impl State {
    /// The state of a table that has decided nothing.
    pub const EMPTY: Self =
        Self { penalty: 0, unrecorded: 0, left: EMPTY, right: EMPTY, flips: 0, bucket_head: 0, next: 0, padding: 0 };

    #[cfg_attr(target_os = "none", inline(never))] // Firmware needs only one copy.
    pub fn pay(&mut self, penalty: i64) {
        debug_assert!(penalty >= 0);
        self.penalty = self.penalty.saturating_add(penalty);
        self.unrecorded = self.unrecorded.saturating_add(penalty);
    }

    /// How it is reached, as an arc into a gate.
    #[inline]
    pub fn arc_to(&self, gate: u32) -> Arc {
        Arc { penalty: self.unrecorded, to: gate, left: self.left, right: self.right, sibling: 0 }
    }
}

/// Clears the lowest bit that is set, and returns its number.
pub(super) fn pop_bit(word: &mut u64) -> Option<usize> {
    let bit = (*word != 0).then(|| word.trailing_zeros() as usize);
    *word &= word.wrapping_sub(1);
    bit
}

/// A set of the bits of a key. The words past the key's length are ignored.
pub(super) type Mask = [u64; MOST_WORDS];

/// Hashes the bits of a key that are in a mask to one of so many buckets.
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

/// Where a vertex's counter lies in a key: it is `key[word] >> shift & mask`.
#[derive(Clone, Copy)]
pub(super) struct Counter<'g> {
    pub vertex: &'g Vertex,
    pub word: usize,
    pub shift: u32,
    pub mask: u32,
}

impl Counter<'_> {
    pub fn get(&self, key: &[u64]) -> u32 {
        (key[self.word] >> self.shift) as u32 & self.mask
    }

    pub fn set(&self, key: &mut [u64], count: u32) {
        debug_assert!(count <= self.mask);
        key[self.word] ^= u64::from(self.get(key) ^ count) << self.shift;
    }

    /// Adds to a row's counter. What passes its cap is paid for at once, so the key need not remember it.
    #[inline]
    pub fn add(&self, state: &mut Record<State>, amount: u64) {
        let count = u64::from(self.get(&state.key)) + amount;
        self.set(&mut state.key, count.min(self.vertex.cap.into()) as u32);
        state.pay(self.vertex.overflow_penalty(count));
    }
}

/// A unit row whose variables are all in one bag. It needs no counter, since their bits give its count.
pub(super) struct EnclosedRow<'g> {
    pub row: &'g Vertex,
    /// The bits of its variables.
    pub members: Mask,
    /// Those of them that count when they are 0.
    pub inverted: Mask,
}

impl EnclosedRow<'_> {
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
