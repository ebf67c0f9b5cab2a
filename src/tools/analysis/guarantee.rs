//! Which guarantee a problem's structure earns.

use core::fmt;

use crate::Problem;

/// What can be promised of a solve before it runs. Under each, the answer comes with
/// a proved bound, and is optimal given time. Prices often make a solve far easier than its structure alone suggests.
///
/// The promises of time hold for a plain solve: they are made of the order that the solver itself finds and follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guarantee {
    /// The reduced graph is chordal, no rule counts sets, and the solver's order is narrow. An exact solve takes
    /// pseudo-polynomial time, and an approximate one takes time polynomial in the size and 1/epsilon. Side rules and
    /// charges can void the latter, since they can leave the optimum far below the total weight.
    Chordal,
    /// The same, since the solver's order is narrow: no table along it has more than 2^20 states.
    BoundedWidth,
    /// Plain budgeted coverage: the first selection is already worth (1 - 1/e)/2 of the optimum.
    Greedy,
    /// Nothing more.
    BoundOnly,
    /// As `BoundedWidth`, for a knapsack with conflicts of any width, since those split along few minimal separators, as weakly
    /// chordal ones do.
    FewSeparators,
}

impl Guarantee {
    /// A name for machines, such as `"bounded_width"`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Chordal => "chordal",
            Self::BoundedWidth => "bounded_width",
            Self::FewSeparators => "few_separators",
            Self::Greedy => "greedy",
            Self::BoundOnly => "bound_only",
        }
    }

    pub(super) fn of(problem: &Problem, chordal: bool, narrow: bool, separable: bool) -> Self {
        let parts = problem.parts();
        let limited = parts.max_selected < problem.set_count() as u64;
        let counted = limited
            || problem.counts().may_saturate()
            || problem.group_count() + problem.limit_count() > 0
            || parts.element_needs.iter().any(|&needs| needs > 1);
        let plain = problem.counts().offers == 0 && parts.offer_amounts.is_empty() && parts.set_charges.is_empty();
        let forced = !parts.required_sets.is_empty() || !parts.required_elements.is_empty();
        if chordal && narrow && !counted {
            Self::Chordal
        } else if narrow {
            Self::BoundedWidth
        } else if separable {
            Self::FewSeparators
        } else if !counted && !forced && parts.conflicts.is_empty() && plain {
            Self::Greedy
        } else {
            Self::BoundOnly
        }
    }
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SCHEME: &str = "exact in pseudo-polynomial time and, unless there are side rules or charges, within any \
                              epsilon in polynomial time";
        const SEARCH: &str = "too wide to promise a quick proof";
        match self {
            Self::Chordal => write!(f, "{SCHEME}, since the reduced graph is chordal"),
            Self::BoundedWidth => write!(f, "{SCHEME}, since its tree decomposition is narrow"),
            Self::FewSeparators => write!(f, "{SCHEME}, since its conflicts split along few minimal separators"),
            Self::Greedy => write!(f, "at least 31% of the optimum at once, with a proved bound; {SEARCH}"),
            Self::BoundOnly => write!(f, "a proved bound with every answer; {SEARCH}"),
        }
    }
}
