//! One turn of one row: its share, how it fits into the caller's steps, and what its stage is lent.

use super::search::{Provers, Search};
use super::share::Shares;
use crate::base::arena::Slot;
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::base::random::Random;
use crate::base::tuning::{GAP_PROGRESS, TINY_GAP_BITS};
use crate::bound::Multipliers;
use crate::search::core_dp::CoreDps;
use crate::search::tree::Tree;
use crate::stage::{Context, Ledger, Subproblem};

/// What a stage does when the caller's step ends before its turn does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pacing {
    /// It takes a few passes over the problem, and runs to its end.
    Whole,
    /// It keeps its state, and goes on in the next step.
    Pauses,
    /// It begins anew in the next step, from the incumbent, until its share is spent.
    Restarts,
    /// It gets no more than the step has room for, and gives up as it does when memory is short.
    GivesWay,
}

/// The loop that runs the schedule, for the stages that start a sub-search.
pub(super) type Resume = fn(&mut Turn, Option<Stage>) -> Result<(), Halt>;

/// A search, with what it borrows for as long as it runs.
pub(crate) struct Turn<'t, 'a, 'm> {
    pub search: &'t mut Search<'a>,
    /// They outlast the search.
    pub multipliers: Multipliers<'t>,
    pub meter: &'t mut Meter<'m>,
}

/// What a stage that reads the model is lent. Its context lacks only an arena.
pub(super) struct Loan<'t, 'a, 'm> {
    pub sub: Subproblem<'t>,
    pub ledger: &'t mut Ledger<'a>,
    pub memory: &'t mut Slot<'a, Provers, CoreDps>,
    pub meter: &'t mut Meter<'m>,
    pub random: &'t mut Random,
}

