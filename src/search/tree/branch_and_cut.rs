//! A search tree that lasts from round to round, over a copy of the model in which every row is hard or saturates.

use super::branch::Tree;
use super::cutting::Cutting;
use super::lp::{Lp, Refinement};
use crate::base::arena::Arena;
use crate::base::ids::{By, Id};
use crate::base::meter::{Halt, Meter};
use crate::base::optional::IfSaturation;
use crate::base::progress::Stage;
use crate::base::tuning::RESTART_EIGHTHS;
use crate::bound::cuts::Planes;
use crate::bound::{Basis, Multipliers};
use crate::model::{Label, Model, VarId, linearize};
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
}

impl<'a> BranchAndCut<'a> {
    #[inline(never)]
    pub fn new(sub: &Subproblem, seed: u64, arena: &mut Arena<'a>, meter: &mut Meter) -> Result<&'a mut Self, Halt> {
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
            tree.node.cutting = Some(Cutting::new(model, first_cut, arena, meter)?);
        }
        if meter.allows(Stage::Simplex) {
            let has_planes = model.has_detections() && meter.allows(Stage::Cuts);
            let refinement = IfSaturation::make_if(has_planes, || Refinement::new(model, Label::new(all), arena))?;
            let labels = all + if has_planes { Planes::labels(model) } else { 0 };
            let basis = Basis::new(model, labels, budget_label, seed, arena)?;
            tree.relaxation.lp = Some(Lp::new(model, basis, refinement, arena)?);
        }
        Ok(arena.hold::<_, BYTES>(Self { model, multipliers, selection, fixed, tree, labels, size: outer.size() })?)
    }

    /// Whether the search's model has shrunk so much that a new tree is the better choice.
    pub fn is_outgrown(&self, model: &Model) -> bool {
        8 * model.size() < RESTART_EIGHTHS * self.size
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
        if outcome == Err(Halt::Spent) {
            self.report_fixings(sub, cx.ledger);
        }
        outcome
    }

    /// Tells the search which values the root has ruled out. Its model is a restriction of the one that was copied, so they
    /// hold there too.
    fn report_fixings(&self, sub: &mut Subproblem, ledger: &Ledger) {
        let mut copied = By::<VarId, _>::of(self.labels).entries();
        for (id, var) in sub.model().vars().entries() {
            let own = copied.find(|&(_, &label)| label == var.label);
            if let Some(value) = own.and_then(|(own, _)| self.tree.relaxation.root_value(own)) {
                ledger.fix(sub, id, value);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::meter::BELOW_ALL;
    use crate::model::FREE;
    use crate::model::audit::running::Audit;
    use crate::testing::{assignments, for_each_model};

    const CASES: u64 = 12_000;

    /// It asks for one of the few best values, which leaves the root something to fix.
    #[test]
    fn the_roots_fixings_keep_the_optimum() {
        let mut reported = 0;
        for_each_model(CASES, |case| {
            let all = assignments(case.model);
            let Some((best, optimum)) = all.first() else { return };
            let (goal, _) = all[case.random.below(all.len().min(4))];
            case.demand(Demand::reach(goal));
            let mut by_label = case.ledger.fixed().to_vec();
            case.model.labelled(optimum).for_each(|(label, value)| by_label[label.index()] = value);
            let has_cuts = case.random.below(4) == 0;
            let fixings = case.arena.table(optimum.len(), FREE).unwrap();

            Audit { cost: 0, value: *best, by_label, blind: true }.run(|| {
                case.model.follow_optimum(0, BELOW_ALL);
                case.run(|sub, cx| {
                    let cx = &mut cx.scope();
                    let sub = &mut sub.part(sub.model());
                    sub.keep_fixings(fixings);
                    let tree = BranchAndCut::new(sub, cx.random.next(), &mut cx.arena, cx.meter).unwrap();
                    tree.tree.node.cutting.take_if(|_| !has_cuts);
                    let mut work = 100;
                    while !cx.attempt(work, |cx| tree.resume(sub, cx)).unwrap() {
                        work += work / 8;
                    }
                    reported += u64::from(sub.fixings().iter().any(|&value| value != FREE));
                });
            });
            assert!(case.ledger.meets_demand());
        });
        assert!(reported > CASES / 50, "{reported} roots with fixings");
    }
}
