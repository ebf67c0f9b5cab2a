//! What a heading says about lengths, for callers whose tables are not files.

use super::heading::Heading;
use crate::unit::{Dimension, Unit};

/// What a column of this heading measures, as `travel_time` does, and in which unit, as `length_km` says.
pub fn measure_of(heading: &str) -> (Option<Dimension>, Option<Unit>) {
    let heading = Heading::read(heading, &[]);
    (heading.dimension, heading.unit)
}
