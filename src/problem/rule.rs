//! Names one rule of a problem, to say what a selection breaks or why none exists.

use core::fmt;

use crate::base::ids::{ElementId, SetId};

/// A rule that a selection must obey.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// The budget.
    Budget,
    /// The limit on the number of sets.
    MaxSelected,
    /// This set is required.
    Required(SetId),
    /// This set is forbidden.
    Forbidden(SetId),
    /// The conflict at this position.
    Conflict(u32),
    /// The minimum of the group at this position.
    GroupMin(u32),
    /// The maximum of the group at this position.
    GroupMax(u32),
    /// This element must be covered, by as many sets as it needs.
    Element(ElementId),
    /// The weight that [`Goal::Target`](crate::Goal::Target) asks for.
    Target,
    /// The minimum of the limit at this position.
    LimitMin(u32),
    /// The maximum of the limit at this position.
    LimitMax(u32),
    /// The value that [`Options::cutoff`](crate::Options::cutoff) asks to exceed.
    Cutoff,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Budget => write!(f, "the budget"),
            Self::MaxSelected => write!(f, "the limit on the number of sets"),
            Self::Required(set) => write!(f, "the rule that set {} is required", set.0),
            Self::Forbidden(set) => write!(f, "the rule that set {} is forbidden", set.0),
            Self::Conflict(index) => write!(f, "conflict {index}"),
            Self::GroupMin(index) => write!(f, "the minimum of group {index}"),
            Self::GroupMax(index) => write!(f, "the maximum of group {index}"),
            Self::Element(element) => write!(f, "the rule that element {} must be covered", element.0),
            Self::Target => write!(f, "the target"),
            Self::LimitMin(index) => write!(f, "the minimum of limit {index}"),
            Self::LimitMax(index) => write!(f, "the maximum of limit {index}"),
            Self::Cutoff => write!(f, "the cutoff"),
        }
    }
}
