//! What is known of a curve: selections, which bound it from below, and proofs, which bound it from above.
//!
//! The steps rise in both cost and value. They lie in a gap buffer, since each is added near the one before.

use core::ops::Range;

use crate::base::bits;
use crate::base::ids::{Id, SetId};
use crate::base::lists::Stack;
use crate::base::meter::BELOW_ALL;
use crate::bound::Line;

/// The sets that one word of a selection stands for.
pub(super) const WORD_SETS: usize = u32::BITS as usize;

/// About the work of finding a step.
pub(super) const LOOKUP_WORK: usize = 32;

/// A step's `until` while it is not proved.
pub(super) const UNPROVED: u64 = 0;

/// A selection, and how far it is proved the best.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(super) struct Step {
    pub cost: u64,
    pub value: i64,
    /// No selection that costs less than this is worth more. It is above `cost`, or else `UNPROVED`.
    pub until: u64,
    /// Where its sets are kept. The records in the gap hold the free slots.
    pub slot: u64,
}

impl Step {
    pub fn is_proved(&self) -> bool {
        self.until != UNPROVED
    }

    /// Its `words` among the `len` of all selections, which grow from the end.
    pub fn place(&self, len: usize, words: usize) -> Range<usize> {
        let end = len - self.slot as usize * words;
        end - words..end
    }
}

/// The sets whose bits are set.
pub(super) fn members(selection: &[u32]) -> impl Iterator<Item = SetId> {
    bits::members(selection).map(SetId::new)
}

/// Packs a 0 or 1 for each set.
pub(super) fn pack(chosen: &[u8], selection: &mut [u32]) {
    for (word, sets) in selection.iter_mut().zip(chosen.chunks(WORD_SETS)) {
        *word = sets.iter().rev().fold(0, |word, &set| word << 1 | u32::from(set));
    }
}

/// A bound for the budgets below `until`. The line's budget is what is left once `spent` is paid.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(super) struct Ceiling {
    pub line: Line,
    pub spent: u64,
    pub until: u64,
}

/// The bounds that need no array.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    /// No selection costs less than the first, or more than the second.
    pub least_cost: u64,
    pub most_cost: u64,
    pub most_value: i64,
}

impl Bounds {
    /// The least bound at a budget. `steps` start at or before the last that it affords.
    pub fn at<'s>(&self, budget: u64, steps: impl IntoIterator<Item = &'s Step>, ceilings: &[Ceiling]) -> i64 {
        let budget = budget.min(self.most_cost);
        if budget < self.least_cost {
            return BELOW_ALL;
        }
        let proved = steps.into_iter().find(|step| budget < step.until).map_or(self.most_value, |step| step.value);
        let valid = ceilings.iter().filter(|ceiling| budget < ceiling.until);
        valid.map(|ceiling| ceiling.line.at(budget.saturating_sub(ceiling.spent))).fold(proved, i64::min)
    }
}

/// All that is known but the arrays that grow.
pub(super) struct Head<'a> {
    /// The least budget that matters, and a number that divides it and every cost.
    pub lowest: u64,
    pub unit: u64,
    pub bounds: Bounds,
    pub ceilings: Stack<'a, Ceiling>,
    /// The words of a selection.
    pub words: usize,
    /// The most steps that can ever be kept, and whether the curve is known to have more.
    pub most_steps: usize,
    pub overflowed: bool,
    /// The steps before the gap, and after it.
    pub low: usize,
    pub high: usize,
}

pub(super) struct Steps<'t, 'a> {
    pub head: &'t mut Head<'a>,
    pub records: &'t mut [Step],
    pub selections: &'t mut [u32],
}

impl Steps<'_, '_> {
    pub fn len(&self) -> usize {
        self.head.low + self.head.high
    }

    /// The steps that fit before the table must grow.
    pub fn room(&self) -> usize {
        self.records.len() - self.len()
    }

    /// Whether `count` more steps could never be kept, although there are budgets for them.
    pub fn is_scarce(&self, count: usize) -> bool {
        let Head { lowest, unit, bounds, most_steps, .. } = *self.head;
        self.len() + count > most_steps && most_steps as u64 <= (bounds.most_cost - lowest) / unit
    }

    /// The steps before the gap, and after it.
    fn halves(&self) -> (&[Step], &[Step]) {
        (&self.records[..self.head.low], &self.records[self.records.len() - self.head.high..])
    }

    /// The steps, from one on.
    fn starting_at(&self, at: usize) -> impl Iterator<Item = &Step> {
        let (low, high) = self.halves();
        let in_low = at.min(low.len());
        let in_high = (at - in_low).min(high.len());
        low[in_low..].iter().chain(&high[in_high..])
    }

    fn get(&self, at: usize) -> Option<Step> {
        self.starting_at(at).next().copied()
    }

    /// The number of steps that a budget affords.
    fn afforded(&self, budget: u64) -> usize {
        let (low, high) = self.halves();
        low.partition_point(|step| step.cost <= budget) + high.partition_point(|step| step.cost <= budget)
    }

    /// The best step that a budget affords.
    pub fn at(&self, budget: u64) -> Option<Step> {
        self.get(self.afforded(budget).checked_sub(1)?)
    }

    /// The best value on record within a budget, or `BELOW_ALL`.
    pub fn value(&self, budget: u64) -> i64 {
        self.at(budget).map_or(BELOW_ALL, |step| step.value)
    }

    pub fn last(&self) -> Option<Step> {
        self.at(u64::MAX)
    }

