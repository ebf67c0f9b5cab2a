//! The compact schedule: a depth-first branch and bound over the caller's own arrays.
//!
//! Each node is priced in place, which decides most of its sets. Only once few are left does it become a model, which the
//! DP then closes. So the memory that it must have does not depend on the number of offers, and it links no other stage.

use super::decisions::Decisions;
use super::in_place::{InPlace, Priced};
use super::propagate::{Propagated, propagate};
use super::residual::{counts_as_budget, residual};
use super::threshold::Fill;
use crate::base::arena::Arena;
use crate::base::ids::{By, Id, SetId};
use crate::base::meter::{Gauge, Halt, Meter};
use crate::base::progress::Stage;
use crate::base::tuning::*;
use crate::dp::{Circuit, Region};
use crate::model::Label;
use crate::search::core_dp::KnapsackRun;
use crate::stage::{Demand, Ledger, Objective};

pub(crate) struct CompactSearch<'a> {
    pub decisions: Decisions<'a>,
    pub ledger: Ledger<'a>,
    pub pricing: InPlace<'a>,
    pub arena: Arena<'a>,
    /// 1 for each decided set whose other value is still to be tried, and how many those are.
    pending: &'a mut By<SetId, u8>,
    open: u32,
    /// The DP is tried on nodes with at most this many free sets. It follows what has worked.
    reach: u32,
    node: Node,
    task: Task,
}

/// How the pricing of a node has gone.
#[derive(Clone, Copy)]
struct Node {
    is_root: bool,
    periods: u16,
    /// The free sets before the last period, and the gap after the one before it.
    free_before: u32,
    last_gap: i64,
}

impl Node {
    const ROOT: Self = Self { is_root: true, periods: 0, free_before: 0, last_gap: i64::MAX };
    const CHILD: Self = Self { is_root: false, ..Self::ROOT };
}

/// What comes next. A step may end between any two, and within `Price` and `Complete`.
#[derive(Clone, Copy)]
enum Task {
    Propagate,
    Price,
    /// Completes the first `kept` decisions greedily: the hint at first, and then what each period has `priced`.
    Complete {
        kept: u32,
        fill: Fill,
        priced: Option<Priced>,
    },
    Done,
}

/// What a task has made of its node.
enum Verdict {
    Open,
    Closed,
    Split(SetId),
}

impl<'a> CompactSearch<'a> {
    /// `pending` is a 0 for each set. It takes the rest of the arena.
    pub fn new(
        decisions: Decisions<'a>,
        ledger: Ledger<'a>,
        pricing: InPlace<'a>,
        pending: &'a mut By<SetId, u8>,
        arena: Arena<'a>,
    ) -> Self {
        let reach = (arena.free_bytes() / COMPACT_BYTES_PER_SET).min(FIRST_DP_SETS) as u32;
        Self { decisions, ledger, pricing, arena, pending, open: 0, reach, node: Node::ROOT, task: Task::Done }
    }

    /// Begins a search, with the ledger's selection as its hint. Any earlier one must be done.
    pub fn begin(&mut self, objective: Objective, demand: Demand, gauge: &'a Gauge, prices: &[u32]) {
        self.decisions.pursue(objective);
        self.ledger.restart(demand, Some(gauge));
        self.pricing.restart(&self.decisions, prices);
        self.node = Node::ROOT;
        self.begin_completion(None);
        self.offer();
    }

    pub fn is_done(&self) -> bool {
        matches!(self.task, Task::Done)
    }

    /// Goes on until nothing matters any more.
    #[inline(always)]
    pub fn resume(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        while !self.is_done() {
            let stage = self.stage();
            meter.enter(stage);
            let outcome = self.run_stage(stage, meter);
            meter.leave();
            outcome?;
        }
        Ok(())
    }

    fn stage(&self) -> Stage {
        if matches!(self.task, Task::Complete { priced: None, .. }) { Stage::Greedy } else { Stage::Branching }
    }

    #[inline(always)]
    fn run_stage(&mut self, stage: Stage, meter: &mut Meter) -> Result<(), Halt> {
        while self.stage() == stage {
            let verdict = match self.task {
                Task::Propagate => self.propagate(meter)?,
                Task::Price => self.price(meter)?,
                Task::Complete { .. } => match self.complete(meter)? {
                    Some(priced) => self.judge(&priced, meter)?,
                    None => Verdict::Open,
                },
                Task::Done => break,
            };
            if !matches!(verdict, Verdict::Open) {
                meter.statistics.nodes += 1;
                self.leave_node(verdict);
            }
            meter.pause_point()?;
        }
        Ok(())
    }

