//! The primal-dual hybrid gradient method (PDHG) on the linear relaxation, in 32-bit fixed point.
//!
//! Each sweep is reflected and drawn toward the last restart (Halpern's iteration, as in Lu and Yang, 2024). Every
//! variable and row has a step size of its own (Pock and Chambolle, 2011), scaled by the size that each multiplier is
//! expected to have. The *primal weight*, which trades the primal step sizes against the dual ones, is estimated again at
//! each restart, as in PDLP. Each row is divided by its largest coefficient.

use super::matrix::{Matrix, Negated, relative_coefficient};
use super::multipliers::{Multipliers, WHOLE};
use super::sweep::{
    Bend, Bends, BudgetDual, CEILING, COST_BITS, Dual, FRACTION_BITS, Iterate, Primal, capped, mul_shift, reduced_cost,
};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id};
use crate::base::lists::Lists;
use crate::base::optional::IfSaturation;
use crate::base::ratio::{Ratio, bits};
use crate::model::{Label, Model};

/// The largest gain of one variable is scaled to this many bits.
const GAIN_BITS: i32 = 26;
/// The most bits that this scale gives up for a variable that is in many rules.
const MOST_HEADROOM_BITS: i32 = 12;
/// The size expected of a multiplier whose row's variables have no weight and no cost.
const DEFAULT_EXPECTED: i32 = 1 << (GAIN_BITS - 2);
/// The budget's multiplier is expected to be at least the mean weight of a unit of cost, shifted right by this.
const LEAST_RATE_SHIFT: i32 = 6;
/// A row's length has this many bits after the point.
const LENGTH_BITS: i32 = 4;
/// Expected multipliers are summed without this many low bits, so that the sums fit.
const SUM_SHIFT: i32 = 6;
const LEAST_PRIMAL_WEIGHT: Ratio = Ratio::ONE.shifted(-10);
const MOST_PRIMAL_WEIGHT: Ratio = Ratio::ONE.shifted(2);

pub(super) struct Pdhg<'a> {
    pub iterate: Iterate<'a>,
    /// Multipliers are weights times `2^shift`.
    pub shift: i32,
    largest_cost: u64,
    pub primal_weight: Ratio,
}

impl<'a> Pdhg<'a> {
    /// Starts from the `stored` multipliers and fractions. `start` gives the value of a variable that has no fraction.
    pub fn new(
        model: &'a Model<'a>,
        start: &By<Label, u8>,
        stored: &Multipliers,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let vars = model.vars().len();
        let rows = model.rows().len();
        let [by_column, by_row] = Matrix::of(model, arena)?;
        // An array that a matrix multiplies, or writes its product to, has one spare entry.
        let mut block = arena.alloc(8 * vars + 7 * rows + vars.max(rows) + 5, 0)?;
        let mut take = |len| block.split_off_mut(..len).ok_or(Full);
        let primal = Primal {
            level: take(vars)?,
            anchor: take(vars + 1)?,
            span: take(vars)?,
            inverse_span: take(vars)?,
            weight: take(vars)?,
            cost: take(vars)?,
            expected: take(vars)?,
            fraction: take(vars + 1)?,
            columns: by_column,
        };
        let dual = Dual {
            multiplier: take(rows + 1)?,
            anchor: take(rows + 1)?,
            step: take(rows)?,
            cap: take(rows)?,
            expected: take(rows)?,
            length: take(rows)?,
            surplus: take(rows)?,
            rows: by_row,
        };
        let sums = take(vars.max(rows) + 1)?;
        let iterate = Iterate { model, primal, dual, budget: BudgetDual::default(), sums, bends: IfSaturation::NONE };
        let mut pdhg = Self { iterate, shift: 0, largest_cost: 1, primal_weight: stored.primal_weight() };
        pdhg.load_columns(start, stored);
        pdhg.iterate.bends = IfSaturation::make_if(model.saturates(), || pdhg.bends(arena))?;
        pdhg.load_rows(stored);
        Ok(pdhg)
    }

