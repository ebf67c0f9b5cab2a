//! What the solves for small devices leave out.

use crate::base::error::{Error, Field};
use crate::base::progress::Stages;
use crate::problem::{Features, Problem};
use crate::solver::{Method, Options, check_epsilons};

/// Refuses those rules and options, and a workspace of fewer `bytes` than are `needed`.
#[inline(never)] // Keeps its locals off the stack while the DP runs.
pub(super) fn check(problem: &Problem, options: &Options, bytes: usize, needed: u64) -> Result<(), Error> {
    let Features {
        set_weights,
        set_charges,
        offer_weights,
        offer_costs,
        offer_amounts,
        limits,
        returns,
        probabilities,
        conflicts: _,
        element_needs: _,
        required_elements: _,
        groups: _,
        count_limit: _,
        offers: _,
        required_sets: _,
        forbidden_sets: _,
        minimums: _,
    } = problem.features();
    if returns || probabilities {
        return Err(Error::Unsupported {
            field: if returns { Field::ReturnStarts } else { Field::OfferProbabilities },
        });
    }
    let left_out = [
        (Field::SetWeights, set_weights),
        (Field::SetCharges, set_charges),
        (Field::OfferWeights, offer_weights),
        (Field::OfferCosts, offer_costs),
        (Field::OfferAmounts, offer_amounts),
        (Field::LimitStarts, limits),
        (Field::Method, options.method != Method::Auto),
        (Field::Decomposition, options.decomposition.is_some()),
        (Field::SkippedStages, options.skipped != Stages::NONE),
    ];
    if let Some(&(field, _)) = left_out.iter().find(|(_, used)| *used) {
        return Err(Error::Unsupported { field });
    }
    check_epsilons(options)?;
    if (bytes as u64) < needed { Err(Error::Workspace { needed }) } else { Ok(()) }
}
