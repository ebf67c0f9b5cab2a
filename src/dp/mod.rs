//! The dynamic program over a tree decomposition: bucket elimination (Dechter, 1999), recorded as a circuit.
//!
//! Data flows one way:
//!
//! 1. `region` turns some free variables and exact rows into a graph.
//! 2. `order` gives the graph an elimination order. Each connected component becomes one *tree* of bags.
//! 3. `tables` and `join` build the tables along that order, and record how each state arises as the `arcs` of a `circuit`.
//!    A `tabulation` goes through these three steps in such a way that it can pause.
//! 4. Everything else is a pass over the circuit. `pareto` lists each tree's costs and gains, `chain` spends the budget
//!    across the trees, and `scaling` does both with values rounded to a grid.
//!
//! The DP minimises *penalties*, which measure how far an assignment lies below the Lagrangian bound: see
//! [`Lagrangian`](crate::bound::Lagrangian). None is negative, so a partial sum that is too large can be dropped.

mod arcs;
mod chain;
mod circuit;
mod independent;
mod join;
mod order;
mod pareto;
mod region;
mod scaling;
mod states;
mod tables;
mod tabulation;

pub(crate) use chain::Choice;
pub(crate) use circuit::Circuit;
pub(crate) use independent::independent_sets;
pub(crate) use order::Survey;
pub(crate) use pareto::{Cells, Entry, Pareto, Pruning};
pub(crate) use region::{BETTER, Region, SOFT_ONLY};
pub(crate) use scaling::Scaling;
pub(crate) use tabulation::Tabulation;
