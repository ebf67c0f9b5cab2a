//! Answers each goal by a series of searches, for the most value and for the least cost.

use super::answer::{Answer, Found};
use super::engine::{Engine, SearchSlot};
use super::least_cost::LeastCost;
use super::options::{Goal, Options};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{SetId, UNLIMITED};
use crate::base::meter::{ABOVE_ALL, BELOW_ALL, Board, Halt, Meter};
use crate::base::ratio::Ratio;
use crate::base::tuning::{THRIFT_SHARE, THRIFT_WORK};
use crate::problem::{Problem, Rule, Totals};
use crate::stage::{Demand, Objective};

/// What a [`Pursuit`] takes of an arena, on every platform.
const PURSUIT_BYTES: usize = 192;

/// The search that is running.
///
/// | Goal | Its phases |
/// |---|---|
/// | the best | `MostValue`, and then `Thrift` if the budget has not pressed the selection to be cheap |
/// | the cheapest of the best | `MostValue`, then `LeastCost` |
/// | a target | `LeastCost`; then `MostAtLeastCost`, or `Shortfall` if the target is out of reach |
enum Phase {
    MostValue,
    LeastCost(LeastCost),
    /// Looks for a cheaper selection of the best value, as far as that is quick.
    Thrift(LeastCost),
    MostAtLeastCost,
    /// What can be reached explains why the target cannot. It is proved only as far as that is quick.
    Shortfall,
    Done,
}

/// A solve between two steps: all that it keeps but the meter's counts.
pub(super) struct Pursuit<'a> {
    pub engine: &'a mut Engine<'a>,
    slot: SearchSlot<'a>,
    board: &'a Board,
    goal: Goal,
    /// The least value that counts, by the cutoff and the target.
    least: i64,
    /// The rule to blame if no selection is worth that much.
    threshold: Option<Rule>,
    cost_epsilon: Ratio,
    phase: Phase,
    /// The work at which the phase gives up.
    phase_end: u64,
    cost_bound: u64,
}

/// The least value that passes the cutoff.
pub(crate) fn least_value(options: &Options) -> i64 {
    options.cutoff.map_or(BELOW_ALL, |cutoff| cutoff.clamp(BELOW_ALL, ABOVE_ALL - 1)) + 1
}

/// The rule to blame if no selection is worth enough.
pub(crate) fn threshold(options: &Options) -> Option<Rule> {
    match target(options) {
        Some(target) if target >= least_value(options) => Some(Rule::Target),
        _ => options.cutoff.map(|_| Rule::Cutoff),
    }
}

/// The selections that a search for the most value is after.
pub(crate) fn demand(options: &Options, baseline: i64) -> Demand {
    let least = least_value(options);
    let mut demand = Demand { baseline, ..Demand::at_least(least) };
    if options.goal == Goal::Best {
        demand.epsilon = options.epsilon.ratio();
        demand.enough = if options.stop_at_first { least } else { ABOVE_ALL };
    }
    demand
}

/// What the observer of a solve is shown.
pub(crate) fn board(problem: &Problem, options: &Options) -> Board {
    let target = target(options).map(|target| target.max(least_value(options)));
    Board { target, ..Board::new(problem.total_weight()) }
}

fn target(options: &Options) -> Option<i64> {
    let Goal::Target(target) = options.goal else { return None };
    Some(target.min(ABOVE_ALL as u64) as i64)
}

