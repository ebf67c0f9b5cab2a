//! The stack of the DP's tables, and the two operations on it that go by hashing: joining two tables, and merging the
//! states that have equal keys.
//!
//! A table holds only the states that occur. No penalty is negative, so a state is dropped as soon as its own penalty,
//! those that its key commits it to, and the least of every other open table add up to more than its tree may pay.

use super::arcs::{Arc, EMPTY, FLIP};
use super::order::{MOST_WORDS, Order, counter_mask};
use super::region::{BETTER, Graph, VertexId};
use super::states::{Counter, Mask, State, agree, bucket, pop_bit};
use crate::base::arena::Records;
use crate::base::ids::NONE;
use crate::base::meter::{Halt, Meter};
use crate::bound::INFINITE;
use crate::model::VarId;

/// While states are merged, this marks a state's `next` as the number of the best state that has the same key.
const DUPLICATE: u32 = 1 << 31;
/// What ends a bucket meanwhile: `NONE` without that mark.
const END: u32 = NONE & !DUPLICATE;
const WHOLE_KEY: &Mask = &[u64::MAX; MOST_WORDS];

/// A finished table on the stack.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Table {
    /// Its first state. It ends where the next table starts.
    pub start: u64,
    pub least_penalty: i64,
}

/// What the tables need to know of their [`Region`](super::Region).
#[derive(Clone, Copy)]
pub(super) struct Wanted<'s> {
    pub vars: &'s [VarId],
    pub slack: i64,
    pub limit: i64,
}

/// With `ONE_WORD`, it is compiled for keys of one word.
pub(super) struct Tables<'s, 'a, const ONE_WORD: bool> {
    pub wanted: Wanted<'s>,
    pub graph: &'s Graph<'s>,
    pub order: &'s Order<'s>,
    /// The states of the open tables grow from the front of the free memory, and the arcs from the back.
    pub states: Records<'s, 'a, State, Arc, ONE_WORD>,
    /// The table of each position in the order.
    pub finished: &'a mut [Table],
    /// The vertex of the current bag that each bit of a key belongs to.
    pub owners: &'a mut [VertexId],
    /// The bits of the current bag that are variables.
    pub var_bits: Mask,
    /// Those of them for which the top table has states with both values. The others are still 0 in every state.
    pub introduced: Mask,
    /// What the tree may still pay beyond the least penalties of the tables that are not being worked on.
    pub allowance: i64,
    pub gate_count: u32,
}

