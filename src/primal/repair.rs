//! Makes any assignment feasible if it can, and then fills the budget, each time by the best flip for its price.

use super::flips::Flips;
use crate::base::arena::Arena;
use crate::base::heap::{Heap, Ranked};
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::Ratio;
use crate::base::tuning::REPAIR_REPEATS;
use crate::bound::WHOLE;
use crate::model::{ByVar, VarId};
use crate::stage::{Context, Subproblem};

/// The bits after the point with which a cost's price is added to a loss of value.
const PRICE_BITS: i32 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// Meet the hard rows within the budget.
    Mend,
    /// Meet them beyond it.
    Overspend,
    /// Get within the budget without breaking a row, and drop what adds nothing.
    Shed,
    /// Get within the budget at any harm.
    Evict,
    /// Spend the rest.
    Fill,
}

pub(super) struct Repair<'s, 'a> {
    pub flips: &'s mut Flips<'a>,
    /// The value of a unit of cost, where cost and value are weighed against each other.
    pub rate: Ratio,
    /// Filling ends at this value.
    pub enough: i64,
}

impl Repair<'_, '_> {
    /// How good a flip is in a phase, if it is any use.
    #[inline]
    fn merit(&self, phase: Phase, var: VarId) -> Option<Ratio> {
        let Flips { model, values, gains, harms, room, value, .. } = &*self.flips;
        let cost = model[var].cost;
        let gain = gains[var];
        let loss = gain.min(0).unsigned_abs();
        let harm = harms[var];
        let chosen = values[var] == 1;
        let affordable = chosen || cost as i64 <= *room;
        // What the flip does for the phase's aim, and what it gives up for that.
        let (benefit, sacrifice) = match phase {
            Phase::Mend | Phase::Overspend if harm < 0 && (affordable || phase == Phase::Overspend) => {
                let price = if chosen { 0 } else { self.rate.shifted(PRICE_BITS).times(cost) };
                (harm.unsigned_abs().into(), price.saturating_add(loss.saturating_mul(1 << PRICE_BITS)))
            }
            Phase::Shed if chosen && harm <= 0 && gain > 0 => (gain as u64, 1),
            Phase::Shed if chosen && harm <= 0 && cost > 0 && (*room < 0 || gain == 0) => (cost, loss),
            Phase::Evict if chosen && cost > 0 && *room < 0 => (cost, harm.unsigned_abs().into()),
            Phase::Fill if !chosen && harm <= 0 && gain > 0 && affordable && *value < self.enough => {
                (gain as u64, cost)
            }
            _ => return None,
        };
        Some(Ratio::new(benefit, sacrifice))
    }

    /// Makes the best flip of a phase while there is one. Returns the merit of the last before the budget ran short.
    fn run(&mut self, phase: Phase, slots: &mut [Ranked], meter: &mut Meter) -> Result<Option<Ratio>, Halt> {
        let model = self.flips.model;
        let vars = slots.len();
        let mending = matches!(phase, Phase::Mend | Phase::Overspend);
        let mut last_merit = None;
        let mut has_run_short = false;
        loop {
            let mut len = 0;
            for var in model.vars().ids() {
                if let Some(merit) = self.merit(phase, var) {
                    slots[len] = Ranked::new(merit, var);
                    len += 1;
                }
            }
            meter.tick(vars + 8 * len)?;
            let mut heap = Heap::new(slots, len);
            // Once the budget has ruled out many flips in a row, listing the rest anew beats meeting each in turn.
            let mut misses = 0;
            while misses <= 8 + vars / 64 || mending {
                let Some(top) = heap.peek() else { return Ok(last_merit) };
                let var = top.id();
                meter.tick(24)?;
                // Merits mostly fall, so one that is still as the heap has it is the best.
                match self.merit(phase, var) {
                    Some(merit) if Ranked::new(merit, var) < top => heap.replace(Ranked::new(merit, var)),
                    Some(merit) => {
                        heap.pop();
                        meter.tick(self.flips.flip(var))?;
                        if !has_run_short || last_merit.is_none() {
                            last_merit = Some(merit);
                        }
                        misses = 0;
                    }
                    None if mending && self.flips.broken == 0 => return Ok(last_merit),
                    None => {
                        heap.pop();
                        has_run_short |= model[var].cost as i64 > self.flips.room;
                        misses += 1;
                    }
                }
            }
        }
    }

