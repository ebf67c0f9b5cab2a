//! The latest multipliers and fractional values, by label. Every model of a search starts from them, and so can a later
//! solve, which knows them as its *prices*.
//!
//! They may be anything: readers clamp what they take.

use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id};
use crate::base::ratio::Ratio;
use crate::model::{Label, Literal, Model, Row, Var};

/// An entry that holds nothing yet.
const UNSET: u32 = u32::MAX;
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

    /// Takes the multipliers of a model for its [`linearize`](crate::model::linearize)d copy.
    pub fn linearize(&mut self, copy: &Model, model: &Model, known: &Multipliers) {
        let mut vars = copy.vars().iter();
        model.vars().iter().zip(&mut vars).for_each(|(var, own)| self.adopt(own.label, known, var.label));
        for (id, row) in model.rows().entries() {
            self.set_ratio(Label::new(copy.vars().len() + id.index()), known.of(row));
            if let Some(slack) = (!row.is_hard()).then(|| vars.next()).flatten() {
                let chosen = |(literal, size): (Literal, u64)| {
                    size.saturating_mul(known.fraction(&model[literal.id()]).unwrap_or(0) as u64)
                };
                let served = model.terms(id).map(chosen).fold(0, u64::saturating_add) / row.need;
                self.set_fraction(slack, WHOLE - served.min(WHOLE as u64) as i32);
            }
        }
        self.set_rate(known.rate());
        self.set_balance(known.balance());
    }

    /// Gives a new row a multiplier of 0.
    pub(super) fn clear(&mut self, label: Label) {
        self.set_ratio(label, Ratio::ZERO);
    }

    /// Forgets the multipliers of these rows and of the budget.
    pub fn forget(&mut self, rows: &[Row]) {
        let ends = [self.rate_label(), self.balance_label()];
        rows.iter().map(|row| row.label).chain(ends).for_each(|label| self.0[label] = UNSET);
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

    fn balance_label(&self) -> Label {
        Label::new(self.0.len() - 1)
    }

    /// The budget's multiplier: the value of a unit of cost.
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

    /// The balance between PDHG's primal and dual step sizes.
    pub(super) fn balance(&self) -> Ratio {
        self.ratio(self.balance_label()).unwrap_or(Ratio::ONE)
    }

    pub(super) fn set_balance(&mut self, balance: Ratio) {
        self.set_ratio(self.balance_label(), balance);
    }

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
        let per = if row.is_hard() { units } else { units.saturating_mul(row.reward() as u64) };
        self.set_ratio(row.label, Ratio::new(paid, per).shifted(-shift));
    }

    /// How much of a variable the relaxation chooses, from 0 to `WHOLE`.
    pub fn fraction(&self, var: &Var) -> Option<i32> {
        Some(self.0[var.label]).filter(|&fraction| fraction <= WHOLE as u32).map(|fraction| fraction as i32)
    }

    pub fn set_fraction(&mut self, var: &Var, fraction: i32) {
        self.0[var.label] = fraction.clamp(0, WHOLE) as u32;
    }
}
