//! Solves the Lagrangian dual: runs PDHG in periods between restarts, lengthens its steps while the bound falls, and
//! decides when to stop.

use super::multipliers::Multipliers;
use super::pdhg::Pdhg;
use super::sweep::{Iterate, PLAIN_STEP};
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
    /// The sweeps so far. A caller that goes on after a pause keeps this.
    pub done: u32,
}

impl Sweeps {
    pub const fn new([least, most, patience]: [u32; 3]) -> Self {
        Self { least, most, patience, ends_when_near: false, done: 0 }
    }

    /// For pricing that the DP follows. The DP closes a narrow gap sooner than more sweeps would, and the bound's
    /// oscillation would pass for progress when it is measured against such a gap.
    pub const fn before_dp(least: u32) -> Self {
        Self {
            least,
            most: least.saturating_mul(SWEEP_OVERRUN),
            patience: SWEEP_PATIENCE,
            ends_when_near: true,
            done: 0,
        }
    }

    pub const fn exactly(count: u32) -> Self {
        Self::new([count, count, 0])
    }
}

/// Improves the `stored` multipliers, and ends early if their bound is below `goal`. `start` gives the value of a variable
/// for which no fraction is stored. When it pauses, the multipliers hold what it has found.
#[inline(never)] // Keeps the iterate, which is large, out of the caller's stack frame.
pub(crate) fn descend(
    model: &Model,
    sweeps: &mut Sweeps,
    goal: i64,
    start: &By<Label, u8>,
    stored: &mut Multipliers,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<(), Halt> {
    if model.rows().is_empty() || sweeps.most == 0 {
        return Ok(());
    }
    let solved_exactly = super::chordal::solve(model, stored, &mut arena.scope(), meter)?;
    if solved_exactly {
        return Ok(());
    }
    let mut arena = arena.scope();
    let mut pdhg = Pdhg::new(model, start, stored, &mut arena)?;
    meter.tick(4 * model.size())?;
    let (least_value, most_value) = model.value_range();
    let scaled = |value: i64| Ratio::ONE.shifted(pdhg.shift).times_signed(value - model.offset);
    let goal = scaled(goal.clamp(least_value, most_value));
    let most_value = scaled(most_value);

    let mut best = Best::new(&mut pdhg, most_value, &mut arena)?;
    let mut previous_bound = best.bound;
    // A greater discount makes longer steps: see `Pdhg::restart`. Stored multipliers are a good enough start to risk one.
    let mut discount = u32::from(stored.knows(&model[RowId::new(0)]));
    let mut most_discount = MOST_DISCOUNT;
    let mut is_first_restart = true;
    let mut outcome = Ok(());
    while sweeps.done < sweeps.most && outcome.is_ok() {
        pdhg.restart(discount, is_first_restart);
        is_first_restart = false;
        let period = (sweeps.done / PERIOD_SHARE).clamp(SHORTEST_PERIOD, LONGEST_PERIOD);
        sweeps.done = sweeps.done.saturating_add(run_period(&mut pdhg.iterate, period, meter)?);
        let bound = pdhg.bound(most_value);
        let previous_weight = pdhg.primal_weight;
        pdhg.end_period();
        meter.tick(model.size())?;

        let change = bound.abs_diff(previous_bound);
        let above_best = if bound > best.bound { bound.abs_diff(best.bound) } else { 0 };
        let movement = change.max(above_best);
        previous_bound = bound;
        if bound < best.bound {
            best.record(&pdhg, bound);
            discount = most_discount.min(discount + 1);
        } else if discount > 0 && movement > best.bound.abs_diff(goal) / SETBACK_SHARE {
            // The steps were too long. Go back to the best iterate, and never take such long ones again.
            best.restore_multipliers(&mut pdhg);
            pdhg.iterate.primal.fraction.copy_from_slice(best.fractions);
            pdhg.primal_weight = previous_weight;
            previous_bound = best.bound;
            is_first_restart = true;
            most_discount = discount - 1;
            discount = discount.saturating_sub(2);
        } else {
            discount = discount.saturating_sub(1);
        }

        let gap = best.bound.abs_diff(goal);
        let has_stalled = movement.saturating_mul(sweeps.patience.into()) <= gap;
        let is_near = sweeps.ends_when_near && gap < goal.unsigned_abs() >> NEAR_GOAL_BITS;
        if bound < goal || (sweeps.done >= sweeps.least && (has_stalled || is_near)) {
            break;
        }
        outcome = meter.pause_point();
    }
    best.restore_multipliers(&mut pdhg);
    pdhg.save(stored);
    outcome
}

/// Runs the sweeps from one restart to the next. The anchor's weight falls as 1/2, 1/3, and so on. The last sweep is a
/// plain step, which leaves every fraction and multiplier within its bounds. Returns the number of sweeps, which is
/// less than `period` if the solver's step ends first.
#[inline(always)]
fn run_period(iterate: &mut Iterate, period: u32, meter: &mut Meter) -> Result<u32, Halt> {
    let bend_count = iterate.bends.get().map_or(0, |bends| bends.0.items.len());
    let work = iterate.model.size() / if iterate.model.is_weighted() { 2 } else { 4 } + bend_count + 16;
    for sweep in 1..=period {
        let is_last = sweep == period || (sweep >= SHORTEST_PERIOD && meter.is_step_over());
        iterate.sweep(if is_last { PLAIN_STEP } else { (u32::MAX / (sweep + 1)) as i32 });
        meter.statistics.sweeps += 1;
        meter.tick(work)?;
        if is_last {
            return Ok(sweep);
        }
    }
    Ok(period)
}

/// The iterate whose bound is the best so far.
struct Best<'a> {
    bound: i64,
    fractions: &'a mut [i32],
    multipliers: &'a mut [i32],
    budget_multiplier: i32,
}

impl<'a> Best<'a> {
    fn new(pdhg: &mut Pdhg, most_value: i64, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self {
            bound: pdhg.bound(most_value),
            fractions: arena.copy(pdhg.iterate.primal.fraction)?,
            multipliers: arena.copy(pdhg.iterate.dual.multiplier)?,
            budget_multiplier: pdhg.iterate.budget.multiplier,
        })
    }

    fn record(&mut self, pdhg: &Pdhg, bound: i64) {
        self.bound = bound;
        self.fractions.copy_from_slice(pdhg.iterate.primal.fraction);
        self.multipliers.copy_from_slice(pdhg.iterate.dual.multiplier);
        self.budget_multiplier = pdhg.iterate.budget.multiplier;
    }

    fn restore_multipliers(&self, pdhg: &mut Pdhg) {
        pdhg.iterate.dual.multiplier.copy_from_slice(self.multipliers);
        pdhg.iterate.budget.multiplier = self.budget_multiplier;
    }
}
