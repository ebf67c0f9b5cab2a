//! A selection that moves by swaps, and its value in levels.
//!
//! A move lifts one chosen set and tries a batch of others in its place. Each is scored by its gain less a *price* for its
//! load, and the best under random noise takes the place. That may be the lifted set again, or none.

use core::mem;

use super::candidates::{BATCH, Candidates};
use super::choice::{Climate, Shortlist, Trial};
use super::cover::Cover;
use super::levels::{Contents, Levels};
use super::tile::Tile;
use crate::base::arena::Arena;
use crate::base::ids::{By, SetId};
use crate::base::lists::retain;
use crate::base::meter::{Halt, Meter};
use crate::base::random::Random;
use crate::base::ratio::Ratio;
use crate::base::tuning::{
    GAIN_SAMPLE, KICKED_DRAWS, OUTSIDER_DRAWS, OUTSIDERS, WORK_PER_DRAW, WORK_PER_TRIAL, WORK_PER_UNLINK,
};
use crate::primal::direct::loads::loads;
use crate::primal::direct::selection::Selection;
use crate::problem::Problem;
use crate::stage::Objective;

/// What is known of a set.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Profile {
    /// Its own weight less its charge.
    own: i64,
    /// It never gains more.
    most_gain: i64,
    load: u64,
    /// What it gained when it was last tried.
    last_gain: i64,
    /// The last move that has proposed it.
    proposed_in: u64,
}

pub(super) struct Walk<'a, T: Tile> {
    pub selection: Selection<'a>,
    pub cover: Cover<'a, T>,
    candidates: Candidates<'a>,
    profiles: &'a mut By<SetId, Profile>,
    /// The value that one level stands for.
    unit: u64,
    /// The selection's value by its levels, and the load of its members.
    pub value: i64,
    pub load: u64,
    moves: u64,
}

impl<'a, T: Tile> Walk<'a, T> {
    /// It starts with the required sets alone.
    pub fn new(
        problem: &'a Problem<'a>,
        objective: Objective,
        cover: Cover<'a, T>,
        levels: &Levels,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let selection = Selection::new(problem, objective.budget, arena)?;
        let packing = cover.packing;
        let mut walk = Self {
            cover,
            candidates: Candidates::new(problem.set_count(), selection.open_sets(), &packing, arena)?,
            profiles: arena.table(problem.set_count(), Profile::default())?,
            selection,
            unit: levels.unit,
            value: 0,
            load: 0,
            moves: 0,
        };
        meter.tick(2 * packing.tiles.len())?;
        for (set, &load) in loads(problem, objective, &mut arena.scope())?.entries() {
            walk.profiles[set] = Profile { own: problem.net_weight(set), load, ..Profile::default() };
            if walk.selection.is_chosen(set) {
                walk.value += walk.gain(set);
                walk.cover.add(set);
            }
        }
        for set in problem.sets() {
            // Where elements need several sets, a gain can also rise.
            walk.profiles[set].most_gain = if levels.contents == Contents::Amounts { i64::MAX } else { walk.gain(set) };
            meter.tick(packing.of(set).len() + WORK_PER_TRIAL)?;
        }
        Ok(walk)
    }

    fn gain(&self, set: SetId) -> i64 {
        (self.cover.gain(set) * self.unit) as i64 + self.profiles[set].own
    }

    /// Adds an open set, whatever the rules say. Returns the work.
    pub fn add(&mut self, set: SetId) -> usize {
        self.profiles[set].last_gain = self.gain(set);
        self.put(set)
    }

    /// Adds a set whose last gain is up to date. Returns the work.
    fn put(&mut self, set: SetId) -> usize {
        self.selection.add(set);
        self.cover.add(set);
        self.value += self.profiles[set].last_gain;
        self.load += self.profiles[set].load;
        self.cover.packing.of(set).len() + self.selection.rows.terms(set).len()
    }

    /// Removes the member at a position, whatever the rules say. Returns it, and the work.
    pub fn lift(&mut self, position: usize) -> (SetId, usize) {
        let set = self.selection.remove(position);
        let visited = self.cover.remove(set);
        self.profiles[set].last_gain = self.gain(set);
        self.value -= self.profiles[set].last_gain;
        self.load -= self.profiles[set].load;
        (set, WORK_PER_UNLINK * visited + self.selection.rows.terms(set).len())
    }

    /// Becomes the selection of the sets that have a 1, which must obey the rules. Returns the work.
    pub fn adopt(&mut self, marks: &By<SetId, u8>) -> usize {
        let problem = self.selection.problem;
        let mut work = problem.set_count();
        for position in (0..self.selection.members().len()).rev() {
            if marks[self.selection.members()[position]] == 0 {
                work += self.lift(position).1;
            }
        }
        for set in problem.sets().filter(|&set| marks[set] == 1) {
            if self.selection.is_open(set) {
                work += self.add(set);
            }
        }
        work
    }

    /// Drops the member that earns least for its load, of a sample. Returns the work, unless the side rows need all of those.
    pub fn drop_weak_member(&mut self, sample: usize, random: &mut Random) -> Option<usize> {
        let members = self.selection.members().len();
        let first = random.below(members);
        let mut weakest: Option<(Ratio, usize)> = None;
        let mut work = 0;
        for position in (first..first + members.min(sample)).map(|position| position % members) {
            let (set, lifting) = self.lift(position);
            let rate = self.last_rate(set);
            if self.selection.rows.all_hold() && weakest.is_none_or(|(least, _)| rate < least) {
                weakest = Some((rate, position));
            }
            work += lifting + self.put(set);
            self.selection.swap(position, members - 1);
        }
        weakest.map(|(_, position)| work + self.lift(position).1)
    }

