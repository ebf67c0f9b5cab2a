//! What each set takes of all the scarce resources, in one number: its *load*. The heuristics weigh a gain against that.
//!
//! The resources are the budget, the count, and the limits that span much of the problem. Each counts by the square of the
//! number of times that all sets together would use it up, so one that is plentiful hardly counts.

use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, SetId};
use crate::base::ratio::Ratio;
use crate::base::tuning::WIDE_LIMIT_SHARE;
use crate::problem::Problem;
use crate::stage::Objective;

/// What the scarcest resource adds to all loads together.
const WHOLE_LOAD: u64 = 1 << 40;
/// No more limits count, so that the loads add up without overflow.
const MOST_LIMITS: usize = 1 << 10;

/// Each set's load, which is at least 1.
pub(super) fn loads<'a>(
    problem: &Problem,
    objective: Objective,
    arena: &mut Arena<'a>,
) -> Result<&'a By<SetId, u64>, Full> {
    let costs = || problem.sets().map(|set| (set, problem.set_cost(set)));
    let ones = || problem.sets().map(|set| (set, 1));
    let amounts = |limit| problem.limit_entries(limit).map(|(set, amount)| (set, amount.max(0) as u64));
    let wide_limits = (0..problem.limit_count()).filter_map(|limit| {
        let (_, max) = problem.limit_range(limit);
        let is_wide = amounts(limit).len() >= problem.set_count() / WIDE_LIMIT_SHARE;
        (is_wide && max > 0).then(|| (limit, Resource::new(amounts(limit), max as u64)))
    });
    let wide_limits = wide_limits.take(MOST_LIMITS);

    let mut budget = Resource::new(costs(), objective.budget);
    let count = Resource::new(ones(), problem.parts().max_selected);
    let scarcities = wide_limits.clone().map(|(_, limit)| limit.scarcity);
    let greatest = scarcities.chain([budget.scarcity, count.scarcity]).fold(SCARCITY_ONE, u64::max);
    if objective.target.is_some() {
        // Under a target, the cost is what matters most.
        budget.scarcity = greatest;
    }

    let loads = arena.table(problem.set_count(), 1)?;
    budget.add_to(loads, costs(), greatest);
    count.add_to(loads, ones(), greatest);
    wide_limits.for_each(|(limit, resource)| resource.add_to(loads, amounts(limit), greatest));
    Ok(loads)
}

/// The scarcity of a resource that all sets together just use up.
const SCARCITY_ONE: u64 = 1 << 8;

struct Resource {
    /// What all sets together would take.
    total: u64,
    /// That, over the capacity. It is 0 if there is enough for all.
    scarcity: u64,
}

impl Resource {
    fn new(amounts: impl Iterator<Item = (SetId, u64)>, capacity: u64) -> Self {
        let total = amounts.map(|(_, amount)| amount).sum();
        let scarcity = if total > capacity { Ratio::new(total, capacity).times(SCARCITY_ONE) } else { 0 };
        Self { total, scarcity }
    }

    fn add_to(&self, loads: &mut By<SetId, u64>, amounts: impl Iterator<Item = (SetId, u64)>, greatest_scarcity: u64) {
        if self.scarcity > 0 {
            let share = Ratio::new(self.scarcity, greatest_scarcity);
            let load_per_unit = Ratio::new(share.times(share.times(WHOLE_LOAD)), self.total);
            amounts.for_each(|(set, amount)| loads[set] += load_per_unit.times(amount));
        }
    }
}
