//! Solves a priced model by the DP: grows the core, then runs the knapsack on it with ever more slack.

use super::growth::Core;
use super::job::DpSlot;
use super::loose;
use super::polish::polish;
use super::run::KnapsackRun;
use crate::base::arena::{Arena, Tenant};
use crate::base::ids::UNLIMITED;
use crate::base::meter::{Halt, Meter};
use crate::base::tuning::{FIRST_LOOSE, ROWS_PER_VARIABLE};
use crate::bound::Lagrangian;
use crate::model::{ByVar, Model};
use crate::stage::{Context, Ledger, Subproblem};

/// The factor by which the slack grows from one run of the knapsack to the next, at the least.
const SLACK_GROWTH: i64 = 3;
/// What a [`CoreDp`] takes of an arena, on every platform.
const CORE_DP_BYTES: usize = 232;

/// Closes the subproblem, unless a table or a run of the knapsack takes more than `most_work`. It cannot go on after a
/// pause, so it must run in an attempt.
#[inline(never)] // Keeps its locals off the stack while its callers price and branch.
pub(crate) fn solve(
    lagrangian: &Lagrangian,
    most_work: u64,
    sub: &mut Subproblem,
    cx: &mut Context,
) -> Result<(), Halt> {
    let cx = &mut cx.scope();
    CoreDp::new(lagrangian, most_work, sub, &mut cx.arena, cx.meter)?.resume(sub, cx)
}

/// What a [`CoreDp`] does next.
#[derive(Clone, Copy)]
enum Phase {
    Grow,
    /// Turns the core's assignment into a selection.
    Polish,
    Margins,
    /// Chooses the goal of the next run, and lists its loose variables.
    Plan,
    Run(KnapsackRun),
}

/// The state of [`solve`]. All of it lies in the arena, and it borrows no model, so it can outlast a step.
pub(crate) struct CoreDp<'a> {
    phase: Phase,
    core: &'a mut Core<'a>,
    margins: &'a mut ByVar<i64>,
    dp: DpSlot<'a>,
    most_work: u64,
    /// The slack that the core is grown to, the gap when that began, and the core's least penalty.
    core_slack: i64,
    gap: i64,
    loss: i64,
    /// The slack that is tried for the next run.
    trial_slack: i64,
    /// Whether the slack of the first run is still being chosen.
    is_first_plan: bool,
    /// The factor by which the slack last grew, and the loose variables of the last run.
    growth: i64,
    last_loose_count: usize,
}

/// Lets a slot hold a [`CoreDp`].
pub(crate) struct CoreDps;

impl Tenant for CoreDps {
    type In<'x> = CoreDp<'x>;
}

impl<'a> CoreDp<'a> {
    /// As `new`, at the subproblem's own multipliers.
    #[inline(never)] // Keeps the bound's copy off the stack while the DP runs.
    pub fn at_multipliers(
        most_work: u64,
        sub: &Subproblem,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<&'a mut Self, Halt> {
        let lagrangian = Lagrangian::new(sub.model(), &sub.multipliers, arena)?;
        Self::new(arena.hold::<_, { Lagrangian::BYTES }>(lagrangian)?, most_work, sub, arena, meter)
    }

    /// It takes the rest of the arena.
    #[inline(never)] // Keeps its copy off the stack while the DP runs.
    fn new(
        lagrangian: &'a Lagrangian<'a>,
        most_work: u64,
        sub: &Subproblem,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<&'a mut Self, Halt> {
        let model = sub.model();
        let core = Core::new(sub, lagrangian, most_work, arena)?;
        let margins = arena.table(model.vars().len(), 0)?;
        meter.tick(model.size())?;
        Ok(arena.reserve::<_, CORE_DP_BYTES>()?.write(Self {
            phase: Phase::Grow,
            core_slack: first_slack(model, core),
            core,
            margins,
            dp: DpSlot::new(arena.take_rest()),
            most_work,
            gap: 0,
            loss: 0,
            trial_slack: 0,
            is_first_plan: true,
            growth: SLACK_GROWTH,
            last_loose_count: usize::MAX,
        }))
    }

    /// Goes on until the subproblem is closed. After a pause it must be given the same model, whose cutoff may have risen:
    /// all that it has found for the old cutoff holds for the new one too. After any other halt it must be dropped.
    #[inline(never)] // It has two callers, and one copy is enough.
    pub fn resume(&mut self, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
        while !cx.ledger.closes(sub) {
            cx.meter.pause_point()?;
            self.phase = match self.phase {
                Phase::Grow => self.grow(sub, cx)?,
                Phase::Polish => self.polish(sub, cx)?,
                Phase::Margins => self.find_margins(sub, cx)?,
                Phase::Plan => self.plan(sub, cx)?,
                Phase::Run(run) => self.run(&run, sub, cx)?,
            };
        }
        Ok(())
    }

    #[inline(always)]
    fn grow(&mut self, sub: &mut Subproblem, cx: &mut Context) -> Result<Phase, Halt> {
        let lagrangian = self.core.lagrangian;
        if !self.core.is_paused() {
            self.gap = lagrangian.gap(cx.ledger.cutoff());
        }
        self.loss = self.core.grow(sub, self.core_slack.min(self.gap), self.gap, &mut self.dp, cx.meter)?;
        cx.ledger.tighten(sub, lagrangian.value_bound(self.loss));
        Ok(if self.is_first_plan { Phase::Polish } else { self.rejoin() })
    }

