//! Cardinality cuts, for a budget or a row whose items are nearly equal in size.
//!
//! Let `d` be the least of those sizes, and `d + e` each item's. If at most `k` items fit, the first cut says so, where the
//! relaxation would add a sliver of one more.
//!
//! The second stops the relaxation from taking a sliver less than `k` of the largest items. Any `k` that fit have
//! `Σ e ≤ r`, where `r` is the capacity less `k·d`. Fewer have `Σ e ≤ r + m`, where `m` is what the `k - 1` largest have above
//! `r`. So `Σ (e + m)·item ≤ r + k·m`: the same row, with a small `m` in place of `d`.

use core::cmp::Reverse;

use crate::base::arena::Arena;
use crate::base::heap::sort;
use crate::base::lists::Stack;
use crate::base::meter::{Halt, Meter};
use crate::model::{Literal, Model, Pool, Term};

/// Sizes are nearly equal if they are within this share of the largest.
const SPREAD_SHARE: u64 = 8;

/// Something that takes up room when its literal is true.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
struct Item {
    size: u64,
    literal: Literal,
    padding: u32,
}

impl Item {
    fn new(literal: Literal, size: u64) -> Self {
        Self { size, literal, padding: 0 }
    }
}

/// Adds the cuts of the budget and of each row, as far as the pool has room. A point may violate them by less than its own
/// rounding, so they are added unasked.
#[inline(never)]
pub(crate) fn add(model: &Model, pool: &mut Pool, arena: &mut Arena, meter: &mut Meter) -> Result<(), Halt> {
    let arena = &mut arena.scope();
    let items = Stack::new(model.vars().len(), arena)?;
    let mut knapsack = Knapsack { model, pool, items, terms: Stack::new(model.vars().len(), arena)? };
    let costs = model.vars().entries().map(|(id, var)| Item::new(Literal::new(id, false), var.cost));
    meter.tick(knapsack.cut(costs, model.budget))?;
    for row in model.rows().ids().filter(|&row| model[row].is_hard() && !model.is_unit(row)) {
        // The false literals use up what the row can spare.
        let losses = model.terms(row).map(|(literal, size)| Item::new(literal.opposite(), size));
        meter.tick(knapsack.cut(losses, model.capacity(row) - model[row].need))?;
    }
    Ok(())
}

struct Knapsack<'k, 'p> {
    model: &'k Model<'k>,
    pool: &'k mut Pool<'p>,
    /// The nearly equal items, by rising size.
    items: Stack<'k, Item>,
    terms: Stack<'k, Term>,
}

impl Knapsack<'_, '_> {
    /// Adds the cuts of items that share a capacity, if the nearly equal ones make up most of their size. Leaving out the
    /// others only weakens the row. Returns the work.
    fn cut(&mut self, all: impl Iterator<Item = Item> + Clone, capacity: u64) -> usize {
        let largest = all.clone().map(|item| item.size).max().unwrap_or(0);
        let total: u64 = all.clone().map(|item| item.size).sum();
        let work = 3 * all.clone().count();
        self.items.clear();
        all.filter(|item| item.size >= largest - largest / SPREAD_SHARE).for_each(|item| self.items.push(item));
        let own_total: u64 = self.items.iter().map(|item| item.size).sum();
        if own_total <= capacity || own_total <= total / 2 {
            return work;
        }
        sort(&mut self.items);
        let least = self.items[0].size;
        let mut used = 0;
        let fitting = self.items.iter().take_while(|item| {
            used += item.size;
            used <= capacity
        });
        let count = fitting.count();
        let room = capacity - count as u64 * least;
        // With equal sizes and no room to spare, the row is its own cut.
        if least < largest || room > 0 {
            self.add_at_most(|_| 1, count as u64);
        }
        let excess_of_largest =
            |count: usize| self.items.iter().rev().take(count).map(|item| item.size - least).sum::<u64>();
        let base = excess_of_largest(count.saturating_sub(1)).saturating_sub(room);
        if excess_of_largest(count) > room && base < least {
            self.add_at_most(|size| size - least + base, room + count as u64 * base);
        }
        work + 16 * self.items.len()
    }

    /// Adds `Σ coefficient · item ≤ most`, as a row over the opposite literals. No coefficient is above its item's size.
    fn add_at_most(&mut self, coefficient_of: impl Fn(u64) -> u64, most: u64) {
        self.terms.clear();
        let mut total = 0;
        for item in self.items.iter().rev() {
            let Ok(coefficient) = u32::try_from(coefficient_of(item.size)) else { return };
            if coefficient > 0 {
                self.terms.push(Term { coefficient: Reverse(coefficient), literal: item.literal.opposite() });
                total += u64::from(coefficient);
            }
        }
        if total > most {
            self.pool.add(self.model, &self.terms, total - most);
        }
    }
}
