//! The primal-dual hybrid gradient method (PDHG) on the linear relaxation, in 32-bit fixed point.
//!
//! Each sweep is reflected and pulled toward the last restart (Halpern's iteration, as in Lu and Yang, 2024). Steps are
//! scaled by the size that each multiplier is expected to have, and their primal-dual balance is measured again at each
//! restart. Each row is divided by its largest coefficient.

use super::matrix::{Factor, Matrix};
use super::multipliers::{Multipliers, WHOLE};
use super::sweep::{BudgetDual, CEILING, COST_BITS, Dual, Iterate, Primal, capped, scaled};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id};
use crate::base::lists::Lists;

use crate::base::ratio::{Ratio, bits};

use crate::model::{Label, Model, RowId};

/// The largest gain of one variable is scaled to this many bits.
const GAIN_BITS: i32 = 26;

pub(super) struct Pdhg<'a> {
    pub iterate: Iterate<'a>,
    /// Multipliers are weights times `2^shift`.
    pub shift: i32,
    dearest: u64,
    pub balance: Ratio,
}

/// A coefficient of a row as a part of `WHOLE`, which stands for the largest.
fn part(model: &Model, row: RowId, coefficient: u64) -> u64 {
    match model.largest_coefficient(row) {
        largest if coefficient == largest => WHOLE as u64,
        1 => coefficient * WHOLE as u64,
        largest => ((u128::from(coefficient) * WHOLE as u128) / u128::from(largest)) as u64,
    }
}

/// The model's matrix by columns, and by rows.
fn matrices<'a>(model: &Model, arena: &mut Arena<'a>) -> Result<[Matrix<'a>; 2], Full> {
    let (vars, rows) = (model.vars().len(), model.rows().len());
    if !model.is_weighted() {
        let signed = model.has_negations();
        let by_column = Matrix::unit((vars, rows), |var| model.uses(var), signed, arena)?;
        return Ok([by_column, Matrix::unit((rows, vars), |row| model.literals(row), signed, arena)?]);
    }
    let by_row = Lists::gather(arena, rows, |sink| {
        for row in model.rows().ids() {
            model.literals(row).iter().for_each(|_| sink.put(row.index() as u32, Factor::default()));
        }
    })?;
    let terms = model.rows().ids().flat_map(|row| model.terms(row).map(move |term| (row, term)));
    for (entry, (row, (literal, coefficient))) in by_row.items.iter_mut().zip(terms) {
        let factor = part(model, row, coefficient) as i32;
        *entry =
            Factor { place: literal.id().index() as u32, factor: if literal.negated() { -factor } else { factor } };
    }
    let by_column = Lists::gather(arena, vars, |sink| {
        for row in by_row.heads.ids() {
            by_row.get(row).iter().for_each(|entry| sink.put(entry.place, Factor { place: row, ..*entry }));
        }
    })?;
    Ok([Matrix::Weighted(by_column), Matrix::Weighted(by_row)])
}

impl<'a> Pdhg<'a> {
    pub fn new(
        model: &'a Model<'a>,
        start: &By<Label, u8>,
        store: &Multipliers,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let (vars, rows) = (model.vars().len(), model.rows().len());
        let [by_column, by_row] = matrices(model, arena)?;
        let mut block = arena.alloc(8 * vars + 7 * rows + vars.max(rows) + 5, 0)?;
        let mut take = |len| block.split_off_mut(..len).ok_or(Full);
        let primal = Primal {
            level: take(vars)?,
            anchor: take(vars + 1)?,
            span: take(vars)?,
            inverse: take(vars)?,
            weight: take(vars)?,
            cost: take(vars)?,
            scale: take(vars)?,
            fraction: take(vars + 1)?,
            matrix: by_column,
        };
        let dual = Dual {
            multiplier: take(rows + 1)?,
            anchor: take(rows + 1)?,
            step: take(rows)?,
            cap: take(rows)?,
            scale: take(rows)?,
            length: take(rows)?,
            surplus: take(rows)?,
            matrix: by_row,
        };
        let iterate = Iterate { model, primal, dual, budget: BudgetDual::default(), sums: take(vars.max(rows) + 1)? };
        let mut pdhg = Self { iterate, shift: 0, dearest: 1, balance: store.balance() };
        pdhg.load_columns(start, store);
        pdhg.load_rows(store);
        Ok(pdhg)
    }

