//! Fills the budget greedily with no memory: each pass over the free sets takes those whose gain for their cost is close
//! to the best that the last pass saw (after Badanidiyuru and Vondrák, 2014).

use super::decisions::Decisions;
use crate::base::meter::{Halt, Meter};
use crate::base::tuning::GREEDY_STEP;

/// Roughly 256 times the binary logarithm. It ranks ratios without a division.
fn logarithm(number: u64) -> i32 {
    let zeros = (number | 1).leading_zeros();
    ((63 - zeros as i32) << 8) + i32::from((number << zeros >> 55) as u8)
}

/// Decides every free set, unless it halts.
#[inline(never)]
pub(crate) fn fill(decisions: &mut Decisions, meter: &mut Meter) -> Result<(), Halt> {
    // Where places run out before the budget does, a set takes a place's share of the budget, however cheap it is.
    let (places, mut threshold) = (decisions.places(), i32::MAX);
    let share = if places < decisions.free().len() { decisions.room() / places.max(1) as u64 } else { 0 };
    while !decisions.free().is_empty() {
        let (mut best, mut work) = (i32::MIN / 2, 0);
        for at in decisions.free() {
            let set = decisions.set(at);
            let gain = decisions.gain(set);
            work += 4 + decisions.elements(set).len();
            if gain == 0 {
                decisions.decide(at, false);
                continue;
            }
            let rank = logarithm(gain) - logarithm(decisions.problem.set_cost(set).max(share));
            if rank >= threshold {
                decisions.decide(at, true);
            } else {
                best = best.max(rank);
            }
        }
        threshold = best - GREEDY_STEP;
        meter.tick(work)?;
    }
    Ok(())
}
