//! Heuristics. They find good selections fast, and prove nothing.

mod bundles;
mod greedy;
mod tabu;
mod walk;

pub(crate) use greedy::{complete, round, start};
pub(crate) use tabu::tabu;
