//! Checks the offers that the elements are said to take, or finds the best ones.

use core::cmp::Reverse;

use super::Error;
use super::selection::{Selection, list};
use crate::base::arena::{Arena, Full};
use crate::solver::solve_in;
use crate::{ElementId, Goal, Observer, Offer, Options, Parts, Problem, SetId, Status, UNLIMITED, UNSERVED};

impl Selection<'_> {
    pub(super) fn check_assignment(&self, assignment: &[u32]) -> Result<(), Error> {
        let problem = self.problem;
        if assignment.len() != problem.element_count() {
            return Err(Error::AssignmentLength { expected: problem.element_count() });
        }
        for (element, &index) in (0..).map(ElementId).zip(assignment).filter(|&(_, &index)| index != UNSERVED) {
            let offered = problem.parts().offer_elements.get(index as usize) == Some(&element);
            if !offered || !self.chosen[problem.offer_set(index).index()] {
                return Err(Error::WrongOffer { element });
            }
            if !self.covers(element) {
                return Err(Error::TooFewSets { element });
            }
        }
        Ok(())
    }

    /// Moves each element to the open offer that ranks highest among those allowed, if it beats the one it has.
    fn improve<K: Ord>(&self, offers: &mut [u32], allowed: impl Fn(Offer) -> bool, rank: impl Fn(Offer) -> K) {
        for (_, offer) in self.open_offers().filter(|&(_, offer)| allowed(offer)) {
            if self.taken(offers, offer.element).is_none_or(|taken| rank(offer) > rank(taken)) {
                offers[offer.element.index()] = offer.index;
            }
        }
    }

    /// The best assignment found, and a bound on the value if the search was stopped.
    pub(super) fn best_assignment<'w>(
        &self,
        arena: &mut Arena<'w>,
        observer: &mut Observer,
    ) -> Result<(&'w mut [u32], Option<i64>), Full> {
        let problem = self.problem;
        let elements = problem.element_count();
        let offers = arena.alloc(elements, UNSERVED)?;
        let arena = &mut arena.scope();
        let required = arena.alloc(elements, false)?;
        problem.parts().required_elements.iter().for_each(|&element| required[element.index()] = self.covers(element));
        let unavoidable = |offer: Offer| offer.cost == 0 || required[offer.element.index()];

        // The cheapest assignment that serves the required elements. If even that is over budget, it is the answer.
        self.improve(offers, unavoidable, |offer| (Reverse(offer.cost), offer.weight));
        let mut supplies = self.supplies(arena)?;
        if let Some(supplies) = supplies.get_mut() {
            supplies.assign(self.open_offers().map(|(_, offer)| offer), offers);
        }
        let totals = |offers: &[u32]| self.totals(offers, supplies.get());
        let budget = problem.parts().budget;
        if totals(offers).cost > budget {
            return Ok((offers, None));
        }
        let heaviest = arena.copy(offers)?;
        self.improve(heaviest, |offer| offer.weight > 0, |offer| (offer.weight, Reverse(offer.cost)));
        if totals(heaviest).cost <= budget {
            offers.copy_from_slice(heaviest);
            return Ok((offers, None));
        }

        let parts = Parts {
            max_selected: UNLIMITED,
            required_sets: self.selected,
            forbidden_sets: list(problem.set_count(), SetId, |set| !self.chosen[set.index()], arena)?,
            required_elements: list(elements, ElementId, |element| required[element.index()], arena)?,
            conflicts: &[],
            group_starts: &[],
            group_sets: &[],
            group_mins: &[],
            group_maxes: &[],
            limit_starts: &[],
            limit_sets: &[],
            limit_amounts: &[],
            limit_mins: &[],
            limit_maxes: &[],
            ..*problem.parts()
        };
        // The arrays are those of a valid problem, so only memory can fail.
        let knapsack = Problem::new(parts).map_err(|_| Full)?;
        let options = Options { goal: Goal::Cheapest, ..Options::DEFAULT };
        let best = solve_in::<false>(&knapsack, &options, 0, arena, observer).map_err(|_| Full)?;
        if best.feasible && best.net_value >= totals(offers).value {
            // An element that the solver leaves out keeps its free offer, which is then worth nothing.
            for (offer, &best) in offers.iter_mut().zip(best.offers) {
                if best != UNSERVED {
                    *offer = best;
                }
            }
        }
        Ok((offers, (best.status == Status::Stopped).then_some(best.net_bound)))
    }
}
