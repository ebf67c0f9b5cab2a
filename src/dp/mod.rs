//! The dynamic program over a tree decomposition: bucket elimination, recorded as a circuit.
//!
//! A region of free variables and exact rows becomes a graph, the graph gets an elimination order, and the tables along
//! that order become a circuit. Everything else is a pass over the circuit. Data flows that way only.

mod chain;
mod circuit;
mod independent;
mod nodes;
mod order;
mod pareto;
mod region;
mod scaling;
mod states;
mod tables;

pub(crate) use chain::Choice;
pub(crate) use circuit::Circuit;
pub(crate) use independent::independent_sets;
pub(crate) use order::Survey;
pub(crate) use pareto::{Cells, Entry, Pareto, Pruning};
pub(crate) use region::{BETTER, Region, SOFT_ONLY};
pub(crate) use scaling::Scaling;