    /// Chooses the scale, and loads the variables and the budget. Leaves each variable's size in `sums`.
    #[inline(never)]
    fn load_columns(&mut self, start: &By<Label, u8>, store: &Multipliers) {
        let Iterate { model, primal, budget, sums, .. } = &mut self.iterate;
        let (mut top, mut costs, mut rules, span) = (1, 0, 1, model.value_span());
        for (id, var) in model.vars().entries() {
            top = top.max(model.most_gain(id).max(-var.weight) as u64);
            rules = rules.max(model.uses(id).iter().filter(|usage| usage.negated()).count());
            (self.dearest, costs) = (self.dearest.max(var.cost), costs + var.cost);
        }
        let (mut rate, mut expected, mut measure) = (Ratio::ZERO, Ratio::ZERO, Ratio::ZERO);
        if model.budget < costs {
            let average = Ratio::new(span, costs);
            (rate, measure) = (store.rate(), Ratio::new(1, self.dearest).shifted(COST_BITS));
            expected = rate.min(Ratio::new(span, model.budget.max(1)).max(average)).max(average.shifted(-6));
        }
        // Each rule against a variable may have a multiplier as high as its gain, and their sum must fit too.
        self.shift = GAIN_BITS - bits(top.max(expected.times(self.dearest))) - (bits(rules as u64) - 1).min(12);
        budget.multiplier = capped(rate.shifted(self.shift).times(self.dearest));
        budget.scale = capped(expected.shifted(self.shift).times(self.dearest));
        (budget.limit, budget.costs) = (measure.times(model.budget) as i64, measure.times(costs));

        let weigh = Ratio::ONE.shifted(self.shift);
        for (at, var) in model.vars().iter().enumerate() {
            (primal.weight[at], primal.cost[at]) =
                (weigh.times_signed(var.weight) as i32, measure.times(var.cost) as i32);
            primal.fraction[at] = store.fraction(var).unwrap_or(WHOLE * i32::from(start[var.label]));
            primal.scale[at] = scaled(budget.scale, primal.cost[at], COST_BITS);
            sums[at] = primal.weight[at].abs().max(primal.scale[at]);
        }
    }

    #[inline(never)]
    fn load_rows(&mut self, store: &Multipliers) {
        let Iterate { model, primal, dual, sums, .. } = &mut self.iterate;
        let weigh = Ratio::ONE.shifted(self.shift);
        for (id, row) in model.rows().entries() {
            // A multiplier is expected to be as large as the least of the row's variables that has a size.
            let (mut least, mut negated) = (u32::MAX, 0);
            for (literal, coefficient) in model.terms(id) {
                least = least.min((sums[literal.id().index()] as u32).wrapping_sub(1));
                negated += coefficient * u64::from(literal.negated());
            }
            let (at, largest) = (id.index(), model.largest_coefficient(id));
            let length = (part(model, id, model.capacity(id)) >> 12) as i32;
            let worth = || weigh.times(row.reward() as u64) * WHOLE as u64 / part(model, id, row.need);
            dual.cap[at] = if row.is_hard() { CEILING } else { capped(worth() + 1) };
            let expected = least.checked_add(1).map_or(1 << (GAIN_BITS - 2), |least| least as i32).min(dual.cap[at]);
            (dual.scale[at], dual.length[at]) = (expected, length);
            dual.multiplier[at] = match store.knows(row) {
                true => capped(store.of(row).shifted(self.shift).times(largest)).min(dual.cap[at]),
                false if negated > 0 => 0,
                false => expected / (length >> 4),
            };
            let surplus = part(model, id, negated.abs_diff(row.need)) as i32;
            dual.surplus[at] = if negated < row.need { surplus.wrapping_neg() } else { surplus };
            for (literal, coefficient) in model.terms(id) {
                let pay = if coefficient == largest {
                    expected
                } else {
                    scaled(expected, part(model, id, coefficient) as i32, 16)
                };
                let scale = &mut primal.scale[literal.id().index()];
                *scale = scale.saturating_add(pay);
            }
        }
    }

