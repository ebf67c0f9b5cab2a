//! A graph as a list of edges.

use crate::base::error::{Error, Field};
use crate::base::ids::MAX_COUNT;

/// A valid undirected graph. It only borrows its edges. Loops and repeated edges are allowed, and change nothing.
#[derive(Clone, Copy, Debug)]
pub struct Graph<'a> {
    pub(crate) vertex_count: u32,
    pub(crate) edges: &'a [[u32; 2]],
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

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count as usize
    }

    /// The edges, as given.
    pub fn edges(&self) -> &'a [[u32; 2]] {
        self.edges
    }
}

pub(crate) fn check_size(vertices: usize, edges: usize) -> Result<(), Error> {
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
    fn each_edge(&self, visit: impl FnMut(u32, u32));
}

impl Edges for Graph<'_> {
    fn vertices(&self) -> usize {
        self.vertex_count()
    }

    fn edge_count(&self) -> usize {
        self.edges.len()
    }

    fn each_edge(&self, mut visit: impl FnMut(u32, u32)) {
        self.edges.iter().for_each(|&[a, b]| visit(a, b));
    }
}
