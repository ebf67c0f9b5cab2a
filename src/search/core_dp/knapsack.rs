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

/// The factor by which the slack grows from one run of the knapsack to the next, at the least.
const SLACK_GROWTH: i64 = 3;

/// Closes the subproblem, unless a table or a run of the knapsack takes more than `most_work`.
#[inline(never)] // Keeps its locals off the stack while its callers price and branch.
pub(crate) fn solve(
    lagrangian: &Lagrangian,
    most_work: u64,
    sub: &mut Subproblem,
    cx: &mut Context,
) -> Result<(), Halt> {
    let model = sub.model();
    let cx = &mut cx.scope();
    let core = Core::new(sub, lagrangian, most_work, &mut cx.arena)?;
    let margins = cx.arena.table(model.vars().len(), 0)?;
    cx.meter.tick(model.size())?;
    let mut core_slack = first_slack(core);
    // The slack that the next run of the knapsack is to have. There is none while the first is being chosen.
    let mut planned_slack = None;
    let mut growth = SLACK_GROWTH;
    let mut last_loose_count = usize::MAX;
    while !cx.ledger.closes(sub) {
        let gap = lagrangian.gap(cx.ledger.cutoff());
        let loss = core.grow(core_slack.min(gap), gap, &mut cx.arena, cx.meter)?;
        cx.ledger.tighten(sub, lagrangian.value_bound(loss));
        if planned_slack.is_none() && !cx.ledger.closes(sub) {
            polish(core, sub, cx)?;
        }
        let has_rejoined = core.rejoin();
        if has_rejoined || cx.ledger.closes(sub) {
            continue;
        }
        core.margins(margins, &mut cx.arena, cx.meter)?;
        model.audit(cx.ledger.cutoff(), "the core's tables", |optimum, value| {
            let paid = lagrangian.gap(value) - loss;
            paid > core.slack || core.flips(optimum).all(|var| margins[var] <= paid)
        });
        let mut trial_slack = planned_slack.unwrap_or(core.slack >> 1);
        while !cx.ledger.closes(sub) {
            let cutoff = cx.ledger.cutoff();
            let slack_to_cutoff = lagrangian.gap(cutoff) - loss;
            // Every assignment that is worth this much lies within the trial's slack.
            let least_within = (lagrangian.value_bound(loss + trial_slack + 1) + 1).min(sub.bound());
            // A run that would go over half of the way to the cutoff may as well be the last.
            let goal = if trial_slack > slack_to_cutoff >> 1 { cutoff } else { least_within.max(cutoff) };
            let slack = lagrangian.gap(goal) - loss;
            if slack > core.slack {
                core_slack = slack.saturating_mul(2).min(slack_to_cutoff);
                planned_slack = Some(trial_slack);
                break;
            }
            loose::list(core, margins, slack, &mut cx.arena.scope(), cx.meter)?;
            model.audit(goal, "peeling", |optimum, _| core.flips(optimum).all(|var| core.vars.contains(&var)));
            let loose_count = core.vars.len();
            // The first run is to be a small one.
            if planned_slack.is_none() && loose_count > FIRST_LOOSE && goal < sub.bound() {
                trial_slack = slack >> 2;
                continue;
            }
            if goal == cutoff && sub.keeps_fixings() {
                fix_all_but_loose(core, sub, cx.ledger);
                // Many rows over few variables are mostly equal there, and presolve will merge them.
                let vars = model.vars().len();
                if loose_count < vars / 2 && model.rows().len() > ROWS_PER_VARIABLE * vars {
                    return Err(Halt::Spent);
                }
            }
            let run = KnapsackRun { goal, slack, gap, bound: sub.bound() };
            cx.within(most_work, |cx| run.search_core(core, &mut cx.scope()))?;
            model.audit(goal, "the Pareto lists", |_, value| value < cx.ledger.cutoff());
            // Nothing reaches `goal`, or the best selection is now within the tolerance of all that does.
            cx.ledger.tighten(sub, goal - 1);

            // If more slack has made no more variables loose, the runs are all alike, so the slack grows faster.
            growth = if loose_count == last_loose_count { growth.saturating_mul(growth) } else { SLACK_GROWTH };
            last_loose_count = loose_count;
            let unit_of_value = 1 << lagrangian.shift;
            trial_slack = slack.max(unit_of_value).saturating_mul(growth).min(gap);
            planned_slack = Some(trial_slack);
        }
    }
    Ok(())
}

