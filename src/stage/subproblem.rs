//! A model under search, with what the [ledger](super::Ledger) has been told of it.

use crate::base::ids::By;
use crate::bound::Multipliers;
use crate::model::{ByVar, FREE, Label, Model, VarId};

pub(crate) struct Subproblem<'a> {
    model: &'a Model<'a>,
    /// No assignment that reaches the cutoff is worth more.
    pub(super) bound: i64,
    /// The value that every such assignment gives each variable, or `FREE`. Empty if nobody will use them.
    fixings: &'a mut ByVar<u8>,
    /// Whether every selection that matters lies in the model, so that its bound is the search's.
    pub(super) is_whole: bool,
    /// Each label's place in the elimination order that the DP is to follow; empty if it finds its own.
    ranks: &'a By<Label, u32>,
    /// Where the pricing of this model starts, and what it leaves. No result depends on them being good.
    pub multipliers: Multipliers<'a>,
}

impl<'a> Subproblem<'a> {
    /// All that is left of a search.
    pub fn whole(model: &'a Model<'a>, bound: i64, multipliers: Multipliers<'a>, ranks: &'a By<Label, u32>) -> Self {
        Self { model, bound, fixings: Default::default(), is_whole: true, ranks, multipliers }
    }

    /// A restriction of this model, whose bounds say nothing of the rest.
    pub fn part<'s>(&'s mut self, model: &'s Model<'s>) -> Subproblem<'s> {
        Subproblem { is_whole: false, ..Subproblem::whole(model, self.bound, self.multipliers.reborrow(), self.ranks) }
    }

    /// Has the fixings written to an array in which each variable without one is `FREE`.
    pub fn keep_fixings(&mut self, fixings: &'a mut ByVar<u8>) {
        self.fixings = fixings;
    }

    pub fn fixings(&self) -> &ByVar<u8> {
        self.fixings
    }

    pub fn keeps_fixings(&self) -> bool {
        !self.fixings.is_empty()
    }

    #[inline]
    pub fn model(&self) -> &'a Model<'a> {
        self.model
    }

    pub fn ranks(&self) -> &'a By<Label, u32> {
        self.ranks
    }

    pub fn bound(&self) -> i64 {
        self.bound
    }

    /// The first fixing of a variable stands.
    pub(super) fn note_fixing(&mut self, var: VarId, value: u8) {
        if let Some(fixing) = self.fixings.get_mut(var).filter(|fixing| **fixing == FREE) {
            *fixing = value;
        }
    }
}
