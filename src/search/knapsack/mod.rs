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
mod turns;

pub(crate) use opening::{Opening, open};
pub(crate) use separators::regions;
pub(crate) use turns::Turns;
pub(super) use turns::take_turns;
