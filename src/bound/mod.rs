//! The Lagrangian relaxation: multipliers for the rows and the budget, how good ones are found, and the exact bound that
//! any give.

mod chordal;
pub(crate) mod cuts;
mod descent;
mod lagrangian;
mod line;
mod matrix;
mod multipliers;
mod pdhg;
mod simplex;
mod sweep;
mod wide;

pub(crate) use descent::{Sweeps, descend};
pub(crate) use lagrangian::{INFINITE, Lagrangian, critical_rate};
pub(crate) use line::Line;
pub(crate) use multipliers::{Multipliers, WHOLE};
pub(crate) use simplex::{Basis, Simplex, TreePlanes};
pub(crate) use wide::wide_bound;
