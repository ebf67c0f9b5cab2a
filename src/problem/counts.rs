//! How much memory a solve needs, from a problem's counts alone.

use super::parts::Parts;

/// What [`Supplies`](super::Supplies) take of an arena: a flag and two numbers for each element.
const SUPPLIES_BYTES: u64 = 8;
const SUPPLIES_BYTES_PER_ELEMENT: u64 = 17;

/// The sizes of a problem. Start from [`Counts::ZERO`], or use [`Counts::of`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Sets or items.
    pub sets: u32,
    /// Elements.
    pub elements: u32,
    /// (Set, element) pairs: the length of [`Parts::offer_elements`].
    pub incidences: u32,
    /// Incidences with a weight or cost of their own: all of them if the problem has either array, or else 0.
    /// It is C's `weighted_offers`, not its `offer_count`: [`Counts::with_offers`] and its kin use C's words.
    pub offers: u32,
    /// Conflicts.
    pub conflicts: u32,
    /// Groups.
    pub groups: u32,
    /// The length of [`Parts::group_sets`].
    pub group_members: u32,
    /// Incidences with an amount: the length of [`Parts::offer_amounts`].
    pub amounts: u32,
    /// Limits.
    pub limits: u32,
    /// The length of [`Parts::limit_sets`].
    pub limit_entries: u32,
    /// The length of [`Parts::return_units`].
    #[cfg(feature = "saturation")]
    pub return_steps: u32,
    /// The length of [`Parts::offer_probabilities`].
    #[cfg(feature = "saturation")]
    pub probabilities: u32,
}

impl Counts {
    /// The sizes of the empty problem.
    pub const ZERO: Self = Self {
        sets: 0,
        elements: 0,
        incidences: 0,
        offers: 0,
        conflicts: 0,
        groups: 0,
        group_members: 0,
        amounts: 0,
        limits: 0,
        limit_entries: 0,
        #[cfg(feature = "saturation")]
        return_steps: 0,
        #[cfg(feature = "saturation")]
        probabilities: 0,
    };

    /// The sizes of a problem's arrays.
    pub const fn of(parts: &Parts) -> Self {
        let incidences = parts.offer_elements.len() as u32;
        Self {
            sets: parts.sets() as u32,
            elements: parts.elements() as u32,
            incidences,
            offers: if parts.offer_weights.is_empty() && parts.offer_costs.is_empty() { 0 } else { incidences },
            conflicts: parts.conflicts.len() as u32,
            groups: parts.group_starts.len().saturating_sub(1) as u32,
            group_members: parts.group_sets.len() as u32,
            amounts: parts.offer_amounts.len() as u32,
            limits: parts.limit_starts.len().saturating_sub(1) as u32,
            limit_entries: parts.limit_sets.len() as u32,
            #[cfg(feature = "saturation")]
            return_steps: parts.return_units.len() as u32,
            #[cfg(feature = "saturation")]
            probabilities: parts.offer_probabilities.len() as u32,
        }
    }

    /// The steps of all returns, and the offers with a probability.
    #[inline(always)]
    const fn saturation(&self) -> [u32; 2] {
        #[cfg(feature = "saturation")]
        return [self.return_steps, self.probabilities];
        #[cfg(not(feature = "saturation"))]
        [0, 0]
    }

    /// Whether there are returns or probabilities.
    #[inline(always)]
    pub(crate) const fn may_saturate(&self) -> bool {
        !matches!(self.saturation(), [0, 0])
    }

    /// The memory in which to add up what a selection gives the elements that saturate.
    #[inline(always)]
    pub(crate) const fn supplies_bytes(&self) -> u64 {
        if self.may_saturate() { SUPPLIES_BYTES + SUPPLIES_BYTES_PER_ELEMENT * self.elements as u64 } else { 0 }
    }

    /// The same sizes, with `offer_count` offers that have no weight or cost of their own.
    #[must_use]
    pub const fn with_offers(self, offer_count: u32) -> Self {
        Self { incidences: offer_count, offers: 0, ..self }
    }

    /// The same sizes, with `offer_count` offers that have weights or costs of their own.
    #[must_use]
    pub const fn with_weighted_offers(self, offer_count: u32) -> Self {
        Self { incidences: offer_count, offers: offer_count, ..self }
    }

    /// The number of all offers, as in C.
    pub const fn offer_count(&self) -> u32 {
        self.incidences
    }

    /// The number of offers with a weight or cost of their own, as in C.
    pub const fn weighted_offers(&self) -> u32 {
        self.offers
    }

    /// The least workspace, in bytes, that [`solve`](crate::solve) and [`curve`](crate::curve) accept.
    ///
    /// It guarantees an answer and, given time, a proof. More memory buys speed. It does not cover
    /// [`Method::Reduction`](crate::Method::Reduction), which solves a larger problem.
    pub const fn min_workspace(&self) -> u64 {
        // `docs/theory.md` derives each term. A set that has a coefficient in one row stores one for each of its rows.
        let weighted = self.amounts > 0 || self.limits > 0;
        4096 + 88 * self.sets as u64
            + 64 * self.elements as u64
            + 14 * self.incidences as u64
            + 208 * self.offers as u64
            + 80 * self.conflicts as u64
            + 128 * self.groups as u64
            + 16 * self.group_members as u64
            + 8 * self.amounts as u64
            + 128 * self.limits as u64
            + 64 * self.limit_entries as u64
            + if weighted { 16 * (self.incidences as u64 + self.group_members as u64) } else { 0 }
            + self.saturation_bytes()
    }

    /// What rewards that saturate add to the least workspace.
    #[inline(always)]
    const fn saturation_bytes(&self) -> u64 {
        if !self.may_saturate() {
            return 0;
        }
        let [steps, _] = self.saturation();
        let rules = self.conflicts as u64 + self.groups as u64 + self.limits as u64;
        256 + 192 * self.elements as u64
            + 48 * self.incidences as u64
            + 32 * steps as u64
            + 32 * rules
            + 16 * self.group_members as u64
    }

    /// The least workspace, in bytes, for [`solve_compact`](crate::solve_compact). More lets its DP replace branching.
    pub const fn min_compact_workspace(&self) -> u64 {
        // A set has 4 bytes of price, 4 in the answer, 4 of flags and 12 while it is priced; an element has 4, 4 and 16.
        // A group has 4 bytes of price, and 16 while it is priced.
        512 + 24 * (self.sets as u64 + self.elements as u64) + self.group_index_bytes(20)
    }

    /// The workspace, in bytes, for [`solve_heuristic`](crate::solve_heuristic).
    pub const fn min_heuristic_workspace(&self) -> u64 {
        // A set has 4 bytes in the answer, 2 of flags and 6 of price; an element has 4 in the answer and 8 of price.
        64 + 12 * (self.sets as u64 + self.elements as u64) + self.group_index_bytes(8)
    }

    /// What those two take to list each set's groups and conflicts, with 8 bytes and some `more` for each of those.
    const fn group_index_bytes(&self, more: u64) -> u64 {
        let groups = self.groups as u64 + self.conflicts as u64;
        let entries = self.group_members as u64 + 2 * self.conflicts as u64;
        if groups == 0 { 0 } else { 64 + 4 * (self.sets as u64 + entries) + (8 + more) * groups }
    }

    /// A workspace size, in bytes, beyond which more memory rarely helps. A solve touches only the part that it uses.
    pub const fn ample_workspace(&self) -> u64 {
        (128 << 20) + 8 * self.min_workspace()
    }
}
