//! Which kinds of data and rule a problem has.
//!
//! A stage that suits only some problems takes [`Features`] apart with a pattern that names every field, and so does
//! [`Problem::features`] with [`Parts`]. A new field of the problem therefore does not compile until it has a feature, and
//! each such stage has said whether it takes it. Never write `..` in those patterns.

use super::parts::Parts;
use super::valid::Problem;

/// What a problem has beyond sets with costs, elements with weights, and a budget. An array of defaults counts as none.
#[derive(Clone, Copy)]
pub(crate) struct Features {
    /// A limit on the number of sets that is below their number.
    pub count_limit: bool,
    pub set_weights: bool,
    pub set_charges: bool,
    /// Whether any set covers an element.
    pub offers: bool,
    pub offer_weights: bool,
    pub offer_costs: bool,
    pub offer_amounts: bool,
    pub element_needs: bool,
    pub required_elements: bool,
    pub required_sets: bool,
    #[expect(dead_code, reason = "so far every stage takes them")]
    pub forbidden_sets: bool,
    #[allow(dead_code)]
    pub conflicts: bool,
    pub groups: bool,
    pub limits: bool,
    /// Whether the empty selection breaks a group or a limit.
    pub minimums: bool,
    /// Whether an element has returns, and whether the offers have probabilities.
    pub returns: bool,
    pub probabilities: bool,
}

impl Problem<'_> {
    #[inline(always)] // Each caller then works out only the features that it reads.
    pub(crate) fn features(&self) -> Features {
        let Parts {
            budget: _,
            max_selected,
            set_count: _,
            element_count: _,
            set_costs: _,
            set_weights,
            set_charges,
            element_weights: _,
            offer_starts: _,
            offer_elements,
            offer_weights,
            offer_costs,
            offer_amounts,
            conflicts,
            required_sets,
            forbidden_sets,
            element_needs,
            required_elements,
            group_starts: _,
            group_sets: _,
            group_mins,
            group_maxes: _,
            limit_starts: _,
            limit_sets: _,
            limit_amounts: _,
            limit_mins,
            limit_maxes,
            #[cfg(feature = "saturation")]
                return_starts: _,
            #[cfg(feature = "saturation")]
                return_units: _,
            #[cfg(feature = "saturation")]
                return_weights: _,
            #[cfg(feature = "saturation")]
                offer_probabilities: _,
        } = *self.parts();
        let has_positive = |numbers: &[u64]| numbers.iter().any(|&number| number > 0);
        Features {
            count_limit: max_selected < self.set_count() as u64,
            set_weights: has_positive(set_weights),
            set_charges: has_positive(set_charges),
            offers: !offer_elements.is_empty(),
            offer_weights: !offer_weights.is_empty(),
            offer_costs: has_positive(offer_costs),
            offer_amounts: offer_amounts.iter().any(|&amount| amount != 1),
            element_needs: element_needs.iter().any(|&needs| needs > 1),
            required_elements: !required_elements.is_empty(),
            required_sets: !required_sets.is_empty(),
            forbidden_sets: !forbidden_sets.is_empty(),
            conflicts: !conflicts.is_empty(),
            groups: self.group_count() > 0,
            limits: self.limit_count() > 0,
            minimums: group_mins.iter().any(|&min| min > 0)
                || limit_mins.iter().any(|&min| min > 0)
                || limit_maxes.iter().any(|&max| max < 0),
            returns: !self.parts().saturation().return_units.is_empty(),
            probabilities: self.has_probabilities(),
        }
    }

    /// Whether the empty selection obeys the rules.
    pub(crate) fn allows_empty_selection(&self) -> bool {
        let Features {
            required_elements,
            required_sets,
            minimums,
            count_limit: _,
            set_weights: _,
            set_charges: _,
            offers: _,
            offer_weights: _,
            offer_costs: _,
            offer_amounts: _,
            element_needs: _,
            forbidden_sets: _,
            conflicts: _,
            groups: _,
            limits: _,
            returns: _,
            probabilities: _,
        } = self.features();
        !(required_elements || required_sets || minimums)
    }
}
