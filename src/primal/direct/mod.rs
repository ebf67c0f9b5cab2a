//! The heuristics that read the caller's arrays. They need no model, so they answer before one has been compiled.

mod annealing;
mod coverage;
mod first_answer;
mod gain_bound;
mod lazy_greedy;
mod loads;
mod selection;
mod side_rows;
mod waiting;

pub(crate) use annealing::{Annealing, can_anneal};
pub(crate) use first_answer::{first_answer, has_first_answer};
