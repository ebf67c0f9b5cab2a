//! Works out what placed sensors cover: the targets in their sight, or those in their areas.

mod areas;
mod ground;
mod library;
mod ranges;
mod sight;

pub use areas::{enclosure_note, serve_areas};
pub use ranges::{Measure, degrees_note, set_ranges};
pub use sight::{QUALITY_PLACES, Sites};
