//! A basis that outlasts its program. It is kept by label, so the method can go on from it after a halt, and after cuts have
//! come or gone.

use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id};
use crate::base::ratio::Ratio;
use crate::bound::multipliers::{Multipliers, WHOLE};
use crate::model::{Label, Literal, Model, VarId};

/// What a [`Basis`] takes of an arena, on every platform.
const BASIS_BYTES: usize = 56;
/// The factors first get room for so many eighths of the model's size.
const FIRST_FACTOR_ROOM: u32 = 16;
/// In a guess, a fraction this near to 0 or 1 counts as whole, and a row with this share above its need as tight.
const CRASH_TOLERANCE: i32 = WHOLE / 64;
const CRASH_SLACK: i32 = WHOLE / 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Status {
    Basic,
    AtLower,
    AtUpper,
    /// Nonbasic, between equal bounds.
    Fixed,
}

impl Status {
    /// The sign of the move that a column could make as it enters the basis, or 0 if it cannot enter.
    #[inline]
    pub fn direction(self) -> f64 {
        [0.0, 1.0, -1.0, 0.0][self as usize]
    }
}

pub(crate) struct Basis<'a> {
    pub(super) statuses: &'a mut By<Label, Status>,
    /// The steepest-edge weight of each basic column.
    pub(super) edge_weights: &'a mut By<Label, f32>,
    /// Draws the perturbation of the weights, under which the basis was found.
    pub(super) seed: u64,
    var_count: u32,
    pub(super) budget_label: Label,
    /// Each part of the factors gets room for so many eighths of the model's size.
    pub(super) factor_room: u32,
}

impl<'a> Basis<'a> {
    /// The basis of logical columns, for a model and its cuts. They have so many labels, one of which is left to the budget.
    pub fn new(
        model: &Model,
        labels: usize,
        budget_label: Label,
        seed: u64,
        arena: &mut Arena<'a>,
    ) -> Result<&'a mut Self, Full> {
        let mut basis = Self {
            statuses: arena.table(labels, Status::Basic)?,
            edge_weights: arena.table(labels, 1.0)?,
            var_count: model.vars().len() as u32,
            budget_label,
            seed,
            factor_room: FIRST_FACTOR_ROOM,
        };
        basis.clear();
        arena.hold::<_, BASIS_BYTES>(basis)
    }

    /// Becomes the basis of logical columns again. Variables have the labels before those of the rows.
    pub(super) fn clear(&mut self) {
        let (vars, rows) = self.statuses.split_at_mut(self.var_count.index());
        vars.fill(Status::AtLower);
        rows.fill(Status::Basic);
    }

    pub(super) fn factor_capacity(&self, model: &Model) -> Result<usize, Full> {
        let entries = model.size() as u64 * u64::from(self.factor_room) / 8;
        u32::try_from(entries).map(Id::index).map_err(|_| Full)
    }

    /// Guesses the optimal basis from an approximate solution, such as PDHG's: the fractional variables are basic, and the
    /// rows that are paid and about tight are not. The first factorization mends whatever does not fit.
    pub fn crash(&mut self, model: &Model, guess: &Multipliers) {
        let fraction = |var: VarId| guess.fraction(&model[var]).unwrap_or(0);
        for (id, var) in model.vars().entries() {
            self.statuses[var.label] = match fraction(id) {
                part if part < CRASH_TOLERANCE => Status::AtLower,
                part if part > WHOLE - CRASH_TOLERANCE => Status::AtUpper,
                _ => Status::Basic,
            };
        }
        let status = |is_tight: bool| if is_tight { Status::AtUpper } else { Status::Basic };
        for (id, row) in model.rows().entries() {
            let contribution = |(literal, coefficient): (Literal, u64)| {
                let truth = if literal.negated() { WHOLE - fraction(literal.id()) } else { fraction(literal.id()) };
                coefficient.saturating_mul(truth as u64)
            };
            let activity = model.terms(id).map(contribution).fold(0, u64::saturating_add);
            let is_near_need = activity / row.need < (WHOLE + CRASH_SLACK) as u64;
            self.statuses[row.label] = status(is_near_need && guess.of(row) > Ratio::ZERO);
        }
        self.statuses[self.budget_label] = status(guess.rate() > Ratio::ZERO);
    }

    pub fn enlarge_factors(&mut self) {
        self.factor_room = self.factor_room.saturating_mul(2);
    }

    /// The labels of the nonbasic variables, and of the tight rows. The next program should still have those rows.
    pub fn nonbasic(&self) -> impl Iterator<Item = Label> {
        self.statuses.entries().filter(|&(_, &status)| status != Status::Basic).map(|(label, _)| label)
    }
}
