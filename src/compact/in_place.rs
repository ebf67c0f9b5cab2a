//! Prices what some [`Decisions`] leave, in place: plain PDHG over the caller's arrays, in 32-bit arithmetic.
//!
//! It copies no matrix and keeps no anchors, so it converges more slowly than [`descend`](super::descend) in a fraction of
//! the memory. Weights are scaled and rounded up, and costs are scaled and rounded down. That only relaxes the problem, so
//! the Lagrangian bound of the scaled numbers, which is computed exactly, holds for the true ones.

use super::decisions::Decisions;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, Id, SetId};
use crate::base::meter::{ABOVE_ALL, Halt, Meter};
use crate::base::ratio::{Ratio, bits};
use crate::base::tuning::IN_PLACE_PERIOD;
use crate::bound::Lagrangian;
use crate::model::Model;

const FRACTION_BITS: u32 = 15;
/// The fraction of a set that is wholly chosen. Scaled costs are below it.
const ONE: i32 = 1 << FRACTION_BITS;
/// The largest gain of one set is scaled to this many bits.
const GAIN_BITS: i32 = 26;
/// The most that the multiplier of the budget, or of the limit on the number of sets, may be.
const MOST_RATE: i32 = 1 << 29;
/// The low bits that a rate's step does without, so that its product with a sum of costs fits.
const RATE_STEP_SHIFT: i32 = 10;
/// The bits of a set's size that its step divides by, and those that it is kept without.
const DIVISOR_BITS: i32 = 16;
const SIZE_SHIFT: u32 = 14;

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
    /// The sizes that the two rates are expected to have. The second is also that of an element's multiplier.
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
    #[inline(never)]
    pub fn new(decisions: &Decisions, entries: &'a mut [u32], earlier: &[u32]) -> Result<Self, Full> {
        let (problem, warm) = (decisions.problem, earlier.len() == entries.len());
        let parts = problem.parts();
        if warm {
            entries.copy_from_slice(earlier);
        }
        let (entries, rates) = entries.split_last_chunk_mut().ok_or(Full)?;
        let (fractions, multipliers) = entries.split_at_mut(problem.set_count());

        let (mut gains, mut dearest) = (0u128, 0);
        for set in problem.sets() {
            gains |= decisions
                .elements(set)
                .iter()
                .map(|&element| u128::from(problem.element_weight(element)))
                .sum::<u128>();
            dearest |= problem.set_cost(set).min(parts.budget);
        }
        let weight_shift = GAIN_BITS - (u128::BITS - gains.leading_zeros()) as i32;
        let cost_shift = FRACTION_BITS as i32 - bits(dearest);

        // A chosen set is expected to cost a third of what it earns, if the chosen sets earn all the weight.
        let cost = |set| scale_down(problem.set_cost(set).min(parts.budget), cost_shift);
        let mean_cost = (problem.sets().map(cost).sum::<u64>() / fractions.len().max(1) as u64).max(1);
        let picks = (scale_down(parts.budget, cost_shift) / mean_cost).min(parts.max_selected);
        let price =
            scale_down(problem.total_weight() as u64, weight_shift) / (3 * picks.min(fractions.len() as u64)).max(1);
        let price = price.clamp(1, 1 << GAIN_BITS);
        let expected = [((price << FRACTION_BITS) / mean_cost).min(MOST_RATE as u64) as i32, price as i32];
        if !warm {
            *rates = if picks < parts.max_selected { [expected[0] as u32, 0] } else { [0, price as u32] };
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
    #[inline(never)]
    pub fn price(
        &mut self,
        decisions: &mut Decisions,
        cutoff: i64,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Option<Priced>, Halt> {
        let arena = &mut arena.scope();
        let (program, earned) = (&mut self.load(decisions, arena)?, decisions.earned());
        let goal = scale_up((cutoff - earned) as u64, self.weight_shift).min(i64::MAX as u64) as i64;
        let (mut bound, mut least) = (0, i64::MAX);
        for sweep in 0..IN_PLACE_PERIOD + 1 {
            meter.statistics.sweeps += 1;
            meter.tick(program.work)?;
            bound = program.sweep(decisions, sweep < IN_PLACE_PERIOD);
            least = least.min(bound);
            if bound < goal {
                return Ok(None);
            }
        }
        for (multiplier, row) in self.multipliers.iter_mut().zip(program.rows.iter()).filter(|(_, row)| row.weight > 0)
        {
            *multiplier = row.multiplier as u32;
        }
        *self.rates = [program.limits[0].rate as u32, program.limits[1].rate as u32];
        let (mut split, mut best) = (None, 0);
        for (at, column) in decisions.free().zip(program.columns.iter()) {
            let set = decisions.set(at);
            let reduced_cost = reduced_cost(column, decisions.elements(set), program.rows, &program.limits);
            let fraction = within(column.fraction, 0, ONE);
            self.fractions[set] = (fraction + column.step_for(reduced_cost)) as u32;
            // A selection that goes against a reduced cost is worth that much less than the bound.
            if i64::from(reduced_cost.abs()) > bound - goal {
                if !decisions.decide(at, reduced_cost > 0) {
                    return Ok(None);
                }
                continue;
            }
            let score = (times(fraction, ONE - fraction) + ONE / 1024) * (i32::from(column.size) + 1);
            if score > best {
                (split, best) = (Some(set), score);
            }
        }
        let bound = earned + scale_down(least as u64, -self.weight_shift).min(ABOVE_ALL as u64) as i64;
        Ok(Some(Priced { bound, gap: least - goal, split }))
    }

    /// Scales the node's numbers, brings the point within their ranges, and sets each step by the sum of its row or column.
    #[inline(never)]
    fn load<'p>(&self, decisions: &Decisions, arena: &mut Arena<'p>) -> Result<Program<'p>, Full> {
        let (free, places) = (decisions.free(), decisions.places());
        let columns = arena.alloc(free.len(), Column::default())?;
        let rows = arena.alloc(self.multipliers.len(), Row::default())?;
        let (mut costs, mut work) = (0, free.len() + rows.len());
        for (set, column) in free.clone().map(|at| decisions.set(at)).zip(columns.iter_mut()) {
            column.cost = scale_down(decisions.problem.set_cost(set), self.cost_shift) as u16;
            let mut size = times(self.expected[0], column.cost.into());
            for &element in decisions.elements(set) {
                let row = &mut rows[element.index()];
                if row.step == 0 {
                    row.weight = scale_up(decisions.open_weight(element), self.weight_shift) as i32;
                }
                (row.step, size) = (row.step + 1, size + row.weight.min(self.expected[1]));
            }
            size += if places < free.len() { self.expected[1] } else { 0 };
            let shift = (bits(size as u64) - DIVISOR_BITS).max(0);
            // The primal steps are 3/2 of the safe ones, and the dual steps 2/3. Both are over-relaxed by 3/2.
            column.step = ((3 << (2 * FRACTION_BITS - 1)) / (size as u32 >> shift).max(ONE as u32)) as u16;
            (column.shift, column.size) = (shift as u16, (size >> SIZE_SHIFT) as u16);
            column.fraction = within(self.fractions[set] as i32, 0, ONE);
            (costs, work) = (costs + u64::from(column.cost), work + decisions.elements(set).len());
        }
        for (row, &multiplier) in rows.iter_mut().zip(self.multipliers.iter()).filter(|(row, _)| row.step > 0) {
            row.step = (row.weight.min(self.expected[1]) as u32 / row.step as u32) as i32;
            row.multiplier = multiplier.min(row.weight as u32) as i32;
        }
        let room = scale_down(decisions.room(), self.cost_shift);
        let shares = [(room, costs), ((places as u64) << FRACTION_BITS, (free.len() as u64) << FRACTION_BITS)];
        let mut limits = [Limit::default(); 2];
        for (index, &(capacity, total)) in shares.iter().enumerate().filter(|(_, (capacity, total))| capacity < total) {
            let (rate, expected) = (self.rates[index].min(MOST_RATE as u32) as i32, self.expected[index]);
            // The shift divides by more than half of the total, so this is at most the safe step.
            let step = (expected / 2) >> RATE_STEP_SHIFT;
            let shift = (bits(total) - 1 - RATE_STEP_SHIFT).max(0);
            limits[index] = Limit { rate, step, shift, capacity: capacity as i64 };
        }
        Ok(Program { columns, rows, limits, work })
    }

    /// The same multipliers for the [`residual`](crate::model::residual) model, whose budget may be `counting` sets.
    #[inline(never)]
    pub fn lagrangian<'m>(&self, model: &Model, counting: bool, arena: &mut Arena<'m>) -> Result<Lagrangian<'m>, Full> {
        let unscaled = |price: u32| Ratio::whole(price).shifted(-self.weight_shift);
        let shift = if counting { 0 } else { self.cost_shift - FRACTION_BITS as i32 };
        let rate = unscaled(self.rates[usize::from(counting)]).shifted(shift);
        Lagrangian::of(
            model,
            rate,
            |row| unscaled(*self.multipliers.get(row.label.index()).unwrap_or(&self.rates[1])),
            arena,
        )
    }
}

