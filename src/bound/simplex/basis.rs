//! A basis that outlasts its program. It is kept by label, so the method can go on from it after a halt, and after cuts have
//! come or gone.

use crate::base::arena::{Arena, Full};
use crate::base::ids::By;
use crate::model::{Label, Model};

/// What a [`Basis`] takes of an arena, on every platform.
const BASIS_BYTES: usize = 48;
/// The factors first get room for so many times the size of the model.
const FIRST_FILL: usize = 2;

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
    pub(super) budget_label: Label,
    /// The entries that each part of the factors gets room for.
    pub(super) factor_capacity: u32,
}

impl<'a> Basis<'a> {
    /// The basis of logical columns, for a model and its cuts. They have so many labels, one of which is left to the budget.
    pub fn new(model: &Model, labels: usize, budget_label: Label, arena: &mut Arena<'a>) -> Result<&'a mut Self, Full> {
        let statuses = arena.table(labels, Status::Basic)?;
        model.vars().iter().for_each(|var| statuses[var.label] = Status::AtLower);
        let factor_capacity = u32::try_from(FIRST_FILL * model.size()).map_err(|_| Full)?;
        let basis = Self { statuses, edge_weights: arena.table(labels, 1.0)?, budget_label, factor_capacity };
        arena.hold::<_, BASIS_BYTES>(basis)
    }

    pub fn enlarge_factors(&mut self) {
        self.factor_capacity = self.factor_capacity.saturating_mul(2);
    }

    /// The labels of the nonbasic variables, and of the tight rows. The next program should still have those rows.
    pub fn nonbasic(&self) -> impl Iterator<Item = Label> {
        self.statuses.entries().filter(|&(_, &status)| status != Status::Basic).map(|(label, _)| label)
    }
}
