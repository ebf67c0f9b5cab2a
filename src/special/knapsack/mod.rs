//! The stages for problems that have only items: a knapsack, plain or with conflicts. `docs/knapsack.md` has the proofs.

mod bitset;
mod clique_cover;
pub(crate) mod expanding_core;
pub(crate) mod instance;
mod item;
mod opening;
mod packing;
mod rates;
mod relaxation;
pub(crate) mod separators;
mod states;
#[cfg(test)]
mod tests;
pub(crate) mod tuning;

pub(crate) use opening::{Opening, Turns, open};
pub(crate) use separators::regions;
