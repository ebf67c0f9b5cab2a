//! Why a selection could not be scored.

use core::fmt;

use crate::ElementId;

/// A refused call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The selection names a set that the problem does not have.
    UnknownSet {
        /// Its position in the selection.
        index: usize,
    },
    /// The selection names a set twice.
    RepeatedSet {
        /// The second position.
        index: usize,
    },
    /// The assignment does not have one entry for each element.
    AssignmentLength {
        /// The number of elements.
        expected: usize,
    },
    /// An element is assigned something other than an offer that a chosen set makes to it.
    WrongOffer {
        /// The element.
        element: ElementId,
    },
    /// An element is assigned an offer, though fewer chosen sets cover it than it needs.
    TooFewSets {
        /// The element.
        element: ElementId,
    },
    /// The workspace is too small.
    Workspace {
        /// A size in bytes that suffices.
        needed: u64,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::UnknownSet { index } => write!(f, "selected[{index}] is out of range"),
            Self::RepeatedSet { index } => write!(f, "selected[{index}] repeats an earlier set"),
            Self::AssignmentLength { expected } => write!(f, "the assignment should have {expected} entries"),
            Self::WrongOffer { element } => {
                write!(f, "element {} is assigned an offer that no chosen set makes to it", element.0)
            }
            Self::TooFewSets { element } => {
                write!(f, "element {} is assigned an offer, but needs more chosen sets", element.0)
            }
            Self::Workspace { needed } => crate::Error::Workspace { needed }.fmt(f),
        }
    }
}

impl core::error::Error for Error {}
