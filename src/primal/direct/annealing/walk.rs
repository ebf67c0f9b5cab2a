//! A selection that changes a few sets at a time, knows its value in levels, and can go back.
//!
//! It counts the work of all that is done to it, for its owner to collect.

use core::mem;

use super::agenda::Agenda;
use crate::base::arena::Arena;
use crate::base::ids::{By, SetId};
use crate::base::lists::Stack;
use crate::base::meter::{Halt, Meter};
use crate::base::random::Random;
use crate::base::ratio::Ratio;
use crate::base::tuning::{GAIN_SAMPLE, WORK_PER_LINK, WORK_PER_TRIAL};
use crate::primal::direct::loads::loads;
use crate::primal::direct::selection::Selection;
use crate::primal::direct::tiles::{Cover, Layout};
use crate::problem::Problem;
use crate::stage::Objective;

/// What a set adds to the value.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Gains {
    /// Its own weight less its charge.
    own: i64,
    /// It never adds more.
    pub most: i64,
    /// What it added when it was last evaluated. For a member, that is what the selection would lose without it.
    pub last: i64,
}

/// What a set was before the changes that can be undone.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
enum Before {
    Unchanged,
    Open,
    Member,
}

pub(super) struct Walk<'a> {
    pub selection: Selection<'a>,
    pub layout: Layout<'a>,
    pub cover: &'a mut dyn Cover,
    pub loads: &'a By<SetId, u64>,
    pub gains: &'a mut By<SetId, Gains>,
    /// The selection's value by its levels, and the load of its members.
    pub value: i64,
    pub load: u64,
    /// The members whose surroundings have changed since they were last tried against others.
    pub agenda: Agenda<'a>,
    /// The sets that have come or gone since the last commit, and what each was then.
    changed: Stack<'a, SetId>,
    before: &'a mut By<SetId, Before>,
    /// The work that has yet to be collected.
    pub work: usize,
}

impl<'a> Walk<'a> {
    /// It starts with the required sets alone.
    pub fn new(
        problem: &'a Problem<'a>,
        objective: Objective,
        layout: Layout<'a>,
        cover: &'a mut dyn Cover,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let sets = problem.set_count();
        let mut walk = Self {
            selection: Selection::new(problem, objective.budget, arena)?,
            layout,
            cover,
            loads: loads(problem, objective, arena)?,
            gains: arena.table(sets, Gains::default())?,
            value: 0,
            load: 0,
            agenda: Agenda::new(sets, arena)?,
            changed: Stack::new(sets, arena)?,
            before: arena.table(sets, Before::Unchanged)?,
            work: 0,
        };
        for set in problem.sets() {
            walk.gains[set].own = problem.net_weight(set);
            if walk.selection.is_chosen(set) {
                walk.value += walk.evaluate(set);
                walk.cover.add(set);
            }
        }
        // Where elements need several sets, a gain can also rise.
        let can_gains_rise = problem.has_thresholds();
        for set in problem.sets() {
            walk.gains[set].most = if can_gains_rise { i64::MAX } else { walk.evaluate(set) };
            meter.tick(mem::take(&mut walk.work))?;
        }
        Ok(walk)
    }

    /// Fills the cover again, after a greedy has used it.
    pub fn restore_cover(&mut self) {
        self.cover.clear();
        self.work += self.layout.block_count + self.loads.len();
        for set in self.selection.chosen_sets() {
            self.cover.add(set);
            self.work += self.layout.of(set).len();
        }
    }

    pub fn members(&self) -> &[SetId] {
        self.selection.members()
    }

    pub fn random_member(&self, random: &mut Random) -> Option<SetId> {
        self.members().get(random.below(self.members().len())).copied()
    }

    /// Brings the last gain of a set that is not in the cover up to date, and returns it.
    pub fn evaluate(&mut self, set: SetId) -> i64 {
        let gain = self.cover.gain(set);
        self.note_gain(set, gain)
    }

    /// The same, given what the cover says that it adds.
    #[inline]
    pub fn note_gain(&mut self, set: SetId, gain_in_cover: u64) -> i64 {
        self.work += self.layout.of(set).len() + WORK_PER_TRIAL;
        self.gains[set].last = gain_in_cover as i64 + self.gains[set].own;
        self.gains[set].last
    }

    /// What a set last gained for its load.
    pub fn last_rate(&self, set: SetId) -> Ratio {
        Ratio::new(self.gains[set].last.max(0) as u64, self.loads[set])
    }

