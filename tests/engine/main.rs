//! The solver against brute force and a plain DP, through the public API.

#[path = "../common/mod.rs"]
mod common;

mod approximation;
mod curves;
mod exact;
mod judge;
mod larger;
mod limits;
mod line;
mod memory;
mod rules;
mod warm;