    /// Goes through the phases. Returns the gain for cost at which the budget ran short.
    pub fn repair(&mut self, arena: &mut Arena, meter: &mut Meter) -> Result<Option<Ratio>, Halt> {
        let mut arena = arena.scope();
        let slots = arena.alloc(self.flips.values.len(), Ranked::default())?;
        let mut rate = None;
        for repeat in 0..REPAIR_REPEATS {
            for phase in [Phase::Mend, Phase::Overspend] {
                if self.flips.broken > 0 {
                    self.run(phase, slots, meter)?;
                }
            }
            let has_shed = self.run(Phase::Shed, slots, meter)?.is_some();
            if repeat > 0 && !has_shed && self.flips.is_feasible() {
                break;
            }
            if self.flips.room < 0 {
                self.run(Phase::Evict, slots, meter)?;
            } else {
                let last_merit = self.run(Phase::Fill, slots, meter)?;
                rate = rate.or(last_merit);
            }
        }
        Ok(rate)
    }
}

/// What more budget would earn, as a first guess at its multiplier. A hint that has already spent the budget gives no other, and
/// PDHG takes many times longer without one.
///
/// It is the best gain for cost of a variable that is not chosen. Beside a poor hint that is far too high, so it is at most what
/// the chosen ones earn on average.
fn marginal_rate(flips: &Flips) -> Option<Ratio> {
    let Flips { model, values, gains, harms, room, value, .. } = flips;
    let open = model.vars().ids().filter(|&var| values[var] == 0 && harms[var] <= 0 && gains[var] > 0);
    let best = open.map(|var| Ratio::new(gains[var] as u64, model[var].cost)).max()?;
    let mean = Ratio::new((value - model.offset).max(0) as u64, model.budget.saturating_add_signed(-room));
    Some(best.min(mean)).filter(|&rate| rate > Ratio::ZERO)
}

/// The rate at which to weigh cost against value.
pub(super) fn rate(sub: &Subproblem) -> Ratio {
    match sub.multipliers.rate() {
        _ if !sub.model().has_budget() => Ratio::ZERO,
        Ratio::ZERO => Ratio::ONE,
        rate => rate,
    }
}

/// Repairs an assignment in place, and fills the budget until it is worth `enough`. Returns its value, if it is then
/// feasible. A stop leaves it as far as it has got.
#[inline(never)] // It has many callers, and one copy is enough.
pub(crate) fn repair(
    values: &mut ByVar<u8>,
    enough: i64,
    sub: &mut Subproblem,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<Option<i64>, Halt> {
    let arena = &mut arena.scope();
    let flips = &mut Flips::new(sub.model(), values, arena, meter)?;
    let outcome = Repair { flips, rate: rate(sub), enough }.repair(arena, meter);
    if let Some(rate) = outcome.ok().and_then(|last_rate| last_rate.max(marginal_rate(flips))) {
        sub.multipliers.suggest_rate(rate);
    }
    Ok(flips.is_feasible().then_some(flips.value))
}

/// Repairs an assignment in place, and offers it.
pub(crate) fn complete(values: &mut ByVar<u8>, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let value = repair(values, cx.ledger.demand().enough, sub, &mut cx.arena, cx.meter)?;
    if let Some(value) = value.filter(|&value| !sub.model().withholds(value)) {
        cx.ledger.offer(sub.model(), values, value);
    }
    // The repair keeps what it has got when it is halted, so the halt shows only here.
    cx.meter.tick(0)
}

/// Completes the variables that the relaxation mostly chooses.
pub(crate) fn round(sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let model = sub.model();
    let cx = &mut cx.scope();
    let values = cx.arena.table(model.vars().len(), 0)?;
    model.vars().entries().for_each(|(id, var)| values[id] = u8::from(sub.multipliers.fraction(var) > Some(WHOLE / 2)));
    complete(values, sub, cx)
}
