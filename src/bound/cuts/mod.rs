//! Cutting planes from the hard rows of a model: rows that every feasible assignment meets, and that a point of the
//! relaxation does not. The point only guides the choice. Each cut is derived in integers, and is exactly valid.

mod cardinality;
mod lifting;
mod mixed_integer;
mod planes;
mod separator;
#[cfg(test)]
mod tests;
mod zero_half;

pub(crate) use cardinality::add as add_cardinality_cuts;
pub(super) use lifting::CHANCE_BITS;
pub(crate) use mixed_integer::separate as round_rows;
pub(crate) use planes::Planes;
pub(super) use planes::{first_plane, uneven_detection};
pub(crate) use separator::{Separator, point};
pub(crate) use zero_half::CycleSearch;
