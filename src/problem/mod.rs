//! The problem: a borrowed view of flat arrays, validated once so that no later stage needs to check an index or a sum.

mod appraisal;
mod conflicts;
mod counts;
mod features;
mod hazard;
mod incidence;
mod obedience;
mod parts;
mod rule;
mod saturation;
mod scan;
mod valid;
mod validate;
mod validate_saturation;

pub(crate) use appraisal::Totals;
pub(crate) use conflicts::{ConflictIndex, MATRIX_SETS, conflict_matrix};
pub use counts::Counts;
pub(crate) use features::Features;
pub use hazard::{CERTAIN, detected_weight};
pub(crate) use hazard::{CERTAIN_HAZARD, HALVING, MISS_BITS, detected, miss, miss_slope};
pub use parts::Parts;
pub use rule::Rule;
pub(crate) use saturation::{Supplies, Tier, returns_at};
pub use valid::{Offer, Problem};
