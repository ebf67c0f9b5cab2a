//! Spends the budget across the trees of a circuit: a multiple-choice knapsack over their lists.
//!
//! It starts from each tree's choice of least penalty, and takes first the trees in which cost is cheapest to shift. An
//! entry stands for a whole assignment, in which the trees still to come keep their first choice.

use super::circuit::EMPTY;
use super::lists::{Entry, Lists, Sieve};
use super::region::Region;
use crate::arena::Arena;
use crate::control::{Control, Halt};
use crate::heap::{Heap, index_of, ranked};
use crate::ratio::{Ratio, plus};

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

    #[cfg_attr(target_os = "none", inline(never))]
    fn lower(&mut self, other: &Self) {
        self.least = self.least.min(other.least);
        (self.adding, self.shedding) = (self.adding.min(other.adding), self.shedding.min(other.shedding));
    }
}

/// The values that the search cares about, and its scratch.
pub(crate) struct Stakes<'a> {
    /// Only assignments worth this much need be found.
    pub wanted: i64,
    /// One worth this much ends the search.
    pub enough: i64,
    /// The value to beat. It rises when `values` holds a better assignment.
    pub best: i64,
    /// The reference assignment at first.
    values: &'a mut [u8],
    losses: &'a mut [Loss],
    ranks: &'a mut [u64],
}

impl<'a> Stakes<'a> {
    pub fn new(region: &Region, trees: usize, arena: &mut Arena<'a>) -> Result<Self, Halt> {
        let (losses, ranks) = (arena.alloc(trees, Loss::NO_CHOICE)?, arena.alloc(trees, 0)?);
        Ok(Self { wanted: 0, enough: i64::MAX, best: -1, values: arena.copy(region.values)?, losses, ranks })
    }

    pub fn values(&self) -> &[u8] {
        self.values
    }
}

/// Finds the best affordable assignment in the lists. Even when it halts, `stakes` holds the best that it found.
#[inline(never)]
pub(crate) fn best_choice(
    lists: &mut Lists,
    region: &Region,
    blur: u32,
    stakes: &mut Stakes,
    control: &mut Control,
) -> Result<(), Halt> {
    let (rate, shift) = (region.prices.rate, region.prices.shift);
    let mut count = 0;
    for tree in 0..lists.trees() {
        let (len, loss) = (lists.tree(tree).len(), &mut stakes.losses[tree]);
        if len == 0 {
            return Ok(());
        }
        rebase(lists, tree, rate, stakes.values, loss)?;
        control.tick(16 * len)?;
        stakes.ranks[count] = ranked(loss.adding.min(loss.shedding), tree);
        count += usize::from(len > 1);
    }
    // Sorted by rising loss, each tree's loss becomes the least of those after it.
    let (mut heap, mut later) = (Heap::new(stakes.ranks, count), Loss::NO_CHOICE);
    while let Some(tree) = heap.pop().map(index_of) {
        core::mem::swap(&mut stakes.losses[tree], &mut later);
        later.lower(&stakes.losses[tree]);
    }
    control.tick(region.model.size())?;
    let Some((cost, value)) = region.model.evaluate(stakes.values) else { return Ok(()) };
    let (room, value) = (region.model.budget as i64 - cost as i64, value as i64);

    let (start, mut found) = (lists.len(), [EMPTY; 2]);
    // Each tree's first choice has the least penalty only to within the rounding of two tolls.
    let rounding = 4 * count as i64 + 4;
    let most = 1 << (62 - shift);
    let gain_for = |goal: i64| (goal - value).max(-most).min(most) << shift;
    let mut run = || {
        lists.push(Entry::default())?;
        for step in 0..count + 1 {
            let entries = &lists.entries()[start..];
            if let Some(entry) = entries[..entries.partition_point(|entry| entry.cost <= room)].last()
                && value + (entry.gain >> shift) > stakes.best
            {
                (stakes.best, found) = (value + (entry.gain >> shift), entry.flips);
            }
            if step == count || stakes.best >= stakes.enough {
                break;
            }
            let least = gain_for(stakes.wanted.max(stakes.best + 1)) - rounding;
            // Only a later tree can improve an entry, at some loss. It must shed all that is over the budget; and each
            // unit under the budget is either filled, at a loss, or left unspent, which loses the whole rate.
            let loss = step.checked_sub(1).map_or(&later, |previous| &stakes.losses[index_of(stakes.ranks[previous])]);
            let (adding, entries, mut kept) = (loss.adding.min(rate), &mut lists.entries()[start..], 0);
            control.tick(4 * entries.len())?;
            for at in 0..entries.len() {
                let (entry, under) = (entries[at], room - entries[at].cost);
                let shifting = if under < 0 { loss.shedding } else { adding }.times(under.unsigned_abs());
                let spare = plus(entry.gain + rate.times_signed(under), -least);
                entries[kept] = entry;
                kept += usize::from(spare >= loss.least && spare as u64 >= shifting);
            }
            lists.truncate(start + kept);
            if kept == 0 {
                break;
            }
            lists.seal(start, control)?;
            let sieve = Sieve { rate, least: least - rate.times_signed(room) - 2, most_cost: i64::MAX, blur };
            lists.extend(start, lists.tree(index_of(stakes.ranks[step])), &sieve, control)?;
        }
        Ok(())
    };
    let outcome = run();
    lists.apply(found, stakes.values);
    outcome
}

/// Makes a tree's first choice in `values`, measures its list from there, and lowers `loss` to that of the others.
fn rebase(lists: &mut Lists, tree: usize, rate: Ratio, values: &mut [u8], loss: &mut Loss) -> Result<(), Halt> {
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
