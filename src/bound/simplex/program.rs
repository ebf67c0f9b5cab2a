//! A model as a linear program. Each variable and each row is a *quantity*, known by its label, and so are the budget and
//! the objective. A row's quantity is its activity beyond the need, over about its largest coefficient.

use super::fixed::Fixed;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id};
use crate::base::lists::Lists;
use crate::base::random::hash;
use crate::base::ratio::bits;
use crate::model::{Label, Model};

/// The heaviest variable weighs about 2 to this.
const WEIGHT_BITS: i32 = 4;
/// What a [`Program`] takes of an arena, on every platform.
const PROGRAM_BYTES: usize = 72;

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Entry {
    pub factor: Fixed,
    pub other: Label,
    padding: u32,
}

pub(crate) struct Program<'a> {
    /// Its rows are all hard, and its variables are labelled by their indices.
    pub model: &'a Model<'a>,
    /// Each variable's column, and each row.
    pub(super) entries: Lists<'a, Label, Entry>,
    /// Each row's quantity when no variable is chosen.
    pub(super) constants: &'a By<Label, Fixed>,
    pub(super) objective: Label,
    /// The objective is the value over 2 to this.
    pub(super) weight_shift: i32,
    pub(super) cost_shift: i32,
}

impl<'a> Program<'a> {
    /// The labels that it takes for the objective and the budget.
    pub const LABELS: usize = 2;

    /// No row of the model has the [`LABELS`](Self::LABELS) from `spare` on.
    #[inline(never)]
    pub(super) fn new(model: &'a Model<'a>, spare: Label, arena: &mut Arena<'a>) -> Result<&'a mut Self, Full> {
        let (objective, budget, has_budget) = (spare, spare.plus(1), model.has_budget());
        let count = model.rows().iter().map(|row| row.label).fold(budget, Label::max).index() + 1;
        let (heaviest, dearest) = model
            .vars()
            .iter()
            .fold((1, 1), |(heaviest, dearest), var| (var.weight.unsigned_abs().max(heaviest), var.cost.max(dearest)));
        let (weight_shift, cost_shift) = (bits(heaviest) - WEIGHT_BITS, bits(dearest) - 1);
        // Ties would stall the method, so each weight is raised by a random trifle. The bound only rises by that.
        let trifle = Fixed::scaled(1, weight_shift + 12).max(Fixed::power(-20)).0 as u64;
        let constants = arena.table(count, Fixed::ZERO)?;
        let entries = Lists::gather(arena, count, |sink| {
            let mut put = |var, row, factor| {
                sink.put(var, Entry { factor, other: row, padding: 0 });
                sink.put(row, Entry { factor, other: var, padding: 0 });
            };
            for var in model.vars().iter() {
                let raise = trifle + (hash(1, var.label.index() as u64) >> 32 & (trifle - 1));
                put(var.label, objective, Fixed::scaled(var.weight, weight_shift) + Fixed(raise as i64));
                if var.cost > 0 && has_budget {
                    put(var.label, budget, -Fixed::scaled(var.cost as i64, cost_shift));
                }
            }
            constants[budget] = Fixed::scaled(model.budget as i64, cost_shift);
            for (id, row) in model.rows().entries() {
                let (shift, mut constant) = (bits(model.largest_coefficient(id)) - 1, -(row.need as i64));
                for (literal, coefficient) in model.terms(id) {
                    let factor = Fixed::scaled(coefficient as i64, shift);
                    put(model[literal.id()].label, row.label, if literal.negated() { -factor } else { factor });
                    constant += if literal.negated() { coefficient as i64 } else { 0 };
                }
                constants[row.label] = Fixed::scaled(constant, shift);
            }
        })?;
        arena.hold::<_, PROGRAM_BYTES>(Self { model, entries, constants, objective, weight_shift, cost_shift })
    }

    #[inline]
    pub(super) fn is_var(&self, label: Label) -> bool {
        label.index() < self.model.vars().len()
    }

    pub(super) fn budget(&self) -> Label {
        self.objective.plus(1)
    }

    /// Adds a multiple of a variable's column, or of a row, to `sums`. Returns the work.
    #[inline]
    pub(super) fn add(&self, label: Label, times: Fixed, sums: &mut By<Label, Fixed>) -> usize {
        let entries = self.entries.get(label);
        entries.iter().for_each(|entry| sums[entry.other] += entry.factor * times);
        entries.len()
    }
}
