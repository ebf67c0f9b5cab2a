//! What the chosen sets give elements whose rewards saturate. A plain element is one that each of its sets detects for certain.

use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, SetId};
use crate::problem::{CERTAIN, Offer, Problem};

pub(super) struct Saturating<'a> {
    /// Each element's [supply](Problem::supply) so far.
    totals: &'a mut By<ElementId, u64>,
    /// What one more offer would earn, if it were certain and its amount were 1.
    pub worths: &'a mut By<ElementId, u64>,
}

impl<'a> Saturating<'a> {
    pub fn new(problem: &Problem, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let worths: &mut By<ElementId, u64> = arena.table(problem.element_count(), 0)?;
        worths.ids().for_each(|element| worths[element] = worth(problem, element, 0));
        Ok(Self { totals: arena.table(problem.element_count(), 0)?, worths })
    }

    /// Whether each offer of a problem is certain and has an amount of 1, so that it gains its element's worth.
    pub fn has_even_offers(problem: &Problem) -> bool {
        problem.parts().offer_amounts.is_empty() && !problem.has_probabilities()
    }

    /// What an offer would gain. For one that may miss, that is rounded, and may be a little too low.
    pub fn gain(&self, problem: &Problem, Offer { element, amount, index, .. }: Offer) -> u64 {
        if problem.has_returns(element) {
            let total = self.totals[element];
            return problem.earned(element, total + u64::from(amount)) - problem.earned(element, total);
        }
        let (worth, probability) = (self.worths[element], u64::from(problem.probability(index)));
        let certain = u64::from(CERTAIN);
        worth / certain * probability + worth % certain * probability / certain
    }

    /// Returns what the set has earned.
    pub fn add(&mut self, problem: &Problem, set: SetId) -> u64 {
        let add_offer = |offer: Offer| {
            let before = self.totals[offer.element];
            let after = before + problem.supply(&offer);
            self.totals[offer.element] = after;
            self.worths[offer.element] = worth(problem, offer.element, after);
            problem.earned(offer.element, after) - problem.earned(offer.element, before)
        };
        problem.offers(set).map(add_offer).sum()
    }
}

fn worth(problem: &Problem, element: ElementId, total: u64) -> u64 {
    let has_returns = problem.has_returns(element);
    let next = if has_returns { problem.earned(element, total + 1) } else { problem.element_weight(element) };
    next - problem.earned(element, total)
}
