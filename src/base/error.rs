//! Why a call was refused. An error is never a solve status: an infeasible or stopped solve is an `Ok`.

use core::fmt;

use super::ids::{MAX_COUNT, MAX_TOTAL, SetId};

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
    SetCharges,
    OfferAmounts,
    LimitStarts,
    LimitSets,
    LimitAmounts,
    LimitMins,
    LimitMaxes,
    CostEpsilon,
    Cutoff,
    LeastBudget,
    MaxPoints,
    Goal,
    Method,
    SkippedStages,
    Selected,
    ReturnStarts,
    ReturnUnits,
    ReturnWeights,
    OfferProbabilities,
}

impl Field {
    /// The field's name in the source, such as `"set_costs"`.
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
            Self::SetCharges => "set_charges",
            Self::OfferAmounts => "offer_amounts",
            Self::LimitStarts => "limit_starts",
            Self::LimitSets => "limit_sets",
            Self::LimitAmounts => "limit_amounts",
            Self::LimitMins => "limit_mins",
            Self::LimitMaxes => "limit_maxes",
            Self::CostEpsilon => "cost_epsilon",
            Self::Cutoff => "cutoff",
            Self::LeastBudget => "least_budget",
            Self::MaxPoints => "max_points",
            Self::Goal => "goal",
            Self::Method => "method",
            Self::SkippedStages => "skipped_stages",
            Self::Selected => "selected",
            Self::ReturnStarts => "return_starts",
            Self::ReturnUnits => "return_units",
            Self::ReturnWeights => "return_weights",
            Self::OfferProbabilities => "offer_probabilities",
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
    /// The costs, the weights and charges, or the sizes of a limit's amounts add up to more than [`MAX_TOTAL`].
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
    /// The compact solve leaves out a rule or an option that is in use.
    Unsupported {
        /// The array or option.
        field: Field,
    },
    /// An element that has returns, or an offer that may miss, also has something that then has no meaning.
    Meaningless {
        /// The array that holds it.
        field: Field,
        /// Its position there.
        index: usize,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Length { field, expected } => write!(f, "{} should have {expected} entries", field.name()),
            Self::OutOfRange { field: field @ (Field::Epsilon | Field::CostEpsilon), .. } => {
                write!(f, "{} must be at least 0 and below 1", field.name())
            }
            Self::OutOfRange { field: Field::LeastBudget, .. } => f.write_str("least_budget is above the budget"),
            Self::OutOfRange { field: Field::MaxPoints, .. } => f.write_str("max_points must be at least 1"),
            Self::OutOfRange { field: Field::ReturnWeights, index } => {
                write!(f, "return_weights[{index}] is above the step before it: returns never rise")
            }
            Self::OutOfRange { field: Field::OfferProbabilities, index } => {
                write!(f, "offer_probabilities[{index}] is above 1, which is 1000000000")
            }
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
            Self::Irreducible { field: Field::LimitStarts } => write!(f, "the reduction cannot express limits"),
            Self::Irreducible { field } => write!(f, "{} cannot be used with the reduction", field.name()),
            Self::Unsupported { field } => write!(f, "the compact solve does not take {}", field.name()),
            Self::Meaningless { field, index } => {
                write!(f, "{}[{index}] has no meaning beside its element's returns or probabilities", field.name())
            }
            Self::ReductionOverflow => write!(f, "the reduction takes the total weight past the limit of {MAX_TOTAL}"),
            Self::ReductionTooLarge => write!(f, "the reduction has more than {MAX_COUNT} vertices or edges"),
            Self::Clash { first, second } => write!(f, "items {} and {} are in conflict", first.0, second.0),
        }
    }
}

impl core::error::Error for Error {}

/// Why a decomposition does not fit a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// A bag holds a vertex that the graph does not have.
    UnknownVertex {
        /// The bag.
        bag: u32,
        /// The vertex.
        vertex: u32,
    },
    /// A bag lists a vertex twice.
    RepeatedVertex {
        /// The bag.
        bag: u32,
        /// The vertex.
        vertex: u32,
    },
    /// A tree edge closes a cycle.
    Cycle {
        /// Its position in [`Decomposition::tree_edges`](crate::graph::Decomposition::tree_edges).
        edge: u32,
    },
    /// The tree edges do not join a bag to bag 0.
    Disconnected {
        /// The bag.
        bag: u32,
    },
    /// No bag holds a vertex.
    MissingVertex {
        /// The vertex.
        vertex: u32,
    },
    /// No bag holds both ends of an edge.
    MissingEdge {
        /// The ends.
        ends: [u32; 2],
    },
    /// The bags that hold a vertex are not connected in the tree.
    SplitVertex {
        /// The vertex.
        vertex: u32,
    },
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::UnknownVertex { bag, vertex } => write!(f, "bag {bag} holds vertex {vertex}, which the graph lacks"),
            Self::RepeatedVertex { bag, vertex } => write!(f, "bag {bag} lists vertex {vertex} twice"),
            Self::Cycle { edge } => write!(f, "tree edge {edge} closes a cycle"),
            Self::Disconnected { bag } => write!(f, "the tree does not join bag {bag} to bag 0"),
            Self::MissingVertex { vertex } => write!(f, "no bag holds vertex {vertex}"),
            Self::MissingEdge { ends: [a, b] } => write!(f, "no bag holds both ends of the edge from {a} to {b}"),
            Self::SplitVertex { vertex } => write!(f, "the bags that hold vertex {vertex} are not connected"),
        }
    }
}
