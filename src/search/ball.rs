//! The variables nearest to some seeds, by way of the rows that they share.

use crate::base::lists::Stack;
use crate::base::meter::{Halt, Meter};
use crate::base::tuning::LONGEST_NEIGHBOURING_ROW;
use crate::model::{Model, RowId, VarId};

pub(crate) struct Ball<'a, F> {
    pub vars: Stack<'a, VarId>,
    /// The neighbours of this many of them have been tried.
    done: usize,
    /// Whether a variable may join those so far. It must refuse one that has joined already.
    admit: F,
}

impl<'a, F: FnMut(VarId, &[VarId]) -> bool> Ball<'a, F> {
    pub fn new(room: &'a mut [VarId], admit: F) -> Self {
        Self { vars: Stack::over(room), done: 0, admit }
    }

    pub fn add(&mut self, var: VarId) {
        if self.vars.room() > 0 && (self.admit)(var, &self.vars) {
            self.vars.push(var);
        }
    }

    /// Adds a row's variables, unless it is too long to make them neighbours. Returns the work.
    pub fn add_row(&mut self, model: &Model, row: RowId) -> usize {
        let literals = model.literals(row);
        if literals.len() > LONGEST_NEIGHBOURING_ROW {
            return 1;
        }
        literals.iter().for_each(|literal| self.add(literal.id()));
        2 * literals.len() + 1
    }

    /// Grows until it is full or has no more neighbours.
    pub fn grow(&mut self, model: &Model, meter: &mut Meter) -> Result<(), Halt> {
        while self.done < self.vars.len() && self.vars.room() > 0 {
            for usage in model.uses(self.vars[self.done]) {
                meter.tick(self.add_row(model, usage.id()))?;
            }
            self.done += 1;
        }
        Ok(())
    }
}
