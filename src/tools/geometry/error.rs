//! Why a scene was refused.

use core::fmt;

use crate::{MAX_COUNT, MAX_TOTAL};

/// An array of a [`Scene`](super::Scene).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Field {
    Sensors,
    Ranges,
    Costs,
    Headings,
    FieldsOfView,
    Orientations,
    Falloffs,
    Targets,
    Weights,
    Walls,
}

impl Field {
    /// The field's name in the source, such as `"fields_of_view"`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Sensors => "sensors",
            Self::Ranges => "ranges",
            Self::Costs => "costs",
            Self::Headings => "headings",
            Self::FieldsOfView => "fields_of_view",
            Self::Orientations => "orientations",
            Self::Falloffs => "falloffs",
            Self::Targets => "targets",
            Self::Weights => "weights",
            Self::Walls => "walls",
        }
    }

    /// What an entry must be, as the end of a sentence.
    pub const fn requirement(self) -> &'static str {
        match self {
            Self::Sensors | Self::Targets | Self::Walls => {
                "must have coordinates within 1e100 of 0, or a longitude within 360 and a latitude within 90 degrees"
            }
            Self::Ranges => "must be from 0 to 1e100",
            Self::Costs | Self::Weights => "must be a whole number",
            Self::Headings => "must be finite",
            Self::FieldsOfView => "must be above 0 and at most 360 degrees",
            Self::Orientations => "must be at least 1",
            Self::Falloffs => "must be from 0 to 1",
        }
    }
}

/// A refused call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An array has neither one entry for all nor one for each.
    Length {
        /// The array.
        field: Field,
        /// The number of sensors or targets.
        expected: usize,
    },
    /// An entry is NaN, infinite or outside its range.
    Invalid {
        /// The array.
        field: Field,
        /// The entry's position.
        index: usize,
    },
    /// There are more than [`MAX_COUNT`] sets, targets, walls or pairs in sight.
    TooLarge,
    /// The costs of the sets, or the weights, add up to more than [`MAX_TOTAL`].
    Overflow,
    /// The workspace is too small.
    Workspace {
        /// A size in bytes that suffices, if the workspace had at least
        /// [`Scene::min_workspace`](super::Scene::min_workspace) bytes. Otherwise it is that least size.
        needed: u64,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Length { field, expected } => {
                write!(f, "{} should have one entry for all, or {expected} entries", field.name())
            }
            Self::Invalid { field, index } => write!(f, "{}[{index}] {}", field.name(), field.requirement()),
            Self::TooLarge => write!(f, "the scene has more than {MAX_COUNT} sets, targets, walls or pairs in sight"),
            Self::Overflow => write!(f, "the scene's costs or weights add up to more than {MAX_TOTAL}"),
            Self::Workspace { needed } => crate::Error::Workspace { needed }.fmt(f),
        }
    }
}

impl core::error::Error for Error {}
