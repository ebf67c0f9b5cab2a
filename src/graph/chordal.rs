//! Recognizes a chordal graph (Tarjan and Yannakakis, 1984). In a maximum cardinality search of a chordal graph, and of
//! no other, each vertex's earlier neighbours form a clique.
//!
//! The earlier neighbours of the latest of them are already known to be a clique. So it is enough to check that this
//! latest neighbour is joined to all the others.

use super::adjacency::Adjacency;
use super::cardinality::CardinalitySearch;
use crate::base::arena::Arena;
use crate::base::bits::{BitMatrix, insert, is_subset, members, remove, subtract};
use crate::base::ids::{Id, NONE};
use crate::base::meter::{Halt, Meter};

/// Runs a fresh search on the subgraph of the vertices that it holds, which are the first. Returns whether that subgraph
/// is chordal. If so, each vertex's tally is its number of earlier neighbours.
pub(crate) fn is_chordal(graph: &Adjacency, search: &mut CardinalitySearch, meter: &mut Meter) -> Result<bool, Halt> {
    let count = search.order().len() as u32;
    while let Some(vertex) = search.visit() {
        let in_subgraph = graph.of(vertex).partition_point(|&other| other < count);
        let neighbours = &graph.of(vertex)[..in_subgraph];
        meter.tick(6 * neighbours.len() + 1)?;
        let earlier = neighbours.iter().copied().filter(|&other| search.turn(other) < search.turn(vertex));
        if let Some(latest) = earlier.clone().max_by_key(|&other| search.turn(other))
            && !are_all_among(earlier.filter(|&other| other != latest), graph.of(latest))
        {
            return Ok(false);
        }
        neighbours.iter().for_each(|&other| search.raise(other));
    }
    Ok(true)
}

/// Whether a sorted list holds each of some rising vertices. In a large clique the next one is mostly the list's next too.
fn are_all_among(mut vertices: impl Iterator<Item = u32>, mut sorted: &[u32]) -> bool {
    vertices.all(|vertex| {
        let skipped = if sorted.first() == Some(&vertex) { 0 } else { sorted.partition_point(|&other| other < vertex) };
        sorted = &sorted[skipped..];
        sorted.split_off_first() == Some(&vertex)
    })
}

/// The same test on the adjacency matrix of `count` vertices. A dense random graph fails it within a few vertices.
pub(crate) fn is_chordal_matrix(
    matrix: &BitMatrix<&[u64]>,
    count: usize,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<bool, Halt> {
    let arena = &mut arena.scope();
    let mut search = CardinalitySearch::new(count, count, arena)?;
    let latest_neighbours = arena.alloc(count, NONE)?;
    let visited = arena.alloc(matrix.words(), 0)?;
    let earlier = arena.alloc(matrix.words(), 0)?;
    let later = arena.alloc(matrix.words(), 0)?;
    while let Some(vertex) = search.visit() {
        later.copy_from_slice(matrix.row(vertex.index()));
        subtract(later, visited);
        earlier.copy_from_slice(matrix.row(vertex.index()));
        subtract(earlier, later);
        let latest = latest_neighbours[vertex.index()];
        if latest != NONE {
            remove(earlier, latest.index());
            if !is_subset(earlier, matrix.row(latest.index())) {
                return Ok(false);
            }
        }
        let mut work = matrix.words();
        for neighbour in members(later) {
            search.raise(neighbour as u32);
            latest_neighbours[neighbour] = vertex;
            work += 3;
        }
        insert(visited, vertex.index());
        meter.tick(work)?;
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use core::mem::MaybeUninit;
    use core::ops::ControlFlow;

    use super::*;
    use crate::base::bits::contains;
    use crate::testing::seeds;

    /// A graph is chordal if vertices whose neighbours form a clique can be removed until none is left.
    fn can_be_peeled(matrix: &BitMatrix<&[u64]>, count: usize) -> bool {
        let joined = |first: usize, second: usize| contains(matrix.row(first), second);
        let mut left: Vec<usize> = (0..count).collect();
        while let Some(at) = left.iter().position(|&vertex| {
            let neighbours: Vec<usize> = left.iter().copied().filter(|&other| joined(vertex, other)).collect();
            neighbours.iter().all(|&first| neighbours.iter().all(|&second| first == second || joined(first, second)))
        }) {
            left.swap_remove(at);
        }
        left.is_empty()
    }

    #[test]
    fn the_matrix_test_agrees_with_the_definition() {
        let mut block = vec![MaybeUninit::uninit(); 1 << 14];
        let mut outcomes = [0; 2];
        for mut random in seeds(300) {
            // Overlapping intervals are chordal, and a few more edges may spoil that.
            let count = 2 + random.below(90);
            let starts: Vec<usize> = (0..count).map(|_| random.below(40)).collect();
            let arena = &mut Arena::new(&mut block).unwrap();
            let mut matrix = BitMatrix::new(count, arena).unwrap();
            for first in 0..count {
                for second in 0..first {
                    if starts[first].abs_diff(starts[second]) < 4 || random.below(count * count) == 0 {
                        matrix.join(first, second);
                    }
                }
            }
            let matrix = matrix.freeze();
            let observer = &mut |_: &_| ControlFlow::Continue(());
            let chordal = Meter::observed(observer, |meter| is_chordal_matrix(&matrix, count, arena, meter)).unwrap();
            assert_eq!(chordal, can_be_peeled(&matrix, count));
            outcomes[usize::from(chordal)] += 1;
        }
        assert!(outcomes.iter().all(|&cases| cases > 30), "{outcomes:?}");
    }
}
