//! What the relaxation says of each set: how far it chooses it, and what choosing it would lose, which is its *regret*.
//!
//! The regrets of a selection's sets add up to at most its distance from the relaxation's value. So good selections consist of
//! sets with little regret. The looser the relaxation is, the more regret counts as little.

use super::walk::Walk;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, SetId};
use crate::base::lists::Stack;
use crate::base::random::Random;
use crate::base::ratio::Ratio;
use crate::base::tuning::{FAVOURITE_DRAWS, TOLERATED_GAP_EIGHTHS, WIDEST_GAP_BITS};
use crate::primal::direct::relaxation::{Findings, Relaxation, WHOLE_SHARE};

/// A set whose regret has at most this grade is always tried.
const TOLERATED_GRADE: u64 = 16;

/// Until it has been told anything, it favours no set and bars none.
pub(super) struct Guide<'a> {
    /// Each set's regret, in proportion to what is tolerated.
    pub grades: &'a mut By<SetId, u8>,
    pub shares: &'a mut By<SetId, u16>,
    /// The sets that have a share.
    favourites: Stack<'a, SetId>,
}

impl<'a> Guide<'a> {
    pub fn new(set_count: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self {
            grades: arena.table(set_count, 0)?,
            shares: arena.table(set_count, 0)?,
            favourites: Stack::new(set_count, arena)?,
        })
    }

    pub fn take_shares(&mut self, relaxation: &Relaxation) {
        while let Some(set) = self.favourites.pop() {
            self.shares[set] = 0;
        }
        for (set, share) in relaxation.shares().filter(|&(_, share)| share > 0) {
            self.shares[set] = share;
            self.favourites.push(set);
        }
    }

    /// A set's regret is tolerated up to a part of the gap between the relaxation and the walk, for each member.
    pub fn take_regrets(&mut self, findings: Findings, walk: &Walk) {
        let gap = findings.most_value.saturating_sub(walk.value).min(walk.value >> WIDEST_GAP_BITS).max(1) as u64;
        let members = walk.members().len().max(1) as u64;
        let grade_per_regret = Ratio::new(8 * TOLERATED_GRADE * members, gap.saturating_mul(TOLERATED_GAP_EIGHTHS));
        for (set, &regret) in findings.regrets.entries() {
            self.grades[set] = grade_per_regret.times(regret).min(u8::MAX.into()) as u8;
        }
    }

    /// The highest grade that one move tries. A set of twice the tolerated regret is tried a quarter of the time, and so on.
    pub fn draw_highest_grade(random: &mut Random) -> u8 {
        const ODDS: usize = 1 << 16;

        let grade = TOLERATED_GRADE as usize * ODDS.isqrt() / (1 + random.below(ODDS)).isqrt();
        grade.min(u8::MAX.into()) as u8
    }

    /// An open set, drawn by the shares.
    pub fn draw_favourite(&self, walk: &Walk, random: &mut Random) -> Option<SetId> {
        (0..FAVOURITE_DRAWS).find_map(|_| {
            let set = *self.favourites.get(random.below(self.favourites.len()))?;
            let is_drawn = random.below(WHOLE_SHARE as usize) < self.shares[set].into();
            (is_drawn && walk.selection.is_open(set)).then_some(set)
        })
    }
}