impl<'a, 'm> Turn<'_, 'a, 'm> {
    pub(super) fn is_under_way(&self) -> bool {
        self.search.turn_end.is_some()
    }

    /// The work that is left of the turn's share.
    pub(super) fn work_left(&self) -> u64 {
        self.search.turn_end.unwrap_or(0).saturating_sub(self.meter.work())
    }

    /// Sets the share of the current row's turn.
    pub(super) fn begin(&mut self, stage: Option<Stage>, shares: &Shares) {
        let search = &mut *self.search;
        let idle_turns = stage.map_or(0, |stage| search.idleness.of(stage));
        let work = shares.work(search.outlook(), idle_turns, search.unit());
        search.turn_end = Some(self.meter.work().saturating_add(work));
    }

    /// Runs the row's entry point for what is left of its share. Returns once the turn is over, and halts if it is not.
    #[inline(always)]
    pub(super) fn take(
        &mut self,
        stage: Option<Stage>,
        pacing: Pacing,
        enter: impl FnOnce(&mut Self) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        // In a sub-search, the observer goes on seeing the stage that started it.
        let is_outermost = stage.is_some_and(|stage| self.meter.enter(stage));
        let is_attempt = matches!(pacing, Pacing::Restarts | Pacing::GivesWay);
        let work = self.work_left();
        let outer = if is_attempt { self.meter.begin_attempt(work) } else { self.meter.allow(work) };
        let outcome = enter(self);
        if is_attempt {
            self.meter.end_attempt(outer)
        } else {
            self.meter.restore(outer)
        }
        self.reconcile();
        if is_outermost {
            self.meter.leave();
        }
        match outcome {
            Err(Halt::Spent) if pacing == Pacing::Restarts && self.work_left() > 0 && self.meter.is_step_over() => {
                Err(Halt::Paused)
            }
            // A stage may give up, which ends its turn. A row with no stage must finish, so its halt is passed on.
            Err(Halt::Spent | Halt::Full) if stage.is_some() => Ok(()),
            outcome => outcome,
        }
    }

    /// Notes what the turn has gained, and goes to the next row.
    ///
    /// A heuristic gains by a better selection, and any other stage by closing a part of the gap. The rows without a limit only
    /// prepare for the next, which is credited with their gains.
    pub(super) fn end(&mut self, stage: Option<Stage>, shares: &Shares) {
        let search = &mut *self.search;
        if let Some(stage) = stage.filter(|_| shares.is_limited()) {
            let has_narrowed = search.gap() < search.last_gap - search.last_gap / GAP_PROGRESS;
            let has_gained = match stage {
                _ if stage.is_heuristic() => search.ledger.value() > search.last_value,
                // Along a narrow order the DP is sure to finish.
                Stage::Core => has_narrowed || search.has_order() || !search.has_gap_above(TINY_GAP_BITS),
                _ => has_narrowed,
            };
            search.idleness.note(stage, has_gained);
            search.last_value = search.ledger.value();
            search.last_gap = search.gap();
        }
        search.next_row();
    }

    /// Even a round in which no stage runs counts as work, so that a limit ends it.
    pub(super) fn end_round(&mut self) -> Result<(), Halt> {
        self.search.next_round();
        self.meter.tick(self.search.size())
    }

    /// Under a target, tells the search's ledger and that of its transposed model what the other has learned.
    pub fn reconcile(&mut self) {
        let Search { ledger, compiled, memory, .. } = &mut *self.search;
        if let Some(transposed) = compiled.as_mut().and_then(|compiled| compiled.transposed.as_mut()) {
            transposed.reconcile(ledger, &mut self.multipliers, &mut memory.scratch());
        }
    }

    /// Calls an entry point of the table. It is out of line, so that the stack holds the frame of only one.
    #[inline(never)]
    pub(super) fn call(&mut self, entry: impl FnOnce(&mut Turn) -> Result<(), Halt>) -> Result<(), Halt> {
        entry(self)
    }

    /// The context of a stage that reads the caller's arrays.
    pub(super) fn context(&mut self) -> Context<'_, 'a, 'm> {
        let Search { ledger, memory, random, .. } = &mut *self.search;
        Context { ledger, arena: memory.scratch(), meter: self.meter, random }
    }

    /// What a stage that reads the model is lent, if there is a model.
    pub(super) fn loan(&mut self) -> Option<Loan<'_, 'a, 'm>> {
        let Search { ledger, source, compiled, memory, random, round, .. } = &mut *self.search;
        let compiled = compiled.as_mut()?;
        let given_ranks = source.as_ref().map(|source| source.ranks).unwrap_or_default();
        let (ledger, multipliers, ranks) = match &mut compiled.transposed {
            Some(transposed) => (&mut transposed.ledger, transposed.multipliers.reborrow(), Default::default()),
            // The DP's own orders often do better than a narrow one, so they keep every other round.
            None if compiled.has_narrow_order && *round % 2 == 1 => {
                (ledger, self.multipliers.reborrow(), &*compiled.ranks)
            }
            None => (ledger, self.multipliers.reborrow(), given_ranks),
        };
        let mut sub = Subproblem::whole(compiled.model, ledger.bound(), multipliers, ranks);
        sub.keep_fixings(compiled.fixings);
        Some(Loan { sub, ledger, memory, meter: self.meter, random })
    }

    /// Runs a stage on the model.
    #[inline(always)]
    pub(super) fn on_model(
        &mut self,
        stage: impl FnOnce(&mut Subproblem, &mut Context) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let Some(Loan { sub, ledger, memory, meter, random }) = &mut self.loan() else { return Ok(()) };
        stage(sub, &mut Context { ledger, arena: memory.scratch(), meter, random })
    }

    /// As `on_model`, for a stage that prices other models. It then restores the multipliers, if memory allows.
    #[inline(always)]
    pub(super) fn on_other_models(
        &mut self,
        stage: impl FnOnce(&mut Subproblem, &mut Context) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let Some(Loan { sub, ledger, memory, meter, random }) = &mut self.loan() else { return Ok(()) };
        let cx = &mut Context { ledger, arena: memory.scratch(), meter, random };
        let kept = cx.arena.copy(multipliers_to_keep(sub, cx.arena.free_bytes()))?;
        let outcome = stage(sub, cx);
        sub.multipliers.restore(kept);
        outcome
    }
}

/// The multipliers, or none if a copy would leave too little: branching must never lack what it needs for its sake.
pub(super) fn multipliers_to_keep<'s>(sub: &'s Subproblem, free_bytes: usize) -> &'s [u32] {
    let entries = sub.multipliers.entries();
    let is_ample = free_bytes / 2 > size_of_val(entries) + Tree::least_bytes(sub.model());
    if is_ample { entries } else { &[] }
}
