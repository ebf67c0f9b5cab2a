//! Solves at one budget after another, each from what the others have left.

use super::steps::{Steps, UNPROVED, WORD_SETS, members};
use crate::base::arena::{Arena, Full};
use crate::base::ids::UNLIMITED;
use crate::base::meter::{BELOW_ALL, Gauge, Halt, Meter};
use crate::base::ratio::Ratio;
use crate::base::tuning::{CURVE_ALLOWANCE_GROWTH, CURVE_LEAST_WORKSPACES, CURVE_WORK_PER_BYTE};
use crate::problem::Totals;
use crate::solver::engine::{Engine, SearchSlot};
use crate::solver::least_cost::LeastCost;
use crate::stage::{Demand, Objective};

pub(super) struct Prober<'r, 'a> {
    pub engine: &'r mut Engine<'a>,
    /// Shows how far a solve got.
    gauge: &'a Gauge,
    /// The work that each solve may take.
    pub allowance: u64,
}

impl<'r, 'a> Prober<'r, 'a> {
    pub fn new(engine: &'r mut Engine<'a>, gauge: &'a Gauge) -> Self {
        Self { allowance: engine.first_allowance(), engine, gauge }
    }

    /// The bytes that each solve may use. More would mostly go to tables that its allowance cannot finish.
    pub fn memory(&self) -> u64 {
        let least = self.engine.problem.counts().min_workspace();
        (self.allowance / CURVE_WORK_PER_BYTE).saturating_add(CURVE_LEAST_WORKSPACES * least)
    }

    pub fn allow_more(&mut self) {
        self.allowance = self.allowance.saturating_mul(CURVE_ALLOWANCE_GROWTH);
    }

    /// Solves at one budget within the allowance, from the nearest selection. Returns whether that proved it.
    pub fn solve(
        &mut self,
        budget: u64,
        steps: &mut Steps,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<bool, Full> {
        let known = steps.value(budget);
        let mut bound = steps.bound(budget);
        let mut found = None;
        if bound > known {
            if let Some(nearest) = steps.nearest(budget) {
                self.engine.answer.suggest(members(steps.selection(&nearest)));
                self.engine.is_warm = meter.statistics.sweeps > 0;
            }
            self.gauge.bound.set(bound);
            let demand = Demand { enough: bound, ..Demand::at_least(known + 1) };
            let slot = &mut SearchSlot::new(arena.scope_of(self.memory()));
            self.engine.begin(Objective::most_value(budget), demand, Some(self.gauge), slot)?;
            let outcome = meter.within(self.allowance, |meter| self.engine.resume(slot, meter));
            match outcome {
                Ok(()) => {}
                Err(Halt::Full) => return Err(Full),
                Err(_) => self.engine.offer_empty_selection(true, slot),
            }
            if self.engine.collect(slot, meter)? {
                found = self.engine.answer.totals;
            }
            let best = found.map_or(known, |found| found.value);
            bound = if outcome.is_ok() { best } else { self.gauge.bound.get().max(best) };
        }
        if let Some(found) = found {
            let until = if found.value == bound { steps.after(budget) } else { UNPROVED };
            self.keep(found, until, steps);
        }
        steps.tighten(budget, bound);
        let shown = &meter.board().value;
        shown.value.set(steps.value(UNLIMITED));
        shown.lower_bound_to(steps.bound(UNLIMITED));
        Ok(bound == found.map_or(known, |found| found.value))
    }

    /// Looks for the least cost of the best value, if the budget has not pressed its selection to be cheap. Solves at
    /// ever lower budgets would shave off only a little each.
    pub fn economize(&mut self, steps: &mut Steps, arena: &mut Arena, meter: &mut Meter<'a>) -> Result<(), Full> {
        let dearest = self.engine.problem.set_costs().max().unwrap_or(0);
        let Some(best) = steps.last().filter(|best| best.cost > steps.head.lowest) else { return Ok(()) };
        let unspent = best.until.saturating_sub(best.cost);
        if unspent <= dearest || meter.stopped().is_some() {
            return Ok(());
        }
        self.engine.answer.suggest(members(steps.selection(&best)));
        self.engine.answer.totals = Some(Totals { cost: best.cost, value: best.value });
        let saving = &meter.board().saving;
        let slot = &mut SearchSlot::new(arena.scope_of(self.memory()));
        let mut question = LeastCost::begin(best.value, Ratio::ZERO, self.engine, slot, saving)?;
        let work = self.engine.first_allowance();
        let outcome = meter.within(work, |meter| question.resume(self.engine, slot, meter));
        if outcome == Err(Halt::Full) {
            return Err(Full);
        }
        if let Some(cheaper) = self.engine.answer.totals.filter(|found| found.cost < best.cost) {
            self.keep(cheaper, UNPROVED, steps);
        }
        // No selection below the bound on the cost is worth as much.
        if question.cost_bound > steps.head.lowest {
            steps.tighten(question.cost_bound - 1, best.value - 1);
        }
        saving.value.set(BELOW_ALL);
        saving.bound.set(0);
        Ok(())
    }

    /// Adds the engine's answer, as the best below the budget `until`.
    pub fn keep(&self, totals: Totals, until: u64, steps: &mut Steps) {
        if let Some(selection) = steps.add(totals.cost, totals.value, until) {
            selection.fill(0);
            for set in self.engine.answer.selected.iter() {
                selection[set.index() / WORD_SETS] |= 1 << (set.index() % WORD_SETS);
            }
        }
    }
}
