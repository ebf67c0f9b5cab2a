//! Solves the relaxation of one node after another, and decides when the basis is factorized anew.

use super::basis::{Basis, Status};
use super::dual::{Dual, Iteration};
use super::earnings::TreePlanes;
use super::markowitz::Markowitz;
use super::program::Program;
use super::proposal::{Proposal, write_misses};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id, NONE};
use crate::base::meter::{Halt, Meter};
use crate::bound::lagrangian::Lagrangian;
use crate::bound::multipliers::Multipliers;
use crate::model::{ByVar, Label, Model};

/// What a [`Simplex`] takes of an arena, on every platform.
const SIMPLEX_BYTES: usize = 1280;
/// A solve that takes more iterations than this for each column is taken to be cycling.
const ITERATIONS_PER_COLUMN: u64 = 8;
/// About how often a pivot passes over each nonzero that the updates have added to the factors.
const PASSES_PER_PIVOT: u64 = 2;

/// The method at work on one model.
pub(crate) struct Simplex<'a> {
    dual: Dual<'a>,
    proposal: Proposal<'a>,
    markowitz: Markowitz<'a>,
    /// The nonzeros of the factors when they were last computed, and the work that those gained since may still cause before
    /// it pays to compute them anew. There is none if they are out of date.
    fresh_nonzeros: usize,
    work_before_refactoring: u64,
    /// What the last factorization has taken, in all of the caller's steps.
    factorizing_work: u64,
    /// The iterations that the current solve may still take.
    iterations_left: u64,
}

impl<'a> Simplex<'a> {
    /// Starts from a basis.
    #[inline(never)]
    pub fn new(
        model: &'a Model<'a>,
        planes: Option<TreePlanes>,
        basis: &mut Basis,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<&'a mut Self, Halt> {
        let program = Program::new(model, planes, basis.seed, arena)?;
        let capacity =
            basis.factor_capacity(if program.earnings.get().is_some() { program.nonzeros() } else { model.size() })?;
        let markowitz = Markowitz::new(program.row_count(), capacity, arena)?;
        let proposal = Proposal::new(&program, arena)?;
        let dual = Dual::new(program, capacity, arena)?;
        let simplex = Self {
            dual,
            proposal,
            markowitz,
            fresh_nonzeros: 0,
            work_before_refactoring: 0,
            factorizing_work: 0,
            iterations_left: 0,
        };
        let simplex = arena.hold::<_, SIMPLEX_BYTES>(simplex)?;
        simplex.restore_basis(basis);
        // The rows and variables that this program lacks must not count in the next one's basis.
        basis.clear();
        simplex.save_basis(basis);
        meter.tick(8 * simplex.dual.program.nonzeros() + 2 * capacity)?;
        Ok(simplex)
    }

    pub fn model(&self) -> &'a Model<'a> {
        self.dual.program.model
    }

    /// Solves the relaxation under the `fixed` values, or until its bound is below `cutoff`. It pauses between pivots, and
    /// goes on when it is called again. Otherwise it leaves its last basis in `basis`. `Full` means that the factors need
    /// [more room](Basis::enlarge_factors).
    #[inline(never)]
    pub fn solve(&mut self, fixed: &ByVar<u8>, cutoff: i64, basis: &mut Basis, meter: &mut Meter) -> Result<(), Halt> {
        let has_changed = self.dual.columns.fix(fixed);
        if has_changed || self.iterations_left == 0 {
            self.iterations_left = ITERATIONS_PER_COLUMN * self.dual.program.column_count() as u64;
        }
        if has_changed && self.has_factors() {
            self.dual.compute_values();
        }
        let outcome = self.optimize(cutoff, basis, meter);
        if !matches!(outcome, Err(Halt::Paused | Halt::Full)) {
            self.save_basis(basis);
        }
        outcome
    }

