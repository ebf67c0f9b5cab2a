//! An assignment that knows what flipping each variable would change.

use crate::arena::Arena;
use crate::context::Context;
use crate::control::{Control, Halt};
use crate::model::{Model, Term};

pub(super) struct Walk<'a> {
    pub model: &'a Model<'a>,
    pub values: &'a mut [u8],
    /// Each term's true literals.
    pub counts: &'a mut [u32],
    /// What a flip adds to `value`, and about what it adds to `violation`.
    pub gains: &'a mut [i64],
    pub harms: &'a mut [i32],
    /// The budget that is left; negative if overspent.
    pub room: i64,
    pub value: i64,
    /// The true literals that hard terms lack.
    pub violation: i64,
}

/// What flipping a literal that is false, or true, adds to a soft term's units of weight or a hard term's violation.
#[inline]
fn stakes(term: &Term, count: u32) -> [i32; 2] {
    if term.is_hard() {
        [-i32::from(count < term.need), i32::from(count <= term.need)]
    } else {
        [i32::from(count + 1 == term.need), -i32::from(count == term.need)]
    }
}

impl<'a> Walk<'a> {
    pub fn new(
        model: &'a Model<'a>,
        start: &dyn Fn(usize) -> u8,
        arena: &mut Arena<'a>,
        control: &mut Control,
    ) -> Result<Self, Halt> {
        let vars = model.vars.len();
        let mut walk = Self {
            model,
            values: arena.alloc(vars, 0)?,
            counts: arena.alloc(model.terms.len(), 0)?,
            gains: arena.alloc(vars, 0)?,
            harms: arena.alloc(vars, 0)?,
            room: model.budget as i64,
            value: model.offset as i64,
            violation: 0,
        };
        for (index, var) in model.vars.iter().enumerate() {
            let value = start(index);
            (walk.values[index], walk.gains[index]) = (value, var.weight as i64 * (1 - 2 * i64::from(value)));
            walk.room -= var.cost as i64 * i64::from(value);
            walk.value += var.weight as i64 * i64::from(value);
        }
        for (index, term) in model.terms.iter().enumerate() {
            let count = model.count(index, walk.values);
            walk.counts[index] = count;
            walk.value += if count >= term.need { term.reward() as i64 } else { 0 };
            walk.violation += if term.is_hard() { i64::from(term.need.saturating_sub(count)) } else { 0 };
            walk.spread(index, stakes(term, count));
        }
        control.tick(2 * model.size())?;
        Ok(walk)
    }

    /// Adds to the stakes of a term's false and true literals. Returns the work.
    #[inline]
    fn spread(&mut self, index: usize, change: [i32; 2]) -> usize {
        let (term, literals) = (&self.model.terms[index], self.model.literals(index));
        if change == [0; 2] {
            return 1;
        }
        if term.is_hard() {
            for literal in literals {
                self.harms[literal.index()] += change[usize::from(literal.holds(self.values[literal.index()]))];
            }
        } else {
            let change = change.map(|units| i64::from(units) * term.weight as i64);
            for literal in literals {
                self.gains[literal.index()] += change[usize::from(self.values[literal.index()] & 1)];
            }
        }
        literals.len() + 4
    }

    /// Flips a variable. Returns the work.
    pub fn flip(&mut self, var: usize) -> usize {
        let (model, value, gain) = (self.model, self.values[var] ^ 1, self.gains[var]);
        self.values[var] = value;
        self.room += model.vars[var].cost as i64 * (1 - 2 * i64::from(value));
        self.value += gain;
        let (mut work, mut harm) = (4, 0);
        for usage in model.uses(var) {
            let (term, old) = (&model.terms[usage.index()], self.counts[usage.index()]);
            let new = if usage.holds(value) { old + 1 } else { old - 1 };
            self.counts[usage.index()] = new;
            let (before, after) = (stakes(term, old), stakes(term, new));
            if term.is_hard() {
                harm += before[usize::from(!usage.holds(value))];
            }
            work += self.spread(usage.index(), [after[0] - before[0], after[1] - before[1]]);
        }
        self.violation += i64::from(harm);
        (self.gains[var], self.harms[var]) = (-gain, -harm);
        work
    }

    pub fn is_feasible(&self) -> bool {
        self.violation == 0 && self.room >= 0
    }

    /// Offers the assignment, if it is feasible.
    pub fn report(&self, context: &mut Context) {
        if self.is_feasible() {
            context.offer(self.model, self.values, self.value);
        }
    }
}
