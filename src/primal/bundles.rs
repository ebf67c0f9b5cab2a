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
    /// The offers of the last set, by rising gain for cost. Those from `first` on are its bundle.
    offers: Stack<'a, Ranked>,
    first: usize,
}

impl Basket<'_> {
    fn label(&self, offer: u32) -> Label {
        Label::new(self.problem.set_count() + offer.index())
    }

    fn held(&self, offer: &Offer) -> Option<Offer> {
        Some(self.taken[offer.element]).filter(|&index| index != NONE).map(|index| self.problem.offer(index))
    }

    fn gain(&self, offer: &Offer) -> u64 {
        offer.weight.saturating_sub(self.held(offer).map_or(0, |held| held.weight))
    }

    /// The gain and cost of a set's best bundle within `room`. With `overrun`, its last offer may pass that.
    fn choose(&mut self, set: SetId, room: u64, overrun: bool, meter: &mut Meter) -> Result<(u64, u64), Halt> {
        let (problem, fresh) = (self.problem, self.chosen[Label::new(set.index())] == 0);
        let (mut gain, own_cost) = if fresh { (problem.net_weight(set), problem.set_cost(set)) } else { (0, 0) };
        meter.tick(16 * problem.offers(set).len() + 8)?;
        self.offers.clear();
        for offer in problem.offers(set).filter(|offer| own_cost + offer.cost <= room) {
            if self.gain(&offer) > 0 {
                self.offers.push(Ranked::new(Ratio::new(self.gain(&offer), offer.cost), offer.index));
            }
        }
        sort(&mut self.offers);
        self.first = self.offers.len();
        let mut cost = own_cost;
        while let Some(entry) = self.offers[..self.first].last().filter(|_| cost <= room) {
            let offer = problem.offer(entry.id());
            let dilutes = Ratio::new(self.gain(&offer), offer.cost) < Ratio::new(gain.max(0) as u64, cost);
            if dilutes || (cost + offer.cost > room && !overrun) {
                break;
            }
            (gain, cost, self.first) =
                (gain.saturating_add(self.gain(&offer) as i64), cost + offer.cost, self.first - 1);
        }
        Ok((if own_cost > room { 0 } else { gain.max(0) as u64 }, cost))
    }

    /// Takes the last bundle. Returns the cost of the offers that it displaces.
    fn take(&mut self, set: SetId) -> u64 {
        self.chosen[Label::new(set.index())] = 1;
        let mut refund = 0;
        for at in self.first..self.offers.len() {
            let offer = self.problem.offer(self.offers[at].id());
            if let Some(held) = self.held(&offer) {
                let label = self.label(held.index);
                (self.chosen[label], refund) = (0, refund + held.cost);
            }
            let label = self.label(offer.index);
            (self.chosen[label], self.taken[offer.element]) = (1, offer.index);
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
    let (taken, offers) = (cx.arena.table(problem.element_count(), NONE)?, Stack::new(longest, &mut cx.arena)?);
    let mut basket = Basket { problem, chosen: By::of_mut(cx.arena.copy(cx.ledger.fixed())?), taken, offers, first: 0 };
    let part: &mut By<Label, u8> = cx.arena.table(basket.chosen.len(), 0)?;
    let slots = cx.arena.alloc(problem.set_count(), Ranked::default())?;
    let in_model = model.vars().iter().map(|var| var.label).take_while(|label| label.index() < problem.set_count());
    let required = basket.chosen.ids().take(problem.set_count()).filter(|&set| basket.chosen[set] == 1);
    let len =
        slots.iter_mut().zip(in_model.chain(required)).map(|(slot, set)| *slot = Ranked::new(Ratio::MAX, set)).count();

    let (mut heap, mut room, mut worth, mut overrun) = (Heap::new(slots, len), model.budget, 0u64, true);
    while let Some(top) = heap.peek() {
        let set = top.id();
        let (gain, cost) = basket.choose(set, if overrun { model.budget } else { room }, overrun, cx.meter)?;
        let entry = Ranked::new(Ratio::new(gain, cost), set);
        if gain == 0 {
            heap.pop();
        } else if entry < top {
            heap.replace(entry);
        } else if cost <= room {
            (room, worth) = (room - cost + basket.take(set), worth.saturating_add(gain));
        } else {
            overrun = false;
            sub.multipliers.suggest_rate(Ratio::new(gain, cost));
            let bundle = &basket.offers[basket.first..];
            let (last, rest) = bundle.split_at(bundle.len().min(1));
            for offers in [last, rest].into_iter().filter(|_| gain / 2 >= worth) {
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
