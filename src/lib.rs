//! Finds the best selection of sets within a budget, and proves it.
//!
//! One engine solves budgeted maximum coverage, generalized maximum coverage and knapsack with conflicts. It proves
//! in integers only, and takes all of its memory from one block that the caller lends.

#![cfg_attr(not(test), no_std)]
#![deny(unsafe_code, missing_docs)]

// The layers. Each imports only those above it here.
mod base;

pub mod graph;

mod problem;

mod model;

mod bound;

mod dp;

mod stage;

mod primal;

mod search;

mod special;

mod solver;

mod compact;

mod tools;

mod api;

#[cfg(test)]
mod audited;
#[cfg(test)]
mod testing;
// The generators and oracles in `tests/common` know the crate by its name.
#[cfg(test)]
extern crate self as maxcover;

pub use api::{AnyError, Prepared, describe, with_workspace};
pub use api::{builder, solve, solve_with, solve_without_methods};
pub use base::arena::Workspace;
pub use base::error::{Error, Field};
pub use base::ids::{ElementId, MAX_COUNT, MAX_TOTAL, SetId, UNLIMITED};
pub use base::progress::{Limit, Observer, Progress, Stage, Stages, Statistics};
pub use compact::{CompactSolver, solve_compact, solve_compact_with, solve_heuristic, solve_heuristic_with};
pub use problem::{CERTAIN, Counts, Offer, Parts, Problem, Rule, detected_weight};
pub use solver::{
    Curve, Fraction, Goal, Method, Options, Point, Solution, Solver, Status, UNSERVED, curve, curve_with,
};
#[cfg(feature = "geometry")]
pub use tools::geometry;
pub use tools::{Explanation, analysis, explain, explain_with, explain_workspace, reduction, score};
