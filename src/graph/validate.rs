//! Checks a decomposition against a graph, in near-linear time however large its bags are.

use super::{ARENA_BYTES, Decomposition, Edges, Flaw, Graph, NONE, find, number};
use crate::arena::{Arena, Full};
use crate::problem::span;
use crate::{Error, Problem, Workspace};

impl Decomposition<'_> {
    /// Succeeds if this is a tree decomposition of `graph`. An [`Error::Decomposition`] names the first flaw found.
    ///
    /// The size in an [`Error::Workspace`] suffices, so a call with an empty workspace asks for it.
    pub fn validate(&self, graph: &Graph, workspace: &mut Workspace) -> Result<(), Error> {
        let needed = ARENA_BYTES + scratch_bytes(self, graph.vertices());
        let checked = Arena::new(workspace).and_then(|mut arena| check(self, graph, &mut [], &mut arena));
        checked.map_err(|_| Error::Workspace { needed })?.map_err(Error::Decomposition)
    }
}

/// Validates a decomposition of the problem's incidence graph, and gives each vertex its position in an elimination
/// order of no greater width. The size in an [`Error::Workspace`] also suffices for the solve that follows.
pub(crate) fn elimination_ranks<'a>(
    problem: &Problem,
    decomposition: &Decomposition,
    arena: &mut Arena<'a>,
) -> Result<&'a [u32], Error> {
    let vertices = problem.vertices();
    let rest = scratch_bytes(decomposition, vertices).max(problem.counts().min_workspace());
    let short = Error::Workspace { needed: arena.peak_bytes() + 4 * vertices as u64 + 8 + rest };
    let ranks = arena.alloc(vertices, 0).map_err(|_| short)?;
    check(decomposition, problem, ranks, &mut arena.scope()).map_err(|_| short)?.map_err(Error::Decomposition)?;
    Ok(ranks)
}

/// The length of the one array that `check` divides up.
fn scratch_len(decomposition: &Decomposition, vertices: usize) -> u64 {
    3 * decomposition.bag_count() as u64 + 2 * vertices as u64 + 2 + decomposition.bag_vertices.len() as u64
}

fn scratch_bytes(decomposition: &Decomposition, vertices: usize) -> u64 {
    (4 * scratch_len(decomposition, vertices)).next_multiple_of(8)
}

/// Fills `ranks` too, unless it is empty.
fn check(
    decomposition: &Decomposition,
    graph: &dyn Edges,
    ranks: &mut [u32],
    arena: &mut Arena,
) -> Result<Result<(), Flaw>, Full> {
    let len = usize::try_from(scratch_len(decomposition, graph.vertices())).map_err(|_| Full)?;
    Ok(check_in(decomposition, graph, ranks, arena.alloc(len, 0)?))
}

fn check_in(
    decomposition: &Decomposition,
    graph: &dyn Edges,
    ranks: &mut [u32],
    scratch: &mut [u32],
) -> Result<(), Flaw> {
    let (bags, vertices) = (decomposition.bag_count(), graph.vertices());
    let (parents, scratch) = scratch.split_at_mut(bags);
    let (order, scratch) = scratch.split_at_mut(bags);
    let (degrees, scratch) = scratch.split_at_mut(bags);
    let (tops, scratch) = scratch.split_at_mut(vertices);
    let (starts, holders) = scratch.split_at_mut(vertices + 2);
    check_tree(decomposition.tree_edges, number(order))?;
    root_tree(decomposition.tree_edges, degrees, parents, order);
    list_holders(decomposition, starts, holders)?;
    let holds = |bag: u32, vertex: u32| holders[span(starts, vertex as usize)].binary_search(&bag).is_ok();

    // A vertex's bags are connected exactly when just one of them, its top, has no parent that holds it too.
    // Eliminating the vertices by their tops, leaves first, keeps each one's later neighbours within its top.
    tops.fill(NONE);
    let mut rank = 0;
    for &bag in &*order {
        for &vertex in decomposition.bag(bag as usize) {
            if holds(parents[bag as usize], vertex) {
                continue;
            }
            if core::mem::replace(&mut tops[vertex as usize], bag) != NONE {
                return Err(Flaw::SplitVertex { vertex });
            }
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
    graph.each_edge(&mut |a, b| {
        if verdict.is_ok() && !holds(tops[a as usize], b) && !holds(tops[b as usize], a) {
            verdict = Err(Flaw::MissingEdge { ends: [a, b] });
        }
    });
    verdict
}

fn check_tree(edges: &[[u32; 2]], leaders: &mut [u32]) -> Result<(), Flaw> {
    for (&[a, b], edge) in edges.iter().zip(0..) {
        let (a, b) = (find(leaders, a), find(leaders, b));
        if a == b {
            return Err(Flaw::Cycle { edge });
        }
        leaders[a.max(b) as usize] = a.min(b);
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
        (*last, parents[0]) = (0, NONE);
    }
}

/// Lists the bags that hold each vertex, in rising order. `starts` has two spare entries, and starts at 0.
fn list_holders(decomposition: &Decomposition, starts: &mut [u32], holders: &mut [u32]) -> Result<(), Flaw> {
    let bags = 0..decomposition.bag_count() as u32;
    for bag in bags.clone() {
        for &vertex in decomposition.bag(bag as usize) {
            *starts[2..].get_mut(vertex as usize).ok_or(Flaw::UnknownVertex { bag, vertex })? += 1;
        }
    }
    for at in 1..starts.len() {
        starts[at] += starts[at - 1];
    }
    for bag in bags {
        for &vertex in decomposition.bag(bag as usize) {
            let next = &mut starts[vertex as usize + 1];
            holders[*next as usize] = bag;
            *next += 1;
        }
    }
    for vertex in 0..starts.len() - 2 {
        if let Some(pair) = holders[span(starts, vertex)].windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Flaw::RepeatedVertex { bag: pair[0], vertex: vertex as u32 });
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use core::mem::MaybeUninit;

    use super::*;
    use crate::{Parts, SetId};

    /// A hub, numbered 0, in conflict with each vertex of a path. Taking the hub first would give width 5.
    const FAN: [[u32; 2]; 9] = [[0, 1], [0, 2], [0, 3], [0, 4], [0, 5], [1, 2], [2, 3], [3, 4], [4, 5]];

    fn ranks(bag_vertices: &[u32], bytes: usize) -> Result<[u32; 6], Error> {
        let conflicts = FAN.map(|pair| pair.map(SetId));
        let problem = Problem::new(Parts { set_costs: &[1; 6], conflicts: &conflicts, ..Parts::EMPTY })?;
        let decomposition = Decomposition::new(&[0, 3, 6, 9, 12], bag_vertices, &[[0, 2], [3, 0], [1, 3]])?;
        let mut block = [MaybeUninit::uninit(); 1 << 14];
        let mut arena = Arena::new(&mut block[..bytes]).unwrap();
        Ok(elimination_ranks(&problem, &decomposition, &mut arena)?.try_into().unwrap())
    }

    #[test]
    fn ranks_follow_the_tree_from_its_leaves() {
        let mut bags = [0, 2, 3, 5, 4, 0, 0, 1, 2, 3, 0, 4];
        let Err(Error::Workspace { needed }) = ranks(&bags, 64) else { panic!("64 bytes are too few") };
        assert_eq!(ranks(&bags, needed as usize), Ok([3, 2, 4, 5, 1, 0]));
        bags[8] = 3;
        assert_eq!(ranks(&bags, needed as usize), Err(Error::Decomposition(Flaw::MissingEdge { ends: [1, 2] })));
    }
}
