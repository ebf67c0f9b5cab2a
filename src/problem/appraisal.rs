//! What a selection costs and is worth, by the caller's own arrays and nothing else.

use core::mem;

use super::saturation::Supplies;
use super::valid::Problem;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, SetId};
use crate::base::lists::span;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Totals {
    pub cost: u64,
    pub value: i64,
}

impl Problem<'_> {
    /// The totals of a selection, unless it breaks a rule or the budget.
    ///
    /// `selection` has a 0 or 1 for each set, and may go on with one for each offer: whether its cost is paid. Each element
    /// takes its best offer that is free or paid for. It takes 16 bytes for each element and 4 for each set, and
    /// what [`Supplies`] take.
    #[inline(never)]
    pub(crate) fn appraise(&self, selection: &[u8], arena: &mut Arena) -> Result<Option<Totals>, Full> {
        let (chosen, paid) = selection.split_at(self.set_count());
        let chosen = By::<SetId, u8>::of(chosen);
        if self.broken_rule(&|&set| chosen[set] == 1, arena)?.is_some() {
            return Ok(None);
        }

        // Twice the weight of each element's best offer, plus 1; or 0 if it has none.
        let arena = &mut arena.scope();
        let best: &mut By<ElementId, u64> = arena.table(self.element_count(), 0)?;
        let parts = self.parts();
        let mut totals = Totals::default();
        for set in self.sets().filter(|&set| chosen[set] == 1) {
            totals.cost += self.set_cost(set);
            totals.value += self.net_weight(set);
            let indices = span(parts.offer_starts, set.index());
            for (index, &element) in indices.clone().zip(&parts.offer_elements[indices]) {
                let cost = *parts.offer_costs.get(index).unwrap_or(&0);
                if cost == 0 || paid.get(index) == Some(&1) {
                    let weight =
                        parts.offer_weights.get(index).copied().unwrap_or_else(|| parts.element_weight(element));
                    totals.cost += cost;
                    best[element] = best[element].max(2 * weight + 1);
                }
            }
        }
        if self.has_thresholds() {
            self.withdraw_unmet(chosen, best, arena)?;
        }
        let supplies = Supplies::of(self, self.sets().filter(|&set| chosen[set] == 1), arena)?;
        totals.value += match supplies.get() {
            Some(supplies) => best.entries().map(|(element, best)| supplies.worth(element, best / 2)).sum::<u64>(),
            None => best.iter().map(|best| best / 2).sum(),
        } as i64;
        let serves_required = self.parts().required_elements.iter().all(|&element| best[element] > 0);
        Ok((serves_required && totals.cost <= self.parts().budget).then_some(totals))
    }

    /// The cost of the sets and offers that have a 1 in a selection like that of `appraise`.
    pub(crate) fn cost_of_labels(&self, selection: &[u8]) -> u64 {
        let costs = self.set_costs().chain(self.parts().offer_costs.iter().copied());
        costs.zip(selection).map(|(cost, &value)| cost * u64::from(value)).sum()
    }

    /// Clears the best offer of each element to which the chosen sets give less than it needs.
    fn withdraw_unmet(
        &self,
        chosen: &By<SetId, u8>,
        best: &mut By<ElementId, u64>,
        arena: &mut Arena,
    ) -> Result<(), Full> {
        let supplied: &mut By<ElementId, u32> = arena.table(best.len(), 0)?;
        // A set that lists an element twice gives it the greater amount.
        let greatest: &mut By<ElementId, u32> = arena.table(best.len(), 0)?;
        for set in self.sets().filter(|&set| chosen[set] == 1) {
            for offer in self.offers(set) {
                greatest[offer.element] = greatest[offer.element].max(self.amount_toward_needs(&offer));
            }
            for offer in self.offers(set) {
                let amount = mem::take(&mut greatest[offer.element]);
                supplied[offer.element] = supplied[offer.element].saturating_add(amount);
            }
        }
        for (element, _) in supplied.entries().filter(|&(element, &amount)| amount < self.needs(element)) {
            best[element] = 0;
        }
        Ok(())
    }
}
