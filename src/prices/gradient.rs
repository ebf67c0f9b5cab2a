//! Finds good prices: a primal-dual gradient method on the linear relaxation, in 32-bit fixed point.
//!
//! Each sweep is reflected and pulled toward the last restart (Halpern's iteration). Steps are scaled by the size that
//! each price is expected to have, and their primal-dual balance is measured again at each restart. No result depends
//! on this arithmetic being right, so it wraps on overflow.

use super::{Memory, WHOLE};
use crate::arena::{Arena, Full};
use crate::control::{Control, Halt};
use crate::model::{Literal, Model};
use crate::ratio::{Ratio, bits};

/// The largest gain of one variable is scaled to this many bits.
const GAIN_BITS: i32 = 26;
/// The most that a price or a span may be.
const CEILING: i32 = 1 << 29;
/// Costs are scaled so that the largest is `2^COST_BITS`.
const COST_BITS: i32 = 30;

/// The variables' side. A share is held as a `level` from 0 to its `span`, in the units of prices, so that a step just
/// adds the net gain.
struct Primal<'a> {
    level: &'a mut [i32],
    anchor: &'a mut [i32],
    span: &'a mut [i32],
    /// 2^32 / `span`.
    inverse: &'a mut [i32],
    weight: &'a mut [i32],
    cost: &'a mut [i32],
    /// The reflected share that the terms see.
    share: &'a mut [i32],
}

/// The terms' side.
struct Dual<'a> {
    price: &'a mut [i32],
    anchor: &'a mut [i32],
    step: &'a mut [i32],
    cap: &'a mut [i32],
    /// The expected size of the price.
    scale: &'a mut [i32],
    /// True literals beyond the need when every share is 0, times `WHOLE`.
    surplus: &'a mut [i32],
}

/// The budget's price, for a cost of `2^COST_BITS`.
#[derive(Default)]
struct Purse {
    price: i32,
    anchor: i32,
    scale: i32,
    budget: i64,
    costs: u64,
}

struct Gradient<'a> {
    model: &'a Model<'a>,
    primal: Primal<'a>,
    dual: Dual<'a>,
    purse: Purse,
    purse_step: Ratio,
    /// A sum for each variable or term.
    sums: &'a mut [i32],
    /// Prices are weights times `2^shift`.
    shift: i32,
    dearest: u64,
    balance: Ratio,
}

/// Improves the remembered prices for at most about `sweeps` sweeps. It stops early once their bound is below `goal`
/// or has nearly stopped falling. `start` gives the share of a variable for which none is remembered, by label.
pub(crate) fn descend(
    model: &Model,
    sweeps: u32,
    goal: i64,
    start: &[u8],
    memory: &mut Memory,
    arena: &mut Arena,
    control: &mut Control,
) -> Result<(), Halt> {
    if model.terms.is_empty() {
        return Ok(());
    }
    let mut arena = arena.scope();
    let mut gradient = Gradient::new(model, start, memory, &mut arena)?;
    control.tick(4 * model.size())?;
    let goal = Ratio::new(1, 1).shifted(gradient.shift).times((goal - model.offset as i64).max(0) as u64) as i64;
    let (mut done, mut period) = (0, crate::tune(0, 16) as u32);
    while done < sweeps {
        for sweep in 0..period {
            gradient.sweep(if sweep + 1 == period { None } else { Some(WHOLE / (sweep as i32 + 2)) });
            control.statistics.sweeps += 1;
            control.tick(model.size())?;
        }
        done += period;
        period = period.max((done / crate::tune(1, 4) as u32).min(crate::tune(2, 256) as u32));
        let bound = gradient.bound();
        gradient.restart();
        crate::trace!(
            "  sweeps {done} bound {} balance {}",
            bound as f64 / 2f64.powi(gradient.shift) + model.offset as f64,
            gradient.balance.times(1000)
        );
        if bound < goal {
            break;
        }
    }
    gradient.save(memory);
    Ok(())
}

/// `a * b / 2^shift`, wrapping.
#[inline(always)]
fn scaled(a: i32, b: i32, shift: i32) -> i32 {
    ((i64::from(a) * i64::from(b)) >> shift) as i32
}

/// The point after `from` on the way to `to`: with a `pull`, reflected through `to` and drawn that much to `anchor`.
#[inline(always)]
fn advance(from: i32, to: i32, anchor: i32, pull: Option<i32>) -> i32 {
    let reflected = to.wrapping_add(to).wrapping_sub(from);
    pull.map_or(to, |pull| reflected.wrapping_add(scaled(anchor.wrapping_sub(reflected), pull, 16)))
}

#[inline(always)]
fn signed_sum(literals: &[Literal], values: &[i32]) -> i32 {
    literals.iter().fold(0i32, |sum, literal| {
        let value = values[literal.index()];
        sum.wrapping_add(if literal.negated() { value.wrapping_neg() } else { value })
    })
}

