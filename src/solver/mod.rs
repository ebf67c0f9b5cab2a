//! Answers a question about a problem: the goals, the schedule that runs the stages, and the answer.

mod checks;
mod curve;
mod goals;
mod least_cost;
mod options;
mod postsolve;
mod ranks;
mod runner;
mod schedule;
mod solution;
mod solve;

pub(crate) use checks::{check_epsilons, too_small};
pub use curve::{Curve, Point, curve, curve_with};
pub(crate) use goals::{Found, demand};
pub use options::{Fraction, Goal, Method, Options};
pub(crate) use postsolve::{Totals, settle, settle_bytes};
pub(crate) use ranks::narrow_order;
pub use solution::{Solution, Status, UNSERVED};
pub(crate) use solve::{Arrays, solve_in};
