//! The caller's arrays.

use core::ops::Range;

use crate::base::ids::{ElementId, SetId, UNLIMITED};
use crate::base::lists::span;

/// The arrays of a problem, not yet validated. Start from [`Parts::EMPTY`] and set the fields that you need.
///
/// `set_costs` fixes the number of sets and `element_weights` the number of elements. Where all costs or all weights are
/// 1, give `set_count` or `element_count` in place of the array. Any other array may be empty.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Parts<'a> {
    /// The most that the chosen sets and the offers taken may cost together.
    pub budget: u64,
    /// The most sets that may be chosen.
    pub max_selected: u64,
    /// The number of sets; 0 means the length of `set_costs`.
    pub set_count: u32,
    /// The number of elements; 0 means the length of `element_weights`.
    pub element_count: u32,
    /// Each set's cost; empty means 1.
    pub set_costs: &'a [u64],
    /// Each set's own weight; empty means 0.
    pub set_weights: &'a [u64],
    /// What each set takes from the value when it is chosen, so that its own weight can be negative; empty means 0.
    pub set_charges: &'a [u64],
    /// Each element's weight; empty means 1.
    pub element_weights: &'a [u64],
    /// Set `s` makes the offers `offer_starts[s]..offer_starts[s + 1]`. Empty when there are no offers.
    pub offer_starts: &'a [u32],
    /// The element of each offer. A set that lists an element twice covers it once, with a choice of two offers.
    pub offer_elements: &'a [ElementId],
    /// Each offer's weight; empty means its element's weight.
    pub offer_weights: &'a [u64],
    /// Each offer's cost; empty means 0.
    pub offer_costs: &'a [u64],
    /// What each offer gives toward its element's needs; empty means 1. A set gives an element its greatest amount.
    pub offer_amounts: &'a [u32],
    /// Pairs of sets that cannot both be chosen.
    pub conflicts: &'a [[SetId; 2]],
    /// Sets that must be chosen. Their cost counts toward the budget.
    pub required_sets: &'a [SetId],
    /// Sets that must not be chosen.
    pub forbidden_sets: &'a [SetId],
    /// How many chosen sets must cover each element before it can take an offer, or what their amounts must add up to;
    /// empty or 0 means 1.
    pub element_needs: &'a [u32],
    /// Elements that must take an offer.
    pub required_elements: &'a [ElementId],
    /// Group `g` holds `group_sets[group_starts[g]..group_starts[g + 1]]`. Empty when there are no groups.
    pub group_starts: &'a [u32],
    /// The members of the groups. A set listed twice in a group counts once.
    pub group_sets: &'a [SetId],
    /// The fewest sets to choose from each group; empty means 0.
    pub group_mins: &'a [u32],
    /// The most sets to choose from each group; empty means no limit.
    pub group_maxes: &'a [u32],
    /// Limit `l` has the entries `limit_starts[l]..limit_starts[l + 1]`. Empty when there are no limits. The amounts of
    /// a limit's chosen sets must add up to within its minimum and its maximum.
    pub limit_starts: &'a [u32],
    /// The set of each entry. A set listed twice in a limit has the sum of its amounts.
    pub limit_sets: &'a [SetId],
    /// The amount of each entry, of either sign; empty means 1.
    pub limit_amounts: &'a [i64],
    /// Each limit's minimum; empty or `i64::MIN` means none.
    pub limit_mins: &'a [i64],
    /// Each limit's maximum; empty or `i64::MAX` means none.
    pub limit_maxes: &'a [i64],
    /// Element `e` has the steps `return_starts[e]..return_starts[e + 1]`. Empty when no element has any.
    ///
    /// An element with steps earns by them, in place of its weight: the amounts of its chosen sets fill the steps in order,
    /// and any more earns nothing. It has no needs, and its offers no weight, cost or probability of their own.
    #[cfg(feature = "saturation")]
    pub return_starts: &'a [u32],
    /// The units of each step.
    #[cfg(feature = "saturation")]
    pub return_units: &'a [u32],
    /// What each unit of a step earns. That never rises from one of an element's steps to the next.
    #[cfg(feature = "saturation")]
    pub return_weights: &'a [u64],
    /// The chance that each offer detects its element, out of [`CERTAIN`](crate::CERTAIN); empty means certain.
    ///
    /// An element that some offer may miss earns its weight times the chance that a chosen set detects it, rounded to a whole
    /// number. It has no needs, and its offers no weight, cost or amount of their own. A set gives it its greatest chance.
    #[cfg(feature = "saturation")]
    pub offer_probabilities: &'a [u32],
}

impl Parts<'_> {
    /// No sets, no elements and no limits.
    pub const EMPTY: Self = Self {
        budget: UNLIMITED,
        max_selected: UNLIMITED,
        set_count: 0,
        element_count: 0,
        set_costs: &[],
        set_weights: &[],
        set_charges: &[],
        element_weights: &[],
        offer_starts: &[],
        offer_elements: &[],
        offer_weights: &[],
        offer_costs: &[],
        offer_amounts: &[],
        conflicts: &[],
        required_sets: &[],
        forbidden_sets: &[],
        element_needs: &[],
        required_elements: &[],
        group_starts: &[],
        group_sets: &[],
        group_mins: &[],
        group_maxes: &[],
        limit_starts: &[],
        limit_sets: &[],
        limit_amounts: &[],
        limit_mins: &[],
        limit_maxes: &[],
        #[cfg(feature = "saturation")]
        return_starts: &[],
        #[cfg(feature = "saturation")]
        return_units: &[],
        #[cfg(feature = "saturation")]
        return_weights: &[],
        #[cfg(feature = "saturation")]
        offer_probabilities: &[],
    };

    /// The number of sets, whichever field gives it.
    #[inline]
    pub(crate) const fn sets(&self) -> usize {
        if self.set_count == 0 { self.set_costs.len() } else { self.set_count as usize }
    }

    /// The number of elements, whichever field gives it.
    #[inline]
    pub(crate) const fn elements(&self) -> usize {
        if self.element_count == 0 { self.element_weights.len() } else { self.element_count as usize }
    }

    /// An element's weight, with its default.
    #[inline]
    pub(super) fn element_weight(&self, element: ElementId) -> u64 {
        self.element_weights.get(element.index()).copied().unwrap_or(1)
    }
}

impl Default for Parts<'_> {
    fn default() -> Self {
        Self::EMPTY
    }
}

/// The arrays of [`Parts`] that state these rewards. They are empty in a build that lacks them.
#[derive(Clone, Copy)]
pub(crate) struct SaturationParts<'a> {
    pub return_starts: &'a [u32],
    pub return_units: &'a [u32],
    pub return_weights: &'a [u64],
    pub offer_probabilities: &'a [u32],
}

impl<'a> Parts<'a> {
    #[cfg(feature = "saturation")]
    #[inline(always)]
    pub(crate) const fn saturation(&self) -> SaturationParts<'a> {
        let Self { return_starts, return_units, return_weights, offer_probabilities, .. } = *self;
        SaturationParts { return_starts, return_units, return_weights, offer_probabilities }
    }

    #[cfg(not(feature = "saturation"))]
    #[inline(always)]
    pub(crate) const fn saturation(&self) -> SaturationParts<'a> {
        SaturationParts { return_starts: &[], return_units: &[], return_weights: &[], offer_probabilities: &[] }
    }

    /// The positions of an element's steps.
    #[inline(always)]
    pub(super) fn steps_of(&self, element: ElementId) -> Range<usize> {
        span(self.saturation().return_starts, element.index())
    }
}
