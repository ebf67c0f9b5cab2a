//! The dual simplex method in fixed point, with bound flips, Harris's ratio test and steepest edges.
//!
//! Every variable lies between 0 and 1, so a basis stays dual feasible whatever is fixed or freed. A tree therefore keeps
//! one basis, and goes from any node to any other in a few pivots. Like PDHG, the method only proposes multipliers: the
//! bound comes from [`Lagrangian`](super::Lagrangian), exactly.

mod fixed;
mod kernel;
mod program;
#[cfg(test)]
mod tests;

use fixed::{Fixed, POINT};
use kernel::Kernel;
pub(crate) use program::Program;

use super::multipliers::{Multipliers, WHOLE};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id, ids};
use crate::base::lists::Stack;
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::{Ratio, bits};
use crate::base::tuning::{PIVOTS_PER_QUANTITY, REFACTOR_PIVOTS};
use crate::model::{ByVar, FREE, Label, Model, VarId};

/// A quantity may be this far out of its bounds, and a gain this far on the wrong side of 0.
const PRIMAL_TOLERANCE: Fixed = Fixed::power(-17);
const DUAL_TOLERANCE: Fixed = Fixed::power(-24);
const LEAST_NORM: Fixed = Fixed::power(-6);
const LARGEST_NORM: Fixed = Fixed::power(16);
const LEAST_PIVOT: Fixed = Fixed::power(-15);

/// What a [`Simplex`] takes of an arena, on every platform.
const SIMPLEX_BYTES: usize = 384;

pub(crate) struct Simplex<'a> {
    kernel: Kernel<'a>,
    values: &'a mut By<Label, Fixed>,
    /// What raising each nonbasic quantity adds to the objective. For a row, that is minus its multiplier.
    gains: &'a mut By<Label, Fixed>,
    /// The squared norm of each basic quantity's row of the inverse basis.
    norms: &'a mut By<Label, Fixed>,
    /// The current row and column of the tableau.
    slopes: &'a mut By<Label, Fixed>,
    changes: &'a mut By<Label, Fixed>,
    candidates: Stack<'a, Label>,
    /// The pivots until the inverse is computed anew.
    pivots_left: u32,
    /// The first of the labels that a program may take.
    spare: Label,
}

/// The labels of a program, of an array for all that it may come to have.
fn of<'t>(program: &Program, all: &'t mut By<Label, Fixed>) -> &'t mut By<Label, Fixed> {
    By::of_mut(&mut (**all)[..program.constants.len()])
}

impl<'a> Simplex<'a> {
    /// For programs with so many labels, of which `most` rows may be tight at once.
    #[inline(never)]
    pub fn new(labels: usize, spare: Label, most: usize, arena: &mut Arena<'a>) -> Result<&'a mut Self, Full> {
        let simplex = Self {
            kernel: Kernel::new(most, labels, arena)?,
            values: arena.table(labels, Fixed::ZERO)?,
            gains: arena.table(labels, Fixed::ZERO)?,
            norms: arena.table(labels, Fixed::ONE)?,
            slopes: arena.table(labels, Fixed::ZERO)?,
            changes: arena.table(labels, Fixed::ZERO)?,
            candidates: Stack::new(labels, arena)?,
            pivots_left: 0,
            spare,
        };
        arena.hold::<_, SIMPLEX_BYTES>(simplex)
    }

    /// The rows that the next program must still have.
    pub fn tight_rows(&self) -> &[Label] {
        &self.kernel.rows
    }

    /// Goes on with a model that has gained or lost slack rows.
    pub fn load<'p>(
        &mut self,
        model: &'p Model<'p>,
        arena: &mut Arena<'p>,
        meter: &mut Meter,
    ) -> Result<&'p Program<'p>, Halt> {
        let program = Program::new(model, self.spare, arena)?;
        self.sum_rows(program);
        meter.tick(8 * model.size())?;
        Ok(program)
    }

