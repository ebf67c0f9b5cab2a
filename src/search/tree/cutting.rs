//! Decides when a tree looks for cuts, and which it keeps.

use crate::base::arena::{Arena, Slot, Tenant};
use crate::base::meter::{Halt, Meter};
use crate::base::random::{hash, spread};
use crate::base::tuning::{
    CYCLE_PASSES, CYCLE_SHARE, NODE_CUT_AGE, POOL_TERMS_PER_SIZE, ROOT_CUT_AGE, ROOT_CYCLE_FACTOR, ROOT_PATIENCE,
    ROOT_PROGRESS,
};
use crate::bound::cuts::{CycleSearch, Separator, add_cardinality_cuts, round_rows};
use crate::bound::{Lagrangian, Multipliers};
use crate::model::{ByVar, Label, Model, Pool};

/// What a [`Cutting`] takes of an arena, on every platform.
const CUTTING_BYTES: usize = 240;

/// Lets a [`Slot`] hold a [`CycleSearch`].
struct CycleSearches;

impl Tenant for CycleSearches {
    type In<'x> = CycleSearch<'x>;
}

/// How far a round of cuts has got.
#[derive(Default)]
struct Round {
    /// The next row to be rounded. The search for odd cycles follows the last.
    next_row: usize,
    has_added: bool,
}

pub(super) struct Cutting<'a> {
    pub pool: Pool<'a>,
    /// The rounds at the root that may still fail to make progress, and its bound before the last.
    patience: u32,
    bound: i64,
    /// The work that the rounds have in hand, and how many there have been.
    credit: i64,
    rounds: u64,
    /// The number of the node that was cut last.
    last_node: u64,
    /// The round that the caller's step has interrupted, if any.
    paused: Option<Round>,
    cycles: Slot<'a, CycleSearches>,
}

impl<'a> Cutting<'a> {
    /// The labels that the cuts of a model may take.
    pub fn labels(model: &Model) -> usize {
        2 * model.rows().len() + 64
    }

    pub fn new(model: &Model, first: Label, arena: &mut Arena<'a>, meter: &mut Meter) -> Result<&'a mut Self, Halt> {
        let mut pool = Pool::new(first, Self::labels(model), POOL_TERMS_PER_SIZE * model.size(), arena)?;
        add_cardinality_cuts(model, &mut pool, arena, meter)?;
        pool.keep_all();
        let cutting = Self {
            pool,
            patience: ROOT_PATIENCE,
            bound: i64::MAX,
            credit: 0,
            rounds: 0,
            last_node: 0,
            paused: None,
            cycles: Slot::new(arena.split_off(CycleSearch::most_bytes(model))?),
        };
        Ok(arena.hold::<_, CUTTING_BYTES>(cutting)?)
    }

    /// Whether the root is still being cut.
    pub fn is_at_root(&self) -> bool {
        self.patience > 0
    }

    pub fn is_paused(&self) -> bool {
        self.paused.is_some()
    }

    /// Notes the cuts that serve a node's relaxation, whose bound is `gap` above the cutoff and took so much `work`.
    #[inline(never)]
    pub fn review(&mut self, node: &Model, lagrangian: &Lagrangian, bound: i64, gap: i64, work: u64) {
        for (id, row) in node.rows().entries() {
            if lagrangian.multipliers[id] > 0 {
                self.pool.note_use(row.label);
            }
        }
        if !self.is_at_root() {
            self.credit += (work / CYCLE_SHARE) as i64;
            return;
        }
        self.credit += (work * ROOT_CYCLE_FACTOR) as i64;
        let has_progressed = self.bound.saturating_sub(bound) > gap / ROOT_PROGRESS;
        self.patience = if has_progressed { ROOT_PATIENCE } else { self.patience - 1 };
        self.bound = self.bound.min(bound);
    }

    /// Whether the node of this number should look for cuts. Past the root it does so only once, since bounding it again
    /// may earn the credit for another look, without end.
    pub fn is_due(&self, model: &Model, node: u64) -> bool {
        self.is_at_root() || (node != self.last_node && self.credit > least_work(model))
    }

    /// Drops the cuts that have long been idle. Then adds some that the multipliers' fractions violate, with the `fixed`
    /// values. If it pauses, the next call goes on with the same round.
    #[inline(never)]
    pub fn separate(
        &mut self,
        model: &Model,
        fixed: &ByVar<u8>,
        multipliers: &mut Multipliers,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let mut round = self.paused.take().unwrap_or_else(|| self.begin_round(model, meter));
        let start = meter.work();
        let cuts_before = self.pool.len();
        let outcome = self.add_cuts(&mut round, model, fixed, multipliers, &mut arena.scope(), meter);
        self.credit -= (meter.work() - start) as i64;
        meter.statistics.cuts += (self.pool.len() - cuts_before) as u64;
        round.has_added |= self.pool.len() > cuts_before;
        if outcome == Err(Halt::Paused) {
            self.paused = Some(round);
            return outcome;
        }
        // A round that runs out of work or memory keeps what it has found.
        self.credit = self.credit.min(0);
        if !round.has_added {
            self.patience = 0;
        }
        if outcome == Err(Halt::Stopped) { outcome } else { Ok(()) }
    }

    fn begin_round(&mut self, model: &Model, meter: &Meter) -> Round {
        self.pool.age(if self.is_at_root() { ROOT_CUT_AGE } else { NODE_CUT_AGE });
        self.credit = self.credit.max(least_work(model));
        self.rounds += 1;
        self.last_node = meter.statistics.nodes;
        self.cycles.vacate();
        Round::default()
    }

    fn add_cuts(
        &mut self,
        round: &mut Round,
        model: &Model,
        fixed: &ByVar<u8>,
        multipliers: &mut Multipliers,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let arena = &mut arena.scope();
        let separator = &mut Separator::new(model, fixed, &mut self.pool, multipliers, arena)?;
        round_rows(separator, &mut round.next_row, arena, meter)?;
        meter.within(self.credit.max(0) as u64, |meter| {
            if self.cycles.is_vacant() {
                let first = spread(hash(1, self.rounds), model.rows().len());
                self.cycles.fill(|arena, _| CycleSearch::new(separator, first, arena))?;
                meter.tick(6 * model.size())?;
            }
            self.cycles.with(|cycles, _| cycles.resume(separator, meter)).unwrap_or(Ok(()))
        })
    }
}

/// The work for which a round is worth beginning.
fn least_work(model: &Model) -> i64 {
    CYCLE_PASSES * model.size() as i64
}
