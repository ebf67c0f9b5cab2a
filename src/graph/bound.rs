//! A lower bound on treewidth. Treewidth is at least the least degree, and contracting an edge never raises it, so the
//! least degree of any graph that contractions reach is a bound.

use super::Edges;
use super::heap::Heap;
use super::lists::Shrinking;
use crate::arena::Arena;
use crate::control::{Control, Halt};

/// The most neighbours that are compared as partners for a contraction.
const CANDIDATES: usize = 16;

/// Raises `bound` by merging a vertex of least degree, again and again, into the neighbour that shares the fewest
/// neighbours with it: that loses the fewest edges. `bound` holds however this ends.
pub(super) fn contract(
    graph: &dyn Edges,
    bound: &mut u32,
    arena: &mut Arena,
    control: &mut Control,
) -> Result<(), Halt> {
    let mut heap = Heap::new(graph.vertices(), arena)?;
    let buffer = arena.alloc(graph.vertices(), 0)?;
    let mut minor = Shrinking::new(graph, arena)?;
    minor.vertices().for_each(|vertex| heap.set(vertex, minor.degree(vertex).into()));
    while let Some(vertex) = heap.pop() {
        if minor.remaining <= *bound + 1 {
            break;
        }
        let near = &*minor.copy_neighbours(vertex, buffer);
        *bound = (*bound).max(near.len() as u32);
        control.tick(1 + near.len() * near.len().min(CANDIDATES))?;
        let stride = near.len().div_ceil(CANDIDATES).max(1);
        let partner = near.iter().copied().step_by(stride).min_by_key(|&partner| {
            let degree = minor.degree(partner);
            let mut joins = minor.scan(partner);
            (near.iter().filter(|&&other| joins(other)).count(), degree)
        });
        minor.remove(vertex);
        let Some(partner) = partner else { continue };
        for &other in near {
            if other != partner && !minor.scan(partner)(other) {
                minor.join(partner, other)?;
            }
        }
        near.iter().for_each(|&other| heap.set(other, minor.degree(other).into()));
    }
    Ok(())
}
