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
    pub critical: Item,
    /// What the whole items leave of the budget, and what they earn with the bonuses and the base.
    pub room: i64,
    pub value: i64,
}

impl Relaxation {
    /// Finds the break item by random selection, in expected linear time. Every item has a cost. Their weights lack the
    /// bonus of the `last` relaxation, if there was one, and are left without this one's.
    #[inline(never)]
    pub fn new(knapsack: &mut Knapsack, last: Count, count: Count, meter: &mut Meter) -> Result<Self, Halt> {
        let (items, room, value) = (&mut *knapsack.items, knapsack.room, knapsack.value + count.bonus * count.items);
        items.iter_mut().for_each(|item| item.weight += last.bonus - count.bonus);
        let mut found = Self { count, taken: 0, critical: Item::WORTHLESS, room, value };
        let (mut end, mut random) = (items.len(), Random::new(0));
        while found.taken < end {
            let open = &mut items[found.taken..end];
            meter.tick(2 * open.len())?;
            open.swap(random.below(open.len()), open.len() - 1);
            let (pivot, mut better, mut cost, mut weight) = (open[open.len() - 1], 0, 0, 0);
            for at in 0..open.len() {
                let (item, ahead) = (open[at], open[at] >= pivot);
                open.swap(at, better);
                better += usize::from(ahead);
                (cost, weight) = (cost + i64::from(ahead) * item.cost, weight + i64::from(ahead) * item.weight);
            }
            // The pivot is now the last of the better ones.
            if pivot.weight > 0 && cost <= found.room {
                (found.taken, found.room, found.value) =
                    (found.taken + better, found.room - cost, found.value + weight);
            } else {
                end = found.taken + better - 1;
                found.critical = if pivot.weight > 0 { pivot } else { found.critical };
            }
        }
        Ok(found)
    }

    /// The relaxation's value, rounded down.
    pub fn bound(&self) -> i64 {
        self.value + (self.room as u128 * self.critical.weight as u128 / self.critical.cost as u128) as i64
    }

    /// Bounds the selections that hold at most as many items as this plain relaxation takes whole, or else those that
    /// hold `more`. It ends early below the `cutoff`. Returns the bound, and a multiplier that comes close to it.
    #[inline(never)]
    pub fn bound_by_count(
        &self,
        more: bool,
        cutoff: i64,
        knapsack: &mut Knapsack,
        meter: &mut Meter,
    ) -> Result<(i64, Count), Halt> {
        let heaviest = knapsack.items.iter().fold(0, |most, item| item.weight.max(most));
        let (sign, items) = (if more { -1 } else { 1 }, self.taken as i64 + i64::from(more));
        // The bonuses of all the items add up to less than half the greatest total.
        let most = heaviest.saturating_mul(if more { BONUS_REACH } else { 1 });
        let (mut low, mut high) = (0, most.min(MAX_TOTAL as i64 / 2 / (knapsack.items.len() as i64 + 1)) + 1);
        let (mut bound, mut last) = (self.bound(), Count::default());
        // The bound is convex in the bonus, and falls for as long as the relaxation breaks the count.
        while low + 1 < high && bound >= cutoff {
            let middle = low + (high - low) / 2;
            let trial = Self::new(knapsack, last, Count { bonus: sign * middle, items }, meter)?;
            (bound, last) = (bound.min(trial.bound()), trial.count);
            let in_part = trial.critical.weight > 0 && trial.room > 0;
            let breaks = if more { trial.taken <= self.taken } else { trial.taken + usize::from(in_part) > self.taken };
            *(if breaks { &mut low } else { &mut high }) = middle;
        }
        knapsack.items.iter_mut().for_each(|item| item.weight += last.bonus);
        Ok((bound, Count { bonus: sign * low, items }))
    }
}
