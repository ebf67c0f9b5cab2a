//! The compact schedule: a depth-first branch and bound over the caller's own arrays.
//!
//! Each node is priced in place, which decides most of its sets. Only once few are left does it become a model, which the
//! DP then closes. So the memory that it must have does not depend on the number of offers, and it links no other stage.

use super::decisions::Decisions;
use super::in_place::InPlace;
use super::residual::{counts_as_budget, residual};
use super::threshold::fill;
use crate::base::arena::Arena;
use crate::base::ids::{By, Id, SetId, UNLIMITED};
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::base::tuning::*;
use crate::dp::{Circuit, Region};
use crate::model::Label;
use crate::search::core_dp::KnapsackRun;
use crate::stage::Ledger;

pub(crate) struct CompactSearch<'a> {
    pub decisions: Decisions<'a>,
    pub ledger: Ledger<'a>,
    pricing: InPlace<'a>,
    /// 1 for each decided set whose other value is still to be tried, and how many those are.
    pending: &'a mut By<SetId, u8>,
    open: usize,
    /// The DP is tried on nodes with at most this many free sets. It follows what has worked.
    reach: usize,
    arena: Arena<'a>,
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
        let reach = (arena.free_bytes() / COMPACT_BYTES_PER_SET).min(FIRST_DP_SETS);
        Self { decisions, ledger, pricing, pending, open: 0, reach, arena }
    }

    /// Completes the hint that the incumbent holds, and searches until nothing matters any more or the solve is stopped.
    /// It leaves the decisions as they were.
    pub fn run(&mut self, meter: &mut Meter) {
        let root = self.decisions.free().start;
        let greedy = meter.stage(Stage::Greedy, UNLIMITED, |meter| self.complete(true, meter));
        if greedy.is_ok() && meter.stage(Stage::Branching, UNLIMITED, |meter| self.branch(meter)) == Ok(true) {
            self.ledger.tighten_all(i64::MIN);
        }
        self.decisions.undo(root);
    }

    fn branch(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        loop {
            let split = self.examine(meter)?;
            meter.statistics.nodes += 1;
            match split {
                Some(set) => {
                    let at = self.decisions.free().take_while(|&at| self.decisions.set(at) != set).count();
                    let at = self.decisions.free().start + at;
                    // A set that no longer fits has only one child, which the next node makes.
                    if self.decisions.decide(at, self.pricing.chooses_first(set)) {
                        (self.pending[set], self.open) = (1, self.open + 1);
                    }
                }
                None if self.backtrack() => {}
                None => return Ok(()),
            }
        }
    }

    /// Goes to the deepest child that has not been tried. Returns false if there is none.
    fn backtrack(&mut self) -> bool {
        while self.open > 0 {
            let at = self.decisions.free().start - 1;
            let set = self.decisions.set(at);
            let was_chosen = self.decisions.chosen()[set] == 1;
            self.decisions.undo(at);
            if core::mem::take(&mut self.pending[set]) == 1 {
                self.open -= 1;
                if self.decisions.decide(at, !was_chosen) {
                    return true;
                }
            }
        }
        false
    }

    /// Prices the node while that pays, and tries the DP. Returns the free set to split on, unless the node is closed.
    fn examine(&mut self, meter: &mut Meter) -> Result<Option<SetId>, Halt> {
        let (most_periods, patience) = if meter.statistics.nodes == 0 { ROOT_PERIODS } else { NODE_PERIODS };
        let (mut periods, mut last_gap) = (0, i64::MAX);
        loop {
            self.offer();
            meter.tick(self.decisions.drop_useless())?;
            let (before, cutoff) = (self.decisions.free().len(), self.ledger.cutoff());
            if before == 0 {
                return Ok(None);
            }
            let Some(priced) = self.pricing.price(&mut self.decisions, cutoff, &mut self.arena, meter)? else {
                return Ok(None);
            };
            self.complete(false, meter)?;
            if self.open == 0 {
                self.ledger.tighten_all(priced.bound);
            }
            if priced.bound < self.ledger.cutoff() {
                return Ok(None);
            }
            let free = self.decisions.free().len();
            if (1..=self.reach).contains(&free) && self.run_dp(meter)? {
                return Ok(None);
            }
            let moved = core::mem::replace(&mut last_gap, priced.gap).abs_diff(priced.gap);
            let moving = moved > priced.gap as u64 >> patience && periods < most_periods;
            if free >= before - before / 8 && !moving {
                if meter.statistics.nodes.is_multiple_of(NODES_PER_CORE) {
                    self.solve_core(meter)?;
                    // A better incumbent may decide more sets.
                    if self.ledger.cutoff() > cutoff {
                        continue;
                    }
                }
                return Ok(priced.split);
            }
            periods += 1;
        }
    }

    /// Offers the chosen sets as they are.
    #[inline(never)]
    fn offer(&mut self) {
        let chosen = self.decisions.chosen().entries().map(|(set, &value)| (Label::new(set.index()), value));
        self.ledger.offer_labels(chosen, self.decisions.earned());
    }

    /// Offers the greedy completion of the sets in the incumbent's `hint`, or else of those that the relaxation favours.
    #[inline(never)]
    fn complete(&mut self, hint: bool, meter: &mut Meter) -> Result<(), Halt> {
        let free = self.decisions.free();
        for at in free.clone() {
            let set = self.decisions.set(at);
            let wanted =
                if hint { self.ledger.selection()[Label::new(set.index())] == 1 } else { self.pricing.favours(set) };
            if wanted {
                self.decisions.decide(at, true);
            }
        }
        let outcome = fill(&mut self.decisions, meter);
        self.offer();
        self.decisions.undo(free.start);
        outcome
    }

    /// Looks for a better incumbent by the DP on the least certain sets, with the others as the relaxation has them.
    #[inline(always)]
    fn solve_core(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let kept = self.decisions.free().start;
        meter.tick(self.keep_core())?;
        self.offer();
        if !self.decisions.free().is_empty() {
            self.run_dp(meter)?;
        }
        self.decisions.undo(kept);
        Ok(())
    }

    /// Decides all but as many sets as the DP can take, the most certain first. Returns the work.
    #[inline(never)]
    fn keep_core(&mut self) -> usize {
        let (mut threshold, mut work) = (FIRST_CERTAINTY, 0);
        while self.decisions.free().len() > self.reach {
            threshold -= threshold.abs() / 4 + LEAST_CERTAINTY_STEP;
            work += self.decisions.free().len();
            for at in self.decisions.free() {
                let set = self.decisions.set(at);
                if self.pricing.certainty(set) >= threshold && self.decisions.free().len() > self.reach {
                    _ = self.decisions.decide(at, self.pricing.favours(set)) || self.decisions.decide(at, false);
                }
            }
        }
        work
    }

    /// Returns whether the DP has closed the node, within the memory and its allowance.
    fn run_dp(&mut self, meter: &mut Meter) -> Result<bool, Halt> {
        let free = self.decisions.free().len();
        let closed = meter.attempt(COMPACT_DP_WORK * free as u64, |meter| self.close(meter))?;
        self.reach = if closed { self.reach.max(free + 1 + free / 16) } else { free - 1 - free / 8 };
        Ok(closed)
    }

    fn close(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let Self { decisions, ledger, pricing, arena, .. } = self;
        let arena = &mut arena.scope();
        let model = &*residual(decisions, arena)?;
        meter.tick(decisions.problem.element_count() + 16 * model.size())?;
        let lagrangian = &pricing.lagrangian(model, counts_as_budget(decisions), arena)?;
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
        ledger.fixed_mut().copy_from_slice(decisions.chosen());
        if run.slack < 0 { Ok(()) } else { run.choose(circuit, region, ledger, arena, meter) }
    }
}
