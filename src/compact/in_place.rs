//! Solves the Lagrangian dual of what some [`Decisions`] leave, in place: plain PDHG (Chambolle and Pock, 2011) over the
//! caller's arrays, in 32-bit arithmetic.
//!
//! It copies no matrix and keeps no anchors, so it converges more slowly than [`descend`](crate::bound::descend) in a
//! fraction of the memory. Weights are scaled and rounded up, and costs are scaled and rounded down. That only relaxes the
//! problem, so the Lagrangian bound of the scaled numbers, which is computed exactly, holds for the true ones.

use super::decisions::Decisions;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, Id, SetId};
use crate::base::meter::{ABOVE_ALL, Halt, Meter};
use crate::base::ratio::{Ratio, bits};
use crate::base::tuning::IN_PLACE_PERIOD;
use crate::bound::Lagrangian;
use crate::model::{Label, Model};

const FRACTION_BITS: u32 = 15;
/// The fraction of a set that is wholly chosen. Scaled costs are below it.
const ONE: i32 = 1 << FRACTION_BITS;
/// The largest gain of one set is scaled to this many bits.
const GAIN_BITS: i32 = 26;
/// The most that the multiplier of the budget, or of the limit on the number of sets, may be.
const MOST_RATE: i32 = 1 << 29;
/// The low bits that a rate's step does without, so that its product with a sum of costs fits.
const RATE_STEP_SHIFT: i32 = 10;
/// A set's step divides by only this many of the highest bits of its size.
const DIVISOR_BITS: i32 = 16;
/// A set's size is stored without this many low bits.
const SIZE_SHIFT: u32 = 14;
/// The places of the two limits in any array of them: the budget, and the limit on the number of sets.
const BUDGET: usize = 0;
const COUNT: usize = 1;

/// `number * fraction / ONE`, rounded down, in two 32-bit products. The fraction must be below 2 in size.
#[inline(always)]
fn times(number: i32, fraction: i32) -> i32 {
    (number >> FRACTION_BITS) * fraction + (((number & (ONE - 1)) * fraction) >> FRACTION_BITS)
}

/// `number * 2^shift`, rounded down and saturating.
fn scale_down(number: u64, shift: i32) -> u64 {
    match shift {
        ..0 => number >> -shift,
        _ if number > u64::MAX >> shift => u64::MAX,
        _ => number << shift,
    }
}

/// The same, rounded up.
fn scale_up(number: u64, shift: i32) -> u64 {
    if shift < 0 && number > 0 { scale_down(number - 1, shift) + 1 } else { scale_down(number, shift) }
}

/// The point that pricing has reached. It lies in an array of the answer, so that a later solve can start from it.
pub(crate) struct InPlace<'a> {
    /// For each set, its fraction after one more step that is not held to the range from 0 to `ONE`.
    fractions: &'a mut By<SetId, u32>,
    multipliers: &'a mut [u32],
    /// The price of a scaled cost of `ONE`, and of a place among the chosen sets.
    rates: &'a mut [u32; 2],
    /// The powers of two that scale weights and costs.
    weight_shift: i32,
    cost_shift: i32,
    /// The sizes that the two rates are expected to have. That of the count is also that of an element's multiplier.
    expected: [i32; 2],
}

/// What a period of pricing has shown of a node that is still open.
pub(crate) struct Priced {
    /// No selection that reaches the cutoff is worth more.
    pub bound: i64,
    /// The least by which the bound has passed the cutoff, in scaled weight.
    pub gap: i64,
    /// The free set that is the most fractional for its size, unless none is left.
    pub split: Option<SetId>,
}

/// A free set.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Column {
    fraction: i32,
    cost: u16,
    /// Its step is its reduced cost times this fraction, shifted right.
    step: u16,
    shift: u16,
    /// What it is expected to be paid and charged, without its low bits.
    size: u16,
}

/// An element.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Row {
    multiplier: i32,
    /// Its scaled weight; 0 if it is covered, or no free set covers it.
    weight: i32,
    step: i32,
    /// The sum of its sets' fractions, during a sweep.
    activity: i32,
}

