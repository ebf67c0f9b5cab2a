//! A sparse dual simplex method, with bound flipping and dual steepest edge (Koberstein, 2005; Huangfu and Hall, 2018).
//!
//! It works in `f64`, with tolerances and perturbed weights, so it may be wrong. Like PDHG, it only proposes multipliers:
//! the bound comes from [`Lagrangian`](super::Lagrangian), exactly. It uses only the four operations, in a fixed order, so
//! every platform takes the same pivots.
//!
//! Every column has two finite bounds, so any basis becomes dual feasible once each nonbasic column rests on the bound that
//! its reduced cost favours. A tree can therefore go from any node to any other, and there is no first phase.

mod basis;
mod buckets;
mod columns;
mod dual;
mod earnings;
mod factor;
mod markowitz;
mod pivot_row;
mod positions;
mod program;
mod proposal;
mod ratio_test;
mod solve;
mod sparse;
#[cfg(test)]
mod tests;

pub(crate) use basis::Basis;
pub(crate) use earnings::TreePlanes;
pub(crate) use solve::Simplex;
