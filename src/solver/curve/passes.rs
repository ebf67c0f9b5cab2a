//! Chooses the budgets to solve, from coarse to fine.
//!
//! A solve at one budget proves all those down to the cost of its selection. A pass walks down a grid, and passes over
//! what is proved. Each solve has an allowance, so that a hard budget cannot hold up the easy ones.

use super::bands::Bands;
use super::grid::Grid;
use super::prober::Prober;
use super::steps::{LOOKUP_WORK, Steps};
use super::table::Table;
use crate::base::arena::Full;
use crate::base::ids::UNLIMITED;
use crate::base::meter::Meter;
use crate::base::ratio::Ratio;
use crate::base::tuning::{FIRST_GRID_PARTS, GRID_REFINEMENT, LAST_PASS_SHARE};

pub(super) struct Passes<'r, 'a> {
    prober: Prober<'r, 'a>,
    bands: Bands,
    /// The most points that the caller has asked for.
    max_points: u32,
}

/// The budgets that a pass tried, and those of them that it could not prove.
#[derive(Default)]
struct Tally {
    tried: u64,
    failed: u64,
}

impl<'r, 'a> Passes<'r, 'a> {
    pub fn new(prober: Prober<'r, 'a>, max_points: u32) -> Self {
        Self { prober, max_points, bands: Bands::default() }
    }

    /// Fills the table until the curve is complete, the table is full of proved steps, or the meter stops.
    pub fn trace(&mut self, table: &mut Table, meter: &mut Meter<'a>) -> Result<(), Full> {
        let most_steps = table.steps().head.most_steps as u64;
        if most_steps == 1 {
            self.prober.allowance = UNLIMITED;
        }
        self.solve_highest(|steps| steps.len() > 0, table, meter)?;
        if table.steps().len() == 0 {
            return Ok(());
        }
        let (steps, arena) = &mut table.lend();
        self.prober.economize(steps, arena, meter)?;
        let sample = Grid::new(steps, most_steps);
        if !sample.is_dense() {
            self.refine(Some(sample), table, meter)?;
        }
        self.refine(None, table, meter)?;
        self.solve_highest(|_| false, table, meter)
    }

    /// Solves at the problem's budget with ever more work, until that is proved or `suffices`.
    fn solve_highest(
        &mut self,
        suffices: fn(&Steps) -> bool,
        table: &mut Table,
        meter: &mut Meter<'a>,
    ) -> Result<(), Full> {
        let highest = table.steps().head.bounds.most_cost;
        while !self.solve(highest, table, meter)? {
            if suffices(&table.steps()) || meter.stopped().is_some() {
                break;
            }
            self.prober.allow_more();
        }
        Ok(())
    }

    /// Proves the budgets of a `sample`, or else all. A sample that only the memory asked for is left once every step
    /// seems to fit.
    fn refine(&mut self, sample: Option<Grid>, table: &mut Table, meter: &mut Meter<'a>) -> Result<(), Full> {
        // The best selection may change between two passes.
        let grid = |table: &mut Table| sample.unwrap_or_else(|| Grid::new(&table.steps(), u64::MAX));
        let mut stride = grid(table).last.div_ceil(FIRST_GRID_PARTS).next_power_of_two();
        let mut repeats_stride = false;
        loop {
            let grid = grid(table);
            let tally = self.pass(&grid, stride, table, meter)?;
            let steps = table.steps();
            if meter.stopped().is_some() || steps.head.overflowed || (stride == 1 && tally.tried == 0) {
                return Ok(());
            }
            self.bands.end_pass();
            let span = grid.top() - steps.head.lowest;
            let proved = steps.proved_below(grid.top());
            let expected_steps = Ratio::new(span, proved).times(steps.len() as u64);
            let most_steps = steps.head.most_steps as u64;
            let is_limited_by_memory = most_steps < self.max_points.into();
            if sample.is_some() && is_limited_by_memory && expected_steps < most_steps / 2 {
                return Ok(());
            }
            // While most budgets fail, more work goes to the same ones, and only every other pass is finer.
            let tolerated_failures = if stride == 1 { 0 } else { tally.tried / 2 };
            let is_hard = tally.failed > tolerated_failures;
            if is_hard {
                self.prober.allow_more();
            }
            repeats_stride = is_hard && !repeats_stride;
            if !repeats_stride {
                // A solve in the middle of a step leaves the rest of it to another, which only the finest pass avoids.
                let is_time_for_last = proved >= span / LAST_PASS_SHARE && !is_hard;
                stride = if is_time_for_last { 1 } else { stride.div_ceil(GRID_REFINEMENT) };
            }
        }
    }

    /// Tries every `stride`th budget of a grid and its lowest, unless they are proved.
    fn pass(&mut self, grid: &Grid, stride: u64, table: &mut Table, meter: &mut Meter<'a>) -> Result<Tally, Full> {
        let mut tally = Tally::default();
        let mut next = Some(0);
        while let Some(budget) = next.map(|at| grid.budget(at)) {
            if meter.tick(LOOKUP_WORK).is_err() || table.steps().head.overflowed {
                break;
            }
            if !table.steps().is_proved(budget) {
                table.reserve(self.bands.headroom())?;
                let (steps, arena) = &mut table.lend();
                self.bands.attempt(budget, grid, &mut self.prober, steps, arena, meter);
                let is_proved = self.solve(budget, table, meter)?;
                tally.tried += 1;
                tally.failed += u64::from(!is_proved);
            }
            let below = table.steps().at(budget).and_then(|step| grid.first_below(step.cost));
            next = below.map(|at| at.next_multiple_of(stride).min(grid.last));
        }
        Ok(tally)
    }

    /// Solves at a budget, unless it is proved. Returns whether it is then.
    fn solve(&mut self, budget: u64, table: &mut Table, meter: &mut Meter) -> Result<bool, Full> {
        table.reserve(1)?;
        let (steps, arena) = &mut table.lend();
        if steps.is_proved(budget) {
            return Ok(true);
        }
        let start = meter.work();
        let proved = self.prober.solve(budget, steps, arena, meter)?;
        self.bands.note_single(meter.work() - start);
        Ok(proved)
    }
}
