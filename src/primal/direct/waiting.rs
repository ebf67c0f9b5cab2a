//! The sets that a side row keeps out of a greedy selection for now.

use core::mem;

use super::selection::Selection;
use super::side_rows::{SideRowId, Term};
use crate::base::arena::{Arena, Full};
use crate::base::heap::{Heap, Ranked};
use crate::base::ids::{By, NONE, SetId};

/// Each set waits until a set with an amount of the other sign has joined its row.
pub(super) struct Waiting<'a> {
    /// For each row, the first set that waits with a negative amount, and the first with a positive one; or `NONE`.
    firsts: &'a mut By<SideRowId, [u32; 2]>,
    /// For each waiting set, the next one, and its own place in the heap.
    nexts: &'a mut By<SetId, u32>,
    ranks: &'a mut By<SetId, Ranked>,
}

impl<'a> Waiting<'a> {
    pub fn new(selection: &Selection, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let rows = selection.rows.len();
        let sets = if rows > 0 { selection.problem.set_count() } else { 0 };
        Ok(Self {
            firsts: arena.table(rows, [NONE; 2])?,
            nexts: arena.table(sets, NONE)?,
            ranks: arena.table(sets, Ranked::default())?,
        })
    }

    /// Has a set wait, because of one of its terms.
    pub fn park(&mut self, ranked: Ranked, obstacle: Term) {
        let set: SetId = ranked.id();
        let first = &mut self.firsts[obstacle.row][usize::from(obstacle.amount > 0)];
        self.nexts[set] = mem::replace(first, set.0);
        self.ranks[set] = ranked;
    }

    /// Whether a set waits for such a term.
    pub fn is_relieved_by(&self, term: Term) -> bool {
        self.firsts[term.row][usize::from(term.amount < 0)] != NONE
    }

    /// Puts the sets that a term relieves back in the heap.
    pub fn release(&mut self, term: Term, heap: &mut Heap<Ranked>) {
        let first = &mut self.firsts[term.row][usize::from(term.amount < 0)];
        while *first != NONE {
            heap.push(self.ranks[SetId(*first)]);
            *first = self.nexts[SetId(*first)];
        }
    }
}
