//! The iterations: choose the leaving column by dual steepest edge (Forrest and Goldfarb, 1992), test the ratios, and pivot.

use core::mem::take;

use super::basis::{Basis, Status};
use super::columns::{Bounds, Columns};
use super::factor::Factor;
use super::markowitz::Markowitz;
use super::pivot_row::PivotRow;
use super::program::Program;
use super::ratio_test::{PRIMAL_TOLERANCE, RatioTest, Step};
use super::sparse::{NEGLIGIBLE, dot, subtract};
use crate::base::arena::Arena;
use crate::base::ids::{Id, NONE};
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::Ratio;
use crate::bound::multipliers::{Multipliers, WHOLE};
use crate::model::{ByVar, Model, VarId};

/// What a [`Simplex`] takes of an arena, on every platform.
const SIMPLEX_BYTES: usize = 1280;
/// A solve that takes more pivots than this for each column is taken to be cycling.
const PIVOTS_PER_COLUMN: usize = 8;
/// The factors are computed anew if the pivot's row and its column disagree on it by this share.
const PIVOT_MISMATCH: f64 = 1e-6;
/// Rounding can make an updated edge weight too small, or even negative.
const LEAST_EDGE_WEIGHT: f64 = 1e-4;
/// A solve goes this share past its cutoff, since the stored multipliers are rounded.
const CUTOFF_MARGIN: f64 = 1e-6;
/// The solves with the factors that a pivot takes.
const SOLVES_PER_PIVOT: usize = 2;

/// The method at work on one program.
pub(crate) struct Simplex<'a> {
    program: Program<'a>,
    columns: Columns<'a>,
    /// For each position: the basic column, its value and bounds, and the squared norm of its row of the inverse.
    basic: &'a mut [u32],
    values: &'a mut [f64],
    bounds: &'a mut [Bounds],
    edge_weights: &'a mut [f64],
    /// The objective of the basic solution. It is a lower bound, and rises with each pivot.
    objective: f64,

    factor: Factor<'a>,
    markowitz: Markowitz<'a>,
    /// The nonzeros of the factors when they were last computed, and the work that those gained since may still cause before
    /// it pays to compute them anew. There is none if they are out of date.
    fresh_nonzeros: usize,
    work_before_refactoring: usize,

    /// The current pivot's row of the inverse, and its row and column of the tableau.
    inverse_row: &'a mut [f64],
    pivot_row: PivotRow<'a>,
    pivot_column: &'a mut [f64],
    ratio_test: RatioTest<'a>,
    /// The work that has not yet been charged to the meter.
    work: usize,
}

impl<'a> Simplex<'a> {
    /// Starts from a basis. The model's rows are all hard, and its variables are labelled by their indices.
    #[inline(never)]
    pub fn new(
        model: &'a Model<'a>,
        basis: &Basis,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<&'a mut Self, Halt> {
        let program = Program::new(model, basis.budget_label, arena)?;
        let (rows, columns) = (program.row_count(), program.column_count());
        let capacity = basis.factor_capacity.index();
        let simplex = Self {
            columns: Columns::new(columns, arena)?,
            basic: arena.alloc(rows, NONE)?,
            values: arena.alloc(rows, 0.0)?,
            bounds: arena.alloc(rows, Bounds::default())?,
            edge_weights: arena.alloc(rows, 1.0)?,
            objective: 0.0,
            factor: Factor::new(rows, capacity, arena)?,
            markowitz: Markowitz::new(rows, capacity, arena)?,
            fresh_nonzeros: 0,
            work_before_refactoring: 0,
            inverse_row: arena.alloc(rows, 0.0)?,
            pivot_row: PivotRow::new(columns, arena)?,
            pivot_column: arena.alloc(rows, 0.0)?,
            ratio_test: RatioTest::new(columns, arena)?,
            work: 0,
            program,
        };
        let simplex = arena.hold::<_, SIMPLEX_BYTES>(simplex)?;
        for row in 0..rows {
            let lower = simplex.program.logical_lower_bound(row);
            simplex.columns.bounds[simplex.program.logical(row)] = Bounds { lower, upper: 0.0 };
        }
        simplex.restore_basis(basis);
        meter.tick(8 * simplex.program.nonzeros() + 2 * capacity)?;
        Ok(simplex)
    }

