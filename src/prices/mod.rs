//! Prices for the terms and the budget, and the exact bound that they give.
//!
//! Any non-negative prices are valid. A feasible assignment is worth `bound` less these penalties, none negative:
//! `|net|` for each variable set against the sign of its net gain, [`Prices::penalty`] for each term, and the price of the
//! unspent budget. Rough prices cost speed, never correctness.

mod chordal;
mod gradient;
mod matrix;
mod memory;
mod sweep;

pub(crate) use gradient::descend;
pub(crate) use memory::{Memory, UNSET, WHOLE};

use crate::arena::{Arena, Full};
use crate::heap::{Heap, index_of, ranked};
use crate::model::{Model, Term};
use crate::ratio::{Ratio, bits};

/// The penalty for breaking a hard term. All finite penalties together stay below it.
pub(crate) const INFINITE: i64 = 1 << 62;

/// Prices in fixed point. Scaled weights add up to at most 2^61, and all that is paid to at most 2^59.
pub(crate) struct Prices<'a> {
    /// Every figure here is a weight times `2^shift`.
    pub shift: u32,
    /// The price of a unit of cost. A variable's toll is its cost at this rate, rounded down, so the tolls of an
    /// affordable assignment add up to no more than the budget's.
    pub rate: Ratio,
    /// What each term pays for each true literal.
    pub terms: &'a [i64],
    /// What choosing each variable gains: its weight and its pay, less its toll.
    pub net: &'a [i64],
    /// No feasible assignment is worth more. It leaves out the model's offset.
    pub bound: i64,
    offset: i64,
}

impl<'a> Prices<'a> {
    /// Evaluates the remembered prices exactly.
    pub fn new(model: &Model, memory: &Memory, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let (terms, net) = (arena.alloc(model.terms.len(), 0)?, arena.alloc(model.vars.len(), 0)?);
        let mut rate = memory.rate();
        if model.terms.is_empty() {
            rate = critical_rate(model, arena)?;
        }
        let costs: u64 = model.vars.iter().map(|var| var.cost).sum();
        let mut paid = rate.times(2 * costs).saturating_add(1);
        for term in model.terms.iter() {
            paid = paid.saturating_add(Ratio::new(term.len().into(), 1).times(memory.price(term, 0).saturating_add(1)));
        }
        let paid_bits = bits(paid);
        let shift = (61 - bits(model.total_weight() - model.offset)).min(59 - paid_bits).clamp(0, 40);
        // Prices too large to add up are scaled down, and ones too large to measure are dropped.
        let scale = if paid_bits >= 64 { -256 } else { shift.min(59 - paid_bits) };
        rate = rate.shifted(scale);

        let mut bound = rate.times(model.budget) as i64;
        for (net, var) in net.iter_mut().zip(model.vars.iter()) {
            *net = (var.weight << shift) as i64 - rate.times(var.cost) as i64;
        }
        for (index, term) in model.terms.iter().enumerate() {
            let reward = (term.reward() << shift) as i64;
            let mut price = memory.price(term, scale) as i64;
            if !term.is_hard() && price * i64::from(term.need) > reward {
                price = (reward as u64 / u64::from(term.need)) as i64;
            }
            terms[index] = price;
            bound += reward - price * i64::from(term.need);
            for literal in model.literals(index) {
                net[literal.index()] += if literal.negated() { -price } else { price };
                bound += if literal.negated() { price } else { 0 };
            }
        }
        bound += net.iter().map(|&net| net.max(0)).sum::<i64>();
        Ok(Self { shift: shift as u32, rate, terms, net, bound, offset: model.offset as i64 })
    }

    /// The greatest value of an assignment whose penalties add up to at least `loss`.
    #[inline(never)]
    pub fn value_bound(&self, loss: i64) -> i64 {
        self.offset + (self.bound.saturating_sub(loss) >> self.shift)
    }

    /// The most that an assignment worth `value` can pay in penalties; negative if none is worth that much.
    pub fn gap(&self, value: i64) -> i64 {
        if value > self.value_bound(0) { -1 } else { self.bound - ((value - self.offset).max(0) << self.shift) }
    }

    /// What a term's price leaves of its weight: the penalty for having no true literal.
    #[inline]
    pub fn shortfall(&self, index: usize, term: &Term) -> i64 {
        if term.is_hard() {
            INFINITE
        } else {
            (term.weight << self.shift) as i64 - self.terms[index] * i64::from(term.need)
        }
    }

    /// The penalty of a term that has `count` true literals.
    #[inline]
    pub fn penalty(&self, index: usize, term: &Term, count: u32) -> i64 {
        match count.checked_sub(term.need) {
            Some(excess) => self.terms[index] * i64::from(excess),
            None if term.is_hard() => INFINITE,
            None => self.shortfall(index, term) + self.terms[index] * i64::from(count),
        }
    }
}

/// The ratio of own weight to cost at which a fractional knapsack of the variables runs out; 0 if it never does.
pub(crate) fn critical_rate(model: &Model, arena: &mut Arena) -> Result<Ratio, Full> {
    let mut arena = arena.scope();
    let (slots, mut budget) = (arena.alloc(model.vars.len(), 0)?, model.budget);
    for (index, var) in model.vars.iter().enumerate() {
        slots[index] = ranked(Ratio::new(var.weight, var.cost), index);
    }
    let mut heap = Heap::new(slots, model.vars.len());
    while let Some(var) = heap.pop().map(|entry| &model.vars[index_of(entry)]) {
        match budget.checked_sub(var.cost) {
            Some(left) => budget = left,
            None => return Ok(Ratio::new(var.weight, var.cost)),
        }
    }
    Ok(Ratio::ZERO)
}
