//! Cutting planes for a model whose rows are all hard: rows that every feasible assignment meets, and that a point of the
//! relaxation does not. The point only guides the choice. Each cut is derived in integers, and is exactly valid.

mod cardinality;
mod mixed_integer;
mod separator;
#[cfg(test)]
mod tests;
mod zero_half;

pub(crate) use cardinality::add as add_cardinality_cuts;
pub(crate) use mixed_integer::separate as round_rows;
pub(crate) use separator::Separator;
pub(crate) use zero_half::CycleSearch;
