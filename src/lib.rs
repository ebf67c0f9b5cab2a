//! Finds the best selection of sets within a budget, and proves it.
//!
//! One engine solves budgeted maximum coverage, generalized maximum coverage and knapsack with conflicts. It uses
//! integers only, and takes all of its memory from one block that the caller lends.

#![no_std]
#![allow(unexpected_cfgs)]
#![deny(unsafe_code, missing_docs)]

#[cfg(any(test, tuning))]
extern crate std;

#[cfg(not(tuning))]
const fn tune(_: usize, default: i64) -> i64 {
    default
}
#[cfg(tuning)]
fn tune(index: usize, default: i64) -> i64 {
    static ALL: std::sync::LazyLock<[Option<i64>; 64]> = std::sync::LazyLock::new(|| {
        core::array::from_fn(|i| std::env::var(std::format!("T{i}")).ok().and_then(|v| v.parse().ok()))
    });
    ALL[index].unwrap_or(default)
}
macro_rules! trace {
    ($($t:tt)*) => {
        #[cfg(tuning)]
        if $crate::tune(63, 0) > 0 {
            std::eprintln!($($t)*);
        }
    };
}
use trace;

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
mod workspace;

pub use control::{Observer, Progress};
pub use error::{Error, Field};
pub use options::{Fraction, Goal, Method, Options};
pub use problem::{ElementId, MAX_COUNT, MAX_TOTAL, Offer, Parts, Problem, Rule, SetId, UNLIMITED};
pub use solution::{Curve, Limit, Point, Solution, Statistics, Status, UNSERVED};
pub use solver::{curve, curve_with, solve, solve_with};
pub use workspace::{Counts, Workspace};
