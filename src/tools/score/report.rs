//! What a selection and its assignment are worth, what each set adds, and what is left out.

use super::Score;
use super::selection::{Selection, Totals, depths, each_amount, list};
use crate::base::arena::{Arena, Full};
use crate::base::lists::span;
use crate::{ElementId, Offer, UNSERVED};

impl Selection<'_> {
    pub(super) fn report<'w>(&self, offers: &'w [u32], arena: &mut Arena<'w>) -> Result<Score<'w>, Full> {
        let problem = self.problem;
        let Totals { value, cost } = self.totals(offers, self.supplies(&mut arena.scope())?.get());
        let broken = self.broken_rule(offers, cost, &mut arena.scope())?;
        let contributions = self.contributions(offers, arena)?;
        let earnings = self.earnings(offers, arena)?;
        let unserved = |element: ElementId| offers[element.index()] == UNSERVED;
        let allowed = arena.alloc(problem.set_count(), true)?;
        problem.parts().forbidden_sets.iter().for_each(|set| allowed[set.index()] = false);
        let (uncoverable, _) = arena.keep(|arena| {
            let reach = depths(problem, allowed, arena)?;
            let hopeless =
                |element: ElementId| unserved(element) && reach[element.index()] < problem.needs(element).into();
            Ok::<_, Full>((list(offers.len(), ElementId, hopeless, arena)?, &*arena.alloc(0, 0u32)?))
        })?;
        let uncovered = list(offers.len(), ElementId, unserved, arena)?;
        Ok(Score {
            broken,
            value: value.max(0) as u64,
            net_value: value,
            net_bound: value,
            stopped: false,
            cost,
            offers,
            contributions,
            earnings,
            uncovered,
            uncoverable,
        })
    }

    fn earnings<'w>(&self, offers: &[u32], arena: &mut Arena<'w>) -> Result<&'w [u64], Full> {
        let earnings = arena.alloc(if self.problem.counts().may_saturate() { offers.len() } else { 0 }, 0)?;
        if let Some(supplies) = self.supplies(&mut arena.scope())?.get() {
            for (element, earned) in (0..).map(ElementId).zip(earnings.iter_mut()) {
                *earned = supplies.worth(element, self.taken(offers, element).map_or(0, |taken| taken.weight));
            }
        }
        Ok(earnings)
    }

    fn contributions<'w>(&self, offers: &[u32], arena: &mut Arena<'w>) -> Result<&'w [u64], Full> {
        let problem = self.problem;
        let contributions = arena.alloc(self.selected.len(), 0)?;
        let arena = &mut arena.scope();
        // For each element, the heaviest offer of another set that costs no more than the one that it takes.
        let fallbacks = arena.alloc(offers.len(), 0)?;
        for (set, offer) in self.open_offers() {
            let own = span(problem.parts().offer_starts, set.index());
            let taken = self.taken(offers, offer.element);
            if taken.is_some_and(|taken| offer.cost <= taken.cost && !own.contains(&(taken.index as usize))) {
                let fallback = &mut fallbacks[offer.element.index()];
                *fallback = offer.weight.max(*fallback);
            }
        }
        let amounts = arena.alloc(offers.len(), 0)?;
        let mut supplies = self.supplies(arena)?;
        for (&set, lost) in self.selected.iter().zip(contributions.iter_mut()) {
            let saturating_loss = supplies.get_mut().map_or(0, |supplies| supplies.loss_without(set));
            let is_plain = |element| !supplies.get().is_some_and(|supplies| supplies.saturates(element));
            let loss_on_fallback = |taken: &Offer| taken.weight.saturating_sub(fallbacks[taken.element.index()]);
            let is_taken = |offer: &Offer| offers[offer.element.index()] == offer.index && is_plain(offer.element);
            let own = problem.offers(set).filter(is_taken);
            *lost = problem.set_weight(set) + saturating_loss + own.map(|taken| loss_on_fallback(&taken)).sum::<u64>();
            // An element that cannot spare the set's amount loses the rest of its weight too.
            each_amount(problem, set, amounts, |element, amount| {
                let short = self.depths[element.index()] - u64::from(amount) < problem.needs(element).into();
                if let Some(taken) = self.taken(offers, element).filter(|_| short && is_plain(element)) {
                    let own = span(problem.parts().offer_starts, set.index()).contains(&(taken.index as usize));
                    *lost += taken.weight - if own { loss_on_fallback(&taken) } else { 0 };
                }
            });
        }
        Ok(contributions)
    }
}