    /// The positions of some members that stand for all.
    fn sample(&self) -> impl ExactSizeIterator<Item = usize> + use<> {
        (0..self.members().len()).step_by(self.members().len() / GAIN_SAMPLE + 1)
    }

    /// Brings the gains of the sample up to date.
    pub fn refresh_sample(&mut self) {
        self.sample().for_each(|position| self.refresh(self.members()[position]));
    }

    /// Brings a member's gain up to date.
    pub fn refresh(&mut self, member: SetId) {
        self.cover.lift(member);
        self.evaluate(member);
        self.cover.put_back(member);
        self.work += 2 * self.layout.of(member).len();
    }

    /// What the members add on average, as last seen.
    pub fn mean_gain(&self) -> u64 {
        let gains = self.sample().map(|position| self.gains[self.members()[position]].last.max(0) as u64);
        gains.fold(0, u64::saturating_add).div_ceil(self.sample().len().max(1) as u64)
    }

    /// Takes a member out on trial, whatever the rules say, and finds its gain. Before any other change, it must be put back or
    /// let go.
    pub fn lift(&mut self, member: SetId) {
        self.selection.remove(member);
        self.cover.lift(member);
        self.value -= self.evaluate(member);
        self.load -= self.loads[member];
        self.work += self.layout.of(member).len() + self.selection.rows.terms(member).len();
    }

    pub fn put_back(&mut self, lifted: SetId) {
        self.cover.put_back(lifted);
        self.enrol(lifted);
    }

    pub fn let_go(&mut self, lifted: SetId) {
        self.work += WORK_PER_LINK * self.cover.remove(lifted);
        self.note_change(lifted, Before::Member);
    }

    /// Drops a member, whatever the rules say.
    pub fn drop(&mut self, member: SetId) {
        self.lift(member);
        self.let_go(member);
    }

    /// Adds an open set, whatever the rules say.
    pub fn add(&mut self, set: SetId) {
        self.note_change(set, Before::Open);
        self.put(set);
    }

    fn put(&mut self, set: SetId) {
        self.evaluate(set);
        self.cover.add(set);
        self.enrol(set);
    }

    /// Makes a member of a set that has just entered the cover.
    fn enrol(&mut self, set: SetId) {
        self.selection.add(set);
        self.value += self.gains[set].last;
        self.load += self.loads[set];
        self.work += self.layout.of(set).len() + self.selection.rows.terms(set).len();
    }

    /// Notes that a set comes or goes, so that it can be undone, and puts its neighbours on the agenda.
    fn note_change(&mut self, set: SetId, before: Before) {
        if self.before[set] == Before::Unchanged {
            self.before[set] = before;
            self.changed.push(set);
        }
        let agenda = &mut self.agenda;
        self.work += WORK_PER_LINK * self.cover.visit_neighbours(set, &mut |neighbour| agenda.push(neighbour));
    }

    /// Becomes the selection of the sets that pass a test, and the required ones.
    pub fn adopt(&mut self, is_chosen: impl Fn(SetId) -> bool) {
        self.work += self.loads.len();
        for position in (0..self.members().len()).rev() {
            let member = self.members()[position];
            if !is_chosen(member) {
                self.drop(member);
            }
        }
        for set in self.selection.problem.sets().filter(|&set| is_chosen(set)) {
            if self.selection.is_open(set) {
                self.add(set);
                self.agenda.push(set);
            }
        }
    }

    /// The sets that have come or gone since the last commit, in the order of their first change. Some may be back.
    pub fn changed(&self) -> &[SetId] {
        &self.changed
    }

    /// Whether the selection differs from that of the last commit.
    pub fn has_moved(&self) -> bool {
        self.changed.iter().any(|&set| self.selection.is_member(set) != (self.before[set] == Before::Member))
    }

    /// Makes the changes so far final.
    pub fn commit(&mut self) {
        while let Some(set) = self.changed.pop() {
            self.before[set] = Before::Unchanged;
        }
    }

    /// Goes back to the selection of the last commit.
    pub fn undo(&mut self) {
        self.agenda.clear();
        for at in 0..self.changed.len() {
            let set = self.changed[at];
            if self.before[set] == Before::Open && self.selection.is_member(set) {
                self.lift(set);
                self.work += WORK_PER_LINK * self.cover.remove(set);
            }
        }
        for at in 0..self.changed.len() {
            let set = self.changed[at];
            if self.before[set] == Before::Member && self.selection.is_open(set) {
                self.put(set);
            }
        }
        self.commit();
    }
}
