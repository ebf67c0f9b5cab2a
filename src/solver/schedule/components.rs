//! Solves the connected components of a model that has no budget apart. Their optima add up, and so do their bounds, so
//! the work to prove them adds up too, where one search would multiply it.

use super::search::Search;
use super::turn::{Resume, Turn};
use crate::base::ids::{By, Id};
use crate::base::meter::{BELOW_ALL, Halt};
use crate::base::progress::{Stage, Stages};
use crate::base::tuning::{COMPONENT_GROWTH_BITS, COMPONENT_PASSES, MOST_DOUBLINGS};
use crate::bound::Multipliers;
use crate::model::{ByVar, Components, Label, Model};
use crate::stage::{Context, Demand, Ledger, Subproblem};

/// The stages that a component's search does without.
const SKIPPED: Stages = Stages::of(&[Stage::Components, Stage::Knapsack, Stage::Scheme, Stage::Aspiration]);

/// Gives each component some work, and fixes those that it solves. While more than one is left, the stages that search the
/// model as a whole wait.
pub(super) fn solve(turn: &mut Turn, resume: Resume) -> Result<(), Halt> {
    let doublings = turn.search.round.saturating_mul(COMPONENT_GROWTH_BITS).min(MOST_DOUBLINGS);
    let mut unsolved = 0;
    turn.on_model(|sub, cx| {
        let components = Components::of(sub.model(), &mut cx.arena, cx.meter)?;
        if components.vars.len() < 2 {
            return Ok(());
        }
        let best = cx.ledger.values_in(sub.model(), &mut cx.arena)?;
        let is_first = doublings == 0;
        let tour = &mut Tour { components, passes: COMPONENT_PASSES << doublings, is_first, best, unsolved: 0, resume };
        tour.run(sub, cx)?;
        unsolved = tour.unsolved;
        Ok(())
    })?;
    // A component that the caller's step has cut short would get no further in the next round.
    let is_split = unsolved > 1 && !turn.meter.is_step_full();
    if let Some(compiled) = &mut turn.search.compiled {
        compiled.is_split = is_split;
    }
    Ok(())
}

/// One visit to each component.
struct Tour<'a> {
    components: Components<'a>,
    /// The work allowed to a component, in passes over it.
    passes: u64,
    /// Whether this is the search's first round.
    is_first: bool,
    /// Each variable's value in the best assignment of its component.
    best: &'a mut ByVar<u8>,
    unsolved: usize,
    resume: Resume,
}

impl Tour<'_> {
    /// Reports what the components have given, even if it halts.
    fn run(&mut self, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
        let model = sub.model();
        let mut bound = model.value_range().1;
        let outcome = self.components.vars.heads.ids().try_for_each(|component| {
            let fall = self.solve(component, sub, &mut cx.scope())?;
            bound = bound.saturating_sub_unsigned(fall).max(BELOW_ALL);
            cx.ledger.tighten(sub, bound);
            Ok(())
        });
        if let Some(value) = model.value_of(self.best) {
            cx.ledger.offer(model, self.best, value);
        }
        outcome
    }

    /// Searches one component. Returns how far its bound lies below the sum of its weights.
    fn solve(&mut self, component: u32, sub: &mut Subproblem, cx: &mut Context) -> Result<u64, Halt> {
        let vars = self.components.vars.get(component);
        // The whole model's search is the better one for a giant, and may be all that is needed once the rest are solved.
        let is_giant = 2 * vars.len() > sub.model().vars().len();
        if is_giant && self.is_first {
            self.unsolved += 1;
            return Ok(0);
        }

        let model = self.components.model(sub.model(), component, &mut cx.arena, cx.meter)?;
        let most_value = model.value_range().1;
        let work = self.passes.saturating_mul(model.size() as u64);
        let mut multipliers = Multipliers::new(vars.len() + self.components.rows.get(component).len(), &mut cx.arena)?;
        self.labels(component, sub.model()).for_each(|(own, label)| multipliers.adopt(own, &sub.multipliers, label));
        let mut ledger = Ledger::new(vars.len(), Demand::OPTIMUM, None, &mut cx.arena)?;
        By::of(vars).entries().for_each(|(own, &var)| ledger.hint_mut()[own] = self.best[var]);
        let search = Search::of_model(model, ledger, SKIPPED, cx.random.next(), &mut cx.arena)?;

        // Whatever halts it, its result counts. A stop is seen again when the next component's model is made.
        let _ = cx.meter.within(work, |meter| {
            (self.resume)(&mut Turn { search, multipliers: multipliers.reborrow(), meter }, None)
        });

        let found = &search.ledger;
        self.labels(component, sub.model()).for_each(|(own, label)| sub.multipliers.adopt(label, &multipliers, own));
        if found.has_incumbent() {
            By::of(vars).entries().for_each(|(own, &var)| self.best[var] = found.selection()[own]);
        }
        if !found.is_closed() {
            self.unsolved += 1;
        } else if found.has_incumbent() {
            cx.ledger.fix_together(sub, vars, self.best);
        }
        let is_infeasible = found.bound() == BELOW_ALL;
        Ok(if is_infeasible { u64::MAX } else { most_value.abs_diff(found.bound().min(most_value)) })
    }

    /// The label of each variable and row of a component, there and in the whole model.
    fn labels(&self, component: u32, model: &Model) -> impl Iterator<Item = (Label, Label)> {
        let vars = self.components.vars.get(component).iter().map(|&var| model[var].label);
        let rows = self.components.rows.get(component).iter().map(|&row| model[row].label);
        (0..).map(Label::new).zip(vars.chain(rows))
    }
}
