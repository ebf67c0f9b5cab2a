//! Finds good prices: a primal-dual gradient method on the linear relaxation, in 32-bit fixed point.
//!
//! Each sweep is reflected and pulled toward the last restart (Halpern's iteration). Steps are scaled by the size that
//! each price is expected to have, and their primal-dual balance is measured again at each restart.

use super::matrix::Matrix;
use super::sweep::{CEILING, COST_BITS, Dual, Primal, Purse, State, capped, scaled};
use super::{Memory, WHOLE};
use crate::arena::{Arena, Full};
use crate::control::{Control, Halt};
use crate::model::Model;
use crate::ratio::{Ratio, bits, root};

/// The largest gain of one variable is scaled to this many bits.
const GAIN_BITS: i32 = 26;

struct Gradient<'a> {
    state: State<'a>,
    /// Prices are weights times `2^shift`.
    shift: i32,
    dearest: u64,
    balance: Ratio,
}

/// Improves the remembered prices for at most about `sweeps` sweeps, or until their bound is below `goal`. `start` gives
/// the share of a variable for which none is remembered, by label.
pub(crate) fn descend(
    model: &Model,
    sweeps: u32,
    goal: i64,
    start: &[u8],
    memory: &mut Memory,
    arena: &mut Arena,
    control: &mut Control,
) -> Result<(), Halt> {
    if model.terms.is_empty() || sweeps == 0 || super::chordal::solve(model, memory, &mut arena.scope(), control)? {
        return Ok(());
    }
    let mut arena = arena.scope();
    let mut gradient = Gradient::new(model, start, memory, &mut arena)?;
    control.tick(4 * model.size())?;
    let goal = Ratio::ONE.shifted(gradient.shift).times((goal - model.offset as i64).max(0) as u64) as i64;
    let mut done = 0;
    while done < sweeps {
        let period = (done / 4).clamp(16, 256);
        gradient.set_steps();
        for sweep in 1..=period {
            gradient.state.sweep(if sweep == period { 0 } else { (u32::MAX / (sweep + 1)) as i32 });
            control.statistics.sweeps += 1;
            control.tick(model.size() / 4 + 16)?;
        }
        done += period;
        let bound = gradient.bound();
        gradient.rebalance();
        control.tick(model.size())?;
        if bound < goal {
            break;
        }
    }
    gradient.save(memory);
    Ok(())
}

impl<'a> Gradient<'a> {
    fn new(model: &'a Model<'a>, start: &[u8], memory: &Memory, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let (vars, terms, signed) = (model.vars.len(), model.terms.len(), model.has_negations());
        let uses = Matrix::new((vars, terms), &|var| model.uses(var), signed, arena)?;
        let literals = Matrix::new((terms, vars), &|term| model.literals(term), signed, arena)?;
        let mut block = arena.alloc(7 * vars + 6 * terms + vars.max(terms) + 3, 0)?;
        let mut take = |len| block.split_off_mut(..len).ok_or(Full);
        let primal = Primal {
            level: take(vars)?,
            anchor: take(vars)?,
            span: take(vars)?,
            inverse: take(vars)?,
            weight: take(vars)?,
            cost: take(vars)?,
            share: take(vars + 1)?,
            uses,
        };
        let dual = Dual {
            price: take(terms + 1)?,
            anchor: take(terms)?,
            step: take(terms)?,
            cap: take(terms)?,
            scale: take(terms)?,
            surplus: take(terms)?,
            literals,
        };
        let state = State { model, primal, dual, purse: Purse::default(), sums: take(vars.max(terms) + 1)? };
        let balance = memory.ratio(memory.labels.balance).unwrap_or(Ratio::ONE);
        let mut gradient = Self { state, shift: 0, dearest: 1, balance };
        gradient.load(start, memory);
        Ok(gradient)
    }

