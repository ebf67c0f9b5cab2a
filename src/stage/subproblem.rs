//! A model under search, with what has been proved of it.

use super::incumbent::Incumbent;
use crate::base::ids::By;
use crate::bound::Multipliers;
use crate::model::{ByVar, FREE, Label, Model, VarId};

pub(crate) struct Subproblem<'a> {
    model: &'a Model<'a>,
    /// No assignment that reaches the cutoff is worth more.
    bound: i64,
    /// The value that every such assignment gives each variable, or `FREE`. Empty if nobody will use them.
    fixings: &'a mut ByVar<u8>,
    /// Whether every selection that matters lies in the model, so that its bound is the search's.
    whole: bool,
    /// Each label's place in the elimination order that the DP is to follow; empty if it finds its own.
    ranks: &'a By<Label, u32>,
    /// Where the pricing of this model starts, and what it leaves. No result depends on them being good.
    pub multipliers: Multipliers<'a>,
}

impl<'a> Subproblem<'a> {
    /// All that is left of a search.
    pub fn whole(model: &'a Model<'a>, bound: i64, multipliers: Multipliers<'a>, ranks: &'a By<Label, u32>) -> Self {
        Self { model, bound, fixings: Default::default(), whole: true, ranks, multipliers }
    }

    /// A restriction of this model, whose bounds say nothing of the rest.
    pub fn part<'s>(&'s mut self, model: &'s Model<'s>) -> Subproblem<'s> {
        Subproblem { whole: false, ..Subproblem::whole(model, self.bound, self.multipliers.reborrow(), self.ranks) }
    }

    /// Has the fixings written to an array of `FREE`.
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

    /// Whether the model holds nothing that matters.
    #[inline]
    pub fn is_closed(&self, incumbent: &Incumbent) -> bool {
        self.bound < incumbent.cutoff()
    }

    /// Takes a bound that holds for the assignments that reach the cutoff.
    #[cfg_attr(test, track_caller)]
    pub fn tighten(&mut self, bound: i64, incumbent: &Incumbent) {
        self.model.audit(incumbent.cutoff(), "a bound", |_, value| value <= bound);
        self.bound = self.bound.min(bound);
        if let Some(gauge) = incumbent.gauge().filter(|_| self.whole) {
            gauge.lower_bound_to(self.bound.max(incumbent.cutoff() - 1));
        }
    }

    /// Takes a value that a variable has in every assignment that reaches the cutoff.
    #[cfg_attr(test, track_caller)]
    pub fn fix(&mut self, var: VarId, value: u8, incumbent: &Incumbent) {
        self.model.audit(incumbent.cutoff(), "a fixing", |optimum, _| optimum[var] == value);
        self.settle(var, value);
    }

    /// Takes a value that a variable has in some best assignment, together with all others that are settled.
    pub fn settle(&mut self, var: VarId, value: u8) {
        if let Some(fixing) = self.fixings.get_mut(var).filter(|fixing| **fixing == FREE) {
            *fixing = value;
        }
    }
}
