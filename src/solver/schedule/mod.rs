//! The schedule: which stages run, in what order, and for how long. `table.rs` is the place to start.

mod aspiration;
mod branching;
mod compiling;
mod components;
mod conditions;
mod search;
mod share;
mod table;
mod transposed;
mod turn;
mod turns;

pub(super) use search::{Search, Searches, Source};
pub(super) use table::resume;
pub(super) use turn::Turn;
