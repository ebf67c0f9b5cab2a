//! The knapsack pass over a circuit: a Pareto list of (cost, gain) for each gate (Nemhauser and Ullmann, 1969).
//!
//! A list goes by rising cost and rising gain. Both are changes from the reference assignment, and a gain is a scaled
//! value. An entry is dropped when another costs no more and gains as much, because that one can take its place in any
//! assignment. Lists are sparse, so the size of the numbers does not matter.
//!
//! The lists form a stack. Only the top one changes, and it is *sealed* before another list is made from it. An entry's
//! flips form a binary tree of *cells*, which the entries made from it share.

use core::ops::Range;

use super::arcs::{EMPTY, FLIP, Root};
use super::circuit::Circuit;
use super::region::Region;
use crate::base::arena::{Arena, Full, Piles};
use crate::base::ids::{Id, NONE};
use crate::base::meter::{Halt, Meter};
use crate::base::moves::move_within;
use crate::base::ratio::Ratio;
use crate::model::{ByVar, Model, VarId};

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Entry {
    pub cost: i64,
    pub gain: i64,
    /// The flips that it makes. Each of the two is `EMPTY`, a `FLIP`, or the number of a cell that holds two more. In a
    /// sealed list, the second is `EMPTY`.
    pub flips: [u32; 2],
}

impl Entry {
    /// The gain, less the cost at the budget's multiplier.
    #[inline(always)]
    pub fn reduced_gain(&self, rate: Ratio) -> i64 {
        self.gain - rate.times_signed(self.cost)
    }
}

/// Which entries a list keeps.
#[derive(Clone, Copy)]
pub(crate) struct Pruning {
    /// The reduced gain at this multiplier of the budget must be at least `least`.
    pub rate: Ratio,
    pub least: i64,
    pub most_cost: i64,
    /// Gains that differ only in this many low bits count as equal, and the cheapest stands for them all.
    pub trim: u32,
}

pub(crate) struct Pareto<'s, 'a> {
    /// The entries of all lists at the front, and the cells at the back.
    piles: Piles<'s, 'a, Entry, [u32; 2]>,
    /// Where each gate's list ends. Until a gate has its list, this is the last arc into it.
    ends: &'a mut [u32],
    /// For walking a tree of cells.
    stack: &'a mut [u32],
    roots: &'s [Root],
    /// The gates that `resume` has got past.
    listed_gates: usize,
}

impl<'s, 'a> Pareto<'s, 'a> {
    /// Lists the assignments of a circuit that are within `slack` of their tree's least penalty and pass `pruning`. Its
    /// `least` is here a margin, 0 or less, for what trimming loses.
    pub fn new(
        circuit: &'s mut Circuit,
        region: &Region,
        slack: i64,
        pruning: Pruning,
        arena: &'s mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let mut lists = Self::begin(circuit, region, slack, arena)?;
        lists.resume(circuit, region, pruning, meter)?;
        Ok(lists)
    }

    /// The first half of `new`, for a caller that can pause.
    #[inline(always)]
    pub fn begin<'c: 's>(
        circuit: &mut Circuit<'c>,
        region: &Region,
        slack: i64,
        arena: &'s mut Arena<'a>,
    ) -> Result<Self, Full> {
        circuit.within(slack, |_, _| {});
        Self::empty(circuit, region.vars.len(), arena)
    }

    /// The second half of `new`: lists the gates that are left. It may pause after each.
    #[inline(never)] // Keeps its locals off the stack while the caller searches the lists.
    pub fn resume(
        &mut self,
        circuit: &Circuit,
        region: &Region,
        pruning: Pruning,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        debug_assert!(pruning.least <= 0);
        let pruning = Pruning { least: pruning.least - rounding_error(region.vars.len()), ..pruning };
        while self.listed_gates < circuit.gates.len() {
            self.list_gate(self.listed_gates, circuit, region.model, region.values, pruning, meter)?;
            self.listed_gates += 1;
            meter.pause_point()?;
        }
        Ok(())
    }

    /// Only the `EMPTY` gate has its list. An assignment flips at most `var_count` variables.
    #[inline(always)]
    pub(super) fn empty<'c: 's>(
        circuit: &mut Circuit<'c>,
        var_count: usize,
        arena: &'s mut Arena<'a>,
    ) -> Result<Self, Full> {
        let ends = arena.alloc(circuit.gates.len(), NONE)?;
        let stack = arena.alloc(2 * var_count + 2, 0)?;
        for (index, arc) in circuit.arcs.iter_mut().enumerate() {
            let last_arc = &mut ends[arc.to as usize];
            arc.sibling = *last_arc;
            *last_arc = u32::try_from(index).map_err(|_| Full)?;
        }
        ends[EMPTY as usize] = 1;
        let mut lists = Self { piles: arena.piles(), ends, stack, roots: circuit.roots, listed_gates: 1 };
        lists.piles.push(Entry::default())?;
        Ok(lists)
    }

