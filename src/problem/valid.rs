//! A problem whose arrays have been validated, and the accessors that apply their defaults.

use super::conflicts::{ConflictIndex, conflict_matrix};
use super::counts::Counts;
use super::parts::Parts;
use super::{validate, validate_saturation};
use crate::base::arena::Arena;
use crate::base::bits::BitMatrix;
use crate::base::error::Error;
use crate::base::ids::{ElementId, MAX_TOTAL, SetId};
use crate::base::lists::span;
use crate::base::meter::{Halt, Meter};
use crate::base::optional::SATURATION;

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
    /// What it gives toward the element's needs.
    pub amount: u32,
}

/// A valid problem. It only borrows its arrays, so they may sit in flash.
///
/// The accessors index like slices do: they expect the ids of this problem's own sets, elements, offers and rules.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    parts: Parts<'a>,
    /// What is known of the conflicts, if they were prepared.
    index: Option<&'a ConflictIndex<'a>>,
    /// Validation has added up the weights, which is a long pass if each offer has one.
    total_weight: u64,
}

impl<'a> Problem<'a> {
    /// What a problem takes of an arena, on every platform.
    pub(crate) const BYTES: usize = 472;

    /// Validates the arrays, in linear time and with no workspace. Only where some offers have probabilities and others
    /// weights, costs or amounts does it pass over the offers again, for each 4,096 elements.
    pub fn new(parts: Parts<'a>) -> Result<Self, Error> {
        Self::indexed(parts, None)
    }

    /// As `new`, perhaps with an index that was made of these very conflicts, among as many sets.
    #[inline]
    pub(crate) fn indexed(parts: Parts<'a>, index: Option<&'a ConflictIndex<'a>>) -> Result<Self, Error> {
        let weights = validate::check(&parts, index.is_some())?;
        let most_value = if SATURATION { validate_saturation::check(&parts, weights)? } else { weights.most_value };
        Ok(Self { parts, index, total_weight: most_value.min(MAX_TOTAL) })
    }

    /// The same problem under another budget.
    #[must_use]
    pub fn with_budget(mut self, budget: u64) -> Self {
        self.parts.budget = budget;
        self
    }

    /// The problem with other required and forbidden sets, and with offer weights that are no greater.
    pub(crate) fn narrowed(mut self, (required, forbidden): (&'a [SetId], &'a [SetId]), weights: &'a [u64]) -> Self {
        (self.parts.required_sets, self.parts.forbidden_sets, self.parts.offer_weights) =
            (required, forbidden, weights);
        self
    }

