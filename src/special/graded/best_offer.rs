//! The relaxation with one multiplier `u` for each element, however many offers it has (Narula, Ogbu and Samuelsson, 1977).
//!
//! An element is granted `u`, and each chosen set what its offers exceed `u` by. That is never less than the best chosen
//! offer, and leaves a knapsack of the sets, which is relaxed in turn. A selection is worth at most the bound less these
//! penalties: the reduced cost of each set that is taken or left against its sign, and what each element's offer lacks
//! of `u`. The offers must cost nothing. All other rules are ignored, which can only raise the bound.

use super::rankings::{Bid, Rankings};
use crate::base::arena::{Arena, Full};
use crate::base::heap::{Heap, Ranked};
use crate::base::ids::{By, ElementId, SetId};
use crate::base::lists::Stack;
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::ratio::{Ratio, bits};
use crate::base::tuning::SUBGRADIENT_MOMENTUM;
use crate::model::FREE;
use crate::problem::Problem;

/// The bits that the scaled weights and charges may add up to.
const WEIGHT_BITS: i32 = 59;
/// The share of a set that is wholly taken.
const ONE: i64 = 1 << 8;
/// A running average is the sum of about so many shares.
const AVERAGED: u16 = 16;
/// The greatest scale of an element's steps, and the greatest size of their direction.
const LARGEST_SCALE: u64 = 1 << 8;
const STEEPEST: i64 = 16 * ONE;

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Dual {
    multiplier: i64,
    /// The multiplier that has given the best bound.
    best: i64,
    direction: i32,
    scale: u32,
}

pub(crate) struct BestOffers<'a> {
    problem: &'a Problem<'a>,
    rankings: &'a Rankings<'a>,
    /// The value of each set, or `FREE`. The bound is for the selections that agree.
    pub fixings: &'a mut By<SetId, u8>,
    /// The sets that have been fixed here, in order.
    trail: Stack<'a, SetId>,
    /// The knapsack is over the sets' number or else their costs, whichever is the tighter.
    by_count: bool,
    /// Every figure here is a weight times `2^shift`.
    shift: i32,
    duals: &'a mut By<ElementId, Dual>,
    reduced_costs: &'a mut By<SetId, i64>,
    /// How much of each set the knapsack takes, now and on a running average.
    shares: &'a mut By<SetId, u16>,
    averages: &'a mut By<SetId, u16>,
    queue: &'a mut [Ranked],
    bound: i64,
    best_bound: i64,
}

impl<'a> BestOffers<'a> {
    /// Fails if the weights are too large for its sums.
    pub fn new(
        problem: &'a Problem,
        rankings: &'a Rankings,
        fixings: &'a mut By<SetId, u8>,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let parts = problem.parts();
        let sets = problem.set_count();
        let shift = WEIGHT_BITS - bits(problem.total_weight() as u64 + parts.set_charges.iter().sum::<u64>());
        if shift < 0 {
            return Err(Full);
        }
        let affordable = Ratio::new(parts.budget, problem.set_costs().sum::<u64>().max(1)).times(sets as u64);
        // An element is expected to find a chosen set among its best so many offers.
        let chosen = affordable.min(parts.max_selected).clamp(1, sets.max(1) as u64);
        let depth = sets / chosen as usize;
        let weight_at = |element, place: usize| rankings.get(element).get(place).map_or(0, |bid| bid.weight);
        // An element's steps are scaled by how far its offers fall over twice that depth.
        let spread = |element| (weight_at(element, 0) - weight_at(element, 2 * depth)) as u64;
        let duals: &mut By<ElementId, Dual> = arena.table(problem.element_count(), Dual::default())?;
        let per_spread = Ratio::new(LARGEST_SCALE, duals.ids().map(spread).max().unwrap_or(0));
        for element in duals.ids() {
            duals[element].multiplier = weight_at(element, depth) << shift;
            duals[element].scale = per_spread.times(spread(element)).max(1) as u32;
        }
        Ok(Self {
            problem,
            rankings,
            fixings,
            trail: Stack::over(arena.alloc(sets, SetId(0))?),
            averages: arena.table(sets, 0)?,
            by_count: parts.max_selected <= affordable,
            shift,
            duals,
            reduced_costs: arena.table(sets, 0)?,
            shares: arena.table(sets, 0)?,
            queue: arena.alloc(sets, Ranked::default())?,
            bound: i64::MAX,
            best_bound: i64::MAX,
        })
    }

