//! Writes a model's terms, simplifying each: fixed variables drop out, settled terms vanish and equal ones merge.

use super::{HARD, Literal, Term, Var};
use crate::arena::{Arena, Full, Piles};
use crate::control::Halt;
use crate::random::{hash, spread};

/// Stand in for the index of a variable that is fixed.
pub(super) const ZERO: u32 = u32::MAX - 1;
pub(super) const ONE: u32 = u32::MAX;

/// Why no model was written.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    Halt(Halt),
    /// The hard term with this label cannot be met.
    Unmet(u32),
    Broken(crate::Rule),
}

impl From<Halt> for Fault {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

impl From<Full> for Fault {
    fn from(_: Full) -> Self {
        Self::Halt(Halt::Full)
    }
}

pub(super) struct Writer<'s, 'a> {
    pub vars: &'s mut [Var],
    /// Value earned for certain.
    pub offset: &'s mut u64,
    piles: Piles<'s, 'a, Literal, Term>,
    /// A hash table of the soft terms: 1 + their number, or 0.
    table: &'a mut [u32],
    /// Where the open term starts, and how many of its literals are fixed true.
    start: usize,
    met: u32,
}

impl<'s, 'a> Writer<'s, 'a> {
    /// At most `soft_terms` soft terms may follow.
    pub fn new(
        arena: &'s mut Arena<'a>,
        vars: &'s mut [Var],
        offset: &'s mut u64,
        soft_terms: usize,
    ) -> Result<Self, Full> {
        let table = arena.alloc(soft_terms + soft_terms / 2 + 1, 0)?;
        Ok(Self { vars, offset, piles: arena.piles(), table, start: 0, met: 0 })
    }

    pub fn literal_count(&self) -> usize {
        self.piles.len()
    }

    /// Adds a literal to the open term. `slot` is a variable's index, `ZERO` or `ONE`.
    #[inline]
    pub fn push(&mut self, slot: u32, negated: bool) -> Result<(), Full> {
        if slot < ZERO {
            return self.piles.push(Literal::new(slot as usize, negated));
        }
        self.met += u32::from((slot == ONE) != negated);
        Ok(())
    }

    /// Closes the open term as a rule that at most `max` of its literals are false.
    pub fn close_limit(&mut self, pushed: usize, max: u64, label: u32) -> Result<(), Fault> {
        self.close((pushed as u64).saturating_sub(max) as u32, HARD, label)
    }

    /// Closes the open term.
    pub fn close(&mut self, need: u32, weight: u64, label: u32) -> Result<(), Fault> {
        let need = need.saturating_sub(core::mem::take(&mut self.met));
        let (start, end) = (self.start, self.piles.len());
        let term = Term { weight, need, label, start: start as u32, end: end as u32 };
        if need > term.len() {
            if term.is_hard() {
                return Err(Fault::Unmet(label));
            }
        } else if need == 0 {
            *self.offset += term.reward();
        } else if term.is_hard() || !self.absorb(&term) {
            self.start = end;
            return Ok(self.piles.push_back(term)?);
        }
        self.piles.truncate(start);
        Ok(())
    }

    /// Adds a soft term's weight to its only variable, or to an equal term, if it can.
    fn absorb(&mut self, term: &Term) -> bool {
        let (literals, terms) = self.piles.both();
        let own = &literals[term.start as usize..];
        if let [only] = own {
            self.vars[only.index()].weight += term.weight;
            return true;
        }
        let mut at = spread(own.iter().fold(1, |state, literal| hash(state, literal.0.into())), self.table.len());
        while self.table[at] != 0 {
            let other = &mut terms[terms.len() - self.table[at] as usize];
            if other.need == term.need && literals[other.start as usize..other.end as usize].iter().eq(own) {
                other.weight += term.weight;
                return true;
            }
            at = if at + 1 == self.table.len() { 0 } else { at + 1 };
        }
        self.table[at] = terms.len() as u32 + 1;
        false
    }

    /// The literals, and the terms from last to first.
    pub fn finish(self) -> (&'a [Literal], &'a [Term]) {
        let (literals, terms) = self.piles.finish();
        (literals, terms)
    }
}
