//! Finds the cheapest selection that reaches a value.
//!
//! That is one search of the transposed model. Where memory is too short for a second model, rewards saturate, or elements
//! have so many graded offers that they must be screened, the budget is bisected instead, by a search for the target at each.

use super::engine::{Engine, SearchSlot};
use crate::base::arena::Full;
use crate::base::ids::{MAX_TOTAL, UNLIMITED};
use crate::base::meter::{Gauge, Halt, Meter};
use crate::base::ratio::Ratio;
use crate::stage::{Demand, Objective};

pub(super) struct LeastCost {
    target: i64,
    /// No selection that reaches the target costs less.
    pub cost_bound: u64,
    running: Running,
}

/// The search in the slot.
#[derive(Clone, Copy)]
enum Running {
    /// There is none, as the question is answered.
    Nothing,
    Transposed,
    /// A search for any selection that reaches the target within this budget.
    Probe(u64),
}

/// Where the next probe lies, among the budgets that are still open.
#[derive(Clone, Copy)]
enum NextProbe {
    Midpoint,
    /// If the best cost is the least, a probe just below it ends the search.
    Highest,
}

impl LeastCost {
    /// The engine's answer reaches the target, or is only a hint. The result may exceed the least cost by the share `epsilon`.
    pub fn begin<'s, 'a: 's>(
        target: i64,
        epsilon: Ratio,
        engine: &mut Engine<'a>,
        slot: &mut SearchSlot<'s>,
        gauge: &'s Gauge,
    ) -> Result<Self, Full> {
        let mut question = Self { target, cost_bound: 0, running: Running::Nothing };
        engine.show_cost(gauge);
        if let Some(budget) = question.ceiling(engine) {
            let demand = least_cost_demand(budget, epsilon);
            engine.begin(Objective { budget, target: Some(target) }, demand, Some(gauge), slot)?;
            question.running = Running::Transposed;
        }
        Ok(question)
    }

    /// The most that a selection may cost and still matter.
    fn ceiling(&self, engine: &Engine) -> Option<u64> {
        let ceiling = engine.answer.totals.map_or(Some(engine.problem.parts().budget), |best| best.cost.checked_sub(1));
        ceiling.filter(|&ceiling| ceiling >= self.cost_bound)
    }

    /// Goes on until the question is answered. Even if it halts, the engine's answer is the cheapest so far.
    #[inline(always)]
    pub fn resume<'s, 'a: 's>(
        &mut self,
        engine: &mut Engine<'a>,
        slot: &mut SearchSlot<'s>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        while !matches!(self.running, Running::Nothing) {
            let outcome = engine.resume(slot, meter);
            self.read_search(outcome, engine, slot, meter)?;
        }
        Ok(())
    }

    /// Reads a search that has returned, and begins the next if it has ended. It is out of line, to keep its frame off the
    /// stack of the searches.
    #[inline(never)]
    fn read_search<'s, 'a: 's>(
        &mut self,
        outcome: Result<(), Halt>,
        engine: &mut Engine<'a>,
        slot: &mut SearchSlot<'s>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let gauge = &meter.board().saving;
        if outcome == Err(Halt::Full) {
            engine.salvage(slot);
        }
        let has_found = engine.collect(slot, meter)?;
        if let Running::Probe(budget) = self.running
            && outcome.is_ok()
            && !has_found
        {
            gauge.lower_bound_to(none_within(budget));
        }
        engine.show_cost(gauge);
        let best_cost = engine.answer.totals.map_or(UNLIMITED, |best| best.cost);
        self.cost_bound = gauge.bound.get().unsigned_abs().min(best_cost);

        let has_answer = engine.answer.totals.is_some();
        let next = match (self.running, outcome) {
            (Running::Transposed, Err(Halt::Full)) if has_answer => Some(NextProbe::Midpoint),
            (Running::Transposed, Err(Halt::Full)) => Some(NextProbe::Highest),
            (_, Err(halt)) => return Err(halt),
            (Running::Probe(_), Ok(())) if has_found => Some(NextProbe::Midpoint),
            (Running::Probe(_), Ok(())) if has_answer => Some(NextProbe::Highest),
            (_, Ok(())) => None,
        };
        self.running = Running::Nothing;
        if let (Some(next), Some(ceiling)) = (next, self.ceiling(engine)) {
            let budget = match next {
                NextProbe::Midpoint => ceiling - (ceiling - self.cost_bound) / 2,
                NextProbe::Highest => ceiling,
            };
            engine.begin(Objective::most_value(budget), Demand::reach(self.target), None, slot)?;
            self.running = Running::Probe(budget);
        }
        Ok(())
    }
}

/// The selections that a search for the least cost is after. It may exceed that by the share `epsilon`.
pub(crate) fn least_cost_demand(budget: u64, epsilon: Ratio) -> Demand {
    // An answer within 1 + ε of the least cost has a bound within ε/(1 + ε) of its own.
    const WHOLE: u64 = 1 << 40;
    let epsilon = Ratio::new(epsilon.times(WHOLE), WHOLE + epsilon.times(WHOLE));
    Demand { epsilon, ..Demand::at_least(none_within(budget) + 1) }
}

/// The bound on minus the cost, when no selection within a budget reaches the target.
fn none_within(budget: u64) -> i64 {
    -(budget.min(MAX_TOTAL) as i64) - 1
}
