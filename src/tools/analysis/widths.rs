//! Bounds on the treewidth of the reduced graph, which is built only if it is small.

use crate::Problem;
use crate::base::arena::Arena;
use crate::base::meter::Meter;
use crate::graph::edges::Edges;
use crate::graph::{Decomposed, Settings, search};
use crate::tools::reduction::edges::ReducedGraph;

/// The most edges of a reduced graph that is worth decomposing. A larger one owes its size to its cliques.
const MAX_EDGES: u64 = 1 << 20;

/// Bounds on a graph's treewidth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Width {
    /// No tree decomposition is narrower.
    pub lower: u32,
    /// Some tree decomposition is no wider.
    pub upper: u32,
}

/// The bounds that follow from a decomposition of the incidence graph.
pub(super) fn derive(problem: &Problem, reduced: &ReducedGraph, incidence: &Decomposed) -> Width {
    let sets = problem.set_count();
    let clique = (0..problem.element_count()).map(|element| reduced.clique(element).len()).max().unwrap_or(0);

    // Contracting each clique, and each presence into its absence, leaves the incidence graph less its groups and limits.
    let minor = if problem.group_count() + problem.limit_count() == 0 { incidence.lower_bound } else { 0 };
    let lower = minor.max(clique.saturating_sub(1) as u32).max((sets > 0).into());

    // Put each element's clique in its place, and each set's absence. With no conflicts a presence is a leaf, and can
    // have a bag of two to itself. Otherwise it goes beside its absence, or takes its place if that is the leaf.
    let per_set = if problem.parts().conflicts.is_empty() || clique == 0 { 1 } else { 2 };
    let clique_of = |x: usize| if x < problem.element_count() { reduced.clique(x).len() } else { 0 };
    let stand_ins = |&vertex: &u32| (vertex as usize).checked_sub(sets).map_or(per_set, clique_of);
    let bags = (0..incidence.decomposition.bag_count()).map(|bag| incidence.decomposition.bag(bag));
    let largest = bags.map(|bag| bag.iter().map(stand_ins).sum()).max().unwrap_or(0);
    // Or give each clique a bag that also holds all the sets.
    let upper = largest.min(per_set * sets + clique).saturating_sub(1) as u32;
    Width { lower, upper: upper.max((sets > 0).into()) }
}

/// Narrows the bounds by decomposing the reduced graph itself, if it is small and memory allows.
pub(super) fn tighten(
    width: &mut Width,
    reduced: &ReducedGraph,
    settings: &Settings,
    arena: &mut Arena,
    meter: &mut Meter,
) {
    if width.lower == width.upper || reduced.size() > MAX_EDGES || meter.stopped().is_some() {
        return;
    }
    if search::min_workspace(reduced.vertices() as u64, reduced.size()) <= arena.free_bytes() as u64
        && let Ok(found) = search::decompose_in(reduced, settings, &mut arena.scope(), meter)
    {
        width.lower = width.lower.max(found.lower_bound);
        width.upper = width.upper.min(found.decomposition.width());
    }
}
