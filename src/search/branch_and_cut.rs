//! A search tree that lasts from round to round, over a copy of the model in which every row is hard.

use super::branch::Tree;
use super::cutting::Cutting;
use crate::base::arena::Arena;
use crate::base::ids::Id;
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::model::{Label, Model, linearize};
use crate::relax::Multipliers;
use crate::stage::{Demand, Incumbent, Subproblem};

/// What a [`BranchAndCut`] takes of an arena, on every platform.
const BYTES: usize = 192;

pub(super) struct BranchAndCut<'a> {
    model: &'a Model<'a>,
    multipliers: Multipliers<'a>,
    incumbent: Incumbent<'a>,
    tree: &'a mut Tree<'a>,
    /// The label that each of the model's first variables has in the search that it serves.
    labels: &'a [Label],
}

impl<'a> BranchAndCut<'a> {
    #[inline(never)]
    pub fn new(sub: &Subproblem, arena: &mut Arena<'a>, meter: &mut Meter) -> Result<&'a mut Self, Halt> {
        let (outer, model) = (sub.model(), &*linearize(sub.model(), arena, meter)?);
        let labels = arena.alloc(outer.vars().len(), Label::new(0))?;
        labels.iter_mut().zip(outer.vars().iter()).for_each(|(label, var)| *label = var.label);
        let first_cut = model.vars().len() + outer.rows().len();
        let mut multipliers = Multipliers::new(first_cut + Cutting::labels(model), arena)?;
        multipliers.linearize(model, outer, &sub.multipliers);
        let incumbent = Incumbent::new(model.vars().len(), arena)?;
        let root = Subproblem::whole(model, sub.bound(), multipliers.reborrow(), Default::default());
        let tree = Tree::new(&root, arena.free_bytes() / 4, arena)?;
        if meter.allows(Stage::Cuts) {
            tree.cut_with(Cutting::new(model, Label::new(first_cut), arena)?);
        }
        Ok(arena.hold::<_, BYTES>(Self { model, multipliers, incumbent, tree, labels })?)
    }

    /// Goes on with the search. The subproblem may have shrunk since the copy was made.
    #[inline(always)]
    pub fn resume<'i: 'a>(
        &mut self,
        sub: &mut Subproblem,
        incumbent: &mut Incumbent<'i>,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.incumbent.restart(Demand { least: incumbent.cutoff(), ..*incumbent.demand() }, incumbent.gauge());
        let mut root = Subproblem::whole(self.model, sub.bound(), self.multipliers.reborrow(), Default::default());
        let outcome = self.tree.search(&mut root, &mut self.incumbent, arena, meter);
        incumbent
            .adopt(self.labels.iter().copied().zip(self.incumbent.selection().iter().copied()), self.incumbent.value());
        sub.tighten(root.bound(), incumbent);
        outcome
    }
}