    /// The arrays, as they were given: those left out are empty. The other accessors apply their defaults.
    pub fn parts(&self) -> &Parts<'a> {
        &self.parts
    }

    /// The sizes from which workspace needs follow.
    pub fn counts(&self) -> Counts {
        Counts::of(&self.parts)
    }

    /// The number of sets.
    #[inline]
    pub fn set_count(&self) -> usize {
        self.parts.sets()
    }

    /// The number of elements.
    #[inline]
    pub fn element_count(&self) -> usize {
        self.parts.elements()
    }

    /// The number of groups.
    pub fn group_count(&self) -> usize {
        self.parts.group_starts.len().saturating_sub(1)
    }

    /// The number of limits.
    pub fn limit_count(&self) -> usize {
        self.parts.limit_starts.len().saturating_sub(1)
    }

    /// All sets, in order.
    pub fn sets(&self) -> impl DoubleEndedIterator<Item = SetId> + Clone + use<> {
        (0..self.set_count() as u32).map(SetId)
    }

    /// A set's cost.
    #[inline]
    pub fn set_cost(&self, set: SetId) -> u64 {
        debug_assert!(set.index() < self.set_count());
        self.parts.set_costs.get(set.index()).copied().unwrap_or(1)
    }

    /// Each set's cost, in order.
    pub(crate) fn set_costs(&self) -> impl Iterator<Item = u64> {
        self.sets().map(|set| self.set_cost(set))
    }

    /// An element's weight.
    #[inline]
    pub fn element_weight(&self, element: ElementId) -> u64 {
        debug_assert!(element.index() < self.element_count());
        self.parts.element_weight(element)
    }

    /// A set's own weight.
    pub fn set_weight(&self, set: SetId) -> u64 {
        self.parts.set_weights.get(set.index()).copied().unwrap_or(0)
    }

    /// A set's own weight less its charge.
    pub fn net_weight(&self, set: SetId) -> i64 {
        self.set_weight(set) as i64 - self.parts.set_charges.get(set.index()).map_or(0, |&charge| charge as i64)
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
        let weight = parts.offer_weights.get(at).copied().unwrap_or_else(|| parts.element_weight(element));
        let (cost, amount) = (parts.offer_costs.get(at).unwrap_or(&0), parts.offer_amounts.get(at).unwrap_or(&1));
        Offer { index, element, weight, cost: *cost, amount: *amount }
    }

    /// The set that makes an offer.
    pub fn offer_set(&self, index: u32) -> SetId {
        SetId(self.parts.offer_starts.partition_point(|&start| start <= index).saturating_sub(1) as u32)
    }

    /// What the chosen sets' amounts must add up to before an element counts: at least 1.
    pub fn needs(&self, element: ElementId) -> u32 {
        self.parts.element_needs.get(element.index()).map_or(1, |&needs| needs.max(1))
    }

    /// A group's members.
    pub fn group_sets(&self, group: usize) -> &'a [SetId] {
        &self.parts.group_sets[span(self.parts.group_starts, group)]
    }

    /// The fewest and the most sets to choose from a group.
    pub fn group_limits(&self, group: usize) -> (u32, u32) {
        let parts = &self.parts;
        (parts.group_mins.get(group).copied().unwrap_or(0), parts.group_maxes.get(group).copied().unwrap_or(u32::MAX))
    }

    /// A limit's sets, each with its amount.
    pub fn limit_entries(&self, limit: usize) -> impl ExactSizeIterator<Item = (SetId, i64)> + Clone + use<'a> {
        let (sets, amounts) = (self.parts.limit_sets, self.parts.limit_amounts);
        span(self.parts.limit_starts, limit).map(move |at| (sets[at], amounts.get(at).copied().unwrap_or(1)))
    }

    /// A limit's minimum and maximum.
    pub fn limit_range(&self, limit: usize) -> (i64, i64) {
        let (mins, maxes) = (self.parts.limit_mins, self.parts.limit_maxes);
        (mins.get(limit).copied().unwrap_or(i64::MIN), maxes.get(limit).copied().unwrap_or(i64::MAX))
    }

    /// Whether an element may be covered by a chosen set and yet not count, as it needs more.
    pub(crate) fn has_thresholds(&self) -> bool {
        self.parts.element_needs.iter().any(|&needs| needs > 1) || self.parts.offer_amounts.contains(&0)
    }

    /// The most offers that one set makes.
    pub(crate) fn longest_set(&self) -> usize {
        self.parts.offer_starts.windows(2).map(|ends| ends[1] - ends[0]).max().unwrap_or(0) as usize
    }

    /// The element of each of a set's offers.
    #[inline]
    pub(crate) fn elements_of(&self, set: SetId) -> &'a [ElementId] {
        &self.parts.offer_elements[span(self.parts.offer_starts, set.index())]
    }

    /// The work of one pass over the problem.
    pub(crate) fn size(&self) -> usize {
        let parts = &self.parts;
        let entries =
            parts.offer_elements.len() + parts.conflicts.len() + parts.group_sets.len() + parts.limit_sets.len();
        self.set_count() + self.element_count() + entries + 1
    }

    /// No selection is worth more than this.
    pub(crate) fn total_weight(&self) -> i64 {
        self.total_weight as i64
    }

    pub(crate) fn conflict_index(&self) -> Option<&'a ConflictIndex<'a>> {
        self.index
    }

    /// The same problem without its index.
    pub(crate) fn unprepared(&self) -> Self {
        Self { index: None, ..*self }
    }

    /// For each set, those that it is in conflict with.
    pub(crate) fn conflict_matrix<'m>(
        &self,
        arena: &mut Arena<'m>,
        meter: &mut Meter,
    ) -> Result<BitMatrix<&'m [u64]>, Halt>
    where
        'a: 'm,
    {
        match self.index.and_then(|index| index.matrix) {
            Some(matrix) => Ok(matrix),
            None => conflict_matrix(self.set_count(), self.parts.conflicts, arena, meter),
        }
    }
}
