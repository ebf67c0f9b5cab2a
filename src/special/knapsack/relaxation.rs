//! The linear relaxation of a plain knapsack, alone or with a bound on the number of items (Martello and Toth, 1997).
//!
//! If a selection holds at most `k` items, it is worth at most `k` times any bonus plus its items' weights less that
//! bonus. If it holds at least `k`, the same is true of any negative bonus.

use super::instance::Knapsack;
use super::item::Item;
use super::tuning::BONUS_REACH;
use crate::base::ids::MAX_TOTAL;
use crate::base::meter::{Halt, Meter};
use crate::base::random::Random;

/// A Lagrangian multiplier on a bound on the number of items.
#[derive(Clone, Copy, Default)]
pub(super) struct Count {
    pub bonus: i64,
    pub items: i64,
}

/// The relaxation's solution, in which the items have their weights less the bonus.
#[derive(Clone, Copy)]
pub(super) struct Relaxation {
    pub count: Count,
    /// The first so many items are taken whole. No other has more weight for its cost than any of them.
    pub taken: usize,
    /// The break item, which is taken in part.
    pub break_item: Item,
    /// What the whole items leave of the budget, and what they earn with the bonuses and the base.
    pub room: i64,
    pub value: i64,
}

impl Relaxation {
    /// Finds the break item by random selection, in expected linear time (Balas and Zemel, 1980). Every item has a
    /// cost. Their weights lack the bonus of the `last` relaxation, if there was one, and are left without this one's.
    #[inline(never)] // It has three callers, and one copy is enough.
    pub fn new(knapsack: &mut Knapsack, last: Count, count: Count, meter: &mut Meter) -> Result<Self, Halt> {
        let items = &mut *knapsack.items;
        items.iter_mut().for_each(|item| item.weight += last.bonus - count.bonus);
        let value = knapsack.value + count.bonus * count.items;
        let mut found = Self { count, taken: 0, break_item: Item::WORTHLESS, room: knapsack.room, value };
        let mut random = Random::new(0);
        // The items from `end` on are known not to be taken whole.
        let mut end = items.len();
        while found.taken < end {
            let open = &mut items[found.taken..end];
            meter.tick(2 * open.len())?;
            open.swap(random.below(open.len()), open.len() - 1);
            let pivot = open[open.len() - 1];
            let better = partition(open, pivot);
            if pivot.weight > 0 && better.cost <= found.room {
                found.taken += better.count;
                found.room -= better.cost;
                found.value += better.weight;
            } else {
                end = found.taken + better.count - 1;
                if pivot.weight > 0 {
                    found.break_item = pivot;
                }
            }
        }
        Ok(found)
    }

    /// The relaxation's value, rounded down.
    pub fn bound(&self) -> i64 {
        self.value + (self.room as u128 * self.break_item.weight as u128 / self.break_item.cost as u128) as i64
    }

    /// Bounds the selections that hold at most as many items as this plain relaxation takes whole, or else those that
    /// hold `more`. It ends early below the `cutoff`. Returns the bound, and a multiplier that comes close to it.
    #[inline(never)] // Keeps its trials off the stack while the DP runs.
    pub fn bound_by_count(
        &self,
        more: bool,
        cutoff: i64,
        knapsack: &mut Knapsack,
        meter: &mut Meter,
    ) -> Result<(i64, Count), Halt> {
        let heaviest = knapsack.items.iter().fold(0, |most, item| item.weight.max(most));
        let items = self.taken as i64 + i64::from(more);
        let sign = if more { -1 } else { 1 };
        let largest_of_use = heaviest.saturating_mul(if more { BONUS_REACH } else { 1 });
        // The bonuses of all the items must add up to less than half the greatest total.
        let largest_safe = MAX_TOTAL as i64 / 2 / (knapsack.items.len() as i64 + 1);
        let mut low = 0;
        let mut high = largest_of_use.min(largest_safe) + 1;
        let mut bound = self.bound();
        let mut last = Count::default();
        // The bound is convex in the bonus, and falls for as long as the relaxation breaks the count.
        while low + 1 < high && bound >= cutoff {
            let middle = low + (high - low) / 2;
            let trial = Self::new(knapsack, last, Count { bonus: sign * middle, items }, meter)?;
            last = trial.count;
            bound = bound.min(trial.bound());
            let takes_a_part = trial.break_item.weight > 0 && trial.room > 0;
            let breaks_count =
                if more { trial.taken <= self.taken } else { trial.taken + usize::from(takes_a_part) > self.taken };
            if breaks_count {
                low = middle;
            } else {
                high = middle;
            }
        }
        knapsack.items.iter_mut().for_each(|item| item.weight += last.bonus);
        Ok((bound, Count { bonus: sign * low, items }))
    }
}

/// The number of some items, and their sums.
#[derive(Default)]
struct Totals {
    count: usize,
    cost: i64,
    weight: i64,
}

/// Moves the items that are at least as good as the pivot to the front. The pivot is the last of all at first, and the last
/// of those afterwards. The loop has no branch, since none could be predicted.
#[inline(always)]
fn partition(items: &mut [Item], pivot: Item) -> Totals {
    let mut better = Totals::default();
    for at in 0..items.len() {
        let item = items[at];
        let is_better = item >= pivot;
        items.swap(at, better.count);
        better.count += usize::from(is_better);
        better.cost += i64::from(is_better) * item.cost;
        better.weight += i64::from(is_better) * item.weight;
    }
    better
}