    /// Sets the steps for the current balance, and anchors the current fractions and multipliers.
    ///
    /// A step is safe if it is divided by the sum of its row or column. But only the variables and multipliers that are
    /// off their bounds interact, so each of the others counts for a part in `2^discount`. One that has moved
    /// since the last restart is off its bound, unless this is the `first`.
    pub fn restart(&mut self, discount: u32, first: bool) {
        let Iterate { model, primal, dual, budget, sums } = &mut self.iterate;
        self.balance = self.balance.clamp(const { Ratio::ONE.shifted(-10) }, const { Ratio::ONE.shifted(2) });
        let balance = self.balance.times(1 << 20);
        let balanced = |scale: i64| capped((scale as u64 * balance) >> 20);
        let blend = |active: i64, all: i64| active + ((all - active).max(0) >> discount);
        let (vars, rows) = (primal.level.len(), dual.step.len());

        // The anchors hold which of them are active, in the meantime.
        let mut active_costs = 0;
        for at in 0..vars {
            let moved = !first && primal.level[at] != primal.anchor[at];
            let active = moved || (1..WHOLE).contains(&primal.fraction[at]);
            (primal.anchor[at], active_costs) =
                (16 * i32::from(active), active_costs + i64::from(primal.cost[at]) * i64::from(active));
        }
        for at in 0..rows {
            let moved = !first && dual.multiplier[at] != dual.anchor[at];
            dual.anchor[at] =
                if moved || (1..dual.cap[at]).contains(&dual.multiplier[at]) { dual.scale[at] >> 6 } else { 0 };
        }
        if discount > 0 {
            dual.matrix.multiply(|row| model.literals(row), 1, primal.anchor, sums);
        }
        for at in 0..rows {
            let length =
                if discount > 0 { blend(sums[at].into(), dual.length[at].into()) } else { dual.length[at].into() };
            dual.step[at] = ((balanced(dual.scale[at].into()) / (length as i32).max(16)) << 4).max(1);
        }
        if discount > 0 {
            primal.matrix.multiply(|var| model.uses(var), 1, dual.anchor, sums);
        }
        for at in 0..vars {
            let (all, priced) =
                (i64::from(primal.scale[at]), i64::from(scaled(budget.scale, primal.cost[at], COST_BITS)));
            let scale = if discount > 0 { blend((i64::from(sums[at] as u32) << 6) + priced, all) } else { all };
            let inverse = u32::MAX / balanced(scale).max(4) as u32;
            (primal.inverse[at], primal.span[at]) = (inverse as i32, (u32::MAX / inverse + 1) as i32);
            primal.level[at] = match primal.fraction[at] {
                WHOLE => primal.span[at],
                fraction => scaled(fraction, primal.span[at], 16),
            };
        }
        budget.step =
            Ratio::new(self.balance.times(budget.scale as u64), blend(active_costs, budget.costs as i64).max(1) as u64);
        primal.anchor[..vars].copy_from_slice(primal.level);
        dual.anchor.copy_from_slice(dual.multiplier);
        budget.anchor = budget.multiplier;
    }

