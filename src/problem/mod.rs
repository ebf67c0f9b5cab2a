//! The problem: a borrowed view of flat arrays, validated once so that no later stage needs to check an index or a sum.

mod rule;
mod validate;

use core::ops::Range;

pub use rule::Rule;

use crate::{Counts, Error};

/// A budget or a limit on the number of sets that never binds.
pub const UNLIMITED: u64 = u64::MAX;

/// The most that all costs together, and all weights together, may add up to: 2^61.
pub const MAX_TOTAL: u64 = 1 << 61;

/// The most entries that an array of a problem may have: 2^26.
pub const MAX_COUNT: usize = 1 << 26;

/// The index of a set, or of an item in knapsack with conflicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct SetId(pub u32);

/// The index of an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct ElementId(pub u32);

impl SetId {
    /// The index, for use on a slice.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl ElementId {
    /// The index, for use on a slice.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a set offers one element. An element takes at most one offer, and only from a chosen set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Offer {
    /// The offer's position in [`Parts::offer_elements`].
    pub index: u32,
    /// The element served.
    pub element: ElementId,
    /// What taking the offer is worth.
    pub weight: u64,
    /// What taking the offer costs, on top of the set's cost.
    pub cost: u64,
}

/// The arrays of a problem, not yet validated. Start from [`Parts::EMPTY`] and set the fields that you need.
///
/// `set_costs` fixes the number of sets and `element_weights` the number of elements. Any other array may be empty.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Parts<'a> {
    /// The most that the chosen sets and the offers taken may cost together.
    pub budget: u64,
    /// The most sets that may be chosen.
    pub max_selected: u64,
    /// Each set's cost.
    pub set_costs: &'a [u64],
    /// Each set's own weight; empty means 0.
    pub set_weights: &'a [u64],
    /// Each element's weight.
    pub element_weights: &'a [u64],
    /// Set `s` makes the offers `offer_starts[s]..offer_starts[s + 1]`. Empty when there are no offers.
    pub offer_starts: &'a [u32],
    /// The element of each offer. A set that lists an element twice covers it once, with a choice of two offers.
    pub offer_elements: &'a [ElementId],
    /// Each offer's weight; empty means its element's weight.
    pub offer_weights: &'a [u64],
    /// Each offer's cost; empty means 0.
    pub offer_costs: &'a [u64],
    /// Pairs of sets that cannot both be chosen.
    pub conflicts: &'a [[SetId; 2]],
    /// Sets that must be chosen. Their cost counts toward the budget.
    pub required_sets: &'a [SetId],
    /// Sets that must not be chosen.
    pub forbidden_sets: &'a [SetId],
    /// How many chosen sets must cover each element before it can take an offer; empty or 0 means 1.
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
}

impl Parts<'_> {
    /// No sets, no elements and no limits.
    pub const EMPTY: Self = Self {
        budget: UNLIMITED,
        max_selected: UNLIMITED,
        set_costs: &[],
        set_weights: &[],
        element_weights: &[],
        offer_starts: &[],
        offer_elements: &[],
        offer_weights: &[],
        offer_costs: &[],
        conflicts: &[],
        required_sets: &[],
        forbidden_sets: &[],
        element_needs: &[],
        required_elements: &[],
        group_starts: &[],
        group_sets: &[],
        group_mins: &[],
        group_maxes: &[],
    };
}

impl Default for Parts<'_> {
    fn default() -> Self {
        Self::EMPTY
    }
}

/// A valid problem. It only borrows its arrays, so they may sit in flash.
///
/// The accessors index like slices do: they expect the ids of this problem's own sets, elements, offers and groups.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    parts: Parts<'a>,
}

impl<'a> Problem<'a> {
    /// Validates the arrays, in linear time and with no workspace.
    pub fn new(parts: Parts<'a>) -> Result<Self, Error> {
        validate::check(&parts)?;
        Ok(Self { parts })
    }

    /// The same problem under another budget.
    #[must_use]
    pub fn with_budget(mut self, budget: u64) -> Self {
        self.parts.budget = budget;
        self
    }

    /// The arrays.
    pub fn parts(&self) -> &Parts<'a> {
        &self.parts
    }

    /// The sizes from which workspace needs follow.
    pub fn counts(&self) -> Counts {
        Counts::of(&self.parts)
    }

    /// The number of sets.
    pub fn set_count(&self) -> usize {
        self.parts.set_costs.len()
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.parts.element_weights.len()
    }

    /// The number of groups.
    pub fn group_count(&self) -> usize {
        self.parts.group_starts.len().saturating_sub(1)
    }

    /// All sets, in order.
    pub fn sets(&self) -> impl DoubleEndedIterator<Item = SetId> + Clone + use<> {
        (0..self.set_count() as u32).map(SetId)
    }

    /// A set's cost.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn set_cost(&self, set: SetId) -> u64 {
        self.parts.set_costs[set.index()]
    }

    /// A set's own weight.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn set_weight(&self, set: SetId) -> u64 {
        self.parts.set_weights.get(set.index()).copied().unwrap_or(0)
    }

    /// A set's offers.
    pub fn offers(&self, set: SetId) -> impl ExactSizeIterator<Item = Offer> + Clone {
        span(self.parts.offer_starts, set.index()).map(|index| self.offer(index as u32))
    }

    /// The offer at a position of [`Parts::offer_elements`].
    #[inline]
    pub fn offer(&self, index: u32) -> Offer {
        let (parts, at) = (&self.parts, index as usize);
        let element = parts.offer_elements[at];
        let weight = parts.offer_weights.get(at).copied().unwrap_or_else(|| parts.element_weights[element.index()]);
        Offer { index, element, weight, cost: parts.offer_costs.get(at).copied().unwrap_or(0) }
    }

    /// The set that makes an offer.
    pub fn offer_set(&self, index: u32) -> SetId {
        SetId(self.parts.offer_starts.partition_point(|&start| start <= index).saturating_sub(1) as u32)
    }

    /// How many chosen sets must cover an element before it counts: at least 1.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn needs(&self, element: ElementId) -> u32 {
        self.parts.element_needs.get(element.index()).map_or(1, |&needs| needs.max(1))
    }

    /// A group's members.
    pub fn group_sets(&self, group: usize) -> &'a [SetId] {
        &self.parts.group_sets[span(self.parts.group_starts, group)]
    }

    /// No selection is worth more than this.
    pub(crate) fn total_weight(&self) -> u64 {
        let parts = &self.parts;
        let served = if parts.offer_weights.is_empty() { parts.element_weights } else { parts.offer_weights };
        served.iter().chain(parts.set_weights).fold(0u64, |sum, &weight| sum.saturating_add(weight)).min(MAX_TOTAL)
    }

    /// Whether the empty selection obeys the rules.
    pub(crate) fn allows_nothing(&self) -> bool {
        let parts = &self.parts;
        parts.required_sets.is_empty()
            && parts.required_elements.is_empty()
            && parts.group_mins.iter().all(|&min| min == 0)
    }

    /// The fewest and the most sets to choose from a group.
    pub fn group_limits(&self, group: usize) -> (u32, u32) {
        let parts = &self.parts;
        (parts.group_mins.get(group).copied().unwrap_or(0), parts.group_maxes.get(group).copied().unwrap_or(u32::MAX))
    }
}

/// The positions that `starts` gives to `index`; none if it has no such entry.
#[cfg_attr(target_os = "none", inline(never))]
pub(crate) fn span(starts: &[u32], index: usize) -> Range<usize> {
    match starts.get(index..) {
        Some(&[start, end, ..]) => start as usize..end as usize,
        _ => 0..0,
    }
}
