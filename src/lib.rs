//! Finds the best selection of sets within a budget, and proves it.
//!
//! One engine solves budgeted maximum coverage, generalized maximum coverage and knapsack with conflicts. It uses
//! integers only, and takes all of its memory from one block that the caller lends.

#![no_std]
#![deny(unsafe_code, missing_docs)]

#[cfg(test)]
extern crate std;

pub mod analysis;
pub mod builder;
#[cfg(feature = "geometry")]
pub mod geometry;
pub mod graph;
pub mod reduction;
pub mod score;

mod arena;
mod context;
mod control;
mod dp;
mod error;
mod heap;
mod lists;
mod local;
mod model;
mod options;
mod prices;
mod problem;
mod random;
mod ratio;
mod search;
mod solution;
mod solver;
mod tallies;
#[cfg(test)]
mod testing;
mod workspace;

pub use control::{Observer, Progress};
pub use error::{Error, Field};
pub use options::{Fraction, Goal, Method, Options};
pub use problem::{ElementId, MAX_COUNT, MAX_TOTAL, Offer, Parts, Problem, Rule, SetId, UNLIMITED};
pub use solution::{Curve, Limit, Point, Solution, Statistics, Status, UNSERVED};
pub use solver::{curve, curve_with, solve, solve_with};
pub use workspace::{Counts, Workspace};
