//! Solves a priced model by the DP on its *core*: the rows and variables that the multipliers leave undecided.

pub(super) mod growth;
pub(super) mod job;
mod knapsack;
pub(super) mod loose;
mod polish;
mod run;

pub(crate) use growth::leaves_rewards_priced;
pub(crate) use knapsack::{CoreDp, CoreDps, solve};
pub(crate) use run::KnapsackRun;
