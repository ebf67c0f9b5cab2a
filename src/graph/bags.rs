//! Turns an elimination order into a tree decomposition of no greater width, in which no bag repeats part of a child's.

use super::adjacency::Adjacency;
use super::decomposition::Decomposition;
use super::edges::Edges;
use crate::base::arena::{Arena, Full};
use crate::base::ids::NONE;
use crate::base::lists::span;

/// Follows `order` for `steps` vertices, or as far as memory allows, and puts the rest in one bag.
///
/// Takes 40 bytes a vertex and 8 an edge, and grows into the rest of the arena.
pub(super) fn build<'a>(
    graph: &impl Edges,
    order: &[u32],
    steps: usize,
    arena: &mut Arena<'a>,
) -> Result<Decomposition<'a>, Full> {
    let count = order.len();
    let adjacency = Adjacency::new(graph, arena)?;
    let ranks = arena.alloc(count, 0)?;
    order.iter().zip(0..).for_each(|(&vertex, rank)| ranks[vertex as usize] = rank);
    // Each finished subtree waits, by its top bag, in a list kept by its next vertex to go. The last list is of those
    // that have no such vertex.
    let (first_waiting, next_waiting) = (arena.alloc(count + 1, NONE)?, arena.alloc(count, NONE)?);
    let seen = arena.alloc(count, NONE)?;
    let (starts, edges) = (arena.alloc(count + 1, 0u32)?, arena.alloc(count, [0; 2])?);
    // The pile always ends in room for all the vertices that remain, which holds the next bag while it is gathered.
    let mut pile = arena.piles::<u32, u64>();
    pile.extend(count, 0)?;
    let (mut bags, mut edge_count, mut step) = (0, 0, 0);
    let mut attach = |mut waiting: u32, bag: u32, next_waiting: &[u32]| {
        while waiting != NONE {
            if waiting != bag {
                edges[edge_count] = [waiting, bag];
                edge_count += 1;
            }
            waiting = next_waiting[waiting as usize];
        }
    };

    while step < steps {
        let (vertex, start) = (order[step], starts[bags] as usize);
        let (stored, gathered) = pile.front().split_at_mut(start);
        let (mut size, mut next) = (0, count);
        // Adds the members that remain, and counts them.
        let mut gather = |members: &[u32]| {
            let mut remaining = 0;
            for &member in members.iter().filter(|&&member| ranks[member as usize] as usize >= step) {
                remaining += 1;
                if core::mem::replace(&mut seen[member as usize], vertex) != vertex {
                    gathered[size] = member;
                    size += 1;
                    next = if member == vertex { next } else { next.min(ranks[member as usize] as usize) };
                }
            }
            remaining
        };
        gather(&[vertex]);
        gather(adjacency.of(vertex));
        let (mut waiting, mut fullest) = (first_waiting[step], (0, NONE));
        while waiting != NONE {
            fullest = fullest.max((gather(&stored[span(starts, waiting as usize)]), waiting));
            waiting = next_waiting[waiting as usize];
        }
        let mut bag = fullest.1;
        if fullest.0 < size {
            let Ok(end) = u32::try_from(start + size + count) else { break };
            if pile.extend((end as usize - step - 1).saturating_sub(pile.len()), 0).is_err() {
                break;
            }
            bag = bags as u32;
            bags += 1;
            starts[bags] = (start + size) as u32;
            pile.front()[start..start + size].sort_unstable();
        }
        attach(first_waiting[step], bag, next_waiting);
        next_waiting[bag as usize] = core::mem::replace(&mut first_waiting[next], bag);
        step += 1;
    }

    if step < count {
        let start = starts[bags] as usize;
        let rest = &mut pile.front()[start..start + count - step];
        rest.copy_from_slice(&order[step..]);
        rest.sort_unstable();
        bags += 1;
        starts[bags] = (start + rest.len()) as u32;
    }
    let root = if step < count { bags as u32 - 1 } else { first_waiting[count] };
    first_waiting[step..].iter().for_each(|&waiting| attach(waiting, root, next_waiting));
    pile.truncate(starts[bags] as usize);
    Ok(Decomposition::unchecked(&starts[..=bags], pile.finish().0, &edges[..edge_count]))
}
