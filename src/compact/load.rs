//! Makes the [`Program`] of a node: scales its numbers, brings the point within their ranges, and sets each step by the sum
//! of its row or column.

use super::decisions::Decisions;
use super::point::Point;
use super::program::{BUDGET, COUNT, Column, FRACTION_BITS, Limit, MOST_RATE, ONE, Program, Row, times, within};
use super::scales::{Scales, scale_down, scale_up};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{ElementId, Id, MAX_TOTAL};
use crate::base::ratio::{Ratio, bits};

/// The low bits that a rate's step does without, so that its product with a sum of costs fits.
const RATE_STEP_SHIFT: i32 = 10;
/// A set's step divides by only this many of the highest bits of its size.
const DIVISOR_BITS: i32 = 16;
/// A set's size is stored without this many low bits.
const SIZE_SHIFT: u32 = 14;
/// A group's multiplier is expected to be smaller than an element's by this many bits.
const GROUP_SHIFT: u32 = 2;
/// More than all elements' ceilings together.
const ALL_CEILINGS: u64 = 1 << 55;
/// `ONE` over 1, 2, 3 and so on. It spares the smallest cores most of their divisions.
const RECIPROCALS: [u16; 8] = {
    let mut reciprocals = [0; 8];
    let mut index = 0;
    while index < reciprocals.len() {
        reciprocals[index] = (ONE as usize / (index + 1)) as u16;
        index += 1;
    }
    reciprocals
};

/// There is none if a target is plainly out of reach.
#[inline(never)] // Keeps its locals off the stack during the sweeps.
pub(super) fn load<'p>(
    decisions: &Decisions,
    scales: &Scales,
    point: &Point,
    arena: &mut Arena<'p>,
) -> Result<Option<Program<'p>>, Full> {
    let columns = arena.alloc(decisions.free().len(), Column::default())?;
    let rows = arena.alloc(decisions.problem.element_count() + decisions.quotas().len(), Row::default())?;
    let work = columns.len() + rows.len();
    let mut program = Program { columns, rows, limits: Default::default(), constant: 0, least: 0, loss_price: 0, work };
    let loader = Loader { decisions, scales, point, loss_rate: point.loss_rate() };
    let total_cost = loader.load_columns(&mut program);
    let reachable = loader.load_rows(&mut program);
    loader.load_limits(&mut program, total_cost);

    let Some(shortfall) = decisions.shortfall() else { return Ok(Some(program)) };
    program.limits[BUDGET] = Limit { rate: scales.expected[BUDGET], ..Limit::default() };
    program.least = -scale_up(total_cost, scales.value_shift - scales.cost_shift);
    if shortfall > 0 {
        let Ok(may_lose) = u64::try_from(reachable - shortfall) else { return Ok(None) };
        // The lost elements' ceilings are rounded down each, so they add up to no more than this.
        program.loss_price = loader.loss_rate.times(may_lose).min(ALL_CEILINGS) as i64;
        program.constant += program.loss_price;
    }
    Ok(Some(program))
}

struct Loader<'r, 'd, 'p> {
    decisions: &'r Decisions<'d>,
    scales: &'r Scales,
    point: &'r Point<'p>,
    loss_rate: Ratio,
}

