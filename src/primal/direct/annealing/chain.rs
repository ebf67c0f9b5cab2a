//! The steps of the annealing. Each begins with a change to the walk, descends to a local optimum, and is kept or undone.
//!
//! The descent charges a toll for load, and so leaves some room. If that room might be worth a record, a second descent with no
//! toll *fills* it. Under a target the budget is kept just below the incumbent's cost, and the walk seeks the most value
//! within it.

use core::mem;

use super::candidates::Candidates;
use super::descent::{grow, replace};
use super::kicks::Kicker;
use super::toll::Toll;
use super::walk::Walk;
use crate::base::arena::Full;
use crate::base::ids::{By, SetId};
use crate::base::meter::{BELOW_ALL, Halt};
use crate::base::random::Random;
use crate::base::ratio::Ratio;
use crate::base::tuning::{FILLED_MEMBERS, REPORT_PAUSE};
use crate::primal::direct::tiles::{Cover, Scale};
use crate::problem::Totals;
use crate::stage::{Context, Objective};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    AtRest,
    Descending,
    Filling,
}

/// Which outcomes of a step are kept.
#[derive(Clone, Copy)]
pub(super) enum Acceptance {
    Any,
    /// Those that lose little. The temperature is so many eighths of a member's mean gain, over the number of members: the more
    /// there are, the less each place may lose, or all would never be at their best at once.
    Heat {
        eighths: u64,
    },
}

pub(super) struct Chain<'a> {
    pub objective: Objective,
    scale: Scale,
    pub walk: Walk<'a>,
    pub candidates: Candidates<'a>,
    /// Whether a greedy has overwritten the walk's cover.
    is_cover_lent: bool,
    pub toll: Toll,
    phase: Phase,
    acceptance: Acceptance,
    /// The walk's value before the current step.
    kept_value: i64,
    /// The incumbent's value when the walk last took or reported it. There is none until it has.
    known_value: Option<i64>,
    /// The walk's best value under this budget that has been reported, and the work before which no more is.
    record: i64,
    next_report: u64,
}

impl<'a> Chain<'a> {
    pub fn new(objective: Objective, scale: Scale, walk: Walk<'a>, candidates: Candidates<'a>) -> Self {
        Self {
            objective,
            scale,
            toll: Toll::new(&walk),
            walk,
            candidates,
            is_cover_lent: false,
            phase: Phase::AtRest,
            acceptance: Acceptance::Any,
            kept_value: BELOW_ALL,
            known_value: None,
            record: BELOW_ALL,
            next_report: 0,
        }
    }

    /// Whether it is between two steps.
    pub fn is_at_rest(&self) -> bool {
        self.phase == Phase::AtRest
    }

    /// Lends the cover to a greedy, if the values of the tiles are exact. The chain must be at rest.
    pub fn lend_cover(&mut self) -> Option<&mut (dyn Cover + 'a)> {
        debug_assert!(self.is_at_rest());
        self.is_cover_lent |= self.scale.is_exact;
        self.scale.is_exact.then_some(&mut *self.walk.cover)
    }

