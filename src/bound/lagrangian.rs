//! The exact bound that any non-negative multipliers give.
//!
//! A feasible assignment is worth `bound` less these penalties, none negative: the size of the reduced cost of each
//! variable that is set against its sign, [`Lagrangian::penalty`] for each row, and the rate times the unspent budget.
//! Rough multipliers cost speed, never correctness.

use super::multipliers::Multipliers;
use crate::base::arena::{Arena, Full};
use crate::base::heap::{Heap, Ranked};
use crate::base::meter::{ABOVE_ALL, BELOW_ALL};
use crate::base::ratio::{Ratio, bits};
use crate::model::{ByRow, ByVar, Model, Row, RowId, Saturation, VarId};

/// The penalty for breaking a hard row. All finite penalties together stay below it.
pub(crate) const INFINITE: i64 = 1 << 62;
/// The bits that the scaled weights may add up to, and all that the multipliers pay.
const WEIGHT_BITS: i32 = 61;
const PAY_BITS: i32 = 59;
/// The most bits after the point.
const MOST_SHIFT: i32 = 48;
/// A shift that makes any ratio 0.
const SHIFT_TO_ZERO: i32 = i32::MIN / 2;

/// Multipliers in fixed point, and what follows from them.
pub(crate) struct Lagrangian<'a> {
    /// Every figure here is a weight times `2^shift`.
    pub shift: u32,
    /// Whether the multipliers were too large, and had to be scaled down.
    pub diluted: bool,
    /// The budget's multiplier. Each variable's cost is priced at this rate and rounded down, so those of an affordable
    /// assignment add up to no more than the budget's price.
    pub rate: Ratio,
    /// What each row pays for each unit of activity.
    pub multipliers: &'a ByRow<i64>,
    /// What choosing each variable gains: its weight and its pay, less the price of its cost.
    pub reduced_costs: &'a mut ByVar<i64>,
    /// No feasible assignment is worth more. It leaves out the model's offset.
    bound: i64,
    offset: i64,
    /// Every assignment is worth `least` and a multiple of `step`.
    least: i64,
    step: u64,
}

impl<'a> Lagrangian<'a> {
    /// What it takes of an arena beside its arrays, on every platform.
    pub const BYTES: usize = 80;

    /// The bound of the `stored` multipliers. For a plain knapsack it finds the best multiplier itself.
    #[inline(never)] // Keeps its locals off the stack while the caller uses the bound.
    pub fn new(model: &Model, stored: &Multipliers, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let is_knapsack = model.rows().is_empty() && model.has_budget();
        let rate = if is_knapsack { critical_rate(model, arena)? } else { stored.rate() };
        Self::of(model, rate, |row| stored.of(&model[row]), arena)
    }

    /// The same for a multiplier of the budget and one of each row.
    #[inline(always)]
    pub fn of(
        model: &Model,
        rate: Ratio,
        multiplier_of: impl Fn(RowId) -> Ratio,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        Self::leaving_room(model, rate, multiplier_of, 0, arena)
    }

