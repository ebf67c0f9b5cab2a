//! The problem: a borrowed view of flat arrays, validated once so that no later stage needs to check an index or a sum.

mod appraisal;
mod conflicts;
mod counts;
mod features;
mod incidence;
mod obedience;
mod parts;
mod rule;
mod scan;
mod valid;
mod validate;

pub(crate) use appraisal::Totals;
pub(crate) use conflicts::{ConflictIndex, MATRIX_SETS, conflict_matrix};
pub use counts::Counts;
pub(crate) use features::Features;
pub use parts::Parts;
pub use rule::Rule;
pub use valid::{Offer, Problem};
