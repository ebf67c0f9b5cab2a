//! Which problems these heuristics take.

use crate::base::ids::MAX_TOTAL;
use crate::problem::{Features, Problem};

/// Whether the first answer takes a problem.
pub(crate) fn has_first_answer(problem: &Problem) -> bool {
    let Features {
        offer_costs,
        offer_weights,
        count_limit: _,
        set_weights: _,
        set_charges: _,
        offers: _,
        offer_amounts: _,
        element_needs: _,
        required_elements: _,
        required_sets: _,
        forbidden_sets: _,
        conflicts: _,
        groups: _,
        limits: _,
        minimums: _,
        returns,
        probabilities,
    } = problem.features();
    // A gain counts an element's weight as often as its set lists it, and must not overflow.
    let most_gain = (problem.total_weight() as u64).saturating_mul(problem.longest_set() as u64);
    // Beside rewards that saturate, the other elements must be plain. The model's greedy takes any mix.
    let is_mixed = (returns || probabilities) && (offer_weights || problem.has_thresholds());
    !offer_costs && !is_mixed && (offer_weights || most_gain <= MAX_TOTAL)
}

/// Whether annealing takes a problem.
pub(crate) fn can_anneal(problem: &Problem) -> bool {
    let Features {
        offers,
        offer_costs,
        offer_weights,
        element_needs: _,
        offer_amounts: _,
        count_limit: _,
        set_weights: _,
        set_charges: _,
        required_elements: _,
        required_sets: _,
        forbidden_sets: _,
        conflicts: _,
        groups: _,
        limits: _,
        minimums: _,
        returns,
        probabilities,
    } = problem.features();
    // A tile holds either an offer's weight or its amount, in 16 bits.
    let are_needs_small = problem.parts().element_needs.iter().all(|&needs| needs <= u16::MAX.into());
    offers
        && !(offer_costs || returns || probabilities)
        && are_needs_small
        && !(offer_weights && problem.has_thresholds())
}