    fn load(&mut self, start: &[u8], memory: &Memory) {
        let State { model, primal, dual, purse, sums } = &mut self.state;
        let (mut top, mut costs, mut rules, total) = (1, 0, 1, model.total_weight());
        for (index, var) in model.vars.iter().enumerate() {
            top = top.max(model.most_gain(index));
            rules = rules.max(model.uses(index).iter().filter(|usage| usage.negated()).count());
            (self.dearest, costs) = (self.dearest.max(var.cost), costs + var.cost);
        }
        let average = Ratio::new(total - model.offset, costs.max(1));
        let expected = memory.rate().min(Ratio::new(total, model.budget.max(1)).max(average)).max(average.shifted(-6));
        // Each rule against a variable may be priced as high as its gain, and their sum must fit too.
        self.shift = GAIN_BITS - bits(top.max(expected.times(self.dearest))) - (bits(rules as u64) - 1).min(12);
        let (weigh, measure) = (Ratio::ONE.shifted(self.shift), Ratio::new(1, self.dearest).shifted(COST_BITS));
        purse.price = capped(memory.rate().shifted(self.shift).times(self.dearest));
        purse.scale = capped(expected.shifted(self.shift).times(self.dearest));
        (purse.budget, purse.costs) = (measure.times(model.budget) as i64, measure.times(costs));

        for (index, var) in model.vars.iter().enumerate() {
            (primal.weight[index], primal.cost[index]) =
                (capped(weigh.times(var.weight)), measure.times(var.cost) as i32);
            primal.share[index] = memory.share(var).unwrap_or(WHOLE * i32::from(start[var.label as usize]));
            sums[index] = primal.weight[index].max(scaled(purse.scale, primal.cost[index], COST_BITS));
        }
        for (index, term) in model.terms.iter().enumerate() {
            let (mut least, mut negated) = (u32::MAX, 0);
            for literal in model.literals(index) {
                least = least.min((sums[literal.index()] as u32).wrapping_sub(1));
                negated += i32::from(literal.negated());
            }
            let cap =
                if term.is_hard() { CEILING } else { capped(weigh.times(term.weight) / u64::from(term.need) + 1) };
            dual.cap[index] = cap;
            dual.scale[index] = least.checked_add(1).map_or(1 << (GAIN_BITS - 2), |least| least as i32).min(cap);
            dual.price[index] = match memory.ratio(term.label) {
                Some(_) => capped(memory.price(term, self.shift)).min(cap),
                None if term.is_hard() => 0,
                None => dual.scale[index] / term.len() as i32,
            };
            dual.surplus[index] = (negated - term.need as i32).wrapping_mul(WHOLE);
        }
    }

    /// Sets the steps for the current balance, and anchors the current shares and prices.
    fn set_steps(&mut self) {
        let State { model, primal, dual, purse, .. } = &mut self.state;
        self.balance = self.balance.max(const { Ratio::ONE.shifted(-10) }).min(const { Ratio::ONE.shifted(2) });
        let balance = self.balance.times(1 << 20);
        let balanced = |scale: u64| capped((scale.min(1 << 39) * balance) >> 20);
        for index in 0..model.vars.len() {
            let scales: u64 = model.uses(index).iter().map(|usage| dual.scale[usage.index()] as u64).sum();
            let span = balanced(scales + scaled(purse.scale, primal.cost[index], COST_BITS) as u64);
            let inverse = u32::MAX / span.max(4) as u32;
            (primal.inverse[index], primal.span[index]) = (inverse as i32, (u32::MAX / inverse + 1) as i32);
            primal.level[index] = scaled(primal.share[index], primal.span[index], 16);
        }
        for (index, term) in model.terms.iter().enumerate() {
            dual.step[index] = (balanced(dual.scale[index] as u64) / term.len() as i32).max(1);
        }
        purse.step = Ratio::new(self.balance.times(purse.scale as u64), purse.costs.max(1));
        primal.anchor.copy_from_slice(primal.level);
        dual.anchor.copy_from_slice(&dual.price[..model.terms.len()]);
        purse.anchor = purse.price;
    }

