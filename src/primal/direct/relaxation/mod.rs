//! The linear relaxation of coverage, solved roughly on the tiles. It gives a bound, and tells annealing which sets matter.
//!
//! It works in *periods*. Each begins with a pass over all sets at the last period's average prices, which gives
//! [the bound](lagrangian) and the few sets that are best at those prices. The period's [iterations](pdhg) touch only them.

mod lagrangian;
mod pdhg;
#[cfg(test)]
mod tests;

use lagrangian::{Lagrangian, Worths};
use pdhg::Pdhg;
pub(super) use pdhg::WHOLE_SHARE;

use super::selection::Selection;
use super::tiles::{Layout, Prices, Scale};
use crate::base::arena::{Arena, Full};
use crate::base::heap::{Heap, Ranked};
use crate::base::ids::{By, SetId};
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::Ratio;
use crate::base::tuning::{FIRST_PERIOD, LONGEST_TILE_PERIOD, WORK_PER_RANKING, WORKING_CAPACITIES};
use crate::problem::Problem;
use crate::stage::{Context, Objective};

/// A good selection, which sets the scale of a period.
#[derive(Clone, Copy)]
pub(super) struct Sample<'s> {
    pub selection: &'s Selection<'s>,
    /// Its value in levels.
    pub value: i64,
    /// Each set's load, and the most that a selection may have.
    pub loads: &'s By<SetId, u64>,
    pub capacity: u64,
}

/// What a pass over all sets has found, as values in levels.
pub(super) struct Findings<'f> {
    /// No selection within the sample's capacity is worth more.
    pub most_value: i64,
    /// What choosing each set loses against that.
    pub regrets: &'f By<SetId, u64>,
}

pub(super) struct Relaxation<'a> {
    lagrangian: Lagrangian<'a>,
    pdhg: Pdhg<'a>,
    /// The iterations of this period, and those of all that have ended.
    period: u32,
    pub iterations: u32,
}

impl<'a> Relaxation<'a> {
    /// There is none if the sets' own weights dwarf their offers.
    pub fn new(
        problem: &Problem,
        objective: Objective,
        scale: Scale,
        layout: Layout<'a>,
        prices: &'a mut dyn Prices,
        arena: &mut Arena<'a>,
    ) -> Result<Option<Self>, Full> {
        let Some(lagrangian) = Lagrangian::new(problem, objective, scale, layout, prices, arena)? else {
            return Ok(None);
        };
        let pdhg = Pdhg::new(problem.set_count(), lagrangian.prices.lane_count(), arena)?;
        Ok(Some(Self { lagrangian, pdhg, period: 0, iterations: 0 }))
    }

    pub fn is_between_periods(&self) -> bool {
        self.pdhg.made == self.period
    }

    /// The sets of this period, each with the extent to which it has been chosen on average.
    pub fn shares(&self) -> impl Iterator<Item = (SetId, u16)> {
        self.pdhg.shares()
    }

    /// Makes one iteration of a period.
    pub fn iterate(&mut self, selection: &Selection, meter: &mut Meter) -> Result<(), Halt> {
        self.pdhg.iterate(selection, &mut self.lagrangian, meter)
    }

    /// Passes over all sets at the average prices, reports the bound, tells `note` its findings, and begins a period.
    pub fn begin_period(&mut self, sample: Sample, note: impl FnOnce(Findings), cx: &mut Context) -> Result<(), Halt> {
        let cx = &mut cx.scope();
        self.lagrangian.prices.set(self.pdhg.average_fractions);
        let worths = self.lagrangian.worths(sample.selection, &mut cx.arena, cx.meter)?;
        let bound = self.lagrangian.bound(&worths, sample.selection, &mut cx.arena)?;
        // Without a selection, the bound could end the search before compiling has named the rule at fault.
        if cx.ledger.has_incumbent() {
            cx.ledger.tighten_all(bound);
        }
        let ranking_work = WORK_PER_RANKING * sample.loads.len();
        cx.meter.tick(ranking_work)?;

        let capacity = self.affordable_part(sample.selection, cx.ledger.bound()).times(sample.capacity);
        let rate = self.choose_working_sets(worths.of_set, capacity, sample, &mut cx.arena)?;
        note(self.findings(worths, rate, sample));
        cx.meter.tick(ranking_work)?;

        let sample_worth = self.lagrangian.worth_of(sample.value).max(1) as u64;
        let base_rate = Ratio::new(sample_worth, sample.capacity.max(1));
        self.pdhg.begin_period(capacity, base_rate, &mut self.lagrangian, cx.meter)?;
        self.iterations += self.period;
        self.period = (self.period + self.period / 2).clamp(FIRST_PERIOD, LONGEST_TILE_PERIOD);
        Ok(())
    }

    /// The part of a selection's load that the shares may have. Under a target the prices are best where the shares only just
    /// reach it, which is at a cost between the bound and the selection's.
    fn affordable_part(&self, selection: &Selection, bound: i64) -> Ratio {
        if self.lagrangian.objective.target.is_none() {
            return Ratio::ONE;
        }
        let least_cost = bound.unsigned_abs().saturating_sub(selection.required_cost());
        let cost = selection.cost() - selection.required_cost();
        Ratio::new(least_cost.midpoint(cost), cost.max(1)).min(Ratio::ONE)
    }

    /// The working sets become those that have a share, and the others that are worth most for their load. Returns the rate
    /// of the set at which the best use up the capacity.
    fn choose_working_sets(
        &mut self,
        worths: &By<SetId, u64>,
        capacity: u64,
        sample: Sample,
        arena: &mut Arena,
    ) -> Result<Ratio, Full> {
        let rate_of = |set: SetId| Ratio::new(worths[set], sample.loads[set]);
        let ranks = arena.scope().alloc(worths.len(), Ranked::default())?;
        let mut count = 0;
        for set in sample.selection.free_sets() {
            ranks[count] = Ranked::new(rate_of(set), set);
            count += 1;
        }

        self.pdhg.dismiss_idle_sets();
        let mut heap = Heap::new(ranks, count);
        let mut rate = None;
        let mut load_of_best = 0;
        let mut load_of_new = 0;
        while let Some(best) = heap.pop().filter(|_| load_of_new <= WORKING_CAPACITIES * sample.capacity) {
            let set = best.id();
            let load = sample.loads[set];
            load_of_best += load;
            if load_of_best >= capacity {
                rate.get_or_insert(rate_of(set));
            }
            if self.pdhg.employ(set, load) {
                load_of_new += load;
            }
        }
        Ok(rate.unwrap_or(Ratio::ZERO))
    }

    /// What follows from the worths if each unit of load is charged a rate.
    fn findings<'w>(&self, worths: Worths<'w>, rate: Ratio, sample: Sample) -> Findings<'w> {
        let mut most_worth = worths.base.saturating_add_unsigned(rate.times(sample.capacity));
        let value_per_worth = self.lagrangian.value_per_worth();
        let regrets = worths.of_set;
        for set in sample.selection.free_sets() {
            let worth = regrets[set];
            let toll = rate.times(sample.loads[set]);
            most_worth = most_worth.saturating_add_unsigned(worth.saturating_sub(toll));
            regrets[set] = value_per_worth.times(toll.saturating_sub(worth));
        }
        Findings { most_value: self.lagrangian.value_of(most_worth.into()), regrets }
    }
}
