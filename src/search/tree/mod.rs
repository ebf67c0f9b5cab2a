//! Branch and bound, and branch and cut.
//!
//! [`branch`] walks the tree, and [`relaxation`] examines each [`node`], [`by_simplex`] or [`by_pdhg`].

mod branch;
mod branch_and_cut;
mod by_pdhg;
mod by_simplex;
mod cutting;
mod finisher;
mod frontier;
mod lp;
mod node;
mod pseudo_costs;
mod quick_bound;
mod refinement;
mod relaxation;
mod root;

pub(crate) use branch::Tree;
pub(crate) use branch_and_cut::BranchAndCut;