    /// Roughly the bound that the current prices give.
    fn bound(&mut self) -> i64 {
        self.state.sum_pay();
        let State { model, primal, dual, purse, sums } = &self.state;
        let total = Ratio::ONE.shifted(self.shift).times(model.total_weight() - model.offset);
        let mut bound =
            Ratio::new(purse.price.max(0) as u64, 1 << COST_BITS).times(purse.budget as u64) as i64 + total as i64;
        for ((&pay, &weight), &cost) in sums.iter().zip(primal.weight.iter()).zip(primal.cost.iter()) {
            let net = pay.wrapping_add(weight).wrapping_sub(scaled(purse.price, cost, COST_BITS));
            bound += i64::from(net.max(0)) - i64::from(weight);
        }
        let terms = dual.price.iter().zip(dual.surplus.iter());
        terms.fold(bound, |bound, (&price, &surplus)| bound.wrapping_add(i64::from(price) * i64::from(surplus >> 16)))
    }

    /// Moves the balance toward the one at which both sides travelled equally far, each in its own scale.
    fn rebalance(&mut self) {
        let State { primal, dual, purse, .. } = &mut self.state;
        let (mut primal_travel, mut dual_travel) = (1u64, 1u64);
        for index in 0..primal.level.len() {
            let moved = primal.level[index].wrapping_sub(primal.anchor[index]);
            primal_travel +=
                (i64::from(moved) * i64::from(scaled(moved, primal.inverse[index], 16))).unsigned_abs() >> 16;
            primal.share[index] = scaled(primal.level[index], primal.inverse[index], 16).clamp(0, WHOLE);
        }
        for index in 0..dual.step.len() {
            let moved = u64::from(dual.price[index].abs_diff(dual.anchor[index]));
            dual_travel = dual_travel.saturating_add(moved * moved / dual.step[index] as u64);
        }
        let moved = u64::from(purse.price.abs_diff(purse.anchor));
        dual_travel =
            dual_travel.saturating_add(Ratio::new(moved, purse.step.times(1 << COST_BITS).max(1)).times(moved));
        let factor = root(root(Ratio::new(dual_travel, primal_travel).times(1 << 32).clamp(1 << 24, 1 << 40)));
        self.balance = Ratio::new(self.balance.times(factor << 24), 1 << 32);
    }

    fn save(&self, memory: &mut Memory) {
        let State { model, primal, dual, purse, .. } = &self.state;
        for (var, &share) in model.vars.iter().zip(primal.share.iter()) {
            memory.set_share(var, share);
        }
        for (term, &price) in model.terms.iter().zip(dual.price.iter()) {
            memory.set_price(term, price as u64, self.shift);
        }
        memory.set_ratio(memory.labels.rate, Ratio::new(purse.price as u64, self.dearest).shifted(-self.shift));
        memory.set_ratio(memory.labels.balance, self.balance);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::for_each_model;

    #[test]
    fn the_vector_sweep_is_the_plain_sweep() {
        let mut moved = 0;
        for_each_model(3000, |model, context, arena| {
            let arena = &mut arena.scope();
            let [mut vector, mut plain] =
                [0; 2].map(|_| Gradient::new(model, context.chosen, &context.memory, arena).unwrap());
            for _ in 0..4 {
                vector.set_steps();
                plain.set_steps();
                for pull in [i32::MAX, 1 << 30, 1 << 20, 0] {
                    vector.state.sweep(pull);
                    plain.state.plain_sweep(pull);
                    let (State { primal, dual, purse, .. }, twin) = (&vector.state, &plain.state);
                    assert_eq!((&primal.level, &primal.share), (&twin.primal.level, &twin.primal.share));
                    assert_eq!((&dual.price, purse.price), (&twin.dual.price, twin.purse.price));
                }
                moved += usize::from(plain.state.primal.level != plain.state.primal.anchor);
                vector.rebalance();
                plain.rebalance();
            }
        });
        assert!(moved > 3000, "{moved} moved");
    }
}