impl<'s, const ONE_WORD: bool> Tables<'s, '_, ONE_WORD> {
    #[inline]
    pub fn counter(&self, vertex: VertexId) -> Counter<'s> {
        let first_bit = self.order.places[vertex].first_bit;
        let vertex = &self.graph.vertices[vertex];
        let word = if ONE_WORD { 0 } else { first_bit as usize / 64 };
        Counter { vertex, word, shift: first_bit % 64, mask: counter_mask(vertex.cap) }
    }

    /// Whether a state is within the tree's limit, once it has paid `foreseen` more, and for the variables that are at
    /// their dearer values in its key.
    #[inline]
    pub fn is_live(&self, at: usize, foreseen: i64) -> bool {
        let state = self.states.get(at);
        let mut penalty = state.penalty.saturating_add(foreseen);
        if penalty > self.allowance {
            return false;
        }
        for word in 0..state.key.len() {
            let mut dearer = state.key[word] & self.var_bits[word];
            while let Some(bit) = pop_bit(&mut dearer) {
                penalty = penalty.saturating_add(self.graph.vertices[self.owners[64 * word + bit]].unit_penalty);
            }
        }
        penalty <= self.allowance
    }

    /// Records how a state is reached as an arc into a new gate.
    #[inline]
    pub fn give_gate(&mut self, at: usize) -> Result<(), Halt> {
        let state = self.states.get_mut(at);
        let arc = state.arc_to(self.gate_count);
        state.left = self.gate_count;
        state.right = EMPTY;
        state.unrecorded = 0;
        self.gate_count += 1;
        if self.gate_count == FLIP {
            return Err(Halt::Full);
        }
        Ok(self.states.push_back(arc)?)
    }

    /// Empties the hash index of the states from `from` on.
    fn clear_index(&mut self, from: usize) {
        for at in from..self.states.len() {
            self.states.get_mut(at).bucket_head = NONE;
        }
    }

    /// The state that holds the head of the bucket of state `at`, in an index of the states from `from` up to `end`.
    #[inline]
    fn bucket_of(&self, at: usize, mask: &Mask, from: usize, end: usize) -> usize {
        from + bucket(&self.states.get(at).key, mask, end - from)
    }

    /// Replaces the two top tables, which start at `start` and `middle`, by the sums of their states that agree on the
    /// `shared` variables. There is no table if no sum is live.
    #[inline(never)] // A hot loop, which needs the registers to itself.
    pub fn join(
        &mut self,
        start: usize,
        middle: usize,
        shared: &Mask,
        meter: &mut Meter,
    ) -> Result<Option<Table>, Halt> {
        let end = self.states.len();
        debug_assert!(start < middle && middle < end, "an empty table ends the tree");
        self.clear_index(middle);
        for at in middle..end {
            meter.tick(1)?;
            let bucket = self.states.get_mut(self.bucket_of(at, shared, middle, end));
            let previous_head = core::mem::replace(&mut bucket.bucket_head, (at - middle) as u32);
            self.states.get_mut(at).next = previous_head;
        }
        for at in start..middle {
            let mut next = self.states.get(self.bucket_of(at, shared, middle, end)).bucket_head;
            let mut work = 3;
            while next != NONE {
                let partner = middle + next as usize;
                let lower = self.states.get(at);
                let upper = self.states.get(partner);
                next = upper.next;
                work += 2;
                if lower.penalty + upper.penalty <= self.allowance && agree(&lower.key, &upper.key, shared) {
                    self.push_sum(at, partner)?;
                    work += 8;
                }
            }
            meter.tick(self.states.words() * work)?;
        }
        self.merge_equal_keys(end, start, meter)
    }

    /// Pushes the state that two states make together, if it is live.
    #[inline]
    fn push_sum(&mut self, first: usize, second: usize) -> Result<(), Halt> {
        let new = self.states.duplicate(first)?;
        let (other, sum) = self.states.pair(second, new);
        debug_assert!(sum.right == EMPTY && other.right == EMPTY, "a state of a finished table has one input");
        sum.penalty += other.penalty;
        sum.unrecorded += other.unrecorded;
        sum.flips += other.flips;
        // If either input is `EMPTY`, it goes on the right, and the sum needs no gate of its own.
        sum.right = sum.left.min(other.left);
        sum.left = sum.left.max(other.left);
        for word in 0..self.states.words() {
            let bits = self.states.get(second).key[word];
            self.states.get_mut(new).key[word] |= bits & self.var_bits[word];
            // The other bits are the counters of rows, which add up.
            let mut counts = bits & !self.var_bits[word];
            while counts != 0 {
                let row = self.counter(self.owners[64 * word + counts.trailing_zeros() as usize]);
                row.add(self.states.get_mut(new), counts >> row.shift & u64::from(row.mask));
                counts &= !(u64::from(row.mask) << row.shift);
            }
        }
        if !self.is_live(new, 0) {
            self.states.truncate(new);
        }
        Ok(())
    }

    /// Makes a table that starts at `to` of the states from `from` on, with one state for each distinct key. There is no
    /// table if there are no states.
    pub fn merge_equal_keys(&mut self, from: usize, to: usize, meter: &mut Meter) -> Result<Option<Table>, Halt> {
        let end = self.states.len();
        if end - from >= DUPLICATE as usize {
            return Err(Halt::Full);
        }
        self.mark_duplicates(from, end, meter)?;
        if self.wanted.slack != BETTER {
            self.record_duplicates(from, end)?;
        }
        let mut kept_end = to;
        let mut least_penalty = INFINITE;
        for at in from..end {
            meter.tick(1)?;
            let state = self.states.get(at);
            if state.next < DUPLICATE {
                least_penalty = least_penalty.min(state.penalty);
                // The next operation may need the right input.
                if state.right != EMPTY {
                    self.give_gate(at)?;
                }
                self.states.copy(at, kept_end);
                kept_end += 1;
            }
        }
        self.states.truncate(kept_end);
        Ok((end > from).then_some(Table { start: to as u64, least_penalty }))
    }

    /// Of the states that share a key, moves the best into the place of the first, and marks the others as `DUPLICATE`.
    #[inline(always)]
    fn mark_duplicates(&mut self, from: usize, end: usize, meter: &mut Meter) -> Result<(), Halt> {
        self.clear_index(from);
        for at in from..end {
            meter.tick(3)?;
            let bucket = self.bucket_of(at, WHOLE_KEY, from, end);
            let head = self.states.get(bucket).bucket_head & !DUPLICATE;
            let mut equal = head;
            while equal != END
                && !agree(&self.states.get(from + equal as usize).key, &self.states.get(at).key, WHOLE_KEY)
            {
                equal = self.states.get(from + equal as usize).next;
            }
            if equal == END {
                self.states.get_mut(bucket).bucket_head = (at - from) as u32;
                self.states.get_mut(at).next = head;
                continue;
            }
            let (best, state) = self.states.pair(from + equal as usize, at);
            if (state.penalty, state.flips) < (best.penalty, best.flips) {
                core::mem::swap(&mut **best, &mut **state);
                // The links of the index belong to the places, so they go back.
                core::mem::swap(&mut best.bucket_head, &mut state.bucket_head);
                best.next = state.next;
            }
            state.next = DUPLICATE | equal;
        }
        Ok(())
    }

    /// Records each duplicate as one more arc into the gate of the best state with its key.
    ///
    /// A duplicate that pays more than the slack beyond that state is left out. The best state can take its place in any
    /// assignment, so none that holds it is within the slack of the least penalty.
    #[inline(always)]
    fn record_duplicates(&mut self, from: usize, end: usize) -> Result<(), Halt> {
        let first_new_gate = self.gate_count;
        for at in from..end {
            let state = self.states.get(at);
            let best = from + (state.next & !DUPLICATE) as usize;
            if state.next >= DUPLICATE && state.penalty - self.states.get(best).penalty <= self.wanted.slack {
                if self.states.get(best).left < first_new_gate {
                    self.give_gate(best)?;
                }
                let gate = self.states.get(best).left;
                self.states.push_back(self.states.get(at).arc_to(gate))?;
            }
        }
        Ok(())
    }
}