    /// What the members add on average, as last seen. A sample of them stands for all.
    pub fn mean_gain(&self) -> u64 {
        let members = self.selection.members();
        let sample = members.iter().step_by(members.len() / GAIN_SAMPLE + 1);
        let count = sample.len() as u64;
        sample
            .map(|&set| self.profiles[set].last_gain.max(0) as u64)
            .fold(0, u64::saturating_add)
            .div_ceil(count.max(1))
    }

    /// The position, below `end`, of the member that earns least for its load, of a few.
    pub fn weak_position(&self, end: usize, random: &mut Random) -> usize {
        let rate = |&position: &usize| self.last_rate(self.selection.members()[position]);
        (0..KICKED_DRAWS).map(|_| random.below(end)).min_by_key(rate).unwrap_or(0)
    }

    fn last_rate(&self, set: SetId) -> Ratio {
        Ratio::new(self.profiles[set].last_gain.max(0) as u64, self.profiles[set].load)
    }

    /// The best of a few large sets from anywhere that the rules admit, if any; and the work.
    pub fn outsider(&self, price: Ratio, random: &mut Random) -> (Option<SetId>, usize) {
        let climate = Climate { price, ..Climate::default() };
        let (mut best, mut work) = (None, 0);
        for _ in 0..OUTSIDERS {
            let draws = (0..OUTSIDER_DRAWS).map(|_| self.candidates.anywhere(random));
            let most_score = |&set: &SetId| climate.score(self.profiles[set].most_gain, self.profiles[set].load);
            let set = draws.max_by_key(most_score).unwrap_or(SetId(0));
            if self.selection.room_test()(set) && self.selection.rows.all_hold_with(set) {
                best = best.max(Some((climate.score(self.gain(set), self.profiles[set].load), set)));
            }
            work += self.cover.packing.of(set).len() + WORK_PER_TRIAL;
        }
        (best.map(|(_, set)| set), work)
    }

    /// Makes a move at a member's position. Past the last member, it tries to add one more. Returns the work.
    pub fn exchange(&mut self, position: usize, climate: Climate, random: &mut Random) -> usize {
        let mut work = 1;
        let mut lifted = None;
        if position < self.selection.members().len() {
            let (set, lifting) = self.lift(position);
            lifted = Some(set);
            work += lifting;
        } else if self.selection.is_full() {
            return work;
        }

        let batch = &mut [SetId(0); BATCH];
        let count = self.propose(lifted, climate, batch, random);
        let best = &mut Shortlist::new(lifted.map(|set| Trial { set, score: self.last_score(set, climate) }));
        work += WORK_PER_DRAW * BATCH + self.try_all(&batch[..count], climate, best);

        if let Some(winner) = best.draw_winner(self.selection.rows.all_hold(), climate, random) {
            let mut others = best.sets().filter(|&set| set != winner);
            self.candidates.rivals[winner].fill_with(|| others.next().unwrap_or(winner));
            work += self.put(winner);
            self.selection.swap(position, self.selection.members().len() - 1);
        }
        work
    }

    fn last_score(&self, set: SetId, climate: Climate) -> i64 {
        climate.score(self.profiles[set].last_gain, self.profiles[set].load)
    }

    /// Evaluates a batch, and enters the best that the side rows admit. Returns the work.
    fn try_all(&mut self, batch: &[SetId], climate: Climate, best: &mut Shortlist) -> usize {
        let gains = &mut [0; BATCH];
        self.cover.gains(batch, gains);
        let mut work = 0;
        for (&set, &levels) in batch.iter().zip(&*gains) {
            self.profiles[set].last_gain = (levels * self.unit) as i64 + self.profiles[set].own;
            let score = self.last_score(set, climate);
            if best.admits(score) && self.selection.rows.all_hold_with(set) {
                best.insert(Trial { set, score });
            }
            work += self.cover.packing.of(set).len() + self.selection.rows.terms(set).len() + WORK_PER_TRIAL;
        }
        work
    }

    /// Fills a batch with open sets that have room and might win, none twice. Returns their number.
    #[inline(never)]
    fn propose(
        &mut self,
        lifted: Option<SetId>,
        climate: Climate,
        batch: &mut [SetId; BATCH],
        random: &mut Random,
    ) -> usize {
        self.candidates.draw(lifted.map(|set| (set, self.cover.packing.blocks_of(set))), batch, random);

        // A set that could not come near the lifted one's score, even with all that it covers, is not worth a trial.
        let near_lifted = |set| self.last_score(set, climate).saturating_sub_unsigned(climate.temperature.times(1));
        let least_score = lifted.map_or(0, near_lifted);
        self.moves += 1;
        let (profiles, this_move) = (&mut *self.profiles, self.moves);
        if let Some(set) = lifted {
            profiles[set].proposed_in = this_move;
        }
        let has_room_for = self.selection.room_test();
        // It has no branch on whether a set passes, which could not be predicted.
        retain(batch, |set| {
            let profile = &mut profiles[set];
            let is_new = mem::replace(&mut profile.proposed_in, this_move) != this_move;
            let might_win = climate.score(profile.most_gain, profile.load) >= least_score;
            is_new & might_win & has_room_for(set)
        })
    }
}
