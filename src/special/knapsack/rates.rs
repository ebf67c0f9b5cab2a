//! Learns the *rate*, the budget's Lagrangian multiplier, at which cliques bound a node best.
//!
//! Any rate gives a valid bound. The best depends mostly on a node's room and on how many candidates it has, so nodes
//! that are alike in both share one. Now and then such a node tries a step away from it, and keeps the better.

use super::instance::Knapsack;
use super::item::Rate;
use super::tuning::{RATE_FIRST_TRIALS, RATE_LEAST_STEP_BITS, RATE_ROOM_CLASSES, RATE_TRIAL_INTERVAL};
use crate::base::arena::{Arena, Full};
use crate::base::ratio::bits;

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Class {
    price: i64,
    /// The change to try next. It is 0 until the class is first met.
    step: i64,
    visits: u64,
}

pub(super) struct Rates<'a> {
    classes: &'a mut [Class],
    /// The class that was met last, from which a new one starts.
    last: usize,
    room_per_class: i64,
    /// The price at which the whole room would buy every weight. No higher one is of use, and none up to it overflows.
    most: i64,
    /// The weight that all the items have for their cost, as a price.
    mean: i64,
    shift: u32,
}

impl<'a> Rates<'a> {
    pub fn bytes(items: usize) -> usize {
        size_of::<Class>() * Self::classes(items)
    }

    fn classes(items: usize) -> usize {
        (Self::size_class(items) + 1) * RATE_ROOM_CLASSES
    }

    /// Two classes for each doubling of a count.
    fn size_class(count: usize) -> usize {
        bits((count * count) as u64) as usize
    }

    pub fn new(knapsack: &Knapsack, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let total_cost = knapsack.items.iter().map(|item| item.cost).sum::<i64>() as u64;
        let total_weight = knapsack.items.iter().map(|item| item.weight).sum::<i64>() as u64;
        let room = knapsack.room as u64;
        let shift = (62 - bits(total_weight)) as u32;
        let price_of_all_weight_for = |cost: u64| ((total_weight << shift) / cost.max(1)) as i64;
        Ok(Self {
            classes: arena.alloc(Self::classes(knapsack.items.len()), Class::default())?,
            last: 0,
            room_per_class: 1 + (room / RATE_ROOM_CLASSES as u64) as i64,
            most: price_of_all_weight_for(room),
            mean: price_of_all_weight_for(room.max(total_cost)),
            shift,
        })
    }

    /// The rate of 0.
    pub fn free(&self) -> Rate {
        Rate { price: 0, shift: self.shift }
    }

    /// Turns to the class of a node. Returns its rate, and another if that is to be tried.
    pub fn visit(&mut self, candidates: usize, room: i64) -> (Rate, Option<Rate>) {
        let last_price = self.classes[self.last].price;
        let room_class = (room as u64 / self.room_per_class as u64) as usize;
        self.last = Self::size_class(candidates) * RATE_ROOM_CLASSES + room_class;
        let class = &mut self.classes[self.last];
        if class.step == 0 {
            class.price = last_price;
            class.step = self.mean / 4 + 1;
        }
        class.visits += 1;
        let due = class.visits <= RATE_FIRST_TRIALS || class.visits.is_multiple_of(RATE_TRIAL_INTERVAL);
        let rate = |price: i64| Rate { price: price.clamp(0, self.most), shift: self.shift };
        (rate(class.price), due.then(|| rate(class.price + class.step)))
    }

    /// Takes the outcome of the last trial: the rate that was tried, if it was the better.
    pub fn learn(&mut self, better: Option<Rate>) {
        let class = &mut self.classes[self.last];
        // After a success the step grows and keeps its direction. After a failure it shrinks and turns round.
        let size = class.step.abs();
        let size = if better.is_some() { (size + size / 2).min(self.mean / 2) } else { size - size / 4 };
        let size = size.max(self.mean >> RATE_LEAST_STEP_BITS).max(1);
        class.price = better.map_or(class.price, |rate| rate.price);
        class.step = if better.is_some() == (class.step > 0) { size } else { -size };
    }
}
