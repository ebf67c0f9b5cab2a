//! Tabu search over feasible assignments. A move adds a variable, or swaps one in for another.
//!
//! It runs in short episodes, each from a random part of the best selection. Moves pay for their cost at a rate a little
//! below the budget's multiplier, which steers them toward cheap variables.

use super::flips::Flips;
use super::repair::{self, Repair};
use crate::base::meter::{ABOVE_ALL, BELOW_ALL, Halt, Meter};
use crate::base::random::Random;
use crate::base::ratio::Ratio;
use crate::base::tuning::{TABU_PATIENCE, TABU_SAMPLE, TABU_TENURE};
use crate::model::{ByVar, VarId};
use crate::stage::{Context, Subproblem};

/// Searches until its allowance is spent, or the bound is met.
#[inline(never)]
pub(crate) fn tabu(sub: &Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let (model, mut first) = (sub.model(), true);
    while !cx.ledger.closes(sub) && !model.vars().is_empty() {
        let vars = model.vars().len();
        let cx = &mut cx.scope();
        let (until, priced, values) = (cx.arena.table(vars, 0)?, cx.arena.table(vars, 0)?, cx.arena.table(vars, 0)?);
        // The eighths of the best selection to keep, and of the budget's multiplier to charge.
        let kept = if core::mem::take(&mut first) { 8 } else { cx.random.below(4) };
        let eighths = 5 + cx.random.below(3) as u64;
        let rate = sub.multipliers.rate().min(Ratio::new(model.value_span(), model.budget.max(1)));
        for (id, var) in model.vars().entries() {
            let chosen = cx.ledger.selection()[var.label] == 1;
            priced[id] = (rate.times(var.cost.min(model.budget)) * eighths / 8) as i64;
            until[id] = u32::from(chosen && cx.random.below(8) >= kept) * TABU_TENURE as u32;
            values[id] = u8::from(chosen && until[id] == 0);
        }
        let flips = Flips::new(model, values, &mut cx.arena, cx.meter)?;
        let (mut episode, mut peak, mut last) = (Episode { flips, priced, until, step: 0 }, BELOW_ALL, 0);
        while episode.step - last < TABU_PATIENCE && episode.step < u32::MAX / 2 && !cx.ledger.closes(sub) {
            if !episode.flips.is_feasible() {
                Repair { flips: &mut episode.flips, rate: repair::rate(sub), enough: ABOVE_ALL }
                    .repair(&mut cx.arena, cx.meter)?;
            }
            episode.advance(cx.ledger.value(), cx.random, cx.meter)?;
            episode.flips.report(cx.ledger);
            if episode.flips.value > peak {
                (peak, last) = (episode.flips.value, episode.step);
            }
        }
    }
    Ok(())
}

struct Episode<'a> {
    flips: Flips<'a>,
    /// What each variable is charged for its cost.
    priced: &'a ByVar<i64>,
    /// The move until which each variable may not flip.
    until: &'a mut ByVar<u32>,
    step: u32,
}

impl Episode<'_> {
    /// Makes the best move that is not tabu, or else drops a random variable.
    fn advance(&mut self, record: i64, random: &mut Random, meter: &mut Meter) -> Result<(), Halt> {
        self.step += 1;
        let vars = self.until.len();
        let selected = self.flips.values.iter().map(|&value| usize::from(value)).sum();
        let (mut best, mut entering) = self.best_addition(0, record);
        let (mut leaving, mut spare) = (None, None);
        meter.tick(2 * vars + 8)?;
        for out in self.until.ids() {
            if self.flips.values[out] == 0 || self.flips.harms[out] > 0 {
                continue;
            }
            let draw = random.below(selected);
            spare = if draw == 0 { Some(out) } else { spare.or(Some(out)) };
            if self.until[out] <= self.step && draw < TABU_SAMPLE {
                let freed = self.flips.gains[out] + self.priced[out];
                self.until[out] = u32::MAX;
                let work = self.flips.flip(out);
                let floor = if entering.is_some() { best.saturating_sub(freed) } else { i64::MIN };
                if let (merit, var @ Some(_)) = self.best_addition(floor, record) {
                    (best, entering, leaving) = (merit + freed, var, Some(out));
                }
                self.until[out] = 0;
                meter.tick(work + vars + self.flips.flip(out))?;
            }
        }
        for var in [if entering.is_some() { leaving } else { spare }, entering].into_iter().flatten() {
            let tenure = if self.flips.values[var] == 1 { TABU_TENURE } else { (selected / 4).min(TABU_TENURE) + 1 };
            self.until[var] = self.step + 1 + (tenure + random.below(tenure + 1)) as u32 / 2;
            meter.tick(self.flips.flip(var))?;
        }
        Ok(())
    }

    /// The feasible addition whose gain less its charge is the greatest, if above `floor`. A tabu one must beat `record`.
    fn best_addition(&self, mut floor: i64, record: i64) -> (i64, Option<VarId>) {
        let (flips, mut best) = (&self.flips, None);
        for (((var, &gain), &priced), &harm) in flips.gains.entries().zip(self.priced.iter()).zip(flips.harms.iter()) {
            if (gain - priced > floor) & (harm <= 0) & (gain > 0)
                && flips.values[var] == 0
                && flips.model[var].cost as i64 <= flips.room
                && (self.until[var] <= self.step || (flips.value + gain > record && self.until[var] != u32::MAX))
            {
                (floor, best) = (gain - priced, Some(var));
            }
        }
        (floor, best)
    }
}
