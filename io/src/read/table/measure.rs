//! What a heading says about lengths and coverage, for callers whose tables are not files.

use super::Role;
use super::evidence::{BANDS, among};
use super::heading::Heading;
use crate::unit::{Dimension, Unit};

/// What a column of this heading measures, as `travel_time` does, and in which unit, as `length_km` says.
pub fn measure_of(heading: &str) -> (Option<Dimension>, Option<Unit>) {
    let heading = Heading::read(heading, &[]);
    (heading.dimension, heading.unit_of_measure())
}

/// Whether a column of this heading says which pairs count, as `visible` does.
pub fn is_heading_of_coverage(heading: &str) -> bool {
    Heading::read(heading, &[]).role.is_some_and(|(role, _)| role == Role::Coverage)
}

/// Whether a column of this heading holds the upper ends of bands of time or distance, as `ToBreak` does.
pub fn is_heading_of_bands(heading: &str) -> bool {
    among(BANDS, &Heading::read(heading, &[]).words.concat())
}
