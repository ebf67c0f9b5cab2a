//! Greedy selections, from nothing or from any assignment.
//!
//! Taking the best gain for its cost while the budget lasts, or else the best single set, reaches (1 - 1/e)/2 of the
//! optimum of budgeted coverage (Khuller, Moss and Naor, 1999).

use super::bundles;
use super::walk::Walk;
use crate::Problem;
use crate::arena::Arena;
use crate::context::Context;
use crate::control::{Control, Halt};
use crate::heap::{Heap, index_of, ranked};
use crate::model::Model;
use crate::prices::WHOLE;
use crate::ratio::Ratio;

/// A phase is repeated at most this often, for the flips that it has itself made possible.
const REPEATS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// Meet the hard terms.
    Mend,
    /// Get within the budget, and drop what adds nothing.
    Shed,
    /// Spend the rest.
    Fill,
}

impl Walk<'_> {
    /// How good a flip is in a phase, if it is any use.
    #[inline]
    fn merit(&self, phase: Phase, var: usize) -> Option<Ratio> {
        let (cost, gain, harm, chosen) =
            (self.model.vars[var].cost, self.gains[var], self.harms[var], self.values[var] == 1);
        let (top, bottom) = match phase {
            Phase::Mend if harm < 0 => (harm.unsigned_abs().into(), if chosen { gain.unsigned_abs() } else { cost }),
            Phase::Shed if chosen && harm <= 0 && cost > 0 && (self.room < 0 || gain == 0) => {
                (cost, gain.unsigned_abs())
            }
            Phase::Fill if !chosen && harm <= 0 && gain > 0 && cost as i64 <= self.room => (gain as u64, cost),
            _ => return None,
        };
        Some(Ratio::new(top, bottom))
    }

    /// Makes the best flip of a phase while there is one. Returns the merit of the last before the budget ran short.
    fn run(&mut self, phase: Phase, slots: &mut [u64], control: &mut Control) -> Result<Option<Ratio>, Halt> {
        let (mut last, mut short) = (None, false);
        loop {
            let (vars, mut len) = (slots.len(), 0);
            for var in 0..vars {
                if let Some(merit) = self.merit(phase, var) {
                    (slots[len], len) = (ranked(merit, var), len + 1);
                }
            }
            control.tick(vars + 8 * len)?;
            // Once the budget has ruled out many flips, listing the rest anew beats meeting each in turn.
            let (mut heap, mut misses) = (Heap::new(slots, len), 0);
            while misses <= 8 + vars / 64 || phase == Phase::Mend {
                let Some(top) = heap.peek() else { return Ok(last) };
                let var = index_of(top);
                control.tick(24)?;
                // Merits mostly fall, so one that is still as the heap has it is the best.
                match self.merit(phase, var) {
                    Some(merit) if ranked(merit, var) < top => heap.replace(ranked(merit, var)),
                    Some(merit) => {
                        heap.pop();
                        control.tick(self.flip(var))?;
                        (last, misses) = (last.filter(|_| short).or(Some(merit)), 0);
                    }
                    None => {
                        heap.pop();
                        short |= self.model.vars[var].cost as i64 > self.room;
                        misses += 1;
                    }
                }
            }
        }
    }

    /// Makes the assignment feasible if it can, and fills the budget. Returns the gain for cost at which that ran short.
    pub(super) fn repair(&mut self, arena: &mut Arena, control: &mut Control) -> Result<Option<Ratio>, Halt> {
        let mut arena = arena.scope();
        let slots = arena.alloc(self.values.len(), 0)?;
        let mut rate = None;
        for repeat in 0..REPEATS {
            if self.violation > 0 {
                self.run(Phase::Mend, slots, control)?;
            }
            if self.run(Phase::Shed, slots, control)?.is_none() && repeat > 0 && self.is_feasible() {
                break;
            }
            rate = rate.or(self.run(Phase::Fill, slots, control)?);
        }
        Ok(rate)
    }
}

/// Repairs and offers the assignment that `start` gives.
pub(crate) fn complete(
    model: &Model,
    start: &dyn Fn(usize) -> u8,
    context: &mut Context,
    arena: &mut Arena,
) -> Result<(), Halt> {
    let mut arena = arena.scope();
    let mut walk = Walk::new(model, start, &mut arena, &mut context.control)?;
    let rate = walk.repair(&mut arena, &mut context.control);
    walk.report(context);
    if let Some(rate) = rate? {
        context.memory.suggest_rate(rate);
    }
    Ok(())
}

/// Completes the variables that the relaxation mostly chooses.
pub(crate) fn round(model: &Model, context: &mut Context, arena: &mut Arena) -> Result<(), Halt> {
    let mut arena = arena.scope();
    let values = arena.alloc(model.vars.len(), 0)?;
    for (value, var) in values.iter_mut().zip(model.vars.iter()) {
        *value = u8::from(context.memory.share(var) > Some(WHOLE / 2));
    }
    complete(model, &|var| values[var], context, &mut arena)
}

/// Finds the first selections: from the hint in `context.chosen`, and by the greedy rules that have a guarantee.
#[inline(never)]
pub(crate) fn start(problem: &Problem, model: &Model, context: &mut Context, arena: &mut Arena) -> Result<(), Halt> {
    let mut arena = arena.scope();
    let hint = arena.copy(context.chosen)?;
    if hint.iter().any(|&value| value > 0) {
        complete(model, &|var| hint[model.vars[var].label as usize], context, &mut arena)?;
        // A third of all the weight is more than greedy guarantees.
        if context.value > (model.total_weight() / 3) as i64 {
            return Ok(());
        }
    }
    if model.vars.last().is_some_and(|var| var.label >= context.memory.labels.offers) {
        return bundles::greedy(problem, model, hint, context, &mut arena);
    }
    complete(model, &|_| 0, context, &mut arena)?;
    let (mut most, mut best) = (0, None);
    for var in 0..model.vars.len() {
        let gain = model.most_gain(var);
        if gain >= most {
            (most, best) = (gain, Some(var));
        }
    }
    if best.is_some() && (model.offset + most) as i64 > context.value {
        complete(model, &|var| u8::from(Some(var) == best), context, &mut arena)?;
    }
    Ok(())
}