    fn sum_rows(&mut self, program: &Program) {
        for (label, &constant) in program.constants.entries().skip(program.model.vars().len()) {
            let terms = program.entries.get(label).iter().map(|entry| entry.factor * self.values[entry.other]);
            self.values[label] = terms.fold(constant, |sum, term| sum + term);
        }
        self.kernel.work += program.entries.items.len();
    }

    /// Solves the program under the `fixed` values, or until its bound is below `goal`, and stores the multipliers and the
    /// fractions. It can go on after any halt but `Full`, which may mean that the kernel is.
    #[inline(never)]
    pub fn solve(
        &mut self,
        program: &Program,
        fixed: &ByVar<u8>,
        goal: i64,
        store: &mut Multipliers,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let (least, most) = program.model.value_range();
        let goal = Fixed::scaled(goal.clamp(least, most + 1) - program.model.offset, program.weight_shift);
        let (goal, mut ray) = (goal - Fixed::power(-20) * (Fixed::ONE + goal.abs()), Fixed::ZERO);
        self.rest_on_bounds(program, fixed);
        for _ in 0..PIVOTS_PER_QUANTITY * program.constants.len() {
            if self.pivots_left == 0 {
                self.refactor(program, arena, meter)?;
                self.rest_on_bounds(program, fixed);
            }
            meter.tick(core::mem::take(&mut self.kernel.work) + 2 * program.constants.len())?;
            let excess = self.values[program.objective] - goal;
            let Some((leaving, lack)) = self.most_violated(program, fixed).filter(|_| excess >= Fixed::ZERO) else {
                break;
            };
            let norm = self.kernel.row(program, leaving, of(program, self.slopes));
            let (entering, step) = self.ratio_test(program, fixed, lack, excess);
            let Some(entering) = entering else {
                ray = step;
                break;
            };
            let bound = if program.is_var(leaving) {
                Self::bounds(fixed, leaving)[usize::from(lack < Fixed::ZERO)]
            } else {
                Fixed::ZERO
            };
            self.pivot(program, entering, (leaving, bound), step, norm)?;
            (self.pivots_left, meter.statistics.sweeps) = (self.pivots_left - 1, meter.statistics.sweeps + 1);
        }
        self.save(program, ray, store);
        Ok(())
    }

    /// The bounds of a variable.
    #[inline]
    fn bounds(fixed: &ByVar<u8>, var: Label) -> [Fixed; 2] {
        let value = fixed[VarId::new(var.index())];
        [value == 1, value != 0].map(|whole| if whole { Fixed::ONE } else { Fixed::ZERO })
    }

    /// Moves a nonbasic variable, and the rows with it. The kernel's must then be tightened.
    fn set(&mut self, program: &Program, var: Label, value: Fixed) {
        let change = value - core::mem::replace(&mut self.values[var], value);
        if change != Fixed::ZERO {
            self.kernel.work += program.add(var, change, self.values);
        }
    }

    /// Puts each nonbasic variable at the bound that its gain favours.
    fn rest_on_bounds(&mut self, program: &Program, fixed: &ByVar<u8>) {
        for var in ids::<Label>(fixed.len()) {
            if !self.kernel.holds(var) {
                let tied = self.gains[var].abs() <= DUAL_TOLERANCE;
                let up = if tied { self.values[var] > Fixed::power(-1) } else { self.gains[var] > Fixed::ZERO };
                self.set(program, var, Self::bounds(fixed, var)[usize::from(up)]);
            }
        }
        self.kernel.tighten(program, self.values);
        self.kernel.work += 2 * fixed.len();
    }

