//! Tabu search over feasible assignments. A move adds a variable, or swaps one in for another.
//!
//! It runs in short episodes, each from a random part of the best selection. Moves pay a toll a little below the budget's
//! price, which steers them toward cheap variables.

use super::walk::Walk;
use crate::arena::Arena;
use crate::context::Context;
use crate::control::Halt;
use crate::model::Model;
use crate::ratio::Ratio;

/// A move looks at about this many variables to swap out.
const SAMPLE: usize = 24;
/// A variable that leaves stays out for up to this many moves.
const TENURE: usize = 8;
/// An episode ends after this many moves that find nothing better.
const PATIENCE: u32 = 100;

/// Searches until its allowance is spent, or the bound is met.
pub(crate) fn tabu(model: &Model, context: &mut Context, arena: &mut Arena) -> Result<(), Halt> {
    let mut first = true;
    while !context.is_closed() && !model.vars.is_empty() {
        episode(model, core::mem::take(&mut first), context, arena)?;
    }
    Ok(())
}

struct Episode<'a> {
    walk: Walk<'a>,
    tolls: &'a [i64],
    /// The move until which each variable may not flip.
    until: &'a mut [u32],
    step: u32,
}

/// Moves until it has long found nothing better. The `first` starts from the whole of the best selection.
fn episode(model: &Model, first: bool, context: &mut Context, arena: &mut Arena) -> Result<(), Halt> {
    let (vars, mut arena) = (model.vars.len(), arena.scope());
    let (until, tolls) = (arena.alloc(vars, 0u32)?, arena.alloc(vars, 0)?);
    let random = &mut context.random;
    // The eighths of the best selection to keep, and of the budget's price to charge.
    let kept = if first { 8 } else { random.below(4) };
    let eighths = 5 + random.below(3);
    let rate = context.memory.rate().min(Ratio::new(model.total_weight(), model.budget.max(1)));
    for (index, var) in model.vars.iter().enumerate() {
        tolls[index] = (rate.times(var.cost.min(model.budget)) * eighths as u64 / 8) as i64;
        until[index] = u32::from(context.chosen[var.label as usize] == 1 && random.below(8) >= kept) * 8;
    }
    let start = |var: usize| context.chosen[model.vars[var].label as usize] & u8::from(until[var] == 0);
    let walk = Walk::new(model, &start, &mut arena, &mut context.control)?;
    let (mut episode, mut peak, mut last) = (Episode { walk, tolls, until, step: 0 }, 1, 0);
    while episode.step - last < PATIENCE && episode.step < u32::MAX / 2 && !context.is_closed() {
        if !episode.walk.is_feasible() {
            episode.walk.repair(&mut arena, &mut context.control)?;
        }
        episode.advance(context)?;
        episode.walk.report(context);
        if episode.walk.value > peak {
            (peak, last) = (episode.walk.value, episode.step);
        }
    }
    Ok(())
}

impl Episode<'_> {
    /// Makes the best move that is not tabu, or else drops a random variable.
    fn advance(&mut self, context: &mut Context) -> Result<(), Halt> {
        self.step += 1;
        let vars = self.until.len();
        let selected = self.walk.values.iter().map(|&value| usize::from(value)).sum();
        let (mut best, mut entering) = self.best_addition(0, context.value);
        let (mut leaving, mut spare) = (None, None);
        context.control.tick(2 * vars + 8)?;
        for out in 0..vars {
            if self.walk.values[out] == 0 || self.walk.harms[out] > 0 {
                continue;
            }
            let draw = context.random.below(selected);
            spare = if draw == 0 { Some(out) } else { spare.or(Some(out)) };
            if self.until[out] <= self.step && draw < SAMPLE {
                let freed = self.walk.gains[out] + self.tolls[out];
                self.until[out] = u32::MAX;
                let work = self.walk.flip(out);
                let floor = if entering.is_some() { best - freed } else { i64::MIN };
                if let (merit, var @ Some(_)) = self.best_addition(floor, context.value) {
                    (best, entering, leaving) = (merit + freed, var, Some(out));
                }
                self.until[out] = 0;
                context.control.tick(work + vars + self.walk.flip(out))?;
            }
        }
        for var in [if entering.is_some() { leaving } else { spare }, entering].into_iter().flatten() {
            let tenure = match self.walk.values[var] {
                1 => TENURE,
                _ => (selected / 4).min(TENURE) + 1,
            };
            self.until[var] = self.step + 1 + (tenure + context.random.below(tenure + 1)) as u32 / 2;
            context.control.tick(self.walk.flip(var))?;
        }
        Ok(())
    }

    /// The feasible addition whose gain less its toll is the greatest, if above `floor`. A tabu one must beat `record`.
    fn best_addition(&self, mut floor: i64, record: i64) -> (i64, Option<usize>) {
        let (walk, mut best) = (&self.walk, None);
        for (var, ((&gain, &toll), &harm)) in walk.gains.iter().zip(self.tolls).zip(walk.harms.iter()).enumerate() {
            // Only an unchosen variable gains by a flip.
            if (gain - toll > floor) & (harm <= 0) & (gain > 0)
                && walk.model.vars[var].cost as i64 <= walk.room
                && (self.until[var] <= self.step || (walk.value + gain > record && self.until[var] != u32::MAX))
            {
                (floor, best) = (gain - toll, Some(var));
            }
        }
        (floor, best)
    }
}
