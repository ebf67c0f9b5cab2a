//! One sweep of PDHG: a step of the fractions and then of the multipliers, written as loops that vectorize.
//!
//! The bound is evaluated anew from whatever multipliers come out. So no result depends on this arithmetic being right,
//! and it wraps on overflow.

use super::matrix::{Matrix, Negated};
use crate::base::lists::Lists;
use crate::base::optional::IfSaturation;
use crate::base::ratio::Ratio;
use crate::base::vector::vectorized;
use crate::model::Model;

/// The most that a multiplier or a span may be.
pub(super) const CEILING: i32 = 1 << 29;
/// Costs are scaled so that the largest is `2^COST_BITS`.
pub(super) const COST_BITS: i32 = 30;
/// Fractions and coefficients have this many bits after the point.
pub(super) const FRACTION_BITS: i32 = super::multipliers::WHOLE.ilog2() as i32;
/// The weight of the anchor in a plain step, which is neither reflected nor anchored.
pub(super) const PLAIN_STEP: i32 = 0;

/// The variables' side: an array for each quantity.
///
/// A fraction is held as a `level` from 0 to its `span`, in the units of the multipliers. The span is one over the
/// variable's step size, so a step just adds the reduced cost to the level.
pub(super) struct Primal<'a> {
    pub level: &'a mut [i32],
    /// The level at the last restart.
    pub anchor: &'a mut [i32],
    pub span: &'a mut [i32],
    /// `2^32 / span`.
    pub inverse_span: &'a mut [i32],
    pub weight: &'a mut [i32],
    pub cost: &'a mut [i32],
    /// All that the variable is expected to be paid and charged. It is the span at a primal weight of 1.
    pub expected: &'a mut [i32],
    /// The fraction that the rows see. During a period it is the reflected one.
    pub fraction: &'a mut [i32],
    pub columns: Matrix<'a>,
}

/// The rows' side: an array for each quantity.
pub(super) struct Dual<'a> {
    pub multiplier: &'a mut [i32],
    /// The multiplier at the last restart.
    pub anchor: &'a mut [i32],
    /// How far the multiplier moves when the row is violated by its largest coefficient.
    pub step: &'a mut [i32],
    /// The highest multiplier that is of use.
    pub cap: &'a mut [i32],
    /// The size that the multiplier is expected to have.
    pub expected: &'a mut [i32],
    /// The sum of the row's coefficients, in 16ths of the largest.
    pub length: &'a mut [i32],
    /// The activity less the need when every fraction is 0, as a fraction of the largest coefficient.
    pub surplus: &'a mut [i32],
    pub rows: Matrix<'a>,
}

/// The budget's multiplier, as the price of a scaled cost of `2^COST_BITS`.
#[derive(Default)]
pub(super) struct BudgetDual {
    pub multiplier: i32,
    pub anchor: i32,
    pub expected: i32,
    /// The scaled budget, and the sum of the scaled costs. Both are 0 if the budget cannot bind.
    pub limit: i64,
    pub total_cost: u64,
    /// How far the multiplier moves for each unit of scaled cost over the budget.
    pub step: Ratio,
}

/// Where the method stands.
pub(super) struct Iterate<'a> {
    pub model: &'a Model<'a>,
    pub primal: Primal<'a>,
    pub dual: Dual<'a>,
    pub budget: BudgetDual,
    /// The last product with the matrix: a sum for each variable, or for each row.
    pub sums: &'a mut [i32],
    /// The chords of the rows that saturate, if any does.
    pub bends: IfSaturation<Bends<'a>>,
}

/// A chord of a row that saturates, as the `cap` and the `surplus` of a row that would earn at that slope up to its end.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Bend {
    pub cap: i32,
    pub surplus: i32,
    /// What the row's reward has above what it earns at the chord's end.
    pub unearned: i64,
}

/// Each saturating row's chords, by falling slope. In each sweep the row acts as one of them.
pub(super) struct Bends<'a>(pub Lists<'a, u32, Bend>);

impl Bends<'_> {
    /// The proximal step of a concave reward ends at the highest multiplier to which the step of any chord would.
    #[inline(never)] // Keeps it out of the sweeps of other models.
    fn choose_for_step(&self, dual: &mut Dual, activities: &[i32]) {
        for (at, row) in self.0.heads.ids().enumerate() {
            let stepped = |bend: &&Bend| {
                let surplus = activities[at].wrapping_add(bend.surplus);
                dual.multiplier[at].wrapping_sub(mul_shift(surplus, dual.step[at], FRACTION_BITS)).min(bend.cap)
            };
            if let Some(bend) = self.0.get(row).iter().max_by_key(stepped) {
                dual.cap[at] = bend.cap;
                dual.surplus[at] = bend.surplus;
            }
        }
    }

    /// Makes each row the last chord that is as steep as its multiplier, at whose end it has its peak. Returns all that the rows
    /// leave unearned there.
    pub fn choose_for_bound(&self, dual: &mut Dual) -> i64 {
        let mut unearned = 0;
        for (at, row) in self.0.heads.ids().enumerate() {
            let bends = self.0.get(row);
            if let Some(bend) = bends.iter().rfind(|bend| bend.cap >= dual.multiplier[at]).or(bends.first()) {
                dual.cap[at] = bend.cap;
                dual.surplus[at] = bend.surplus;
                unearned += bend.unearned;
            }
        }
        unearned
    }
}

