//! All the states of a region that its tables kept, and the passes over them that need one number for each.
//!
//! A node is a table row. Each arc into it is one way to reach it: from two earlier nodes, or from one and perhaps a flip
//! of a variable away from the reference assignment. An arc comes after every arc into the nodes that it starts from.

use super::order::{MOST_WORDS, Order};
use super::region::Region;
use super::tables;
use crate::arena::{Arena, Full};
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
    pub fn new(penalty: i64, left: u32, right: u32) -> Self {
        Self { penalty, to: EMPTY, left, right, sibling: 0 }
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
    /// The most that reaching it may cost, in the state that is wanted; negative if it is in none.
    pub allowed: i64,
    /// The fewest flips at the least penalty, and the arc that has them.
    flips: u32,
    pub arc: u32,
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
        let before = control.work();
        let Some(graph) = region.graph(places, arena)? else { return Ok(None) };
        control.tick(16 * graph.vertices.len() + 64)?;
        let order = Order::new(&graph, arena, control)?;
        let roots = arena.alloc(order.trees, Root::default())?;
        let build = if order.words == 1 { tables::build::<1> } else { tables::build::<MOST_WORDS> };
        let circuit = build(region, &graph, &order, roots, arena, control);
        if control.work() - before > crate::tune(61, 100_000) as u64 {
            crate::trace!("     circuit vars {} vertices {} width {} trees {} work {} {:?}", graph.vars, graph.vertices.len(), order.width(), order.trees, control.work() - before, circuit.as_ref().map(|c| c.as_ref().map(|c| (c.arcs.len(), c.nodes.len(), c.roots[0].limit >> region.prices.shift, c.nodes[c.roots[0].node as usize].least >> region.prices.shift))));
        }
        let circuit = circuit?;
        control.statistics.width = control.statistics.width.max(order.width());
        Ok(circuit)
    }

    pub(super) fn new(
        arcs: &'a mut [Arc],
        nodes: usize,
        roots: &'a [Root],
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let nodes = arena.alloc(nodes, Node { least: INFINITE, allowed: -1, flips: 0, arc: 0 })?;
        nodes[EMPTY as usize].least = 0;
        for (index, arc) in arcs.iter().enumerate() {
            let left = nodes[arc.left as usize];
            let (least, flips) = nodes.get(arc.right as usize).map_or((0, 1), |right| (right.least, right.flips));
            let way = (arc.penalty + left.least + least, left.flips + flips);
            let node = &mut nodes[arc.to as usize];
            if way < (node.least, node.flips) {
                ((node.least, node.flips), node.arc) = (way, index as u32);
            }
        }
        Ok(Self { arcs, nodes, roots })
    }

    pub fn trees(&self) -> usize {
        self.roots.len()
    }

    /// The most lists that one assignment passes through: each vertex's, each join's and each step of the chain's.
    pub fn stages(&self) -> u64 {
        self.roots.iter().map(|root| 2 * u64::from(root.size)).sum()
    }

    /// The least penalty of reaching a node by way of this arc.
    #[inline]
    pub(super) fn through(&self, arc: &Arc) -> i64 {
        arc.penalty
            + self.nodes[arc.left as usize].least
            + self.nodes.get(arc.right as usize).map_or(0, |right| right.least)
    }

    /// Names the variables that a state of least penalty flips, taking as few as it can.
    pub fn best(mut self, flip: impl FnMut(usize)) {
        self.descend(0, true, flip);
    }

    /// Names, perhaps many times, each variable that is flipped in some state within `slack` of its tree's least penalty.
    pub fn within(&mut self, slack: i64, flip: impl FnMut(usize)) {
        self.descend(slack, false, flip);
    }

    /// Sets what each node is allowed, from the roots down, along the best arcs or along all of them.
    #[inline]
    fn descend(&mut self, slack: i64, only_best: bool, mut flip: impl FnMut(usize)) {
        for root in self.roots {
            let node = &mut self.nodes[root.node as usize];
            node.allowed = node.least.saturating_add(slack).min(root.limit);
        }
        for (index, arc) in self.arcs.iter().enumerate().rev() {
            let to = self.nodes[arc.to as usize];
            if to.allowed < 0 || (only_best && to.arc as usize != index) {
                continue;
            }
            let spare = to.allowed - self.through(arc);
            for from in [arc.left, arc.right].into_iter().filter(|_| spare >= 0) {
                match self.nodes.get_mut(from as usize) {
                    Some(node) => node.allowed = node.allowed.max(node.least + spare),
                    None => flip((from & !FLIP) as usize),
                }
            }
        }
    }
}
