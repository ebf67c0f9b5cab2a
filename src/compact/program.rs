//! The scaled linear program of one node, and a sweep of plain PDHG over it, in 32-bit arithmetic.
//!
//! Its matrix is the caller's own arrays. An element's multiplier lies between 0 and a ceiling. A group has one for both of
//! its limits: positive for the minimum, and negative for the maximum.

use super::decisions::Decisions;
use crate::base::ids::{ElementId, Id, SetId};

pub(super) const FRACTION_BITS: u32 = 15;
/// The fraction of a set that is wholly chosen. Scaled costs are below it.
pub(super) const ONE: i32 = 1 << FRACTION_BITS;
/// The most that the multiplier of the budget, or of the limit on the number of sets, may be.
pub(super) const MOST_RATE: i32 = 1 << 29;

/// The places of the two limits in any array of them: the budget, and the limit on the number of sets.
pub(super) const BUDGET: usize = 0;
pub(super) const COUNT: usize = 1;

/// `number * fraction / ONE`, rounded down, in two 32-bit products. The fraction must be below 2 in size.
#[inline(always)]
pub(super) fn times(number: i32, fraction: i32) -> i32 {
    (number >> FRACTION_BITS) * fraction + (((number & (ONE - 1)) * fraction) >> FRACTION_BITS)
}

/// `Ord::clamp`, which a build for size would call rather than inline.
#[inline(always)]
pub(super) fn within(number: i32, least: i32, most: i32) -> i32 {
    if number < least {
        least
    } else if number > most {
        most
    } else {
        number
    }
}

/// A free set.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Column {
    pub fraction: i32,
    pub cost: u16,
    /// Its step is its reduced cost times this fraction, shifted right.
    pub step: u16,
    pub shift: u8,
    /// Whether it is in a group that bears on the free sets.
    pub is_grouped: bool,
    /// What it is expected to be paid and charged, without its low bits.
    pub size: u16,
}

impl Column {
    /// The groups of its set, unless none of them bears on the free sets.
    #[inline(always)]
    fn groups<'d>(&self, decisions: &'d Decisions, set: SetId) -> &'d [u32] {
        if self.is_grouped { decisions.groups(set) } else { &[] }
    }

    pub fn reduced_cost(&self, decisions: &Decisions, set: SetId, rows: &[Row], limits: &[Limit; 2]) -> i32 {
        let from_groups = pay_of_groups(self.groups(decisions, set), &rows[decisions.element_count()..]);
        pay_less_price(self, decisions.elements(set), rows, limits) + from_groups
    }

    #[inline(always)]
    pub fn step_for(&self, reduced_cost: i32) -> i32 {
        times(reduced_cost, self.step.into()) >> self.shift
    }
}

/// An element or a group.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Row {
    pub multiplier: i32,
    /// The greatest size of its multiplier; 0 if the free sets do not bear on it.
    pub ceiling: i32,
    pub step: i32,
    /// The sum of its sets' fractions, during a sweep.
    pub activity: i32,
}

impl Row {
    #[inline(always)]
    pub fn add(&mut self, fraction: i32) {
        self.activity = self.activity.wrapping_add(fraction);
    }

    /// Where a step takes the multiplier, if the activity is to be `wanted`.
    #[inline(always)]
    fn moved(&self, wanted: i32) -> i32 {
        // `times` takes only a fraction below 2 in size.
        let shortfall = within(wanted.wrapping_sub(self.activity), 1 - 2 * ONE, 2 * ONE - 1);
        self.multiplier + times(self.step, shortfall)
    }
}

/// The budget, or the limit on the number of sets. It is all 0 if the free sets all fit.
#[derive(Clone, Copy, Default)]
pub(super) struct Limit {
    pub rate: i32,
    /// The rate moves by the excess over the capacity times this, shifted right.
    pub step: i32,
    pub shift: i32,
    pub capacity: i64,
}

/// The scaled problem of one node, and a copy of the point. A node that is closed leaves the point as it was, which is a
/// better start for its sibling.
pub(super) struct Program<'a> {
    pub columns: &'a mut [Column],
    /// The elements and then the groups. It is a plain slice, because a build for size makes a call to index a typed one.
    pub rows: &'a mut [Row],
    pub limits: [Limit; 2],
    /// The part of the bound that no sweep changes.
    pub constant: i64,
    /// No feasible completion adds a lower scaled value.
    pub least: i64,
    /// The price of the weight that a target can do without.
    pub loss_price: i64,
    /// The work of a sweep.
    pub work: usize,
}

