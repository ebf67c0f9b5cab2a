//! An order that moves a single front across the graph. On meshes and corridors it is far narrower than the greedy
//! orders, which open many fronts that must later merge.

use super::adjacency::Adjacency;
use super::edges::Edges;
use crate::base::arena::Arena;
use crate::base::heap::Queue;
use crate::base::ids::NONE;
use crate::base::meter::{Halt, Meter};

/// Writes the order and returns a bound on its width: a vertex's neighbours at its turn all lie on the front.
///
/// The next vertex is the one on the front that adds the fewest to it, and among those the one that has waited longest.
pub(super) fn order(graph: &impl Edges, order: &mut [u32], arena: &mut Arena, meter: &mut Meter) -> Result<u32, Halt> {
    // Each step makes a bag as large as the front, so give up unless they all fit in half of the memory.
    let mut room = arena.free_bytes() as u64 / 8;
    let adjacency = Adjacency::new(graph, arena)?;
    let mut queue = Queue::new(order.len(), arena)?;
    // For each vertex, its neighbours that the front has not reached, and when the front reached the vertex itself.
    let (fresh, arrivals) = (arena.alloc(order.len(), 0u32)?, arena.alloc(order.len(), NONE)?);
    let gone = arena.alloc(order.len(), false)?;
    for (count, vertex) in fresh.iter_mut().zip(0..) {
        *count = adjacency.of(vertex).len() as u32;
        queue.set(vertex, 1 << 63 | u64::from(*count));
    }
    let (mut reached, mut done, mut width) = (0, 0, 0);
    while let Some(vertex) = queue.pop() {
        (order[done as usize], gone[vertex as usize]) = (vertex, true);
        done += 1;
        for &new in [vertex].iter().chain(adjacency.of(vertex)) {
            if arrivals[new as usize] != NONE {
                continue;
            }
            meter.tick(16 * (1 + adjacency.of(new).len()))?;
            arrivals[new as usize] = reached;
            reached += 1;
            adjacency.of(new).iter().for_each(|&other| fresh[other as usize] -= 1);
            for &changed in [new].iter().chain(adjacency.of(new)) {
                let at = changed as usize;
                if arrivals[at] != NONE && !gone[at] {
                    queue.set(changed, u64::from(fresh[at]) << 32 | u64::from(arrivals[at]));
                }
            }
        }
        width = width.max(reached - done);
        room = room.checked_sub(u64::from(reached - done) + 1).ok_or(Halt::Full)?;
    }
    Ok(width)
}