impl<'a> Pursuit<'a> {
    /// Begins the first search, which takes the rest of the arena. Epsilon is measured against the value less `baseline`.
    #[inline(never)]
    pub fn new(
        engine: &'a mut Engine<'a>,
        options: &Options,
        baseline: i64,
        board: &'a Board,
        mut arena: Arena<'a>,
    ) -> Result<&'a mut Self, Full> {
        let demand = demand(options, baseline);
        let pursuit = arena.reserve::<_, PURSUIT_BYTES>()?.write(Self {
            engine,
            slot: SearchSlot::new(arena),
            board,
            goal: options.goal,
            least: board.target.unwrap_or(demand.least),
            threshold: threshold(options),
            cost_epsilon: options.cost_epsilon.ratio(),
            phase: Phase::MostValue,
            phase_end: UNLIMITED,
            cost_bound: 0,
        });
        match board.target {
            Some(target) => pursuit.phase = Phase::LeastCost(pursuit.begin_least_cost(target)?),
            None => pursuit.begin_most_value(pursuit.engine.problem.parts().budget, demand)?,
        }
        Ok(pursuit)
    }

    fn begin_most_value(&mut self, budget: u64, demand: Demand) -> Result<(), Full> {
        self.engine.begin(Objective::most_value(budget), demand, Some(&self.board.value), &mut self.slot)
    }

    fn begin_least_cost(&mut self, target: i64) -> Result<LeastCost, Full> {
        LeastCost::begin(target, self.cost_epsilon, self.engine, &mut self.slot, &self.board.saving)
    }

    pub fn is_done(&self) -> bool {
        matches!(self.phase, Phase::Done)
    }

    /// Goes on until it is done, or the caller's step is over.
    #[inline(always)]
    pub fn resume(&mut self, meter: &mut Meter) -> Result<(), Full> {
        while !self.is_done() {
            let outcome = meter.within(self.phase_end.saturating_sub(meter.work()), |meter| match &mut self.phase {
                Phase::LeastCost(least_cost) | Phase::Thrift(least_cost) => {
                    least_cost.resume(self.engine, &mut self.slot, meter)
                }
                _ => self.engine.resume(&mut self.slot, meter),
            });
            self.read_phase(outcome, meter)?;
            if outcome == Err(Halt::Paused) {
                break;
            }
        }
        Ok(())
    }

    /// Reads a phase that has returned, and begins the next unless it has only paused. It is out of line, to keep its frame
    /// off the stack of the searches.
    #[inline(never)]
    fn read_phase(&mut self, outcome: Result<(), Halt>, meter: &mut Meter) -> Result<(), Full> {
        if outcome == Err(Halt::Full) {
            return Err(Full);
        }
        if outcome.is_err() && matches!(self.phase, Phase::MostValue) {
            self.engine.offer_empty_selection(outcome == Err(Halt::Stopped), &mut self.slot);
        }
        match &self.phase {
            Phase::MostValue | Phase::MostAtLeastCost => _ = self.engine.collect(&mut self.slot, meter)?,
            Phase::LeastCost(least_cost) => self.cost_bound = least_cost.cost_bound,
            Phase::Thrift(_) | Phase::Shortfall | Phase::Done => {}
        }
        if outcome != Err(Halt::Paused) {
            self.phase = if meter.stopped().is_some() { Phase::Done } else { self.begin_next_phase(meter.work())? };
        }
        Ok(())
    }

    fn begin_next_phase(&mut self, work: u64) -> Result<Phase, Full> {
        let problem = self.engine.problem;
        let bound = self.board.value.bound.get();
        Ok(match (&self.phase, self.goal, self.engine.answer.totals) {
            (Phase::MostValue, Goal::Cheapest, Some(best)) => Phase::LeastCost(self.begin_least_cost(best.value)?),
            (Phase::MostValue, _, Some(best)) if best.value == bound && is_wasteful(problem, best) => {
                self.phase_end = work.saturating_add((work / THRIFT_SHARE).max(THRIFT_WORK));
                Phase::Thrift(self.begin_least_cost(best.value)?)
            }
            (Phase::LeastCost(_), Goal::Target(_), Some(best))
                if best.cost == self.cost_bound && best.value < bound =>
            {
                self.board.value.raise_value_to(best.value);
                self.begin_most_value(best.cost, Demand::at_least(best.value + 1))?;
                Phase::MostAtLeastCost
            }
            (Phase::LeastCost(_), Goal::Target(_), None) if self.engine.cause.is_none() => {
                self.board.value.lower_bound_to(self.least - 1);
                self.phase_end = work.saturating_add(work.max(self.engine.first_allowance()));
                self.begin_most_value(problem.parts().budget, Demand::OPTIMUM)?;
                Phase::Shortfall
            }
            _ => Phase::Done,
        })
    }

    /// Takes a selection of the caller's, if it is feasible and better for the goal than the answer so far.
    pub fn offer(&mut self, sets: &[SetId], meter: &mut Meter) -> Result<bool, Full> {
        let Self { goal, least, .. } = *self;
        // Greater is better.
        let rank = |Totals { cost, value }| match goal {
            Goal::Target(_) => (-(cost as i64), value),
            _ => (value, -(cost as i64)),
        };
        let best_rank = self.found().totals.map(rank);
        let is_better = |offered: Totals| offered.value >= least && Some(rank(offered)) > best_rank;
        let is_taken = self.engine.offer(sets, is_better, &mut self.slot, meter)?;
        if self.board.target.is_some() {
            self.engine.show_cost(&self.board.saving);
        }
        Ok(is_taken)
    }

    /// What has been found so far.
    pub fn found(&self) -> Found {
        let Engine { problem, answer, cause, has_met_rules, .. } = &*self.engine;
        let found = Found { bound: self.board.value.bound.get(), cost_bound: self.cost_bound, ..Found::default() };
        if answer.totals.is_some() {
            let Answer { totals, has_spare_sets, .. } = *answer;
            return Found { totals, set_count: answer.selected.len(), has_spare_sets, ..found };
        }
        let allows_empty_selection = problem.allows_empty_selection();
        if !self.is_done() && allows_empty_selection && self.least <= 0 && self.board.target.is_none() {
            return Found { totals: Some(Totals::default()), ..found };
        }
        // The threshold is to blame if the other rules can be met.
        let can_meet_rules = allows_empty_selection || *has_met_rules;
        let has_bound = cause.is_none() && self.threshold.is_some() && can_meet_rules;
        Found { cause: cause.or(self.threshold.filter(|_| has_bound)), has_bound, ..found }
    }
}

/// Whether a cover leaves enough of the budget for any set, so that nothing has pressed it to be cheap.
fn is_wasteful(problem: &Problem, best: Totals) -> bool {
    let features = problem.features();
    let dearest = problem.set_costs().max().unwrap_or(0);
    let only_covers = !features.set_weights && !features.set_charges;
    let count_binds = features.count_limit && best.value < problem.total_weight();
    best.cost > 0 && problem.parts().budget - best.cost >= dearest && only_covers && !count_binds
}
