//! The course of the annealing. The deadline is not known, so it cools in short *runs*, each of which ends in a local optimum.
//!
//! A run takes a number of *sweeps*, each of which makes a move at every member of its [region](super::region).
//!
//! | Run | When | Its region | If it loses |
//! |---|---|---|---|
//! | a quench, which is cold | first, and after another stage has found a better selection | all members | |
//! | a whole run, twice as long as the last | for half of the time, if the members are more than one region | all members | it goes back to the incumbent |
//! | a kick | otherwise | a few neighbours | it is undone, unless the loss is small |
//!
//! Under a target the budget is kept just below the incumbent's cost, and the walk seeks the most value within it.

use super::choice::Climate;
use super::levels::Levels;
use super::region::Region;
use super::tile::Tile;
use super::walk::Walk;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, SetId};
use crate::base::meter::{BELOW_ALL, Halt};
use crate::base::ratio::Ratio;
use crate::base::tuning::{
    ANNEALING_COLDNESS, ANNEALING_HALVINGS, FIRST_PRICE_BITS, FREE_LOAD_SHARE, KICK_COLDNESS, KICK_SWEEPS,
    LEAST_PRICE_BITS, PRICE_FALL, PRICE_RISE, QUENCH_SWEEPS, REGION_SIZE, REMOVAL_SAMPLE, REPORT_PAUSE, RUN_TAIL_SHARE,
};
use crate::stage::{Context, Objective};

pub(super) struct Cooling<'a> {
    objective: Objective,
    /// As in [`Levels`].
    bonus: i64,
    enough: i64,
    run: Run,
    region: Region<'a>,
    /// The sweeps of the last whole run, and the moves that kicks may make before the next.
    whole_sweeps: u64,
    kick_moves_left: u64,
    /// The price before the end of a run lowers it.
    price: Ratio,
    /// The incumbent's value when the walk last took or reported it. There is none while a quench is due.
    known_value: Option<i64>,
    /// The walk's best value under this budget that has been reported, and the work before which no more is.
    record: i64,
    next_report: u64,
}

#[derive(Default)]
struct Run {
    /// The walk's value before it.
    first_value: i64,
    first_temperature: Ratio,
    /// The price rises while the members' load is above this, and falls otherwise. So a little room stays free, without which
    /// a set could only give way to a lighter one.
    pressing_load: u64,
    /// Its sweeps, and those that have yet to begin.
    sweeps: u64,
    sweeps_left: u64,
    /// That of the current sweep, and the position of its next move. There is none between two sweeps.
    climate: Climate,
    position: Option<usize>,
}

