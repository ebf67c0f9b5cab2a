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
    // Each finished subtree waits, by its top bag, in the list of the step that eliminates the first of that bag's
    // remaining vertices. The last list is of the subtrees that have none.
    let first_waiting = arena.alloc(count + 1, NONE)?;
    let next_waiting = arena.alloc(count, NONE)?;
    // For each vertex, the last vertex whose bag it was gathered for.
    let gathered_for = arena.alloc(count, NONE)?;
    let starts = arena.alloc(count + 1, 0u32)?;
    let mut tree = TreeEdges { edges: arena.alloc(count, [0; 2])?, len: 0 };
    // The pile always ends in room for all the vertices that remain, which holds the next bag while it is gathered.
    let mut pile = arena.piles::<u32, u64>();
    pile.extend(count, 0)?;

    let mut bag_count = 0;
    let mut step = 0;
    while step < steps {
        // A vertex's bag is itself, its later neighbours, and what remains of the bags that wait for it.
        let vertex = order[step];
        let start = starts[bag_count] as usize;
        let (stored, gathered) = pile.front().split_at_mut(start);
        let mut size = 0;
        let mut parent_step = count;
        // Adds those of some members that remain, and counts them.
        let mut gather = |members: &[u32]| {
            let mut remaining = 0;
            for &member in members.iter().filter(|&&member| ranks[member as usize] as usize >= step) {
                remaining += 1;
                if gathered_for[member as usize] != vertex {
                    gathered_for[member as usize] = vertex;
                    gathered[size] = member;
                    size += 1;
                    if member != vertex {
                        parent_step = parent_step.min(ranks[member as usize] as usize);
                    }
                }
            }
            remaining
        };
        gather(&[vertex]);
        gather(adjacency.of(vertex));
        let mut fullest_child = NONE;
        let mut most_remaining = 0;
        let mut child = first_waiting[step];
        while child != NONE {
            let remaining = gather(&stored[span(starts, child as usize)]);
            if (remaining, child) > (most_remaining, fullest_child) {
                fullest_child = child;
                most_remaining = remaining;
            }
            child = next_waiting[child as usize];
        }

        // A child that holds the whole bag stands for it.
        let mut bag = fullest_child;
        if most_remaining < size {
            let Ok(end) = u32::try_from(start + size + count) else { break };
            let missing_room = (end as usize - step - 1).saturating_sub(pile.len());
            let Ok(()) = pile.extend(missing_room, 0) else { break };
            bag = bag_count as u32;
            bag_count += 1;
            starts[bag_count] = (start + size) as u32;
            pile.front()[start..start + size].sort_unstable();
        }
        tree.attach(first_waiting[step], next_waiting, bag);
        next_waiting[bag as usize] = first_waiting[parent_step];
        first_waiting[parent_step] = bag;
        step += 1;
    }

    let mut root = first_waiting[count];
    if step < count {
        let start = starts[bag_count] as usize;
        let rest = &mut pile.front()[start..start + count - step];
        rest.copy_from_slice(&order[step..]);
        rest.sort_unstable();
        root = bag_count as u32;
        bag_count += 1;
        starts[bag_count] = (start + rest.len()) as u32;
    }
    for &first in &first_waiting[step..] {
        tree.attach(first, next_waiting, root);
    }
    debug_assert_eq!(tree.len, bag_count.saturating_sub(1), "the bags form one tree");
    pile.truncate(starts[bag_count] as usize);
    Ok(Decomposition::unchecked(&starts[..=bag_count], pile.finish().0, &tree.edges[..tree.len]))
}

struct TreeEdges<'a> {
    edges: &'a mut [[u32; 2]],
    len: usize,
}

impl TreeEdges<'_> {
    /// Joins each bag of the waiting list that starts at `first` to `parent`, which may itself be in that list.
    fn attach(&mut self, first: u32, next_waiting: &[u32], parent: u32) {
        let mut child = first;
        while child != NONE {
            if child != parent {
                self.edges[self.len] = [child, parent];
                self.len += 1;
            }
            child = next_waiting[child as usize];
        }
    }
}
