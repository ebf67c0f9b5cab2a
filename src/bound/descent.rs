//! Finds good multipliers: runs PDHG in periods, lengthens its steps while the bound falls, and decides when to stop.

use super::multipliers::Multipliers;
use super::pdhg::Pdhg;
use super::sweep::Iterate;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id};
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::Ratio;
use crate::base::tuning::{
    LONGEST_PERIOD, MOST_DISCOUNT, NEAR_GOAL_BITS, PERIOD_SHARE, SETBACK_SHARE, SHORTEST_PERIOD, SWEEP_OVERRUN,
    SWEEP_PATIENCE,
};
use crate::model::{Label, Model, RowId};

/// How long to sweep: `least` times, and then up to `most` while the last period has moved the bound by more than one
/// part in `patience` of what is left to the goal.
pub(crate) struct Sweeps {
    least: u32,
    most: u32,
    patience: u32,
    /// Whether a bound that is very near the goal also ends the sweeps beyond `least`.
    ends_when_near: bool,
}

impl Sweeps {
    pub const fn new([least, most, patience]: [u32; 3]) -> Self {
        Self { least, most, patience, ends_when_near: false }
    }

    /// For pricing that the DP follows. The DP closes a narrow gap sooner than more sweeps would, and the bound's
    /// oscillation would pass for progress when it is measured against such a gap.
    pub const fn before_dp(least: u32) -> Self {
        Self { least, most: least.saturating_mul(SWEEP_OVERRUN), patience: SWEEP_PATIENCE, ends_when_near: true }
    }

    pub const fn exactly(count: u32) -> Self {
        Self::new([count, count, 0])
    }
}

/// Improves the multipliers, and ends early if their bound is below `goal`. `start` gives the value of a variable for
/// which no fraction is remembered.
#[inline(never)]
pub(crate) fn descend(
    model: &Model,
    sweeps: &Sweeps,
    goal: i64,
    start: &By<Label, u8>,
    store: &mut Multipliers,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<(), Halt> {
    if model.rows().is_empty() || sweeps.most == 0 || super::chordal::solve(model, store, &mut arena.scope(), meter)? {
        return Ok(());
    }
    let mut arena = arena.scope();
    let mut pdhg = Pdhg::new(model, start, store, &mut arena)?;
    meter.tick(4 * model.size())?;
    let (least, most) = model.value_range();
    let scaled = |value: i64| Ratio::ONE.shifted(pdhg.shift).times_signed(value - model.offset);
    let (goal, most) = (scaled(goal.clamp(least, most)), scaled(most));
    let sweep_work = model.size() / if model.is_weighted() { 2 } else { 4 } + 16;
    let mut best = Best::new(&mut pdhg, most, &mut arena)?;
    let (mut discount, mut ceiling) = (u32::from(store.knows(&model[RowId::new(0)])), MOST_DISCOUNT);
    let (mut done, mut previous, mut fresh) = (0, best.bound, true);
    while done < sweeps.most {
        let period = (done / PERIOD_SHARE).clamp(SHORTEST_PERIOD, LONGEST_PERIOD);
        pdhg.restart(discount, core::mem::take(&mut fresh));
        for sweep in 1..=period {
            pdhg.iterate.sweep(if sweep == period { 0 } else { (u32::MAX / (sweep + 1)) as i32 });
            meter.statistics.sweeps += 1;
            meter.tick(sweep_work)?;
        }
        done = done.saturating_add(period);
        let (bound, balance) = (pdhg.bound(most), pdhg.balance);
        pdhg.rebalance();
        meter.tick(model.size())?;
        let moved = core::mem::replace(&mut previous, bound).abs_diff(bound).max(bound.abs_diff(best.bound.min(bound)));
        if bound < best.bound {
            best.take(&pdhg, bound);
            discount = ceiling.min(discount + 1);
        } else if discount > 0 && moved > best.bound.abs_diff(goal) / SETBACK_SHARE {
            // The steps were too long.
            best.restore_multipliers(&mut pdhg);
            pdhg.iterate.primal.fraction.copy_from_slice(best.fractions);
            (ceiling, discount) = (discount - 1, discount.saturating_sub(2));
            (pdhg.balance, previous, fresh) = (balance, best.bound, true);
        } else {
            discount = discount.saturating_sub(1);
        }
        let stalled = moved.saturating_mul(sweeps.patience.into()) <= best.bound.abs_diff(goal);
        let near = sweeps.ends_when_near && best.bound.abs_diff(goal) < goal.unsigned_abs() >> NEAR_GOAL_BITS;
        if bound < goal || (done >= sweeps.least && (stalled || near)) {
            break;
        }
    }
    best.restore_multipliers(&mut pdhg);
    pdhg.save(store);
    Ok(())
}

/// The iterate whose bound is the best so far.
struct Best<'a> {
    bound: i64,
    fractions: &'a mut [i32],
    multipliers: &'a mut [i32],
    rate: i32,
}

impl<'a> Best<'a> {
    fn new(pdhg: &mut Pdhg, most: i64, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let (bound, Iterate { primal, dual, budget, .. }) = (pdhg.bound(most), &pdhg.iterate);
        let (fractions, multipliers) = (arena.copy(primal.fraction)?, arena.copy(dual.multiplier)?);
        Ok(Self { bound, fractions, multipliers, rate: budget.multiplier })
    }

    fn take(&mut self, pdhg: &Pdhg, bound: i64) {
        self.fractions.copy_from_slice(pdhg.iterate.primal.fraction);
        self.multipliers.copy_from_slice(pdhg.iterate.dual.multiplier);
        (self.bound, self.rate) = (bound, pdhg.iterate.budget.multiplier);
    }

    fn restore_multipliers(&self, pdhg: &mut Pdhg) {
        pdhg.iterate.dual.multiplier.copy_from_slice(self.multipliers);
        pdhg.iterate.budget.multiplier = self.rate;
    }
}