impl<'a> Cooling<'a> {
    pub fn new(objective: Objective, levels: &Levels, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self {
            objective,
            bonus: levels.bonus as i64,
            enough: levels.enough,
            run: Run::default(),
            region: Region::new(arena)?,
            whole_sweeps: QUENCH_SWEEPS,
            kick_moves_left: 0,
            price: Ratio::ZERO,
            known_value: None,
            record: BELOW_ALL,
            next_report: 0,
        })
    }

    /// Goes on until it halts, or the rules leave it no cheaper selection to start from.
    pub fn resume<T: Tile>(&mut self, walk: &mut Walk<T>, cx: &mut Context) -> Result<(), Halt> {
        while !cx.ledger.is_closed() {
            let work = if let Some(position) = self.run.position {
                let work = walk.exchange(position, self.run.climate, cx.random);
                self.run.position = (position < walk.selection.members().len()).then_some(position + 1);
                work + self.report_if_due(walk, cx)?
            } else if self.run.sweeps_left > 0 {
                self.begin_sweep(walk.load);
                1
            } else {
                let Some(work) = self.begin_run(walk, cx) else { break };
                work
            };
            cx.meter.tick(work)?;
            cx.meter.pause_point()?;
        }
        Ok(())
    }

    /// Keeps or undoes the last run, and begins the next. Returns the work, unless the selection cannot be brought within the
    /// budget.
    fn begin_run<T: Tile>(&mut self, walk: &mut Walk<T>, cx: &mut Context) -> Option<usize> {
        let is_quench = self.known_value != Some(cx.ledger.value());
        let has_lost = walk.value < self.run.first_value;
        let mut work = 1;
        if is_quench || (has_lost && self.region.is_whole()) {
            work += self.return_to_incumbent(walk, cx)?;
        } else if has_lost && !self.tolerates(self.run.first_value - walk.value, walk, cx) {
            work += self.region.undo(walk);
        }

        let members = walk.selection.members().len() as u64;
        let mean_rate = Ratio::new(self.mean_gain(walk), walk.load / members.max(1));
        let price = if is_quench { mean_rate.shifted(-FIRST_PRICE_BITS) } else { self.price };
        self.price = price.clamp(mean_rate.shifted(-LEAST_PRICE_BITS), mean_rate);
        self.run = Run {
            first_value: walk.value,
            first_temperature: Ratio::new(self.mean_gain(walk), ANNEALING_COLDNESS),
            pressing_load: walk.load - walk.load / members.max(1) / FREE_LOAD_SHARE,
            ..Run::default()
        };
        self.region.become_whole();
        if is_quench {
            self.run.first_temperature = Ratio::ZERO;
            self.run.sweeps = QUENCH_SWEEPS;
        } else if members > REGION_SIZE as u64 && self.kick_moves_left == 0 {
            self.whole_sweeps *= 2;
            self.run.sweeps = self.whole_sweeps;
            // Until whole runs are as long as kicks, they gain more.
            self.kick_moves_left = self.whole_sweeps.saturating_sub(KICK_SWEEPS) * members;
        } else {
            work += self.region.kick(walk, self.price, cx.random);
            self.run.sweeps = KICK_SWEEPS;
            self.kick_moves_left = self.kick_moves_left.saturating_sub(KICK_SWEEPS * REGION_SIZE as u64);
        }
        self.run.sweeps_left = self.run.sweeps;
        Some(work)
    }

    /// What a member adds on average, without the bonus. It is the scale of the temperatures and the price.
    fn mean_gain<T: Tile>(&self, walk: &Walk<T>) -> u64 {
        let members = walk.selection.members().len().max(1) as u64;
        let mean_value = (walk.value - self.bonus).max(0) as u64 / members;
        walk.mean_gain().min(mean_value).max(1)
    }

    /// Whether to keep a kick that has lost. The more regions there are, the less each may lose, or all would never be at
    /// their best at once.
    fn tolerates<T: Tile>(&self, loss: i64, walk: &Walk<T>, cx: &mut Context) -> bool {
        let members = walk.selection.members().len().max(1) as u64;
        let regions = members.div_ceil(REGION_SIZE as u64);
        let temperature = Ratio::new(self.mean_gain(walk), regions * KICK_COLDNESS);
        loss <= Climate { temperature, ..Climate::default() }.noise(cx.random)
    }

    /// Takes the incumbent's selection, if there is one. Under a target it then drops members until it is cheaper. Returns the
    /// work, unless the rules let none go.
    fn return_to_incumbent<T: Tile>(&mut self, walk: &mut Walk<T>, cx: &mut Context) -> Option<usize> {
        let mut work = 0;
        self.known_value = None;
        if cx.ledger.has_incumbent() {
            work += walk.adopt(By::<SetId, u8>::of(cx.ledger.selection()));
            self.record = walk.value;
            if self.objective.target.is_some() {
                walk.selection.budget = walk.selection.cost().checked_sub(1)?;
                self.record = BELOW_ALL;
            }
        }
        while walk.selection.cost() > walk.selection.budget {
            work += walk.drop_weak_member(REMOVAL_SAMPLE, cx.random)?;
        }
        self.known_value = Some(cx.ledger.value());
        Some(work)
    }

    fn begin_sweep(&mut self, load: u64) {
        /// Fractions are in units of 2 to the minus this.
        const BITS: i32 = 8;
        const ONE: u64 = 1 << BITS;

        let run = &mut self.run;
        run.sweeps_left -= 1;
        run.position = Some(self.region.start);

        // In the last sweeps the price falls to 0, so that they use up the budget.
        let tail = run.sweeps / RUN_TAIL_SHARE + 1;
        if run.sweeps_left >= tail {
            let factor = if load > run.pressing_load { ONE + PRICE_RISE } else { ONE - PRICE_FALL };
            self.price = self.price.scaled(factor).shifted(-BITS);
        }
        run.climate.price = self.price.scaled(ONE * run.sweeps_left.min(tail) / tail).shifted(-BITS);

        // The temperature halves a few times, in a straight line each time. The last sweep is cold.
        let halvings = ONE * ANNEALING_HALVINGS * (run.sweeps - run.sweeps_left) / run.sweeps;
        let left_of_halving = if run.sweeps_left == 0 { 0 } else { ONE - halvings % ONE / 2 };
        run.climate.temperature =
            run.first_temperature.scaled(left_of_halving).shifted(-BITS - (halvings / ONE) as i32);
    }

    /// Reports a record. That reads the caller's arrays, so it waits until the moves have taken several times its work, or
    /// until the run ends. Returns the work.
    fn report_if_due<T: Tile>(&mut self, walk: &Walk<T>, cx: &mut Context) -> Result<usize, Full> {
        let has_ended = self.run.sweeps_left == 0 && self.run.position.is_none();
        let is_due = has_ended || cx.meter.work() >= self.next_report;
        if !is_due || walk.value <= self.record || walk.value < self.enough {
            return Ok(0);
        }
        let old_value = cx.ledger.value();
        if walk.selection.report(self.objective, cx)?.is_some() {
            self.record = walk.value;
        }
        if cx.ledger.value() > old_value {
            self.known_value = Some(cx.ledger.value());
            if self.objective.target.is_some() {
                // The run has done its job, and a quench goes on under a lower budget.
                self.known_value = None;
                self.run = Run::default();
            }
        }
        let work = walk.selection.report_work();
        self.next_report = cx.meter.work() + REPORT_PAUSE * work as u64;
        Ok(work)
    }
}