    /// An element's offers that exceed its multiplier.
    #[inline]
    fn bids_above(&self, element: ElementId) -> impl Iterator<Item = &'a Bid> + use<'a> {
        let floor = self.duals[element].multiplier >> self.shift;
        self.rankings.get(element).iter().take_while(move |bid| bid.weight > floor)
    }

    /// Finds the bound of the current multipliers.
    pub fn evaluate(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let mut granted = 0;
        let mut work = 8 * self.problem.set_count() + 4 * self.duals.len();
        self.problem.sets().for_each(|set| self.reduced_costs[set] = self.problem.net_weight(set) << self.shift);
        for (element, dual) in self.duals.entries() {
            granted += dual.multiplier;
            for bid in self.bids_above(element) {
                self.reduced_costs[bid.set()] += (bid.weight << self.shift) - dual.multiplier;
                work += 2;
            }
        }
        self.bound = self.solve_knapsack().map_or(BELOW_ALL, |packed| granted + packed);
        if self.bound < self.best_bound {
            self.best_bound = self.bound;
            self.duals.iter_mut().for_each(|dual| dual.best = dual.multiplier);
        }
        meter.tick(work)
    }

    /// Bounds the knapsack of the sets' gains, and turns those into reduced costs. It fails if the fixed sets do not fit.
    fn solve_knapsack(&mut self) -> Option<i64> {
        let Self { problem, fixings, reduced_costs: gains, shares, queue, by_count, .. } = self;
        let size = |set| if *by_count { 1 } else { problem.set_cost(set) };
        let mut room = if *by_count { problem.parts().max_selected } else { problem.parts().budget };
        let mut packed = 0;
        let mut candidates = 0;
        for set in problem.sets() {
            shares[set] = 0;
            if fixings[set] == 1 {
                shares[set] = ONE as u16;
                room = room.checked_sub(size(set))?;
                packed += gains[set];
            } else if fixings[set] == FREE && gains[set] > 0 {
                queue[candidates] = Ranked::new(Ratio::new(gains[set] as u64, size(set)), set);
                candidates += 1;
            }
        }
        // The knapsack's multiplier is the ratio of its break item.
        let mut rate = Ratio::ZERO;
        let mut left = room;
        let mut queue = Heap::new(queue, candidates);
        while let Some(set) = queue.pop().map(Ranked::id::<SetId>) {
            if size(set) > left {
                shares[set] = Ratio::new(left, size(set)).times(ONE as u64) as u16;
                rate = Ratio::new(gains[set] as u64, size(set));
                break;
            }
            shares[set] = ONE as u16;
            left -= size(set);
        }
        // Prices are rounded down, so those of the sets that fit add up to no more than the room's.
        for set in problem.sets().filter(|&set| fixings[set] == FREE) {
            gains[set] -= rate.times(size(set)).min(2 << WEIGHT_BITS) as i64;
            packed += gains[set].max(0);
        }
        Some(packed + rate.times(room) as i64)
    }

