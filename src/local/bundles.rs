//! The greedy for offers with costs. It buys bundles: a set with those of its offers that give the most for their cost.
//!
//! The bundles up to and including the first that overruns the budget reach 1 - 1/e of the optimum. That one is an
//! affordable bundle and one affordable offer, so the best of the three parts reaches (1 - 1/e)/3.

use super::complete;
use crate::arena::Arena;
use crate::context::Context;
use crate::control::{Control, Halt};
use crate::heap::{Heap, index_of, ranked};
use crate::model::Model;
use crate::ratio::Ratio;
use crate::{Offer, Problem, SetId, UNSERVED};

struct Basket<'a> {
    problem: &'a Problem<'a>,
    /// The selection, by label.
    chosen: &'a mut [u8],
    first_offer: usize,
    /// The offer that each element takes.
    taken: &'a mut [u32],
    /// The last bundle's offers are at `bundle`, the one with the least for its cost first.
    offers: &'a mut [u64],
    bundle: core::ops::Range<usize>,
}

impl Basket<'_> {
    fn held(&self, offer: &Offer) -> Option<Offer> {
        Some(self.taken[offer.element.index()])
            .filter(|&index| index != UNSERVED)
            .map(|index| self.problem.offer(index))
    }

    fn gain(&self, offer: &Offer) -> u64 {
        offer.weight.saturating_sub(self.held(offer).map_or(0, |held| held.weight))
    }

    /// The gain and cost of a set's best bundle within `room`. With `overrun`, its last offer may pass that.
    fn choose(&mut self, set: SetId, room: u64, overrun: bool, control: &mut Control) -> Result<(u64, u64), Halt> {
        let (problem, fresh) = (self.problem, u64::from(self.chosen[set.index()] ^ 1));
        let (mut gain, mut cost, mut len) = (fresh * problem.set_weight(set), fresh * problem.set_cost(set), 0);
        control.tick(16 * problem.offers(set).len() + 8)?;
        for offer in problem.offers(set).filter(|offer| cost + offer.cost <= room) {
            self.offers[len] = ranked(Ratio::new(self.gain(&offer), offer.cost), offer.index as usize);
            len += usize::from(self.gain(&offer) > 0);
        }
        let mut heap = Heap::new(self.offers, len);
        while heap.pop().is_some() {}
        self.bundle = len..len;
        while let Some(&entry) = self.offers[..self.bundle.start].last().filter(|_| cost <= room) {
            let offer = problem.offer(index_of(entry) as u32);
            if Ratio::new(self.gain(&offer), offer.cost) < Ratio::new(gain, cost)
                || (cost + offer.cost > room && !overrun)
            {
                break;
            }
            (gain, cost, self.bundle.start) = (gain + self.gain(&offer), cost + offer.cost, self.bundle.start - 1);
        }
        Ok((if fresh * problem.set_cost(set) > room { 0 } else { gain }, cost))
    }

    /// Takes the last bundle. Returns the cost of the offers that it displaces.
    fn take(&mut self, set: SetId) -> u64 {
        self.chosen[set.index()] = 1;
        let mut refund = 0;
        for at in self.bundle.clone() {
            let offer = self.problem.offer(index_of(self.offers[at]) as u32);
            if let Some(held) = self.held(&offer) {
                (self.chosen[self.first_offer + held.index as usize], refund) = (0, refund + held.cost);
            }
            (self.chosen[self.first_offer + offer.index as usize], self.taken[offer.element.index()]) =
                (1, offer.index);
        }
        refund
    }
}

/// Offers the greedy's selections. `chosen` is scratch, an entry for each variable label.
pub(super) fn greedy(
    problem: &Problem,
    model: &Model,
    chosen: &mut [u8],
    context: &mut Context,
    arena: &mut Arena,
) -> Result<(), Halt> {
    let (first_offer, budget) = (context.memory.labels.offers as usize, problem.parts().budget);
    let mut arena = arena.scope();
    let longest = problem.sets().map(|set| problem.offers(set).len()).max().unwrap_or(0);
    let (taken, offers) = (arena.alloc(problem.element_count(), UNSERVED)?, arena.alloc(longest, 0)?);
    chosen.copy_from_slice(context.outside);
    let spent: u64 = problem.sets().map(|set| problem.set_cost(set) * u64::from(chosen[set.index()])).sum();
    let mut basket = Basket { problem, chosen, first_offer, taken, offers, bundle: 0..0 };
    let slots = arena.alloc(problem.set_count(), 0)?;
    let mut len = 0;
    let in_model = model.vars.iter().map(|var| var.label).take_while(|&label| (label as usize) < first_offer);
    for set in in_model.chain(problem.sets().map(|set| set.0).filter(|&set| context.outside[set as usize] == 1)) {
        (slots[len], len) = (ranked(Ratio::MAX, set as usize), len + 1);
    }
    let (mut heap, mut room, mut worth, mut overrun) = (Heap::new(slots, len), budget - spent, 0, true);
    while let Some(top) = heap.peek() {
        let set = SetId(index_of(top) as u32);
        let (gain, cost) =
            basket.choose(set, if overrun { budget - spent } else { room }, overrun, &mut context.control)?;
        let entry = ranked(Ratio::new(gain, cost), set.index());
        if gain == 0 {
            heap.pop();
        } else if entry < top {
            heap.replace(entry);
        } else if cost <= room {
            (room, worth) = (room - cost + basket.take(set), worth + gain);
        } else {
            overrun = false;
            context.memory.suggest_rate(Ratio::new(gain, cost));
            let bundle = &basket.offers[basket.bundle.clone()];
            let (last, rest) = bundle.split_at(bundle.len().min(1));
            for part in &[last, rest][..if gain > 2 * worth { 2 } else { 0 }] {
                let holds = |label: usize| {
                    label == set.index() || part.iter().any(|&entry| first_offer + index_of(entry) == label)
                };
                context.control.tick(model.vars.len() * part.len())?;
                complete(model, &|var| holds(model.vars[var].label as usize).into(), context, &mut arena)?;
            }
        }
    }
    complete(model, &|var| basket.chosen[model.vars[var].label as usize], context, &mut arena)
}
