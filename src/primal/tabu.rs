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

/// In place of a move's number: a variable that is out on trial, and may not come back even to set a record.
const BARRED: u32 = u32::MAX;

/// Searches until its allowance is spent, or the bound is met.
#[inline(never)] // Keeps its locals out of the schedule's frame.
pub(crate) fn tabu(sub: &Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let model = sub.model();
    let vars = model.vars().len();
    let mut is_first_episode = true;
    while !cx.ledger.closes(sub) && vars > 0 {
        let cx = &mut cx.scope();
        let tabu_until = cx.arena.table(vars, 0)?;
        let charges = cx.arena.table(vars, 0)?;
        let values = cx.arena.table(vars, 0)?;
        // The eighths of the best selection to keep, and of the budget's multiplier to charge.
        let eighths_kept = if is_first_episode { 8 } else { cx.random.below(4) };
        let eighths_charged = 5 + cx.random.below(3) as u64;
        is_first_episode = false;
        let rate = sub.multipliers.rate().min(Ratio::new(model.value_span(), model.budget.max(1)));
        for (id, var) in model.vars().entries() {
            charges[id] = (rate.times(var.cost.min(model.budget)) * eighths_charged / 8) as i64;
            if cx.ledger.selection()[var.label] == 1 {
                if cx.random.below(8) < eighths_kept {
                    values[id] = 1;
                } else {
                    tabu_until[id] = TABU_TENURE as u32;
                }
            }
        }
        let flips = Flips::new(model, values, &mut cx.arena, cx.meter)?;
        let mut episode = Episode { flips, charges, tabu_until, moves: 0 };
        let mut peak = BELOW_ALL;
        let mut moves_at_peak = 0;
        while episode.moves - moves_at_peak < TABU_PATIENCE && episode.moves < BARRED / 2 && !cx.ledger.closes(sub) {
            if !episode.flips.is_feasible() {
                Repair { flips: &mut episode.flips, rate: repair::rate(sub), enough: ABOVE_ALL }
                    .repair(&mut cx.arena, cx.meter)?;
            }
            episode.make_move(cx.ledger.value(), cx.random, cx.meter)?;
            episode.flips.report(cx.ledger);
            if episode.flips.value > peak {
                peak = episode.flips.value;
                moves_at_peak = episode.moves;
            }
        }
    }
    Ok(())
}

struct Episode<'a> {
    flips: Flips<'a>,
    /// What each variable is charged for its cost. The *merit* of a move is its gain less the charges that it adds.
    charges: &'a ByVar<i64>,
    /// The move until which each variable may not flip.
    tabu_until: &'a mut ByVar<u32>,
    moves: u32,
}

impl Episode<'_> {
    /// Makes the best move that is not tabu, or else drops a random variable.
    fn make_move(&mut self, record: i64, random: &mut Random, meter: &mut Meter) -> Result<(), Halt> {
        self.moves += 1;
        let vars = self.tabu_until.len();
        let selected = self.flips.values.iter().map(|&value| usize::from(value)).sum();
        let (mut best_merit, mut entering) = self.best_addition(0, record);
        let mut leaving = None;
        let mut random_drop = None;
        meter.tick(2 * vars + 8)?;
        for out in self.tabu_until.ids() {
            if self.flips.values[out] == 0 || self.flips.harms[out] > 0 {
                continue;
            }
            let draw = random.below(selected);
            if draw == 0 || random_drop.is_none() {
                random_drop = Some(out);
            }
            if self.tabu_until[out] <= self.moves && draw < TABU_SAMPLE {
                // Drop it on trial, find the best variable to take its place, and put it back.
                let merit_of_drop = self.flips.gains[out] + self.charges[out];
                self.tabu_until[out] = BARRED;
                let mut work = vars + self.flips.flip(out);
                let floor = if entering.is_some() { best_merit.saturating_sub(merit_of_drop) } else { i64::MIN };
                let (merit_of_addition, addition) = self.best_addition(floor, record);
                if addition.is_some() {
                    best_merit = merit_of_drop + merit_of_addition;
                    entering = addition;
                    leaving = Some(out);
                }
                self.tabu_until[out] = 0;
                work += self.flips.flip(out);
                meter.tick(work)?;
            }
        }
        if entering.is_none() {
            leaving = random_drop;
        }
        for var in [leaving, entering].into_iter().flatten() {
            let is_leaving = self.flips.values[var] == 1;
            let longest = if is_leaving { TABU_TENURE } else { (selected / 4).min(TABU_TENURE) + 1 };
            // The tenure is drawn from between half of that and all of it.
            let tenure = (longest + random.below(longest + 1)) as u32 / 2;
            self.tabu_until[var] = self.moves + 1 + tenure;
            meter.tick(self.flips.flip(var))?;
        }
        Ok(())
    }

    /// The feasible addition of the greatest merit, if that is above `floor`. A tabu one must beat the value `record`.
    fn best_addition(&self, floor: i64, record: i64) -> (i64, Option<VarId>) {
        let flips = &self.flips;
        let mut best_merit = floor;
        let mut best = None;
        for (((var, &gain), &charge), &harm) in flips.gains.entries().zip(self.charges.iter()).zip(flips.harms.iter()) {
            // Few pass this first test, which has no branch to mispredict.
            let is_better = (gain - charge > best_merit) & (harm <= 0) & (gain > 0);
            if is_better && flips.values[var] == 0 && flips.model[var].cost as i64 <= flips.room {
                let until = self.tabu_until[var];
                if until <= self.moves || (flips.value + gain > record && until != BARRED) {
                    best_merit = gain - charge;
                    best = Some(var);
                }
            }
        }
        (best_merit, best)
    }
}