    /// Takes `2^-halvings` of Polyak's step toward a bound of `target`, along the subgradient and its predecessors.
    pub fn step(&mut self, target: i64, halvings: i32) {
        let mut norm = 0;
        for (average, &share) in self.averages.iter_mut().zip(self.shares.iter()) {
            *average = *average - *average / AVERAGED + share;
        }
        for element in self.duals.ids() {
            let served: i64 = self.bids_above(element).map(|bid| i64::from(self.shares[bid.set()])).sum();
            let dual = &mut self.duals[element];
            let direction = served - ONE + i64::from(dual.direction) * SUBGRADIENT_MOMENTUM / 8;
            // A multiplier that is 0 can fall no further.
            let steepest_fall = if dual.multiplier == 0 { 0 } else { -STEEPEST };
            let direction = direction.clamp(steepest_fall, STEEPEST);
            dual.direction = direction as i32;
            norm += (direction * direction) as u64 * u64::from(dual.scale);
        }
        let excess = self.bound.saturating_sub(self.scaled(target)).max(0) as u64;
        let length = Ratio::new(excess, norm).scaled(ONE as u64).shifted(-halvings);
        for element in self.duals.ids() {
            let best_offer = self.rankings.get(element).first().map_or(0, |bid| bid.weight << self.shift);
            let dual = &mut self.duals[element];
            let slope = u64::from(dual.direction.unsigned_abs() * dual.scale);
            let distance = length.times(slope).min(best_offer as u64) as i64;
            dual.multiplier = (dual.multiplier + distance * i64::from(dual.direction.signum())).clamp(0, best_offer);
        }
    }

    /// Goes back to the multipliers of the best bound.
    pub fn recall(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        for dual in self.duals.iter_mut() {
            dual.multiplier = dual.best;
            dual.direction = 0;
        }
        self.evaluate(meter)
    }

    /// A value in fixed point. One that no selection has becomes another such.
    fn scaled(&self, value: i64) -> i64 {
        let most = 1 << (WEIGHT_BITS - self.shift);
        value.clamp(-most, most) << self.shift
    }

    /// No selection that agrees with the fixings is worth more.
    pub fn best_bound(&self) -> i64 {
        self.best_bound >> self.shift
    }

    /// Whether the knapsack takes all of a set.
    pub fn takes(&self, set: SetId) -> bool {
        if self.fixings[set] == FREE { self.shares[set] == ONE as u16 } else { self.fixings[set] == 1 }
    }

    /// The free set that the knapsack has lately taken the nearest to half of the time.
    pub fn most_fractional(&self) -> Option<SetId> {
        let free = self.problem.sets().filter(|&set| self.fixings[set] == FREE);
        free.min_by_key(|&set| self.averages[set].abs_diff(AVERAGED * ONE as u16 / 2))
    }

    /// The number of fixings that can be undone.
    pub fn depth(&self) -> usize {
        self.trail.len()
    }

    /// Undoes the fixings from `depth` on, fixes a set, and starts to bound that node.
    pub fn branch(&mut self, depth: usize, set: SetId, value: u8) {
        self.trail[depth..].iter().for_each(|&set| self.fixings[set] = FREE);
        self.trail.truncate(depth);
        self.trail.push(set);
        self.fixings[set] = value;
        self.best_bound = i64::MAX;
    }

    /// Fixes each set whose penalty is more than a selection worth `cutoff` can pay.
    pub fn fix_sets(&mut self, cutoff: i64) {
        let gap = self.bound - self.scaled(cutoff);
        for (set, &gain) in self.reduced_costs.entries() {
            if self.fixings[set] == FREE && gain.abs() > gap {
                self.fixings[set] = u8::from(gain > 0);
                self.trail.push(set);
            }
        }
    }

    /// Whether a selection worth `cutoff` can pay for an element's taking an offer, and for the set that makes it.
    pub fn admits(&self, element: ElementId, bid: &Bid, cutoff: i64) -> bool {
        let set = bid.set();
        let element_penalty = (self.duals[element].multiplier - (bid.weight << self.shift)).max(0);
        let set_penalty = if self.fixings[set] == FREE { (-self.reduced_costs[set]).max(0) } else { 0 };
        self.fixings[set] != 0 && element_penalty + set_penalty <= self.bound - self.scaled(cutoff)
    }
}