/// The budget, or the limit on the number of sets. It is all 0 if the free sets all fit.
#[derive(Clone, Copy, Default)]
struct Limit {
    rate: i32,
    /// The rate moves by the excess over the capacity times this, shifted right.
    step: i32,
    shift: i32,
    capacity: i64,
}

/// The scaled problem of one node, and a copy of the point. A node that is closed leaves the point as it was, which is a
/// better start for its sibling.
struct Program<'a> {
    columns: &'a mut [Column],
    /// A plain slice, because a build for size makes a call to index a typed one.
    rows: &'a mut [Row],
    limits: [Limit; 2],
    work: usize,
}

impl<'a> InPlace<'a> {
    /// The entries that it keeps.
    pub fn entries_for(sets: usize, elements: usize) -> usize {
        sets + elements + 2
    }

    /// It starts from `earlier` if that is as long as `entries`. Those may be anything.
    #[inline(never)] // Keeps its wide sums off the stack during the search.
    pub fn new(decisions: &Decisions, entries: &'a mut [u32], earlier: &[u32]) -> Result<Self, Full> {
        let problem = decisions.problem;
        let parts = problem.parts();
        let is_warm = earlier.len() == entries.len();
        if is_warm {
            entries.copy_from_slice(earlier);
        }
        let (entries, rates) = entries.split_last_chunk_mut().ok_or(Full)?;
        let (fractions, multipliers) = entries.split_at_mut(problem.set_count());

        // Only the highest bit of the largest number matters, and the union of the bits has the same.
        let mut gain_bits = 0u128;
        let mut cost_bits = 0;
        for set in problem.sets() {
            let weights = decisions.elements(set).iter().map(|&element| u128::from(problem.element_weight(element)));
            gain_bits |= weights.sum::<u128>();
            cost_bits |= problem.set_cost(set).min(parts.budget);
        }
        let weight_shift = GAIN_BITS - (u128::BITS - gain_bits.leading_zeros()) as i32;
        let cost_shift = FRACTION_BITS as i32 - bits(cost_bits);

        // A chosen set is expected to be charged a third of what it earns, if the chosen sets earn all the weight.
        let set_count = fractions.len() as u64;
        let scaled_cost = |set| scale_down(problem.set_cost(set).min(parts.budget), cost_shift);
        let mean_cost = (problem.sets().map(scaled_cost).sum::<u64>() / set_count.max(1)).max(1);
        let affordable_sets = scale_down(parts.budget, cost_shift) / mean_cost;
        let chosen_sets = affordable_sets.min(parts.max_selected).min(set_count);
        let total_weight = scale_down(problem.total_weight() as u64, weight_shift);
        let price_of_set = (total_weight / (3 * chosen_sets).max(1)).clamp(1, 1 << GAIN_BITS);
        let price_of_cost = ((price_of_set << FRACTION_BITS) / mean_cost).min(MOST_RATE as u64);
        let expected = [price_of_cost as i32, price_of_set as i32];
        if !is_warm {
            let budget_binds = affordable_sets < parts.max_selected;
            *rates = if budget_binds { [price_of_cost as u32, 0] } else { [0, price_of_set as u32] };
        }
        Ok(Self { fractions: By::of_mut(fractions), multipliers, rates, weight_shift, cost_shift, expected })
    }

    /// Whether more than half of a set is chosen.
    pub fn favours(&self, set: SetId) -> bool {
        self.fractions[set] as i32 > ONE / 2
    }

    /// Whether to choose a set before trying without it. Choosing it decides more, so a quarter of it is enough.
    pub fn chooses_first(&self, set: SetId) -> bool {
        self.fractions[set] as i32 > ONE / 4
    }

    /// How firmly a set that was just priced is chosen or not: its reduced cost as a part in 2^15 of its size, roughly.
    /// It is negative if the set is fractional.
    pub fn certainty(&self, set: SetId) -> i32 {
        (self.fractions[set] as i32 - ONE / 2).abs() - ONE / 2
    }

