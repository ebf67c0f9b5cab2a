//! Makes the [`Program`] of a node: scales its numbers, brings the point within their ranges, and sets each step by the sum
//! of its row or column.

use super::decisions::Decisions;
use super::logarithm::{OCTAVE_BITS, logarithm};
use super::point::Point;
use super::program::{BUDGET, COUNT, Column, FRACTION_BITS, Limit, MOST_RATE, ONE, Program, Row, times, within};
use super::scales::{Scales, scale_down, scale_up};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{ElementId, Id, MAX_TOTAL};
use crate::base::ratio::Ratio;
use crate::base::tuning::IN_PLACE_PRIMAL_WEIGHT;

/// The low bits that a rate's step does without, so that its product with a sum of costs fits.
const RATE_STEP_SHIFT: i32 = 10;
/// Diagonal preconditioning is safe at `ONE`, and converges sooner with longer primal steps. Any reduced cost times this
/// still fits in 32 bits.
const PRIMAL_STEP: i32 = ONE * 25 / 16;
/// A set's size is stored without this many low bits.
const SIZE_SHIFT: u32 = 14;
/// A group's multiplier is expected to be smaller than an element's by this many bits.
const GROUP_SHIFT: u32 = 2;
/// More than all elements' ceilings together.
const ALL_CEILINGS: u64 = 1 << 55;

/// There is none if a target is plainly out of reach.
#[inline(never)] // Keeps its locals off the stack during the sweeps.
pub(super) fn load<'p>(
    decisions: &Decisions,
    scales: &Scales,
    point: &Point,
    arena: &mut Arena<'p>,
) -> Result<Option<Program<'p>>, Full> {
    let columns = arena.alloc(decisions.free_count(), Column::default())?;
    let rows = arena.alloc(decisions.element_count() + decisions.quotas().len(), Row::default())?;
    let work = columns.len() + rows.len();
    let mut program = Program { columns, rows, limits: Default::default(), constant: 0, least: 0, loss_price: 0, work };
    let loader = Loader { decisions, scales, point, loss_rate: point.loss_rate() };
    loader.load_groups(&mut program);
    let total_cost = loader.load_columns(&mut program);
    let reachable = loader.load_elements(&mut program);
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
    /// Leaves out each group whose limits hold whatever its free sets do.
    fn load_groups(&self, program: &mut Program) {
        let Self { decisions, scales, .. } = *self;
        let element_count = decisions.element_count();
        let rows = &mut program.rows[element_count..];
        for &set in decisions.free_sets() {
            for group in decisions.groups(set) {
                rows[group.index()].step += 1;
            }
        }
        let stored = &self.point.multipliers(decisions.problem)[element_count..];
        for (group, quota) in decisions.quotas().iter().enumerate() {
            let row = &mut rows[group];
            let free_sets = row.step;
            if free_sets > 0 && (free_sets > quota.room || quota.lack > 0) {
                row.ceiling = scales.demand_ceiling;
                row.step = dual_step(scales.expected[COUNT] >> GROUP_SHIFT, free_sets as u32);
                // The stored word may be anything.
                row.multiplier = within(stored[group] as i32, -row.ceiling, row.ceiling);
            }
        }
    }

    /// It also gives each element its ceiling, and counts its free sets in its step. Returns the scaled costs together.
    fn load_columns(&self, program: &mut Program) -> i64 {
        let Self { decisions, scales, .. } = *self;
        let expected_multiplier = scales.expected[COUNT];
        let count_binds = decisions.places() < decisions.free_count();
        let mut total_cost = 0;
        for (&set, column) in decisions.free_sets().iter().zip(program.columns.iter_mut()) {
            column.cost = scale_down(decisions.cost(set) as i64, scales.cost_shift) as u16;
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
                if program.rows[decisions.element_count() + group.index()].ceiling > 0 {
                    column.is_grouped = true;
                    size += expected_multiplier >> GROUP_SHIFT;
                    program.work += 2;
                }
            }
            if count_binds {
                size += scales.expected[COUNT];
            }
            let (step, octaves) = reciprocal((size >> IN_PLACE_PRIMAL_WEIGHT).max(ONE) as u64);
            column.step = times(step, PRIMAL_STEP) as u16;
            column.shift = (octaves - FRACTION_BITS as i32) as u8;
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
        let weight = decisions.weight(element);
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
    fn load_elements(&self, program: &mut Program) -> i64 {
        let Self { decisions, scales, .. } = *self;
        let expected_multiplier = scales.expected[COUNT];
        let stored = self.point.multipliers(decisions.problem);
        let mut reachable = 0;
        for (index, row) in program.rows[..decisions.element_count()].iter_mut().enumerate() {
            let free_sets = row.step as u32;
            if free_sets == 0 {
                continue;
            }
            let element = ElementId::new(index);
            let lack = decisions.lack(element);
            if lack == 0 || lack > free_sets {
                row.ceiling = 0;
                continue;
            }
            row.step = dual_step(row.ceiling.min(expected_multiplier), free_sets);
            row.multiplier = within(stored[index] as i32, 0, row.ceiling);
            // A sweep counts the ceiling as earned, which it is only for an optional element of a search for value.
            let is_required = decisions.is_required(element);
            if is_required || decisions.seeks_least_cost() {
                program.constant -= i64::from(lack) * i64::from(row.ceiling);
                reachable += if is_required { 0 } else { decisions.weight(element) as i64 };
            }
        }
        reachable
    }

    fn load_limits(&self, program: &mut Program, total_cost: i64) {
        let Self { decisions, scales, .. } = *self;
        let room = scale_down(decisions.room().min(MAX_TOTAL) as i64, scales.cost_shift);
        program.limits[BUDGET] = self.limit(BUDGET, room, total_cost);
        let places = (decisions.places() as i64) << FRACTION_BITS;
        program.limits[COUNT] = self.limit(COUNT, places, (program.columns.len() as i64) << FRACTION_BITS);
    }

    /// The budget or the count, of which all the free sets would take a `total`.
    fn limit(&self, index: usize, capacity: i64, total: i64) -> Limit {
        if capacity >= total {
            return Limit::default();
        }
        let (step, octaves) = reciprocal(total as u64);
        Limit {
            rate: within(self.point.rate(index), 0, MOST_RATE),
            // This is a little less than the safe step.
            step: times(self.scales.expected[index] >> RATE_STEP_SHIFT, step * 3 / 4),
            shift: (octaves + IN_PLACE_PRIMAL_WEIGHT - RATE_STEP_SHIFT).max(0),
            capacity,
        }
    }
}

/// One over a number, roughly: a fraction, and the bits by which to shift it right.
fn reciprocal(number: u64) -> (i32, i32) {
    let logarithm = logarithm(number);
    // Within an octave, a reciprocal falls by half, and nearly along a line.
    let fall = (ONE / 2 * i32::from(logarithm as u8)) >> OCTAVE_BITS;
    (ONE - fall, logarithm >> OCTAVE_BITS)
}

/// The step of a row that has some free sets, and whose multiplier is expected to have a size.
fn dual_step(size: i32, free_sets: u32) -> i32 {
    let (fraction, octaves) = reciprocal(free_sets.into());
    times(size, fraction) >> (octaves + IN_PLACE_PRIMAL_WEIGHT)
}
