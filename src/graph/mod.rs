//! Graphs and their tree decompositions.

/// A tree decomposition.
#[derive(Clone, Copy, Debug)]
pub struct Decomposition<'a> {
    /// The vertices of the bags.
    pub bag_vertices: &'a [u32],
}
