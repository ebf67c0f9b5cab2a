//! How large the DP can grow along a decomposition of the incidence graph. The argument is in `docs/theory.md`.

use crate::arena::{Arena, Full};
use crate::graph::{Decomposition, Edges};
use crate::reduction::edges::ReducedGraph;
use crate::reduction::{Vertex, vertex};
use crate::{ElementId, Problem};

/// The largest workspace that is promised. Below it the DP's 31-bit indices, and the bits of its keys, cannot run out.
const MOST_BYTES: u128 = 1 << 34;
/// What the DP spends, at most, on a vertex of its graph, a row with its arc, a node, and a list entry with its cell.
const VERTEX_BYTES: u128 = 256;
const ROW_BYTES: u128 = 128;
const NODE_BYTES: u128 = 32;
const ENTRY_BYTES: u128 = 32;

pub(super) struct Tables<'a> {
    problem: &'a Problem<'a>,
    /// The number of each element's free offers if their weights differ, and otherwise 0. Its state is the best so far.
    layers: &'a [u32],
}

impl<'a> Tables<'a> {
    pub fn new(problem: &'a Problem, reduced: &ReducedGraph, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let layers = arena.alloc(problem.element_count(), 0)?;
        for (element, layers) in layers.iter_mut().enumerate() {
            let offers = reduced.clique(element).iter().filter_map(|&item| match vertex(problem, item) {
                Some(Vertex::Cover(offer)) => Some(problem.offer(offer)),
                _ => None,
            });
            let mut weights = offers.filter(|offer| offer.cost == 0).map(|offer| offer.weight);
            let (count, first) = (weights.clone().count() as u32, weights.next());
            *layers = if weights.all(|weight| Some(weight) == first) { 0 } else { count };
        }
        Ok(Self { problem, layers })
    }

    /// The most rows in a table along a decomposition.
    pub fn most_rows(&self, decomposition: &Decomposition) -> u64 {
        let states = |bag| decomposition.bag(bag).iter().map(|&vertex| self.states(vertex as usize));
        let rows = |bag| states(bag).fold(self.limit_states(), u64::saturating_mul);
        (0..decomposition.bag_count()).map(rows).max().unwrap_or(1)
    }

    /// A workspace in which a solve that follows any decomposition of at most this width never runs short.
    pub fn workspace(&self, width: u32) -> Option<u64> {
        let (problem, parts, counts) = (self.problem, self.problem.parts(), self.problem.counts());
        let layer_literals: u128 = self.layers.iter().map(|&layers| u128::from(layers).pow(2)).sum();
        let states = (0..problem.vertices()).map(|vertex| self.states(vertex)).max().unwrap_or(1);
        // An offer with a variable of its own has a bag with its set, of four rows.
        let rows = states.checked_pow(width + 1)?.checked_mul(self.limit_states())?.max(4);
        let rows = u128::from(u16::try_from(rows).ok()?);

        // Costs and values both rise along a list. A limit on the number of sets may stand in for the costs.
        let cost: u64 = parts.set_costs.iter().chain(parts.offer_costs).sum();
        let selections = 1u64.checked_shl(counts.sets + counts.offers).unwrap_or(u64::MAX);
        let entries = (cost.max(counts.sets.into()).min(problem.total_weight()) + 1).min(selections);
        let entries = u128::from(u32::try_from(entries).ok()?);

        let extra = if counts.offers > 0 { 3 * counts.elements + 2 * counts.offers } else { 0 };
        let vertices = problem.vertices() as u128 + u128::from(extra + counts.conflicts + counts.groups + 1);
        // A vertex has a table and, on average, at most one join, which pairs the rows of two tables.
        let circuit = VERTEX_BYTES + ROW_BYTES * (rows * rows + 2 * rows) + NODE_BYTES * 2 * rows;
        // Each node has a list. Spending the budget takes one more for each tree, and three while two are merged.
        let lists = ENTRY_BYTES * entries * (vertices * (2 * rows + 1) + 3);
        let models = 8 * u128::from(counts.min_workspace()) + 32 * layer_literals;
        let bytes = models + vertices * circuit + lists;
        (bytes <= MOST_BYTES).then_some(bytes as u64)
    }

    /// The states of the limit on the number of sets, which is in every bag.
    fn limit_states(&self) -> u64 {
        let limit = self.problem.parts().max_selected;
        if limit < self.problem.set_count() as u64 { limit + 1 } else { 1 }
    }

    /// How many states a vertex of the incidence graph can be in.
    fn states(&self, vertex: usize) -> u64 {
        let problem = self.problem;
        let Some(element) = vertex.checked_sub(problem.set_count()) else { return 2 };
        let Some(group) = element.checked_sub(problem.element_count()) else {
            // Besides its count, an element with offers and needs is served or not, and may be given up.
            let needs = u64::from(problem.needs(ElementId(element as u32)));
            let flags = if needs > 1 && problem.counts().offers > 0 { 4 } else { 1 };
            // Two offers of an element that must be served can both be taken until its terms close.
            let offers =
                if problem.counts().offers > 0 && !problem.parts().required_elements.is_empty() { 2 } else { 1 };
            return flags * (needs.max(self.layers[element].into()).max(offers) + 1);
        };
        let ((min, max), size) = (problem.group_limits(group), problem.group_sets(group).len() as u32);
        // Each limit has a counter of its own, and both follow the number of members chosen so far.
        1 + (u64::from(min) + u64::from(if max < size { max } else { 0 })).min(size.into())
    }
}