    /// Scales the chords of the rows that saturate.
    fn bends(&self, arena: &mut Arena<'a>) -> Result<Bends<'a>, Full> {
        let model = self.iterate.model;
        let weight_scale = Ratio::ONE.shifted(self.shift);
        let bends = Lists::gather(arena, model.rows().len(), |sink| {
            for row in model.rows().ids().filter(|&row| model.saturation(row).is_some()) {
                let largest = model.largest_coefficient(row);
                for chord in model.chords(row) {
                    let bend = Bend {
                        cap: capped(Ratio::new(chord.gain(), chord.units()).shifted(self.shift).times(largest) + 1),
                        surplus: (relative_coefficient(chord.to.activity, largest) as i32).wrapping_neg(),
                        unearned: weight_scale.times_signed(model[row].reward - chord.to.earned),
                    };
                    sink.put(row.index() as u32, bend);
                }
            }
        })?;
        Ok(Bends(bends))
    }

    /// Chooses the scale, and loads the budget and the variables. Leaves each variable's size in `sums`: the larger of its
    /// weight and the expected price of its cost.
    #[inline(never)] // Keeps its locals off the stack during the sweeps.
    fn load_columns(&mut self, start: &By<Label, u8>, stored: &Multipliers) {
        let Iterate { model, primal, budget, sums, .. } = &mut self.iterate;
        let mut largest_gain = 1;
        let mut most_rules_against = 1;
        let mut total_cost = 0;
        for (id, var) in model.vars().entries() {
            largest_gain = largest_gain.max(model.most_gain(id).max(-var.weight) as u64);
            most_rules_against = most_rules_against.max(model.uses(id).iter().filter(|usage| usage.negated()).count());
            total_cost += var.cost;
            self.largest_cost = self.largest_cost.max(var.cost);
        }

        let mut rate = Ratio::ZERO;
        let mut expected_rate = Ratio::ZERO;
        let mut cost_scale = Ratio::ZERO;
        if model.budget < total_cost {
            let total_weight = model.value_span();
            let mean_rate = Ratio::new(total_weight, total_cost);
            // At this rate, the budget is priced at all the weight that there is.
            let highest_rate = Ratio::new(total_weight, model.budget.max(1)).max(mean_rate);
            rate = stored.rate();
            expected_rate = rate.min(highest_rate).max(mean_rate.shifted(-LEAST_RATE_SHIFT));
            cost_scale = Ratio::new(1, self.largest_cost).shifted(COST_BITS);
        }
        // Each rule against a variable may have a multiplier as high as its gain, and their sum must fit too.
        let headroom = (bits(most_rules_against as u64) - 1).min(MOST_HEADROOM_BITS);
        let largest_number = largest_gain.max(expected_rate.times(self.largest_cost));
        self.shift = GAIN_BITS - headroom - bits(largest_number);

        budget.multiplier = capped(rate.shifted(self.shift).times(self.largest_cost));
        budget.expected = capped(expected_rate.shifted(self.shift).times(self.largest_cost));
        budget.limit = cost_scale.times(model.budget) as i64;
        budget.total_cost = cost_scale.times(total_cost);

        let weight_scale = Ratio::ONE.shifted(self.shift);
        for (at, var) in model.vars().iter().enumerate() {
            primal.weight[at] = weight_scale.times_signed(var.weight) as i32;
            primal.cost[at] = cost_scale.times(var.cost) as i32;
            primal.fraction[at] = stored.fraction(var).unwrap_or(WHOLE * i32::from(start[var.label]));
            primal.expected[at] = mul_shift(budget.expected, primal.cost[at], COST_BITS);
            sums[at] = primal.weight[at].abs().max(primal.expected[at]);
        }
    }

    /// Loads the rows, and adds what each is expected to pay to its variables' expected sizes.
    #[inline(never)] // Keeps its locals off the stack during the sweeps.
    fn load_rows(&mut self, stored: &Multipliers) {
        let Iterate { model, primal, dual, sums: var_sizes, bends, .. } = &mut self.iterate;
        let weight_scale = Ratio::ONE.shifted(self.shift);
        for (id, row) in model.rows().entries() {
            let at = id.index();
            let largest = model.largest_coefficient(id);
            let relative = |coefficient| relative_coefficient(coefficient, largest);
            // With 1 taken off each, a size of 0 wraps round, and so never is the least.
            let mut least_size_less_1 = u32::MAX;
            let mut activity_at_zero = 0;
            for (literal, coefficient) in model.terms(id) {
                least_size_less_1 = least_size_less_1.min((var_sizes[literal.id().index()] as u32).wrapping_sub(1));
                activity_at_zero += coefficient * u64::from(literal.negated());
            }
            dual.length[at] = (relative(model.capacity(id)) >> (FRACTION_BITS - LENGTH_BITS)) as i32;
            let distance_to_need = relative(activity_at_zero.abs_diff(row.need)) as i32;
            dual.surplus[at] =
                if activity_at_zero < row.need { distance_to_need.wrapping_neg() } else { distance_to_need };

            // A soft row never pays more for its whole need than its reward, or more for a unit than its first one earns.
            dual.cap[at] = if row.is_hard() {
                CEILING
            } else if let Some(steepest) = bends.get().and_then(|bends| bends.0.get(at as u32).first()) {
                steepest.cap
            } else {
                capped(weight_scale.times(row.reward() as u64) * WHOLE as u64 / relative(row.need) + 1)
            };
            // A multiplier is expected to be as large as the least of the row's variables that has a size.
            let least_size = least_size_less_1.checked_add(1).map_or(DEFAULT_EXPECTED, |size| size as i32);
            let expected = least_size.min(dual.cap[at]);
            dual.expected[at] = expected;
            dual.multiplier[at] = if stored.knows(row) {
                capped(stored.of(row).shifted(self.shift).times(largest)).min(dual.cap[at])
            } else if activity_at_zero > 0 {
                0
            } else {
                expected / (dual.length[at] >> LENGTH_BITS)
            };
            for (literal, coefficient) in model.terms(id) {
                let pay = mul_shift(expected, relative(coefficient) as i32, FRACTION_BITS);
                let var_expected = &mut primal.expected[literal.id().index()];
                *var_expected = var_expected.saturating_add(pay);
            }
        }
    }

    /// Sets the step sizes for the current primal weight, and anchors the current fractions and multipliers.
    ///
    /// A step is safe if it is divided by the sum of its row or column. But only the *active* variables and multipliers
    /// interact: those that are off their bounds or, unless this is the `first` restart, have moved since the last. So each
    /// of the others counts in those sums for only a part in `2^discount`.
    pub fn restart(&mut self, discount: u32, first: bool) {
        self.primal_weight = self.primal_weight.clamp(LEAST_PRIMAL_WEIGHT, MOST_PRIMAL_WEIGHT);
        let active_cost = self.mark_active(first);
        let sizing = Sizing { primal_weight: self.primal_weight.times(1 << Sizing::WEIGHT_BITS), discount };
        self.size_dual_steps(&sizing);
        self.size_primal_steps(&sizing);

        let Iterate { primal, dual, budget, .. } = &mut self.iterate;
        let row_sum = sizing.discounted(active_cost, budget.total_cost as i64).max(1);
        budget.step = Ratio::new(self.primal_weight.times(budget.expected as u64), row_sum as u64);

        primal.anchor[..primal.level.len()].copy_from_slice(primal.level);
        dual.anchor.copy_from_slice(dual.multiplier);
        budget.anchor = budget.multiplier;
    }

    /// Overwrites each anchor with what its variable or multiplier adds to the sums of the active ones. Returns the cost of
    /// the active variables.
    #[inline(always)]
    fn mark_active(&mut self, first: bool) -> i64 {
        let Iterate { primal, dual, .. } = &mut self.iterate;
        let mut active_cost = 0;
        for at in 0..primal.level.len() {
            let has_moved = !first && primal.level[at] != primal.anchor[at];
            let is_active = has_moved || (1..WHOLE).contains(&primal.fraction[at]);
            primal.anchor[at] = i32::from(is_active) << LENGTH_BITS;
            active_cost += i64::from(primal.cost[at]) * i64::from(is_active);
        }
        for at in 0..dual.step.len() {
            let has_moved = !first && dual.multiplier[at] != dual.anchor[at];
            let is_active = has_moved || (1..dual.cap[at]).contains(&dual.multiplier[at]);
            dual.anchor[at] = if is_active { dual.expected[at] >> SUM_SHIFT } else { 0 };
        }
        active_cost
    }

    /// A multiplier's step is its expected size over its row's length.
    #[inline(always)]
    fn size_dual_steps(&mut self, sizing: &Sizing) {
        let Iterate { model, primal, dual, sums: active_lengths, .. } = &mut self.iterate;
        if sizing.discount > 0 {
            dual.rows.multiply(|row| model.literals(row), Negated::Add, primal.anchor, active_lengths);
        }
        for at in 0..dual.step.len() {
            let length = sizing.discounted(active_lengths[at].into(), dual.length[at].into()) as i32;
            let step = sizing.weighted(dual.expected[at].into()) / length.max(1 << LENGTH_BITS);
            dual.step[at] = (step << LENGTH_BITS).max(1);
        }
    }

    /// A variable's span is all that it is expected to be paid and charged. Its level follows, so its fraction stays.
    #[inline(always)]
    fn size_primal_steps(&mut self, sizing: &Sizing) {
        /// With a shorter span, its inverse would not fit.
        const LEAST_SPAN: i32 = 4;
        let Iterate { model, primal, dual, budget, sums: active_pay, .. } = &mut self.iterate;
        if sizing.discount > 0 {
            primal.columns.multiply(|var| model.uses(var), Negated::Add, dual.anchor, active_pay);
        }
        for at in 0..primal.level.len() {
            let price = i64::from(mul_shift(budget.expected, primal.cost[at], COST_BITS));
            let active = (i64::from(active_pay[at] as u32) << SUM_SHIFT) + price;
            let span = sizing.weighted(sizing.discounted(active, primal.expected[at].into()));
            // The span is then rounded to suit its inverse, so that a full level is a whole fraction.
            let inverse_span = u32::MAX / span.max(LEAST_SPAN) as u32;
            primal.inverse_span[at] = inverse_span as i32;
            primal.span[at] = (u32::MAX / inverse_span + 1) as i32;
            primal.level[at] = mul_shift(primal.fraction[at], primal.span[at], FRACTION_BITS);
        }
    }

    /// Roughly the scaled bound of the current multipliers. `most` is the sum of the rewards and the positive weights.
    pub fn bound(&mut self, most: i64) -> i64 {
        self.iterate.sum_pay();
        let unearned = self.iterate.bends.get().map_or(0, |bends| bends.choose_for_bound(&mut self.iterate.dual));
        let Iterate { primal, dual, budget, sums: pay, .. } = &self.iterate;
        let budget_price = Ratio::new(budget.multiplier.max(0) as u64, 1 << COST_BITS).times(budget.limit as u64);
        let mut bound = most - unearned + budget_price as i64;
        for ((&pay, &weight), &cost) in pay.iter().zip(primal.weight.iter()).zip(primal.cost.iter()) {
            let gain = reduced_cost(pay, weight, cost, budget.multiplier);
            bound += i64::from(gain.max(0)) - i64::from(weight.max(0));
        }
        for (&multiplier, &surplus) in dual.multiplier.iter().zip(dual.surplus.iter()) {
            bound = bound.wrapping_add((i64::from(multiplier) * i64::from(surplus)) >> FRACTION_BITS);
        }
        bound
    }

    /// Ends a period: turns the levels back into fractions, and moves the primal weight toward the one at which both sides
    /// would have travelled equally far since the restart.
    pub fn end_period(&mut self) {
        let Iterate { primal, dual, budget, .. } = &mut self.iterate;
        // Each side's travel is the sum of its squared moves, each over its step size.
        let mut primal_travel = 1u64;
        for at in 0..primal.level.len() {
            let as_fraction = |level| mul_shift(level, primal.inverse_span[at], 32 - FRACTION_BITS);
            let moved = primal.level[at].wrapping_sub(primal.anchor[at]);
            primal_travel += (i64::from(moved) * i64::from(as_fraction(moved))).unsigned_abs() >> FRACTION_BITS;
            let is_whole = primal.level[at] >= primal.span[at];
            primal.fraction[at] = if is_whole { WHOLE } else { as_fraction(primal.level[at]).clamp(0, WHOLE) };
        }
        let mut dual_travel = 1u64;
        for at in 0..dual.step.len() {
            let moved = u64::from(dual.multiplier[at].abs_diff(dual.anchor[at]));
            if moved > 0 {
                dual_travel = dual_travel.saturating_add(moved * moved / dual.step[at] as u64);
            }
        }
        let moved = u64::from(budget.multiplier.abs_diff(budget.anchor));
        let budget_step = budget.step.times(1 << COST_BITS).max(1);
        dual_travel = dual_travel.saturating_add(Ratio::new(moved, budget_step).times(moved));

        // The square root of the travels' ratio would even them out. The weight moves by the square root of that, and by
        // at most a factor of 4. The ratio has 32 bits after the point, so its fourth root has 8.
        let travel_ratio = Ratio::new(dual_travel, primal_travel).times(1 << 32).clamp(1 << 24, 1 << 40);
        self.primal_weight = self.primal_weight.scaled(travel_ratio.isqrt().isqrt()).shifted(-8);
    }

    pub fn save(&self, stored: &mut Multipliers) {
        let Iterate { model, primal, dual, budget, .. } = &self.iterate;
        for (var, &fraction) in model.vars().iter().zip(primal.fraction.iter()) {
            stored.set_fraction(var, fraction);
        }
        for ((id, row), &multiplier) in model.rows().entries().zip(dual.multiplier.iter()) {
            stored.set(row, multiplier as u64, model.largest_coefficient(id), self.shift);
        }
        if budget.total_cost > 0 {
            stored.set_rate(Ratio::new(budget.multiplier as u64, self.largest_cost).shifted(-self.shift));
        }
        stored.set_primal_weight(self.primal_weight);
    }
}

/// What sets the step sizes at one restart.
struct Sizing {
    /// In fixed point.
    primal_weight: u64,
    discount: u32,
}

impl Sizing {
    const WEIGHT_BITS: u32 = 20;

