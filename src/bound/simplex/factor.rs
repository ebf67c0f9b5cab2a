//! The basis matrix as a product `L R U`, which the update of Forrest and Tomlin (1972) keeps sparse from pivot to pivot.
//!
//! Each basic column takes the *position* of the row that it was pivoted in, so the pivots lie on `U`'s diagonal, and `U` is
//! triangular in the order of the pivots. `L` comes from the factorization, and `R` has one row eta for each update.

use core::ops::Range;

use super::sparse::{Entry, Etas, Lines, NEGLIGIBLE, apply_columns, apply_rows, gather, subtract};
use crate::base::arena::{Arena, Full};
use crate::base::ids::Id;
use crate::base::lists::{Stack, retain};

/// The most updates between two factorizations.
const MOST_UPDATES: usize = 200;
/// The entries that each row of `U` can gain before it must move.
const SPARE_ENTRIES: usize = 2;

pub(super) struct Factor<'a> {
    lower: Etas<'a>,
    updates: Etas<'a>,
    /// `U` without its diagonal, by columns and by rows.
    columns: Lines<'a, Entry>,
    rows: Lines<'a, Entry>,
    upper_nonzeros: usize,
    diagonal: &'a mut [f64],
    /// The positions in the order of their pivots. Those that hold a column of the identity come before all, and are left
    /// out, since most solves need do nothing there.
    order: Stack<'a, u32>,
    is_ordered: &'a mut [bool],
    /// What the next update needs of the last two solves: the entering column before `U` was applied to it, and the leaving
    /// position's row of the inverse of `U`.
    spike: &'a mut [Entry],
    spike_len: usize,
    inverse_row: Stack<'a, Entry>,
    update_count: usize,
    /// The work that has not yet been charged to the meter.
    pub work: usize,
}

