//! Recognizes a chordal graph. In a maximum cardinality search of one, and of no other graph, each vertex's earlier
//! neighbours form a clique.

use super::adjacency::Adjacency;
use super::cardinality::CardinalitySearch;
use crate::base::meter::{Halt, Meter};

/// Runs a fresh search on the subgraph of the vertices that it holds, which are the first. Returns whether that subgraph
/// is chordal. If so, each vertex's tally is its number of earlier neighbours.
pub(crate) fn is_chordal(graph: &Adjacency, search: &mut CardinalitySearch, meter: &mut Meter) -> Result<bool, Halt> {
    let count = search.order().len() as u32;
    while let Some(vertex) = search.visit() {
        let neighbours = &graph.of(vertex)[..graph.of(vertex).partition_point(|&other| other < count)];
        meter.tick(6 * neighbours.len() + 1)?;
        // The latest of them has a clique of earlier neighbours, so it is enough that it is joined to the others.
        let mut earlier = neighbours.iter().copied().filter(|&other| search.turn(other) < search.turn(vertex));
        if let Some(latest) = earlier.clone().max_by_key(|&other| search.turn(other))
            && !earlier.all(|other| other == latest || graph.joins(latest, other))
        {
            return Ok(false);
        }
        neighbours.iter().for_each(|&other| search.raise(other));
    }
    Ok(true)
}
