//! Solves a priced model by the DP on its *core*: the rows and variables that the multipliers leave undecided.

pub(super) mod growth;
mod knapsack;
pub(super) mod loose;
mod polish;

pub(crate) use knapsack::{KnapsackRun, solve};
