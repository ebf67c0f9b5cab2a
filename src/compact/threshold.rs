//! Fills the budget greedily with no memory: each pass over the free sets takes those whose gain for their cost is close
//! to the best that the last pass saw (after Badanidiyuru and Vondrák, 2014). Sets that meet a demand go first.

use super::decisions::{Decisions, Gain};
use super::logarithm::logarithm;
use crate::base::meter::{Halt, Meter};

/// More than the logarithms of two ratios can differ by.
const URGENT: i32 = 1 << 15;

/// A greedy completion, between two passes.
#[derive(Clone, Copy)]
pub(crate) struct Fill {
    /// Where places run out before the budget does, a set takes a place's share of the budget, however cheap it is. This is
    /// the logarithm of that share.
    least_cost: i32,
    /// The rank that the next pass takes, and how far below the best that lies.
    threshold: i32,
    step: i32,
}

impl Fill {
    pub fn new(decisions: &Decisions, step: i32) -> Self {
        let places = decisions.places();
        let places_bind = places < decisions.free_count() && !decisions.seeks_least_cost();
        let least_cost = if places_bind { logarithm(decisions.room()) - logarithm(places as u64) } else { 0 };
        Self { least_cost, threshold: i32::MAX, step }
    }

    /// Decides every free set, unless it halts.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    pub fn resume(&mut self, decisions: &mut Decisions, meter: &mut Meter) -> Result<(), Halt> {
        while decisions.free_count() > 0 {
            let mut best = i32::MIN / 2;
            let mut work = 0;
            for at in decisions.free() {
                let set = decisions.set(at);
                let gain = decisions.gain(set);
                work += 4 + gain.work;
                if gain.is_none() {
                    decisions.decide(at, false);
                    continue;
                }
                let rank = self.rank(gain, decisions.cost(set));
                if rank >= self.threshold {
                    decisions.decide(at, true);
                } else {
                    best = best.max(rank);
                }
            }
            self.threshold = best - self.step;
            meter.tick(work as usize)?;
            meter.pause_point()?;
        }
        Ok(())
    }

    /// Among sets that meet demands, their number counts most, and the weight breaks near ties.
    fn rank(&self, gain: Gain, cost: u64) -> i32 {
        let worth = match gain.demands {
            0 => logarithm(gain.weight),
            demands => URGENT + logarithm(demands.into()) + logarithm(gain.weight) / 8,
        };
        worth - logarithm(cost).max(self.least_cost)
    }
}
