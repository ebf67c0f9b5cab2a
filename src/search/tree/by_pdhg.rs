//! Bounds a node by PDHG, which prices the node's own model from its parent's multipliers.

use super::node::{Branch, Node, Verdict};
use crate::base::meter::Halt;
use crate::base::tuning::{NODE_SWEEPS, ROOT_SWEEPS, SWEEPS_PER_PAUSE};
use crate::bound::Sweeps;
use crate::model::FREE;
use crate::search::pricing::price;
use crate::stage::{Context, Subproblem};

/// It also fixes the variables that the bound decides. `taken` is the branch that has just led here.
#[inline(always)] // A frame of its own would deepen the firmware's stack.
pub(super) fn bound(
    node: &mut Node,
    taken: Option<Branch>,
    sub: &mut Subproblem,
    cx: &mut Context,
) -> Result<Verdict, Halt> {
    let model = sub.model();
    let start = cx.meter.work();
    let Some(own) = node.own_model(model, cx)? else { return Ok(Verdict::Closed) };
    let fixings = cx.arena.table(own.vars().len(), FREE)?;
    let part = &mut sub.part(own);
    part.keep_fixings(fixings);

    let mut sweeps = Sweeps::new(if node.is_cutting_root() { ROOT_SWEEPS } else { NODE_SWEEPS });
    sweeps.done = node.swept;
    let priced = price(&mut sweeps, part, cx);
    node.swept = if matches!(priced, Err(Halt::Paused)) { sweeps.done + SWEEPS_PER_PAUSE } else { 0 };
    let lagrangian = &priced?;
    let work = cx.meter.work() - start;
    node.learn(taken, own, lagrangian, part.bound(), cx.ledger.cutoff(), work);
    node.finisher.earn(work, 1);

    if !cx.ledger.closes(part) && node.finisher.may_round() {
        node.finisher.round(part, cx)?;
    }
    if !cx.ledger.closes(part) && node.finisher.take_dp_turn(own.vars().len(), 0) {
        node.finisher.run_dp(lagrangian, work, part, cx)?;
    }
    if cx.ledger.closes(part) {
        return Ok(Verdict::Closed);
    }
    Ok(node.decide(model, own, part, lagrangian, cx.ledger.cutoff()))
}
