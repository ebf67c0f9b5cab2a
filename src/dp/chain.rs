//! Spends the budget across the trees of a circuit: a multiple-choice knapsack over their Pareto lists, by an expanding
//! core (Pisinger, 1995).
//!
//! Each tree starts at its *first choice*, the entry of least penalty. One list then takes in the trees in turn, first
//! those in which a change of cost loses the least. An entry of that list stands for a whole assignment, in which the
//! trees still to come keep their first choices.

use super::arcs::EMPTY;
use super::pareto::{Entry, Pareto, Pruning};
use super::region::Region;
use crate::base::arena::Arena;
use crate::base::heap::{Heap, Ranked};
use crate::base::ids::{By, Id};
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::ratio::Ratio;
use crate::model::ByVar;

/// The most by which rounding two priced costs can distort the difference of two reduced gains.
const ROUNDING: i64 = 2;

/// The least reduced gain that is lost by leaving the first choice of a tree, or of any of several trees.
#[derive(Clone, Copy)]
#[repr(C)]
struct Loss {
    in_all: i64,
    per_cost_added: Ratio,
    per_cost_shed: Ratio,
}

impl Loss {
    /// The loss where there is no other choice.
    const INFINITE: Self = Self { in_all: i64::MAX, per_cost_added: Ratio::MAX, per_cost_shed: Ratio::MAX };

    fn lower_to(&mut self, other: &Self) {
        self.in_all = self.in_all.min(other.in_all);
        self.per_cost_added = self.per_cost_added.min(other.per_cost_added);
        self.per_cost_shed = self.per_cost_shed.min(other.per_cost_shed);
    }
}

/// The search for the best choice from each tree's list.
pub(crate) struct Choice<'a> {
    /// Only assignments worth this much need be found.
    pub wanted: i64,
    /// One worth this much ends the search.
    pub enough: i64,
    /// The value to beat. It rises when `best_flips` lead from `values` to a better assignment.
    pub best: i64,
    best_flips: [u32; 2],
    /// The reference assignment at first, and then that of the first choices.
    values: &'a mut ByVar<u8>,
    /// Each tree's loss. Once the trees are sorted, it is the least loss of the trees that come after it.
    losses: &'a mut By<u32, Loss>,
    /// The trees that have more than one choice, by rising loss for each unit of cost.
    sequence: &'a mut [Ranked],
    /// The trees that have made their first choices, and how many of those are in the sequence.
    started_trees: u32,
    sequence_len: u32,
    /// There is none until every tree has made its first choice.
    chain: Option<Chain>,
}

/// The list that takes in the trees.
#[derive(Clone, Copy)]
struct Chain {
    /// Where it starts among the entries.
    start: usize,
    /// What the first choices are worth, and what they leave of the budget.
    first_value: i64,
    room: i64,
    /// How many trees of the sequence it has taken in, and the least loss of the rest.
    taken: usize,
    loss_ahead: Loss,
}

impl<'a> Choice<'a> {
    pub fn new(region: &Region, trees: usize, arena: &mut Arena<'a>) -> Result<Self, Halt> {
        Ok(Self {
            wanted: BELOW_ALL,
            enough: i64::MAX,
            best: BELOW_ALL,
            best_flips: [EMPTY; 2],
            losses: arena.table(trees, Loss::INFINITE)?,
            sequence: arena.alloc(trees, Ranked::default())?,
            values: By::of_mut(arena.copy(region.values)?),
            started_trees: 0,
            sequence_len: 0,
            chain: None,
        })
    }

    /// Shows a task the assignment that is worth `best`.
    pub fn with_best(&mut self, lists: &mut Pareto, task: impl FnOnce(&ByVar<u8>)) {
        lists.apply(self.best_flips, self.values);
        task(self.values);
        // Making the flips again undoes them.
        lists.apply(self.best_flips, self.values);
    }

    /// Finds the best affordable assignment in the lists. It may pause after each tree. Even when it halts, it holds the
    /// best that it found.
    #[inline(never)] // Keeps its locals off the stack while the lists are made.
    pub fn resume(&mut self, lists: &mut Pareto, region: &Region, trim: u32, meter: &mut Meter) -> Result<(), Halt> {
        while self.started_trees.index() < self.losses.len() {
            let tree = self.started_trees;
            let choices = lists.tree(tree.index()).len();
            if choices == 0 {
                return Ok(());
            }
            let loss = &mut self.losses[tree];
            take_first_choice(lists, tree.index(), region.lagrangian.rate, self.values, loss)?;
            meter.tick(16 * choices)?;
            self.sequence[self.sequence_len.index()] = Ranked::new(loss.per_cost_added.min(loss.per_cost_shed), tree);
            self.sequence_len += u32::from(choices > 1);
            self.started_trees += 1;
            meter.pause_point()?;
        }
        if self.chain.is_none() {
            self.sequence = &mut core::mem::take(&mut self.sequence)[..self.sequence_len.index()];
            let loss_ahead = self.sort_trees();
            meter.tick(region.model.size())?;
            let Some((first_cost, first_value)) = region.model.evaluate(self.values) else { return Ok(()) };
            let room = region.model.budget as i64 - first_cost as i64;
            self.chain = Some(Chain { start: lists.len(), first_value, room, taken: 0, loss_ahead });
            lists.push(Entry::default())?;
        }
        self.expand(lists, region, trim, meter)
    }

