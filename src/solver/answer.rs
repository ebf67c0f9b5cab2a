//! The best selection for the caller's goal so far, in the problem's own terms, and the wording of a [`Solution`].

use super::checks::price_count;
use super::options::{Goal, Options};
use super::postsolve::{tidy, tidy_bytes};
use super::solution::{Solution, Status, UNSERVED};
use crate::base::arena::{Arena, Deferred, Full};
use crate::base::ids::{By, ElementId, Id, SetId};
use crate::base::lists::Stack;
use crate::base::meter::Meter;
use crate::base::progress::{Limit, Statistics};
use crate::problem::{Problem, Rule, Totals};

/// The arrays of a solution.
pub(crate) struct Arrays<'w, Prices = &'w mut [u32]> {
    pub prices: Prices,
    pub offers: &'w mut [u32],
    pub selected: &'w mut [SetId],
}

impl<'w> Arrays<'w> {
    pub fn new(problem: &Problem, prices: usize, arena: &mut Arena<'w>) -> Result<Self, Full> {
        Self::beside(arena.alloc(prices, 0)?, problem, arena)
    }
}

impl<'w, Prices> Arrays<'w, Prices> {
    fn beside(prices: Prices, problem: &Problem, arena: &mut Arena<'w>) -> Result<Self, Full> {
        Ok(Self {
            prices,
            offers: arena.alloc(problem.element_count(), UNSERVED)?,
            selected: arena.alloc(problem.set_count(), SetId(0))?,
        })
    }
}

impl<'w> Arrays<'w, Deferred<'w>> {
    /// With room for the prices of a full solve.
    pub(super) fn for_engine(problem: &Problem, arena: &mut Arena<'w>) -> Result<Self, Full> {
        Self::beside(arena.defer(price_count(problem))?, problem, arena)
    }

    pub(super) fn lend(&mut self) -> Arrays<'_, Deferred<'_>> {
        Arrays { prices: self.prices.reborrow(), offers: self.offers, selected: self.selected }
    }
}

/// The memory in which an answer can take a selection, with a mark for each set. Appraising one takes less than tidying it.
pub(super) fn scratch_bytes(problem: &Problem) -> usize {
    let bytes = tidy_bytes(&problem.counts()) + (problem.set_count() as u64).next_multiple_of(8);
    usize::try_from(bytes).unwrap_or(usize::MAX)
}

/// A selection that outlasts the searches. Until one has been found, it is the caller's hint.
pub(super) struct Answer<'a> {
    pub selected: Stack<'a, SetId>,
    /// The offer that each element takes.
    pub offers: &'a mut By<ElementId, u32>,
    /// There are none while it is only a hint.
    pub totals: Option<Totals>,
    /// Whether a stop has come before it was rid of every set that it can do without.
    pub has_spare_sets: bool,
}

impl<'a> Answer<'a> {
    pub fn new(selected: &'a mut [SetId], offers: &'a mut [u32]) -> Self {
        Self { selected: Stack::over(selected), offers: By::of_mut(offers), totals: None, has_spare_sets: false }
    }

    /// Becomes a hint of these sets, none of which is repeated.
    pub fn suggest(&mut self, sets: impl Iterator<Item = SetId>) {
        self.selected.clear();
        sets.for_each(|set| self.selected.push(set));
        self.offers.fill(UNSERVED);
        self.totals = None;
    }

    /// Marks its sets in a cleared selection by label, and the offers that are taken if those have labels.
    pub fn write(&self, problem: &Problem, selection: &mut [u8]) {
        let (chosen, rest) = selection.split_at_mut(problem.set_count());
        self.selected.iter().for_each(|set| chosen[set.index()] = 1);
        if problem.counts().offers > 0 && !rest.is_empty() {
            self.offers.iter().filter(|&&offer| offer != UNSERVED).for_each(|offer| rest[offer.index()] = 1);
        }
    }

    /// Takes a feasible selection by label, of which only the sets need be given. It drops the sets that the selection can
    /// do without, there too, and checks what is left against the caller's arrays.
    #[inline(never)]
    pub fn take(
        &mut self,
        problem: &Problem,
        selection: &mut [u8],
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Totals, Full> {
        let (chosen, rest) = selection.split_at_mut(problem.set_count());
        let paid = rest.get(..problem.counts().offers as usize).unwrap_or_default();
        let tidied = tidy(problem, By::of_mut(chosen), paid, self.offers, arena, meter)?;
        self.selected.clear();
        problem.sets().filter(|set| chosen[set.index()] == 1).for_each(|set| self.selected.push(set));
        self.totals = Some(tidied.totals);
        self.has_spare_sets = !tidied.is_finished;

        selection.fill(0);
        self.write(problem, selection);
        assert!(problem.appraise(selection, arena)? == self.totals, "a selection is not what it was taken for");
        Ok(tidied.totals)
    }
}

/// What a solve has found, but for its arrays.
#[derive(Default)]
pub(crate) struct Found {
    pub totals: Option<Totals>,
    /// The number of sets that are selected.
    pub set_count: usize,
    pub has_spare_sets: bool,
    pub bound: i64,
    pub cost_bound: u64,
    /// If there is no selection: the rule at fault, and whether the bound holds for those that obey the other rules.
    pub cause: Option<Rule>,
    pub has_bound: bool,
    /// What has stopped the solve for good.
    pub stopped: Option<Limit>,
    /// What has ended the caller's step, if the solve can go on.
    pub pause: Option<Limit>,
}

impl Found {
    /// It is out of line, to keep the solution off the stack while the solve runs.
    #[inline(never)]
    pub fn solution<'w>(
        &self,
        selected: &'w [SetId],
        offers: &'w [u32],
        prices: &'w [u32],
        options: &Options,
        statistics: &Statistics,
    ) -> Solution<'w> {
        let Totals { cost, value } = self.totals.unwrap_or_default();
        let feasible = self.totals.is_some();
        let bound = self.bound;
        let is_tight = feasible && value == bound && (options.goal == Goal::Best || self.cost_bound == cost);
        let is_first = feasible && options.stop_at_first && options.goal == Goal::Best;
        let stop = is_first.then_some(Limit::FirstFound).or(self.stopped);
        // A stop that comes once the gap has closed and the selection is tidy takes nothing away.
        let is_complete = is_tight && !self.has_spare_sets;
        let stop = if is_complete { None } else { stop };
        let limit = self.pause.or(stop);
        let status = Status::of(limit.is_none(), feasible, is_tight);
        let bound = if status == Status::Infeasible && !self.has_bound { 0 } else { bound };
        Solution {
            status,
            limit,
            cause: self.cause.filter(|_| status == Status::Infeasible),
            feasible,
            value: value.max(0) as u64,
            net_value: value,
            cost,
            bound: bound.max(0) as u64,
            net_bound: bound,
            cost_bound: self.cost_bound,
            selected: &selected[..self.set_count],
            offers,
            prices: if statistics.sweeps > 0 { prices } else { &[] },
            statistics: *statistics,
        }
    }
}