impl<'a> Factor<'a> {
    /// For so many rows, with room for `capacity` entries in each part.
    pub fn new(size: usize, capacity: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self {
            lower: Etas::new(size, capacity / 2, arena)?,
            updates: Etas::new(MOST_UPDATES, capacity / 2, arena)?,
            columns: Lines::new(size, capacity, arena)?,
            rows: Lines::new(size, 2 * capacity, arena)?,
            upper_nonzeros: 0,
            diagonal: arena.alloc(size, 1.0)?,
            order: Stack::new(size, arena)?,
            is_ordered: arena.alloc(size, false)?,
            spike: arena.alloc(size, Entry::default())?,
            spike_len: 0,
            inverse_row: Stack::new(size, arena)?,
            update_count: 0,
            work: 0,
        })
    }

    pub fn nonzeros(&self) -> usize {
        self.lower.nonzeros() + self.updates.nonzeros() + self.upper_nonzeros + self.order.len()
    }

    pub fn is_fresh(&self) -> bool {
        self.update_count == 0
    }

    /// Becomes the identity. A factorization then calls `push_pivot` for each column that differs, and `list_rows`.
    pub fn clear(&mut self) {
        self.lower.clear();
        self.updates.clear();
        self.columns.clear();
        self.rows.clear();
        self.order.clear();
        self.is_ordered.fill(false);
        self.diagonal.fill(1.0);
        self.upper_nonzeros = 0;
        self.update_count = 0;
    }

    /// Appends a pivot, with its columns of `L` and of `U`.
    pub fn push_pivot(&mut self, pivot: Entry, lower: &[Entry], upper: &[Entry]) -> Result<(), Full> {
        let position = pivot.index();
        self.lower.push(position, lower.iter().copied())?;
        self.columns.reserve(position, upper.len())?;
        upper.iter().try_for_each(|&entry| self.columns.push(position, entry))?;
        self.upper_nonzeros += upper.len();
        self.diagonal[position] = pivot.value;
        self.order.push(position as u32);
        self.is_ordered[position] = true;
        Ok(())
    }

    /// Lists `U` by rows too. `counts` is scratch, with an item for each row.
    pub fn list_rows(&mut self, counts: &mut [u32]) -> Result<(), Full> {
        counts.fill(0);
        for position in self.order.iter() {
            self.columns.get(position.index()).iter().for_each(|entry| counts[entry.index()] += 1);
        }
        for (row, count) in counts.iter().enumerate() {
            self.rows.reserve(row, count.index() + SPARE_ENTRIES)?;
        }
        for position in self.order.iter() {
            for entry in self.columns.get(position.index()) {
                self.rows.push(entry.index(), Entry::new(position.index(), entry.value))?;
            }
        }
        Ok(())
    }

    /// Multiplies a vector by the inverse of the basis (FTRAN).
    pub fn solve(&mut self, vector: &mut [f64]) {
        self.solve_lower(vector);
        self.solve_upper(vector);
    }

    /// The same for the column that is about to enter the basis.
    pub fn solve_entering(&mut self, vector: &mut [f64]) {
        self.solve_lower(vector);
        self.spike_len = gather(vector, self.spike);
        self.work += vector.len() / 2;
        self.solve_upper(vector);
    }

    fn solve_lower(&mut self, vector: &mut [f64]) {
        self.work += apply_columns(self.lower.iter(), vector);
        self.work += apply_rows(self.updates.iter(), vector);
    }

    fn solve_upper(&mut self, vector: &mut [f64]) {
        for position in self.order.iter().rev().map(|position| position.index()) {
            if vector[position].abs() > NEGLIGIBLE {
                vector[position] /= self.diagonal[position];
                let column = self.columns.get(position);
                subtract(vector, vector[position], column);
                self.work += column.len() + 2;
            }
        }
        self.work += self.order.len();
    }

    /// Multiplies a vector by the transposed inverse of the basis (BTRAN).
    pub fn solve_transposed(&mut self, vector: &mut [f64]) {
        self.solve_lower_and_upper_transposed(0..vector.len(), vector);
    }

    /// Computes the row of the inverse for the position that is about to leave the basis.
    pub fn solve_leaving(&mut self, position: usize, vector: &mut [f64]) {
        vector.fill(0.0);
        vector[position] = 1.0;
        self.solve_lower_and_upper_transposed(position..position + 1, vector);
    }

    /// The vector is 0 outside its `support`.
    fn solve_lower_and_upper_transposed(&mut self, support: Range<usize>, vector: &mut [f64]) {
        self.work += support.len() / 2;
        for position in support {
            if vector[position] != 0.0 && !self.is_ordered[position] {
                subtract(vector, vector[position], self.rows.get(position));
                self.work += self.rows.get(position).len();
            }
        }
        self.inverse_row.clear();
        for position in self.order.iter().map(|position| position.index()) {
            if vector[position].abs() > NEGLIGIBLE {
                vector[position] /= self.diagonal[position];
                self.inverse_row.push(Entry::new(position, vector[position]));
                let row = self.rows.get(position);
                subtract(vector, vector[position], row);
                self.work += row.len() + 2;
            }
        }
        self.work += self.order.len();
        self.work += apply_columns(self.updates.iter().rev(), vector);
        self.work += apply_rows(self.lower.iter().rev(), vector);
    }

    /// Puts the column of the last `solve_entering` at the position of the last `solve_leaving`. `pivot` is what the first
    /// gave there. If this fails, the basis must be factorized anew.
    pub fn update(&mut self, position: usize, pivot: f64) -> Result<(), Full> {
        self.update_count += 1;
        if self.update_count > MOST_UPDATES {
            return Err(Full);
        }
        // The row eta clears the position's row of `U`, so that the position can come last in the order.
        let old_diagonal = self.diagonal[position];
        self.inverse_row.retain(|entry| entry.index() != position);
        let eta = self.inverse_row.iter().map(|entry| Entry::new(entry.index(), -entry.value * old_diagonal));
        self.updates.push(position, eta)?;
        self.remove_from_upper(position);

        let len = retain(&mut self.spike[..self.spike_len], |entry| entry.index() != position);
        let spike = &self.spike[..len];
        for entry in spike {
            self.rows.push(entry.index(), Entry::new(position, entry.value))?;
        }
        self.columns.reserve(position, spike.len())?;
        spike.iter().try_for_each(|&entry| self.columns.push(position, entry))?;
        self.upper_nonzeros += spike.len();
        self.diagonal[position] = old_diagonal * pivot;
        self.order.retain(|other| other.index() != position);
        self.order.push(position as u32);
        self.is_ordered[position] = true;
        self.work += self.inverse_row.len() + 4 * spike.len() + self.order.len();
        Ok(())
    }

    /// Empties a position's row and column of `U`.
    fn remove_from_upper(&mut self, position: usize) {
        for entry in self.rows.get(position) {
            self.work += self.columns.get(entry.index()).len() / 2 + 2;
            self.columns.remove(entry.index(), position);
        }
        for entry in self.columns.get(position) {
            self.work += self.rows.get(entry.index()).len() / 2 + 2;
            self.rows.remove(entry.index(), position);
        }
        self.upper_nonzeros -= self.rows.get(position).len() + self.columns.get(position).len();
        self.rows.clear_line(position);
        self.columns.clear_line(position);
    }
}
