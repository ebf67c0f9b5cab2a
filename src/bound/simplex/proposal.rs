//! Hands a basic solution to the exact side of the solver, as multipliers and fractions in integers.

use super::dual::Dual;
use super::earnings::{Earning, WHOLE_CHANCE, miss_before};
use super::program::Program;
use super::sparse::NEGLIGIBLE;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id};
use crate::base::ratio::Ratio;
use crate::bound::cuts::uneven_detection;
use crate::bound::lagrangian::Lagrangian;
use crate::bound::multipliers::{Multipliers, WHOLE};
use crate::model::{ByVar, Label, RowId, VarId};

/// A multiplier for each row of the program. They have all the precision of the method, which stored ones lack.
pub(super) struct Proposal<'a>(&'a mut [Ratio]);

impl<'a> Proposal<'a> {
    pub fn new(program: &Program, arena: &mut Arena<'a>) -> Result<Self, Full> {
        arena.alloc(program.row_count(), Ratio::ZERO).map(Self)
    }

    /// Takes the duals that lie a step along the last row of the inverse.
    pub fn take_duals(&mut self, dual: &mut Dual, step: f64) {
        let Dual { program, columns, inverse_row, .. } = &*dual;
        self.fill(program, |row| step * inverse_row[row] - columns.reduced_costs[program.logical(row)]);
        dual.work += 2 * self.0.len();
    }

    /// Takes the duals that the basis has under the true weights. They are the best, if the perturbation only broke ties.
    pub fn take_unperturbed_duals(&mut self, dual: &mut Dual) {
        let duals = &mut *dual.inverse_row;
        for (cost, column) in duals.iter_mut().zip(dual.positions.columns.iter()) {
            *cost = dual.program.unperturbed_cost(column.index());
        }
        dual.factor.solve_transposed(duals);
        self.fill(&dual.program, |row| duals[row]);
        dual.work += 4 * self.0.len();
    }

    fn fill(&mut self, program: &Program, dual_of: impl Fn(usize) -> f64) {
        for (row, multiplier) in self.0.iter_mut().enumerate() {
            let dual = dual_of(row);
            let is_positive = dual > NEGLIGIBLE;
            *multiplier =
                if is_positive { ratio(dual * program.weight_scale / program.row_scales[row]) } else { Ratio::ZERO };
        }
    }

    fn rate(&self, program: &Program) -> Ratio {
        program.budget_row().map_or(Ratio::ZERO, |row| self.0[row])
    }

    /// What a row pays for its activity, unless planes stand for it.
    #[inline]
    fn activity_multiplier(&self, program: &Program, row: RowId) -> Option<Ratio> {
        let has_planes = program.earnings.get().is_some_and(|earnings| earnings.has_planes(row));
        (!has_planes).then(|| self.0[row.index()])
    }

    /// The exact bound that the multipliers give the assignments with the `fixed` values.
    #[inline(never)]
    pub fn lagrangian<'l>(
        &self,
        program: &Program,
        fixed: &ByVar<u8>,
        arena: &mut Arena<'l>,
    ) -> Result<Lagrangian<'l>, Full> {
        let model = program.model;
        let earnings = program.earnings.get();
        let multiplier_of = |row| self.activity_multiplier(program, row).unwrap_or(Ratio::ZERO);
        let pay_of_planes = earnings.map_or(0, |earnings| earnings.most_pay(model));
        let mut lagrangian = Lagrangian::leaving_room(model, self.rate(program), multiplier_of, pay_of_planes, arena)?;
        if let Some(earnings) = earnings.filter(|_| !lagrangian.diluted) {
            earnings.relax(model, self.0, &mut lagrangian, arena)?;
        }
        lagrangian.restrict(fixed);
        Ok(lagrangian)
    }

    /// Stores the multipliers, and the basic solution's fractions.
    pub fn store(&self, dual: &mut Dual, store: &mut Multipliers) {
        let model = dual.program.model;
        for (id, row) in model.rows().entries() {
            if let Some(multiplier) = self.activity_multiplier(&dual.program, id) {
                store.set_multiplier(row, multiplier);
            }
        }
        store.set_rate(self.rate(&dual.program));

        let fraction = |value: f64| (value * f64::from(WHOLE) + 0.5) as i32;
        for (id, var) in model.vars().entries() {
            store.set_fraction(var, fraction(dual.columns.value(id.index())));
        }
        for (column, &value) in dual.positions.columns.iter().zip(dual.positions.values.iter()) {
            if let Some(var) = model.vars().get(VarId::new(column.index())) {
                store.set_fraction(var, fraction(value));
            }
        }
        dual.work += 2 * dual.program.column_count();
    }
}

/// Writes the chance of a miss that the basic solution gives each row with planes.
pub(super) fn write_misses(dual: &Dual, misses: &mut By<Label, Option<u32>>) {
    let Dual { program, columns, positions, .. } = dual;
    let nonbasic = program.earning_columns().map(|(column, _)| (column, columns.value(column)));
    let basic = positions.columns.iter().map(|column| column.index()).zip(positions.values.iter().copied());
    for (column, value) in nonbasic.chain(basic) {
        let Some(&Earning { row, .. }) = program.earning(column) else { continue };
        let miss = uneven_detection(program.model, row).map(|detection| miss_before(detection) - value);
        misses[program.model[row].label] = miss.map(|miss| (miss.clamp(0.0, 1.0) * WHOLE_CHANCE) as u32);
    }
}

/// A positive number as a ratio.
fn ratio(number: f64) -> Ratio {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    const BIAS: i32 = f64::MAX_EXP - 1;
    let mantissa = number.to_bits() & ((1 << FRACTION_BITS) - 1) | 1 << FRACTION_BITS;
    let exponent = (number.to_bits() >> FRACTION_BITS) as i32 - BIAS;
    Ratio::ONE.scaled(mantissa).shifted(exponent - FRACTION_BITS as i32)
}
