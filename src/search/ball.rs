//! The variables nearest to some seeds, by way of the terms that they share.

use crate::control::{Control, Halt};
use crate::model::Model;

/// A ball grows through terms of at most this many literals.
const LONGEST_TERM: usize = 128;

/// Whether a variable may join those so far. It must refuse one that has joined already.
pub(super) type Admit<'a> = dyn FnMut(usize, &[u32]) -> bool + 'a;

pub(super) struct Ball<'a> {
    /// The first `len` are in the ball, and the neighbours of the first `done` have been tried.
    pub vars: &'a mut [u32],
    pub len: usize,
    pub done: usize,
}

impl Ball<'_> {
    pub fn add(&mut self, var: usize, admit: &mut Admit) {
        if self.len < self.vars.len() && admit(var, &self.vars[..self.len]) {
            (self.vars[self.len], self.len) = (var as u32, self.len + 1);
        }
    }

    /// Adds a term's variables. Returns the work.
    pub fn add_term(&mut self, model: &Model, term: usize, admit: &mut Admit) -> usize {
        let literals = Some(model.literals(term)).filter(|literals| literals.len() <= LONGEST_TERM).unwrap_or(&[]);
        literals.iter().for_each(|literal| self.add(literal.index(), admit));
        2 * literals.len() + 1
    }

    /// Grows until it is full or has no more neighbours.
    pub fn grow(&mut self, model: &Model, admit: &mut Admit, control: &mut Control) -> Result<(), Halt> {
        while self.done < self.len && self.len < self.vars.len() {
            for usage in model.uses(self.vars[self.done] as usize) {
                control.tick(self.add_term(model, usage.index(), admit))?;
            }
            self.done += 1;
        }
        Ok(())
    }
}