    /// Sweeps for a period, and decides the sets that their reduced costs decide. There is no result if no selection
    /// reaches `cutoff`, which must be above what the chosen sets earn. The free sets must fit.
    #[inline(never)] // Keeps the program off the stack while the DP runs.
    pub fn price(
        &mut self,
        decisions: &mut Decisions,
        cutoff: i64,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Option<Priced>, Halt> {
        let arena = &mut arena.scope();
        let program = &mut self.load(decisions, arena)?;
        let earned = decisions.earned();
        let goal = scale_up((cutoff - earned) as u64, self.weight_shift).min(i64::MAX as u64) as i64;
        let mut bound = 0;
        let mut best_bound = i64::MAX;
        // The last sweep takes no step, so that its bound is that of the multipliers which fix the sets below.
        for sweep in 0..IN_PLACE_PERIOD + 1 {
            meter.statistics.sweeps += 1;
            meter.tick(program.work)?;
            bound = program.sweep(decisions, sweep < IN_PLACE_PERIOD);
            best_bound = best_bound.min(bound);
            if bound < goal {
                return Ok(None);
            }
        }
        for (multiplier, row) in self.multipliers.iter_mut().zip(program.rows.iter()) {
            if row.weight > 0 {
                *multiplier = row.multiplier as u32;
            }
        }
        *self.rates = [program.limits[BUDGET].rate as u32, program.limits[COUNT].rate as u32];

        let mut split = None;
        let mut best_score = 0;
        for (at, column) in decisions.free().zip(program.columns.iter()) {
            let set = decisions.set(at);
            let reduced_cost = reduced_cost(column, decisions.elements(set), program.rows, &program.limits);
            let fraction = within(column.fraction, 0, ONE);
            self.fractions[set] = (fraction + column.step_for(reduced_cost)) as u32;
            // A selection that goes against a reduced cost is worth that much less than the bound.
            if i64::from(reduced_cost.abs()) > bound - goal {
                let fits = decisions.decide(at, reduced_cost > 0);
                if !fits {
                    return Ok(None);
                }
                continue;
            }
            // The constant lets the size choose among sets that are not fractional at all.
            let fractionality = times(fraction, ONE - fraction) + ONE / 1024;
            let score = fractionality * (i32::from(column.size) + 1);
            if score > best_score {
                split = Some(set);
                best_score = score;
            }
        }
        let bound = earned + scale_down(best_bound as u64, -self.weight_shift).min(ABOVE_ALL as u64) as i64;
        Ok(Some(Priced { bound, gap: best_bound - goal, split }))
    }

    /// Scales the node's numbers, brings the point within their ranges, and sets each step by the sum of its row or column.
    #[inline(never)] // Keeps its locals off the stack during the sweeps.
    fn load<'p>(&self, decisions: &Decisions, arena: &mut Arena<'p>) -> Result<Program<'p>, Full> {
        let free = decisions.free();
        let places = decisions.places();
        let columns = arena.alloc(free.len(), Column::default())?;
        let rows = arena.alloc(self.multipliers.len(), Row::default())?;
        let expected_multiplier = self.expected[COUNT];
        let mut total_cost = 0;
        let mut work = free.len() + rows.len();
        for (set, column) in free.clone().map(|at| decisions.set(at)).zip(columns.iter_mut()) {
            column.cost = scale_down(decisions.problem.set_cost(set), self.cost_shift) as u16;
            let mut size = times(self.expected[BUDGET], column.cost.into());
            for &element in decisions.elements(set) {
                // Until the next loop, a row's step counts its free sets.
                let row = &mut rows[element.index()];
                if row.step == 0 {
                    row.weight = scale_up(decisions.open_weight(element), self.weight_shift) as i32;
                }
                row.step += 1;
                size += row.weight.min(expected_multiplier);
            }
            if places < free.len() {
                size += self.expected[COUNT];
            }
            // The primal steps are 3/2 of the safe ones, and the dual steps 2/3. Both are over-relaxed by 3/2.
            let shift = (bits(size as u64) - DIVISOR_BITS).max(0);
            let divisor = (size as u32 >> shift).max(ONE as u32);
            column.step = ((3 << (2 * FRACTION_BITS - 1)) / divisor) as u16;
            column.shift = shift as u16;
            column.size = (size >> SIZE_SHIFT) as u16;
            column.fraction = within(self.fractions[set] as i32, 0, ONE);
            total_cost += u64::from(column.cost);
            work += decisions.elements(set).len();
        }
        for (row, &multiplier) in rows.iter_mut().zip(self.multipliers.iter()) {
            let free_sets = row.step as u32;
            if let Some(step) = (row.weight.min(expected_multiplier) as u32).checked_div(free_sets) {
                row.step = step as i32;
                // The stored word may be anything.
                row.multiplier = multiplier.min(row.weight as u32) as i32;
            }
        }
        let capacities = [scale_down(decisions.room(), self.cost_shift), (places as u64) << FRACTION_BITS];
        let totals = [total_cost, (free.len() as u64) << FRACTION_BITS];
        let mut limits = [Limit::default(); 2];
        for index in 0..limits.len() {
            if capacities[index] < totals[index] {
                limits[index] = Limit {
                    rate: self.rates[index].min(MOST_RATE as u32) as i32,
                    // The shift divides by more than half of the total, so this is at most the safe step.
                    step: (self.expected[index] / 2) >> RATE_STEP_SHIFT,
                    shift: (bits(totals[index]) - 1 - RATE_STEP_SHIFT).max(0),
                    capacity: capacities[index] as i64,
                };
            }
        }
        Ok(Program { columns, rows, limits, work })
    }

    /// The same multipliers for the [`residual`](super::residual::residual) model, whose budget may be `counting` sets.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    pub fn lagrangian<'m>(&self, model: &Model, counting: bool, arena: &mut Arena<'m>) -> Result<Lagrangian<'m>, Full> {
        let unscaled = |price: u32| Ratio::whole(price).shifted(-self.weight_shift);
        let limit = if counting { COUNT } else { BUDGET };
        let cost_shift = if counting { 0 } else { self.cost_shift - FRACTION_BITS as i32 };
        let rate = unscaled(self.rates[limit]).shifted(cost_shift);
        // The label after the last element is that of the row which limits the count.
        let stored = |label: Label| *self.multipliers.get(label.index()).unwrap_or(&self.rates[COUNT]);
        Lagrangian::of(model, rate, |row| unscaled(stored(model[row].label)), arena)
    }
}

