//! Finds a rule that a selection breaks.

use super::selection::Selection;
use crate::base::arena::{Arena, Full};
use crate::{Rule, UNSERVED};

impl Selection<'_> {
    pub(super) fn broken_rule(&self, offers: &[u32], cost: u64, arena: &mut Arena) -> Result<Option<Rule>, Full> {
        let parts = self.problem.parts();
        let budget = (cost > parts.budget).then_some(Rule::Budget);
        let on_sets = self.problem.broken_rule(&|set| self.chosen[set.index()], arena)?;
        let unserved = parts.required_elements.iter().find(|element| offers[element.index()] == UNSERVED);
        Ok(budget.or(on_sets).or(unserved.map(|&element| Rule::Element(element))))
    }
}
