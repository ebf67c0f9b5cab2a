//! Spends the budget across the trees of a circuit: a multiple-choice knapsack over their lists.
//!
//! It starts from each tree's choice of least penalty, and takes first the trees in which cost is cheapest to shift. An
//! entry stands for a whole assignment, in which the trees still to come keep their first choice.

use super::nodes::EMPTY;
use super::pareto::{Entry, Pareto, Pruning};
use super::region::Region;
use crate::base::arena::Arena;
use crate::base::heap::{Heap, Ranked};
use crate::base::ids::{By, Id};
use crate::base::meter::BELOW_ALL;
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::Ratio;
use crate::model::ByVar;

/// The least that leaving the first choice loses: in all, and for each unit of cost that it adds or sheds.
#[derive(Clone, Copy)]
#[repr(C)]
struct Loss {
    least: i64,
    adding: Ratio,
    shedding: Ratio,
}

impl Loss {
    const NO_CHOICE: Self = Self { least: i64::MAX, adding: Ratio::MAX, shedding: Ratio::MAX };

    fn lower(&mut self, other: &Self) {
        self.least = self.least.min(other.least);
        (self.adding, self.shedding) = (self.adding.min(other.adding), self.shedding.min(other.shedding));
    }
}

/// The search for the best choice from each tree's list.
pub(crate) struct Choice<'a> {
    /// Only assignments worth this much need be found.
    pub wanted: i64,
    /// One worth this much ends the search.
    pub enough: i64,
    /// The value to beat. It rises when `values` holds a better assignment.
    pub best: i64,
    /// The reference assignment at first.
    values: &'a mut ByVar<u8>,
    losses: &'a mut By<u32, Loss>,
    ranks: &'a mut [Ranked],
}

impl<'a> Choice<'a> {
    pub fn new(region: &Region, trees: usize, arena: &mut Arena<'a>) -> Result<Self, Halt> {
        let (losses, ranks) = (arena.table(trees, Loss::NO_CHOICE)?, arena.alloc(trees, Ranked::default())?);
        let values = By::of_mut(arena.copy(region.values)?);
        Ok(Self { wanted: BELOW_ALL, enough: i64::MAX, best: BELOW_ALL, values, losses, ranks })
    }

    pub fn values(&self) -> &ByVar<u8> {
        self.values
    }

    /// Finds the best affordable assignment in the lists. Even when it halts, it holds the best that it found.
    #[inline(never)]
    pub fn search(&mut self, lists: &mut Pareto, region: &Region, trim: u32, meter: &mut Meter) -> Result<(), Halt> {
        let (rate, shift) = (region.lagrangian.rate, region.lagrangian.shift);
        let mut count = 0;
        for tree in self.losses.ids() {
            let (len, loss) = (lists.tree(tree.index()).len(), &mut self.losses[tree]);
            if len == 0 {
                return Ok(());
            }
            rebase(lists, tree.index(), rate, self.values, loss)?;
            meter.tick(16 * len)?;
            self.ranks[count] = Ranked::new(loss.adding.min(loss.shedding), tree);
            count += usize::from(len > 1);
        }
        // Sorted by rising loss, each tree's loss becomes the least of those after it.
        let (mut heap, mut later) = (Heap::new(self.ranks, count), Loss::NO_CHOICE);
        while let Some(tree) = heap.pop().map(Ranked::id::<u32>) {
            core::mem::swap(&mut self.losses[tree], &mut later);
            later.lower(&self.losses[tree]);
        }
        meter.tick(region.model.size())?;
        let Some((cost, value)) = region.model.evaluate(self.values) else { return Ok(()) };
        let room = region.model.budget as i64 - cost as i64;

        let (start, mut found) = (lists.len(), [EMPTY; 2]);
        // Each tree's first choice has the least penalty only to within the rounding of two priced costs.
        let rounding = 4 * count as i64 + 4;
        let most = 1 << (62 - shift);
        let gain_for = |goal: i64| goal.saturating_sub(value).clamp(-most, most) << shift;
        let mut run = || {
            lists.push(Entry::default())?;
            for step in 0..count + 1 {
                let entries = &lists.entries()[start..];
                if let Some(entry) = entries[..entries.partition_point(|entry| entry.cost <= room)].last()
                    && value + (entry.gain >> shift) > self.best
                {
                    (self.best, found) = (value + (entry.gain >> shift), entry.flips);
                }
                if step == count || self.best >= self.enough {
                    break;
                }
                let least = gain_for(self.wanted.max(self.best + 1)) - rounding;
                // Only a later tree can improve an entry, at some loss. It must shed all that is over the budget; and each
                // unit under the budget is either filled, at a loss, or left unspent, which loses the whole rate.
                let loss =
                    step.checked_sub(1).map_or(&later, |previous| &self.losses[self.ranks[previous].id::<u32>()]);
                let (adding, entries, mut kept) = (loss.adding.min(rate), &mut lists.entries()[start..], 0);
                meter.tick(4 * entries.len())?;
                for at in 0..entries.len() {
                    let (entry, under) = (entries[at], room - entries[at].cost);
                    let shifting = if under < 0 { loss.shedding } else { adding }.times(under.unsigned_abs());
                    let spare = (entry.gain + rate.times_signed(under)).saturating_sub(least);
                    entries[kept] = entry;
                    kept += usize::from(spare >= loss.least && spare as u64 >= shifting);
                }
                lists.truncate(start + kept);
                if kept == 0 {
                    break;
                }
                lists.seal(start, meter)?;
                let pruning = Pruning { rate, least: least - rate.times_signed(room) - 2, most_cost: i64::MAX, trim };
                lists.extend(start, lists.tree(self.ranks[step].id::<u32>().index()), &pruning, meter)?;
            }
            Ok(())
        };
        let outcome = run();
        lists.apply(found, self.values);
        outcome
    }
}

/// Makes a tree's first choice in `values`, measures its list from there, and lowers `loss` to that of the others.
fn rebase(lists: &mut Pareto, tree: usize, rate: Ratio, values: &mut ByVar<u8>, loss: &mut Loss) -> Result<(), Halt> {
    let range = lists.tree(tree);
    let (mut first, mut most) = (Entry::default(), i64::MIN);
    for entry in &lists.entries()[range.clone()] {
        let net = entry.gain - rate.times_signed(entry.cost);
        if net >= most {
            (first, most) = (*entry, net);
        }
    }
    lists.apply(first.flips, values);
    for at in range {
        let entry = lists.entries()[at];
        let (cost, least) = (entry.cost - first.cost, (most - entry.gain + rate.times_signed(entry.cost) - 2).max(0));
        let flips = if cost == 0 { EMPTY } else { lists.pair([first.flips[0], entry.flips[0]])? };
        lists.entries()[at] = Entry { cost, gain: entry.gain - first.gain, flips: [flips, EMPTY] };
        let each = Ratio::new(least as u64, cost.unsigned_abs());
        if cost != 0 {
            let mut own = Loss { least, ..Loss::NO_CHOICE };
            *(if cost < 0 { &mut own.shedding } else { &mut own.adding }) = each;
            loss.lower(&own);
        }
    }
    Ok(())
}
