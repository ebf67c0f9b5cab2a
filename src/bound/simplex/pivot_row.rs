//! The leaving column's row of the tableau: its row of the inverse basis, times the program's matrix.

use super::program::Program;
use super::sparse::{Entry, NEGLIGIBLE};
use crate::base::arena::{Arena, Full};
use crate::base::ids::Id;

/// Added to each sum, so that one whose terms cancel is not listed a second time. It is too small to change any other.
const LISTED: f64 = 1e-100;

pub(super) struct PivotRow<'a> {
    sums: &'a mut [f64],
    /// The first `len` are the columns whose sums are not 0.
    columns: &'a mut [u32],
    len: usize,
}

impl<'a> PivotRow<'a> {
    pub fn new(columns: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self { sums: arena.alloc(columns, 0.0)?, columns: arena.alloc(columns + 1, 0)?, len: 0 })
    }

    /// Returns the work.
    pub fn compute(&mut self, program: &Program, inverse_row: &[f64]) -> usize {
        self.columns[..self.len].iter().for_each(|column| self.sums[column.index()] = 0.0);
        let mut len = 0;
        let mut work = inverse_row.len() / 2;
        for (row, &multiple) in inverse_row.iter().enumerate() {
            if multiple.abs() <= NEGLIGIBLE {
                continue;
            }
            for entry in program.row(row) {
                // Whether a column is new cannot be predicted, so it is always written, and only counted if it is.
                let sum = &mut self.sums[entry.index()];
                self.columns[len] = entry.index() as u32;
                len += usize::from(sum.to_bits() == 0);
                *sum = *sum + multiple * entry.value + LISTED;
            }
            work += program.row(row).len() + 4;
        }
        self.len = len;
        work
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn get(&self, column: usize) -> f64 {
        self.sums[column]
    }

    #[inline]
    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        self.columns[..self.len].iter().map(|column| Entry::new(column.index(), self.sums[column.index()]))
    }
}
