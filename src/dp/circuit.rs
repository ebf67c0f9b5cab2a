//! All the states of a region that its tables kept, and the passes over them that need one number for each.
//!
//! A node is a table row. Each arc into it is one way to reach it: from two earlier nodes, or from one and perhaps a flip
//! of a variable away from the reference assignment. An arc comes after every arc into the nodes that it starts from.

use super::order::Order;
use super::region::Region;
use super::rows::Row;
use super::tables;
use crate::arena::Arena;
use crate::control::{Control, Halt};
use crate::prices::INFINITE;

/// The node that holds nothing and costs nothing.
pub(super) const EMPTY: u32 = 0;
/// Marks a variable to flip, in place of a node.
pub(super) const FLIP: u32 = 1 << 31;

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Arc {
    pub penalty: i64,
    pub to: u32,
    pub left: u32,
    pub right: u32,
    /// The previous arc into the same node.
    pub sibling: u32,
}

impl Arc {
    #[inline]
    pub fn new(row: &Row, to: u32) -> Self {
        Self { penalty: row.extra, to, left: row.left, right: row.right, sibling: 0 }
    }
}

/// The last node of a tree, and the most that the tree may pay.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Root {
    pub limit: i64,
    pub node: u32,
    /// The number of vertices in the tree.
    pub size: u32,
}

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
    ///
    /// `places` is scratch, an entry for each term of the model.
    pub fn of(
        region: &Region,
        places: &mut [u32],
        arena: &mut Arena<'a>,
        control: &mut Control,
    ) -> Result<Option<Self>, Halt> {
        let Some(graph) = region.graph(places, arena)? else { return Ok(None) };
        control.tick(16 * graph.vertices.len() + 64)?;
        let order = Order::new(&graph, arena, control)?;
        let roots = arena.alloc(order.trees, Root::default())?;
        let built = tables::build(region, &graph, &order, roots, arena, control)?;
        control.statistics.width = control.statistics.width.max(order.width);
        let Some((arcs, nodes)) = built else { return Ok(None) };
        let circuit = Self { arcs, nodes: arena.alloc(nodes, Node { least: INFINITE, allowed: -1 })?, roots };
        circuit.nodes[EMPTY as usize].least = 0;
        for index in 0..circuit.arcs.len() {
            control.tick(4)?;
            let (to, through) = (circuit.arcs[index].to as usize, circuit.through(&circuit.arcs[index]));
            circuit.nodes[to].least = circuit.nodes[to].least.min(through);
        }
        Ok(Some(circuit))
    }

    pub fn trees(&self) -> usize {
        self.roots.len()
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
    pub fn within(&mut self, slack: i64, flip: &mut dyn FnMut(usize, i64)) {
        for root in self.roots {
            let node = &mut self.nodes[root.node as usize];
            node.allowed = node.least.saturating_add(slack).min(root.limit);
        }
        for arc in self.arcs.iter().rev() {
            let spare = self.nodes[arc.to as usize].allowed - self.through(arc);
            for from in [arc.left, arc.right].into_iter().filter(|_| spare >= 0) {
                match self.nodes.get_mut(from as usize) {
                    Some(node) => node.allowed = node.allowed.max(node.least + spare),
                    None => flip((from & !FLIP) as usize, spare),
                }
            }
        }
    }
}
