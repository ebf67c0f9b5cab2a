//! A lower bound on treewidth. Treewidth is at least the least degree, and contracting an edge never raises it, so the
//! least degree of any graph that contractions reach is a bound. This is contraction degeneracy, with the *least-c*
//! rule of Bodlaender, Koster and Wolle (2006).

use super::edges::Edges;
use super::shrinking::Shrinking;
use crate::base::arena::Arena;
use crate::base::heap::Queue;
use crate::base::meter::{Halt, Meter};

/// The most neighbours that are compared as partners for a contraction.
const CANDIDATES: usize = 16;

/// Raises `bound` by merging a vertex of least degree, again and again, into the neighbour that shares the fewest
/// neighbours with it: that loses the fewest edges. `bound` holds however this ends.
pub(super) fn contract(graph: &impl Edges, bound: &mut u32, arena: &mut Arena, meter: &mut Meter) -> Result<(), Halt> {
    let mut queue = Queue::new(graph.vertices(), arena)?;
    let buffer = arena.alloc(graph.vertices(), 0)?;
    let mut minor = Shrinking::new(graph, arena)?;
    minor.vertices().for_each(|vertex| queue.set(vertex, minor.degree(vertex).into()));
    while let Some(vertex) = queue.pop() {
        if minor.remaining <= *bound + 1 {
            break;
        }
        let neighbours = &*minor.copy_neighbours(vertex, buffer);
        *bound = (*bound).max(neighbours.len() as u32);
        meter.tick(1 + neighbours.len() * neighbours.len().min(CANDIDATES))?;
        let stride = neighbours.len().div_ceil(CANDIDATES).max(1);
        let partner = neighbours.iter().copied().step_by(stride).min_by_key(|&partner| {
            let degree = minor.degree(partner);
            let mut joins = minor.scan(partner);
            let shared = neighbours.iter().filter(|&&other| joins(other)).count();
            (shared, degree)
        });
        minor.remove(vertex);
        let Some(partner) = partner else { continue };
        for &other in neighbours {
            if other != partner && !minor.scan(partner)(other) {
                minor.join(partner, other)?;
            }
        }
        neighbours.iter().for_each(|&other| queue.set(other, minor.degree(other).into()));
    }
    Ok(())
}
