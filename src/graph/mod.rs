//! Graphs and their tree decompositions: compute one, validate one, or bound the treewidth from below.
//!
//! Vertices and bags count from 0.
//!
//! ```
//! use core::mem::MaybeUninit;
//! use maxcover::graph::{Graph, Settings, decompose};
//!
//! let square = Graph::new(4, &[[0, 1], [1, 2], [2, 3], [3, 0]])?;
//! let mut workspace = [MaybeUninit::uninit(); 4096];
//! let found = decompose(&square, &Settings::DEFAULT, &mut workspace)?;
//! assert_eq!((found.lower_bound, found.decomposition.width()), (2, 2));
//! found.decomposition.validate(&square, &mut [MaybeUninit::uninit(); 256])?;
//! # Ok::<(), maxcover::Error>(())
//! ```

mod anneal;
mod bags;
mod bound;
mod decomposition;
mod eliminate;
mod heap;
pub(crate) mod lists;
pub(crate) mod search;
mod sweep;
mod validate;

pub use decomposition::{Decomposition, Flaw};
pub use search::{Decomposed, Settings, decompose, decompose_with, lower_bound};
pub(crate) use validate::elimination_ranks;

use crate::arena::Arena;
use crate::{Error, Field, MAX_COUNT, Problem, Workspace};

/// Stands for no vertex, bag or position.
pub(crate) const NONE: u32 = u32::MAX;

/// A valid undirected graph. It only borrows its edges. Loops and repeated edges are allowed, and change nothing.
#[derive(Clone, Copy, Debug)]
pub struct Graph<'a> {
    vertex_count: u32,
    edges: &'a [[u32; 2]],
}

impl<'a> Graph<'a> {
    /// Validates the edges, in linear time and with no workspace.
    pub fn new(vertex_count: usize, edges: &'a [[u32; 2]]) -> Result<Self, Error> {
        check_size(vertex_count, edges.len())?;
        match edges.iter().position(|&[a, b]| a.max(b) as usize >= vertex_count) {
            Some(index) => Err(Error::OutOfRange { field: Field::Edges, index }),
            None => Ok(Self { vertex_count: vertex_count as u32, edges }),
        }
    }

    /// A problem's incidence graph, the one that [`Options::decomposition`](crate::Options::decomposition) refers to.
    ///
    /// Its vertices are the sets, then the elements, then the groups. Its edges are the offers, then the conflicts,
    /// then the group memberships. The size in an [`Error::Workspace`] is exact.
    pub fn incidence(problem: &Problem, workspace: &'a mut Workspace) -> Result<Self, Error> {
        check_size(problem.vertices(), problem.edge_count())?;
        let short = |_| Error::Workspace { needed: ARENA_BYTES + 8 * problem.edge_count() as u64 };
        let edges = Arena::new(workspace).and_then(|mut arena| arena.alloc(problem.edge_count(), [0; 2]));
        let edges = edges.map_err(short)?;
        let mut count = 0;
        problem.each_edge(&mut |a, b| {
            edges[count] = [a, b];
            count += 1;
        });
        Ok(Self { vertex_count: problem.vertices() as u32, edges })
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count as usize
    }

    /// The edges, as given.
    pub fn edges(&self) -> &'a [[u32; 2]] {
        self.edges
    }

    /// The least workspace, in bytes, that [`decompose`] and [`lower_bound`] accept. More memory buys a narrower result.
    pub fn min_workspace(&self) -> u64 {
        search::min_workspace(self.vertex_count.into(), self.edges.len() as u64)
    }

    /// A workspace size, in bytes, beyond which more memory rarely helps. A call touches only the part that it uses.
    pub fn ample_workspace(&self) -> u64 {
        search::ample_workspace(self.min_workspace())
    }
}

/// What an arena takes of a block for alignment and its own use.
pub(crate) const ARENA_BYTES: u64 = 16;

fn check_size(vertices: usize, edges: usize) -> Result<(), Error> {
    match (vertices > MAX_COUNT, edges > MAX_COUNT) {
        (true, _) => Err(Error::TooLarge { field: Field::Vertices }),
        (_, true) => Err(Error::TooLarge { field: Field::Edges }),
        _ => Ok(()),
    }
}

/// A graph that can list its edges, whether or not it stores them.
pub(crate) trait Edges {
    fn vertices(&self) -> usize;
    /// How many times `each_edge` calls back.
    fn edge_count(&self) -> usize;
    fn each_edge(&self, visit: &mut dyn FnMut(u32, u32));
}

impl Edges for Graph<'_> {
    fn vertices(&self) -> usize {
        self.vertex_count()
    }

    fn edge_count(&self) -> usize {
        self.edges.len()
    }

    fn each_edge(&self, visit: &mut dyn FnMut(u32, u32)) {
        self.edges.iter().for_each(|&[a, b]| visit(a, b));
    }
}

/// The incidence graph.
impl Edges for Problem<'_> {
    fn vertices(&self) -> usize {
        self.set_count() + self.element_count() + self.group_count()
    }

    fn edge_count(&self) -> usize {
        let parts = self.parts();
        parts.offer_elements.len() + parts.conflicts.len() + parts.group_sets.len()
    }

    fn each_edge(&self, visit: &mut dyn FnMut(u32, u32)) {
        let (sets, elements) = (self.set_count() as u32, self.element_count() as u32);
        for set in self.sets() {
            self.offers(set).for_each(|offer| visit(set.0, sets + offer.element.0));
        }
        self.parts().conflicts.iter().for_each(|&[a, b]| visit(a.0, b.0));
        for group in 0..self.group_count() {
            self.group_sets(group).iter().for_each(|set| visit(set.0, sets + elements + group as u32));
        }
    }
}

/// The representative of a member of a union-find forest.
pub(crate) fn find(leaders: &mut [u32], mut member: u32) -> u32 {
    while leaders[member as usize] != member {
        leaders[member as usize] = leaders[leaders[member as usize] as usize];
        member = leaders[member as usize];
    }
    member
}

/// Fills an array with 0, 1, 2 and so on.
pub(crate) fn number(array: &mut [u32]) -> &mut [u32] {
    array.iter_mut().zip(0..).for_each(|(entry, index)| *entry = index);
    array
}
