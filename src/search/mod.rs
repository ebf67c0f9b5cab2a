//! The stages that prove, and the schedule that runs every stage.

mod aspiration;
mod ball;
mod band;
mod branch;
mod branch_and_cut;
mod compact;
mod components;
mod core_dp;
mod count;
mod cutting;
mod driver;
mod frontier;
mod growth;
mod knapsack;
mod loose;
mod node;
mod polish;
mod pricing;
mod pseudo_costs;
mod quick_bound;
mod schedule;
mod scheme;
mod screening;
mod sites;
#[cfg(test)]
mod tests;
mod windows;

pub(crate) use band::{Band, Listing};
pub(crate) use compact::CompactSearch;
pub(crate) use driver::run;
pub(crate) use knapsack::{Opening, open, regions};
pub(crate) use schedule::Search;
pub(crate) use screening::{Screened, can_screen, screen};
