//! The point that pricing has reached. It lies in an array of the answer, so that a later solve can start from it.

use super::groups::Groups;
use super::logarithm::{OCTAVE_BITS, power};
use super::program::{BUDGET, ONE, within};
use crate::base::ids::SetId;
use crate::base::ratio::Ratio;
use crate::problem::Problem;

/// The most that the logarithm of the loss rate may be in size.
const MOST_LOGARITHM: i32 = 100 << OCTAVE_BITS;

/// Its words are signed, and those that a caller gives may be anything. They are, in order:
///
/// - for each set, its fraction after one more step that is not held to the range from 0 to `ONE`;
/// - each element's multiplier, and each group's;
/// - the price of a scaled cost of `ONE` or, for the least cost, the logarithm of the loss rate;
/// - the price of a place among the chosen sets.
pub(crate) struct Point<'a>(pub &'a mut [u32]);

impl Point<'_> {
    pub fn len_for(problem: &Problem) -> usize {
        problem.set_count() + problem.element_count() + Groups::count(problem) + 2
    }

    pub fn fraction(&self, set: SetId) -> i32 {
        self.0[set.index()] as i32
    }

    pub fn set_fraction(&mut self, set: SetId, fraction: i32) {
        self.0[set.index()] = fraction as u32;
    }

    pub fn multipliers(&self, problem: &Problem) -> &[u32] {
        &self.0[problem.set_count()..self.0.len() - 2]
    }

    pub fn multipliers_mut(&mut self, problem: &Problem) -> &mut [u32] {
        &mut self.0[problem.set_count()..]
    }

    /// The word of the budget or of the count.
    pub fn rate(&self, limit: usize) -> i32 {
        self.0[self.0.len() - 2 + limit] as i32
    }

    pub fn set_rate(&mut self, limit: usize, rate: i32) {
        self.0[self.0.len() - 2 + limit] = rate as u32;
    }

    /// For the least cost, the scaled price of losing a unit of weight.
    pub fn loss_rate(&self) -> Ratio {
        power(within(self.rate(BUDGET), -MOST_LOGARITHM, MOST_LOGARITHM))
    }

    /// Multiplies the loss rate by the number that has this logarithm.
    pub fn move_loss_rate(&mut self, logarithm: i32) {
        self.set_rate(BUDGET, within(self.rate(BUDGET) + logarithm, -MOST_LOGARITHM, MOST_LOGARITHM));
    }

    /// Whether more than half of a set is chosen.
    pub fn favours(&self, set: SetId) -> bool {
        self.fraction(set) > ONE / 2
    }

    /// Whether to choose a set before trying without it. Choosing it decides more, so an eighth of it is enough.
    pub fn chooses_first(&self, set: SetId) -> bool {
        self.fraction(set) > ONE / 8
    }

    /// How firmly a set that was just priced is chosen or not: the step that the difference of its penalties calls for.
    /// It is negative if the set is fractional.
    pub fn certainty(&self, set: SetId) -> i32 {
        (self.fraction(set) - ONE / 2).abs() - ONE / 2
    }
}
