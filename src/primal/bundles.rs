//! The greedy for offers with costs. It buys bundles: a set with those of its offers that give the most for their cost.
//!
//! The bundles up to and including the first that overruns the budget reach 1 - 1/e of the optimum. That one is an
//! affordable bundle and one affordable offer, so the best of the three parts reaches (1 - 1/e)/3.

use super::repair::complete;
use crate::base::heap::{Heap, Ranked, sort};
use crate::base::ids::{By, ElementId, Id, NONE, SetId};
use crate::base::lists::Stack;
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::Ratio;
use crate::model::{ByVar, Label, VarId};
use crate::problem::{Offer, Problem};
use crate::stage::{Context, Subproblem};

struct Basket<'a> {
    problem: &'a Problem<'a>,
    chosen: &'a mut By<Label, u8>,
    /// The offer that each element takes.
    taken: &'a mut By<ElementId, u32>,
    /// The offers of the last set, by rising gain for cost. Those from `bundle_start` on are its bundle.
    offers: Stack<'a, Ranked>,
    bundle_start: usize,
}

impl Basket<'_> {
    fn label(&self, offer: u32) -> Label {
        Label::new(self.problem.set_count() + offer.index())
    }

    /// The offer that this one's element takes now.
    fn current(&self, offer: &Offer) -> Option<Offer> {
        Some(self.taken[offer.element]).filter(|&index| index != NONE).map(|index| self.problem.offer(index))
    }

    fn gain(&self, offer: &Offer) -> u64 {
        offer.weight.saturating_sub(self.current(offer).map_or(0, |current| current.weight))
    }

    /// The gain and cost of a set's best bundle within `room`. With `overrun`, its last offer may pass that.
    fn choose(&mut self, set: SetId, room: u64, overrun: bool, meter: &mut Meter) -> Result<(u64, u64), Halt> {
        let problem = self.problem;
        let is_new = self.chosen[Label::new(set.index())] == 0;
        let own_cost = if is_new { problem.set_cost(set) } else { 0 };
        let mut gain = if is_new { problem.net_weight(set) } else { 0 };
        meter.tick(16 * problem.offers(set).len() + 8)?;
        self.offers.clear();
        for offer in problem.offers(set).filter(|offer| own_cost + offer.cost <= room) {
            if self.gain(&offer) > 0 {
                self.offers.push(Ranked::new(Ratio::new(self.gain(&offer), offer.cost), offer.index));
            }
        }
        sort(&mut self.offers);
        self.bundle_start = self.offers.len();
        let mut cost = own_cost;
        while self.bundle_start > 0 && cost <= room {
            let offer = problem.offer(self.offers[self.bundle_start - 1].id());
            let dilutes = Ratio::new(self.gain(&offer), offer.cost) < Ratio::new(gain.max(0) as u64, cost);
            if dilutes || (cost + offer.cost > room && !overrun) {
                break;
            }
            gain = gain.saturating_add(self.gain(&offer) as i64);
            cost += offer.cost;
            self.bundle_start -= 1;
        }
        let gain = if own_cost > room { 0 } else { gain.max(0) as u64 };
        Ok((gain, cost))
    }

    /// Takes the last bundle. Returns the cost of the offers that it displaces.
    fn take(&mut self, set: SetId) -> u64 {
        self.chosen[Label::new(set.index())] = 1;
        let mut refund = 0;
        for at in self.bundle_start..self.offers.len() {
            let offer = self.problem.offer(self.offers[at].id());
            if let Some(displaced) = self.current(&offer) {
                let label = self.label(displaced.index);
                self.chosen[label] = 0;
                refund += displaced.cost;
            }
            let label = self.label(offer.index);
            self.chosen[label] = 1;
            self.taken[offer.element] = offer.index;
        }
        refund
    }
}

/// Offers the greedy's selections. `values` is scratch.
pub(super) fn greedy(
    problem: &Problem,
    values: &mut ByVar<u8>,
    sub: &mut Subproblem,
    cx: &mut Context,
) -> Result<(), Halt> {
    let model = sub.model();
    let cx = &mut cx.scope();
    let longest = problem.sets().map(|set| problem.offers(set).len()).max().unwrap_or(0);
    let taken = cx.arena.table(problem.element_count(), NONE)?;
    let offers = Stack::new(longest, &mut cx.arena)?;
    let chosen = By::of_mut(cx.arena.copy(cx.ledger.fixed())?);
    let mut basket = Basket { problem, chosen, taken, offers, bundle_start: 0 };
    let part: &mut By<Label, u8> = cx.arena.table(basket.chosen.len(), 0)?;
    let slots = cx.arena.alloc(problem.set_count(), Ranked::default())?;
    let in_model = model.vars().iter().map(|var| var.label).take_while(|label| label.index() < problem.set_count());
    let required = basket.chosen.ids().take(problem.set_count()).filter(|&set| basket.chosen[set] == 1);
    let mut len = 0;
    for (slot, set) in slots.iter_mut().zip(in_model.chain(required)) {
        *slot = Ranked::new(Ratio::MAX, set);
        len += 1;
    }

    // The greedy is lazy: a set's ratio is brought up to date only when it is at the top.
    let mut heap = Heap::new(slots, len);
    let mut room = model.budget;
    let mut worth = 0u64;
    // Until one bundle has overrun the room, each is chosen as if it had the whole budget.
    let mut overrun = true;
    while let Some(top) = heap.peek() {
        let set = top.id();
        let (gain, cost) = basket.choose(set, if overrun { model.budget } else { room }, overrun, cx.meter)?;
        let entry = Ranked::new(Ratio::new(gain, cost), set);
        if gain == 0 {
            heap.pop();
        } else if entry < top {
            heap.replace(entry);
        } else if cost <= room {
            let refund = basket.take(set);
            room = room - cost + refund;
            worth = worth.saturating_add(gain);
        } else {
            overrun = false;
            sub.multipliers.suggest_rate(Ratio::new(gain, cost));
            if gain / 2 < worth {
                continue;
            }
            // This bundle is worth far more than all that was taken, so try each of its two affordable parts alone.
            let bundle = &basket.offers[basket.bundle_start..];
            let (last, rest) = bundle.split_at(bundle.len().min(1));
            for offers in [last, rest] {
                part.fill(0);
                part[Label::new(set.index())] = 1;
                offers.iter().for_each(|offer| part[basket.label(offer.id())] = 1);
                model.vars().entries().for_each(|(id, var)| values[id] = part[var.label]);
                complete(values, sub, cx)?;
            }
        }
    }
    model.vars().ids().for_each(|var: VarId| values[var] = basket.chosen[model[var].label]);
    complete(values, sub, cx)
}
