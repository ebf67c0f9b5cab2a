//! All the states of a region that its tables kept, and the passes over them that need one number for each.
//!
//! A node is a state of a table. Each arc into it is one way to reach it: from two earlier nodes, or from one and perhaps a flip
//! of a variable away from the reference assignment. An arc comes after every arc into the nodes that it starts from.

use super::nodes::{Arc, EMPTY, FLIP, Root};
use super::order::Order;
use super::region::Region;
use super::tables;
use crate::base::arena::Arena;
use crate::base::ids::Id;
use crate::base::meter::{Halt, Meter};
use crate::bound::INFINITE;
use crate::model::{ByRow, VarId};

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Node {
    /// The least penalty of reaching it.
    pub least: i64,
    /// The most that reaching it may cost, in a state that is wanted; negative if it is in none.
    pub allowed: i64,
}

pub(crate) struct Circuit<'a> {
    pub(super) arcs: &'a mut [Arc],
    pub(super) nodes: &'a mut [Node],
    pub(super) roots: &'a [Root],
}

impl<'a> Circuit<'a> {
    /// Runs the DP on a region. There is no circuit if some part of it has no state within its limit.
    /// `places` is scratch.
    pub fn of(
        region: &Region,
        places: &mut ByRow<u32>,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Halt> {
        Self::build::<false>(region, places, arena, meter)
    }

    /// The same for a region with no coefficients and no ranks, without linking the code for those.
    pub fn of_plain(
        region: &Region,
        places: &mut ByRow<u32>,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Halt> {
        debug_assert!(!region.model.is_weighted() && region.ranks.is_empty());
        Self::build::<true>(region, places, arena, meter)
    }

    #[inline(always)]
    fn build<const PLAIN: bool>(
        region: &Region,
        places: &mut ByRow<u32>,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Halt> {
        let Some(graph) = region.graph::<PLAIN>(places, arena)? else { return Ok(None) };
        meter.tick(16 * graph.vertices.len() + 64)?;
        let order = Order::new(&graph, arena, meter)?;
        let roots = arena.alloc(order.trees, Root::default())?;
        let built = tables::build(region, &graph, &order, roots, arena, meter)?;
        meter.statistics.width = meter.statistics.width.max(order.width);
        let Some((arcs, nodes)) = built else { return Ok(None) };
        Self::new(arcs, nodes, roots, arena, meter).map(Some)
    }

    /// Finds the least penalty of each of so many nodes.
    #[inline(always)]
    pub(super) fn new(
        arcs: &'a mut [Arc],
        nodes: usize,
        roots: &'a [Root],
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let circuit = Self { arcs, nodes: arena.alloc(nodes, Node { least: INFINITE, allowed: -1 })?, roots };
        circuit.nodes[EMPTY as usize].least = 0;
        for index in 0..circuit.arcs.len() {
            meter.tick(4)?;
            let (to, through) = (circuit.arcs[index].to as usize, circuit.through(&circuit.arcs[index]));
            circuit.nodes[to].least = circuit.nodes[to].least.min(through);
        }
        Ok(circuit)
    }

    pub fn trees(&self) -> usize {
        self.roots.len()
    }

    /// The sum of the trees' least penalties.
    pub fn least(&self) -> i64 {
        self.roots.iter().map(|root| self.nodes[root.node as usize].least).fold(0, i64::saturating_add)
    }

    /// The most lists that one assignment passes through: each vertex's, each join's and each step of the chain's.
    pub fn stages(&self) -> u64 {
        self.roots.iter().map(|root| 2 * u64::from(root.size) + 1).sum()
    }

    /// The least penalty of reaching a node by way of this arc.
    #[inline]
    pub(super) fn through(&self, arc: &Arc) -> i64 {
        arc.penalty
            + self.nodes[arc.left as usize].least
            + self.nodes.get(arc.right as usize).map_or(0, |right| right.least)
    }

    /// Sets what each node is allowed, from the roots down. It names, perhaps many times, each variable that is flipped in
    /// some state within `slack` of its tree's least penalty, with the part of the slack that the state leaves.
    pub fn within(&mut self, slack: i64, mut flip: impl FnMut(VarId, i64)) {
        for root in self.roots {
            let node = &mut self.nodes[root.node as usize];
            node.allowed = node.least.saturating_add(slack).min(root.limit);
        }
        for arc in self.arcs.iter().rev() {
            let spare = self.nodes[arc.to as usize].allowed - self.through(arc);
            for from in [arc.left, arc.right].into_iter().filter(|_| spare >= 0) {
                match self.nodes.get_mut(from as usize) {
                    Some(node) => node.allowed = node.allowed.max(node.least + spare),
                    None => flip(VarId::new((from & !FLIP).index()), spare),
                }
            }
        }
    }
}
