//! A basis that outlasts its program. It is kept by label, so the method can go on from it after a halt, and after cuts have
//! come or gone.

use super::earnings::most_columns;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id};
use crate::base::ratio::Ratio;
use crate::bound::cuts::uneven_detection;
use crate::bound::multipliers::{Multipliers, WHOLE};
use crate::model::{Chord, Knot, Label, Literal, Model, RowId, VarId};

/// What a [`Basis`] takes of an arena, on every platform.
const BASIS_BYTES: usize = 72;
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
    /// For each row's label, the label of its first column that earns. Those follow all other labels, and a variable has
    /// the first of them here. It is empty if no row has such columns.
    first_earnings: &'a By<Label, Label>,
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
        let first_earnings =
            arena.table(if model.saturates() { budget_label.index() } else { 0 }, Label::new(labels))?;
        let mut end = labels;
        for (id, row) in model.rows().entries().filter(|(_, row)| !row.is_hard()) {
            first_earnings[row.label] = Label::new(end);
            end += most_columns(model, id);
        }
        let mut basis = Self {
            statuses: arena.table(end, Status::Basic)?,
            edge_weights: arena.table(end, 1.0)?,
            first_earnings,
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
        if let Some(first_earning) = self.first_earnings.first() {
            (**self.statuses)[first_earning.index()..].fill(Status::AtLower);
        }
    }

    /// The label of a row's earning column of this number.
    pub(super) fn earning_label(&self, row: Label, number: u32) -> Label {
        self.first_earnings[row].plus(number.index())
    }

    /// The room for each part of the factors of a program of this size.
    pub(super) fn factor_capacity(&self, size: usize) -> Result<usize, Full> {
        let entries = size as u64 * u64::from(self.factor_room) / 8;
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
            if !row.is_hard() {
                self.statuses[row.label] = status(guess.of(row) > Ratio::ZERO);
                self.crash_earnings(model, id, activity);
                continue;
            }
            let is_near_need = activity / row.need < (WHOLE + CRASH_SLACK) as u64;
            self.statuses[row.label] = status(is_near_need && guess.of(row) > Ratio::ZERO);
        }
        self.statuses[self.budget_label] = status(guess.rate() > Ratio::ZERO);
    }

    /// Of a soft row's columns, the one that its `activity` fills in part is basic. That is in parts of `WHOLE`.
    fn crash_earnings(&mut self, model: &Model, row: RowId, activity: u64) {
        let margin = CRASH_SLACK as u64;
        let scaled = |knot: Knot| knot.activity.saturating_mul(WHOLE as u64);
        let is_partly_filled =
            |chord: Chord| (scaled(chord.from).saturating_add(margin)..scaled(chord.to) - margin).contains(&activity);
        let number =
            if uneven_detection(model, row).is_some() { Some(0) } else { model.chords(row).position(is_partly_filled) };
        if let Some(number) = number {
            let label = self.earning_label(model[row].label, number as u32);
            self.statuses[label] = Status::Basic;
        }
    }

    pub fn enlarge_factors(&mut self) {
        self.factor_room = self.factor_room.saturating_mul(2);
    }

    /// The labels of the nonbasic variables, and of the tight rows. The next program should still have those rows.
    pub fn nonbasic(&self) -> impl Iterator<Item = Label> {
        self.statuses.entries().filter(|&(_, &status)| status != Status::Basic).map(|(label, _)| label)
    }
}
