//! Rows that are added during a search. Each is implied by the model, so it may join any restriction of that model, and
//! leave again when it has long been of no use.

use core::cmp::Reverse;

use super::labels::Label;
use super::matrix::{ByVar, HARD, Literal, Model, VarId};
use super::writer::{Fault, Slot, Writer};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{Id, ids};
use crate::base::lists::Stack;
use crate::base::meter::{BELOW_ALL, Meter};

/// A literal and its coefficient. Terms sort by falling coefficient, as a row keeps them.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
pub(crate) struct Term {
    pub coefficient: Reverse<u32>,
    pub literal: Literal,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Cut {
    need: u64,
    label: Label,
    len: u32,
}

pub(crate) struct Pool<'a> {
    cuts: Stack<'a, Cut>,
    terms: Stack<'a, Term>,
    /// The labels from `first` on are the pool's. For each, how long its cut has been idle; and those that none has.
    first: Label,
    idle: &'a mut [u32],
    unused: Stack<'a, Label>,
    /// The cuts with labels before this one stay for good.
    first_removable: Label,
}

impl<'a> Pool<'a> {
    /// Room for so many cuts, with so many terms in all.
    pub fn new(first: Label, cuts: usize, terms: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let mut unused = Stack::new(cuts, arena)?;
        ids::<u32>(cuts).rev().for_each(|slot| unused.push(first.plus(slot.index())));
        Ok(Self {
            cuts: Stack::new(cuts, arena)?,
            terms: Stack::new(terms, arena)?,
            first,
            idle: arena.alloc(cuts, 0)?,
            unused,
            first_removable: first,
        })
    }

    pub fn len(&self) -> usize {
        self.cuts.len()
    }

    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// Adds `Σ terms ≥ need`, unless the pool is full, and returns its label.
    pub fn add(&mut self, model: &Model, terms: &[Term], need: u64) -> Option<Label> {
        model.audit(BELOW_ALL, "a cut", |optimum, _| activity(terms.iter(), optimum) >= need);
        self.insert(terms, need)
    }

    /// The same, for a row that is no claim about the model's variables alone.
    pub fn insert(&mut self, terms: &[Term], need: u64) -> Option<Label> {
        let label = if self.terms.room() >= terms.len() { self.unused.pop()? } else { return None };
        terms.iter().for_each(|&term| self.terms.push(term));
        self.cuts.push(Cut { need, label, len: terms.len() as u32 });
        self.note_use(label);
        Some(label)
    }

    /// Each cut's label, terms and need, from the oldest on.
    pub fn cuts(&self) -> impl Iterator<Item = (Label, &[Term], u64)> + Clone {
        self.cuts
            .iter()
            .scan(&self.terms[..], |rest, cut| Some((cut.label, rest.split_off(..cut.len as usize)?, cut.need)))
    }

    /// Keeps for good the cuts that have been added so far, before any was dropped.
    pub fn keep_all(&mut self) {
        self.first_removable = self.first.plus(self.cuts.len());
    }

    /// Notes that the row with this label has been of use, if it is a cut.
    pub fn note_use(&mut self, label: Label) {
        if let Some(idle) = label.since(self.first).and_then(|slot| self.idle.get_mut(slot as usize)) {
            *idle = 0;
        }
    }

    /// Makes every cut one step older, and drops those that have been idle for more than `most` steps.
    pub fn age(&mut self, most: u32) {
        let Self { cuts, terms, first, idle, unused, first_removable } = self;
        let (mut read, mut written) = (0, 0);
        cuts.retain(|cut| {
            let (idle, len) = (&mut idle[cut.label.index() - first.index()], cut.len as usize);
            let stays = *idle <= most || cut.label < *first_removable;
            if !stays {
                unused.push(cut.label);
            } else if read > written {
                terms.copy_within(read..read + len, written);
            }
            (*idle, read, written) = (idle.saturating_add(1), read + len, written + if stays { len } else { 0 });
            stays
        });
        terms.truncate(written);
    }

    /// Whether an assignment meets every cut.
    #[cfg(test)]
    pub fn admits(&self, values: &ByVar<u8>) -> bool {
        self.cuts().all(|(_, terms, need)| activity(terms.iter(), values) >= need)
    }

    /// Writes every cut, over variables that have these slots.
    pub(super) fn write(
        &self,
        slot: impl Fn(VarId) -> Slot,
        writer: &mut Writer,
        meter: &mut Meter,
    ) -> Result<(), Fault> {
        for (label, terms, need) in self.cuts() {
            meter.tick(3 * terms.len())?;
            for term in terms {
                writer.push_term(slot(term.literal.id()), term.literal.negated(), term.coefficient.0.into());
            }
            writer.close(need, HARD, label)?;
        }
        Ok(())
    }
}

/// The sum of the coefficients of the true literals.
fn activity<'t>(terms: impl Iterator<Item = &'t Term>, values: &ByVar<u8>) -> u64 {
    terms.filter(|term| term.literal.holds(values[term.literal.id()])).map(|term| u64::from(term.coefficient.0)).sum()
}
