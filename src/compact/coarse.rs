//! A coarse relaxation for the heuristic solve: PDHG over the caller's arrays, in 16-bit numbers, set up only once.
//!
//! It has one rate. That is the multiplier of the budget or, where the budget buys every set, of the limit on their number.
//! For the least cost, it moves until the fractions just reach the target. Weights are rounded up and costs down, so the
//! bound holds for the true numbers.

use super::decisions::Decisions;
use super::logarithm::logarithm;
use super::program::within;
use super::residual::counts_as_budget;
use super::scales::{scale_down, scale_up};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{ElementId, Id, SetId};
use crate::base::meter::ABOVE_ALL;
use crate::base::ratio::bits;
use crate::base::tuning::{COARSE_RATE_STEP, COARSE_TARGET_GAIN};

/// The fraction of a set that is wholly chosen.
pub(super) const ONE: i32 = 1 << FRACTION_BITS;
const FRACTION_BITS: u32 = 8;
/// The bits of the largest scaled weight and cost. A set's price is its cost times the rate, without the cost's bits.
const WEIGHT_BITS: i32 = 13;
const COST_BITS: i32 = 12;
const LEAST_RATE: i32 = 1 << 6;
const MOST_RATE: i32 = 1 << 19;
/// The ceiling of a multiplier that has no weight to bound it.
const DEMAND_CEILING: i16 = i16::MAX;
/// What a set is expected to be charged at first, and the most that a row's multiplier is expected to be.
const TYPICAL: i32 = 1 << (WEIGHT_BITS - 2);
/// A row counts no more sets than this.
const MOST_SETS: i32 = 1 << 15;
/// More than all scaled weights or costs together.
const ALL_SCALED: i64 = 1 << 40;

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Column {
    fraction: i16,
    cost: u16,
    /// Its step is its reduced cost shifted right by this.
    shift: u16,
}

/// An element or a group. A group's multiplier is positive for its minimum, and negative for its maximum.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Row {
    multiplier: i16,
    /// The greatest size of its multiplier; 0 if the free sets do not bear on it.
    ceiling: i16,
    step: i16,
    /// The sum of its sets' fractions, during a sweep.
    activity: i16,
}

pub(super) struct Coarse<'a> {
    /// One for each set. Only those of the free sets are in use.
    columns: &'a mut [Column],
    /// The elements, and then the groups.
    rows: &'a mut [Row],
    rate: i32,
    weight_shift: i32,
    cost_shift: i32,
    /// The budget that the rate is for, scaled.
    room: i64,
}

/// What a sweep adds up.
#[derive(Default)]
struct Sums {
    /// The bound on the scaled weight that the free sets add, less the price of their cost.
    surplus: i64,
    /// The scaled cost of the fractions and the weight that they earn, both times `ONE`.
    cost: u64,
    weight: u64,
}

impl<'a> Coarse<'a> {
    /// The decisions must be the same at each later call.
    pub fn new(decisions: &Decisions, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let problem = decisions.problem;
        let columns = arena.alloc(problem.set_count(), Column::default())?;
        let rows = arena.alloc(problem.element_count() + decisions.quotas().len(), Row::default())?;
        let counting = counts_as_budget(decisions);
        // An array that is left out stands for ones.
        let largest_bits = |numbers: &[u64]| bits(numbers.iter().fold(1, |union, number| union | number));
        let weight_shift = WEIGHT_BITS - largest_bits(problem.parts().element_weights);
        let cost_shift = COST_BITS - largest_bits(if counting { &[] } else { problem.parts().set_costs });
        let room = if counting { decisions.places() as u64 } else { decisions.room() };
        let room = scale_down(room.min(ABOVE_ALL as u64) as i64, cost_shift).min(ALL_SCALED);

        // Until the last loop, a row's step counts its free sets.
        for &set in decisions.free_sets() {
            let mut size = TYPICAL;
            for index in decisions.rows(set) {
                let row = &mut rows[index];
                if row.step == 0 {
                    row.ceiling = ceiling(decisions, index, weight_shift);
                }
                row.step = row.step.saturating_add(1);
                size = size.saturating_add(TYPICAL.min(row.ceiling.into()));
            }
            let cost = scale_down(if counting { 1 } else { problem.set_cost(set) as i64 }, cost_shift);
            columns[set.index()] = Column { fraction: 0, cost: cost as u16, shift: bits(size as u64) as u16 - 1 };
        }
        for row in rows.iter_mut() {
            row.step = (TYPICAL.min(row.ceiling.into()) as u32 / row.step.max(1) as u32) as i16;
        }
        Ok(Self { columns, rows, rate: 2 * TYPICAL, weight_shift, cost_shift, room })
    }

    pub fn fraction(&self, set: SetId) -> i32 {
        self.columns[set.index()].fraction.into()
    }

