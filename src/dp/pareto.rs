//! The knapsack pass over a circuit: a Pareto list of (cost, gain) for each node, by rising cost and rising gain.
//!
//! Both are changes from the reference assignment, and a gain is a scaled value. Lists are sparse, so the size of the
//! numbers does not matter. An entry is dropped when another costs no more and gains as much, because that one can take
//! its place in any assignment.

use core::ops::Range;

use super::circuit::Circuit;
use super::nodes::{EMPTY, FLIP, Root};
use super::region::Region;
use crate::base::arena::{Arena, Full, Piles};
use crate::base::ids::{Id, NONE};
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::Ratio;
use crate::model::{ByVar, Model, VarId};

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Entry {
    pub cost: i64,
    pub gain: i64,
    /// The flips that it makes: each of the two is `EMPTY`, a `FLIP`, or the number of a cell that holds two more.
    pub flips: [u32; 2],
}

/// Which entries a list keeps.
#[derive(Clone, Copy)]
pub(crate) struct Pruning {
    /// The gain less the cost at this rate must be at least `least`.
    pub rate: Ratio,
    pub least: i64,
    pub most_cost: i64,
    /// Gains that differ only in this many low bits count as equal, and the cheapest stands for them all.
    pub trim: u32,
}

pub(crate) struct Pareto<'s, 'a> {
    piles: Piles<'s, 'a, Entry, [u32; 2]>,
    /// Where each node's list ends.
    ends: &'a mut [u32],
    stack: &'a mut [u32],
    roots: &'s [Root],
}

impl<'s, 'a> Pareto<'s, 'a> {
    /// Lists the states of a circuit that are within `slack` of their tree's least penalty and pass `pruning`, whose
    /// `least` is here a margin, 0 or less, for what trimming loses.
    #[inline(never)]
    pub fn new(
        circuit: &'s mut Circuit,
        region: &Region,
        slack: i64,
        pruning: Pruning,
        arena: &'s mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        circuit.within(slack, |_, _| {});
        // Each cost is priced and rounded alone, and the pruning rounds their sum.
        let pruning = Pruning { least: pruning.least - region.vars.len() as i64 - 2, ..pruning };
        let mut lists = Self::empty(circuit, region.vars.len(), arena)?;
        for node in 1..circuit.nodes.len() {
            lists.fill(node, circuit, region.model, region.values, pruning, meter)?;
        }
        Ok(lists)
    }

    /// Only the first node has its list. An assignment flips at most so many variables.
    #[inline(always)]
    pub(super) fn empty<'c: 's>(
        circuit: &mut Circuit<'c>,
        vars: usize,
        arena: &'s mut Arena<'a>,
    ) -> Result<Self, Full> {
        // Until a node has its list, its entry holds the last arc into it.
        let (ends, stack) = (arena.alloc(circuit.nodes.len(), NONE)?, arena.alloc(2 * vars + 2, 0)?);
        for (index, arc) in circuit.arcs.iter_mut().enumerate() {
            arc.sibling = core::mem::replace(&mut ends[arc.to as usize], u32::try_from(index).map_err(|_| Full)?);
        }
        ends[EMPTY as usize] = 1;
        let mut lists = Self { piles: arena.piles(), ends, stack, roots: circuit.roots };
        lists.piles.push(Entry::default())?;
        Ok(lists)
    }

