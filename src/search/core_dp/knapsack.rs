//! Solves a priced model by the DP: grows the core, then runs the knapsack on it with ever more slack.

use super::growth::Core;
use super::loose;
use super::polish::polish;
use crate::base::arena::Arena;
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::bits;
use crate::base::tuning::{FIRST_LOOSE, ROWS_PER_VARIABLE};
use crate::bound::Lagrangian;
use crate::dp::{Choice, Circuit, Pareto, Pruning, Region};
use crate::stage::{Context, Ledger, Subproblem};

/// Closes the subproblem, unless it gives up on a step that takes more than `patience`.
#[inline(never)]
pub(crate) fn solve(
    lagrangian: &Lagrangian,
    patience: u64,
    sub: &mut Subproblem,
    cx: &mut Context,
) -> Result<(), Halt> {
    let model = sub.model();
    let cx = &mut cx.scope();
    let core = Core::new(sub, lagrangian, patience, &mut cx.arena)?;
    let margins = cx.arena.table(model.vars().len(), 0)?;
    cx.meter.tick(model.size())?;
    // The core holds all within `slack`. The knapsack looks as far as `reach`, once it has run.
    let (mut slack, mut reach) = (first_slack(core), None);
    let (mut factor, mut before) = (3i64, usize::MAX);
    while !cx.ledger.closes(sub) {
        let gap = lagrangian.gap(cx.ledger.cutoff());
        let loss = core.grow(slack.min(gap), gap, &mut cx.arena, cx.meter)?;
        cx.ledger.tighten(sub, lagrangian.value_bound(loss));
        if reach.is_none() && !cx.ledger.closes(sub) {
            polish(core, sub, cx)?;
        }
        if core.rejoin() || cx.ledger.closes(sub) {
            continue;
        }
        core.margins(margins, &mut cx.arena, cx.meter)?;
        model.audit(cx.ledger.cutoff(), "the core's tables", |optimum, value| {
            let paid = lagrangian.gap(value) - loss;
            paid > core.slack || core.flips(optimum).all(|var| margins[var] <= paid)
        });
        let mut next = reach.unwrap_or(core.slack >> 1);
        while !cx.ledger.closes(sub) {
            // Look for the least value that `next` reaches. A step that comes close to the whole gap may as well be the last.
            let (cutoff, whole) = (cx.ledger.cutoff(), lagrangian.gap(cx.ledger.cutoff()) - loss);
            let reached = (lagrangian.value_bound(loss + next + 1) + 1).min(sub.bound());
            let goal = if next > whole >> 1 { cutoff } else { reached.max(cutoff) };
            let needed = lagrangian.gap(goal) - loss;
            if needed > core.slack {
                (slack, reach) = (needed.saturating_mul(2).min(whole), Some(next));
                break;
            }
            loose::list(core, margins, needed, &mut cx.arena.scope(), cx.meter)?;
            model.audit(goal, "peeling", |optimum, _| core.flips(optimum).all(|var| core.vars.contains(&var)));
            let count = core.vars.len();
            if reach.is_none() && count > FIRST_LOOSE && goal < sub.bound() {
                next = needed >> 2;
                continue;
            }
            if goal == cutoff && sub.keeps_fixings() {
                fix_all_but_loose(core, sub, cx.ledger);
                // Many rows over few variables are mostly equal there, and presolve will merge them.
                if count < model.vars().len() / 2 && model.rows().len() > ROWS_PER_VARIABLE * model.vars().len() {
                    return Err(Halt::Spent);
                }
            }
            let step = Step { goal, slack: needed, gap, bound: sub.bound() };
            cx.within(patience, |cx| step.knapsack(core, &mut cx.scope()))?;
            model.audit(goal, "the Pareto lists", |_, value| value < cx.ledger.cutoff());
            // Nothing reaches `goal`, or the best selection is now within the tolerance of all that does.
            cx.ledger.tighten(sub, goal - 1);
            // The steps lengthen while they loosen nothing more.
            factor = if core::mem::replace(&mut before, count) == count { factor.saturating_mul(factor) } else { 3 };
            next = needed.max(1 << lagrangian.shift).saturating_mul(factor).min(gap);
            reach = Some(next);
        }
    }
    Ok(())
}

/// The optimum lies below the core's bound by a part of a typical priced cost, which shrinks as more variables are chosen.
fn first_slack(core: &Core) -> i64 {
    let chosen = core.values.iter().map(|&value| u64::from(value)).sum::<u64>().max(1);
    (core.lagrangian.rate.times(core.model.budget) / chosen / chosen.isqrt()) as i64
}

/// The loose variables are listed in rising order.
#[inline(never)]
fn fix_all_but_loose(core: &Core, sub: &mut Subproblem, ledger: &Ledger) {
    let mut loose = core.vars.iter().peekable();
    for (var, &value) in core.values.entries().filter(|(var, _)| loose.next_if_eq(&var).is_none()) {
        ledger.fix(sub, var, value);
    }
}

/// One run of the knapsack, over the assignments within `slack` of the core's least penalty.
pub(crate) struct Step {
    pub goal: i64,
    pub slack: i64,
    pub gap: i64,
    pub bound: i64,
}

impl Step {
    /// Offers a selection within the tolerance of the best that flips only loose variables, if that is worth the goal.
    #[inline(never)]
    fn knapsack(&self, core: &mut Core, cx: &mut Context) -> Result<(), Halt> {
        // No tree can pay less in the core's rows than the reference does, so none may pay more than that and the slack.
        let (region, places) = core.region(self.slack, self.gap);
        let Some(mut circuit) = Circuit::of(&region, places, &mut cx.arena, cx.meter)? else { return Ok(()) };
        self.choose(&mut circuit, &region, cx.ledger, &mut cx.arena, cx.meter)
    }

    /// The same, among the states of a region's circuit.
    #[inline(never)]
    pub fn choose(
        &self,
        circuit: &mut Circuit,
        region: &Region,
        ledger: &mut Ledger,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let (model, rate, shift) = (region.model, region.lagrangian.rate, region.lagrangian.shift);
        // Each list that an assignment passes through may lose less than 2^trim of its scaled value: `trimmed` in all.
        let (tolerance, stages) =
            ((ledger.tolerance(self.bound) as u64).min(model.value_span()) << shift, circuit.stages().max(1));
        let trim = (bits(tolerance / stages) - 1).max(0) as u32;
        let trimmed = (((1 << trim) - 1) * stages) as i64;

        let mut choice = Choice::new(region, circuit.trees(), arena)?;
        // A selection a little short of the goal is worth having too: it narrows the gap.
        let near = ((self.slack >> shift) + 1).saturating_mul(4).min(self.goal - ledger.cutoff());
        (choice.wanted, choice.best) = (self.goal - (trimmed >> shift) - near, ledger.value());
        choice.enough = ledger.demand().enough.min(self.bound);
        let pruning = Pruning { rate, least: -trimmed, most_cost: model.budget as i64, trim };
        let mut lists = Pareto::new(circuit, region, self.slack, pruning, arena, meter)?;
        let outcome = choice.search(&mut lists, region, trim, meter);
        ledger.offer(model, choice.values(), choice.best);
        outcome
    }
}
