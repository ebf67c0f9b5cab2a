//! The schedule: which stages run, in what order, and for how long.

mod aspiration;
mod components;
mod driver;
mod search;
mod turns;

pub(super) use driver::run;
pub(super) use search::Search;