    pub fn model(&self) -> &'a Model<'a> {
        self.program.model
    }

    fn restore_basis(&mut self, basis: &Basis) {
        self.basic.fill(NONE);
        let mut positions = 0..self.basic.len();
        for (column, status) in self.columns.statuses.iter_mut().enumerate() {
            let label = self.program.label(column);
            *status = basis.statuses[label];
            if *status == Status::Basic {
                // A program that has lost a tight row has too many basic columns.
                let Some(position) = positions.next() else {
                    *status = Status::AtLower;
                    continue;
                };
                self.basic[position] = column as u32;
                self.edge_weights[position] = basis.edge_weights[label].into();
            }
        }
        self.work_before_refactoring = 0;
    }

    fn save_basis(&self, basis: &mut Basis) {
        for (column, &status) in self.columns.statuses.iter().enumerate() {
            basis.statuses[self.program.label(column)] = status;
        }
        for (column, &weight) in self.basic.iter().zip(self.edge_weights.iter()).filter(|&(&column, _)| column != NONE)
        {
            basis.edge_weights[self.program.label(column.index())] = weight as f32;
        }
    }

    /// Solves the program under the `fixed` values, or until its bound is below `cutoff`, and stores the multipliers and the
    /// fractions. It leaves its last basis in `basis` even if it halts, and a new `Simplex` can go on from there. `Full`
    /// means that the factors need [more room](Basis::enlarge_factors).
    #[inline(never)]
    pub fn solve(
        &mut self,
        fixed: &ByVar<u8>,
        cutoff: i64,
        basis: &mut Basis,
        store: &mut Multipliers,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        for (bounds, &value) in self.columns.bounds.iter_mut().zip(fixed.iter()) {
            *bounds = Bounds { lower: f64::from(value == 1), upper: f64::from(value != 0) };
        }
        let (least, most) = self.model().value_range();
        let limit = self.program.objective_of(cutoff.clamp(least, most + 1));
        let outcome = self.iterate(limit + CUTOFF_MARGIN * (1.0 + limit.abs()), basis, meter);
        if self.work_before_refactoring > 0 {
            self.save_basis(basis);
        }
        self.store_solution(outcome?, store);
        Ok(())
    }

    /// Pivots until the solution is feasible, or the objective is above `limit`. If the program is infeasible, it returns the
    /// step along `inverse_row` that takes the duals past that limit, and otherwise 0.
    fn iterate(&mut self, limit: f64, basis: &mut Basis, meter: &mut Meter) -> Result<f64, Halt> {
        if self.work_before_refactoring > 0 {
            self.compute_values();
        }
        for _ in 0..PIVOTS_PER_COLUMN * self.program.column_count() {
            if self.work_before_refactoring == 0 {
                self.refactor(basis, meter)?;
            }
            meter.tick(take(&mut self.work) + take(&mut self.factor.work) + take(&mut self.ratio_test.work))?;
            if self.objective > limit {
                break;
            }
            let Some(position) = self.choose_leaving() else { break };
            let violation = self.violation(position);
            self.factor.solve_leaving(position, self.inverse_row);
            self.work += self.pivot_row.compute(&self.program, self.inverse_row);
            match self.ratio_test.run(&self.pivot_row, &self.columns, violation) {
                Step::Pivot { entering, length } => self.pivot(position, entering, length * violation.signum()),
                Step::Unbounded { length, slope } => {
                    let rise = 2.0 * (limit - self.objective) + 1.0;
                    return Ok((length + rise / slope) * violation.signum());
                }
            }
            meter.statistics.sweeps += 1;
        }
        Ok(0.0)
    }

    /// Factorizes the basis, and computes all that follows from it anew, free of the updates' rounding errors.
    fn refactor(&mut self, basis: &mut Basis, meter: &mut Meter) -> Result<(), Halt> {
        let start = meter.work();
        // The columns change positions, so their weights are set aside by label.
        self.save_basis(basis);
        self.markowitz.factorize(&self.program, self.basic, &mut self.factor, meter)?;
        for status in self.columns.statuses.iter_mut().filter(|status| **status == Status::Basic) {
            *status = Status::AtLower;
        }
        for (column, weight) in self.basic.iter().zip(self.edge_weights.iter_mut()) {
            self.columns.statuses[column.index()] = Status::Basic;
            *weight = basis.edge_weights[self.program.label(column.index())].into();
        }
        self.compute_reduced_costs();
        self.compute_values();
        self.fresh_nonzeros = self.factor.nonzeros();
        self.work_before_refactoring = (meter.work() - start).min(1 << 30) as usize + self.factor.work + self.work;
        Ok(())
    }