    /// The step whose cost is nearest to a budget.
    pub fn nearest(&self, budget: u64) -> Option<Step> {
        let around = self.starting_at(self.afforded(budget).saturating_sub(1)).take(2);
        around.min_by_key(|step| step.cost.abs_diff(budget)).copied()
    }

    pub fn selection(&self, step: &Step) -> &[u32] {
        &self.selections[step.place(self.selections.len(), self.head.words)]
    }

    /// No selection within a budget is worth more.
    pub fn bound(&self, budget: u64) -> i64 {
        let last_afforded = self.afforded(budget).saturating_sub(1);
        self.head.bounds.at(budget, self.starting_at(last_afforded), &self.head.ceilings)
    }

    /// Whether the best value at a budget is on record, or that there is none.
    pub fn is_proved(&self, budget: u64) -> bool {
        self.at(budget).map_or(self.head.bounds.least_cost, |step| step.until) > budget
    }

    /// How many budgets are proved, from the lowest up to but without `end`.
    pub fn proved_below(&self, end: u64) -> u64 {
        let stretches = self.starting_at(0).map(|step| (step.cost, step.until));
        let within = |(from, until): (u64, u64)| until.min(end).saturating_sub(from.max(self.head.lowest));
        let infeasible = (0, self.head.bounds.least_cost);
        stretches.chain([infeasible]).map(within).sum()
    }

    pub fn is_complete(&self) -> bool {
        let end = self.head.bounds.most_cost + 1;
        self.proved_below(end) == end - self.head.lowest
    }

    /// The next cost that a selection could have beyond a budget.
    pub fn after(&self, budget: u64) -> u64 {
        (budget / self.head.unit + 1) * self.head.unit
    }

    /// Takes a bound on the value within a budget.
    pub fn tighten(&mut self, budget: u64, bound: i64) {
        let until = self.after(budget);
        match self.at(budget) {
            None if bound == BELOW_ALL => self.head.bounds.least_cost = self.head.bounds.least_cost.max(until),
            Some(step) if bound <= step.value => drop(self.add(step.cost, step.value, until)),
            _ if bound < self.bound(budget) => self.add_ceiling(Ceiling { line: Line::flat(bound), spent: 0, until }),
            _ => {}
        }
    }

    /// Keeps a ceiling if there is room, in place of those that it is nowhere above.
    pub fn add_ceiling(&mut self, new: Ceiling) {
        let ceilings = &mut self.head.ceilings;
        let highest = new.line.at(new.until);
        ceilings.retain(|old| old.until > new.until || old.line.at(0) < highest);
        if ceilings.room() > 0 {
            ceilings.push(new);
        }
    }

    /// Takes a selection that is the best below the budget `until`, which may be `UNPROVED`. If it is kept, the caller
    /// must write its sets to the words returned.
    pub fn add(&mut self, cost: u64, value: i64, mut until: u64) -> Option<&mut [u32]> {
        // The lowest budget cannot tell apart the costs that it affords.
        let budget = cost.max(self.head.lowest);
        self.move_gap(self.afforded(budget));
        if let Some(below) = self.records[..self.head.low].last_mut() {
            if below.value == value {
                below.until = below.until.max(until);
                until = below.until;
            }
            let is_no_better = value < below.value || (value == below.value && cost >= below.cost);
            if is_no_better {
                return None;
            }
            // It replaces a step at the same budget.
            if below.cost.max(self.head.lowest) == budget {
                self.head.low -= 1;
            }
        }
        // It also replaces the dearer steps that are worth no more, and inherits their proofs.
        while let Some(above) = self.get(self.head.low).filter(|above| above.value <= value) {
            until = until.max(above.until);
            self.head.high -= 1;
        }
        if self.room() == 0 {
            if !self.evict(until != UNPROVED) {
                return None;
            }
            self.move_gap(self.afforded(budget));
        }
        let step = &mut self.records[self.head.low];
        *step = Step { cost, value, until, ..*step };
        self.head.low += 1;
        let place = step.place(self.selections.len(), self.head.words);
        Some(&mut self.selections[place])
    }

    /// Makes room for a step at the gap, if it matters more than another. The best selection matters most, and then those
    /// that are proved.
    fn evict(&mut self, proved: bool) -> bool {
        let len = self.len();
        let is_best = self.head.high == 0;
        debug_assert_eq!(len, self.head.most_steps);
        if !proved && !is_best {
            return false;
        }
        // The last step is the best, unless the new one is.
        let evictable = if is_best { len } else { len - 1 };
        let unproved = self.starting_at(0).take(evictable).position(|step| !step.is_proved());
        self.head.overflowed |= unproved.is_none();
        match unproved {
            Some(at) => self.remove(at),
            None if is_best => self.remove(len - 1),
            None => return false,
        }
        true
    }

    fn remove(&mut self, at: usize) {
        self.move_gap(at);
        self.head.high -= 1;
    }

    pub fn remove_unproved(&mut self) {
        self.move_gap(0);
        while let Some(step) = self.get(self.head.low) {
            if step.is_proved() { self.move_gap(self.head.low + 1) } else { self.remove(self.head.low) }
        }
    }

    /// Moves the gap so that `at` steps lie before it.
    pub fn move_gap(&mut self, at: usize) {
        let gap = self.room();
        let len = self.len();
        debug_assert!(at <= len);
        // One of these is empty. Records are swapped, so that those in the gap keep the free slots.
        let moving_up = (at..self.head.low).rev();
        let moving_down = self.head.low..at;
        moving_up.chain(moving_down).for_each(|low| self.records.swap(low, low + gap));
        self.head.low = at;
        self.head.high = len - at;
    }
}
