//! Answers a question about a problem by searches of its models.

mod checks;
mod compact;
mod curve;
mod goals;
mod least_cost;
mod postsolve;
mod ranks;
mod runner;
mod solve;

pub(super) use checks::too_small;
pub use compact::{solve_compact, solve_compact_with};
pub use curve::{Curve, Point, curve, curve_with};
pub(super) use postsolve::{settle, settle_bytes};
pub(super) use ranks::narrow_order;
pub(super) use solve::solve_in;