    /// The exact bound that the last solve's multipliers give the assignments with the `fixed` values.
    pub fn lagrangian<'l>(&self, fixed: &ByVar<u8>, arena: &mut Arena<'l>) -> Result<Lagrangian<'l>, Full> {
        self.proposal.lagrangian(&self.dual.program, fixed, arena)
    }

    /// Stores the last solve's multipliers and fractions.
    pub fn store(&mut self, store: &mut Multipliers) {
        self.proposal.store(&mut self.dual, store);
    }

    /// Writes the chance of a miss that the last solve has given each row with planes.
    pub fn write_misses(&self, misses: &mut By<Label, Option<u32>>) {
        write_misses(&self.dual, misses);
    }

    fn has_factors(&self) -> bool {
        self.work_before_refactoring > 0
    }

    /// Pivots, and then proposes multipliers.
    fn optimize(&mut self, cutoff: i64, basis: &mut Basis, meter: &mut Meter) -> Result<(), Halt> {
        let limit = self.dual.program.objective_limit(cutoff);
        let mut last_step = 0.0;
        while self.iterations_left > 0 {
            if !self.has_factors() {
                self.refactor(basis, meter)?;
            }
            meter.tick(self.dual.take_work())?;
            match self.dual.iterate(limit) {
                Iteration::Pivoted(position) => self.update_factors(position),
                Iteration::Inaccurate => self.work_before_refactoring = 0,
                Iteration::CutOff(step) => {
                    last_step = step;
                    break;
                }
                Iteration::Optimal if self.dual.program.is_nearly_cut_off(self.dual.objective, cutoff) => {
                    self.proposal.take_unperturbed_duals(&mut self.dual);
                    return Ok(());
                }
                Iteration::Optimal => break,
            }
            meter.statistics.sweeps += 1;
            self.iterations_left -= 1;
            if self.iterations_left > 0 {
                meter.pause_point()?;
            }
        }
        self.proposal.take_duals(&mut self.dual, last_step);
        Ok(())
    }

    fn update_factors(&mut self, position: usize) {
        let factor = &mut self.dual.factor;
        self.work_before_refactoring = if factor.update(position, self.dual.pivot_column[position]).is_ok() {
            let growth = factor.nonzeros().saturating_sub(self.fresh_nonzeros) as u64;
            self.work_before_refactoring.saturating_sub(PASSES_PER_PIVOT * growth)
        } else {
            0
        };
    }

    /// Factorizes the basis, and computes all that follows from it anew, free of the updates' rounding errors.
    fn refactor(&mut self, basis: &mut Basis, meter: &mut Meter) -> Result<(), Halt> {
        if !self.markowitz.is_paused {
            // The columns change positions, so their edge weights are set aside by label.
            self.save_basis(basis);
            self.factorizing_work = 0;
        }
        let start = meter.work();
        let Dual { program, columns, positions, factor, .. } = &mut self.dual;
        let outcome = self.markowitz.factorize(program, positions.columns, factor, meter);
        self.factorizing_work += meter.work() - start;
        outcome?;
        for status in columns.statuses.iter_mut().filter(|status| **status == Status::Basic) {
            *status = Status::AtLower;
        }
        for (column, weight) in positions.columns.iter().zip(positions.edge_weights.iter_mut()) {
            columns.statuses[column.index()] = Status::Basic;
            *weight = basis.edge_weights[program.label(column.index(), basis)].into();
        }
        self.dual.compute_reduced_costs();
        self.dual.compute_values();
        self.fresh_nonzeros = self.dual.factor.nonzeros();
        self.work_before_refactoring = self.factorizing_work + (self.dual.work + self.dual.factor.work) as u64;
        meter.tick(self.dual.take_work())?;
        meter.pause_point()
    }

    fn restore_basis(&mut self, basis: &Basis) {
        let Dual { program, columns, positions, .. } = &mut self.dual;
        let mut vacant = 0..program.row_count();
        // A program that has lost a tight row has too many basic columns. The logical ones come first, since they are sure
        // to be independent.
        for (column, status) in columns.statuses.iter_mut().enumerate().rev() {
            let label = program.label(column, basis);
            *status = basis.statuses[label];
            if *status != Status::Basic {
                continue;
            }
            if let Some(position) = vacant.next() {
                positions.columns[position] = column as u32;
                positions.edge_weights[position] = basis.edge_weights[label].into();
            } else {
                *status = Status::AtLower;
            }
        }
    }

    fn save_basis(&mut self, basis: &mut Basis) {
        let Dual { program, columns, positions, work, .. } = &mut self.dual;
        for (column, &status) in columns.statuses.iter().enumerate() {
            let label = program.label(column, basis);
            basis.statuses[label] = status;
        }
        for (&column, &weight) in positions.columns.iter().zip(positions.edge_weights.iter()) {
            if column != NONE {
                let label = program.label(column.index(), basis);
                basis.edge_weights[label] = weight as f32;
            }
        }
        *work += 2 * program.column_count();
    }
}
