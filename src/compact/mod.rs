//! Solves over the caller's own arrays, for devices that have little flash and memory: the compact solve, which is a branch
//! and bound, and the heuristic one, which seeks no proof.

mod answer;
mod checks;
mod coarse;
mod decisions;
mod goals;
mod groups;
mod heuristic;
mod in_place;
mod load;
mod logarithm;
mod penalties;
mod point;
mod program;
mod propagate;
mod residual;
mod scales;
mod search;
mod solve;
mod steps;
mod threshold;

pub use heuristic::{solve_heuristic, solve_heuristic_with};
pub use solve::{solve_compact, solve_compact_with};
pub use steps::CompactSolver;
