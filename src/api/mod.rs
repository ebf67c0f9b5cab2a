//! The entry points, and the public modules that are built on them.

pub mod analysis;
pub mod builder;
mod engine;
mod entry;
#[cfg(feature = "geometry")]
pub mod geometry;
mod options;
pub mod reduction;
pub mod score;
mod solution;

pub use engine::{curve, curve_with};
pub use entry::{solve, solve_with};
pub use options::{Fraction, Goal, Method, Options};
pub use solution::{Curve, Point, Solution, Status, UNSERVED};