impl Program<'_> {
    /// Returns the scaled bound on what the free sets can add, and then takes a step if it is to `advance`.
    #[inline(never)] // A hot loop, which needs the registers to itself.
    pub fn sweep(&mut self, decisions: &Decisions, advance: bool) -> i64 {
        let mut bound = self.constant;
        let mut used = [0; 2];
        let (element_rows, group_rows) = self.rows.split_at_mut(decisions.element_count());
        for (&set, column) in decisions.free_sets().iter().zip(self.columns.iter_mut()) {
            let elements = decisions.elements(set);
            let groups = column.groups(decisions, set);
            let reduced_cost =
                pay_less_price(column, elements, element_rows, &self.limits) + pay_of_groups(groups, group_rows);
            bound += i64::from(if reduced_cost > 0 { reduced_cost } else { 0 });
            let old = column.fraction;
            let stays_at_zero = old == 0 && reduced_cost <= 0;
            if !advance || stays_at_zero {
                continue;
            }
            let moved = within(old + column.step_for(reduced_cost), 0, ONE) - old;
            column.fraction = old + moved + moved / 2;
            // The rows and the limits see the reflected fraction.
            let reflected = old + 2 * moved;
            used[BUDGET] += i64::from(times(reflected, column.cost.into()));
            used[COUNT] += i64::from(reflected);
            for &element in elements {
                element_rows[element.index()].add(reflected);
            }
            for &group in groups {
                group_rows[group as usize].add(reflected);
            }
        }
        if !decisions.problem.parts().element_needs.is_empty() {
            bound += count_further_needs(decisions, element_rows);
        }
        for row in element_rows.iter_mut() {
            if row.ceiling > 0 {
                bound += i64::from(row.ceiling - row.multiplier);
                if advance {
                    row.multiplier = within(row.moved(ONE), 0, row.ceiling);
                }
                row.activity = 0;
            }
        }
        for (limit, used) in self.limits.iter_mut().zip(&used) {
            // The free sets' prices are rounded down each, so they add up to no more than that of the capacity.
            let price_of_whole_part = (limit.capacity >> FRACTION_BITS) * i64::from(limit.rate);
            let price_of_fraction = times(limit.rate, limit.capacity as i32 & (ONE - 1));
            bound += price_of_whole_part + i64::from(price_of_fraction);
            if advance {
                let moved = ((used - limit.capacity) * i64::from(limit.step)) >> limit.shift;
                limit.rate = (i64::from(limit.rate) + moved).clamp(0, MOST_RATE.into()) as i32;
            }
        }
        bound + sweep_groups(decisions, group_rows, advance)
    }
}

#[inline(always)]
fn pay_less_price(column: &Column, elements: &[ElementId], rows: &[Row], [budget, count]: &[Limit; 2]) -> i32 {
    let mut reduced_cost = -times(budget.rate, column.cost.into()) - count.rate;
    for &element in elements {
        reduced_cost += rows[element.index()].multiplier;
    }
    reduced_cost
}

#[inline(always)]
fn pay_of_groups(groups: &[u32], rows: &[Row]) -> i32 {
    let mut pay = 0;
    for &group in groups {
        pay += rows[group as usize].multiplier;
    }
    pay
}

/// The sweep takes each element to lack one set. This adds the others to its demand, and returns their part of the bound.
#[inline(never)] // Leaves the registers to the sweep.
fn count_further_needs(decisions: &Decisions, rows: &mut [Row]) -> i64 {
    let mut bound = 0;
    for (element, row) in rows.iter_mut().enumerate().filter(|(_, row)| row.ceiling > 0) {
        let further = decisions.lack(ElementId::new(element)) as i32 - 1;
        bound += i64::from(further) * i64::from(row.ceiling - row.multiplier);
        row.activity = row.activity.wrapping_sub(further << FRACTION_BITS);
    }
    bound
}

/// Returns the groups' part of the bound.
#[inline(never)] // Leaves the registers to the sweep.
fn sweep_groups(decisions: &Decisions, rows: &mut [Row], advance: bool) -> i64 {
    let mut bound = 0;
    for (row, quota) in rows.iter_mut().zip(decisions.quotas()) {
        if row.ceiling == 0 {
            continue;
        }
        let lack = quota.lack.max(0);
        let room = quota.room.min(decisions.free_count() as i32);
        // Most groups are slack, and the smallest cores multiply slowly.
        if row.multiplier != 0 {
            bound -= i64::from(row.multiplier) * i64::from(if row.multiplier > 0 { lack } else { room });
        }
        if advance {
            let for_minimum = if lack > 0 { row.moved(lack << FRACTION_BITS).max(0) } else { 0 };
            let for_maximum = row.moved(room << FRACTION_BITS).min(0);
            row.multiplier = within(for_minimum + for_maximum, -row.ceiling, row.ceiling);
        }
        row.activity = 0;
    }
    bound
}
