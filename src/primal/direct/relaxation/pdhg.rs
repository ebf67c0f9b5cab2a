//! PDHG (Chambolle and Pock, 2011) on a few *working sets*, with a step of its own for each set and each element.
//!
//! An iteration raises the *share* of each set that is worth more than the toll for its load, at the rate that makes the shares
//! fit the capacity. It then raises the price of each element that the shares supply more than once, and lowers the others.
//! Nothing here need be exact, since any prices give a bound.

use super::lagrangian::Lagrangian;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, SetId};
use crate::base::lists::Stack;
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::Ratio;
use crate::base::tuning::{
    FIRST_PRICE_EIGHTHS, LANES_PER_WORK, LEAST_DEGREE, LEAST_SIZE_SHARE, PRICE_STEP, SHARE_STEP, WORK_PER_TRIAL,
};
use crate::base::vector::vectorized;
use crate::primal::direct::selection::Selection;
use crate::primal::direct::tiles::WHOLE_PRICE;

/// The share of a set that is wholly chosen.
pub(in crate::primal::direct) const WHOLE_SHARE: i64 = 1 << 12;
/// What an element is supplied with by one whole set.
const WHOLE_SUPPLY: i16 = 1 << 8;
/// A price above this counts as one that cannot rise.
const NEARLY_WHOLE_PRICE: i16 = WHOLE_PRICE - WHOLE_PRICE / 256;
/// The rate of a unit of load is a multiple of the period's base rate, from 0 to 2, with so many bits after the point.
const MULTIPLE_BITS: u32 = 15;

/// A set's share, and the period's average of that.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Shares {
    now: i32,
    average: i32,
}

/// A working set. Its numbers are shares.
#[derive(Clone, Copy, Default)]
#[repr(C, align(8))]
struct Worker {
    /// What a step adds for each magnified level of surplus, and what it takes for the set's load at the base rate.
    step: Ratio,
    toll: i64,
    /// Where the current step leads if loads are free.
    free_share: i64,
    load: u64,
    set: SetId,
}

impl Worker {
    #[inline(always)]
    fn share_at(&self, multiple: i64) -> i64 {
        (self.free_share - ((self.toll * multiple) >> MULTIPLE_BITS)).clamp(0, WHOLE_SHARE)
    }
}

pub(super) struct Pdhg<'a> {
    /// For each element: its price as a fraction, the period's average of that, the length of its steps, and its supply.
    fractions: &'a mut [i16],
    pub average_fractions: &'a mut [i16],
    steps: &'a mut [i16],
    supplies: &'a mut [i16],
    shares: &'a mut By<SetId, Shares>,
    workers: Stack<'a, Worker>,
    /// The load that the shares may add up to.
    capacity: u64,
    /// The iterations of this period so far.
    pub made: u32,
}

impl<'a> Pdhg<'a> {
    pub fn new(set_count: usize, lanes: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let first_fraction = WHOLE_PRICE / 8 * FIRST_PRICE_EIGHTHS;
        Ok(Self {
            fractions: arena.alloc(lanes, first_fraction)?,
            average_fractions: arena.alloc(lanes, first_fraction)?,
            steps: arena.alloc(lanes, 0)?,
            supplies: arena.alloc(lanes, 0)?,
            shares: arena.table(set_count, Shares::default())?,
            workers: Stack::new(set_count, arena)?,
            capacity: 0,
            made: 0,
        })
    }

    /// Each working set, with its average share.
    pub fn shares(&self) -> impl Iterator<Item = (SetId, u16)> {
        self.workers.iter().map(|worker| (worker.set, self.shares[worker.set].average as u16))
    }

    /// Dismisses the working sets that have no share.
    pub fn dismiss_idle_sets(&mut self) {
        self.workers.retain(|worker| self.shares[worker.set].now > 0);
    }

    /// Makes a set a working one, after the idle ones have been dismissed. Returns whether it is new among them.
    pub fn employ(&mut self, set: SetId, load: u64) -> bool {
        let is_new = self.shares[set].now == 0;
        if is_new {
            self.workers.push(Worker { load, set, ..Worker::default() });
        }
        is_new
    }

    /// Begins a period, in which the rate of a unit of load is of the order of `base_rate` or less. If it halts, it has not.
    pub fn begin_period(
        &mut self,
        capacity: u64,
        base_rate: Ratio,
        lagrangian: &mut Lagrangian,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.set_price_steps(lagrangian, meter)?;
        self.set_share_steps(base_rate, lagrangian, meter)?;
        self.capacity = capacity;
        self.made = 0;
        Ok(())
    }

    fn work_on_elements(&self) -> usize {
        self.fractions.len() / LANES_PER_WORK
    }

    /// An element's steps are the shorter, the more working sets it has.
    fn set_price_steps(&mut self, lagrangian: &Lagrangian, meter: &mut Meter) -> Result<(), Halt> {
        /// By the number of those sets.
        const STEPS: [i16; 1024] = {
            let mut steps = [0; 1024];
            let mut degree = 0;
            while degree < steps.len() {
                steps[degree] = (PRICE_STEP / (degree + LEAST_DEGREE)) as i16;
                degree += 1;
            }
            steps
        };

        self.steps.fill(0);
        for &Worker { set, .. } in self.workers.iter() {
            lagrangian.prices.spread(set, 1, self.steps);
            meter.tick(lagrangian.work_on(set))?;
        }
        self.steps.iter_mut().for_each(|step| *step = STEPS[(*step as usize).min(STEPS.len() - 1)]);
        meter.tick(2 * self.work_on_elements())
    }

