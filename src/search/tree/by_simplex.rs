//! Bounds a node by the simplex method, which works on one program for the whole tree.

use super::lp::{Lp, original, own_values};
use super::node::{Branch, Node, Verdict};
use super::refinement;
use super::root::Root;
use crate::base::meter::Halt;
use crate::base::tuning::SIMPLEX_DP_SHARE;
use crate::bound::{Lagrangian, Simplex, WHOLE, wide_bound};
use crate::stage::{Context, Subproblem};

/// It also fixes the variables that the bound decides. `taken` is the branch that has just led here.
#[inline(never)]
pub(super) fn bound(
    node: &mut Node,
    taken: Option<Branch>,
    lp: &mut Lp,
    sub: &mut Subproblem,
    cx: &mut Context,
) -> Result<Verdict, Halt> {
    let model = sub.model();
    let is_open = lp.root.reconcile(model, &mut node.domain, node.is_root, cx.ledger.cutoff(), cx.meter)?
        && node.domain.propagate(model, cx.meter)?
        && lp.load(node.cutting.as_ref().map(|cutting| &cutting.pool), sub, cx)?;
    if !is_open {
        return Ok(Verdict::Closed);
    }
    if node.domain.trail().len() == model.vars().len() {
        return Ok(Verdict::Again);
    }

    let start = cx.meter.work();
    let solved = lp.simplex.with(|simplex, _| {
        let values = own_values(simplex.model(), &node.domain, &mut cx.arena)?;
        simplex.solve(values, cx.ledger.cutoff(), lp.basis, cx.meter)
    });
    lp.work_so_far += cx.meter.work() - start;
    if solved == Some(Err(Halt::Full)) {
        lp.basis.enlarge_factors();
        lp.unload();
    } else {
        solved.transpose()?;
    }
    let work = core::mem::take(&mut lp.work_so_far);
    let verdict = lp.simplex.with(|simplex, _| judge(node, taken, simplex, work, &mut lp.root, sub, cx));
    let verdict = verdict.unwrap_or(Ok(Verdict::Again))?;
    if matches!(verdict, Verdict::Split(_)) && refinement::refine(node, lp, sub, cx)? {
        return Ok(Verdict::Again);
    }
    Ok(verdict)
}

/// Checks in integers what a solve of so much `work` has proposed, and acts on it.
fn judge(
    node: &mut Node,
    taken: Option<Branch>,
    simplex: &mut Simplex,
    work: u64,
    root: &mut Root,
    sub: &mut Subproblem,
    cx: &mut Context,
) -> Result<Verdict, Halt> {
    let model = sub.model();
    let own = simplex.model();
    let values = own_values(own, &node.domain, &mut cx.arena)?;
    let lagrangian = &simplex.lagrangian(values, &mut cx.arena)?;
    cx.meter.tick(2 * own.size())?;
    simplex.store(&mut sub.multipliers);
    let mut bound = lagrangian.value_bound(0);
    if lagrangian.diluted {
        bound = bound.min(wide_bound(own, &sub.multipliers, values));
    }
    node.learn(taken, own, lagrangian, bound, cx.ledger.cutoff(), work);
    node.finisher.earn(work, SIMPLEX_DP_SHARE);
    if node.is_closed(cx.ledger) {
        return Ok(Verdict::Closed);
    }

    for &var in root.domain.trail() {
        sub.multipliers.set_fraction(&model[var], WHOLE * i32::from(root.domain.values()[var]));
    }
    let is_whole = own.vars().iter().all(|var| sub.multipliers.fraction(var).is_none_or(|part| part % WHOLE == 0));
    if is_whole || node.finisher.may_round() {
        node.finisher.round(sub, cx)?;
        if node.is_closed(cx.ledger) {
            return Ok(Verdict::Closed);
        }
    }

    if node.is_root {
        let free = own.vars().entries().filter(|(_, var)| node.domain.is_free(original(var)));
        free.for_each(|(id, var)| root.record(original(var), id, lagrangian));
    }
    let verdict = node.decide(model, own, sub, lagrangian, cx.ledger.cutoff());
    // A whole solution that leaves the node open has met the limits of floating point, and branching would be blind.
    // But where there are detections, it may only lack planes.
    let is_urgent = (is_whole && !model.has_detections()) || lagrangian.diluted;
    if !node.is_due_for_cuts(model, cx.meter) && finish_by_dp(node, is_urgent, sub, cx)? {
        return Ok(Verdict::Closed);
    }
    Ok(verdict)
}

/// Tries the DP on the node's own model, if it `is_urgent` or has its turn. Returns whether the node is closed.
fn finish_by_dp(node: &mut Node, is_urgent: bool, sub: &mut Subproblem, cx: &mut Context) -> Result<bool, Halt> {
    let model = sub.model();
    if !node.domain.propagate(model, cx.meter)? {
        return Ok(true);
    }
    let mean_work = node.finisher.mean_work;
    let free_vars = model.vars().len() - node.domain.trail().len();
    if free_vars == 0 || !(is_urgent || node.finisher.take_dp_turn(free_vars, mean_work)) {
        return Ok(false);
    }
    let cx = &mut cx.scope();
    let Some(own) = node.own_model(model, cx)? else { return Ok(true) };
    let part = &mut sub.part(own);
    let lagrangian = &Lagrangian::new(own, &part.multipliers, &mut cx.arena)?;
    node.finisher.run_dp(lagrangian, mean_work, part, cx)?;
    Ok(cx.ledger.closes(part))
}
