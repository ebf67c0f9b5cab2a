//! Finds the candidates that a node must branch on, by covering the others with weighted cliques.
//!
//! At any rate on the budget, the items that are added gain at most the priced room and their reduced weights. A
//! selection holds one item of a clique at most. So if cliques carry weights, and those around each item add up to its
//! reduced weight, their sum bounds the reduced weights of any selection (Held, Cook and Sewell, 2012). The candidates
//! that can be covered without that bound reaching the cutoff need no branch: a selection that matters holds another.

use super::item::Rate;
use super::packing::Packing;
use crate::base::arena::{Arena, Full};
use crate::base::bits::{WORD_BITS, insert, remove, words};
use crate::base::ids::Id;

pub(super) struct CliqueCover<'a> {
    /// The part of each item's reduced weight that no clique carries yet, and the items that have any.
    pub residuals: &'a mut [u64],
    uncovered: &'a mut [u64],
    /// The members of the clique in hand.
    clique: &'a mut [u32],
}

impl<'a> CliqueCover<'a> {
    /// For at most so many items.
    pub fn new(count: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self {
            residuals: arena.alloc(count, 0)?,
            uncovered: arena.alloc(words(count), 0)?,
            clique: arena.alloc(count, 0)?,
        })
    }

    /// Writes the candidates of which any selection that gains `goal` within `room` holds one. They all fit.
    /// Returns a bound on what they can gain. Both are scaled as the rate is.
    #[inline(never)] // A hot loop with three callers, which needs the registers to itself.
    pub fn branches(
        &mut self,
        packing: &mut Packing,
        rate: Rate,
        room: i64,
        goal: u64,
        candidates: &[u64],
        branches: &mut [u64],
    ) -> u64 {
        let mut bound = (rate.price * room) as u64;
        for (word, &members) in candidates.iter().enumerate() {
            let mut gaining = 0;
            let mut rest = members;
            while rest != 0 {
                let bit = rest.trailing_zeros() as usize;
                rest &= rest - 1;
                let reduced_weight = rate.reduce(&packing.knapsack.items[word * WORD_BITS + bit]);
                self.residuals[word * WORD_BITS + bit] = reduced_weight as u64;
                gaining |= u64::from(reduced_weight > 0) << bit;
                packing.work += 2;
            }
            self.uncovered[word] = gaining;
            // If the priced room alone reaches the goal, so might items that gain nothing.
            branches[word] = if bound < goal { 0 } else { members };
        }
        let mut residual_of_branches = 0;
        // The least promising go first, so that the branches are the most promising.
        for word in (0..candidates.len()).rev() {
            while self.uncovered[word] != 0 {
                let seed = word * WORD_BITS + self.uncovered[word].ilog2() as usize;
                if bound + self.residuals[seed] >= goal {
                    residual_of_branches += self.residuals[seed];
                    remove(self.uncovered, seed);
                    insert(branches, seed);
                } else {
                    bound += self.add_clique(packing, word);
                }
            }
        }
        bound + residual_of_branches
    }

    /// Grows a clique from the last uncovered item, which is in the word `last`, and gives it the least residual of its
    /// members, which it returns.
    #[inline]
    fn add_clique(&mut self, packing: &mut Packing, last: usize) -> u64 {
        let mut weight = u64::MAX;
        let mut size = 0;
        for word in (0..last + 1).rev() {
            let rivals = |member: usize| packing.conflicts.word(member, word);
            let mut joining =
                self.clique[..size].iter().fold(self.uncovered[word], |bits, member| bits & rivals(member.index()));
            while joining != 0 {
                let member = word * WORD_BITS + joining.ilog2() as usize;
                self.clique[size] = member as u32;
                size += 1;
                weight = weight.min(self.residuals[member]);
                joining &= rivals(member);
            }
        }
        for member in self.clique[..size].iter().map(|member| member.index()) {
            self.residuals[member] -= weight;
            self.uncovered[member / WORD_BITS] ^= u64::from(self.residuals[member] == 0) << (member % WORD_BITS);
        }
        packing.work += (size + 2) * (last + 4);
        weight
    }
}
