//! The dynamic program over a tree decomposition.
//!
//! A region of free variables and exact terms becomes a graph, the graph gets an elimination order, and the tables along
//! that order become a circuit. Everything else is a pass over the circuit. Data flows that way only.

mod chain;
mod circuit;
mod lists;
mod order;
mod ranks;
mod region;
mod rows;
mod tables;

pub(crate) use chain::{Stakes, best_choice};
pub(crate) use circuit::Circuit;
pub(crate) use lists::{Entry, Lists, Sieve};
pub(crate) use ranks::{Ranks, SOFT_ONLY};
pub(crate) use region::{BETTER, Region};
