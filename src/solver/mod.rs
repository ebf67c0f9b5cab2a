//! Answers a question about a problem. A [`Solver`] pursues a goal by searches, and each search runs the schedule.

mod answer;
mod checks;
mod curve;
mod engine;
mod goals;
mod least_cost;
mod options;
mod postsolve;
mod ranks;
mod schedule;
mod solution;
mod solve;
mod steps;

pub(crate) use answer::{Arrays, Found};
pub(crate) use checks::{check_epsilons, too_small};
pub use curve::{Curve, Point, curve, curve_with};
pub(crate) use goals::{board, demand, least_value, threshold};
pub(crate) use least_cost::least_cost_demand;
pub use options::{Fraction, Goal, Method, Options};
pub(crate) use postsolve::{tidy_bytes, tidy_offers};
pub(crate) use ranks::rank_if_narrow;
pub use solution::{Solution, Status, UNSERVED};
pub(crate) use solve::solve_in;
pub use steps::Solver;
