//! The entry points, and conveniences for calling them.

mod any_error;
pub mod builder;
mod bytes;
mod describe;
mod entry;
mod prepared;

pub use any_error::AnyError;
pub use bytes::with_workspace;
pub use describe::describe;
pub use entry::{solve, solve_with, solve_without_methods};
pub use prepared::Prepared;