    /// Sorts the sequence, and gives each tree the least loss of those after it. Returns the least loss of all.
    fn sort_trees(&mut self) -> Loss {
        let count = self.sequence.len();
        let mut heap = Heap::new(self.sequence, count);
        let mut later = Loss::INFINITE;
        // The heap yields the trees from the last to the first, and leaves them sorted.
        while let Some(tree) = heap.pop().map(Ranked::id::<u32>) {
            core::mem::swap(&mut self.losses[tree], &mut later);
            later.lower_to(&self.losses[tree]);
        }
        later
    }

    /// Takes the trees that are left into the chain.
    #[inline(always)]
    fn expand(&mut self, lists: &mut Pareto, region: &Region, trim: u32, meter: &mut Meter) -> Result<(), Halt> {
        let Some(chain) = &mut self.chain else { return Ok(()) };
        let Chain { start, first_value, room, .. } = *chain;
        let rate = region.lagrangian.rate;
        let shift = region.lagrangian.shift;
        // Each tree's first choice has the least penalty only to within the rounding.
        let rounding = 2 * ROUNDING * (self.sequence.len() as i64 + 1);
        loop {
            let entries = &lists.entries()[start..];
            let affordable = entries.partition_point(|entry| entry.cost <= room);
            if let Some(entry) = entries[..affordable].last() {
                let value = first_value + (entry.gain >> shift);
                if value > self.best {
                    self.best = value;
                    self.best_flips = entry.flips;
                }
            }
            if chain.taken == self.sequence.len() || self.best >= self.enough {
                return Ok(());
            }
            let tree = self.sequence[chain.taken].id::<u32>();

            let largest_change = 1 << (62 - shift);
            let wanted_change = self.wanted.max(self.best + 1).saturating_sub(first_value);
            let wanted_gain = (wanted_change.clamp(-largest_change, largest_change) << shift) - rounding;
            let entries = &mut lists.entries()[start..];
            meter.tick(4 * entries.len())?;
            let kept = keep_promising(entries, &chain.loss_ahead, rate, room, wanted_gain);
            lists.truncate(start + kept);
            if kept == 0 {
                return Ok(());
            }
            lists.seal(start, meter)?;
            let least = wanted_gain - rate.times_signed(room) - ROUNDING;
            lists.extend(
                start,
                lists.tree(tree.index()),
                &Pruning { rate, least, most_cost: i64::MAX, trim },
                meter,
            )?;
            // The tree is not looked at again, and a plain copy would link `memmove` into firmware.
            core::mem::swap(&mut chain.loss_ahead, &mut self.losses[tree]);
            chain.taken += 1;
            meter.pause_point()?;
        }
    }
}

/// Moves to the front the entries that the trees still to come could raise to `wanted_gain` within `room`, and counts them.
///
/// An entry has been tried as it stands, so some later tree must leave its first choice, which loses at least
/// `ahead.in_all`. Besides, those trees must shed all the cost that is over the budget. And each unit of cost under the
/// budget is either added, at a loss, or left unspent, which loses the whole rate.
#[inline(always)]
fn keep_promising(entries: &mut [Entry], ahead: &Loss, rate: Ratio, room: i64, wanted_gain: i64) -> usize {
    let loss_per_cost_under = ahead.per_cost_added.min(rate);
    let mut kept = 0;
    for at in 0..entries.len() {
        let entry = entries[at];
        let under_budget = room - entry.cost;
        let loss_per_cost = if under_budget < 0 { ahead.per_cost_shed } else { loss_per_cost_under };
        let loss_to_meet_budget = loss_per_cost.times(under_budget.unsigned_abs());
        let bound = entry.gain + rate.times_signed(under_budget);
        let may_lose = bound.saturating_sub(wanted_gain);
        entries[kept] = entry;
        kept += usize::from(may_lose >= ahead.in_all && may_lose as u64 >= loss_to_meet_budget);
    }
    kept
}

/// Makes a tree's first choice in `values`, measures its list from there, and lowers `loss` to that of its other choices.
fn take_first_choice(
    lists: &mut Pareto,
    tree: usize,
    rate: Ratio,
    values: &mut ByVar<u8>,
    loss: &mut Loss,
) -> Result<(), Halt> {
    let list = lists.tree(tree);
    let mut first = Entry::default();
    let mut first_reduced_gain = i64::MIN;
    for entry in &lists.entries()[list.clone()] {
        let reduced_gain = entry.reduced_gain(rate);
        if reduced_gain >= first_reduced_gain {
            first = *entry;
            first_reduced_gain = reduced_gain;
        }
    }
    lists.apply(first.flips, values);
    for at in list {
        let entry = lists.entries()[at];
        let cost = entry.cost - first.cost;
        // The costs in a list differ, so this is the first choice itself.
        if cost == 0 {
            lists.entries()[at] = Entry::default();
            continue;
        }
        // Making the first choice's flips again undoes them.
        let flips = lists.combine_flips([first.flips[0], entry.flips[0]])?;
        lists.entries()[at] = Entry { cost, gain: entry.gain - first.gain, flips: [flips, EMPTY] };

        let lost = (first_reduced_gain - entry.reduced_gain(rate) - ROUNDING).max(0);
        loss.in_all = loss.in_all.min(lost);
        let per_cost = if cost < 0 { &mut loss.per_cost_shed } else { &mut loss.per_cost_added };
        *per_cost = Ratio::new(lost as u64, cost.unsigned_abs()).min(*per_cost);
    }
    Ok(())
}
