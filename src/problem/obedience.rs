//! Finds a rule on sets that a selection breaks.

use super::rule::Rule;
use super::valid::Problem;
use crate::base::arena::{Arena, Full};
use crate::base::bits::members;
use crate::base::ids::SetId;

impl Problem<'_> {
    /// A free set whose flip would help to mend a rule that [`broken_rule`](Self::broken_rule) has found, where no
    /// required or forbidden set is free. If there is none, no flip of free sets mends it.
    pub(crate) fn remedy(
        &self,
        rule: Rule,
        chosen: &dyn Fn(&SetId) -> bool,
        is_free: &dyn Fn(&SetId) -> bool,
    ) -> Option<SetId> {
        let too_few = matches!(rule, Rule::GroupMin(_) | Rule::LimitMin(_));
        let helps = |&(set, amount): &(SetId, i64)| {
            let flip_raises_total = if chosen(&set) { amount < 0 } else { amount > 0 };
            is_free(&set) && amount != 0 && flip_raises_total == too_few
        };
        let among = |sets: &[SetId]| sets.iter().map(|&set| (set, 1)).find(helps);
        let entry = match rule {
            Rule::Conflict(index) => among(&self.parts().conflicts[index as usize]),
            Rule::GroupMin(group) | Rule::GroupMax(group) => among(self.group_sets(group as usize)),
            Rule::LimitMin(limit) | Rule::LimitMax(limit) => {
                self.limit_entries(limit as usize).filter(helps).max_by_key(|entry| entry.1.abs())
            }
            _ => self.sets().map(|set| (set, 1)).find(helps),
        };
        entry.map(|(set, _)| set)
    }

    /// Looks at every rule but the budget and the required elements, which depend on the offers that are taken.
    pub(crate) fn broken_rule(&self, chosen: &dyn Fn(&SetId) -> bool, arena: &mut Arena) -> Result<Option<Rule>, Full> {
        let parts = self.parts();
        // The group that last counted each set, since a group may list one twice.
        let last_group = arena.scope().alloc(self.set_count(), u32::MAX)?;
        let broken_group = |group: u32| {
            let mut count = 0;
            for set in self.group_sets(group as usize) {
                if chosen(set) && last_group[set.index()] != group {
                    last_group[set.index()] = group;
                    count += 1;
                }
            }
            let (min, max) = self.group_limits(group as usize);
            let too_few = (count < min as usize).then_some(Rule::GroupMin(group));
            too_few.or((count > max as usize).then_some(Rule::GroupMax(group)))
        };
        let broken_limit = |limit: u32| {
            let used: i64 =
                self.limit_entries(limit as usize).filter(|(set, _)| chosen(set)).map(|(_, amount)| amount).sum();
            let (min, max) = self.limit_range(limit as usize);
            (used < min).then_some(Rule::LimitMin(limit)).or((used > max).then_some(Rule::LimitMax(limit)))
        };
        let rules = [
            (self.sets().filter(chosen).count() as u64 > parts.max_selected).then_some(Rule::MaxSelected),
            parts.required_sets.iter().find(|set| !chosen(set)).map(|&set| Rule::Required(set)),
            parts.forbidden_sets.iter().find(|set| chosen(set)).map(|&set| Rule::Forbidden(set)),
            self.broken_conflict(chosen),
            (0..self.group_count() as u32).find_map(broken_group),
            (0..self.limit_count() as u32).find_map(broken_limit),
        ];
        Ok(rules.into_iter().flatten().next())
    }

    /// Prepared conflicts have a matrix, which clears a selection without a pass over all of them.
    fn broken_conflict(&self, chosen: &dyn Fn(&SetId) -> bool) -> Option<Rule> {
        if let Some(matrix) = self.conflict_index().and_then(|index| index.matrix) {
            let has_chosen_rival =
                |set: SetId| members(matrix.row(set.index())).any(|rival| chosen(&SetId(rival as u32)));
            if !self.sets().filter(chosen).any(has_chosen_rival) {
                return None;
            }
        }
        let index = self.parts().conflicts.iter().position(|pair| pair.iter().all(chosen))?;
        Some(Rule::Conflict(index as u32))
    }
}
