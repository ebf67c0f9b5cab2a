//! Answers each goal by one or two compact searches.
//!
//! | Goal | Its searches |
//! |---|---|
//! | the best | the most value |
//! | the cheapest of the best | the most value, then the least cost of that value |
//! | a target | the least cost, then the most value at that cost |

use super::decisions::Decisions;
use super::in_place::InPlace;
use super::point::Point;
use super::search::CompactSearch;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id, SetId};
use crate::base::meter::{Board, Halt, Meter};
use crate::model::Label;
use crate::problem::{Problem, Rule};
use crate::solver::{Arrays, Found, Goal, Options, demand, least_cost_demand, threshold};
use crate::stage::{Demand, Ledger, Objective};

/// What a [`CompactSearch`] takes of an arena, on every platform.
const SEARCH_BYTES: usize = 440;

pub(super) struct Pursuit<'a> {
    pub search: &'a mut CompactSearch<'a>,
    board: &'a Board,
    /// The rule that the required sets break, if they do. There is then no search.
    pub cause: Option<Rule>,
    /// Whether the required sets alone obey the rules.
    can_meet_rules: bool,
}

impl<'a> Pursuit<'a> {
    /// Begins the first search, which works in the answer's arrays and takes the rest of the arena. `chosen` is all 0.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    pub fn new(
        problem: &'a Problem,
        options: &Options,
        arrays: &'a mut Arrays,
        chosen: &'a mut By<SetId, u8>,
        board: &'a Board,
        mut arena: Arena<'a>,
    ) -> Result<Self, Full> {
        let place = arena.reserve::<_, SEARCH_BYTES>()?;
        let marks = arena.table(chosen.len(), 0)?;
        let mut decisions = Decisions::new(problem, arrays.selected, arrays.offers, chosen, &mut arena)?;
        let cause = decisions.obey_rules(marks).err();
        let can_meet_rules = decisions.meets_demands();
        // The label after the sets is for the variables that stand in for elements.
        let mut ledger = Ledger::new(marks.len() + 1, Demand::OPTIMUM, None, &mut arena)?;
        for set in options.hint.iter().filter(|set| set.index() < problem.set_count()) {
            ledger.hint_mut()[Label::new(set.index())] = 1;
        }
        let search =
            place.write(CompactSearch::new(decisions, ledger, InPlace::new(Point(arrays.prices)), marks, arena));
        let mut pursuit = Self { search, board, cause, can_meet_rules };
        match board.target {
            _ if cause.is_some() => {}
            Some(target) => pursuit.begin_least_cost(target, options),
            None => pursuit.begin_most_value(problem.parts().budget, demand(options, 0), options.prices),
        }
        Ok(pursuit)
    }

    fn begin_most_value(&mut self, budget: u64, demand: Demand, prices: &[u32]) {
        self.search.begin(Objective::most_value(budget), demand, &self.board.value, prices);
        self.search.ledger.tighten_all(self.board.value.bound.get());
    }

    fn begin_least_cost(&mut self, target: i64, options: &Options) {
        let budget = self.search.decisions.problem.parts().budget;
        let demand = least_cost_demand(budget, options.cost_epsilon.ratio());
        self.search.begin(Objective { budget, target: Some(target) }, demand, &self.board.saving, &[]);
        self.search.ledger.tighten_all(0);
    }

    /// Goes on until it is done, a limit stops it, or the caller's step is over.
    #[inline(always)]
    pub fn resume(&mut self, options: &Options, meter: &mut Meter) -> Result<(), Full> {
        while !self.search.is_done() {
            let outcome = self.search.resume(meter);
            if self.search.is_done() {
                self.begin_next_search(options);
            }
            match outcome {
                Ok(()) => {}
                Err(Halt::Full) => return Err(Full),
                Err(_) => break,
            }
        }
        Ok(())
    }

    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    fn begin_next_search(&mut self, options: &Options) {
        let CompactSearch { ledger, decisions, .. } = &*self.search;
        let value = ledger.value();
        match decisions.objective().target {
            Some(target) if !ledger.meets_demand() => self.board.value.lower_bound_to(target - 1),
            Some(_) if options.goal != Goal::Cheapest && value == ledger.bound() => {
                self.begin_most_value(value.unsigned_abs(), Demand::OPTIMUM, &[]);
            }
            None if options.goal == Goal::Cheapest && ledger.meets_demand() => self.begin_least_cost(value, options),
            _ => {}
        }
    }

    /// What has been found, but for the number of sets. If that is a selection, the decisions
    /// [assume](Decisions::assume) it, without the sets that add nothing.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    pub fn assume_answer(&mut self, options: &Options) -> Found {
        let CompactSearch { decisions, ledger, .. } = &mut *self.search;
        let cost_bound = self.board.saving.bound.get().unsigned_abs();
        let found = Found { bound: self.board.value.bound.get(), cost_bound, ..Found::default() };
        if !ledger.meets_demand() {
            // The target or the cutoff is to blame if the other rules can be met.
            let can_meet_rules = self.can_meet_rules || (ledger.has_incumbent() && !decisions.seeks_least_cost());
            let blamed = threshold(options).filter(|_| can_meet_rules && self.cause.is_none());
            return Found { cause: self.cause.or(blamed), has_bound: blamed.is_some(), ..found };
        }
        let all_fit = decisions.assume(ledger.selection());
        assert!(all_fit && decisions.value() >= Some(ledger.value()), "a selection is not what it was taken for");
        decisions.drop_spare_sets(decisions.optional().start, i64::MAX);
        Found { totals: Some(decisions.totals()), ..found }
    }
}
