//! Decides when a tree's linear program gets more [planes](crate::bound::cuts::Planes) for its detections, and which it keeps.
//!
//! Unlike the other cuts, planes are part of the objective: without them even a whole solution is valued too highly. So every
//! node looks for some.

use super::lp::Lp;
use super::node::Node;
use crate::base::ids::Id;
use crate::base::meter::Halt;
use crate::base::tuning::{NODE_PLANE_ROUNDS, PLANE_AGE, ROOT_PLANE_ROUNDS};
use crate::bound::cuts::point;
use crate::stage::{Context, Subproblem};

/// Adds the planes that the node's last solution violates, if it is due for a round. Returns whether it must be bounded again.
pub(super) fn refine(node: &Node, lp: &mut Lp, sub: &Subproblem, cx: &mut Context) -> Result<bool, Halt> {
    let Some(refinement) = lp.refinement.get_mut() else { return Ok(false) };
    let (most_rounds, gap_share) = if node.is_root { ROOT_PLANE_ROUNDS } else { NODE_PLANE_ROUNDS };
    if refinement.node != cx.meter.statistics.nodes {
        refinement.node = cx.meter.statistics.nodes;
        refinement.rounds_left = most_rounds;
    }
    if refinement.rounds_left == 0 {
        return Ok(false);
    }
    let model = sub.model();
    let arena = &mut cx.arena.scope();
    let misses = arena.table(model.rows().last().map_or(0, |row| row.label.index() + 1), None)?;
    lp.simplex.with(|simplex, _| simplex.write_misses(misses));
    let point = point(model, node.domain.values(), &sub.multipliers, arena)?;

    let planes = &mut *refinement.planes;
    lp.basis.nonbasic().for_each(|label| planes.pool.note_use(label));
    planes.pool.age(PLANE_AGE);
    let taken = planes.separate(model, point, misses, arena, cx.meter)?;
    let gap = (node.bound >> node.precision).abs_diff(cx.ledger.cutoff());
    refinement.rounds_left = if taken > gap / gap_share { refinement.rounds_left - 1 } else { 0 };
    if taken > 0 {
        lp.unload();
    }
    Ok(taken > 0)
}
