//! The heuristics that read the caller's arrays. They need no model, so they answer before one has been compiled.

mod annealing;
mod coverage;
mod first_answer;
mod gain_bound;
mod lazy_greedy;
mod loads;
mod relaxation;
#[cfg(feature = "saturation")]
mod saturating;
#[cfg(test)]
mod scenes;
mod selection;
mod side_rows;
mod takes;
mod tiles;
mod waiting;

pub(crate) use annealing::Annealing;
pub(crate) use first_answer::first_answer;
pub(crate) use takes::{can_anneal, has_first_answer};
pub(crate) use tiles::is_quick_to_pack;
