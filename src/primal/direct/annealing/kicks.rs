//! The moves that leave a local optimum. Each forces a newcomer in, and evicts members until the rules hold again.
//!
//! No descent would carry a set from a crowded place to an empty one, since it gains there only once its new neighbours have
//! made way.

use super::candidates::{Candidates, Terms};
use super::walk::Walk;
use crate::base::ids::SetId;
use crate::base::random::Random;
use crate::base::ratio::Ratio;
use crate::base::tuning::{
    CROWDED_EIGHTHS, EVICTION_DRAWS, FAVOURITE_EIGHTHS, MOST_CROWDED, SHIFT_EIGHTHS, TRANSPLANT_SPOTS,
};

pub(super) struct Kicker<'k, 'a> {
    pub walk: &'k mut Walk<'a>,
    pub candidates: &'k mut Candidates<'a>,
    /// What a unit of load is charged.
    pub toll: Ratio,
    pub random: &'k mut Random,
}

/// Where an eviction looks for the member that earns least.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Among {
    /// Those on the agenda, which are the neighbours of the latest changes.
    Neighbours,
    /// A few from anywhere.
    Anywhere,
    Both,
}

impl Kicker<'_, '_> {
    /// Forces in a set that the relaxation favours, one near a member that it drops, or one that covers something open.
    /// Returns whether the selection then obeys the rules.
    pub fn kick(&mut self) -> bool {
        let mut among = if self.is_drawn(CROWDED_EIGHTHS) { Among::Neighbours } else { Among::Anywhere };
        let mut newcomer = None;
        if self.is_drawn(FAVOURITE_EIGHTHS) {
            newcomer = self.candidates.guide.draw_favourite(self.walk, self.random);
        }
        if newcomer.is_none() {
            let shifted = self.walk.random_member(self.random).filter(|_| self.is_drawn(SHIFT_EIGHTHS));
            if let Some(member) = shifted {
                self.walk.drop(member);
                among = Among::Anywhere;
            }
            self.candidates.begin_move(shifted, self.random);
            self.candidates.propose_at_open_spot(shifted, self.walk, self.random);
            newcomer = self.best_proposal();
        }
        let set_count = self.walk.loads.len();
        let newcomer = newcomer.unwrap_or_else(|| SetId(self.random.below(set_count) as u32));
        if self.walk.selection.is_open(newcomer) {
            self.walk.add(newcomer);
        }
        let obeys_rules = self.make_room(among, |member| member == newcomer);
        // It is tried last, once its neighbours have made way.
        self.walk.agenda.push(newcomer);
        obeys_rules
    }

    /// Moves some steps toward another selection, the *donor*, starting with one of its sets. Each further step takes the
    /// donor's set that best fills the last hole (path relinking; Glover, 1997). Returns whether the rules hold.
    pub fn transplant(&mut self, first: SetId, steps: usize, is_donated: impl Fn(SetId) -> bool) -> bool {
        let mut newcomer = first;
        for _ in 0..steps {
            self.walk.add(newcomer);
            if !self.make_room(Among::Both, &is_donated) {
                return false;
            }
            let evicted = self.walk.changed().last().copied().filter(|&set| self.walk.selection.is_open(set));
            self.candidates.begin_move(None, self.random);
            self.candidates.ignore_guide();
            for _ in 0..TRANSPLANT_SPOTS {
                self.candidates.propose_at_open_spot(evicted, self.walk, self.random);
                self.candidates.retain(&is_donated);
            }
            let Some(next) = self.best_proposal() else { break };
            newcomer = next;
        }
        true
    }

    /// Evicts members until the selection is within its budget again, as after that has been lowered. Returns whether the
    /// rules hold.
    pub fn shrink(&mut self) -> bool {
        self.make_room(Among::Both, |_| false)
    }

    fn is_drawn(&mut self, eighths: usize) -> bool {
        self.random.below(8) < eighths
    }

    fn best_proposal(&mut self) -> Option<SetId> {
        let terms = Terms { toll: self.toll, least_score: i64::MIN, must_fit: false };
        self.candidates.rank(terms, self.walk).first().map(|trial| trial.set)
    }

    /// Evicts members that are not spared until the rules hold. Returns whether they do.
    fn make_room(&mut self, among: Among, is_spared: impl Fn(SetId) -> bool) -> bool {
        loop {
            let selection = &self.walk.selection;
            let evicted = match (selection.rows.all_hold(), selection.fits()) {
                (true, true) => return true,
                (true, false) => self.weakest(among, &is_spared),
                (false, _) => {
                    self.first_member(|walk, set| !is_spared(set) && walk.selection.rows.is_mended_without(set))
                }
            };
            let Some(evicted) = evicted else { return false };
            self.walk.drop(evicted);
        }
    }

    /// The member that earns least for its load, of some that the rules can do without.
    fn weakest(&mut self, among: Among, is_spared: impl Fn(SetId) -> bool) -> Option<SetId> {
        let may_go =
            |walk: &Walk, set| walk.selection.is_member(set) && !is_spared(set) && !walk.selection.rows.needs(set);
        let mut weakest = None;
        let mut compare = |walk: &Walk, set| {
            let rate = walk.last_rate(set);
            if weakest.is_none_or(|(least, _)| rate < least) {
                weakest = Some((rate, set));
            }
        };
        let listed = if among == Among::Anywhere { 0 } else { self.walk.agenda.len() };
        let mut has_neighbour = false;
        for place in listed.saturating_sub(MOST_CROWDED)..listed {
            let neighbour = self.walk.agenda.get(place);
            if may_go(self.walk, neighbour) {
                // What it earns has changed with its surroundings.
                self.walk.refresh(neighbour);
                compare(self.walk, neighbour);
                has_neighbour = true;
            }
        }
        if among != Among::Neighbours || !has_neighbour {
            for _ in 0..EVICTION_DRAWS {
                let Some(member) = self.first_member(may_go) else { break };
                compare(self.walk, member);
            }
        }
        weakest.map(|(_, member)| member)
    }

    /// The first member from a random position on that passes a test.
    fn first_member(&mut self, passes: impl Fn(&Walk, SetId) -> bool) -> Option<SetId> {
        let (before, after) = self.walk.members().split_at(self.random.below(self.walk.members().len()));
        let mut work = 0;
        let found = after.iter().chain(before).copied().find(|&member| {
            work += 1 + self.walk.selection.rows.terms(member).len();
            passes(self.walk, member)
        });
        self.walk.work += work;
        found
    }
}
