//! Factorizes a basis by Gaussian elimination, with the pivots that promise the least fill (Markowitz, 1957) among those
//! that are large enough in their columns. Only a few of the shortest columns are searched (Zlatev, 1980).
//!
//! Columns of the identity, which are most of a basis, take their rows at once. The rest form the *active* matrix.

use super::buckets::Buckets;
use super::factor::Factor;
use super::program::Program;
use super::sparse::{Entry, Lines, NEGLIGIBLE};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{Id, NONE};
use crate::base::lists::Stack;
use crate::base::meter::{Halt, Meter};

/// A pivot is at least this share of the largest entry in its column, and at least this large.
const PIVOT_THRESHOLD: f64 = 0.1;
const LEAST_PIVOT: f64 = 1e-9;
const SEARCHED_COLUMNS: usize = 4;

/// An entry of the active matrix that could be the next pivot.
#[derive(Clone, Copy)]
struct Candidate {
    slot: usize,
    entry: Entry,
    /// The most entries that its elimination could add.
    fill: u64,
}

/// The scratch of a factorization. A column is known by its *slot*: its place in the list that was given.
pub(super) struct Markowitz<'a> {
    /// Each slot's column of the program.
    slots: &'a mut [u32],
    /// Each slot's entries in the active rows, and in the rows that have been eliminated.
    active: Lines<'a, Entry>,
    eliminated: Lines<'a, Entry>,
    by_length: Buckets<'a>,
    /// The slots that have or once had an entry in each active row, and how many still do.
    row_slots: Lines<'a, u32>,
    row_lengths: &'a mut [u32],
    /// Rows whose length has fallen to 1.
    singletons: Stack<'a, u32>,
    is_identity_row: &'a mut [bool],
    /// The pivot's columns of `L` and of `U`, and the first of those as a dense vector.
    lower: Stack<'a, Entry>,
    upper: Stack<'a, Entry>,
    multipliers: &'a mut [f64],
    /// For each row, the last of the slots in which it is known to have an entry.
    seen_in: &'a mut [u32],
    work: usize,
    /// Whether a factorization is under way.
    pub is_paused: bool,
}