    /// Goes to the first child of a node that is split, or else to the deepest child that has not been tried.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    fn leave_node(&mut self, verdict: Verdict) {
        self.node = Node::CHILD;
        self.task = Task::Propagate;
        if let Verdict::Split(set) = verdict {
            let earlier = self.decisions.free_sets().iter().take_while(|&&other| other != set).count();
            let at = self.decisions.free().start + earlier;
            // A set that no longer fits has only one child, which the next node makes.
            if self.decisions.decide(at, self.pricing.point.chooses_first(set)) {
                self.pending[set] = 1;
                self.open += 1;
            }
            return;
        }
        while self.open > 0 {
            let at = self.decisions.free().start - 1;
            let set = self.decisions.set(at);
            let was_chosen = self.decisions.chosen()[set] == 1;
            self.decisions.undo(at);
            if core::mem::take(&mut self.pending[set]) == 1 {
                self.open -= 1;
                if self.decisions.decide(at, !was_chosen) {
                    return;
                }
            }
        }
        self.ledger.tighten_all(i64::MIN);
        self.task = Task::Done;
    }

    fn propagate(&mut self, meter: &mut Meter) -> Result<Verdict, Halt> {
        self.offer();
        if self.ledger.is_closed() {
            return Ok(Verdict::Closed);
        }
        match propagate(&mut self.decisions, &mut self.arena, meter)? {
            Propagated::Infeasible => return Ok(Verdict::Closed),
            Propagated::Chose => {}
            Propagated::Settled if self.decisions.free_count() == 0 => return Ok(Verdict::Closed),
            Propagated::Settled => self.task = Task::Price,
        }
        Ok(Verdict::Open)
    }

    fn price(&mut self, meter: &mut Meter) -> Result<Verdict, Halt> {
        self.node.free_before = self.decisions.free_count() as u32;
        let priced = self.pricing.price(&mut self.decisions, self.ledger.cutoff(), &mut self.arena, meter)?;
        if priced.is_none() {
            return Ok(Verdict::Closed);
        }
        self.begin_completion(priced);
        Ok(Verdict::Open)
    }

    /// Chooses the sets that the relaxation favours, once it has been priced, and before that those of the hint.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    fn begin_completion(&mut self, priced: Option<Priced>) {
        let free = self.decisions.free();
        for at in free.clone() {
            let set = self.decisions.set(at);
            let is_hinted = self.ledger.selection()[Label::new(set.index())] == 1;
            let is_wanted = if priced.is_some() { self.pricing.point.favours(set) } else { is_hinted };
            if is_wanted {
                self.decisions.decide(at, true);
            }
        }
        let step = if priced.is_some() { GREEDY_STEP } else { FIRST_GREEDY_STEP };
        self.task = Task::Complete { kept: free.start as u32, fill: Fill::new(&self.decisions, step), priced };
    }

    /// Offers the completion, even if it halts half way. Returns what was priced.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    fn complete(&mut self, meter: &mut Meter) -> Result<Option<Priced>, Halt> {
        let Task::Complete { kept, ref mut fill, priced } = self.task else { return Ok(None) };
        let outcome = fill.resume(&mut self.decisions, meter);
        if let (Ok(()), Some(target)) = (outcome, self.decisions.objective().target) {
            self.decisions.drop_spare_sets(kept as usize, target);
        }
        self.offer();
        outcome?;
        self.decisions.undo(kept as usize);
        self.task = Task::Propagate;
        Ok(priced)
    }

    /// Tries the DP on a node that has been priced, and leaves it open for as long as more pricing pays.
    #[inline(always)]
    fn judge(&mut self, priced: &Priced, meter: &mut Meter) -> Result<Verdict, Halt> {
        if self.open == 0 {
            self.ledger.tighten_all(priced.bound);
        }
        let free = self.decisions.free_count() as u32;
        if priced.bound < self.ledger.cutoff() {
            return Ok(Verdict::Closed);
        }
        if (1..=self.reach).contains(&free) {
            if self.run_dp(meter)? {
                self.reach = self.reach.max(free + 1 + free / 16);
                return Ok(Verdict::Closed);
            }
            self.reach = free - 1 - free / 8;
        }
        let node = &mut self.node;
        let patience = if node.is_root { IN_PLACE_ROOT_PATIENCE } else { IN_PLACE_NODE_PATIENCE };
        let gap_change = core::mem::replace(&mut node.last_gap, priced.gap).abs_diff(priced.gap);
        let is_converging = gap_change > priced.gap as u64 >> patience && node.periods < IN_PLACE_MOST_PERIODS;
        let is_shrinking = free < node.free_before - node.free_before / 4;
        if is_converging || is_shrinking {
            node.periods += 1;
            return Ok(Verdict::Open);
        }
        // The DP will soon close a node that is nearly within its reach.
        let is_large = free > self.reach + self.reach / 2;
        if is_large && (node.is_root || meter.statistics.nodes.is_multiple_of(NODES_PER_CORE)) {
            let cutoff = self.ledger.cutoff();
            self.solve_core(meter)?;
            // A better incumbent may decide more sets.
            if self.ledger.cutoff() > cutoff {
                return Ok(Verdict::Open);
            }
        }
        Ok(priced.split.map_or(Verdict::Open, Verdict::Split))
    }

    /// Offers the chosen sets as they are, if they are feasible.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    fn offer(&mut self) {
        if let Some(value) = self.decisions.value() {
            self.ledger.offer_with(value, |selection| self.decisions.write_chosen(selection));
        }
    }

    /// Makes the chosen sets the ledger's fixed values.
    pub fn fix_chosen(&mut self) {
        self.decisions.write_chosen(self.ledger.fixed_mut());
    }

    /// Looks for a better incumbent by the DP on the least certain sets, with the others as the relaxation has them.
    #[inline(always)]
    fn solve_core(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let kept = self.decisions.free().start;
        meter.tick(self.keep_core())?;
        self.offer();
        if self.decisions.free_count() > 0 {
            self.run_dp(meter)?;
        }
        self.decisions.undo(kept);
        Ok(())
    }

    /// Decides all but three quarters of as many sets as the DP can take, the most certain first. Returns the work.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    fn keep_core(&mut self) -> usize {
        let core = (self.reach - self.reach / 4) as usize;
        let mut threshold = FIRST_CERTAINTY;
        let mut work = 0;
        while self.decisions.free_count() > core {
            threshold -= threshold.abs() / 4 + LEAST_CERTAINTY_STEP;
            work += self.decisions.free_count();
            for at in self.decisions.free() {
                let set = self.decisions.set(at);
                if self.pricing.point.certainty(set) >= threshold && self.decisions.free_count() > core {
                    _ = self.decisions.decide(at, self.pricing.point.favours(set)) || self.decisions.decide(at, false);
                }
            }
        }
        work
    }

    /// Returns whether the DP has closed the node, within the memory and its allowance.
    fn run_dp(&mut self, meter: &mut Meter) -> Result<bool, Halt> {
        meter.attempt(COMPACT_DP_WORK * self.decisions.free_count() as u64, |meter| self.close(meter))
    }

    fn close(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        self.fix_chosen();
        let Self { decisions, ledger, pricing, arena, .. } = self;
        let arena = &mut arena.scope();
        let Some(model) = residual(decisions, arena)?.map(|model| &*model) else { return Ok(()) };
        meter.tick(decisions.element_count() + 16 * model.size())?;
        let lagrangian = pricing.lagrangian(decisions, model, counts_as_budget(decisions), arena)?;
        let (goal, gap) = (ledger.cutoff(), lagrangian.gap(ledger.cutoff()));
        if gap < 0 {
            return Ok(());
        }
        let region = &mut Region::whole(model, lagrangian, Default::default(), arena)?;
        (region.slack, region.limit) = (gap, gap);
        let Some(circuit) = &mut Circuit::of_plain(region, arena.table(model.rows().len(), 0)?, arena, meter)? else {
            return Ok(());
        };
        // Every tree pays its least penalty, and only what that leaves of the gap can be paid on top.
        let run = KnapsackRun { goal, slack: gap - circuit.least(), gap, bound: lagrangian.value_bound(0) };
        if run.slack < 0 { Ok(()) } else { run.choose(circuit, region, ledger, arena, meter) }
    }
}
