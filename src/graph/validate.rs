//! Checks a decomposition against a graph, in near-linear time however large its bags are.

use core::convert::Infallible;

use super::decomposition::Decomposition;
use super::edges::{Edges, Graph};
use crate::base::arena::{ARENA_BYTES, Arena, Full, Workspace};
use crate::base::error::{Error, Flaw};
use crate::base::forest::{number, unite};
use crate::base::ids::{By, NONE};
use crate::base::lists::Lists;

impl Decomposition<'_> {
    /// Succeeds if this is a tree decomposition of `graph`. An [`Error::Decomposition`] names the first flaw found.
    pub fn validate(&self, graph: &Graph, workspace: &mut Workspace) -> Result<(), Error> {
        let checked = Arena::new(workspace).and_then(|mut arena| check(self, graph, &mut [], &mut arena));
        checked
            .map_err(|_| Error::Workspace { needed: self.validation_workspace(graph) })?
            .map_err(Error::Decomposition)
    }

    /// A workspace size, in bytes, that suffices for [`validate`](Self::validate).
    pub fn validation_workspace(&self, graph: &Graph) -> u64 {
        ARENA_BYTES + scratch_bytes(self, graph.vertices())
    }
}

/// The length of the one array that `check` divides up.
fn scratch_len(decomposition: &Decomposition, vertices: usize) -> u64 {
    3 * decomposition.bag_count() as u64 + 2 * vertices as u64 + decomposition.bag_vertices.len() as u64
}

/// The memory that `check` takes.
pub(crate) fn scratch_bytes(decomposition: &Decomposition, vertices: usize) -> u64 {
    (4 * scratch_len(decomposition, vertices)).next_multiple_of(8)
}

/// Validates a decomposition. Unless `ranks` is empty, it receives each vertex's position in an elimination order of no
/// greater width.
pub(crate) fn check(
    decomposition: &Decomposition,
    graph: &impl Edges,
    ranks: &mut [u32],
    arena: &mut Arena,
) -> Result<Result<(), Flaw>, Full> {
    let len = usize::try_from(scratch_len(decomposition, graph.vertices())).map_err(|_| Full)?;
    Ok(check_in(decomposition, graph, ranks, arena.alloc(len, 0)?))
}

fn check_in(
    decomposition: &Decomposition,
    graph: &impl Edges,
    ranks: &mut [u32],
    scratch: &mut [u32],
) -> Result<(), Flaw> {
    let bags = decomposition.bag_count();
    let vertices = graph.vertices();
    let (parents, scratch) = scratch.split_at_mut(bags);
    let (order, scratch) = scratch.split_at_mut(bags);
    let (degrees, scratch) = scratch.split_at_mut(bags);
    let (tops, scratch) = scratch.split_at_mut(vertices);
    let (heads, holders) = scratch.split_at_mut(vertices);
    check_tree(decomposition.tree_edges, number(order))?;
    root_tree(decomposition.tree_edges, degrees, parents, order);
    let holders = list_holders(decomposition, heads, holders)?;
    let holds = |bag: u32, vertex: u32| holders.get(vertex).binary_search(&bag).is_ok();

    // A vertex's bags are connected exactly when just one of them, its top, has no parent that holds it too.
    // Eliminating the vertices by their tops, leaves first, keeps each one's later neighbours within its top.
    tops.fill(NONE);
    let mut rank = 0;
    for &bag in &*order {
        for &vertex in decomposition.bag(bag as usize) {
            if holds(parents[bag as usize], vertex) {
                continue;
            }
            if tops[vertex as usize] != NONE {
                return Err(Flaw::SplitVertex { vertex });
            }
            tops[vertex as usize] = bag;
            if let Some(slot) = ranks.get_mut(vertex as usize) {
                *slot = rank;
                rank += 1;
            }
        }
    }
    if let Some(vertex) = tops.iter().position(|&top| top == NONE) {
        return Err(Flaw::MissingVertex { vertex: vertex as u32 });
    }

    // Two subtrees meet exactly when one holds the other's top.
    let mut verdict = Ok(());
    graph.each_edge(|a, b| {
        if verdict.is_ok() && !holds(tops[a as usize], b) && !holds(tops[b as usize], a) {
            verdict = Err(Flaw::MissingEdge { ends: [a, b] });
        }
    });
    verdict
}

