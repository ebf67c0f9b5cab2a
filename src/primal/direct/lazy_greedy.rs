//! Greedy on the caller's arrays: it takes the set that gains most for its load, again and again.
//!
//! It is *lazy* (Minoux, 1978). A set's gain can only fall as others are chosen, so its last known gain is a ceiling, and
//! only the set with the highest ceiling need be evaluated again.

use super::coverage::Coverage;
use super::gain_bound::{most_gain, most_saving};
use super::selection::Selection;
use super::tiles::Cover;
use super::waiting::Waiting;
use crate::base::arena::{Arena, Full};
use crate::base::heap::{Heap, Ranked};
use crate::base::ids::{By, NONE, SetId};
use crate::base::meter::{ABOVE_ALL, Halt, Meter};
use crate::base::ratio::Ratio;
use crate::base::tuning::{GREEDY_BATCH_SHARE, WORK_PER_TRIAL};
use crate::problem::Problem;
use crate::stage::{Context, Objective};

/// What sets are chosen for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    /// To serve the required elements.
    Serve,
    /// To bring the groups and limits within their ranges.
    Mend,
    /// To earn the most value, or to reach the target.
    Earn,
}

impl Aim {
    const ALL: [Self; 3] = [Self::Serve, Self::Mend, Self::Earn];
}

/// The sets to choose among.
#[derive(Clone, Copy)]
pub(super) enum Pool<'p> {
    Hinted(&'p By<SetId, u8>),
    All,
}

impl Pool<'_> {
    fn holds(self, set: SetId) -> bool {
        !matches!(self, Self::Hinted(hint) if hint[set] == 0)
    }
}

pub(super) struct Greedy<'a> {
    problem: &'a Problem<'a>,
    target: Option<i64>,
    loads: &'a By<SetId, u64>,
    pub selection: Selection<'a>,
    coverage: Coverage<'a>,
    /// The chosen sets' own weights, less their charges.
    own_value: i64,
    /// Each set's last known gain in coverage, and the number of members at that time, or `NONE`.
    gains: &'a mut By<SetId, u64>,
    evaluated_at: &'a mut By<SetId, u32>,
    /// If any element is required: what they have been given, and what they need in all.
    required: Option<(Coverage<'a>, u64)>,
}

