//! The contract between the schedule and a stage.
//!
//! A stage is a function of a [`Subproblem`], the [`Incumbent`], an arena and a meter. It reads the model, and may improve
//! the multipliers. It reports what it learns in three ways and no other: a bound to [`Subproblem::tighten`], a fixing to
//! [`Subproblem::fix`], and a selection to [`Incumbent::offer`]. Bounds and fixings need hold only for the assignments
//! that reach [`Incumbent::cutoff`]. It gives up by returning a [`Halt`](crate::base::meter::Halt), and all that it has
//! reported by then stands.

mod incumbent;
mod subproblem;

pub(crate) use incumbent::{Demand, Incumbent};
pub(crate) use subproblem::Subproblem;