    /// Makes the list of the next gate. `pruning.least` is a margin below what the gate is allowed.
    #[inline(always)]
    pub(super) fn list_gate(
        &mut self,
        index: usize,
        circuit: &Circuit,
        model: &Model,
        reference: &ByVar<u8>,
        mut pruning: Pruning,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let allowed = circuit.gates[index].allowed;
        // An entry's reduced gain is minus its penalty.
        pruning.least -= allowed;
        let start = self.len();
        let mut next_arc = if allowed >= 0 { self.ends[index] } else { NONE };
        while let Some(arc) = circuit.arcs.get(next_arc as usize) {
            next_arc = arc.sibling;
            if circuit.least_through(arc) > allowed {
                continue;
            }
            let left = self.list_of(arc.left);
            if let Some(var) = arc.flip() {
                let cost = if reference[var] == 0 { model[var].cost as i64 } else { -(model[var].cost as i64) };
                let gain = pruning.rate.times_signed(cost) - arc.penalty;
                self.merge_shifted(start, left, Entry { cost, gain, flips: [arc.right, EMPTY] }, &pruning, meter)?;
            } else {
                self.merge_sums(start, left, self.list_of(arc.right), -arc.penalty, &pruning, meter)?;
            }
        }
        self.seal(start, meter)?;
        self.ends[index] = u32::try_from(self.len()).map_err(|_| Full)?;
        Ok(())
    }

    /// Empties the lists that no gate after the `latest` one needs, and closes the gaps.
    pub(super) fn collect_garbage(&mut self, latest: usize, last_users: &[u32]) {
        let mut read = 1;
        let mut written = 1;
        for (end, &last_user) in self.ends[..=latest].iter_mut().zip(last_users).skip(1) {
            let list = read..*end as usize;
            read = list.end;
            if last_user.index() > latest {
                move_within(self.piles.front(), list.clone(), written);
                written += list.len();
            }
            *end = written as u32;
        }
        self.truncate(written);
    }

    /// The number of entries in all the lists.
    pub fn len(&self) -> usize {
        self.piles.len()
    }

    pub fn entries(&mut self) -> &mut [Entry] {
        self.piles.front()
    }

    pub fn push(&mut self, entry: Entry) -> Result<(), Full> {
        self.piles.push(entry)
    }

    pub fn truncate(&mut self, len: usize) {
        self.piles.truncate(len);
    }

    fn list_of(&self, gate: u32) -> Range<usize> {
        let start = self.ends.get((gate as usize).wrapping_sub(1)).map_or(0, |&end| end as usize);
        start..self.ends[gate as usize] as usize
    }

    pub fn trees(&self) -> usize {
        self.roots.len()
    }

    /// The list of a whole tree.
    pub fn tree(&self, tree: usize) -> Range<usize> {
        self.list_of(self.roots[tree].gate)
    }

    /// Replaces the top list, which is sealed and starts at `start`, by the sums of its entries with those of `other`.
    pub fn extend(
        &mut self,
        start: usize,
        other: Range<usize>,
        pruning: &Pruning,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let end = self.len();
        self.merge_sums(end, start..end, other, 0, pruning, meter)?;
        let count = self.len() - end;
        move_within(self.entries(), end..end + count, start);
        self.truncate(start + count);
        Ok(())
    }

    /// Merges into the top list every sum of an entry of `first`, an entry of `second`, and `gain`.
    fn merge_sums(
        &mut self,
        start: usize,
        first: Range<usize>,
        second: Range<usize>,
        gain: i64,
        pruning: &Pruning,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let (short, long) = if first.len() < second.len() { (first, second) } else { (second, first) };
        for at in short {
            let entry = self.entries()[at];
            self.merge_shifted(start, long.clone(), Entry { gain: entry.gain + gain, ..entry }, pruning, meter)?;
        }
        Ok(())
    }

    /// Merges into the top list, which starts at `start`, the entries of a sealed list, each plus `shift`.
    fn merge_shifted(
        &mut self,
        start: usize,
        source: Range<usize>,
        shift: Entry,
        pruning: &Pruning,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        debug_assert!(source.end <= start && shift.flips[1] == EMPTY);
        let old_count = self.len() - start;
        meter.tick(3 * (old_count + source.len()) + 8)?;
        self.piles.extend(source.len(), shift)?;
        let (sealed, top) = self.piles.front().split_at_mut(start);
        let Overlap { untouched, source } = overlap(&top[..old_count], &sealed[source], &shift, pruning.most_cost);
        if source.is_empty() {
            self.truncate(start + old_count);
            return Ok(());
        }

        // The old entries move up by as many places as there are new ones, so that writing never overtakes reading.
        let moved_count = old_count - untouched;
        let top = &mut top[untouched..][..moved_count + source.len()];
        move_within(top, 0..moved_count, source.len());
        let mut read = source.len();
        let mut written = 0;
        let mut gain_to_beat = i64::MIN;
        let mut new_entries = source.iter().map(|entry| Entry {
            cost: entry.cost + shift.cost,
            gain: entry.gain + shift.gain,
            flips: [entry.flips[0], shift.flips[0]],
        });
        let mut next_new = new_entries.next();
        loop {
            // The cheaper entry goes first, or at equal costs the one that gains more.
            let (entry, is_old) = match (top.get(read), next_new) {
                (Some(old), Some(new)) if (old.cost, new.gain) <= (new.cost, old.gain) => (*old, true),
                (_, Some(new)) if new.cost <= pruning.most_cost => (new, false),
                (Some(old), _) => (*old, true),
                (None, _) => break,
            };
            if is_old {
                read += 1;
            } else {
                next_new = new_entries.next();
            }
            let trimmed_gain = entry.gain >> pruning.trim;
            if trimmed_gain > gain_to_beat {
                gain_to_beat = trimmed_gain;
                top[written] = entry;
                // An old entry has passed the pruning already.
                written += usize::from(is_old || entry.reduced_gain(pruning.rate) >= pruning.least);
            }
        }
        self.truncate(start + untouched + written);
        Ok(())
    }

