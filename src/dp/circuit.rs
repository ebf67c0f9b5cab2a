//! All the states of a region that its tables kept, as a min-sum circuit, and the passes that need one number for each.
//!
//! A *gate* is a state of a table, and stands for the partial assignments that lead to it. Each [`Arc`] into it is one way
//! to reach it: from two earlier gates, or from one gate and a flip of a variable away from the reference assignment. An
//! arc comes after every arc into the gates that it starts from, so one scan of the arcs is a pass from the leaves up.

use core::ops::Range;

use super::arcs::{Arc, EMPTY, FLIP, Root};
use super::order::Order;
use super::region::Region;
use super::tables::{self, Recorded};
use crate::base::arena::{Arena, Full};
use crate::base::ids::Id;
use crate::base::meter::{Halt, Meter};
use crate::bound::INFINITE;
use crate::model::{ByRow, VarId};

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Gate {
    /// The least penalty of reaching it.
    pub least: i64,
    /// The greatest penalty at which reaching it can still lead to a wanted assignment of its tree, or `UNWANTED`.
    pub allowed: i64,
}

/// What a gate is allowed if it is part of no wanted assignment.
pub(super) const UNWANTED: i64 = -1;

pub(crate) struct Circuit<'a> {
    pub(super) arcs: &'a mut [Arc],
    pub(super) gates: &'a mut [Gate],
    pub(super) roots: &'a [Root],
}

impl<'a> Circuit<'a> {
    /// Runs the DP on a region. There is no circuit if some tree has no assignment within its limit. `places` is scratch.
    ///
    /// It cannot go on after a pause, so it must run in an attempt. A [`Tabulation`](super::Tabulation) can.
    pub fn of(
        region: &Region,
        places: &mut ByRow<u32>,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Halt> {
        let Some(recorded) = record::<false>(region, places, arena, meter)? else { return Ok(None) };
        Self::new(recorded.arcs, recorded.gate_count, recorded.roots, arena, meter).map(Some)
    }

    /// The same for a region with no coefficients and no ranks, without linking the code for those, or for keys of several
    /// words. It is for small workspaces, so it releases the graph and its order.
    pub fn of_plain(
        region: &Region,
        places: &mut ByRow<u32>,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Halt> {
        debug_assert!(!region.model.is_weighted() && region.ranks.is_empty());
        let mut gate_count = None;
        let (roots, arcs) = arena.keep::<Root, Arc, Halt>(|arena| {
            let Some(recorded) = record::<true>(region, places, arena, meter)? else { return Ok((&[], &[])) };
            gate_count = Some(recorded.gate_count);
            Ok((recorded.roots, recorded.arcs))
        })?;
        gate_count.map(|gate_count| Self::new(arcs, gate_count, roots, arena, meter)).transpose()
    }

    /// Makes a circuit of some arcs, and finds the least penalty of each gate.
    #[inline(always)]
    pub(super) fn new(
        arcs: &'a mut [Arc],
        gate_count: usize,
        roots: &'a [Root],
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let mut circuit = Self::unevaluated(arcs, gate_count, roots, arena)?;
        circuit.evaluate(0..circuit.arcs.len(), meter)?;
        Ok(circuit)
    }

    /// Makes a circuit whose gates lack their least penalties.
    #[inline(always)]
    pub(super) fn unevaluated(
        arcs: &'a mut [Arc],
        gate_count: usize,
        roots: &'a [Root],
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let gates = arena.alloc(gate_count, Gate { least: INFINITE, allowed: UNWANTED })?;
        gates[EMPTY as usize].least = 0;
        Ok(Self { arcs, gates, roots })
    }

    /// Lowers the gates' least penalties by some arcs. All the arcs before those must have been evaluated.
    #[inline(always)]
    pub(super) fn evaluate(&mut self, arcs: Range<usize>, meter: &mut Meter) -> Result<(), Halt> {
        for index in arcs {
            meter.tick(4)?;
            let arc = &self.arcs[index];
            debug_assert!(arc.left < arc.to && (arc.right < arc.to || arc.right >= FLIP));
            let penalty = self.least_through(arc);
            let gate = &mut self.gates[arc.to as usize];
            gate.least = gate.least.min(penalty);
        }
        Ok(())
    }

    pub fn trees(&self) -> usize {
        self.roots.len()
    }

    /// The sum of the trees' least penalties.
    pub fn least(&self) -> i64 {
        self.roots.iter().map(|root| self.gates[root.gate as usize].least).fold(0, i64::saturating_add)
    }

    /// The most Pareto lists that one assignment passes through: one for each vertex, each join and each tree.
    pub fn stages(&self) -> u64 {
        self.roots.iter().map(|root| 2 * u64::from(root.size) + 1).sum()
    }

    /// The least penalty of reaching a gate by way of this arc.
    #[inline]
    pub(super) fn least_through(&self, arc: &Arc) -> i64 {
        let left = self.gates[arc.left as usize].least;
        // A flip lies beyond the gates, and its penalty is part of the arc's.
        let right = self.gates.get(arc.right as usize).map_or(0, |right| right.least);
        arc.penalty + left + right
    }

    /// Marks as wanted the assignments within `slack` of their tree's least penalty, by setting what each gate is allowed.
    ///
    /// `on_flip` hears, perhaps many times, of each variable that a wanted assignment flips, and of the part of the slack
    /// that this assignment leaves unused.
    pub fn within(&mut self, slack: i64, mut on_flip: impl FnMut(VarId, i64)) {
        for root in self.roots {
            let gate = &mut self.gates[root.gate as usize];
            gate.allowed = gate.least.saturating_add(slack).min(root.limit);
        }
        for arc in self.arcs.iter().rev() {
            let unused = self.gates[arc.to as usize].allowed - self.least_through(arc);
            if unused < 0 {
                continue;
            }
            // Either input may use up all that is unused, while the other pays its least.
            for input in [arc.left, arc.right] {
                match self.gates.get_mut(input as usize) {
                    Some(gate) => gate.allowed = gate.allowed.max(gate.least + unused),
                    None => on_flip(VarId::new((input & !FLIP).index()), unused),
                }
            }
        }
    }
}

/// Builds a region's graph, its order and its tables. A `PLAIN` region has no coefficients and no ranks.
#[inline(always)]
fn record<'a, const PLAIN: bool>(
    region: &Region,
    places: &mut ByRow<u32>,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<Option<Recorded<'a>>, Halt> {
    let Some(graph) = region.graph::<PLAIN>(places, arena)? else { return Ok(None) };
    meter.tick(graph.work())?;
    let order = Order::new(&graph, arena, meter)?;
    let build = if PLAIN { tables::build_narrow } else { tables::build };
    let recorded = build(region, &graph, &order, arena, meter)?;
    meter.statistics.width = meter.statistics.width.max(order.width);
    Ok(recorded)
}
