//! A dual feasible basic solution, and the pivot that takes it to the next.

use core::mem::take;

use super::basis::Status;
use super::columns::{Bounds, Columns};
use super::factor::Factor;
use super::pivot_row::PivotRow;
use super::positions::Positions;
use super::program::Program;
use super::ratio_test::{RatioTest, Step};
use super::sparse::{NEGLIGIBLE, dot, squared_norm, subtract};
use crate::base::arena::{Arena, Full};
use crate::base::ids::Id;

/// The factors are no longer trusted if the pivot's row and its column disagree on it by this share.
const PIVOT_MISMATCH: f64 = 1e-6;

/// What came of an iteration.
#[derive(Clone, Copy)]
pub(super) enum Iteration {
    /// The basis has changed, and the factors must be told: this position now has a new column.
    Pivoted(usize),
    /// The solution is feasible, and so optimal.
    Optimal,
    /// The objective is above its limit, or would be after this step of the duals along `inverse_row`.
    CutOff(f64),
    /// Nothing was done, because the factors have lost their accuracy.
    Inaccurate,
}

pub(super) struct Dual<'a> {
    pub program: Program<'a>,
    pub columns: Columns<'a>,
    pub positions: Positions<'a>,
    /// The objective of the basic solution. It is a lower bound, and rises with each pivot.
    pub objective: f64,
    pub factor: Factor<'a>,
    /// The last iteration's row of the inverse, and its row and column of the tableau.
    pub inverse_row: &'a mut [f64],
    pivot_row: PivotRow<'a>,
    pub pivot_column: &'a mut [f64],
    ratio_test: RatioTest<'a>,
    /// The work that has not yet been charged to the meter.
    pub work: usize,
}

impl<'a> Dual<'a> {
    /// It has no basis yet.
    pub fn new(program: Program<'a>, factor_capacity: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let rows = program.row_count();
        let columns = Columns::new(program.column_count(), arena)?;
        for row in 0..rows {
            columns.bounds[program.logical(row)] = Bounds { lower: program.logical_lower_bound(row), upper: 0.0 };
        }
        program.earning_columns().for_each(|(column, earning)| columns.bounds[column].upper = earning.range);
        Ok(Self {
            columns,
            positions: Positions::new(rows, arena)?,
            objective: 0.0,
            factor: Factor::new(rows, factor_capacity, arena)?,
            inverse_row: arena.alloc(rows, 0.0)?,
            pivot_row: PivotRow::new(program.column_count(), arena)?,
            pivot_column: arena.alloc(rows, 0.0)?,
            ratio_test: RatioTest::new(program.column_count(), arena)?,
            work: 0,
            program,
        })
    }

    pub fn take_work(&mut self) -> usize {
        take(&mut self.work) + take(&mut self.factor.work) + take(&mut self.ratio_test.work)
    }

    pub fn compute_reduced_costs(&mut self) {
        let duals = &mut *self.inverse_row;
        for (dual, column) in duals.iter_mut().zip(self.positions.columns.iter()) {
            *dual = self.program.costs[column.index()];
        }
        self.factor.solve_transposed(duals);
        for (column, reduced_cost) in self.columns.reduced_costs.iter_mut().enumerate() {
            *reduced_cost = self.program.costs[column] - dot(duals, self.program.column(column));
        }
        self.work += self.program.nonzeros() + 4 * self.program.column_count();
    }

    /// Puts each nonbasic column at its better bound, and solves for the basic ones.
    pub fn compute_values(&mut self) {
        let Self { program, columns, positions, .. } = self;
        positions.values.copy_from_slice(program.needs);
        self.objective = 0.0;
        for column in 0..program.column_count() {
            if columns.statuses[column] == Status::Basic {
                continue;
            }
            columns.make_dual_feasible(column);
            let value = columns.value(column);
            if value != 0.0 {
                subtract(positions.values, value, program.column(column));
                self.objective += value * program.costs[column];
                self.work += program.column(column).len();
            }
        }
        self.factor.solve(positions.values);
        for (position, column) in positions.columns.iter().enumerate() {
            positions.bounds[position] = columns.bounds[column.index()];
            self.objective += positions.values[position] * program.costs[column.index()];
        }
        self.work += 4 * program.column_count();
    }

