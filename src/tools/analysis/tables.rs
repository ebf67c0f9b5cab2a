//! How much memory the DP can take along a narrow order. The argument is in `docs/theory.md`.

use crate::Problem;
use crate::base::tuning::MOST_LAYERS;
use crate::dp::Survey;

/// The largest workspace that is promised. Below it the DP's 31-bit indices cannot run out.
const MOST_BYTES: u128 = 1 << 34;
/// What the DP spends, at most, on a vertex of its graph, a state with its arc, a gate, and a list entry with its cell.
const VERTEX_BYTES: u128 = 256;
const STATE_BYTES: u128 = 128;
const GATE_BYTES: u128 = 32;
const ENTRY_BYTES: u128 = 32;

/// A workspace in which the DP never runs short while it follows the surveyed order.
pub(super) fn workspace(problem: &Problem, survey: &Survey) -> Option<u64> {
    let parts = problem.parts();
    let counts = problem.counts();
    let states = u128::from(survey.states);
    let vertices = survey.vertices as u128;
    // Costs and values both rise along a list. A limit on the number of sets may stand in for the costs.
    let cost: u64 = problem.set_costs().chain(parts.offer_costs.iter().copied()).sum();
    let values = problem.total_weight() as u64 + parts.set_charges.iter().sum::<u64>();
    let selections = 1u64.checked_shl(counts.sets + counts.offers).unwrap_or(u64::MAX);
    let distinct_costs = cost.max(counts.sets.into()) + 1;
    let longest_list = distinct_costs.min(values + 1).min(selections);
    let entries = u128::from(u32::try_from(longest_list).ok()?);

    // A vertex has a table and, on average, at most one join, which pairs the states of two tables.
    let circuit = VERTEX_BYTES + STATE_BYTES * (states * states + 2 * states) + GATE_BYTES * 2 * states;
    // Each gate has a list. Spending the budget takes one more for each tree, and three while two are merged.
    let lists = ENTRY_BYTES * entries * (vertices * (2 * states + 1) + 3);
    let layers = u128::from(counts.offers) * (MOST_LAYERS as u128).min(counts.sets.into());
    let models = 8 * u128::from(counts.min_workspace()) + 32 * layers;
    // The lasting search tree takes at most half of what is free.
    let bytes = models + 2 * (vertices * circuit + lists);
    (bytes <= MOST_BYTES).then_some(bytes as u64)
}
