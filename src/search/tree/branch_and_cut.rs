//! A search tree that lasts from round to round, over a copy of the model in which every row is hard.

use super::branch::Tree;
use super::cutting::Cutting;
use crate::base::arena::Arena;
use crate::base::ids::{By, Id};
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::base::tuning::{RESTART_EIGHTHS, SIMPLEX_PASSES};
use crate::bound::{Basis, Multipliers};
use crate::model::{Label, Model, linearize};
use crate::stage::{Context, Demand, Ledger, Subproblem};

/// What a [`BranchAndCut`] takes of an arena, on every platform.
const BYTES: usize = 192;

pub(crate) struct BranchAndCut<'a> {
    model: &'a Model<'a>,
    multipliers: Multipliers<'a>,
    /// The arrays of the tree's own ledger.
    selection: &'a mut By<Label, u8>,
    fixed: &'a mut By<Label, u8>,
    tree: &'a mut Tree<'a>,
    /// The label that each of the model's first variables has in the search that it serves.
    labels: &'a [Label],
    /// The size that the search's model had.
    size: usize,
    /// Whether the simplex method gets long to prove its worth.
    pub patient: bool,
}

impl<'a> BranchAndCut<'a> {
    #[inline(never)]
    pub fn new(
        sub: &Subproblem,
        patient: bool,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<&'a mut Self, Halt> {
        let (outer, model) = (sub.model(), &*linearize(sub.model(), arena, meter)?);
        let labels = arena.alloc(outer.vars().len(), Label::new(0))?;
        labels.iter_mut().zip(outer.vars().iter()).for_each(|(label, var)| *label = var.label);
        let budget_label = Label::new(model.vars().len() + outer.rows().len());
        let first_cut = budget_label.plus(1);
        let all = first_cut.index() + Cutting::labels(model);
        let mut multipliers = Multipliers::new(all, arena)?;
        multipliers.linearize(model, outer, &sub.multipliers);
        let selection = arena.table(model.vars().len(), 0)?;
        let fixed = arena.table(model.vars().len(), 0)?;
        let root = Subproblem::whole(model, sub.bound(), multipliers.reborrow(), Default::default());
        let tree = Tree::new(&root, arena.free_bytes() / 4, arena)?;
        if meter.allows(Stage::Cuts) {
            tree.node.cutting = Some(Cutting::new(model, first_cut, arena)?);
        }
        if meter.allows(Stage::Simplex) {
            let basis = Basis::new(model, all, budget_label, arena)?;
            tree.node.use_simplex(basis, SIMPLEX_PASSES[usize::from(patient)], model);
        }
        Ok(arena.hold::<_, BYTES>(Self {
            model,
            multipliers,
            selection,
            fixed,
            tree,
            labels,
            size: outer.size(),
            patient,
        })?)
    }

    /// Whether the search's model has shrunk so much that a new tree is the better choice.
    pub fn is_outgrown(&self, model: &Model) -> bool {
        8 * model.size() < RESTART_EIGHTHS * self.size
    }

    /// Whether a patient tree would differ. Its exact vertices give better cuts than PDHG's points do.
    pub fn was_hasty(&self) -> bool {
        !self.patient && self.tree.node.has_given_up_simplex()
    }

    /// Goes on with the search. The subproblem may have shrunk since the copy was made.
    pub fn resume(&mut self, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
        let demand = Demand { least: cx.ledger.cutoff(), ..*cx.ledger.demand() };
        let ledger = &mut Ledger::over(self.selection, self.fixed, demand, cx.ledger.gauge());
        let root = &mut Subproblem::whole(self.model, sub.bound(), self.multipliers.reborrow(), Default::default());
        let own = &mut Context { ledger, arena: cx.arena.scope(), meter: cx.meter, random: cx.random };
        let outcome = self.tree.search(root, own);
        cx.ledger.offer_labels(self.labels.iter().copied().zip(ledger.selection().iter().copied()), ledger.value());
        cx.ledger.tighten(sub, root.bound());
        outcome
    }
}