impl Program<'_> {
    /// Returns the scaled bound on what the free sets can add, and then takes a step if it is to `advance`.
    #[inline(never)] // A hot loop, which needs the registers to itself.
    fn sweep(&mut self, decisions: &Decisions, advance: bool) -> i64 {
        let mut bound = 0;
        let mut used = [0; 2];
        let mut at = decisions.free().start;
        #[allow(clippy::explicit_counter_loop, reason = "a build for size makes a call for each step of a zip")]
        for column in self.columns.iter_mut() {
            let elements = decisions.elements(decisions.set(at));
            at += 1;
            let reduced_cost = reduced_cost(column, elements, self.rows, &self.limits);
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
                let activity = &mut self.rows[element.index()].activity;
                *activity = activity.wrapping_add(reflected);
            }
        }
        for row in self.rows.iter_mut() {
            if row.weight > 0 {
                bound += i64::from(row.weight - row.multiplier);
                let activity = core::mem::take(&mut row.activity);
                // `times` takes only a fraction below 2 in size.
                let shortfall = within(ONE.wrapping_sub(activity), 1 - 2 * ONE, 2 * ONE - 1);
                if advance {
                    row.multiplier = within(row.multiplier + times(row.step, shortfall), 0, row.weight);
                }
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
        bound
    }
}

#[inline(always)]
fn reduced_cost(column: &Column, elements: &[ElementId], rows: &[Row], [budget, count]: &[Limit; 2]) -> i32 {
    let mut reduced_cost = -times(budget.rate, column.cost.into()) - count.rate;
    for &element in elements {
        reduced_cost += rows[element.index()].multiplier;
    }
    reduced_cost
}

impl Column {
    #[inline(always)]
    fn step_for(&self, reduced_cost: i32) -> i32 {
        times(reduced_cost, self.step.into()) >> self.shift
    }
}

/// `Ord::clamp`, which a build for size would call rather than inline.
#[inline(always)]
fn within(number: i32, least: i32, most: i32) -> i32 {
    if number < least {
        least
    } else if number > most {
        most
    } else {
        number
    }
}