    /// The basic quantity that is the farthest out of bounds for its norm, and what it lacks to be within them.
    fn most_violated(&self, program: &Program, fixed: &ByVar<u8>) -> Option<(Label, Fixed)> {
        let (mut best, mut most, mut norm) = (None, Fixed::ZERO, Fixed::ONE);
        let mut consider = |label: Label, lack: Fixed| {
            let size = lack.abs().min(Fixed::power(3));
            let square = size * size + Fixed(1);
            if square * norm > most * self.norms[label] || best.is_none() {
                (best, most, norm) = (Some((label, lack)), square, self.norms[label]);
            }
        };
        for &var in self.kernel.vars.iter() {
            let ([lower, upper], value) = (Self::bounds(fixed, var), self.values[var]);
            let lack = value.max(lower).min(upper) - value;
            if lack.abs() > PRIMAL_TOLERANCE {
                consider(var, lack);
            }
        }
        for (row, &value) in self.values.entries().take(program.constants.len()).skip(fixed.len()) {
            if value < -PRIMAL_TOLERANCE && row != program.objective && !self.kernel.holds(row) {
                consider(row, -value);
            }
        }
        best
    }

    /// Finds how far to move the gains along the slopes, and the quantity whose gain that brings to 0. It flips the
    /// variables that it passes. If none can make up for the `lack`, the step lowers the bound by more than `excess`.
    fn ratio_test(
        &mut self,
        program: &Program,
        fixed: &ByVar<u8>,
        lack: Fixed,
        excess: Fixed,
    ) -> (Option<Label>, Fixed) {
        let Self { values, gains, slopes, candidates, kernel, .. } = self;
        let is_up = |label: Label| program.is_var(label) && values[label] > Fixed::power(-1);
        candidates.clear();
        for (label, &slope) in of(program, slopes).entries().filter(|(_, slope)| slope.abs() > LEAST_PIVOT) {
            let movable = match fixed.get(VarId::new(label.index())) {
                Some(&value) => value == FREE && !kernel.holds(label),
                None => kernel.holds(label),
            };
            if movable && ((slope > Fixed::ZERO) == (lack > Fixed::ZERO)) != is_up(label) {
                candidates.push(label);
            }
        }
        let loss = |label: Label| if is_up(label) { gains[label] } else { -gains[label] }.max(Fixed::ZERO);
        let size = |label: Label| slopes[label].abs();
        let is_before = |(loss, size): (Fixed, Fixed), (other, per): (Fixed, Fixed)| {
            i128::from(loss.0) * i128::from(per.0) <= i128::from(other.0) * i128::from(size.0)
        };
        let (mut passed, mut left, mut step, mut entering) = (0, lack.abs(), Fixed::ZERO, None);
        while entering.is_none() && passed < candidates.len() {
            // Those whose gains reach 0 before any is off by the tolerance are as good as tied. The largest is the safest.
            let reaches = candidates[passed..].iter().map(|&label| (loss(label) + DUAL_TOLERANCE, size(label)));
            let reach = reaches.reduce(|first, second| if is_before(first, second) { first } else { second });
            let (mut tied, mut largest) = (passed, None);
            for at in passed..candidates.len() {
                let label = candidates[at];
                if reach.is_some_and(|reach| is_before((loss(label), size(label)), reach)) {
                    left = if program.is_var(label) { left - size(label) } else { left.min(Fixed::ZERO) };
                    largest = largest.max(Some((size(label), label)));
                    candidates.swap(tied, at);
                    tied += 1;
                }
            }
            kernel.work += 4 * (candidates.len() - passed);
            let Some((size, label)) = largest else { break };
            step = loss(label) / size;
            if left <= PRIMAL_TOLERANCE { entering = Some(label) } else { passed = tied }
        }
        if entering.is_some() {
            for at in 0..passed {
                let var = self.candidates[at];
                self.set(program, var, Fixed::ONE - self.values[var]);
            }
            if passed > 0 {
                self.kernel.tighten(program, self.values);
            }
        } else {
            step += (excess + excess + Fixed::power(-4)) / left;
        }
        (entering, if lack > Fixed::ZERO { step } else { -step })
    }

