//! Solves at one budget after another, each from what the others have left.

use super::steps::{Steps, members, pack};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, Id, UNLIMITED};
use crate::base::meter::{BELOW_ALL, Gauge, Meter};
use crate::base::ratio::Ratio;
use crate::base::tuning::{CURVE_ALLOWANCE_GROWTH, CURVE_LEAST_WORKSPACES, CURVE_WORK_PER_BYTE};
use crate::model::Label;
use crate::solver::least_cost::{Question, minimize};
use crate::solver::postsolve::Totals;
use crate::solver::runner::Runner;
use crate::stage::Demand;

pub(super) struct Solver<'r, 'a> {
    pub runner: &'r mut Runner<'a>,
    offers: &'r mut By<ElementId, u32>,
    /// Shows how far a solve got.
    gauge: &'a Gauge,
    /// The work that each solve may take.
    pub allowance: u64,
}

impl<'r, 'a> Solver<'r, 'a> {
    pub fn new(runner: &'r mut Runner<'a>, offers: &'r mut By<ElementId, u32>, gauge: &'a Gauge) -> Self {
        Self { allowance: runner.first_allowance(), runner, offers, gauge }
    }

    /// The bytes that each solve may use. More would mostly go to tables that its allowance cannot finish.
    pub fn memory(&self) -> u64 {
        let least = self.runner.problem.counts().min_workspace();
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
        let (known, mut bound) = (steps.at(budget).map_or(BELOW_ALL, |step| step.value), steps.bound(budget));
        let mut found = None;
        if bound > known {
            if let Some(nearest) = steps.nearest(budget) {
                let hint = self.runner.incumbent.selection_mut();
                hint.fill(0);
                members(steps.selection(&nearest)).for_each(|set| hint[Label::new(set.index())] = 1);
                self.runner.warm = meter.statistics.sweeps > 0;
            }
            self.gauge.bound.set(bound);
            let (demand, gauge) = (Demand { enough: bound, ..Demand::at_least(known + 1) }, Some(self.gauge));
            let arena = &mut arena.scope_of(self.memory());
            let finished =
                meter.within(self.allowance, |meter| self.runner.maximize(budget, demand, gauge, arena, meter))?;
            if self.runner.incumbent.value() > known {
                found = Some(self.settle(arena, meter)?);
            }
            let best = found.map_or(known, |found| found.value);
            bound = if finished { best } else { self.gauge.bound.get().max(best) };
        }
        if let Some(found) = found {
            self.keep(found, if found.value == bound { steps.after(budget) } else { 0 }, steps);
        }
        steps.limit(budget, bound);
        let shown = &meter.board().value;
        shown.value.set(steps.last().map_or(BELOW_ALL, |best| best.value));
        shown.lower_bound_to(steps.bound(UNLIMITED));
        Ok(bound == found.map_or(known, |found| found.value))
    }

    /// Looks for the least cost of the best value, if the budget has not pressed its selection to be cheap. Solves at
    /// ever lower budgets would shave off only a little each.
    pub fn economize(&mut self, steps: &mut Steps, arena: &mut Arena, meter: &mut Meter<'a>) -> Result<(), Full> {
        let dearest = self.runner.problem.set_costs().max().unwrap_or(0);
        let Some(best) = steps.last().filter(|best| best.cost > steps.head.lowest) else { return Ok(()) };
        if best.until.saturating_sub(best.cost) <= dearest || meter.stopped().is_some() {
            return Ok(());
        }
        let known = Totals { cost: best.cost, value: best.value };
        let mut question = Question { target: best.value, epsilon: Ratio::ZERO, best: Some(known), cost_bound: 0 };
        let (work, arena) = (self.runner.first_allowance(), &mut arena.scope_of(self.memory()));
        meter.within(work, |meter| minimize(&mut question, self.runner, self.offers, arena, meter))?;
        if let Some(cheaper) = question.best.filter(|found| found.cost < best.cost) {
            self.keep(cheaper, 0, steps);
        }
        if let Some(budget) = question.cost_bound.checked_sub(1).filter(|&budget| budget >= steps.head.lowest) {
            steps.limit(budget, best.value - 1);
        }
        let saving = &meter.board().saving;
        saving.value.set(BELOW_ALL);
        saving.bound.set(0);
        Ok(())
    }

    /// Rids the incumbent's selection of spare sets.
    pub fn settle(&mut self, arena: &mut Arena, meter: &mut Meter) -> Result<Totals, Full> {
        self.runner.settle(self.offers, arena, meter)
    }

    /// Adds the incumbent's selection, as the best below the budget `until`.
    pub fn keep(&self, totals: Totals, until: u64, steps: &mut Steps) {
        if let Some(selection) = steps.add(totals.cost, totals.value, until) {
            let chosen: &[u8] = self.runner.incumbent.selection();
            pack(&chosen[..self.runner.problem.set_count()], selection);
        }
    }
}
