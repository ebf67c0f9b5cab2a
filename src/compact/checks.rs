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
    let refuse = |is_used, field| if is_used { Err(Error::Unsupported { field }) } else { Ok(()) };
    refuse(returns, Field::ReturnStarts)?;
    refuse(probabilities, Field::OfferProbabilities)?;
    refuse(set_weights, Field::SetWeights)?;
    refuse(set_charges, Field::SetCharges)?;
    refuse(offer_weights, Field::OfferWeights)?;
    refuse(offer_costs, Field::OfferCosts)?;
    refuse(offer_amounts, Field::OfferAmounts)?;
    refuse(limits, Field::LimitStarts)?;
    refuse(options.method != Method::Auto, Field::Method)?;
    refuse(options.decomposition.is_some(), Field::Decomposition)?;
    refuse(options.skipped != Stages::NONE, Field::SkippedStages)?;
    check_epsilons(options)?;
    if (bytes as u64) < needed { Err(Error::Workspace { needed }) } else { Ok(()) }
}
