//! The entry points, and the public modules that are built on them.

pub mod analysis;
mod any_error;
pub mod builder;
mod bytes;
mod describe;
mod engine;
mod entry;
mod explain;
#[cfg(feature = "geometry")]
pub mod geometry;
mod options;
mod prepared;
pub mod reduction;
pub mod score;
mod solution;

pub use any_error::AnyError;
pub use bytes::with_workspace;
pub use describe::describe;
pub use engine::{Curve, Point, curve, curve_with};
pub use engine::{solve_compact, solve_compact_with};
pub use entry::{solve, solve_with, solve_without_methods};
pub use explain::{Explanation, explain, explain_with, explain_workspace};
pub use options::{Fraction, Goal, Method, Options};
pub use prepared::Prepared;
pub use solution::{Solution, Status, UNSERVED};
