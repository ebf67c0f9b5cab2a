//! Why a call was refused. An error is never a solve status: an infeasible or stopped solve is an `Ok`.

use core::fmt;

use crate::graph::Flaw;
use crate::{MAX_COUNT, MAX_TOTAL, SetId};

/// An input array or option, named as in [`Parts`](crate::Parts), [`Options`](crate::Options) or the call that takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Field {
    SetCosts,
    SetWeights,
    ElementWeights,
    OfferStarts,
    OfferElements,
    OfferWeights,
    OfferCosts,
    Conflicts,
    RequiredSets,
    ForbiddenSets,
    ElementNeeds,
    RequiredElements,
    GroupStarts,
    GroupSets,
    GroupMins,
    GroupMaxes,
    Epsilon,
    Vertices,
    Edges,
    BagStarts,
    BagVertices,
    TreeEdges,
    Items,
    Decomposition,
}

impl Field {
    /// The field's name in the source, such as `"set_costs"`.
    #[inline(never)]
    pub const fn name(self) -> &'static str {
        match self {
            Self::SetCosts => "set_costs",
            Self::SetWeights => "set_weights",
            Self::ElementWeights => "element_weights",
            Self::OfferStarts => "offer_starts",
            Self::OfferElements => "offer_elements",
            Self::OfferWeights => "offer_weights",
            Self::OfferCosts => "offer_costs",
            Self::Conflicts => "conflicts",
            Self::RequiredSets => "required_sets",
            Self::ForbiddenSets => "forbidden_sets",
            Self::ElementNeeds => "element_needs",
            Self::RequiredElements => "required_elements",
            Self::GroupStarts => "group_starts",
            Self::GroupSets => "group_sets",
            Self::GroupMins => "group_mins",
            Self::GroupMaxes => "group_maxes",
            Self::Epsilon => "epsilon",
            Self::Vertices => "vertices",
            Self::Edges => "edges",
            Self::BagStarts => "bag_starts",
            Self::BagVertices => "bag_vertices",
            Self::TreeEdges => "tree_edges",
            Self::Items => "items",
            Self::Decomposition => "decomposition",
        }
    }
}

/// A refused call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An array's length does not match the arrays that it goes with.
    Length {
        /// The array.
        field: Field,
        /// The length that it should have.
        expected: usize,
    },
    /// An index or number is outside its range.
    OutOfRange {
        /// The array or option that holds it.
        field: Field,
        /// Its position there.
        index: usize,
    },
    /// Offsets do not rise from 0 to the length of the array that they divide.
    Offsets {
        /// The offsets.
        field: Field,
        /// The position of the first wrong one.
        index: usize,
    },
    /// The costs, or the weights, add up to more than [`MAX_TOTAL`].
    Overflow {
        /// The array in which the total passes the limit.
        field: Field,
        /// The position at which it does.
        index: usize,
    },
    /// A conflict names the same set twice.
    SelfConflict {
        /// The conflict's position.
        index: usize,
    },
    /// An array has more than [`MAX_COUNT`] entries.
    TooLarge {
        /// The array.
        field: Field,
    },
    /// The workspace is too small.
    Workspace {
        /// A size in bytes that suffices for this call.
        needed: u64,
    },
    /// A tree decomposition does not fit its graph.
    Decomposition(Flaw),
    /// The reduction has no counterpart for a rule or an option.
    Irreducible {
        /// The array or option that sets it.
        field: Field,
    },
    /// The weights of the reduced problem would add up to more than [`MAX_TOTAL`].
    ReductionOverflow,
    /// An array of the reduced problem would have more than [`MAX_COUNT`] entries.
    ReductionTooLarge,
    /// Two items to lift are joined by an edge of the reduction.
    Clash {
        /// One of them.
        first: SetId,
        /// The other.
        second: SetId,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Length { field, expected } => write!(f, "{} should have {expected} entries", field.name()),
            Self::OutOfRange { field: Field::Epsilon, .. } => write!(f, "epsilon must be at least 0 and below 1"),
            Self::OutOfRange { field, index } => write!(f, "{}[{index}] is out of range", field.name()),
            Self::Offsets { field, index } => {
                write!(f, "{}[{index}] is wrong: offsets rise from 0 to the number of entries", field.name())
            }
            Self::Overflow { field, index } => {
                write!(f, "{}[{index}] takes the total past the limit of {MAX_TOTAL}", field.name())
            }
            Self::SelfConflict { index } => write!(f, "conflicts[{index}] names the same set twice"),
            Self::TooLarge { field } => write!(f, "{} has more than {MAX_COUNT} entries", field.name()),
            Self::Workspace { needed } => write!(f, "the workspace is too small: {needed} bytes are needed"),
            Self::Decomposition(flaw) => write!(f, "the tree decomposition is invalid: {flaw}"),
            Self::Irreducible { field: Field::ElementNeeds } => {
                write!(f, "the reduction cannot express an element that needs more than one set")
            }
            Self::Irreducible { field } => write!(f, "{} cannot be used with the reduction", field.name()),
            Self::ReductionOverflow => write!(f, "the reduction takes the total weight past the limit of {MAX_TOTAL}"),
            Self::ReductionTooLarge => write!(f, "the reduction has more than {MAX_COUNT} vertices or edges"),
            Self::Clash { first, second } => write!(f, "items {} and {} are in conflict", first.0, second.0),
        }
    }
}

impl core::error::Error for Error {}