impl<'a> Markowitz<'a> {
    pub fn new(size: usize, capacity: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self {
            slots: arena.alloc(size, NONE)?,
            active: Lines::new(size, capacity, arena)?,
            eliminated: Lines::new(size, capacity, arena)?,
            by_length: Buckets::new(size, arena)?,
            row_slots: Lines::new(size, 2 * capacity, arena)?,
            row_lengths: arena.alloc(size, 0)?,
            singletons: Stack::new(size, arena)?,
            is_identity_row: arena.alloc(size, false)?,
            lower: Stack::new(size, arena)?,
            upper: Stack::new(size, arena)?,
            multipliers: arena.alloc(size, 0.0)?,
            seen_in: arena.alloc(size, NONE)?,
            work: 0,
            is_paused: false,
        })
    }

    /// Factorizes the `basic` columns, some of which may be `NONE`, and moves each to its position. Columns that depend on
    /// the others are dropped, and logical columns fill the positions that are left.
    ///
    /// It may pause, and then goes on when it is called again with the same arrays. Other stages could not use half a
    /// factorization, so it goes on past its allowance of work.
    #[inline(never)]
    pub fn factorize(
        &mut self,
        program: &Program,
        basic: &mut [u32],
        factor: &mut Factor,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        if !core::mem::take(&mut self.is_paused) {
            factor.clear();
            self.slots.copy_from_slice(basic);
            self.place_identity_columns(program, basic);
            self.load_active_matrix(program)?;
        }
        while let Some(pivot) = self.row_singleton().or_else(|| self.search_short_columns()) {
            basic[pivot.entry.index()] = self.slots[pivot.slot];
            self.take_pivot_column(program, pivot);
            factor.push_pivot(pivot.entry, &self.lower, &self.upper)?;
            self.eliminate_row(pivot.entry.index())?;
            if meter.tick(core::mem::take(&mut self.work)) == Err(Halt::Stopped) {
                return Err(Halt::Stopped);
            }
            self.is_paused = meter.is_step_over();
            meter.pause_point()?;
        }
        for (row, column) in basic.iter_mut().enumerate().filter(|(_, column)| **column == NONE) {
            *column = program.logical(row) as u32;
        }
        factor.work += core::mem::take(&mut self.work) + 12 * basic.len() + 4 * factor.nonzeros();
        Ok(factor.list_rows(self.row_lengths)?)
    }

    fn place_identity_columns(&mut self, program: &Program, basic: &mut [u32]) {
        basic.fill(NONE);
        self.is_identity_row.fill(false);
        for column in self.slots.iter_mut().filter(|column| **column != NONE) {
            if let &[only] = program.column(column.index())
                && only.value == 1.0
            {
                self.is_identity_row[only.index()] = true;
                basic[only.index()] = core::mem::replace(column, NONE);
            }
        }
    }

    fn load_active_matrix(&mut self, program: &Program) -> Result<(), Full> {
        self.active.clear();
        self.eliminated.clear();
        self.by_length.clear();
        self.row_slots.clear();
        self.row_lengths.fill(0);
        self.multipliers.fill(0.0);
        self.seen_in.fill(NONE);
        for (slot, column) in self.slots.iter().enumerate().filter(|&(_, &column)| column != NONE) {
            let column = program.column(column.index());
            let entries = column.iter().filter(|entry| !self.is_identity_row[entry.index()]);
            self.active.reserve(slot, entries.clone().count())?;
            for &entry in entries {
                self.active.push(slot, entry)?;
                self.row_slots.push(entry.index(), slot as u32)?;
                self.row_lengths[entry.index()] += 1;
            }
            self.by_length.insert(slot, self.active.get(slot).len());
            self.work += 2 * column.len() + 4 * self.active.get(slot).len();
        }
        self.singletons.clear();
        for (row, _) in self.row_lengths.iter().enumerate().filter(|&(_, &length)| length == 1) {
            self.singletons.push(row as u32);
        }
        Ok(())
    }

    /// A pivot that is alone in its row, and so adds no fill.
    fn row_singleton(&mut self) -> Option<Candidate> {
        while let Some(row) = self.singletons.pop().map(Id::index) {
            if self.row_lengths[row] != 1 {
                continue;
            }
            let slots = self.row_slots.get(row);
            self.work += slots.len();
            let holder = slots.iter().map(|slot| slot.index()).find(|&slot| !self.active.get(slot).is_empty());
            let candidate = holder.and_then(|slot| self.best_in_column(slot));
            if candidate.is_some_and(|candidate| candidate.fill == 0) {
                return candidate;
            }
        }
        None
    }

    fn search_short_columns(&mut self) -> Option<Candidate> {
        let mut best: Option<Candidate> = None;
        let mut searched = 0;
        let mut next = self.by_length.first();
        while let Some(slot) = next {
            if let Some(candidate) = self.best_in_column(slot) {
                best = best.filter(|best| best.fill <= candidate.fill).or(Some(candidate));
                searched += 1;
                if candidate.fill == 0 || searched == SEARCHED_COLUMNS {
                    break;
                }
            }
            next = self.by_length.after(slot);
        }
        best
    }

    /// Of the entries that are large enough, the one in the shortest row.
    fn best_in_column(&mut self, slot: usize) -> Option<Candidate> {
        let column = self.active.get(slot);
        self.work += 2 * column.len() + 4;
        let largest = column.iter().map(|entry| entry.value.abs()).fold(0.0, f64::max);
        let least = (PIVOT_THRESHOLD * largest).max(LEAST_PIVOT);
        let stable = column.iter().filter(|entry| entry.value.abs() >= least);
        let entry = *stable.min_by_key(|entry| self.row_lengths[entry.index()])?;
        let fill = u64::from(self.row_lengths[entry.index()] - 1) * (column.len() as u64 - 1);
        Some(Candidate { slot, entry, fill })
    }

    /// Takes the pivot's column out of the active matrix, into `lower` and `upper`.
    fn take_pivot_column(&mut self, program: &Program, pivot: Candidate) {
        self.by_length.remove(pivot.slot);
        self.active.remove(pivot.slot, pivot.entry.index());
        self.row_lengths[pivot.entry.index()] = 0;
        self.lower.clear();
        for at in 0..self.active.get(pivot.slot).len() {
            let entry = self.active.get(pivot.slot)[at];
            self.lower.push(Entry::new(entry.index(), entry.value / pivot.entry.value));
            self.shorten_row(entry.index());
        }
        self.active.clear_line(pivot.slot);

        let column = program.column(self.slots[pivot.slot].index());
        let in_identity_rows = column.iter().filter(|entry| self.is_identity_row[entry.index()]);
        self.upper.clear();
        in_identity_rows.chain(self.eliminated.get(pivot.slot)).for_each(|&entry| self.upper.push(entry));
        self.work += 4 * self.lower.len() + column.len() + 16;
    }

    fn shorten_row(&mut self, row: usize) {
        self.row_lengths[row] -= 1;
        if self.row_lengths[row] == 1 && self.singletons.room() > 0 {
            self.singletons.push(row as u32);
        }
    }

    /// Subtracts multiples of the pivot's row from the rows in `lower`.
    fn eliminate_row(&mut self, row: usize) -> Result<(), Full> {
        self.lower.iter().for_each(|entry| self.multipliers[entry.index()] = entry.value);
        for at in 0..self.row_slots.get(row).len() {
            let slot = self.row_slots.get(row)[at].index();
            self.work += self.active.get(slot).len() / 2 + 2;
            let Some(value) = self.active.remove(slot, row) else { continue };
            self.eliminated.push(slot, Entry::new(row, value))?;
            if !self.lower.is_empty() {
                self.subtract_lower(slot, value)?;
            }
            self.by_length.remove(slot);
            self.by_length.insert(slot, self.active.get(slot).len());
            self.work += 8;
        }
        self.lower.iter().for_each(|entry| self.multipliers[entry.index()] = 0.0);
        Ok(())
    }

    /// Subtracts a multiple of `lower` from an active column.
    fn subtract_lower(&mut self, slot: usize, multiple: f64) -> Result<(), Full> {
        let mut has_cancelled = false;
        for entry in self.active.get_mut(slot) {
            entry.value -= multiple * self.multipliers[entry.index()];
            self.seen_in[entry.index()] = slot as u32;
            has_cancelled |= entry.value.abs() <= NEGLIGIBLE;
        }
        for entry in self.lower.iter() {
            let row = entry.index();
            if self.seen_in[row] != slot as u32 {
                self.active.push(slot, Entry::new(row, -multiple * entry.value))?;
                self.row_slots.push(row, slot as u32)?;
                self.row_lengths[row] += 1;
            }
        }
        self.work += 2 * self.active.get(slot).len() + self.lower.len();
        if has_cancelled {
            self.drop_zeros(slot);
        }
        Ok(())
    }

    fn drop_zeros(&mut self, slot: usize) {
        for at in (0..self.active.get(slot).len()).rev() {
            if self.active.get(slot)[at].value.abs() <= NEGLIGIBLE {
                let row = self.active.swap_remove(slot, at).index();
                self.seen_in[row] = NONE;
                self.shorten_row(row);
            }
        }
    }
}
