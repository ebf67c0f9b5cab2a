//! Primal heuristics. They find good selections fast, and prove nothing.

mod bundles;
mod direct;
mod flips;
mod greedy;
mod repair;
mod row_weighting;
mod tabu;

pub(crate) use direct::{Annealing, can_anneal, first_answer, has_first_answer, is_quick_to_pack};
pub(crate) use greedy::{first_selections, from_hint};
pub(crate) use repair::{complete, repair, round};
pub(crate) use row_weighting::{is_cover, row_weighting};
pub(crate) use tabu::tabu;