    /// Pivots once, unless the solution is optimal or the objective is above `limit`.
    pub fn iterate(&mut self, limit: f64) -> Iteration {
        if self.objective > limit {
            return Iteration::CutOff(0.0);
        }
        self.work += self.program.row_count();
        let Some(position) = self.positions.choose_leaving() else { return Iteration::Optimal };
        let violation = self.positions.violation(position);
        self.factor.solve_leaving(position, self.inverse_row);
        self.work += self.pivot_row.compute(&self.program, self.inverse_row);
        let (entering, length) = match self.ratio_test.run(&self.pivot_row, &self.columns, violation) {
            Step::Pivot { entering, length } => (entering, length),
            Step::Unbounded { length, slope } => {
                let rise = 2.0 * (limit - self.objective) + 1.0;
                return Iteration::CutOff((length + rise / slope) * violation.signum());
            }
        };
        if !self.compute_pivot_column(position, entering) {
            return Iteration::Inaccurate;
        }
        self.update_edge_weights(position);
        self.flip_passed_columns();
        self.exchange(position, entering, violation > 0.0, length);
        Iteration::Pivoted(position)
    }

    /// Returns whether its pivot can be trusted.
    fn compute_pivot_column(&mut self, position: usize, entering: usize) -> bool {
        self.pivot_column.fill(0.0);
        subtract(self.pivot_column, -1.0, self.program.column(entering));
        self.factor.solve_entering(self.pivot_column);
        let pivot = self.pivot_column[position];
        let mismatch = (pivot - self.pivot_row.get(entering)).abs();
        pivot.abs() > NEGLIGIBLE && (mismatch <= PIVOT_MISMATCH * pivot.abs() || self.factor.is_fresh())
    }

    /// It overwrites `inverse_row`.
    fn update_edge_weights(&mut self, position: usize) {
        let leaving_weight = squared_norm(self.inverse_row);
        let products = &mut *self.inverse_row;
        self.factor.solve(products);
        self.positions.update_edge_weights(position, leaving_weight, self.pivot_column, products);
        self.work += products.len();
    }

    /// Moves the columns that the ratio test has passed to their other bounds. It overwrites `inverse_row`.
    fn flip_passed_columns(&mut self) {
        if self.ratio_test.flips().len() == 0 {
            return;
        }
        let changes = &mut *self.inverse_row;
        changes.fill(0.0);
        for column in self.ratio_test.flips() {
            let change = self.columns.flip(column);
            subtract(changes, -change, self.program.column(column));
            self.objective += change * self.columns.reduced_costs[column];
            self.work += self.program.column(column).len() + 4;
        }
        self.factor.solve(changes);
        self.positions.move_values(1.0, changes);
        self.work += changes.len() / 2;
    }

    /// Sends the column at a position to one of its bounds, and puts the entering one in its place. The duals take a step of
    /// this length.
    fn exchange(&mut self, position: usize, entering: usize, leaves_upward: bool, length: f64) {
        let Self { columns, positions, .. } = self;
        let leaving = positions.columns[position].index();
        columns.statuses[leaving] = match leaves_upward {
            _ if columns.bounds[leaving].range() == 0.0 => Status::Fixed,
            true => Status::AtUpper,
            false => Status::AtLower,
        };
        let primal_step = (positions.values[position] - columns.value(leaving)) / self.pivot_column[position];
        positions.move_values(primal_step, self.pivot_column);
        self.objective += primal_step * columns.reduced_costs[entering];

        positions.columns[position] = entering as u32;
        positions.values[position] = columns.value(entering) + primal_step;
        positions.bounds[position] = columns.bounds[entering];
        columns.statuses[entering] = Status::Basic;

        let dual_step = if leaves_upward { length } else { -length };
        for entry in self.pivot_row.entries() {
            columns.reduced_costs[entry.index()] -= dual_step * entry.value;
        }
        columns.reduced_costs[entering] = 0.0;
        columns.reduced_costs[leaving] = -dual_step;
        self.work += positions.values.len() / 2 + self.pivot_row.len();
    }
}