    /// A size times the primal weight.
    fn weighted(&self, size: i64) -> i32 {
        capped((size as u64 * self.primal_weight) >> Self::WEIGHT_BITS)
    }

    /// A sum over `all` of a row or column, in which only the `active` part counts in full. With no discount, that part
    /// is not needed, and may be anything.
    fn discounted(&self, active: i64, all: i64) -> i64 {
        if self.discount == 0 { all } else { active + ((all - active).max(0) >> self.discount) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::for_each_model;

    #[test]
    fn the_vector_sweep_is_the_portable_sweep() {
        let mut moved = 0;
        for_each_model(3000, |case| {
            let (model, arena) = (&*case.model, &mut case.arena.scope());
            let start = case.ledger.selection();
            let [mut vector, mut plain] = [0; 2].map(|_| Pdhg::new(model, start, &case.multipliers, arena).unwrap());
            for discount in 0..4 {
                vector.restart(discount, discount == 0);
                plain.restart(discount, discount == 0);
                for anchor_weight in [i32::MAX, 1 << 30, 1 << 20, 0] {
                    vector.iterate.sweep(anchor_weight);
                    plain.iterate.portable_sweep(anchor_weight);
                    let (Iterate { primal, dual, budget, .. }, twin) = (&vector.iterate, &plain.iterate);
                    assert_eq!((&primal.level, &primal.fraction), (&twin.primal.level, &twin.primal.fraction));
                    assert_eq!((&dual.multiplier, budget.multiplier), (&twin.dual.multiplier, twin.budget.multiplier));
                }
                moved += usize::from(plain.iterate.primal.level != plain.iterate.primal.anchor);
                vector.end_period();
                plain.end_period();
            }
        });
        assert!(moved > 3000, "{moved} moved");
    }
}
