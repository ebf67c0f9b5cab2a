//! The turns that make the model, shrink it and find its elimination order.

use super::search::{Compiled, Search, Source};
use super::transposed::Transposed;
use super::turn::Turn;
use crate::base::arena::Arena;
use crate::base::ids::By;
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::progress::Stage;
use crate::base::tuning::ELBOW_ROOM;
use crate::model::{self, Budgets, ByVar, FREE, Fault, Label, Labels, Model};
use crate::problem::Problem;
use crate::solver::ranks::rank_if_narrow;
use crate::special::graded;

/// Makes the search's model. That closes the search if a rule plainly cannot be met.
pub(super) fn compile(turn: &mut Turn) -> Result<(), Halt> {
    // Shares are measured on the model from now on, so they start small again.
    turn.search.round = 0;
    match turn.search.source.as_ref().and_then(|source| source.objective.target) {
        Some(target) => compile_for_target(target, turn)?,
        None => compile_for_value(turn)?,
    }
    if turn.search.compiled.is_none() {
        turn.search.ledger.tighten_all(BELOW_ALL);
    }
    Ok(())
}

/// Compiles the problem, or what screening has left of it.
fn compile_for_value(turn: &mut Turn) -> Result<(), Halt> {
    let Search { ledger, source: Some(source), compiled, memory, .. } = &mut *turn.search else { return Ok(()) };
    let arena = memory.vacate();
    let narrowed = source.narrowed.take().and_then(|narrowed| narrowed.problem());
    let problem = narrowed.unwrap_or(source.problem);
    let budget = source.objective.budget;
    if let Some(model) = source.model(problem, budget, Budgets::Given, ledger.fixed_mut(), arena, turn.meter)? {
        model.follow_optimum(budget, ledger.cutoff());
        ledger.tighten_all(model.value_range().1);
        let labels = Labels::new(&problem.counts()).count();
        let wants_order = source.ranks.is_empty() && arena.free_bytes() / ELBOW_ROOM >= labels + model.size() / 8;
        let ranks = arena.table(if wants_order { labels } else { 0 }, 0)?;
        *compiled = Some(Compiled { ranks, ..Compiled::new(model, arena)? });
    }
    if narrowed.is_some() {
        // What screening has ruled out is no fault of a rule.
        source.cause = None;
    }
    Ok(())
}

/// Compiles the problem and transposes it. If that halts with `Full`, the caller bisects the budget instead.
fn compile_for_target(target: i64, turn: &mut Turn) -> Result<(), Halt> {
    let Search { ledger, source: Some(source), compiled, memory, .. } = &mut *turn.search else { return Ok(()) };
    let arena = memory.vacate();
    let problem = source.problem;
    if turn.meter.allows(Stage::Screening) && graded::has_long_rankings(problem) {
        // Memory is not short, but screening each of a series of budgets is quicker.
        return Err(Halt::Full);
    }
    if problem.counts().may_saturate() {
        // Such rows have no transposed form.
        return Err(Halt::Full);
    }
    let mut budget = source.objective.budget;
    if ledger.has_incumbent() {
        // Nothing dearer than the incumbent matters.
        budget = budget.min(ledger.value().unsigned_abs());
    }
    let Some(original) = source.model(problem, budget, Budgets::Any, ledger.fixed_mut(), arena, turn.meter)? else {
        return Ok(());
    };
    original.follow_optimum(budget, target);
    let multipliers = turn.multipliers.reborrow();
    let made = Transposed::new(original, problem, target, ledger, multipliers, arena, turn.meter)?;
    if let Some((model, transposed)) = made {
        *compiled = Some(Compiled { transposed: Some(transposed), ..Compiled::new(model, arena)? });
    }
    Ok(())
}

impl<'a> Source<'a> {
    /// There is no model if a rule plainly cannot be met. That rule is then the `cause`.
    fn model(
        &mut self,
        problem: &Problem,
        budget: u64,
        budgets: Budgets,
        fixed: &mut By<Label, u8>,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Option<&'a mut Model<'a>>, Halt> {
        self.cause = match model::compile(problem, budget, budgets, fixed, arena, meter) {
            Ok(model) => return Ok(Some(model)),
            Err(Fault::Halt(halt)) => return Err(halt),
            Err(Fault::Unmet(label)) => Labels::new(&problem.counts()).rule(label),
            Err(Fault::Broken(rule)) => Some(rule),
        };
        Ok(None)
    }
}

/// Applies the fixings, and drops the variables and rows that then cannot matter.
pub(super) fn presolve(turn: &mut Turn) -> Result<(), Halt> {
    let Search { ledger, compiled: Some(compiled), memory, .. } = &mut *turn.search else { return Ok(()) };
    let Compiled { model, transposed, fixings, .. } = compiled;
    let ledger = transposed.as_mut().map_or(ledger, |transposed| &mut transposed.ledger);
    let outcome =
        model::presolve(model, Budgets::Given, fixings, ledger.fixed_mut(), &mut memory.scratch(), turn.meter);
    // The model now has fewer variables, and none is fixed.
    let entries: &mut [u8] = core::mem::take::<&mut ByVar<u8>>(fixings);
    *fixings = By::of_mut(&mut entries[..model.vars().len()]);
    fixings.fill(FREE);
    let bound = if outcome? { model.value_range().1 } else { BELOW_ALL };
    turn.on_model(|sub, cx| {
        cx.ledger.tighten(sub, bound);
        Ok(())
    })
}

/// The DP's own orders are those of ever different regions. One of the whole model is sure to stay narrow.
pub(super) fn find_narrow_order(turn: &mut Turn) -> Result<(), Halt> {
    let Search { source: Some(source), compiled: Some(compiled), memory, .. } = &mut *turn.search else {
        return Ok(());
    };
    rank_if_narrow(source.problem, source.objective.budget, compiled.ranks, &mut memory.scratch(), turn.meter)?;
    compiled.has_narrow_order = true;
    Ok(())
}
