//! Decides when a tree looks for cuts, and which it keeps.

use crate::base::arena::Arena;
use crate::base::ids::UNLIMITED;
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::base::random::{hash, spread};
use crate::base::tuning::*;
use crate::bound::cuts::{Separator, add_cardinality_cuts, round_rows, sum_rows};
use crate::bound::{Lagrangian, Multipliers};
use crate::model::{ByVar, Label, Model, Pool};

/// What a [`Cutting`] takes of an arena, on every platform.
const CUTTING_BYTES: usize = 160;

pub(super) struct Cutting<'a> {
    pub pool: Pool<'a>,
    /// The rounds at the root that may still fail to make progress, and its bound before the last.
    patience: u32,
    bound: i64,
    /// The work that the search for odd cycles has in hand, and how often it has run.
    credit: i64,
    searches: u64,
    /// The number of the node that was cut last.
    last_node: u64,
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
        let cutting = Self { pool, patience: ROOT_PATIENCE, bound: i64::MAX, credit: 0, searches: 0, last_node: 0 };
        Ok(arena.hold::<_, CUTTING_BYTES>(cutting)?)
    }

    /// Whether the root is still being cut.
    pub fn is_at_root(&self) -> bool {
        self.patience > 0
    }

    /// Notes the cuts that serve a node's relaxation, whose bound is `gap` above the cutoff and took so much `work`.
    #[inline(never)]
    pub fn review(&mut self, node: &Model, lagrangian: &Lagrangian, (bound, gap): (i64, i64), work: u64) {
        node.rows()
            .entries()
            .filter(|&(id, _)| lagrangian.multipliers[id] > 0)
            .for_each(|(_, row)| self.pool.note_use(row.label));

        self.credit += (if self.is_at_root() { 2 * work } else { work / CYCLE_SHARE }) as i64;
        if self.is_at_root() {
            let progress = self.bound.saturating_sub(bound) > gap / ROOT_PROGRESS;
            (self.patience, self.bound) =
                (if progress { ROOT_PATIENCE } else { self.patience - 1 }, self.bound.min(bound));
        }
    }

    /// Whether the node of this number should look for cuts. Past the root it does so only once, since pricing it again
    /// may earn the credit for another look, without end.
    pub fn is_due(&self, model: &Model, node: u64) -> bool {
        self.is_at_root() || (node != self.last_node && self.credit > CYCLE_PASSES * model.size() as i64)
    }

    /// Drops the cuts that have long been idle. Then adds some that the multipliers' fractions violate,
    /// with the `fixed` values.
    #[inline(never)]
    pub fn separate(
        &mut self,
        model: &Model,
        fixed: &ByVar<u8>,
        multipliers: &mut Multipliers,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.pool.age(if self.is_at_root() { ROOT_CUT_AGE } else { NODE_CUT_AGE });
        let (arena, start) = (&mut arena.scope(), meter.work());
        let (work, offset) = (
            self.credit.max(CYCLE_PASSES * model.size() as i64) as u64,
            spread(hash(1, self.searches), model.rows().len()),
        );
        let patience = core::mem::take(&mut self.patience);
        (self.credit, self.searches, self.last_node) = (0, self.searches + 1, meter.statistics.nodes);
        let Ok(mut separator) = Separator::new(model, fixed, &mut self.pool, multipliers, arena) else { return Ok(()) };
        meter.stage(Stage::Cuts, UNLIMITED, |meter| round_rows(&mut separator, arena, meter))?;
        meter.stage(Stage::Cuts, work, |meter| sum_rows(&mut separator, offset, arena, meter))?;
        self.credit = (work as i64 - (meter.work() - start) as i64).min(0);
        meter.statistics.cuts += separator.added() as u64;
        self.patience = if separator.added() > 0 { patience } else { 0 };
        Ok(())
    }
}
