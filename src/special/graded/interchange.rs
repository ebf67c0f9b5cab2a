//! Swaps one set for another, where each element takes the best of its free offers. With each element's best two chosen
//! offers at hand, one pass over a set's offers finds the best set for it to replace (Whitaker, 1983).
//!
//! It keeps to the budget, the count and the fixings, and knows no other rule.

use super::rankings::Rankings;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, NONE, SetId};
use crate::base::lists::Stack;
use crate::base::meter::{Halt, Meter};
use crate::model::FREE;
use crate::problem::Problem;

/// The weights of an element's best two chosen offers, and the set that makes the best.
#[derive(Clone, Copy)]
#[repr(C)]
struct Service {
    best: i64,
    second: i64,
    set: u32,
    padding: u32,
}

const UNSERVED: Service = Service { best: 0, second: 0, set: NONE, padding: 0 };

/// A set enters the selection, perhaps in place of another.
#[derive(Clone, Copy)]
struct Swap {
    entering: SetId,
    leaving: Option<SetId>,
}

pub(crate) struct Interchange<'a> {
    problem: &'a Problem<'a>,
    rankings: &'a Rankings<'a>,
    pub chosen: &'a mut By<SetId, u8>,
    members: Stack<'a, SetId>,
    services: &'a mut By<ElementId, Service>,
    /// What dropping each chosen set would lose, and how much of that the set in hand would make good.
    losses: &'a mut By<SetId, i64>,
    reliefs: &'a mut By<SetId, i64>,
    pub value: i64,
    pub cost: u64,
}

impl<'a> Interchange<'a> {
    pub fn new(problem: &'a Problem, rankings: &'a Rankings, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let sets = problem.set_count();
        Ok(Self {
            problem,
            rankings,
            chosen: arena.table(sets, 0)?,
            members: Stack::over(arena.alloc(sets, SetId(0))?),
            services: arena.table(problem.element_count(), UNSERVED)?,
            losses: arena.table(sets, 0)?,
            reliefs: arena.table(sets, 0)?,
            value: 0,
            cost: 0,
        })
    }

    /// Finds the value and all else that follows from `chosen`.
    pub fn assess(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let mut work = self.chosen.len() + 4 * self.services.len();
        self.value = 0;
        self.cost = 0;
        self.members.clear();
        for set in self.problem.sets().filter(|&set| self.chosen[set] == 1) {
            self.losses[set] = self.problem.net_weight(set);
            self.value += self.losses[set];
            self.cost += self.problem.set_cost(set);
            self.members.push(set);
        }
        for element in self.services.ids() {
            let bids = self.rankings.get(element).iter().inspect(|_| work += 1);
            let mut chosen_bids = bids.filter(|bid| self.chosen[bid.set()] == 1);
            self.services[element] = UNSERVED;
            if let Some(best) = chosen_bids.next() {
                let second = chosen_bids.find(|bid| bid.set() != best.set()).map_or(0, |bid| bid.weight);
                self.services[element] = Service { best: best.weight, second, set: best.set().0, padding: 0 };
                self.losses[best.set()] += best.weight - second;
                self.value += best.weight;
            }
        }
        meter.tick(work)
    }

    pub fn serves(&self, element: ElementId) -> bool {
        self.services[element].set != NONE
    }

    /// Adds and swaps free sets until none gains. The selection must have been assessed.
    pub fn descend(&mut self, fixings: &By<SetId, u8>, meter: &mut Meter) -> Result<(), Halt> {
        let problem = self.problem;
        let mut tried = 0;
        for entering in problem.sets().cycle() {
            tried += 1;
            if tried > problem.set_count() {
                break;
            }
            if fixings[entering] != FREE || self.chosen[entering] == 1 {
                continue;
            }
            meter.tick(2 * (problem.offers(entering).len() + self.members.len()) + 1)?;
            let Some(swap) = self.best_swap(entering, fixings) else { continue };
            let before = self.value;
            self.toggle(swap, meter)?;
            if self.value > before {
                tried = 0;
            } else {
                // A set with two offers for one element seems to gain more than it does.
                self.toggle(swap, meter)?;
            }
        }
        Ok(())
    }

    /// Makes a swap, or undoes it.
    fn toggle(&mut self, swap: Swap, meter: &mut Meter) -> Result<(), Halt> {
        self.chosen[swap.entering] ^= 1;
        if let Some(leaving) = swap.leaving {
            self.chosen[leaving] ^= 1;
        }
        self.assess(meter)
    }

    /// The best way for a set to enter, if that gains.
    fn best_swap(&mut self, entering: SetId, fixings: &By<SetId, u8>) -> Option<Swap> {
        let problem = self.problem;
        let parts = problem.parts();
        let mut gain = problem.net_weight(entering);
        self.members.iter().for_each(|&set| self.reliefs[set] = 0);
        for offer in problem.offers(entering) {
            let Service { best, second, set, .. } = self.services[offer.element];
            let weight = offer.weight as i64;
            if weight > second {
                gain += (weight - best).max(0);
                if let Some(relief) = self.reliefs.get_mut(SetId(set)) {
                    *relief += weight.min(best) - second;
                }
            }
        }
        let over_budget = (self.cost + problem.set_cost(entering)).saturating_sub(parts.budget);
        let fits = over_budget == 0 && (self.members.len() as u64) < parts.max_selected;
        let makes_room = |set: SetId| fixings[set] == FREE && problem.set_cost(set) >= over_budget;
        // Each way to enter, as its loss and the set that leaves.
        let replaceable = self.members.iter().filter(|&&set| makes_room(set));
        let replacements = replaceable.map(|&set| (self.losses[set] - self.reliefs[set], Some(set)));
        let addition = fits.then_some((0, None));
        let (loss, leaving) = replacements.chain(addition).min_by_key(|&(loss, _)| loss)?;
        (loss < gain).then_some(Swap { entering, leaving })
    }
}
