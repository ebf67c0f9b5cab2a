//! A knapsack with conflicts, whose items are ranked, and whose conflicts are rows of bits by rank.
//!
//! A row is made when it is first needed: a short search looks at few.

use super::instance::Knapsack;
use super::tuning::FEW_ITEMS;
use crate::base::arena::{Arena, Full};
use crate::base::bits::{BitMatrix, WORD_BITS, contains, insert, unite};
use crate::base::heap::sort;
use crate::base::ids::Id;

pub(super) struct Packing<'a> {
    /// The most promising item is the first.
    pub knapsack: Knapsack<'a>,
    /// Whether the items go by falling weight for cost. If the budget hardly matters, they go by falling weight.
    pub by_ratio: bool,
    /// The conflicts by rank, of which the rows in `made` are valid, and by id.
    pub conflicts: BitMatrix<&'a mut [u64]>,
    made: &'a mut [u64],
    source: BitMatrix<&'a [u64]>,
    /// The work done since it was last taken.
    pub work: usize,
}

impl<'a> Packing<'a> {
    #[inline(always)]
    pub fn new(knapsack: Knapsack<'a>, source: BitMatrix<&'a [u64]>, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let conflicts = BitMatrix::new(knapsack.items.len(), arena)?;
        let made = arena.alloc(conflicts.words(), 0)?;
        Ok(Self { knapsack, by_ratio: true, conflicts, made, source, work: 0 })
    }

    /// Puts the items in order. `costs` has room for each id.
    #[inline(never)] // It runs once, and its locals need not stay on the stack.
    pub fn rank(&mut self, costs: &mut [u64]) {
        let Knapsack { ref mut items, room, .. } = self.knapsack;
        // A budget that holds only a few of the dearest items matters, and needs no trial.
        if items.iter().all(|item| item.cost <= room / FEW_ITEMS) {
            // With every cost at 1, the order of weight for cost is that of weight.
            for item in items.iter_mut() {
                costs[item.id.index()] = item.cost as u64;
                item.cost = 1;
            }
            self.sort();
            self.knapsack.items.iter_mut().for_each(|item| item.cost = costs[item.id.index()] as i64);
            self.by_ratio = self.budget_stops_greedy(costs);
        }
        if self.by_ratio {
            self.sort();
        }
    }

    fn sort(&mut self) {
        sort(self.knapsack.items);
        self.knapsack.items.reverse();
        self.made.fill(0);
        self.work += 32 * self.knapsack.items.len();
    }

    /// Whether taking each item in turn, unless it is in conflict, goes over the budget. `barred` is scratch.
    fn budget_stops_greedy(&mut self, barred: &mut [u64]) -> bool {
        let mut room = self.knapsack.room;
        barred.fill(0);
        for item in 0..self.knapsack.items.len() {
            if room >= 0 && !contains(barred, item) {
                unite(barred, self.row(item));
                room -= self.knapsack.items[item].cost;
            }
        }
        room < 0
    }

    /// The items that are in conflict with one.
    #[inline]
    pub fn row(&mut self, item: usize) -> &[u64] {
        if !contains(self.made, item) {
            self.make_row(item);
        }
        self.conflicts.row(item)
    }

    #[inline(never)] // Keeps `row`, which is hot, small enough to inline.
    fn make_row(&mut self, item: usize) {
        let items = &*self.knapsack.items;
        let rivals = self.source.row(items[item].id.index());
        for (word, others) in self.conflicts.row_mut(item).iter_mut().zip(items.chunks(WORD_BITS)) {
            *word = others.iter().rfold(0, |word, other| 2 * word + u64::from(contains(rivals, other.id.index())));
        }
        insert(self.made, item);
        self.work += items.len();
    }
}