    /// Finishes the top list, which starts at `start`: each entry's flips go into its first word.
    pub fn seal(&mut self, start: usize, meter: &mut Meter) -> Result<(), Halt> {
        meter.statistics.states += (self.len() - start) as u64;
        for at in start..self.len() {
            let flips = self.entries()[at].flips;
            self.entries()[at].flips = [self.combine_flips(flips)?, EMPTY];
        }
        Ok(())
    }

    /// One word for the flips of two. It takes a new cell, unless one of them is `EMPTY`.
    #[inline]
    pub(super) fn combine_flips(&mut self, flips: [u32; 2]) -> Result<u32, Full> {
        if matches!(flips, [EMPTY, _] | [_, EMPTY]) {
            return Ok(flips[0] | flips[1]);
        }
        self.piles.push_back(flips)?;
        u32::try_from(self.piles.back().len()).ok().filter(|&cell| cell < FLIP).ok_or(Full)
    }

    /// Makes an entry's flips in `values`.
    pub fn apply(&mut self, flips: [u32; 2], values: &mut ByVar<u8>) {
        Cells { cells: self.piles.back(), stack: self.stack }.apply(flips, values);
    }

    /// Keeps the entries and their cells, and returns the rest of the space to the arena.
    pub fn finish(self) -> (&'a [Entry], Cells<'a>) {
        let (entries, cells) = self.piles.finish();
        (entries, Cells { cells, stack: self.stack })
    }
}

/// The most by which rounding can put an entry's reduced gain below minus its penalty. A gain holds the price of each
/// flipped variable's cost, rounded alone, and the pruning takes off the rounded price of their sum.
pub(super) fn rounding_error(var_count: usize) -> i64 {
    var_count as i64 + 2
}

/// The parts of two lists that a merge must look at.
struct Overlap<'e> {
    /// How many of the first entries of the top list stay as they are.
    untouched: usize,
    /// The source's entries from the first to the last that, once shifted, is affordable and not dominated.
    source: &'e [Entry],
}

/// Narrows a merge. It is a shortcut that changes no result.
#[inline(always)]
fn overlap<'e>(top: &[Entry], source: &'e [Entry], shift: &Entry, most_cost: i64) -> Overlap<'e> {
    if top.is_empty() {
        return Overlap { untouched: 0, source };
    }
    let mut first_useful = None;
    let mut useful_end = 0;
    let mut untouched = 0;
    // How many entries of the top list cost no more than the shifted entry at `at`.
    let mut no_dearer = 0;
    let mut at = 0;
    while let Some(cost) = source.get(at).map(|entry| entry.cost + shift.cost).filter(|&cost| cost <= most_cost) {
        no_dearer += top[no_dearer..].iter().take_while(|entry| entry.cost <= cost).count();
        let gain_to_beat = top.get(no_dearer.wrapping_sub(1)).map_or(i64::MIN, |entry| entry.gain);
        let dominated = source[at..].iter().take_while(|entry| entry.gain + shift.gain <= gain_to_beat).count();
        if dominated == 0 {
            if first_useful.is_none() {
                first_useful = Some(at);
                // The merge must start at an entry that is strictly cheaper than this one, to learn the gain to beat.
                untouched = no_dearer.saturating_sub(2);
            }
            useful_end = at + 1;
        }
        at += dominated.max(1);
    }
    Overlap { untouched, source: &source[first_useful.unwrap_or(0)..useful_end] }
}

/// The cells that entries refer to, newest first, and a stack for walking them. Cells are numbered from 1.
pub(crate) struct Cells<'a> {
    cells: &'a [[u32; 2]],
    stack: &'a mut [u32],
}

impl Cells<'_> {
    /// Makes an entry's flips in `values`. They may name each variable up to twice.
    pub fn apply(&mut self, flips: [u32; 2], values: &mut ByVar<u8>) {
        self.stack[..2].copy_from_slice(&flips);
        let mut len = 2;
        while len > 0 {
            len -= 1;
            match self.stack[len] {
                EMPTY => {}
                flip @ FLIP.. => values[VarId::new((flip & !FLIP).index())] ^= 1,
                cell => {
                    self.stack[len..len + 2].copy_from_slice(&self.cells[self.cells.len() - cell as usize]);
                    len += 2;
                }
            }
        }
    }
}
