//! What every layer builds on: memory, work, small data structures, the tuning table and the errors.

pub(crate) mod arena;
pub(crate) mod bits;
pub(crate) mod error;
pub(crate) mod forest;
pub(crate) mod heap;
pub(crate) mod ids;
pub(crate) mod lists;
pub(crate) mod meter;
pub(crate) mod moves;
pub(crate) mod optional;
pub(crate) mod progress;
pub(crate) mod random;
pub(crate) mod ratio;
pub(crate) mod tuning;
pub(crate) mod vector;