    /// The same, in a fixed point that leaves room for so much `more_pay`.
    #[inline(always)]
    pub(super) fn leaving_room(
        model: &Model,
        rate: Ratio,
        multiplier_of: impl Fn(RowId) -> Ratio,
        more_pay: u64,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let multipliers = arena.table(model.rows().len(), 0)?;
        let reduced_costs = arena.table(model.vars().len(), 0)?;
        let total_cost: u64 = model.vars().iter().map(|var| var.cost).sum();
        let rate = if model.budget < total_cost { rate } else { Ratio::ZERO };

        // At least all that the multipliers pay and charge, with each product rounded up. It decides the fixed point.
        let mut total_pay = rate.times(2 * total_cost).saturating_add(1).saturating_add(more_pay);
        for row in model.rows().ids() {
            total_pay = total_pay.saturating_add(multiplier_of(row).times(model.capacity(row))).saturating_add(1);
        }
        let (least, most) = model.value_range();
        let shift_for_weights = WEIGHT_BITS - bits(most.abs_diff(least));
        let shift_for_pay = PAY_BITS - bits(total_pay);
        let shift = shift_for_weights.min(shift_for_pay).clamp(0, MOST_SHIFT);
        // Multipliers too large to add up are scaled down, and ones too large to measure are dropped.
        let multiplier_shift = if total_pay == u64::MAX { SHIFT_TO_ZERO } else { shift.min(shift_for_pay) };
        let rate = rate.shifted(multiplier_shift);

        let mut bound = rate.times(model.budget) as i64;
        debug_assert!((0..1 << PAY_BITS).contains(&bound));
        for (id, var) in model.vars().entries() {
            reduced_costs[id] = (var.weight << shift) - rate.times(var.cost) as i64;
        }
        for (id, row) in model.rows().entries() {
            let reward = row.reward() << shift;
            let need = row.need as i64;
            let mut multiplier = multiplier_of(id).shifted(multiplier_shift).times(1) as i64;
            debug_assert!((0..1 << PAY_BITS).contains(&multiplier), "a negative multiplier gives no bound");
            if let Some(saturation) = model.saturation(id) {
                bound += saturation.peak(row.need, multiplier as u64, shift as u32) as i64;
            } else {
                // A soft row that paid more than its reward would have a negative penalty when it is not met.
                if !row.is_hard() && multiplier * need > reward {
                    multiplier = (reward as u64 / row.need) as i64;
                }
                bound += reward - multiplier * need;
            }
            multipliers[id] = multiplier;
            if multiplier == 0 {
                continue;
            }
            for (literal, coefficient) in model.terms(id) {
                // A negated literal is `1 - x`: the 1 goes into the bound, and `x` is charged.
                let pay = multiplier * coefficient as i64;
                reduced_costs[literal.id()] += if literal.negated() { -pay } else { pay };
                bound += if literal.negated() { pay } else { 0 };
            }
        }
        bound += reduced_costs.iter().map(|&gain: &i64| gain.max(0)).sum::<i64>();
        let diluted = multiplier_shift < shift;
        Ok(Self {
            shift: shift as u32,
            diluted,
            rate,
            multipliers,
            reduced_costs,
            bound,
            offset: model.offset,
            least,
            step: model.value_step(),
        })
    }

    /// Adds the multiple of a further row: each variable's `pay` if it is chosen, less a `charge`. The penalties know nothing of
    /// that row, so the result gives bounds and fixings, and serves no DP.
    pub(super) fn add(&mut self, pay: impl Iterator<Item = (VarId, i64)>, charge: i64) {
        self.bound -= charge;
        for (var, pay) in pay {
            let gain = &mut self.reduced_costs[var];
            self.bound += (*gain + pay).max(0) - (*gain).max(0);
            *gain += pay;
        }
    }

    /// Bounds only the assignments that have the `fixed` values. Those pay for each value that is against the sign of its
    /// reduced cost.
    pub fn restrict(&mut self, fixed: &ByVar<u8>) {
        for (&gain, &value) in self.reduced_costs.iter().zip(fixed.iter()) {
            let worse_value = u8::from(gain < 0);
            self.bound -= if value == worse_value { gain.abs() } else { 0 };
        }
    }

    /// The greatest value of an assignment whose penalties add up to at least `loss`.
    pub fn value_bound(&self, loss: i64) -> i64 {
        let bound = self.whole_bound(loss);
        if bound < self.least { bound } else { bound - (bound.abs_diff(self.least) % self.step) as i64 }
    }

    /// The same, if any whole number could be a value.
    fn whole_bound(&self, loss: i64) -> i64 {
        let bound = self.offset.saturating_add(self.bound.saturating_sub(loss) >> self.shift);
        if bound < self.least { BELOW_ALL } else { bound.min(ABOVE_ALL) }
    }

    /// The bound times `2^bits`, rounded down and saturating.
    pub fn fine_bound(&self, bits: u32) -> i64 {
        let fraction = self.bound & ((1 << self.shift) - 1);
        let fraction =
            if bits < self.shift { fraction >> (self.shift - bits) } else { fraction << (bits - self.shift) };
        self.whole_bound(0).saturating_mul(1 << bits).saturating_add(fraction)
    }

    /// The most that an assignment worth `value` or more can pay in penalties; negative if none is worth that much.
    pub fn gap(&self, value: i64) -> i64 {
        let value = value.max(self.least);
        if value > self.value_bound(0) {
            return -1;
        }
        let possible_value = self.least + value.abs_diff(self.least).next_multiple_of(self.step) as i64;
        self.bound - ((possible_value - self.offset) << self.shift)
    }