    /// Takes a step. Returns a bound on what any feasible completion is worth to the search.
    pub fn sweep(&mut self, decisions: &Decisions) -> i64 {
        let sums = &mut Sums::default();
        self.sweep_columns(decisions, sums);
        self.sweep_rows(decisions, sums);
        let bound;
        // The logarithm of the factor by which the fractions buy too much.
        let excess;
        if let Some(shortfall) = decisions.shortfall() {
            // The price of a selection that reaches the target makes up what the surplus lacks.
            let shortfall = scale_up(shortfall.max(0), self.weight_shift).min(ALL_SCALED);
            let least_price = (shortfall - sums.surplus).clamp(0, ALL_SCALED) as u64;
            bound = -scale_up(((least_price << COST_BITS) / self.rate as u64) as i64, -self.cost_shift);
            excess = COARSE_TARGET_GAIN * (logarithm(sums.weight >> FRACTION_BITS) - logarithm(shortfall as u64));
        } else {
            // The sets' prices are rounded down each, so they add up to no more than that of the room.
            let price_of_room = (self.room * i64::from(self.rate)) >> COST_BITS;
            bound = scale_down(sums.surplus + price_of_room, -self.weight_shift);
            excess = logarithm(sums.cost >> FRACTION_BITS) - logarithm(self.room as u64);
        }
        let change = (self.rate * within(excess, -256, 256)) >> COARSE_RATE_STEP;
        self.rate = within(self.rate + change, LEAST_RATE, MOST_RATE);
        decisions.base_value() + bound.clamp(-ABOVE_ALL, ABOVE_ALL)
    }

    #[inline(never)] // A hot loop, which needs the registers to itself.
    fn sweep_columns(&mut self, decisions: &Decisions, sums: &mut Sums) {
        let (element_rows, group_rows) = self.rows.split_at_mut(decisions.element_count());
        for &set in decisions.free_sets() {
            let column = &mut self.columns[set.index()];
            let elements = decisions.elements(set);
            let groups = if group_rows.is_empty() { &[] } else { decisions.groups(set) };
            let mut reduced_cost = -i64::from((i32::from(column.cost) * self.rate) >> COST_BITS);
            for element in elements {
                reduced_cost += i64::from(element_rows[element.index()].multiplier);
            }
            for &group in groups {
                reduced_cost += i64::from(group_rows[group as usize].multiplier);
            }
            let old = i32::from(column.fraction);
            if reduced_cost > 0 {
                sums.surplus += reduced_cost;
            } else if old == 0 {
                continue;
            }
            // A sum that is too large to fit gives a useless step, which harms no bound.
            let new = within(old.wrapping_add(((reduced_cost as i32) << FRACTION_BITS) >> column.shift), 0, ONE);
            column.fraction = new as i16;
            sums.cost += (new * i32::from(column.cost)) as u64;
            // The rows see the reflected fraction.
            let reflected = (2 * new - old) as i16;
            for element in elements {
                element_rows[element.index()].add(reflected);
            }
            for &group in groups {
                group_rows[group as usize].add(reflected);
            }
        }
    }

    #[inline(never)] // As above.
    fn sweep_rows(&mut self, decisions: &Decisions, sums: &mut Sums) {
        let (element_rows, group_rows) = self.rows.split_at_mut(decisions.element_count());
        let has_needs = !decisions.problem.parts().element_needs.is_empty();
        #[allow(clippy::needless_range_loop, reason = "a build for size makes a call for each step of an enumeration")]
        for index in 0..element_rows.len() {
            let row = &mut element_rows[index];
            if row.ceiling > 0 {
                let lack =
                    if has_needs { decisions.lack(ElementId::new(index)).min(MOST_SETS as u32) as i32 } else { 1 };
                let weight = if row.ceiling == DEMAND_CEILING { 0 } else { i32::from(row.ceiling) };
                sums.surplus += i64::from(lack * (weight - i32::from(row.multiplier)));
                sums.weight += (weight * within(row.activity.into(), 0, lack * ONE)) as u64;
                row.multiplier = within(row.moved(lack), 0, row.ceiling.into()) as i16;
                row.activity = 0;
            }
        }
        for (row, quota) in group_rows.iter_mut().zip(decisions.quotas()) {
            let lack = within(quota.lack, 0, MOST_SETS);
            let multiplier = i32::from(row.multiplier);
            sums.surplus -= i64::from(multiplier * if multiplier < 0 { quota.room } else { lack });
            let for_maximum = if quota.room < MOST_SETS { row.moved(quota.room).min(0) } else { 0 };
            let ceiling = i32::from(row.ceiling);
            row.multiplier = within(row.moved(lack).max(0) + for_maximum, -ceiling, ceiling) as i16;
            row.activity = 0;
        }
    }
}

impl Row {
    #[inline(always)]
    fn add(&mut self, fraction: i16) {
        self.activity = self.activity.wrapping_add(fraction);
    }

    /// Where a step takes the multiplier, if the activity is to be so many sets.
    #[inline(always)]
    fn moved(&self, sets: i32) -> i32 {
        let shortfall = within(sets * ONE - i32::from(self.activity), -4 * ONE, 4 * ONE);
        i32::from(self.multiplier) + ((i32::from(self.step) * shortfall) >> FRACTION_BITS)
    }
}

/// The most that a row pays each of the sets that it lacks.
fn ceiling(decisions: &Decisions, row: usize, weight_shift: i32) -> i16 {
    let element = ElementId::new(row);
    if row >= decisions.element_count() {
        return DEMAND_CEILING;
    }
    match decisions.lack(element) {
        0 => 0,
        _ if decisions.is_required(element) => DEMAND_CEILING,
        _ if !decisions.wants_weight() => 0,
        lack => (scale_up(decisions.weight(element) as i64, weight_shift) as u32).div_ceil(lack) as i16,
    }
}