    fn compute_reduced_costs(&mut self) {
        let duals = &mut *self.inverse_row;
        for (dual, column) in duals.iter_mut().zip(self.basic.iter()) {
            *dual = self.program.costs[column.index()];
        }
        self.factor.solve_transposed(duals);
        for (column, reduced_cost) in self.columns.reduced_costs.iter_mut().enumerate() {
            *reduced_cost = self.program.costs[column] - dot(duals, self.program.column(column));
        }
        self.work += self.program.nonzeros() + 4 * self.program.column_count();
    }

    /// Puts each nonbasic column at its better bound, and solves for the basic ones.
    fn compute_values(&mut self) {
        self.values.copy_from_slice(self.program.needs);
        self.objective = 0.0;
        for column in 0..self.program.column_count() {
            if self.columns.statuses[column] == Status::Basic {
                continue;
            }
            self.columns.make_dual_feasible(column);
            let value = self.columns.value(column);
            if value != 0.0 {
                subtract(self.values, value, self.program.column(column));
                self.objective += value * self.program.costs[column];
                self.work += self.program.column(column).len();
            }
        }
        self.factor.solve(self.values);
        for (position, column) in self.basic.iter().enumerate() {
            self.bounds[position] = self.columns.bounds[column.index()];
            self.objective += self.values[position] * self.program.costs[column.index()];
        }
        self.work += 4 * self.program.column_count();
    }

    /// A basic column's value, less the nearest value within its bounds.
    fn violation(&self, position: usize) -> f64 {
        let Bounds { lower, upper } = self.bounds[position];
        self.values[position] - self.values[position].max(lower).min(upper)
    }

    /// The position that is the farthest out of its bounds for its edge weight.
    fn choose_leaving(&mut self) -> Option<usize> {
        let mut best = None;
        let mut best_score = 0.0;
        let positions = self.values.iter().zip(self.bounds.iter()).zip(self.edge_weights.iter());
        for (position, ((&value, bounds), &weight)) in positions.enumerate() {
            let distance = greater(bounds.lower - value, value - bounds.upper);
            if (distance > PRIMAL_TOLERANCE) & (distance * distance > best_score * weight) {
                best = Some(position);
                best_score = distance * distance / weight;
            }
        }
        self.work += self.values.len();
        best
    }

    /// Exchanges the column at a position for the entering one, with a step in the duals.
    fn pivot(&mut self, position: usize, entering: usize, dual_step: f64) {
        self.pivot_column.fill(0.0);
        subtract(self.pivot_column, -1.0, self.program.column(entering));
        self.factor.solve_entering(self.pivot_column);
        let pivot = self.pivot_column[position];
        let mismatch = (pivot - self.pivot_row.get(entering)).abs();
        if (mismatch > PIVOT_MISMATCH * pivot.abs() && !self.factor.is_fresh()) || pivot.abs() <= NEGLIGIBLE {
            self.work_before_refactoring = 0;
            return;
        }
        let leaving = self.basic[position].index();
        let leaves_upward = self.violation(position) > 0.0;
        self.update_edge_weights(position);
        self.flip_passed_columns();

        let Bounds { lower, upper } = self.bounds[position];
        let primal_step = (self.values[position] - if leaves_upward { upper } else { lower }) / pivot;
        for (value, change) in self.values.iter_mut().zip(self.pivot_column.iter()) {
            *value -= primal_step * change;
        }
        self.values[position] = self.columns.value(entering) + primal_step;
        self.objective += primal_step * self.columns.reduced_costs[entering];

        for entry in self.pivot_row.entries() {
            self.columns.reduced_costs[entry.index()] -= dual_step * entry.value;
        }
        self.columns.reduced_costs[entering] = 0.0;
        self.columns.reduced_costs[leaving] = -dual_step;
        self.work += self.values.len() / 2 + self.pivot_row.len();

        self.basic[position] = entering as u32;
        self.bounds[position] = self.columns.bounds[entering];
        self.columns.statuses[entering] = Status::Basic;
        self.columns.statuses[leaving] = match leaves_upward {
            _ if lower == upper => Status::Fixed,
            true => Status::AtUpper,
            false => Status::AtLower,
        };
        self.update_factor(position, pivot);
    }