impl<'a> Greedy<'a> {
    /// It starts with the required sets alone. If it is lent a `cover` whose values are exact, it evaluates the sets on that.
    pub fn new(
        problem: &'a Problem,
        objective: Objective,
        loads: &'a By<SetId, u64>,
        cover: Option<&'a mut (dyn Cover + '_)>,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let has_required = !problem.parts().required_elements.is_empty();
        let mut greedy = Self {
            problem,
            target: objective.target,
            loads,
            selection: Selection::new(problem, objective.budget, arena)?,
            coverage: Coverage::of_value(problem, cover, arena)?,
            own_value: 0,
            gains: arena.table(problem.set_count(), 0)?,
            evaluated_at: arena.table(problem.set_count(), NONE)?,
            required: if has_required { Some(Coverage::of_required(problem, arena)?) } else { None },
        };
        for set in problem.sets() {
            if greedy.selection.is_chosen(set) {
                greedy.credit(set);
            }
        }
        meter.tick(greedy.selection.report_work())?;
        Ok(greedy)
    }

    /// Counts what a set gives, once it has been chosen.
    fn credit(&mut self, set: SetId) {
        self.coverage.add(set);
        self.own_value += self.problem.net_weight(set);
        self.gains[set] = 0;
        if let Some((required, _)) = &mut self.required {
            required.add(set);
        }
    }

    fn value(&self) -> i64 {
        self.coverage.earned as i64 + self.own_value
    }

    /// What the required elements still need, in all.
    fn unserved(&self) -> u64 {
        self.required.as_ref().map_or(0, |(required, needs)| needs - required.earned)
    }

    fn is_done_with(&self, aim: Aim) -> bool {
        self.selection.is_full()
            || match aim {
                Aim::Serve => self.unserved() == 0,
                Aim::Mend => self.selection.rows.all_hold(),
                Aim::Earn => self.target.is_some_and(|target| self.value() >= target),
            }
    }

    /// The work of going through a set's offers and terms.
    fn work_on(&self, set: SetId) -> usize {
        self.coverage.work_on(set) + self.selection.rows.terms(set).len() + WORK_PER_TRIAL
    }

    /// Brings a set's gain up to date.
    fn evaluate(&mut self, set: SetId, meter: &mut Meter) -> Result<(), Halt> {
        let members = self.selection.members().len() as u32;
        if self.evaluated_at[set] == members {
            return meter.tick(1);
        }
        self.evaluated_at[set] = members;
        self.gains[set] = self.coverage.gain(set);
        meter.tick(self.work_on(set))
    }

    /// Gives each open set of a pool a gain that is a ceiling.
    pub fn evaluate_all(&mut self, pool: Pool, meter: &mut Meter) -> Result<(), Halt> {
        for set in self.problem.sets().filter(|&set| pool.holds(set)) {
            let has_ceiling = self.evaluated_at[set] != NONE && self.coverage.is_submodular();
            if self.selection.is_open(set) && !has_ceiling {
                self.evaluate(set, meter)?;
            }
        }
        Ok(())
    }

    /// What a set would add to the value, by its last known gain; 0 if it would lose.
    fn worth(&self, set: SetId) -> u64 {
        let worth = self.gains[set].saturating_add_signed(self.problem.net_weight(set));
        // What goes beyond a target is worth nothing.
        self.target.map_or(worth, |target| worth.min((target - self.value()).max(0) as u64))
    }

    /// What a set would do for an aim. It rests on the last known gain.
    fn merit(&self, aim: Aim, set: SetId, meter: &mut Meter) -> Result<u64, Halt> {
        Ok(match (aim, &self.required) {
            (Aim::Serve, Some((required, _))) => {
                meter.tick(self.work_on(set))?;
                required.gain(set)
            }
            (Aim::Mend, _) if self.selection.rows.is_mended_by(set) => self.worth(set) + 1,
            (Aim::Earn, _) => self.worth(set),
            _ => 0,
        })
    }

    fn rank(&self, set: SetId, merit: u64) -> Ranked {
        Ranked::new(Ratio::new(merit, self.loads[set]), set)
    }

    /// Pursues each aim in turn, with the sets of each pool in turn. What it has when it halts is reported too.
    pub fn build(&mut self, pools: &[Pool], objective: Objective, cx: &mut Context) -> Result<(), Halt> {
        let mut tasks = Aim::ALL.iter().flat_map(|&aim| pools.iter().map(move |&pool| (aim, pool)));
        let outcome = tasks.try_for_each(|(aim, pool)| self.pursue(aim, pool, &mut cx.arena, cx.meter));
        self.selection.report(objective, cx)?;
        outcome?;
        cx.meter.tick(self.selection.report_work())
    }

    /// Adds sets of a pool until an aim is met, or none helps.
    ///
    /// Where gains can rise, a last known gain is no ceiling, so all are evaluated again after each batch of sets.
    fn pursue(&mut self, aim: Aim, pool: Pool, arena: &mut Arena, meter: &mut Meter) -> Result<(), Halt> {
        while !self.is_done_with(aim) {
            let members = self.selection.members().len();
            let is_lazy = self.coverage.is_submodular() || aim == Aim::Serve;
            let batch = if is_lazy { usize::MAX } else { members / GREEDY_BATCH_SHARE + 1 };
            if aim != Aim::Serve {
                self.evaluate_all(pool, meter)?;
            }
            if self.add_batch(aim, pool, batch, &mut arena.scope(), meter)? < batch {
                break;
            }
        }
        Ok(())
    }

    /// Adds at most so many sets, each the best for its load. Returns their number.
    fn add_batch(
        &mut self,
        aim: Aim,
        pool: Pool,
        most: usize,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<usize, Halt> {
        let slots = arena.alloc(self.problem.set_count(), Ranked::default())?;
        let mut count = 0;
        for set in self.selection.open_sets().filter(|&set| pool.holds(set)) {
            slots[count] = self.rank(set, self.merit(aim, set, meter)?);
            count += 1;
        }
        let mut heap = Heap::new(slots, count);
        let mut waiting = Waiting::new(&self.selection, arena)?;
        meter.tick(count)?;

        let mut added = 0;
        while let Some(top) = heap.peek().filter(|_| added < most && !self.is_done_with(aim)) {
            let set = top.id();
            if !self.selection.room_test()(set) {
                heap.pop();
                meter.tick(WORK_PER_TRIAL)?;
                continue;
            }
            if let Some(obstacle) = self.selection.rows.obstacle_to(set) {
                heap.pop();
                waiting.park(top, obstacle);
                meter.tick(self.work_on(set))?;
                continue;
            }
            if aim != Aim::Serve {
                self.evaluate(set, meter)?;
            }
            let merit = self.merit(aim, set, meter)?;
            let fresh = self.rank(set, merit);
            if heap.runner_up().is_some_and(|next| next.outranks(fresh)) {
                heap.replace(fresh);
                continue;
            }
            heap.pop();
            let terms = self.selection.rows.terms(set);
            // A set that gains nothing itself may still make way for one that does.
            let makes_way = self.problem.net_weight(set) >= 0 && terms.iter().any(|&term| waiting.is_relieved_by(term));
            if merit > 0 || makes_way {
                terms.iter().for_each(|&term| waiting.release(term, &mut heap));
                self.selection.add(set);
                self.credit(set);
                added += 1;
                meter.tick(self.work_on(set))?;
            }
        }
        Ok(added)
    }

    /// A bound on the search's objective. Every open set must have been evaluated.
    ///
    /// A selection holds the required sets, and others that fit what those leave of the budget and the count. Its elements
    /// give no more than they would with the members added: what they give now, and at most the gains of those others. A
    /// member gains nothing, but its own weight counts like any other's.
    pub fn bound(&self, arena: &mut Arena) -> Result<i64, Full> {
        let (problem, selection) = (self.problem, &self.selection);
        let base_value = self.value() - selection.members().iter().map(|&set| problem.net_weight(set)).sum::<i64>();

        let arena = &mut arena.scope();
        let gains = arena.table(problem.set_count(), 0)?;
        for set in selection.free_sets() {
            gains[set] = self.gains[set].saturating_add_signed(problem.net_weight(set));
        }
        let Some(target) = self.target else {
            if !self.coverage.gives_bounds() {
                return Ok(ABOVE_ALL);
            }
            let most = most_gain(gains, selection.budget, selection, arena)?;
            return Ok(base_value.saturating_add_unsigned(most).min(ABOVE_ALL));
        };

        let needed = if self.coverage.gives_bounds() { (target - base_value).max(0) as u64 } else { 0 };
        let mut bound = most_saving(gains, needed, selection, arena)?;
        // The same holds of what the required elements need.
        if let Some((required, _)) = self.required.as_ref().filter(|_| self.unserved() > 0) {
            gains.fill(0);
            selection.open_sets().for_each(|set| gains[set] = required.gain(set));
            bound = bound.min(most_saving(gains, self.unserved(), selection, arena)?);
        }
        Ok(bound)
    }
}
