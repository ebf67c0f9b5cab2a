//! Tries a band of budgets in place of a single solve, for as long as that is the quicker way.
//!
//! Bands keep an account against single solves. Each step that they prove earns the work of one, and a small share of
//! the single solves' own work pays for trying again. So where bands are hopeless, they waste only that share.

use super::grid::Grid;
use super::priced::Priced;
use super::prober::Prober;
use super::steps::Steps;
use crate::base::arena::Arena;
use crate::base::ids::UNLIMITED;
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::base::ratio::Ratio;
use crate::base::tuning::{
    BAND_CREDIT, BAND_LEAD, BAND_PATIENCE, BAND_TRIAL_SHARE, FIRST_REACH, LEAST_HEADROOM, LEAST_LIST_SHARE,
    LEAST_REACH, MOST_LIST_FACTOR, WIDENING_PATIENCE,
};

pub(super) struct Bands {
    /// The work that bands have lost. None is tried while it is positive.
    debt: i64,
    /// The mean work of the recent single solves.
    single_work: u64,
    last_band_work: u64,
    /// The next band's slack, as a share of a typical variable's priced cost.
    reach: Ratio,
    /// The last band's entries, and the most budgets in a row that it proved.
    entries: usize,
    width: u64,
    /// During the first pass, every budget is priced for the bound that this gives between the points.
    first_pass: bool,
}

impl Default for Bands {
    fn default() -> Self {
        let reach = Ratio::new(1, FIRST_REACH);
        Self { debt: 0, single_work: 0, last_band_work: 0, reach, entries: 0, width: 0, first_pass: true }
    }
}

impl Bands {
    /// The steps to make room for before a solve and its band.
    pub fn headroom(&self) -> usize {
        LEAST_HEADROOM.max(2 * self.entries)
    }

    pub fn end_pass(&mut self) {
        self.first_pass = false;
    }

    /// Takes note of the work of a single solve.
    pub fn note_single(&mut self, work: u64) {
        self.single_work = if self.single_work == 0 { work } else { self.single_work.midpoint(work) };
        self.debt = self.debt.saturating_sub_unsigned(work / BAND_TRIAL_SHARE);
    }

    /// Runs a band that reaches up to `budget`, if that is promising.
    pub fn attempt(
        &mut self,
        budget: u64,
        grid: &Grid,
        prober: &mut Prober,
        steps: &mut Steps,
        arena: &mut Arena,
        meter: &mut Meter,
    ) {
        let promising = self.debt <= 0 && steps.room() > 0;
        let bounding = self.first_pass && steps.head.ceilings.room() > 0;
        if !(promising || bounding) || budget == steps.head.lowest {
            return;
        }
        // The last band's width tells how far below the budget this one can be centred, and still reach it.
        let centre = budget.min(grid.top()).saturating_sub(self.width / BAND_LEAD).max(steps.head.lowest);
        let start = meter.work();
        let arena = &mut arena.scope_of(prober.memory());
        let Ok(Some(priced)) = Priced::new(centre, prober.engine, steps, arena, meter) else { return };
        if bounding {
            steps.add_ceiling(priced.ceiling());
        }
        if promising {
            // A single solve has to price its model too.
            self.single_work = self.single_work.max(priced.work);
            let recent_work = self.last_band_work.max(self.single_work);
            let allowance = priced.work.saturating_mul(BAND_PATIENCE).max(recent_work.saturating_mul(2));
            let outcome = meter.stage(Stage::Core, allowance, |meter| {
                self.widen((budget, &priced), grid, prober, steps, arena, meter)
            });
            if outcome != Ok(true) {
                self.reach = self.reach.shifted(-1).max(Ratio::new(1, LEAST_REACH));
                self.width /= 2;
            }
            self.last_band_work = meter.work() - start;
            let least_debt = 0i64.saturating_sub_unsigned(allowance.saturating_mul(BAND_CREDIT));
            self.debt = self.debt.saturating_add_unsigned(self.last_band_work).max(least_debt);
        }
    }

    /// Lists the band with ever more slack, until it proves the budget and takes a fair share of the pricing's work.
    fn widen(
        &mut self,
        (budget, priced): (u64, &Priced),
        grid: &Grid,
        prober: &mut Prober,
        steps: &mut Steps,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let typical_price = priced.typical_price();
        let arena = &mut arena.scope();
        let mut band = priced.band(prober.engine, arena)?;
        loop {
            let start = meter.work();
            let arena = &mut arena.scope();
            let slack = self.reach.times(typical_price).min(i64::MAX as u64) as i64;
            // Once the budget is proved, a wider list is only a saving, and not worth a risk.
            let allowance = if steps.is_proved(budget) { WIDENING_PATIENCE * priced.work } else { UNLIMITED };
            let mut listing = meter.within(allowance, |meter| band.list(slack, arena, meter))?.ok_or(Halt::Spent)?;
            let work = meter.work() - start;
            // The last places in the table are better spread than filled by one band.
            if grid.is_dense() && steps.is_scarce(listing.len()) {
                return Err(Halt::Full);
            }
            let harvest = priced.harvest(&mut listing, grid, prober, steps, arena, meter)?;
            self.entries = listing.len();
            self.width = harvest.width;
            self.debt = self.debt.saturating_sub_unsigned(harvest.spared.saturating_mul(self.single_work));
            if listing.is_widest || harvest.width >= grid.top() - steps.head.lowest || steps.room() == 0 {
                return Ok(());
            }
            if steps.is_proved(budget) && work > priced.work / LEAST_LIST_SHARE {
                if work > MOST_LIST_FACTOR * priced.work {
                    self.reach = self.reach.shifted(-1);
                }
                return Ok(());
            }
            self.reach = self.reach.shifted(1);
        }
    }
}
