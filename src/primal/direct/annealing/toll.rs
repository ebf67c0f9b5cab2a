//! What a descent charges for a unit of load.
//!
//! Without a toll a descent would fill the budget, after which a set could only give way to a lighter one. So the toll follows
//! the load, and keeps a little room free.

use super::walk::Walk;
use crate::base::ratio::Ratio;
use crate::base::tuning::{FIRST_FREE_EIGHTHS, FIRST_TOLL_EIGHTHS, LEAST_TOLL_BITS, TOLL_STEP};

pub(super) struct Toll {
    /// It stays 0 where all loads are equal, since it could not change which set is best.
    pub rate: Ratio,
    is_needed: bool,
    /// The eighths of a member's mean load that it tries to keep free.
    pub free_eighths: u64,
    /// The greatest load that a selection within the rules has had. It stands for all the limits together.
    pub capacity: u64,
}

impl Toll {
    pub fn new(walk: &Walk) -> Self {
        let is_needed = walk.loads.windows(2).any(|loads| loads[0] != loads[1]);
        Self { rate: Ratio::ZERO, is_needed, free_eighths: FIRST_FREE_EIGHTHS, capacity: 0 }
    }

    /// Follows a selection at the end of a descent, whose members gain so much on average.
    pub fn follow(&mut self, walk: &Walk, mean_gain: u64) {
        /// The step is in units of 2 to the minus this.
        const BITS: i32 = 8;

        self.capacity = self.capacity.max(walk.load);
        if !self.is_needed {
            return;
        }
        let mean_load = walk.load / walk.members().len().max(1) as u64;
        let mean_rate = Ratio::new(mean_gain, mean_load.max(1));
        if self.rate == Ratio::ZERO {
            self.rate = mean_rate.scaled(FIRST_TOLL_EIGHTHS).shifted(-3);
        }
        let is_roomy = self.capacity - walk.load > mean_load * self.free_eighths / 8;
        let factor = if is_roomy { (1 << BITS) - TOLL_STEP } else { (1 << BITS) + TOLL_STEP };
        self.rate = self.rate.scaled(factor).shifted(-BITS).clamp(mean_rate.shifted(-LEAST_TOLL_BITS), mean_rate);
    }

    /// What the room that a selection of this load leaves is worth at the toll.
    pub fn worth_of_room(&self, load: u64) -> u64 {
        self.rate.times(self.capacity.saturating_sub(load))
    }
}
