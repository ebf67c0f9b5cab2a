//! An order that moves a single front across the graph. On meshes and corridors it is far narrower than the greedy
//! orders, which open many fronts that must later merge.

use super::adjacency::Adjacency;
use super::edges::Edges;
use crate::base::arena::Arena;
use crate::base::heap::Queue;
use crate::base::ids::NONE;
use crate::base::meter::{Halt, Meter};

/// In the queue, this puts a vertex that the front has not reached after all that are on it.
const NOT_REACHED: u64 = 1 << 63;

/// Writes the order and returns a bound on its width: a vertex's neighbours at its turn all lie on the front.
///
/// The next vertex is the one on the front that adds the fewest to it, and among those the one that has waited longest.
pub(super) fn order(graph: &impl Edges, order: &mut [u32], arena: &mut Arena, meter: &mut Meter) -> Result<u32, Halt> {
    // Each step makes a bag as large as the front, so give up unless they all fit in half of the memory.
    let mut room = arena.free_bytes() as u64 / 8;
    let adjacency = Adjacency::new(graph, arena)?;
    let mut queue = Queue::new(order.len(), arena)?;
    let unreached_neighbours = arena.alloc(order.len(), 0u32)?;
    // How many vertices the front had reached before each one.
    let arrivals = arena.alloc(order.len(), NONE)?;
    let is_eliminated = arena.alloc(order.len(), false)?;
    for (count, vertex) in unreached_neighbours.iter_mut().zip(0..) {
        *count = adjacency.of(vertex).len() as u32;
        queue.set(vertex, NOT_REACHED | u64::from(*count));
    }
    let mut reached = 0;
    let mut eliminated = 0;
    let mut width = 0;
    while let Some(vertex) = queue.pop() {
        order[eliminated as usize] = vertex;
        is_eliminated[vertex as usize] = true;
        eliminated += 1;
        for &new in [vertex].iter().chain(adjacency.of(vertex)) {
            if arrivals[new as usize] != NONE {
                continue;
            }
            meter.tick(16 * (1 + adjacency.of(new).len()))?;
            arrivals[new as usize] = reached;
            reached += 1;
            adjacency.of(new).iter().for_each(|&other| unreached_neighbours[other as usize] -= 1);
            for &changed in [new].iter().chain(adjacency.of(new)) {
                let at = changed as usize;
                let is_on_front = arrivals[at] != NONE && !is_eliminated[at];
                if is_on_front {
                    queue.set(changed, u64::from(unreached_neighbours[at]) << 32 | u64::from(arrivals[at]));
                }
            }
        }
        let front = reached - eliminated;
        width = width.max(front);
        room = room.checked_sub(u64::from(front) + 1).ok_or(Halt::Full)?;
    }
    Ok(width)
}