    /// Lists the next node. `pruning.least` is a margin below what the node is allowed.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        index: usize,
        circuit: &Circuit,
        model: &Model,
        reference: &ByVar<u8>,
        mut pruning: Pruning,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let (node, start, mut next) = (&circuit.nodes[index], self.len(), self.ends[index]);
        pruning.least -= node.allowed;
        while let Some(arc) = circuit.arcs.get(next as usize).filter(|_| node.allowed >= 0) {
            next = arc.sibling;
            if circuit.through(arc) > node.allowed {
                continue;
            }
            let mut step = Entry { cost: 0, gain: -arc.penalty, flips: [EMPTY; 2] };
            let Some(var) = arc.flip() else {
                self.multiply(start, self.of(arc.left), self.of(arc.right), step.gain, &pruning, meter)?;
                continue;
            };
            step.cost = model[var].cost as i64 * (1 - 2 * i64::from(reference[var]));
            (step.gain, step.flips[0]) = (step.gain + pruning.rate.times_signed(step.cost), arc.right);
            self.merge(start, self.of(arc.left), step, &pruning, meter)?;
        }
        self.seal(start, meter)?;
        self.ends[index] = u32::try_from(self.len()).map_err(|_| Full)?;
        Ok(())
    }

    /// Empties the lists of the nodes up to `last`, the latest, that no node after it needs.
    pub(super) fn release(&mut self, last: usize, last_users: &[u32]) {
        let (mut read, mut written) = (1, 1);
        for (end, &user) in self.ends[..=last].iter_mut().zip(last_users).skip(1) {
            let list = core::mem::replace(&mut read, *end as usize)..read;
            if user.index() > last {
                self.piles.front().copy_within(list.clone(), written);
                written += list.len();
            }
            *end = written as u32;
        }
        self.truncate(written);
    }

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

    fn of(&self, node: u32) -> Range<usize> {
        self.ends.get((node as usize).wrapping_sub(1)).map_or(0, |&end| end as usize)..self.ends[node as usize] as usize
    }

    pub fn trees(&self) -> usize {
        self.roots.len()
    }

    /// The list of a whole tree.
    pub fn tree(&self, tree: usize) -> Range<usize> {
        self.of(self.roots[tree].node)
    }

    /// Replaces the top list, which starts at `start`, by the sums of its entries with those of `other`.
    pub fn extend(
        &mut self,
        start: usize,
        other: Range<usize>,
        pruning: &Pruning,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let end = self.len();
        self.multiply(end, start..end, other, 0, pruning, meter)?;
        let count = self.len() - end;
        self.entries().copy_within(end.., start);
        self.truncate(start + count);
        Ok(())
    }

    /// Merges into the top list the sums of an entry of each of two sealed lists and `gain`.
    fn multiply(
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
            let step = self.entries()[at];
            self.merge(start, long.clone(), Entry { gain: step.gain + gain, ..step }, pruning, meter)?;
        }
        Ok(())
    }

    /// Merges into the top list the entries of a sealed list, each plus `step`.
    fn merge(
        &mut self,
        start: usize,
        source: Range<usize>,
        step: Entry,
        pruning: &Pruning,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        // The list moves up to make room, and the merged one overtakes it no faster than it is read.
        let (count, room) = (self.len() - start, source.len());
        meter.tick(3 * (count + room) + 8)?;
        self.piles.extend(room, step)?;
        let (sealed, top) = self.piles.front().split_at_mut(start);
        let (kept, source) = unchanged(&top[..count], &sealed[source], &step, pruning.most_cost);
        if source.is_empty() {
            self.truncate(start + count);
            return Ok(());
        }
        let (start, top, count, room) = (start + kept, &mut top[kept..], count - kept, source.len());
        let top = &mut top[..count + room];
        top.copy_within(..count, room);
        let (mut read, mut written, mut level) = (room, 0, i64::MIN);
        let mut fresh = source.iter().map(|entry| Entry {
            cost: entry.cost + step.cost,
            gain: entry.gain + step.gain,
            flips: [entry.flips[0], step.flips[0]],
        });
        let mut next = fresh.next();
        loop {
            let (entry, settled) = match (top.get(read), next) {
                (Some(old), Some(new)) if (old.cost, new.gain) <= (new.cost, old.gain) => (*old, true),
                (_, Some(new)) if new.cost <= pruning.most_cost => (new, false),
                (Some(old), _) => (*old, true),
                (None, _) => break,
            };
            if settled {
                read += 1;
            } else {
                next = fresh.next();
            }
            if entry.gain >> pruning.trim > level {
                level = entry.gain >> pruning.trim;
                top[written] = entry;
                written += usize::from(settled || entry.gain - pruning.rate.times_signed(entry.cost) >= pruning.least);
            }
        }
        self.truncate(start + written);
        Ok(())
    }

    /// Finishes the top list: each entry's flips go into its first word.
    pub fn seal(&mut self, start: usize, meter: &mut Meter) -> Result<(), Halt> {
        meter.statistics.states += (self.len() - start) as u64;
        for at in start..self.len() {
            let flips = self.entries()[at].flips;
            self.entries()[at].flips = [self.pair(flips)?, EMPTY];
        }
        Ok(())
    }

    /// One word for the flips of two.
    #[inline]
    pub fn pair(&mut self, flips: [u32; 2]) -> Result<u32, Full> {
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

/// A shortcut that changes no result. Returns how many entries of `list` a merge would
/// leave as they are, and the part of `source` whose entries, plus `step`, are not all dominated.
#[inline(always)]
fn unchanged<'e>(list: &[Entry], source: &'e [Entry], step: &Entry, most_cost: i64) -> (usize, &'e [Entry]) {
    if list.is_empty() {
        return (0, source);
    }
    let (mut first, mut end, mut kept, mut old, mut at) = (None, 0, 0, 0, 0);
    while let Some(cost) = source.get(at).map(|entry| entry.cost + step.cost).filter(|&cost| cost <= most_cost) {
        old += list[old..].iter().take_while(|entry| entry.cost <= cost).count();
        let level = list.get(old.wrapping_sub(1)).map_or(i64::MIN, |entry| entry.gain);
        let dominated = source[at..].iter().take_while(|entry| entry.gain + step.gain <= level).count();
        if dominated == 0 {
            // The merge starts at an entry that is cheaper than this one, to learn the gain to beat.
            kept = if first.is_none() { old.saturating_sub(2) } else { kept };
            (first, end) = (first.or(Some(at)), at + 1);
        }
        at += dominated.max(1);
    }
    (kept, &source[first.unwrap_or(0)..end])
}

/// The cells that entries refer to, newest first, and a stack for walking them.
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
