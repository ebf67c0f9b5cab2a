//! Examines a node: propagates it, and has it bounded and cut until it is closed or there is a branch to take.

use super::lp::Lp;
use super::node::{Branch, Node, Verdict};
use super::{by_pdhg, by_simplex, quick_bound};
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::model::{FREE, VarId};
use crate::stage::{Context, Subproblem};

/// How a tree bounds its nodes: by the simplex method while it has one in use, and otherwise by PDHG. A quick bound, which
/// has no multipliers, serves where they are too coarse or memory is too short.
#[derive(Default)]
pub(super) struct Relaxation<'a> {
    /// It needs a linearized model.
    pub lp: Option<&'a mut Lp<'a>>,
}

impl<'a> Relaxation<'a> {
    #[inline(always)] // It is a constant in a build without the simplex method.
    fn lp_in_use(&mut self, meter: &Meter) -> Option<&mut Lp<'a>> {
        self.lp.as_deref_mut().filter(|_| meter.allows(Stage::Simplex))
    }

    /// The value that a variable is known to have in all of the tree's assignments that reach the cutoff.
    pub fn root_value(&self, var: VarId) -> Option<u8> {
        self.lp.as_ref().map(|lp| lp.root.domain.values()[var]).filter(|&value| value != FREE)
    }

    /// Says where to split the node, unless it is closed. `taken` is the branch that has just led here.
    pub fn examine(
        &mut self,
        node: &mut Node,
        mut taken: Option<Branch>,
        sub: &mut Subproblem,
        cx: &mut Context,
    ) -> Result<Option<Branch>, Halt> {
        let model = sub.model();
        let mut last = None;
        if cx.meter.is_roomy() && node.cutting.as_ref().is_some_and(|cutting| cutting.is_paused()) {
            self.cut(node, sub, cx)?;
            last = Some(Verdict::Again);
        }
        loop {
            if node.is_closed(cx.ledger) || !node.domain.propagate(model, cx.meter)? {
                return Ok(None);
            }
            if node.domain.trail().len() == model.vars().len() {
                cx.ledger.offer(model, node.domain.values(), node.domain.value(model));
                return Ok(None);
            }
            match last {
                Some(Verdict::Split(branch)) if node.domain.is_free(branch.literal.id()) => return Ok(Some(branch)),
                Some(_) => cx.meter.pause_point()?,
                None => {}
            }
            let mut verdict = self.bound(node, taken.take(), sub, &mut cx.scope())?;
            if matches!(verdict, Verdict::Closed) {
                return Ok(None);
            }
            if node.is_root {
                cx.ledger.tighten(sub, node.bound >> node.precision);
            }
            if matches!(verdict, Verdict::Split(_)) && node.is_due_for_cuts(model, cx.meter) {
                self.cut(node, sub, cx)?;
                verdict = Verdict::Again;
            }
            last = Some(verdict);
        }
    }

    #[inline(always)]
    fn bound(
        &mut self,
        node: &mut Node,
        taken: Option<Branch>,
        sub: &mut Subproblem,
        cx: &mut Context,
    ) -> Result<Verdict, Halt> {
        if node.is_tied(cx.ledger)
            && quick_bound::split(sub.model(), &node.domain, cx.ledger.cutoff(), cx.meter)?.is_none()
        {
            return Ok(Verdict::Closed);
        }
        if let Some(lp) = self.lp_in_use(cx.meter) {
            let verdict = by_simplex::bound(node, taken, lp, sub, cx);
            if !matches!(verdict, Err(Halt::Full)) {
                return verdict;
            }
            self.lp = None;
            return Ok(Verdict::Again);
        }
        let verdict = by_pdhg::bound(node, taken, sub, cx);
        if !matches!(verdict, Err(Halt::Full)) {
            return verdict;
        }
        node.cutting = None;
        let var = quick_bound::split(sub.model(), &node.domain, cx.ledger.cutoff(), cx.meter)?;
        Ok(var.map_or(Verdict::Closed, |var| Verdict::Split(Branch::chosen(var))))
    }

    fn cut(&mut self, node: &mut Node, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
        let Some(cutting) = &mut node.cutting else { return Ok(()) };
        if let Some(lp) = self.lp_in_use(cx.meter) {
            lp.basis.nonbasic().for_each(|label| cutting.pool.note_use(label));
            lp.unload();
        }
        cutting.separate(sub.model(), node.domain.values(), &mut sub.multipliers, &mut cx.arena, cx.meter)
    }
}
