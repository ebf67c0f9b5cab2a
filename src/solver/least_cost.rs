//! Finds the cheapest selection that reaches a value.
//!
//! That is the same search on the [`transpose`]d model, whose value is minus the cost and whose budget is the weight that
//! may be lost. A full cover may lose none, and so has no budget. Where memory is too short for a second model, or
//! elements have so many graded offers that they must be screened, the budget is bisected instead.

use super::postsolve::Totals;
use super::runner::Runner;
use super::schedule::{self, Search};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, Id, MAX_TOTAL, UNLIMITED};
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::base::ratio::Ratio;
use crate::base::tuning::{ELBOW_ROOM, LONG_RANKING};
use crate::bound::Multipliers;
use crate::model::{Budgets, Label, Model, is_complemented, presolve, slacks, transpose};
use crate::primal::from_hint;
use crate::problem::Problem;
use crate::special::graded::can_screen;
use crate::stage::{Demand, Incumbent, Subproblem};

pub(crate) struct Question {
    pub target: i64,
    /// The share of the least cost by which the answer may exceed it.
    pub epsilon: Ratio,
    /// The cheapest selection so far, which is the incumbent's.
    pub best: Option<Totals>,
    /// No selection that reaches the target costs less.
    pub cost_bound: u64,
}

impl Question {
    /// The most that a selection may cost and still matter.
    fn ceiling(&self, runner: &Runner) -> Option<u64> {
        let ceiling = self.best.map_or(Some(runner.problem.parts().budget), |best| best.cost.checked_sub(1));
        ceiling.filter(|&ceiling| ceiling >= self.cost_bound)
    }
}

/// Answers the question as far as the meter allows. `offers` stays in step with the best selection.
#[inline(never)]
pub(crate) fn minimize<'a, 'b: 'a>(
    question: &mut Question,
    runner: &mut Runner<'a>,
    offers: &mut By<ElementId, u32>,
    arena: &mut Arena,
    meter: &mut Meter<'b>,
) -> Result<(), Full> {
    let arena = &mut arena.scope();
    let kept = arena.copy(runner.incumbent.selection())?;
    let gauge = &meter.board().saving;
    question.best.inspect(|best| gauge.value.set(-(best.cost as i64)));
    let mut outcome = match question.ceiling(runner) {
        Some(_) if has_long_rankings(runner.problem, meter) => Err(Halt::Full),
        Some(ceiling) => search_transposed(question, ceiling, runner, arena, meter),
        None => return Ok(()),
    };
    // A probe just below the best cost ends the search if that is the least, so it follows each one that fails.
    let mut bisect = question.best.is_some();
    loop {
        if runner.incumbent.value() >= question.target {
            let found = runner.settle(offers, arena, meter)?;
            question.best = Some(found);
            gauge.value.set(-(found.cost as i64));
            kept.copy_from_slice(runner.incumbent.selection());
        } else if question.best.is_some() {
            runner.incumbent.selection_mut().copy_from_slice(kept);
        }
        question.cost_bound = gauge.bound.get().unsigned_abs().min(question.best.map_or(UNLIMITED, |best| best.cost));
        let Some(ceiling) = question.ceiling(runner).filter(|_| outcome == Err(Halt::Full)) else { return Ok(()) };
        let budget = if bisect { ceiling - (ceiling - question.cost_bound) / 2 } else { ceiling };
        let decided = runner.maximize(budget, Demand::reach(question.target), None, arena, meter)?;
        bisect = runner.incumbent.value() >= question.target;
        if decided && !bisect {
            gauge.lower_bound_to(none_within(budget));
        }
        if !decided || (!bisect && question.best.is_none()) {
            outcome = Ok(());
        }
    }
}

fn has_long_rankings(problem: &Problem, meter: &Meter) -> bool {
    can_screen(problem, meter) && problem.parts().offer_weights.len() / LONG_RANKING > problem.element_count()
}

/// The bound on minus the cost, when no selection within a budget reaches the target.
fn none_within(budget: u64) -> i64 {
    -(budget.min(MAX_TOTAL) as i64) - 1
}

