//! The solver against brute force and a plain DP, through the public API.

#[path = "../common/mod.rs"]
mod common;

mod annealing;
mod approximation;
mod compact;
mod curves;
mod exact;
mod first_answer;
mod heuristic;
mod larger;
mod limits;
mod memory;
mod options;
mod prepared;
mod rules;
mod saturation;
mod schedule;
mod separators;
mod shapes;
mod steps;
mod structure;
mod units;
mod warm;
mod work;