fn check_tree(edges: &[[u32; 2]], leaders: &mut [u32]) -> Result<(), Flaw> {
    for (&[a, b], edge) in edges.iter().zip(0..) {
        let were_apart = unite(leaders, a, b);
        if !were_apart {
            return Err(Flaw::Cycle { edge });
        }
    }
    match (1..leaders.len() as u32).find(|&bag| leaders[bag as usize] == bag) {
        Some(bag) => Err(Flaw::Disconnected { bag }),
        None => Ok(()),
    }
}

/// Roots a tree at bag 0 by peeling leaves, and lists each bag before its parent. `degrees` and `parents` start at 0.
fn root_tree(edges: &[[u32; 2]], degrees: &mut [u32], parents: &mut [u32], order: &mut [u32]) {
    // `parents` holds the exclusive or of a bag's remaining neighbours: for a leaf, its parent.
    for &[a, b] in edges {
        for (bag, other) in [(a, b), (b, a)] {
            degrees[bag as usize] += 1;
            parents[bag as usize] ^= other;
        }
    }
    let mut count = 0;
    for mut bag in 1..order.len() {
        while bag != 0 && degrees[bag] == 1 {
            let parent = parents[bag] as usize;
            degrees[bag] = 0;
            degrees[parent] -= 1;
            parents[parent] ^= bag as u32;
            order[count] = bag as u32;
            count += 1;
            bag = parent;
        }
    }
    if let Some(last) = order.last_mut() {
        *last = 0;
        parents[0] = NONE;
    }
}

/// Lists the bags that hold each vertex, in rising order.
fn list_holders<'a>(
    decomposition: &Decomposition,
    heads: &'a mut [u32],
    room: &'a mut [u32],
) -> Result<Lists<'a, u32, u32>, Flaw> {
    let members = |bag: u32| decomposition.bag(bag as usize).iter().map(move |&vertex| (bag, vertex));
    let pairs = || (0..decomposition.bag_count() as u32).flat_map(members);
    if let Some((bag, vertex)) = pairs().find(|&(_, vertex)| vertex as usize >= heads.len()) {
        return Err(Flaw::UnknownVertex { bag, vertex });
    }
    let Ok(holders) = Lists::gather_into::<Infallible>(
        By::of_mut(heads),
        |_| Ok(room),
        |sink| {
            pairs().for_each(|(bag, vertex)| sink.put(vertex, bag));
        },
    );
    for vertex in holders.heads.ids() {
        if let Some(pair) = holders.get(vertex).windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Flaw::RepeatedVertex { bag: pair[0], vertex });
        }
    }
    Ok(holders)
}

#[cfg(test)]
mod tests {
    use core::mem::MaybeUninit;

    use super::*;

    /// A hub, numbered 0, joined to each vertex of a path. Taking the hub first would give width 5.
    const FAN: [[u32; 2]; 9] = [[0, 1], [0, 2], [0, 3], [0, 4], [0, 5], [1, 2], [2, 3], [3, 4], [4, 5]];

    fn ranks(bag_vertices: &[u32]) -> Result<[u32; 6], Flaw> {
        let decomposition = Decomposition::new(&[0, 3, 6, 9, 12], bag_vertices, &[[0, 2], [3, 0], [1, 3]]).unwrap();
        let (mut block, mut ranks) = ([MaybeUninit::uninit(); 1024], [0; 6]);
        let arena = &mut Arena::new(&mut block).unwrap();
        check(&decomposition, &Graph::new(6, &FAN).unwrap(), &mut ranks, arena).unwrap().map(|()| ranks)
    }

    #[test]
    fn ranks_follow_the_tree_from_its_leaves() {
        let mut bags = [0, 2, 3, 5, 4, 0, 0, 1, 2, 3, 0, 4];
        assert_eq!(ranks(&bags), Ok([3, 2, 4, 5, 1, 0]));
        bags[8] = 3;
        assert_eq!(ranks(&bags), Err(Flaw::MissingEdge { ends: [1, 2] }));
    }
}