    /// A set's steps are the shorter, the more it offers to elements whose prices can still rise.
    fn set_share_steps(
        &mut self,
        base_rate: Ratio,
        lagrangian: &mut Lagrangian,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        // At these prices, a set's surplus is all that it offers to those elements.
        let fractions = &mut *self.supplies;
        for (fraction, &average) in fractions.iter_mut().zip(&*self.average_fractions) {
            *fraction = if average < NEARLY_WHOLE_PRICE { 0 } else { WHOLE_PRICE };
        }
        lagrangian.prices.set(fractions);
        meter.tick(self.work_on_elements())?;
        for worker in self.workers.iter_mut() {
            let Worker { set, load, .. } = *worker;
            let base_toll = base_rate.times(load);
            let size = lagrangian.prices.surplus(set)
                + lagrangian.own_worths[set].unsigned_abs()
                + base_toll / LEAST_SIZE_SHARE;
            worker.step = Ratio::new(SHARE_STEP * WHOLE_SHARE as u64 / 8, size + 1);
            worker.toll = worker.step.times(base_toll) as i64;
            meter.tick(lagrangian.work_on(set))?;
        }
        Ok(())
    }

    /// Makes one iteration of a period.
    pub fn iterate(
        &mut self,
        selection: &Selection,
        lagrangian: &mut Lagrangian,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        lagrangian.prices.set(self.fractions);
        for worker in self.workers.iter_mut() {
            let Worker { set, step, .. } = *worker;
            worker.free_share = i64::from(self.shares[set].now) + step.times_signed(lagrangian.worth(set));
            meter.tick(lagrangian.work_on(set) + 2 * WORK_PER_TRIAL)?;
        }
        self.made += 1;
        let work = self.move_shares(selection, lagrangian) + self.move_prices();
        meter.tick(work)
    }

    /// The least multiple of the base rate at which the shares fit the capacity.
    fn fitting_multiple(&self) -> i64 {
        /// It is found to within a part in 2 to this.
        const PRECISION_BITS: u32 = 9;

        let load_at = |multiple| -> u64 {
            self.workers.iter().map(|worker| worker.load * worker.share_at(multiple) as u64).sum()
        };
        let mut too_low = -1;
        let mut fitting = 2 << MULTIPLE_BITS;
        while fitting - too_low > 1 + (fitting >> PRECISION_BITS) {
            let middle = (too_low + fitting) / 2;
            if load_at(middle) > self.capacity * WHOLE_SHARE as u64 { too_low = middle } else { fitting = middle }
        }
        fitting
    }

    /// The weight of this iteration in the period's averages, in 65,536ths. Later iterations count for more.
    fn weight_in_average(&self) -> i32 {
        (2 << 16) / (self.made as i32 + 1)
    }

    /// Takes the step of the shares, and adds up what the elements would be supplied with if it were taken twice. Returns the
    /// work.
    fn move_shares(&mut self, selection: &Selection, lagrangian: &Lagrangian) -> usize {
        let multiple = self.fitting_multiple();
        let weight = self.weight_in_average();
        let mut work = 0;
        self.supplies.fill(0);
        for worker in self.workers.iter() {
            let shares = &mut self.shares[worker.set];
            let share = worker.share_at(multiple) as i32;
            let ahead = 2 * share - shares.now;
            shares.now = share;
            shares.average += ((share - shares.average) * weight) >> 16;
            let supply = (ahead * i32::from(WHOLE_SUPPLY) / WHOLE_SHARE as i32) as i16;
            if supply != 0 {
                lagrangian.prices.spread(worker.set, supply, self.supplies);
                work += lagrangian.work_on(worker.set);
            }
        }
        for &set in selection.problem.parts().required_sets {
            lagrangian.prices.spread(set, WHOLE_SUPPLY, self.supplies);
            work += lagrangian.work_on(set);
        }
        work
    }

    /// Raises the price of each element that is supplied more than once, and lowers the others. Returns the work.
    fn move_prices(&mut self) -> usize {
        /// An excess counts up to two whole supplies, which is a word when it is shifted left by so many bits.
        const EXCESS_BITS: u32 = 6;
        const MOST_EXCESS: i16 = i16::MAX >> EXCESS_BITS;

        let high_half = |first: i16, second: i16| ((i32::from(first) * i32::from(second)) >> 16) as i16;
        let half_weight = (self.weight_in_average() / 2).min(i16::MAX.into()) as i16;
        let lanes = self.fractions.iter_mut().zip(&mut *self.average_fractions).zip(&*self.supplies).zip(&*self.steps);
        vectorized(
            #[inline(always)]
            || {
                for (((fraction, average), &supply), &step) in lanes {
                    let excess = supply.saturating_sub(WHOLE_SUPPLY).clamp(-MOST_EXCESS, MOST_EXCESS);
                    *fraction = fraction.saturating_add(high_half(excess << EXCESS_BITS, step)).max(0);
                    *average = average.saturating_add(2 * high_half(*fraction - *average, half_weight)).max(0);
                }
            },
        );
        self.work_on_elements()
    }
}