    /// Roughly the bound that the current multipliers give. `most` is the sum of the rewards and the positive weights.
    pub fn bound(&mut self, most: i64) -> i64 {
        self.iterate.sum_pay();
        let Iterate { primal, dual, budget, sums, .. } = &self.iterate;
        let mut bound =
            most + Ratio::new(budget.multiplier.max(0) as u64, 1 << COST_BITS).times(budget.limit as u64) as i64;
        for ((&pay, &weight), &cost) in sums.iter().zip(primal.weight.iter()).zip(primal.cost.iter()) {
            let gain = pay.wrapping_add(weight).wrapping_sub(scaled(budget.multiplier, cost, COST_BITS));
            bound += i64::from(gain.max(0)) - i64::from(weight.max(0));
        }
        let rows = dual.multiplier.iter().zip(dual.surplus.iter());
        rows.fold(bound, |bound, (&multiplier, &surplus)| {
            bound.wrapping_add((i64::from(multiplier) * i64::from(surplus)) >> 16)
        })
    }

    /// Moves the balance toward the one at which both sides travelled equally far, each in its own scale.
    pub fn rebalance(&mut self) {
        let Iterate { primal, dual, budget, .. } = &mut self.iterate;
        let (mut primal_travel, mut dual_travel) = (1u64, 1u64);
        for at in 0..primal.level.len() {
            let moved = primal.level[at].wrapping_sub(primal.anchor[at]);
            primal_travel += (i64::from(moved) * i64::from(scaled(moved, primal.inverse[at], 16))).unsigned_abs() >> 16;
            let whole = primal.level[at] >= primal.span[at];
            primal.fraction[at] =
                if whole { WHOLE } else { scaled(primal.level[at], primal.inverse[at], 16).clamp(0, WHOLE) };
        }
        for at in 0..dual.step.len() {
            let moved = u64::from(dual.multiplier[at].abs_diff(dual.anchor[at]));
            dual_travel = dual_travel.saturating_add(if moved == 0 { 0 } else { moved * moved / dual.step[at] as u64 });
        }
        let moved = u64::from(budget.multiplier.abs_diff(budget.anchor));
        dual_travel =
            dual_travel.saturating_add(Ratio::new(moved, budget.step.times(1 << COST_BITS).max(1)).times(moved));
        let factor = Ratio::new(dual_travel, primal_travel).times(1 << 32).clamp(1 << 24, 1 << 40).isqrt().isqrt();
        self.balance = self.balance.scaled(factor).shifted(-8);
    }

    pub fn save(&self, store: &mut Multipliers) {
        let Iterate { model, primal, dual, budget, .. } = &self.iterate;
        for (var, &fraction) in model.vars().iter().zip(primal.fraction.iter()) {
            store.set_fraction(var, fraction);
        }
        for ((id, row), &multiplier) in model.rows().entries().zip(dual.multiplier.iter()) {
            store.set(row, multiplier as u64, model.largest_coefficient(id), self.shift);
        }
        if budget.costs > 0 {
            store.set_rate(Ratio::new(budget.multiplier as u64, self.dearest).shifted(-self.shift));
        }
        store.set_balance(self.balance);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::for_each_model;

    #[test]
    fn the_vector_sweep_is_the_plain_sweep() {
        let mut moved = 0;
        for_each_model(3000, |case| {
            let (model, arena) = (&*case.model, &mut case.arena.scope());
            let start = case.incumbent.selection();
            let [mut vector, mut plain] = [0; 2].map(|_| Pdhg::new(model, start, &case.multipliers, arena).unwrap());
            for discount in 0..4 {
                vector.restart(discount, discount == 0);
                plain.restart(discount, discount == 0);
                for pull in [i32::MAX, 1 << 30, 1 << 20, 0] {
                    vector.iterate.sweep(pull);
                    plain.iterate.plain_sweep(pull);
                    let (Iterate { primal, dual, budget, .. }, twin) = (&vector.iterate, &plain.iterate);
                    assert_eq!((&primal.level, &primal.fraction), (&twin.primal.level, &twin.primal.fraction));
                    assert_eq!((&dual.multiplier, budget.multiplier), (&twin.dual.multiplier, twin.budget.multiplier));
                }
                moved += usize::from(plain.iterate.primal.level != plain.iterate.primal.anchor);
                vector.rebalance();
                plain.rebalance();
            }
        });
        assert!(moved > 3000, "{moved} moved");
    }
}
