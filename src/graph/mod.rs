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

pub(crate) mod adjacency;
mod anneal;
mod bags;
mod bound;
pub(crate) mod cardinality;
pub(crate) mod chordal;
mod decomposition;
mod dense;
pub(crate) mod edges;
mod eliminate;
pub(crate) mod min_degree;
pub(crate) mod search;
pub(crate) mod separators;
mod shrinking;
mod sweep;
pub(crate) mod validate;

pub use decomposition::Decomposition;
pub use edges::Graph;
pub use search::{Decomposed, Settings, decompose, decompose_with, lower_bound};

pub use crate::base::error::Flaw;
