//! Finds a rule that a selection breaks.

use core::mem;

use super::selection::Selection;
use crate::base::arena::{Arena, Full};
use crate::{Rule, SetId, UNSERVED};

impl Selection<'_> {
    pub(super) fn broken_rule(&self, offers: &[u32], cost: u64, arena: &mut Arena) -> Result<Option<Rule>, Full> {
        let (problem, parts) = (self.problem, self.problem.parts());
        let chosen = |set: &SetId| self.chosen[set.index()];
        let last_group = arena.alloc(problem.set_count(), u32::MAX)?;
        let broken_group = |group: u32| {
            let members = problem.group_sets(group as usize).iter().filter(|set| chosen(set));
            let count = members.filter(|set| mem::replace(&mut last_group[set.index()], group) != group).count();
            let (min, max) = problem.group_limits(group as usize);
            let too_few = (count < min as usize).then_some(Rule::GroupMin(group));
            too_few.or((count > max as usize).then_some(Rule::GroupMax(group)))
        };
        let broken_limit = |limit: u32| {
            let used: i64 =
                problem.limit_entries(limit as usize).filter(|(set, _)| chosen(set)).map(|(_, amount)| amount).sum();
            let (min, max) = problem.limit_range(limit as usize);
            (used < min).then_some(Rule::LimitMin(limit)).or((used > max).then_some(Rule::LimitMax(limit)))
        };
        let rules = [
            (cost > parts.budget).then_some(Rule::Budget),
            (self.selected.len() as u64 > parts.max_selected).then_some(Rule::MaxSelected),
            parts.required_sets.iter().find(|set| !chosen(set)).map(|&set| Rule::Required(set)),
            parts.forbidden_sets.iter().find(|set| chosen(set)).map(|&set| Rule::Forbidden(set)),
            parts.conflicts.iter().position(|pair| pair.iter().all(chosen)).map(|index| Rule::Conflict(index as u32)),
            (0..problem.group_count() as u32).find_map(broken_group),
            (0..problem.limit_count() as u32).find_map(broken_limit),
            parts.required_elements.iter().find(|x| offers[x.index()] == UNSERVED).map(|&x| Rule::Element(x)),
        ];
        Ok(rules.into_iter().flatten().next())
    }
}
