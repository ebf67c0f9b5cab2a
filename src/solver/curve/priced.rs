//! The model that suits every budget, priced at one, and the steps that a listing of it proves.

use super::grid::Grid;
use super::prober::Prober;
use super::steps::{Ceiling, LOOKUP_WORK, Steps, WORD_SETS, pack};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id, UNLIMITED};
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::base::tuning::BAND_SWEEPS;
use crate::bound::{Lagrangian, Line, Sweeps, descend};
use crate::model::{Budgets, ByVar, Fault, Label, Labels, Model, VarId, compile, presolve};
use crate::search::{Band, Listing};
use crate::solver::engine::Engine;

pub(super) struct Priced<'m> {
    model: &'m Model<'m>,
    /// The values of the variables that the model has lost.
    fixed: &'m By<Label, u8>,
    lagrangian: Lagrangian<'m>,
    line: Line,
    /// The cost of the variables that the model has lost, and the most that its own may cost.
    spent: u64,
    most_cost: u64,
    /// What compiling and pricing it took.
    pub work: u64,
}

/// What a listing gave.
#[derive(Default)]
pub(super) struct Harvest {
    /// The single solves that it spared.
    pub spared: u64,
    /// The most budgets in a row that it proves.
    pub width: u64,
}

impl<'m> Priced<'m> {
    /// There is none if the budget is plainly infeasible.
    pub fn new(
        budget: u64,
        engine: &mut Engine,
        steps: &Steps,
        arena: &mut Arena<'m>,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Halt> {
        let start = meter.work();
        let highest = steps.head.bounds.most_cost;
        let problem = engine.problem;
        let fixed = arena.table(Labels::new(&problem.counts()).var_count(), 0)?;
        let model = match compile(problem, highest, Budgets::Any, fixed, arena, meter) {
            Ok(model) => model,
            Err(Fault::Halt(halt)) => return Err(halt),
            Err(Fault::Unmet(_) | Fault::Broken(_)) => return Ok(None),
        };
        let may_be_feasible = presolve(model, Budgets::Any, Default::default(), fixed, arena, meter)?;
        if !may_be_feasible {
            return Ok(None);
        }
        let spent = problem.cost_of_labels(fixed);
        let most_cost = model.budget;
        model.budget = most_cost.min(budget.saturating_sub(spent));
        let model = &*model;
        let known = steps.value(budget);
        meter.stage(Stage::Pricing, UNLIMITED, |meter| {
            let arena = &mut arena.scope();
            let hint: &mut By<Label, u8> = arena.table(fixed.len(), 0)?;
            engine.answer.write(problem, hint);
            descend(model, &mut Sweeps::exactly(BAND_SWEEPS), known, hint, &mut engine.multipliers(), arena, meter)
        })?;
        let lagrangian = Lagrangian::new(model, &engine.multipliers(), arena)?;
        meter.tick(2 * model.size())?;
        let line = Line::of(&lagrangian, model.budget, most_cost);
        let work = meter.work() - start;
        Ok(line.map(|line| Self { model, fixed, lagrangian, line, spent, most_cost, work }))
    }

    /// The Lagrangian bound at every budget.
    pub fn ceiling(&self) -> Ceiling {
        Ceiling { line: self.line, spent: self.spent, until: UNLIMITED }
    }

    /// The price of the mean cost, or that of a unit of value if it is more.
    pub fn typical_price(&self) -> u64 {
        let costs = self.model.vars().iter().map(|var| var.cost);
        let count = costs.clone().filter(|&cost| cost > 0).count() as u64;
        let mean_cost = costs.sum::<u64>() / count.max(1);
        self.lagrangian.rate.times(mean_cost).max(1 << self.lagrangian.shift)
    }

    pub fn band<'b, 'a: 'b>(&'b self, engine: &mut Engine<'a>, arena: &mut Arena<'b>) -> Result<Band<'b>, Full> {
        Band::new(self.model, &self.lagrangian, engine.ranks, &engine.multipliers(), self.most_cost, arena)
    }

    /// Adds the entries that are proved at a budget of the grid, as far as there is room.
    pub fn harvest(
        &self,
        listing: &mut Listing,
        grid: &Grid,
        prober: &mut Prober,
        steps: &mut Steps,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Harvest, Halt> {
        let problem = prober.engine.problem;
        let reference = arena.alloc(steps.head.words, 0)?;
        let chosen = arena.alloc(self.fixed.len(), 0)?;
        self.write(listing.reference(), chosen);
        pack(&chosen[..problem.set_count()], reference);
        // A listed selection has no spare set that costs anything, since it would be listed without it.
        let has_free_sets = problem.set_costs().any(|cost| cost == 0);
        let labels = chosen.len();
        meter.tick(labels)?;

        // No assignment that the list leaves out is above this line.
        let others = self.line.less(listing.others_pay);
        let end = steps.after(steps.head.bounds.most_cost) - self.spent;
        let mut harvest = Harvest::default();
        let mut proved_in_a_row = 0;
        for at in 0..listing.len() {
            meter.tick(2 * LOOKUP_WORK)?;
            // The entry is the best of the list up to the next, and so the best of all until the line passes it.
            let (cost, value) = listing.point(at);
            let next_cost = if at + 1 == listing.len() { end } else { listing.point(at + 1).0 };
            let proved_until = others.passes(value, cost, next_cost);
            let is_wholly_proved = proved_until == next_cost;
            proved_in_a_row = if is_wholly_proved { proved_in_a_row + next_cost - cost } else { 0 };
            harvest.width = harvest.width.max(proved_in_a_row.min(grid.top()));

            // From here on, costs are the problem's and not the model's.
            let cost = cost + self.spent;
            let until = (proved_until + self.spent).next_multiple_of(steps.head.unit);
            let Some(wanted) = grid.first_below(until).map(|at| grid.budget(at)) else { continue };
            if wanted < cost || until <= cost.max(steps.head.lowest) || steps.room() == 0 {
                continue;
            }
            // On a dense grid, the rest of a step that is proved in part still takes a single solve.
            let spares_a_solve = (is_wholly_proved || !grid.is_dense()) && !steps.is_proved(wanted);
            harvest.spared += u64::from(spares_a_solve);
            if has_free_sets {
                meter.tick(problem.counts().incidences as usize + labels)?;
                listing.with(at, |values, _| self.write(values, chosen));
                let totals = prober.engine.answer.take(problem, chosen, arena, meter)?;
                prober.keep(totals, until, steps);
            } else if let Some(selection) = steps.add(cost, value, until) {
                selection.copy_from_slice(reference);
                let work = listing.with(at, |values, loose| self.amend(selection, problem.set_count(), values, loose));
                meter.tick(reference.len() + work)?;
            }
        }
        Ok(harvest)
    }

    /// Writes an assignment of the model as a selection by label.
    fn write(&self, values: &[u8], selection: &mut [u8]) {
        selection.copy_from_slice(self.fixed);
        self.model.labelled(values).for_each(|(label, value)| selection[label.index()] = value);
    }

    /// Writes the values of the loose variables that are `sets` to a selection. Returns the work.
    fn amend(&self, selection: &mut [u32], sets: usize, values: &ByVar<u8>, loose: &[VarId]) -> usize {
        for (set, value) in loose.iter().map(|&var| (self.model[var].label.index(), values[var])) {
            if set < sets {
                let word = &mut selection[set / WORD_SETS];
                let bit = set % WORD_SETS;
                *word &= !(1 << bit);
                *word |= u32::from(value) << bit;
            }
        }
        2 * loose.len()
    }
}
