//! The latest multipliers and fractional values, by label. Every model of a search starts from them, and so can a later
//! solve, which knows them as its *prices*.
//!
//! A caller may pass any words as prices. So a multiplier leaves this module only as a [`Ratio`], which is always
//! normalised, and a fraction only if it is in range. Any such values give a valid bound.

use crate::base::arena::{Arena, Deferred, Full};
use crate::base::ids::{By, Id};
use crate::base::ratio::{Ratio, bits};
use crate::model::{Label, Literal, Model, Row, Var, has_slack};

/// An entry that holds nothing yet.
const UNSET: u32 = u32::MAX;
/// The bits in which a multiplier is written out as a whole number, if it is at least 1.
const MULTIPLIER_BITS: i32 = 62;
/// The fraction of a variable that is wholly chosen.
pub(crate) const WHOLE: i32 = 1 << 16;

/// An entry for each label, then the budget's multiplier, and then PDHG's primal weight.
pub(crate) struct Multipliers<'a>(&'a mut By<Label, u32>);

impl<'a> Multipliers<'a> {
    /// The entries that so many labels take.
    pub const fn entries_for(labels: usize) -> usize {
        labels + 2
    }

    pub fn new(labels: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        arena.table(Self::entries_for(labels), UNSET).map(Self)
    }

    /// Multipliers in the caller's array, which start as `earlier` if that is as long.
    pub fn over(entries: &'a mut [u32], earlier: &[u32]) -> Self {
        if earlier.len() == entries.len() {
            entries.copy_from_slice(earlier)
        } else {
            entries.fill(UNSET)
        }
        Self(By::of_mut(entries))
    }

    /// The multipliers in an array that holds nothing until it is first asked for.
    pub fn ready(entries: Deferred<'a>) -> Self {
        Self(By::of_mut(entries.or_fill(UNSET)))
    }

    /// The same, or none if it has not yet been asked for.
    pub fn if_ready(entries: Deferred<'a>) -> Self {
        Self(By::of_mut(entries.or_none()))
    }

    pub fn reborrow(&mut self) -> Multipliers<'_> {
        Multipliers(self.0)
    }

    pub fn entries(&self) -> &[u32] {
        self.0
    }

    /// Goes back to a copy of `entries()`, unless that is empty.
    pub fn restore(&mut self, saved: &[u32]) {
        (**self.0)[..saved.len()].copy_from_slice(saved);
    }

    /// Takes the entry of a variable or row from where it has another label.
    pub fn adopt(&mut self, label: Label, other: &Multipliers, there: Label) {
        self.0[label] = other.0[there];
    }

    /// Takes the `known` multipliers of a model for its [`linearize`](crate::model::linearize)d copy.
    pub fn linearize(&mut self, copy: &Model, model: &Model, known: &Multipliers) {
        let mut copied_vars = copy.vars().iter();
        for (var, copied) in model.vars().iter().zip(&mut copied_vars) {
            self.adopt(copied.label, known, var.label);
        }
        let mut slacks = copied_vars;
        for (id, row) in model.rows().entries() {
            let label = Label::new(copy.vars().len() + id.index());
            if !has_slack(model, id) {
                self.set_ratio(label, known.ratio(row.label).unwrap_or(Ratio::ZERO));
                continue;
            }
            self.set_ratio(label, known.of(row));
            // A soft row's slack makes up the part of the need that the fractions leave unmet.
            let Some(slack) = slacks.next() else { continue };
            let contribution = |(literal, coefficient): (Literal, u64)| {
                coefficient.saturating_mul(known.fraction(&model[literal.id()]).unwrap_or(0) as u64)
            };
            let met = model.terms(id).map(contribution).fold(0, u64::saturating_add) / row.need;
            self.set_fraction(slack, WHOLE - met.min(WHOLE as u64) as i32);
        }
        self.set_rate(known.rate());
        self.set_primal_weight(known.primal_weight());
    }

    /// Gives a new row a multiplier of 0.
    pub(super) fn clear(&mut self, label: Label) {
        self.set_ratio(label, Ratio::ZERO);
    }

    /// Forgets the multipliers of these rows and of the budget.
    pub fn forget(&mut self, rows: &[Row]) {
        let shared = [self.rate_label(), self.primal_weight_label()];
        rows.iter().map(|row| row.label).chain(shared).for_each(|label| self.0[label] = UNSET);
    }

    fn ratio(&self, label: Label) -> Option<Ratio> {
        Some(self.0[label]).filter(|&bits| bits != UNSET).map(Ratio::unpack)
    }

    pub(super) fn set_ratio(&mut self, label: Label, ratio: Ratio) {
        self.0[label] = ratio.pack().min(UNSET - 1);
    }

    fn rate_label(&self) -> Label {
        Label::new(self.0.len() - 2)
    }

    fn primal_weight_label(&self) -> Label {
        Label::new(self.0.len() - 1)
    }

    /// The budget's multiplier, which is called the *rate* throughout: the value of a unit of cost.
    pub fn rate(&self) -> Ratio {
        self.ratio(self.rate_label()).unwrap_or(Ratio::ZERO)
    }

    pub fn set_rate(&mut self, rate: Ratio) {
        self.set_ratio(self.rate_label(), rate);
    }

    /// Takes a first guess at the rate, unless there is one.
    pub fn suggest_rate(&mut self, rate: Ratio) {
        if self.ratio(self.rate_label()).is_none() && rate != Ratio::MAX {
            self.set_rate(rate);
        }
    }

    /// PDHG's primal weight, which trades its primal step sizes against its dual ones.
    pub(super) fn primal_weight(&self) -> Ratio {
        self.ratio(self.primal_weight_label()).unwrap_or(Ratio::ONE)
    }

    pub(super) fn set_primal_weight(&mut self, weight: Ratio) {
        self.set_ratio(self.primal_weight_label(), weight);
    }

    /// Whether a multiplier is stored for a row.
    pub fn knows(&self, row: &Row) -> bool {
        self.ratio(row.label).is_some()
    }

    /// A row's multiplier. A soft row's is kept as a part of its reward, so that it follows the reward.
    pub fn of(&self, row: &Row) -> Ratio {
        let kept = self.ratio(row.label).unwrap_or(Ratio::ZERO);
        if row.is_hard() { kept } else { kept.scaled(row.reward() as u64) }
    }

    /// Sets a row's multiplier to `paid / (units * 2^shift)`.
    pub fn set(&mut self, row: &Row, paid: u64, units: u64, shift: i32) {
        let denominator = if row.is_hard() { units } else { units.saturating_mul(row.reward() as u64) };
        self.set_ratio(row.label, Ratio::new(paid, denominator).shifted(-shift));
    }

    /// Sets a row's multiplier.
    pub(super) fn set_multiplier(&mut self, row: &Row, multiplier: Ratio) {
        if row.is_hard() {
            self.set_ratio(row.label, multiplier);
        } else {
            let shift = MULTIPLIER_BITS - bits(multiplier.times(1));
            self.set(row, multiplier.shifted(shift).times(1), 1, shift);
        }
    }

    /// How much of a variable the relaxation chooses, from 0 to `WHOLE`.
    pub fn fraction(&self, var: &Var) -> Option<i32> {
        Some(self.0[var.label]).filter(|&fraction| fraction <= WHOLE as u32).map(|fraction| fraction as i32)
    }

    pub fn set_fraction(&mut self, var: &Var, fraction: i32) {
        self.0[var.label] = fraction.clamp(0, WHOLE) as u32;
    }
}