impl Program<'_> {
    /// Returns the scaled bound on what the free sets can add, and then takes a step if it is to `advance`.
    #[inline(never)]
    fn sweep(&mut self, decisions: &Decisions, advance: bool) -> i64 {
        let (mut bound, mut used, mut at) = (0, [0; 2], decisions.free().start);
        for column in self.columns.iter_mut() {
            let elements = decisions.elements(decisions.set(at));
            let (reduced_cost, old) = (reduced_cost(column, elements, self.rows, &self.limits), column.fraction);
            (bound, at) = (bound + i64::from(if reduced_cost > 0 { reduced_cost } else { 0 }), at + 1);
            if !advance || (old == 0 && reduced_cost <= 0) {
                continue;
            }
            let moved = within(old + column.step_for(reduced_cost), 0, ONE) - old;
            let reflected = old + 2 * moved;
            column.fraction = old + moved + moved / 2;
            used = [used[0] + i64::from(times(reflected, column.cost.into())), used[1] + i64::from(reflected)];
            for &element in elements {
                let activity = &mut self.rows[element.index()].activity;
                *activity = activity.wrapping_add(reflected);
            }
        }
        for row in self.rows.iter_mut() {
            if row.weight > 0 {
                bound += i64::from(row.weight - row.multiplier);
                let shortfall = within(ONE.wrapping_sub(core::mem::take(&mut row.activity)), 1 - 2 * ONE, 2 * ONE - 1);
                if advance {
                    row.multiplier = within(row.multiplier + times(row.step, shortfall), 0, row.weight);
                }
            }
        }
        for (Limit { rate, step, shift, capacity }, used) in self.limits.iter_mut().zip(&used) {
            // The free sets' prices are rounded down each, so they add up to no more than that of the capacity.
            bound +=
                (*capacity >> FRACTION_BITS) * i64::from(*rate) + i64::from(times(*rate, *capacity as i32 & (ONE - 1)));
            if advance {
                let moved = ((used - *capacity) * i64::from(*step)) >> *shift;
                *rate = (i64::from(*rate) + moved).clamp(0, MOST_RATE.into()) as i32;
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
