//! The stages for problems that have only items: a knapsack, plain or with conflicts. `docs/knapsack.md` has the proofs.

mod bitset;
mod clique_cover;
mod expanding_core;
mod instance;
mod item;
mod opening;
mod packing;
mod rates;
mod relaxation;
mod separators;
mod states;
#[cfg(test)]
mod tests;
mod tuning;

pub(crate) use bitset::BitsetSearch;
pub(crate) use instance::takes;
pub(crate) use opening::{solve_model, solve_problem, suits_bitsets};
pub(crate) use separators::{may_separate, regions, solve_along};
