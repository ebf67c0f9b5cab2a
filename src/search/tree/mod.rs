//! Branch and bound, and branch and cut.

mod branch;
mod branch_and_cut;
mod cutting;
mod frontier;
mod node;
mod pseudo_costs;
mod quick_bound;

pub(crate) use branch::Tree;
pub(crate) use branch_and_cut::BranchAndCut;
