//! The latest prices and shares, by label. Every model of a solve starts from them, and so can a later solve.
//!
//! They may be anything: readers clamp what they take.

use crate::model::{Labels, Term, Var};
use crate::ratio::Ratio;

/// An entry that holds nothing yet.
pub(crate) const UNSET: u32 = u32::MAX;
/// The share of a variable that is wholly chosen.
pub(crate) const WHOLE: i32 = 1 << 16;

pub(crate) struct Memory<'a> {
    pub entries: &'a mut [u32],
    pub labels: Labels,
}

impl Memory<'_> {
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn ratio(&self, label: u32) -> Option<Ratio> {
        Some(self.entries[label as usize]).filter(|&bits| bits != UNSET).map(Ratio::unpack)
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub fn set_ratio(&mut self, label: u32, ratio: Ratio) {
        self.entries[label as usize] = ratio.pack().min(UNSET - 1);
    }

    /// The price of a unit of cost.
    pub fn rate(&self) -> Ratio {
        self.ratio(self.labels.rate).unwrap_or(Ratio::ZERO)
    }

    /// Takes a first guess at the price of a unit of cost, unless it has one.
    pub fn suggest_rate(&mut self, rate: Ratio) {
        if self.ratio(self.labels.rate).is_none() && rate != Ratio::MAX {
            self.set_ratio(self.labels.rate, rate);
        }
    }

    /// A term's price times `2^shift`. A soft term's is kept as a part of its weight, so that it follows the weight.
    pub fn price(&self, term: &Term, shift: i32) -> u64 {
        self.ratio(term.label).unwrap_or(Ratio::ZERO).shifted(shift).times(Self::unit(term))
    }

    pub fn set_price(&mut self, term: &Term, price: u64, shift: i32) {
        self.set_ratio(term.label, Ratio::new(price, Self::unit(term)).shifted(-shift));
    }

    fn unit(term: &Term) -> u64 {
        if term.is_hard() { 1 } else { term.weight }
    }

    /// How much of a variable the relaxation chooses, from 0 to `WHOLE`.
    pub fn share(&self, var: &Var) -> Option<i32> {
        Some(self.entries[var.label as usize]).filter(|&share| share <= WHOLE as u32).map(|share| share as i32)
    }

    pub fn set_share(&mut self, var: &Var, share: i32) {
        self.entries[var.label as usize] = share.clamp(0, WHOLE) as u32;
    }
}