    /// Takes a step in the gains, and exchanges two quantities. The one that leaves for a bound has a row of this `norm`.
    fn pivot(
        &mut self,
        program: &Program,
        entering: Label,
        (leaving, bound): (Label, Fixed),
        step: Fixed,
        norm: Fixed,
    ) -> Result<(), Full> {
        let pivot = self.slopes[entering];
        for (gain, &slope) in of(program, self.gains).iter_mut().zip(self.slopes.iter()) {
            *gain += slope * step;
        }
        self.gains[entering] = Fixed::ZERO;
        self.kernel.products(program, of(program, self.slopes));
        self.kernel.column(program, entering, of(program, self.changes));
        let (reciprocal, lack) = (Fixed::ONE / pivot, bound - self.values[leaving]);
        let basics = self.values.iter_mut().zip(self.norms.iter_mut()).zip(self.slopes.iter());
        for (&change, ((value, own), &product)) in of(program, self.changes).iter().zip(basics) {
            if change != Fixed::ZERO {
                let ratio = change * reciprocal;
                *value += ratio * lack;
                *own = (*own + ratio * (ratio * norm - product - product)).clamp(LEAST_NORM, LARGEST_NORM);
            }
        }
        if program.is_var(leaving) {
            self.set(program, leaving, bound);
        }
        self.norms[entering] = (norm * reciprocal * reciprocal).clamp(LEAST_NORM, LARGEST_NORM);
        self.kernel.exchange(program, entering, leaving, pivot)
    }

    /// Builds the same kernel from nothing, with partial pivoting, which rids it and the gains of rounding errors. If the
    /// basis then proves not to be dual feasible, the method starts over.
    #[inline(never)]
    fn refactor(&mut self, program: &Program, arena: &mut Arena, meter: &mut Meter) -> Result<(), Halt> {
        let arena = &mut arena.scope();
        let (vars, rows) = (arena.copy(&self.kernel.vars)?, arena.copy(&self.kernel.rows)?);
        self.kernel.clear();
        for &var in vars.iter() {
            self.kernel.column(program, var, of(program, self.changes));
            let slack = rows.iter().filter(|&&row| !self.kernel.holds(row)).map(|&row| (self.changes[row].abs(), row));
            if let Some((_, row)) = slack.max().filter(|&(size, _)| size > LEAST_PIVOT) {
                self.kernel.row(program, row, of(program, self.slopes));
                self.kernel.exchange(program, var, row, self.changes[row])?;
            }
            // Half a kernel is of no use, so this goes on past its allowance.
            if meter.tick(core::mem::take(&mut self.kernel.work) + rows.len()) == Err(Halt::Stopped) {
                return Err(Halt::Stopped);
            }
        }
        self.kernel.row(program, program.objective, of(program, self.gains));
        if self.kernel.rows.iter().any(|&row| self.gains[row] > Fixed::power(-12)) {
            self.kernel.clear();
            self.kernel.row(program, program.objective, of(program, self.gains));
        }
        self.pivots_left = REFACTOR_PIVOTS + 8 * vars.len() as u32;
        self.sum_rows(program);
        Ok(())
    }

    /// Stores the fractions, and the multipliers that lie a step along the slopes.
    fn save(&mut self, program: &Program, step: Fixed, store: &mut Multipliers) {
        let model = program.model;
        for var in model.vars().iter() {
            let fraction = (self.values[var.label] + PRIMAL_TOLERANCE).0 >> (POINT - WHOLE.ilog2() as i32);
            store.set_fraction(var, fraction.clamp(0, WHOLE.into()) as i32);
        }
        let paid = |row: Label| (-(self.gains[row] + self.slopes[row] * step)).0.max(0) as u64;
        for (id, row) in model.rows().entries() {
            let shift = POINT - program.weight_shift + bits(model.largest_coefficient(id)) - 1;
            store.set(row, paid(row.label), 1, shift);
        }
        store
            .set_rate(Ratio::new(paid(program.budget()), 1).shifted(program.weight_shift - program.cost_shift - POINT));
        self.kernel.work += 2 * model.vars().len() + 8 * model.rows().len();
    }
}