    #[inline(always)]
    fn polish(&mut self, sub: &mut Subproblem, cx: &mut Context) -> Result<Phase, Halt> {
        let cx = &mut Context { arena: self.dp.scratch(), ledger: cx.ledger, meter: cx.meter, random: cx.random };
        let has_finished = cx.attempt(UNLIMITED, |cx| polish(self.core, sub, cx))?;
        // The proof does not need it, so the DP goes on if only the caller's step has cut it short.
        if !has_finished && !cx.meter.is_step_full() {
            return Err(Halt::Spent);
        }
        Ok(self.rejoin())
    }

    /// The core grows again if any of its parts was cut.
    fn rejoin(&mut self) -> Phase {
        if self.core.rejoin() { Phase::Grow } else { Phase::Margins }
    }

    #[inline(always)]
    fn find_margins(&mut self, sub: &Subproblem, cx: &mut Context) -> Result<Phase, Halt> {
        let Self { core, margins, dp, loss, .. } = self;
        core.margins(sub, margins, dp, cx.meter)?;
        sub.model().audit(cx.ledger.cutoff(), "the core's tables", |optimum, value| {
            let paid = core.lagrangian.gap(value) - *loss;
            paid > core.slack || core.flips(optimum).all(|var| margins[var] <= paid)
        });
        if self.is_first_plan {
            self.trial_slack = self.core.slack >> 1;
        }
        Ok(Phase::Plan)
    }

    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    fn plan(&mut self, sub: &mut Subproblem, cx: &mut Context) -> Result<Phase, Halt> {
        let model = sub.model();
        let core = &mut *self.core;
        let lagrangian = core.lagrangian;
        let cutoff = cx.ledger.cutoff();
        let slack_to_cutoff = lagrangian.gap(cutoff) - self.loss;
        // Every assignment that is worth this much lies within the trial's slack.
        let least_within = (lagrangian.value_bound(self.loss + self.trial_slack + 1) + 1).min(sub.bound());
        // A run that would go over half of the way to the cutoff may as well be the last.
        let goal = if self.trial_slack > slack_to_cutoff >> 1 { cutoff } else { least_within.max(cutoff) };
        let slack = lagrangian.gap(goal) - self.loss;
        if slack > core.slack {
            self.core_slack = slack.saturating_mul(2).min(slack_to_cutoff);
            self.is_first_plan = false;
            return Ok(Phase::Grow);
        }
        loose::list(model, core, self.margins, slack, &mut self.dp.scratch(), cx.meter)?;
        model.audit(goal, "peeling", |optimum, _| core.flips(optimum).all(|var| core.vars.contains(&var)));
        let loose_count = core.vars.len();
        // The first run is to be a small one.
        if self.is_first_plan && loose_count > FIRST_LOOSE && goal < sub.bound() {
            self.trial_slack = slack >> 2;
            return Ok(Phase::Plan);
        }
        if goal == cutoff && sub.keeps_fixings() {
            fix_all_but_loose(core, sub, cx.ledger);
            // Many rows over few variables are mostly equal there, and presolve will merge them.
            let vars = model.vars().len();
            if loose_count < vars / 2 && model.rows().len() > ROWS_PER_VARIABLE * vars {
                return Err(Halt::Spent);
            }
        }
        self.is_first_plan = false;
        Ok(Phase::Run(KnapsackRun { goal, slack, gap: self.gap, bound: sub.bound() }))
    }

    /// Offers a selection within the tolerance of the best that flips only loose variables, if that is worth the goal.
    #[inline(never)] // Keeps the region off the stack while the core grows.
    fn run(&mut self, run: &KnapsackRun, sub: &mut Subproblem, cx: &mut Context) -> Result<Phase, Halt> {
        // No tree can pay less in the core's rows than the reference does, so none may pay more than that and the slack.
        let (region, places) = self.core.region(sub, run.slack, run.gap);
        self.dp.run_knapsack(run, &region, places, self.most_work, cx.ledger, cx.meter)?;
        sub.model().audit(run.goal, "the Pareto lists", |_, value| value < cx.ledger.cutoff());
        // Nothing reaches the goal, or the best selection is now within the tolerance of all that does.
        cx.ledger.tighten(sub, run.goal - 1);

        // If more slack has made no more variables loose, the runs are all alike, so the slack grows faster.
        let loose_count = self.core.vars.len();
        let is_alike = loose_count == self.last_loose_count;
        self.growth = if is_alike { self.growth.saturating_mul(self.growth) } else { SLACK_GROWTH };
        self.last_loose_count = loose_count;
        let unit_of_value = 1 << self.core.lagrangian.shift;
        self.trial_slack = run.slack.max(unit_of_value).saturating_mul(self.growth).min(self.gap);
        Ok(Phase::Plan)
    }
}

/// The optimum lies below the core's bound by a part of a typical priced cost, which shrinks as more variables are chosen.
fn first_slack(model: &Model, core: &Core) -> i64 {
    let chosen = core.values.iter().map(|&value| u64::from(value)).sum::<u64>().max(1);
    (core.lagrangian.rate.times(model.budget) / chosen / chosen.isqrt()) as i64
}

/// Fixes each variable that is not loose at its value in the core. The loose ones are listed in rising order.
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