/// Leaves a selection that reaches the target for at most `ceiling` in the incumbent, if it finds one, and the bound on
/// the board.
#[inline(never)]
fn search_transposed<'a, 'b: 'a>(
    question: &Question,
    ceiling: u64,
    runner: &mut Runner<'a>,
    arena: &mut Arena,
    meter: &mut Meter<'b>,
) -> Result<(), Halt> {
    runner.incumbent.restart(Demand::reach(question.target), None);
    let (gauge, arena) = (&meter.board().saving, &mut arena.scope());
    let Some(Transposed { model, transposed, multipliers, incumbent }) =
        Transposed::new(question, ceiling, runner, arena, meter)?
    else {
        gauge.lower_bound_to(none_within(ceiling));
        return Ok(());
    };
    let search = Search::new(transposed, multipliers.reborrow(), false, runner.options.seed, arena.scope())?;
    let outcome = search.start(incumbent, meter).and_then(|()| schedule::run(search, None, u32::MAX, incumbent, meter));
    if incumbent.value() >= incumbent.demand().least {
        let values = model.vars().iter().zip(incumbent.selection().iter());
        runner.incumbent.store(values.map(|(var, value)| (var.label, value ^ u8::from(is_complemented(var)))));
        runner.incumbent.record(question.target);
    } else if outcome.is_ok() {
        gauge.lower_bound_to(none_within(ceiling));
    }
    if multipliers.rate() != Ratio::ZERO {
        runner.multipliers.set_rate(multipliers.rate().inverse());
    }
    outcome
}

/// What a [`Transposed`] takes of an arena, on every platform.
const TRANSPOSED_BYTES: usize = 128;

struct Transposed<'m> {
    model: &'m Model<'m>,
    transposed: &'m mut Model<'m>,
    multipliers: Multipliers<'m>,
    incumbent: Incumbent<'m>,
}

impl<'m> Transposed<'m> {
    /// Both models, and a greedy selection to start from. There are none if the target is plainly out of reach.
    #[inline(never)]
    fn new<'a: 'm, 'b: 'a>(
        question: &Question,
        ceiling: u64,
        runner: &mut Runner<'a>,
        arena: &mut Arena<'m>,
        meter: &mut Meter<'b>,
    ) -> Result<Option<&'m mut Self>, Halt> {
        let Some(model) = runner.model(runner.problem, ceiling, Budgets::Any, arena, meter)? else { return Ok(None) };
        let fixed = runner.incumbent.fixed_mut();
        if !presolve(model, Budgets::Any, Default::default(), fixed, arena, meter)?
            || model.value_range().1 < question.target
        {
            return Ok(None);
        }
        if arena.free_bytes() / (2 * ELBOW_ROOM) < model.vars().len() + model.rows().len() + model.size() / 8 {
            return Err(Halt::Full);
        }
        let spent = runner.spent();

        let sub =
            &mut Subproblem::whole(model, model.value_range().1, runner.multipliers.reborrow(), Default::default());
        meter.stage(Stage::Greedy, UNLIMITED, |meter| from_hint(sub, &mut runner.incumbent, arena, meter))?;
        let transposed = transpose(model, question.target, spent, arena, meter)?;
        let mut multipliers = Multipliers::new(transposed.vars().len() + model.rows().len(), arena)?;
        multipliers.suggest_rate(runner.multipliers.rate().inverse());
        let mut incumbent = Incumbent::new(transposed.vars().len(), arena)?;
        // An answer within 1 + ε of the least cost has a bound within ε/(1 + ε) of its own.
        let epsilon = Ratio::new(question.epsilon.times(1 << 40), (1 << 40) + question.epsilon.times(1 << 40));
        // The model's budget may stand for a limit on the number of sets too.
        let least = -((spent + model.budget) as i64);
        incumbent.restart(Demand { epsilon, ..Demand::at_least(least) }, Some(&meter.board().saving));

        let hint = runner.incumbent.values_in(model, arena)?;
        let values = model.vars().iter().zip(hint.iter()).map(|(var, value)| value ^ u8::from(is_complemented(var)));
        incumbent.store(values.chain(slacks(model, hint)).enumerate().map(|(own, value)| (Label::new(own), value)));
        Ok(Some(arena.hold::<_, TRANSPOSED_BYTES>(Self { model, transposed, multipliers, incumbent })?))
    }
}