/// The optimum lies below the core's bound by a part of a typical priced cost, which shrinks as more variables are chosen.
fn first_slack(core: &Core) -> i64 {
    let chosen = core.values.iter().map(|&value| u64::from(value)).sum::<u64>().max(1);
    (core.lagrangian.rate.times(core.model.budget) / chosen / chosen.isqrt()) as i64
}

/// Fixes each variable that is not loose at its value in the core. The loose ones are listed in rising order.
#[inline(never)] // Keeps its locals off the stack while the Pareto lists are made.
fn fix_all_but_loose(core: &Core, sub: &mut Subproblem, ledger: &Ledger) {
    let mut loose = core.vars.iter().peekable();
    for (var, &value) in core.values.entries() {
        if loose.peek() == Some(&&var) {
            loose.next();
        } else {
            ledger.fix(sub, var, value);
        }
    }
}

/// One run of the knapsack, over the assignments within `slack` of the core's least penalty.
pub(crate) struct KnapsackRun {
    /// The least value that it must find.
    pub goal: i64,
    pub slack: i64,
    /// The most that an assignment may pay in all, and reach the cutoff.
    pub gap: i64,
    /// No assignment is worth more.
    pub bound: i64,
}

impl KnapsackRun {
    /// Offers a selection within the tolerance of the best that flips only loose variables, if that is worth the goal.
    #[inline(never)] // Keeps the circuit off the stack while the core grows.
    fn search_core(&self, core: &mut Core, cx: &mut Context) -> Result<(), Halt> {
        // No tree can pay less in the core's rows than the reference does, so none may pay more than that and the slack.
        let (region, places) = core.region(self.slack, self.gap);
        let Some(mut circuit) = Circuit::of(&region, places, &mut cx.arena, cx.meter)? else { return Ok(()) };
        self.choose(&mut circuit, &region, cx.ledger, &mut cx.arena, cx.meter)
    }

    /// The same, among the states of a region's circuit.
    #[inline(never)] // Keeps the lists off the stack while the circuit is built.
    pub fn choose(
        &self,
        circuit: &mut Circuit,
        region: &Region,
        ledger: &mut Ledger,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let model = region.model;
        let Lagrangian { rate, shift, .. } = *region.lagrangian;
        // Each list that an assignment passes through may lose less than 2^trim of its scaled value: `trimmed` in all.
        let tolerance = (ledger.tolerance(self.bound) as u64).min(model.value_span()) << shift;
        let stages = circuit.stages().max(1);
        let trim = (bits(tolerance / stages) - 1).max(0) as u32;
        let trimmed = (((1 << trim) - 1) * stages) as i64;

        let mut choice = Choice::new(region, circuit.trees(), arena)?;
        // A selection a little short of the goal is worth having too: it narrows the gap.
        let near = ((self.slack >> shift) + 1).saturating_mul(4).min(self.goal - ledger.cutoff());
        choice.wanted = self.goal - (trimmed >> shift) - near;
        choice.best = ledger.value();
        choice.enough = ledger.demand().enough.min(self.bound);
        let pruning = Pruning { rate, least: -trimmed, most_cost: model.budget as i64, trim };
        let mut lists = Pareto::new(circuit, region, self.slack, pruning, arena, meter)?;
        let outcome = choice.search(&mut lists, region, trim, meter);
        ledger.offer(model, choice.values(), choice.best);
        outcome
    }
}