    /// A variable whose flip alone costs more than a `gap` keeps its sign in every assignment within it.
    #[inline]
    pub fn forced(&self, var: VarId, gap: i64) -> Option<u8> {
        let gain = self.reduced_costs[var];
        (gain.abs() > gap).then_some(u8::from(gain > 0))
    }

    /// All that a variable earns, is paid and is charged, in values times `2^bits`.
    pub fn size_of(&self, model: &Model, var: VarId, bits: u32) -> u64 {
        let pay = model.column(var).map(|(usage, coefficient)| self.multipliers[usage.id()] as u64 * coefficient);
        let weight = model[var].weight.unsigned_abs() << self.shift;
        let size = pay.sum::<u64>() + weight + self.rate.times(model[var].cost);
        Ratio::ONE.shifted(bits as i32 - self.shift as i32).times(size)
    }

    /// What a row's multiplier leaves of its reward: the penalty for having no true literal.
    #[inline]
    fn shortfall(&self, id: RowId, row: &Row) -> i64 {
        if row.is_hard() { INFINITE } else { (row.reward() << self.shift) - self.multipliers[id] * row.need as i64 }
    }

    /// The penalty of a row that has this activity.
    #[inline]
    pub fn penalty(&self, model: &Model, id: RowId, activity: u64) -> i64 {
        let row = &model[id];
        if let Some(saturation) = model.saturation(id) {
            let peak = saturation.peak(row.need, self.multipliers[id] as u64, self.shift) as i64;
            return peak - (model.earned(id, activity) << self.shift) + self.multipliers[id] * activity as i64;
        }
        match activity.checked_sub(row.need) {
            Some(excess) => self.multipliers[id] * excess as i64,
            None if row.is_hard() => INFINITE,
            None => self.shortfall(id, row) + self.multipliers[id] * activity as i64,
        }
    }

    /// A row pays at least this for any activity from `lowest` to `highest`.
    #[inline(always)]
    pub fn least_penalty(&self, model: &Model, id: RowId, lowest: u64, highest: u64) -> i64 {
        match model.saturation(id) {
            // The penalty rises with the activity on both sides of the need.
            None if (lowest..=highest).contains(&model[id].need) => 0,
            None => self.penalty(model, id, lowest),
            // It falls through the tiers that earn more than the multiplier, and rises from there on.
            Some(Saturation::Returns(tiers)) => {
                let earning = tiers.iter().take_while(|tier| (tier.weight << self.shift) as i64 > self.multipliers[id]);
                self.penalty(model, id, earning.map(|tier| tier.units).sum::<u64>().clamp(lowest, highest))
            }
            Some(Saturation::Detection(_)) => 0,
        }
    }

    /// The most by which a row's penalty can fall as a literal with this coefficient turns true.
    #[inline(always)]
    pub fn most_saving(&self, model: &Model, id: RowId, coefficient: u64) -> i64 {
        if model.saturation(id).is_none() {
            // No penalty short of the need is greater.
            return self.penalty(model, id, model[id].need - 1);
        }
        ((model.most_gain_in(id, coefficient) << self.shift) - self.multipliers[id] * coefficient as i64).max(0)
    }
}

/// The ratio of own weight to cost of the break item, at which a greedy knapsack of the variables runs out (Dantzig,
/// 1957). It is 0 if they all fit.
pub(crate) fn critical_rate(model: &Model, arena: &mut Arena) -> Result<Ratio, Full> {
    let ratio = |var: VarId| Ratio::new(model[var].weight.max(0) as u64, model[var].cost);
    let mut arena = arena.scope();
    let slots = arena.table(model.vars().len(), Ranked::default())?;
    model.vars().ids().for_each(|var| slots[var] = Ranked::new(ratio(var), var));
    let mut heap = Heap::new(slots, model.vars().len());
    let mut budget = model.budget;
    while let Some(var) = heap.pop().map(Ranked::id::<VarId>) {
        match budget.checked_sub(model[var].cost) {
            Some(left) => budget = left,
            None => return Ok(ratio(var)),
        }
    }
    Ok(Ratio::ZERO)
}
