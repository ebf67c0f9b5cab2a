//! Primal heuristics. They find good selections fast, and prove nothing.

mod annealing;
mod bundles;
mod flips;
mod greedy;
mod repair;
mod row_weighting;
mod tabu;

pub(crate) use annealing::{anneal, is_counted};
pub(crate) use greedy::{first_selections, from_hint};
pub(crate) use repair::{complete, repair, round};
pub(crate) use row_weighting::{is_cover, row_weighting};
pub(crate) use tabu::tabu;