/// `first * second / 2^shift`, wrapping.
#[inline(always)]
pub(super) fn mul_shift(first: i32, second: i32, shift: i32) -> i32 {
    ((i64::from(first) * i64::from(second)) >> shift) as i32
}

pub(super) fn capped(value: u64) -> i32 {
    value.min(CEILING as u64) as i32
}

/// What a variable gains if it is chosen: its weight and its pay from the rows, less the price of its cost.
#[inline(always)]
pub(super) fn reduced_cost(pay: i32, weight: i32, cost: i32, rate: i32) -> i32 {
    pay.wrapping_add(weight).wrapping_sub(mul_shift(rate, cost, COST_BITS))
}

/// The point as far beyond `to` as `from` is before it.
#[inline(always)]
fn reflect(from: i32, to: i32) -> i32 {
    to.wrapping_add(to).wrapping_sub(from)
}

/// The next point of Halpern's iteration, where a plain step would go `from` one point `to` another.
#[inline(always)]
fn halpern(from: i32, to: i32, anchor: i32, anchor_weight: i32) -> i32 {
    let reflected = reflect(from, to);
    let anchored = reflected.wrapping_add(mul_shift(anchor.wrapping_sub(reflected), anchor_weight, 32));
    if anchor_weight == PLAIN_STEP { to } else { anchored }
}

impl Iterate<'_> {
    /// One step of the fractions, then of the multipliers. `anchor_weight` is a part of 2^32, or `PLAIN_STEP`.
    pub fn sweep(&mut self, anchor_weight: i32) {
        vectorized(
            #[inline(always)]
            || self.portable_sweep(anchor_weight),
        );
    }

    #[inline(always)]
    pub fn portable_sweep(&mut self, anchor_weight: i32) {
        self.sum_pay();
        let spent = step_fractions(&mut self.primal, self.sums, self.budget.multiplier, anchor_weight);
        self.sum_activities();
        if let Some(bends) = self.bends.get() {
            bends.choose_for_step(&mut self.dual, self.sums);
        }
        step_multipliers(&mut self.dual, self.sums, anchor_weight);

        let budget = &mut self.budget;
        let overspent = spent - budget.limit;
        let change = capped(budget.step.times(overspent.unsigned_abs())) * overspent.signum() as i32;
        let stepped = budget.multiplier.wrapping_add(change).clamp(0, CEILING);
        budget.multiplier = halpern(budget.multiplier, stepped, budget.anchor, anchor_weight);
    }

    /// Sums what the rows pay each variable.
    #[inline(never)] // Its loads are scattered, so it gains nothing from being compiled again for wide vectors.
    pub fn sum_pay(&mut self) {
        self.primal.columns.multiply(|var| self.model.uses(var), Negated::Subtract, self.dual.multiplier, self.sums);
    }

    /// Sums what the fractions add to each row's activity.
    #[inline(never)] // As for `sum_pay`.
    fn sum_activities(&mut self) {
        self.dual.rows.multiply(|row| self.model.literals(row), Negated::Subtract, self.primal.fraction, self.sums);
    }
}

/// Moves each fraction along its reduced cost. Returns the scaled cost of the reflected fractions.
#[inline(always)]
fn step_fractions(primal: &mut Primal, pay: &[i32], rate: i32, anchor_weight: i32) -> i64 {
    /// A reflected fraction may be nearly 2, so each product drops this many more bits in order to fit in 32.
    const HEADROOM: i32 = 4;
    // Slices of one length let the compiler drop the bounds checks.
    let len = primal.level.len();
    let pay = &pay[..len];
    let fraction = &mut primal.fraction[..len];
    let weight = &primal.weight[..len];
    let cost = &primal.cost[..len];
    let span = &primal.span[..len];
    let inverse_span = &primal.inverse_span[..len];
    let anchor = &primal.anchor[..len];
    let mut spent = 0i64;
    for (at, level) in primal.level.iter_mut().enumerate() {
        let gain = reduced_cost(pay[at], weight[at], cost[at], rate);
        let stepped = level.wrapping_add(gain).max(0).min(span[at]);
        fraction[at] = mul_shift(reflect(*level, stepped), inverse_span[at], 32 - FRACTION_BITS);
        spent += i64::from(mul_shift(fraction[at], cost[at], FRACTION_BITS + HEADROOM));
        *level = halpern(*level, stepped, anchor[at], anchor_weight);
    }
    spent << HEADROOM
}

/// Moves each multiplier against its row's surplus.
#[inline(always)]
fn step_multipliers(dual: &mut Dual, activities: &[i32], anchor_weight: i32) {
    let len = dual.step.len();
    let activities = &activities[..len];
    let surplus_at_zero = &dual.surplus[..len];
    let cap = &dual.cap[..len];
    let anchor = &dual.anchor[..len];
    for (at, multiplier) in dual.multiplier[..len].iter_mut().enumerate() {
        let surplus = activities[at].wrapping_add(surplus_at_zero[at]);
        let stepped = multiplier.wrapping_sub(mul_shift(surplus, dual.step[at], FRACTION_BITS));
        *multiplier = halpern(*multiplier, stepped.max(0).min(cap[at]), anchor[at], anchor_weight);
    }
}