    /// Gives the edge weights the values that they will have after the pivot. It overwrites `inverse_row`.
    fn update_edge_weights(&mut self, position: usize) {
        let pivot = self.pivot_column[position];
        let entering_weight = squared_norm(self.inverse_row) / (pivot * pivot);
        // The product of each row of the inverse with the leaving one.
        let products = &mut *self.inverse_row;
        self.factor.solve(products);
        let product_factor = -2.0 / pivot;
        for ((weight, &change), &product) in self.edge_weights.iter_mut().zip(&*self.pivot_column).zip(&*products) {
            let updated = *weight + change * (change * entering_weight + product_factor * product);
            *weight = greater(updated, LEAST_EDGE_WEIGHT);
        }
        self.edge_weights[position] = greater(entering_weight, LEAST_EDGE_WEIGHT);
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
            subtract(changes, change, self.program.column(column));
            self.objective += change * self.columns.reduced_costs[column];
            self.work += self.program.column(column).len() + 4;
        }
        self.factor.solve(changes);
        self.values.iter_mut().zip(changes.iter()).for_each(|(value, change)| *value += change);
        self.work += changes.len() / 2;
    }

    fn update_factor(&mut self, position: usize, pivot: f64) {
        let growth = match self.factor.update(position, pivot) {
            Ok(()) => self.factor.nonzeros().saturating_sub(self.fresh_nonzeros),
            Err(_) => usize::MAX,
        };
        self.work_before_refactoring =
            self.work_before_refactoring.saturating_sub(growth.saturating_mul(SOLVES_PER_PIVOT));
    }

    /// Stores the fractions, and the multipliers that lie a step along `inverse_row`.
    fn store_solution(&mut self, step: f64, store: &mut Multipliers) {
        let model = self.model();
        let fraction = |value: f64| (value * f64::from(WHOLE) + 0.5) as i32;
        for (id, var) in model.vars().entries() {
            store.set_fraction(var, fraction(self.columns.value(id.index())));
        }
        for (column, &value) in self.basic.iter().zip(self.values.iter()) {
            if let Some(var) = model.vars().get(VarId::new(column.index())) {
                store.set_fraction(var, fraction(value));
            }
        }
        let multiplier = |row: usize| {
            let dual = step * self.inverse_row[row] - self.columns.reduced_costs[self.program.logical(row)];
            if dual > NEGLIGIBLE {
                ratio(dual * self.program.weight_scale / self.program.row_scales[row])
            } else {
                Ratio::ZERO
            }
        };
        for (id, row) in model.rows().entries() {
            store.set_ratio(row.label, multiplier(id.index()));
        }
        let budget_row = model.rows().len();
        store.set_rate(if budget_row < self.program.row_count() { multiplier(budget_row) } else { Ratio::ZERO });
        self.work += 4 * self.program.column_count();
    }
}

/// As `f64::max`, in one instruction. It gives `second` if either is not a number.
#[inline]
fn greater(first: f64, second: f64) -> f64 {
    if first > second { first } else { second }
}

/// It keeps several sums, so that no addition waits for the one before.
fn squared_norm(vector: &[f64]) -> f64 {
    let mut sums = [0.0; 8];
    let (chunks, rest) = vector.as_chunks::<8>();
    for chunk in chunks {
        sums.iter_mut().zip(chunk).for_each(|(sum, value)| *sum += value * value);
    }
    sums.iter().sum::<f64>() + rest.iter().map(|value| value * value).sum::<f64>()
}

/// A positive number as a ratio.
fn ratio(number: f64) -> Ratio {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    const BIAS: i32 = f64::MAX_EXP - 1;
    let mantissa = number.to_bits() & ((1 << FRACTION_BITS) - 1) | 1 << FRACTION_BITS;
    let exponent = (number.to_bits() >> FRACTION_BITS) as i32 - BIAS;
    Ratio::ONE.scaled(mantissa).shifted(exponent - FRACTION_BITS as i32)
}
