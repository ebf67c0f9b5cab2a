//! How a search's numbers are brought within the 32 bits that pricing has.
//!
//! Weights are rounded up, and costs are rounded down. That only relaxes the problem, so the Lagrangian bound of the scaled
//! numbers, which is computed exactly, holds for the true ones.

use super::decisions::Decisions;
use super::logarithm::{OCTAVE_BITS, logarithm, power};
use super::program::{FRACTION_BITS, MOST_RATE};
use crate::base::ids::MAX_TOTAL;
use crate::base::ratio::bits;

/// The largest gain of one set is scaled to this many bits, unless demands need the room.
const GAIN_BITS: i32 = 26;
/// The bits of all that demands and groups may pay one set, and by how many each may exceed the largest gain.
const DEMAND_BITS: i32 = 28;
const HEADROOM_BITS: i32 = 2;
/// A scaled number saturates at this many bits.
const MOST_BITS: i32 = 62;
const LOGARITHM_OF_3: i32 = 3 << (OCTAVE_BITS - 1);

/// `number * 2^shift`, rounded down and saturating.
pub(super) fn scale_down(number: i64, shift: i32) -> i64 {
    if shift < 0 {
        return number >> -shift;
    }
    if number.unsigned_abs() >> (MOST_BITS - shift) == 0 { number << shift } else { number.signum() << MOST_BITS }
}

/// The same, rounded up.
pub(super) fn scale_up(number: i64, shift: i32) -> i64 {
    -scale_down(-number, shift)
}

#[derive(Clone, Copy, Default)]
pub(super) struct Scales {
    /// The powers of two that scale the search's values and the sets' costs.
    pub value_shift: i32,
    pub cost_shift: i32,
    /// The sizes that the rates of the budget and of the limit on the number of sets are expected to have. That of the
    /// count is also that of a row's multiplier. For the least cost, the budget's is the fixed rate that turns a cost into a value.
    pub expected: [i32; 2],
    /// The ceiling of a multiplier that has no weight to bound it.
    pub demand_ceiling: i32,
}

impl Scales {
    /// Returns also whether the budget is likelier to bind than the limit on the number of sets.
    #[inline(never)] // Keeps its wide sums off the stack during the search.
    pub fn new(decisions: &Decisions) -> (Self, bool) {
        let problem = decisions.problem;
        let budget = decisions.objective().budget.min(MAX_TOTAL);
        // Only the highest bit of the largest number matters, and the union of the bits has the same.
        let mut gains = 0;
        let mut degrees = 0;
        let mut costs = 0;
        let mut total_cost = 0;
        for set in problem.sets() {
            let elements = decisions.elements(set);
            let cost = decisions.cost(set).min(budget);
            gains |= elements.iter().fold(0, |gain: u64, &element| gain.saturating_add(decisions.weight(element)));
            degrees |= elements.len() + decisions.groups(set).len();
            costs |= cost;
            total_cost += cost;
        }
        let has_demands = decisions.seeks_least_cost() || !decisions.meets_demands() || !decisions.quotas().is_empty();
        let demand_bits = DEMAND_BITS - bits(degrees as u64);
        let gain_bits = if has_demands { (demand_bits - HEADROOM_BITS).max(0) } else { GAIN_BITS };
        let cost_shift = FRACTION_BITS as i32 - bits(costs);
        let demand_ceiling = 1 << demand_bits;
        // The estimates are worked out in logarithms, with no division.
        let all_sets = logarithm(problem.set_count() as u64);
        let mean_cost = (logarithm(total_cost) - all_sets + (cost_shift << OCTAVE_BITS)).max(0);
        let whole_cost = (FRACTION_BITS << OCTAVE_BITS) as i32;
        let largest_gain = gain_bits << OCTAVE_BITS;

        if decisions.seeks_least_cost() {
            let value_shift = cost_shift + gain_bits - FRACTION_BITS as i32;
            let price_of_set = whole_power(largest_gain + mean_cost - whole_cost);
            return (Self { value_shift, cost_shift, expected: [1 << gain_bits, price_of_set], demand_ceiling }, false);
        }
        // A gain that has saturated, by repeated offers, is still below 2 to the `MOST_BITS` and `GAIN_BITS` together.
        let value_shift = if gains == u64::MAX { -MOST_BITS } else { (gain_bits - bits(gains)).max(-MOST_BITS) };
        // A chosen set is expected to be charged a third of what it earns, if the chosen sets earn all the weight.
        let affordable_sets = logarithm(budget) + (cost_shift << OCTAVE_BITS) - mean_cost;
        let allowed_sets = logarithm(problem.parts().max_selected);
        let chosen_sets = affordable_sets.min(allowed_sets).min(all_sets).max(0);
        let total_weight = logarithm(problem.total_weight() as u64) + (value_shift << OCTAVE_BITS);
        let price_of_set = (total_weight - chosen_sets - LOGARITHM_OF_3).min(largest_gain);
        let expected = [whole_power(price_of_set + whole_cost - mean_cost), whole_power(price_of_set)];
        (Self { value_shift, cost_shift, expected, demand_ceiling }, affordable_sets < allowed_sets)
    }
}

/// The number that has a logarithm, within the range of a rate.
fn whole_power(logarithm: i32) -> i32 {
    power(logarithm).times(1).clamp(1, MOST_RATE as u64) as i32
}
