//! What is built on the solver: analysis, geometry, the reduction, explanations and scoring.

pub mod analysis;
mod explain;
#[cfg(feature = "geometry")]
pub mod geometry;
pub mod reduction;
pub mod score;

pub use explain::{Explanation, explain, explain_with, explain_workspace};