fn capped(value: u64) -> i32 {
    value.min(CEILING as u64) as i32
}

impl<'a> Gradient<'a> {
    fn new(model: &'a Model<'a>, start: &[u8], memory: &Memory, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let (vars, terms) = (model.vars.len(), model.terms.len());
        let mut block = arena.alloc(7 * vars + 6 * terms + vars.max(terms), 0)?;
        let mut take = |len| block.split_off_mut(..len).ok_or(Full);
        let primal = Primal {
            level: take(vars)?,
            anchor: take(vars)?,
            span: take(vars)?,
            inverse: take(vars)?,
            weight: take(vars)?,
            cost: take(vars)?,
            share: take(vars)?,
        };
        let dual = Dual {
            price: take(terms)?,
            anchor: take(terms)?,
            step: take(terms)?,
            cap: take(terms)?,
            scale: take(terms)?,
            surplus: take(terms)?,
        };
        let balance = memory.ratio(memory.labels.balance).unwrap_or(Ratio::new(crate::tune(3, 100) as u64, 100));
        let sums = take(vars.max(terms))?;
        let mut gradient = Self {
            model,
            primal,
            dual,
            purse: Purse::default(),
            purse_step: Ratio::ZERO,
            sums,
            shift: 0,
            dearest: 1,
            balance,
        };
        gradient.load(start, memory);
        gradient.set_steps();
        Ok(gradient)
    }

    fn load(&mut self, start: &[u8], memory: &Memory) {
        let Self { model, primal, dual, purse, .. } = self;
        let (mut top, mut costs) = (1, 0);
        for (index, var) in model.vars.iter().enumerate() {
            top = top.max(model.most_gain(index));
            (self.dearest, costs) = (self.dearest.max(var.cost), costs + var.cost);
        }
        let average = Ratio::new(model.total_weight() - model.offset, costs.max(1));
        let expected = memory
            .rate()
            .clamp(average.shifted(-6), Ratio::new(model.total_weight(), model.budget.max(1)).max(average));
        self.shift = GAIN_BITS - bits(top.max(expected.times(self.dearest)));
        let (weigh, measure) = (Ratio::new(1, 1).shifted(self.shift), Ratio::new(1, self.dearest).shifted(COST_BITS));
        purse.price = capped(memory.rate().shifted(self.shift).times(self.dearest));
        purse.scale = capped(expected.shifted(self.shift).times(self.dearest));
        (purse.budget, purse.costs) = (measure.times(model.budget) as i64, measure.times(costs));

        for (index, var) in model.vars.iter().enumerate() {
            (primal.weight[index], primal.cost[index]) =
                (capped(weigh.times(var.weight)), measure.times(var.cost) as i32);
            primal.share[index] = memory.share(var).unwrap_or(WHOLE * i32::from(start[var.label as usize]));
            self.sums[index] = primal.weight[index].max(scaled(purse.scale, primal.cost[index], COST_BITS));
        }
        for (index, term) in model.terms.iter().enumerate() {
            let literals = model.literals(index);
            let sizes = literals.iter().map(|literal| self.sums[literal.index()]).filter(|&size| size > 0);
            let cap =
                if term.is_hard() { CEILING } else { capped(weigh.times(term.weight) / u64::from(term.need) + 1) };
            dual.cap[index] = cap;
            dual.scale[index] = sizes.min().unwrap_or(1 << (GAIN_BITS - 2)).min(cap);
            dual.price[index] = match memory.ratio(term.label) {
                Some(_) => capped(memory.price(term, self.shift)).min(cap),
                None if term.is_hard() => 0,
                None => dual.scale[index] / term.len() as i32,
            };
            let negated = literals.iter().filter(|literal| literal.negated()).count() as i32;
            dual.surplus[index] = (negated - term.need as i32).wrapping_mul(WHOLE);
        }
    }

    /// Sets the steps for the current balance, and anchors the current shares and prices.
    fn set_steps(&mut self) {
        let Self { model, primal, dual, purse, .. } = self;
        self.balance = self.balance.clamp(Ratio::new(1, 1 << 10), Ratio::new(16, 1));
        let emphasis = Ratio::new(crate::tune(4, 100) as u64, 100);
        let purse_scale = capped(emphasis.times(purse.scale as u64));
        for index in 0..model.vars.len() {
            let scales: u64 = model.uses(index).iter().map(|usage| dual.scale[usage.index()] as u64).sum();
            let span = capped(self.balance.times(scales + scaled(purse_scale, primal.cost[index], COST_BITS) as u64));
            let inverse = u32::MAX / span.max(4) as u32;
            (primal.inverse[index], primal.span[index]) = (inverse as i32, (u32::MAX / inverse + 1) as i32);
            primal.level[index] = scaled(primal.share[index], primal.span[index], 16);
        }
        for (index, term) in model.terms.iter().enumerate() {
            dual.step[index] = (capped(self.balance.times(dual.scale[index] as u64)) / term.len() as i32).max(1);
        }
        self.purse_step = Ratio::new(self.balance.times(purse_scale as u64), purse.costs.max(1));
        primal.anchor.copy_from_slice(primal.level);
        dual.anchor.copy_from_slice(dual.price);
        purse.anchor = purse.price;
    }

