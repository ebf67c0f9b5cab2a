//! One step of PDHG, written as loops that vectorize.
//!
//! No result depends on this arithmetic being right, so it wraps on overflow.

use super::matrix::Matrix;
use super::vector::vectorized;
use crate::base::ratio::Ratio;
use crate::model::Model;

/// The most that a multiplier or a span may be.
pub(super) const CEILING: i32 = 1 << 29;
/// Costs are scaled so that the largest is `2^COST_BITS`.
pub(super) const COST_BITS: i32 = 30;

/// The variables' side. A fraction is held as a `level` from 0 to its `span`, in the units of multipliers, so that a step just
/// adds the reduced cost.
pub(super) struct Primal<'a> {
    pub level: &'a mut [i32],
    pub anchor: &'a mut [i32],
    pub span: &'a mut [i32],
    /// 2^32 / `span`.
    pub inverse: &'a mut [i32],
    pub weight: &'a mut [i32],
    pub cost: &'a mut [i32],
    /// The span at a balance of 1: all that the variable is expected to be paid and charged.
    pub scale: &'a mut [i32],
    /// The reflected fraction that the rows see.
    pub fraction: &'a mut [i32],
    pub matrix: Matrix<'a>,
}

/// The rows' side.
pub(super) struct Dual<'a> {
    pub multiplier: &'a mut [i32],
    pub anchor: &'a mut [i32],
    pub step: &'a mut [i32],
    pub cap: &'a mut [i32],
    /// The expected size of the multiplier, and the sum of the row's coefficients in 16ths.
    pub scale: &'a mut [i32],
    pub length: &'a mut [i32],
    /// The activity beyond the need when every fraction is 0, times `WHOLE`.
    pub surplus: &'a mut [i32],
    pub matrix: Matrix<'a>,
}

/// The budget's multiplier, for a cost of `2^COST_BITS`.
#[derive(Default)]
pub(super) struct BudgetDual {
    pub multiplier: i32,
    pub anchor: i32,
    pub scale: i32,
    pub limit: i64,
    pub costs: u64,
    pub step: Ratio,
}

/// Where the method stands.
pub(super) struct Iterate<'a> {
    pub model: &'a Model<'a>,
    pub primal: Primal<'a>,
    pub dual: Dual<'a>,
    pub budget: BudgetDual,
    /// A sum for each variable or row.
    pub sums: &'a mut [i32],
}

/// `a * b / 2^shift`, wrapping.
#[inline(always)]
pub(super) fn scaled(a: i32, b: i32, shift: i32) -> i32 {
    ((i64::from(a) * i64::from(b)) >> shift) as i32
}

pub(super) fn capped(value: u64) -> i32 {
    value.min(CEILING as u64) as i32
}

/// The point after `from` on the way to `to`: with a `pull`, reflected through `to` and drawn that much to `anchor`.
#[inline(always)]
fn advance(from: i32, to: i32, anchor: i32, pull: i32) -> i32 {
    let reflected = to.wrapping_add(to).wrapping_sub(from);
    if pull == 0 { to } else { reflected.wrapping_add(scaled(anchor.wrapping_sub(reflected), pull, 32)) }
}

impl Iterate<'_> {
    /// One step of the fractions, then of the multipliers. `pull` is a part of 2^32, or 0 for a plain step.
    pub fn sweep(&mut self, pull: i32) {
        vectorized(
            #[inline(always)]
            || self.plain_sweep(pull),
        );
    }

    #[inline(always)]
    pub fn plain_sweep(&mut self, pull: i32) {
        self.sum_pay();
        let spent = move_fractions(&mut self.primal, self.sums, self.budget.multiplier, pull) - self.budget.limit;
        self.sum_fractions();
        move_multipliers(&mut self.dual, self.sums, pull);
        let budget = &mut self.budget;
        let rise = capped(budget.step.times(spent.unsigned_abs())) * spent.signum() as i32;
        budget.multiplier =
            advance(budget.multiplier, budget.multiplier.wrapping_add(rise).clamp(0, CEILING), budget.anchor, pull);
    }

    /// Sums what the rows pay each variable.
    #[inline(never)]
    pub fn sum_pay(&mut self) {
        self.primal.matrix.multiply(|var| self.model.uses(var), -1, self.dual.multiplier, self.sums);
    }

    #[inline(never)]
    fn sum_fractions(&mut self) {
        self.dual.matrix.multiply(|row| self.model.literals(row), -1, self.primal.fraction, self.sums);
    }
}

/// Returns the cost of the reflected fractions.
#[inline(always)]
fn move_fractions(primal: &mut Primal, pay: &[i32], rate: i32, pull: i32) -> i64 {
    let len = primal.level.len();
    let (fraction, pay, weight, cost) =
        (&mut primal.fraction[..len], &pay[..len], &primal.weight[..len], &primal.cost[..len]);
    let (span, inverse, anchor) = (&primal.span[..len], &primal.inverse[..len], &primal.anchor[..len]);
    let mut spent = 0i64;
    for (at, level) in primal.level.iter_mut().enumerate() {
        let gain = pay[at].wrapping_add(weight[at]).wrapping_sub(scaled(rate, cost[at], COST_BITS));
        let next = level.wrapping_add(gain).max(0).min(span[at]);
        fraction[at] = scaled(next.wrapping_add(next).wrapping_sub(*level), inverse[at], 16);
        spent += i64::from(scaled(fraction[at], cost[at], 20));
        *level = advance(*level, next, anchor[at], pull);
    }
    spent << 4
}

#[inline(always)]
fn move_multipliers(dual: &mut Dual, activities: &[i32], pull: i32) {
    let len = dual.step.len();
    let (activities, surplus, cap, anchor) =
        (&activities[..len], &dual.surplus[..len], &dual.cap[..len], &dual.anchor[..len]);
    for (at, multiplier) in dual.multiplier[..len].iter_mut().enumerate() {
        let moved = multiplier.wrapping_sub(scaled(activities[at].wrapping_add(surplus[at]), dual.step[at], 16));
        *multiplier = advance(*multiplier, moved.max(0).min(cap[at]), anchor[at], pull);
    }
}
