//! The compact solve: a branch and bound over the caller's own arrays, for devices that have little flash and memory.

mod decisions;
mod in_place;
mod residual;
mod search;
mod solve;
mod threshold;

pub use solve::{solve_compact, solve_compact_with};
