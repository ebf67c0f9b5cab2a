//! Whether a call's options are in range and its workspace large enough.

use crate::base::arena::Arena;
use crate::base::error::{Error, Field};
use crate::bound::Multipliers;
use crate::model::Labels;
use crate::problem::Problem;
use crate::solver::options::Options;

/// The length of a problem's [`Solution::prices`](crate::Solution::prices).
pub(crate) fn price_count(problem: &Problem) -> usize {
    Multipliers::entries_for(Labels::new(&problem.counts()).count())
}

/// The least workspace for a call. A decomposition takes a rank for each label.
pub(crate) fn least_workspace(problem: &Problem, options: &Options) -> u64 {
    problem.counts().min_workspace() + options.decomposition.map_or(0, |_| 4 * price_count(problem) as u64 + 8)
}

pub(crate) fn too_small(problem: &Problem, options: &Options) -> Error {
    Error::Workspace { needed: least_workspace(problem, options) }
}

pub(crate) fn check_epsilons(options: &Options) -> Result<(), Error> {
    for (field, epsilon) in [(Field::Epsilon, options.epsilon), (Field::CostEpsilon, options.cost_epsilon)] {
        if epsilon.numerator >= epsilon.denominator {
            return Err(Error::OutOfRange { field, index: 0 });
        }
    }
    Ok(())
}

/// Returns the bytes that the arena has beyond the least.
pub(crate) fn check(problem: &Problem, options: &Options, arena: &Arena) -> Result<usize, Error> {
    check_epsilons(options)?;
    let spare = arena.block_bytes().checked_sub(least_workspace(problem, options));
    spare.map(|spare| spare as usize).ok_or(too_small(problem, options))
}