    fn gather_pay(&mut self) {
        for (index, sum) in self.sums[..self.model.vars.len()].iter_mut().enumerate() {
            *sum = signed_sum(self.model.uses(index), self.dual.price);
        }
    }

    /// One step of the shares, then of the prices.
    fn sweep(&mut self, pull: Option<i32>) {
        self.gather_pay();
        let Self { model, primal, dual, purse, sums, .. } = self;
        let mut spent = -purse.budget;
        for index in 0..primal.level.len() {
            let toll = scaled(purse.price, primal.cost[index], COST_BITS);
            let level = primal.level[index];
            let moved = level.wrapping_add(sums[index]).wrapping_add(primal.weight[index]).wrapping_sub(toll);
            let next = moved.max(0).min(primal.span[index]);
            let share = scaled(next.wrapping_add(next).wrapping_sub(level), primal.inverse[index], 16);
            primal.share[index] = share;
            spent += (i64::from(share) * i64::from(primal.cost[index])) >> 16;
            primal.level[index] = advance(level, next, primal.anchor[index], pull);
        }
        for (index, sum) in sums[..model.terms.len()].iter_mut().enumerate() {
            *sum = signed_sum(model.literals(index), primal.share);
        }
        for index in 0..dual.price.len() {
            let price = dual.price[index];
            let moved = price.wrapping_sub(scaled(sums[index].wrapping_add(dual.surplus[index]), dual.step[index], 16));
            dual.price[index] = advance(price, moved.max(0).min(dual.cap[index]), dual.anchor[index], pull);
        }
        let rise = capped(self.purse_step.times(spent.unsigned_abs())) * spent.signum() as i32;
        purse.price = advance(purse.price, purse.price.wrapping_add(rise).clamp(0, CEILING), purse.anchor, pull);
    }

    /// Roughly the bound that the current prices give.
    fn bound(&mut self) -> i64 {
        self.gather_pay();
        let Self { model, primal, dual, purse, sums, .. } = self;
        let weigh = Ratio::new(1, 1).shifted(self.shift);
        let mut bound = ((i128::from(purse.budget) * i128::from(purse.price)) >> COST_BITS) as i64;
        for index in 0..primal.level.len() {
            let toll = scaled(purse.price, primal.cost[index], COST_BITS);
            bound += (i64::from(sums[index]) + i64::from(primal.weight[index]) - i64::from(toll)).max(0);
        }
        for (index, term) in model.terms.iter().enumerate() {
            bound +=
                weigh.times(term.reward()) as i64 + i64::from(dual.price[index]) * i64::from(dual.surplus[index] >> 16);
        }
        bound
    }

    /// Moves the balance toward the one at which both sides travelled equally far, each in its own scale.
    fn restart(&mut self) {
        let Self { primal, dual, purse, .. } = self;
        let (mut primal_travel, mut dual_travel) = (1u64, 1u64);
        for index in 0..primal.level.len() {
            let moved = primal.level[index].wrapping_sub(primal.anchor[index]);
            primal_travel +=
                (i64::from(moved) * i64::from(scaled(moved, primal.inverse[index], 16))).unsigned_abs() >> 16;
            primal.share[index] = scaled(primal.level[index], primal.inverse[index], 16).clamp(0, WHOLE);
        }
        for index in 0..dual.price.len() {
            let moved = u64::from(dual.price[index].abs_diff(dual.anchor[index]));
            dual_travel = dual_travel.saturating_add(moved * moved / dual.step[index] as u64);
        }
        let moved = u64::from(purse.price.abs_diff(purse.anchor));
        dual_travel =
            dual_travel.saturating_add(Ratio::new(moved, self.purse_step.times(1 << COST_BITS).max(1)).times(moved));
        let factor = Ratio::new(dual_travel, primal_travel).times(1 << 32).clamp(1 << 24, 1 << 40).isqrt().isqrt();
        self.balance = Ratio::new(self.balance.times(factor << 24), 1 << 32);
        self.set_steps();
    }

    fn save(&self, memory: &mut Memory) {
        for (var, &share) in self.model.vars.iter().zip(self.primal.share.iter()) {
            memory.set_share(var, share);
        }
        for (term, &price) in self.model.terms.iter().zip(self.dual.price.iter()) {
            memory.set_price(term, price as u64, self.shift);
        }
        memory.set_ratio(memory.labels.rate, Ratio::new(self.purse.price as u64, self.dearest).shifted(-self.shift));
        memory.set_ratio(memory.labels.balance, self.balance);
    }
}
