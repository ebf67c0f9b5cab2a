//! One step of the gradient method, written as loops that vectorize. On x86-64 it is also compiled for AVX2.
//!
//! No result depends on this arithmetic being right, so it wraps on overflow.

use super::matrix::Matrix;
use crate::model::Model;
use crate::ratio::Ratio;

/// The most that a price or a span may be.
pub(super) const CEILING: i32 = 1 << 29;
/// Costs are scaled so that the largest is `2^COST_BITS`.
pub(super) const COST_BITS: i32 = 30;

/// The variables' side. A share is held as a `level` from 0 to its `span`, in the units of prices, so that a step just
/// adds the net gain.
pub(super) struct Primal<'a> {
    pub level: &'a mut [i32],
    pub anchor: &'a mut [i32],
    pub span: &'a mut [i32],
    /// 2^32 / `span`.
    pub inverse: &'a mut [i32],
    pub weight: &'a mut [i32],
    pub cost: &'a mut [i32],
    /// The reflected share that the terms see.
    pub share: &'a mut [i32],
    pub uses: Matrix<'a>,
}

/// The terms' side.
pub(super) struct Dual<'a> {
    pub price: &'a mut [i32],
    pub anchor: &'a mut [i32],
    pub step: &'a mut [i32],
    pub cap: &'a mut [i32],
    /// The expected size of the price.
    pub scale: &'a mut [i32],
    /// True literals beyond the need when every share is 0, times `WHOLE`.
    pub surplus: &'a mut [i32],
    pub literals: Matrix<'a>,
}

/// The budget's price, for a cost of `2^COST_BITS`.
#[derive(Default)]
pub(super) struct Purse {
    pub price: i32,
    pub anchor: i32,
    pub scale: i32,
    pub budget: i64,
    pub costs: u64,
    pub step: Ratio,
}

/// Where the method stands.
pub(super) struct State<'a> {
    pub model: &'a Model<'a>,
    pub primal: Primal<'a>,
    pub dual: Dual<'a>,
    pub purse: Purse,
    /// A sum for each variable or term.
    pub sums: &'a mut [i32],
}

/// `a * b / 2^shift`, wrapping.
#[inline(always)]
pub(super) fn scaled(a: i32, b: i32, shift: i32) -> i32 {
    ((i64::from(a) * i64::from(b)) >> shift) as i32
}

#[cfg_attr(target_os = "none", inline(never))]
pub(super) fn capped(value: u64) -> i32 {
    value.min(CEILING as u64) as i32
}

/// The point after `from` on the way to `to`: with a `pull`, reflected through `to` and drawn that much to `anchor`.
#[inline(always)]
fn advance(from: i32, to: i32, anchor: i32, pull: i32) -> i32 {
    let reflected = to.wrapping_add(to).wrapping_sub(from);
    if pull == 0 { to } else { reflected.wrapping_add(scaled(anchor.wrapping_sub(reflected), pull, 32)) }
}

impl State<'_> {
    /// One step of the shares, then of the prices. `pull` is a part of 2^32, or 0 for a plain step.
    pub fn sweep(&mut self, pull: i32) {
        #[cfg(target_arch = "x86_64")]
        if avx2::sweep(self, pull) {
            return;
        }
        self.plain_sweep(pull);
    }

    #[inline(always)]
    pub fn plain_sweep(&mut self, pull: i32) {
        self.sum_pay();
        let spent = move_shares(&mut self.primal, self.sums, self.purse.price, pull) - self.purse.budget;
        self.sum_shares();
        move_prices(&mut self.dual, self.sums, pull);
        let purse = &mut self.purse;
        let rise = capped(purse.step.times(spent.unsigned_abs())) * spent.signum() as i32;
        purse.price = advance(purse.price, purse.price.wrapping_add(rise).clamp(0, CEILING), purse.anchor, pull);
    }

    /// Sums what the terms pay each variable.
    #[inline(never)]
    pub fn sum_pay(&mut self) {
        self.primal.uses.multiply(|var| self.model.uses(var), self.dual.price, self.sums);
    }

    #[inline(never)]
    fn sum_shares(&mut self) {
        self.dual.literals.multiply(|term| self.model.literals(term), self.primal.share, self.sums);
    }
}

/// Returns the cost of the reflected shares.
#[inline(always)]
fn move_shares(primal: &mut Primal, pay: &[i32], rate: i32, pull: i32) -> i64 {
    let len = primal.level.len();
    let (share, pay, weight, cost) =
        (&mut primal.share[..len], &pay[..len], &primal.weight[..len], &primal.cost[..len]);
    let (span, inverse, anchor) = (&primal.span[..len], &primal.inverse[..len], &primal.anchor[..len]);
    let mut spent = 0i64;
    for (at, level) in primal.level.iter_mut().enumerate() {
        let net = pay[at].wrapping_add(weight[at]).wrapping_sub(scaled(rate, cost[at], COST_BITS));
        let next = level.wrapping_add(net).max(0).min(span[at]);
        share[at] = scaled(next.wrapping_add(next).wrapping_sub(*level), inverse[at], 16);
        spent += i64::from(scaled(share[at], cost[at], 20));
        *level = advance(*level, next, anchor[at], pull);
    }
    spent << 4
}

#[inline(always)]
fn move_prices(dual: &mut Dual, counts: &[i32], pull: i32) {
    let len = dual.step.len();
    let (counts, surplus, cap, anchor) = (&counts[..len], &dual.surplus[..len], &dual.cap[..len], &dual.anchor[..len]);
    for (at, price) in dual.price[..len].iter_mut().enumerate() {
        let moved = price.wrapping_sub(scaled(counts[at].wrapping_add(surplus[at]), dual.step[at], 16));
        *price = advance(*price, moved.max(0).min(cap[at]), anchor[at], pull);
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2 {
    use super::State;

    cpufeatures::new!(feature, "avx2");

    /// Sweeps, if the processor has AVX2.
    pub fn sweep(state: &mut State, pull: i32) -> bool {
        #[target_feature(enable = "avx2")]
        fn wide(state: &mut State, pull: i32) {
            state.plain_sweep(pull);
        }
        // SAFETY: the processor has the feature.
        feature::get().then(|| unsafe { wide(state, pull) }).is_some()
    }
}