    /// What changes the walk for the next step. It first takes the cover back, if a greedy has had it.
    pub fn kicker<'k>(&'k mut self, random: &'k mut Random) -> Kicker<'k, 'a> {
        if mem::take(&mut self.is_cover_lent) {
            self.walk.restore_cover();
        }
        Kicker { walk: &mut self.walk, candidates: &mut self.candidates, toll: self.toll.rate, random }
    }

    /// Whether there is an incumbent that the walk has yet to go on from, or it has not begun.
    pub fn is_behind(&self, cx: &Context) -> bool {
        self.known_value != Some(cx.ledger.value())
    }

    /// Takes the incumbent's selection, if there is one, and begins to descend from there. Under a target it first drops
    /// members until it is cheaper. Returns whether the rules allow that.
    pub fn return_to_incumbent(&mut self, cx: &mut Context) -> bool {
        let incumbent = By::<SetId, u8>::of(cx.ledger.selection());
        let has_incumbent = cx.ledger.has_incumbent();
        self.kicker(cx.random).walk.adopt(|set| has_incumbent && incumbent[set] == 1);
        if has_incumbent {
            self.record = self.record.max(self.walk.value);
            self.walk.refresh_sample();
            self.toll.follow(&self.walk, self.mean_gain());
        }
        if has_incumbent && self.objective.target.is_some() {
            let Some(budget) = self.walk.selection.cost().checked_sub(1) else { return false };
            self.walk.selection.budget = budget;
            self.toll.capacity = self.walk.load;
            self.record = BELOW_ALL;
            if !self.kicker(cx.random).shrink() {
                return false;
            }
        }
        self.known_value = Some(cx.ledger.value());
        // A toll that is still far off could spoil a polished selection in many places at once.
        self.walk.commit();
        self.kept_value = self.walk.value;
        self.begin_step(if has_incumbent { Acceptance::Heat { eighths: 0 } } else { Acceptance::Any });
        true
    }

    /// Begins to descend from the changes that have been made.
    pub fn begin_step(&mut self, acceptance: Acceptance) {
        self.acceptance = acceptance;
        self.phase = Phase::Descending;
    }

    /// Makes one move of the current step, or ends it.
    pub fn descend(&mut self, cx: &mut Context) -> Result<(), Halt> {
        let toll = if self.phase == Phase::Filling { Ratio::ZERO } else { self.toll.rate };
        let Self { walk, candidates, .. } = self;
        match walk.agenda.pop() {
            Some(set) if walk.selection.is_member(set) => replace(set, toll, walk, candidates, cx.random),
            Some(_) => {}
            None if grow(toll, walk, candidates, cx.random) => {}
            None => self.end_descent(cx.random),
        }
        // A report passes over the problem, so it waits until the moves have taken several times its work.
        if cx.meter.work() >= self.next_report {
            self.report_record(cx)?;
        }
        cx.meter.tick(1 + mem::take(&mut self.walk.work))
    }

    /// What a member adds on average, without the bonus. It is the scale of the temperature and the toll.
    fn mean_gain(&self) -> u64 {
        let members = self.walk.members().len().max(1) as u64;
        let mean_value = (self.walk.value - self.scale.bonus as i64).max(0) as u64 / members;
        self.walk.mean_gain().min(mean_value).max(1)
    }

    /// Whether a selection of this value in levels might be a new incumbent.
    fn is_record(&self, value: i64) -> bool {
        value > self.record && value >= self.scale.enough
    }

    fn end_descent(&mut self, random: &mut Random) {
        let mean_gain = self.mean_gain();
        if self.phase == Phase::Descending {
            self.toll.follow(&self.walk, mean_gain);
            let filled_value = self.walk.value.saturating_add_unsigned(self.toll.worth_of_room(self.walk.load));
            if self.toll.rate > Ratio::ZERO && self.is_record(filled_value) && self.walk.has_moved() {
                self.begin_filling(random);
                return;
            }
        }
        self.toll.capacity = self.toll.capacity.max(self.walk.load);
        if self.accepts(mean_gain, random) {
            self.walk.commit();
        } else {
            self.walk.undo();
        }
        self.kept_value = self.walk.value;
        self.phase = Phase::AtRest;
    }

    fn begin_filling(&mut self, random: &mut Random) {
        self.phase = Phase::Filling;
        // One more set comes first, before heavier ones take its room.
        grow(Ratio::ZERO, &mut self.walk, &mut self.candidates, random);
        for _ in 0..FILLED_MEMBERS {
            if let Some(member) = self.walk.random_member(random) {
                self.walk.agenda.push(member);
            }
        }
    }

    fn accepts(&self, mean_gain: u64, random: &mut Random) -> bool {
        let Acceptance::Heat { eighths } = self.acceptance else { return true };
        // A record is always kept, and stays until it has been reported.
        if self.is_record(self.walk.value.max(self.kept_value)) {
            return self.walk.value >= self.kept_value;
        }
        let members = self.walk.members().len().max(1) as u64;
        let temperature = Ratio::new(mean_gain, 8 * members).scaled(eighths);
        // Each further temperature halves the odds that a loss is tolerated.
        let draw = random.next();
        let sixteenths = 16 * u64::from(draw.leading_zeros()) + draw % 16;
        let tolerated = temperature.times(sixteenths) / 16;
        self.walk.value.saturating_add_unsigned(tolerated) >= self.kept_value
    }

    /// Reports the walk's selection, if it might be a new incumbent.
    pub fn report_record(&mut self, cx: &mut Context) -> Result<(), Full> {
        if !self.is_record(self.walk.value) {
            return Ok(());
        }
        let was_behind = self.is_behind(cx);
        let Walk { selection, value, .. } = &self.walk;
        // With exact levels no element is required. An incumbent shows that no required set is forbidden.
        let is_sure = self.scale.is_exact && cx.ledger.has_incumbent() && selection.fits() && selection.rows.all_hold();
        let work = if is_sure { selection.problem.set_count() } else { selection.report_work() };
        if is_sure {
            selection.offer(Totals { cost: selection.cost(), value: *value }, self.objective, cx);
        }
        if is_sure || selection.report(self.objective, cx)? {
            self.record = *value;
        }
        // Under a target, a new incumbent calls for a lower budget.
        if !was_behind && self.objective.target.is_none() {
            self.known_value = Some(cx.ledger.value());
        }
        self.walk.work += work;
        self.next_report = cx.meter.work() + REPORT_PAUSE * work as u64;
        Ok(())
    }
}