impl Loader<'_, '_, '_> {
    /// It also gives each row its ceiling, and counts the row's free sets in its step. Returns the scaled costs together.
    fn load_columns(&self, program: &mut Program) -> i64 {
        let Self { decisions, scales, .. } = *self;
        let expected_multiplier = scales.expected[COUNT];
        let count_binds = decisions.places() < decisions.free().len();
        let mut total_cost = 0;
        for (at, column) in decisions.free().zip(program.columns.iter_mut()) {
            let set = decisions.set(at);
            column.cost = scale_down(decisions.problem.set_cost(set) as i64, scales.cost_shift) as u16;
            let mut size = times(scales.expected[BUDGET], column.cost.into());
            for &element in decisions.elements(set) {
                let row = &mut program.rows[element.index()];
                if row.step == 0 {
                    row.ceiling = self.ceiling(element);
                }
                row.step += 1;
                size += row.ceiling.min(expected_multiplier);
                program.work += 1;
            }
            for group in decisions.groups(set) {
                program.rows[decisions.problem.element_count() + group.index()].step += 1;
                size += expected_multiplier >> GROUP_SHIFT;
                program.work += 2;
            }
            if count_binds {
                size += scales.expected[COUNT];
            }
            // The primal steps are 3/2 of the safe ones, and the dual steps 2/3. Both are over-relaxed by 3/2.
            let shift = (bits(size as u64) - DIVISOR_BITS).max(0);
            let divisor = (size as u32 >> shift).max(ONE as u32);
            column.step = ((3 << (2 * FRACTION_BITS - 1)) / divisor) as u16;
            column.shift = shift as u16;
            column.size = (size >> SIZE_SHIFT) as u16;
            column.fraction = within(self.point.fraction(set), 0, ONE);
            total_cost += i64::from(column.cost);
        }
        total_cost
    }

    /// The most that an element pays each of the sets that it lacks.
    fn ceiling(&self, element: ElementId) -> i32 {
        let Self { decisions, scales, .. } = *self;
        let lack = decisions.lack(element);
        if lack == 0 {
            return 0;
        }
        if decisions.is_required(element) {
            return scales.demand_ceiling;
        }
        let weight = decisions.problem.element_weight(element);
        if !decisions.seeks_least_cost() {
            // Together, the sets must be able to earn all of the weight.
            let worth = scale_up(weight as i64, scales.value_shift) as u32;
            return if lack == 1 { worth } else { worth.div_ceil(lack) } as i32;
        }
        // Together, they may earn no more than the price of losing it.
        let worth = if decisions.wants_weight() { self.loss_rate.times(weight) } else { 0 };
        let worth = worth.min(scales.demand_ceiling as u64) as u32;
        (if lack == 1 { worth } else { worth / lack }) as i32
    }

    /// For the least cost, returns the weight of the optional elements that the free sets can cover.
    fn load_rows(&self, program: &mut Program) -> i64 {
        let Self { decisions, scales, .. } = *self;
        let expected_multiplier = scales.expected[COUNT];
        let stored = self.point.multipliers(decisions.problem);
        let mut reachable = 0;
        for (index, row) in program.rows.iter_mut().enumerate() {
            let free_sets = row.step as u32;
            if free_sets == 0 {
                continue;
            }
            // The stored word may be anything.
            let multiplier = stored[index] as i32;
            if index >= decisions.problem.element_count() {
                row.ceiling = scales.demand_ceiling;
                row.step = share_of(expected_multiplier >> GROUP_SHIFT, free_sets);
                row.multiplier = within(multiplier, -row.ceiling, row.ceiling);
                continue;
            }
            let element = ElementId::new(index);
            let lack = decisions.lack(element);
            if lack == 0 || lack > free_sets {
                row.ceiling = 0;
                continue;
            }
            row.step = share_of(row.ceiling.min(expected_multiplier), free_sets);
            row.multiplier = within(multiplier, 0, row.ceiling);
            // A sweep counts the ceiling as earned, which it is only for an optional element of a search for value.
            let is_required = decisions.is_required(element);
            if is_required || decisions.seeks_least_cost() {
                program.constant -= i64::from(lack) * i64::from(row.ceiling);
                reachable += if is_required { 0 } else { decisions.problem.element_weight(element) as i64 };
            }
        }
        reachable
    }

    fn load_limits(&self, program: &mut Program, total_cost: i64) {
        let Self { decisions, scales, .. } = *self;
        let room = scale_down(decisions.room().min(MAX_TOTAL) as i64, scales.cost_shift);
        let capacities = [room, (decisions.places() as i64) << FRACTION_BITS];
        let totals = [total_cost, (program.columns.len() as i64) << FRACTION_BITS];
        for index in [BUDGET, COUNT] {
            if capacities[index] < totals[index] {
                program.limits[index] = Limit {
                    rate: within(self.point.rate(index), 0, MOST_RATE),
                    // The shift divides by more than half of the total, so this is at most the safe step.
                    step: (scales.expected[index] / 2) >> RATE_STEP_SHIFT,
                    shift: (bits(totals[index] as u64) - 1 - RATE_STEP_SHIFT).max(0),
                    capacity: capacities[index],
                };
            }
        }
    }
}

/// A number over a positive count, roughly.
fn share_of(number: i32, count: u32) -> i32 {
    match RECIPROCALS.get(count as usize - 1) {
        Some(&reciprocal) => times(number, reciprocal.into()),
        None => (number as u32 / count) as i32,
    }
}
