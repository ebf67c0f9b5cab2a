//! The contract between the schedule and a stage.
//!
//! A stage is a function of a [`Context`] and of what it searches: a [`Subproblem`], or the caller's problem. It reports what
//! it learns to the context's [`Ledger`] and in no other way: a selection to [`Ledger::offer`], a bound to
//! [`Ledger::tighten`] and a fixing to [`Ledger::fix`]. Bounds and fixings need hold only for the selections that reach
//! [`Ledger::cutoff`]. It gives up by returning a [`Halt`](crate::base::meter::Halt), and all that it has reported by then
//! stands.

mod audit;
mod context;
mod demand;
mod ledger;
mod subproblem;

pub(crate) use audit::Auditor;
pub(crate) use context::Context;
pub(crate) use demand::{Demand, Objective};
pub(crate) use ledger::Ledger;
pub(crate) use subproblem::Subproblem;
