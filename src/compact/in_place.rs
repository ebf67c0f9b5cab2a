//! Solves the Lagrangian dual of what some [`Decisions`] leave, in place: plain PDHG (Chambolle and Pock, 2011) over the
//! caller's arrays.
//!
//! It copies no matrix and keeps no anchors, so it converges more slowly than [`descend`](crate::bound::descend) in a
//! fraction of the memory.
//!
//! For the least cost, the budget's rate is fixed, and a target becomes a limit on the weight that may be lost. That limit's
//! multiplier, the *loss rate*, times an element's weight is the most that the element pays. It moves between periods.

use super::decisions::Decisions;
use super::load::load;
use super::logarithm::logarithm;
use super::penalties::{Penalties, Rivals};
use super::point::Point;
use super::program::{BUDGET, COUNT, FRACTION_BITS, ONE, Program, times, within};
use super::residual::read_label;
use super::scales::{Scales, scale_down, scale_up};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{ElementId, Id, SetId};
use crate::base::meter::{ABOVE_ALL, Halt, Meter};
use crate::base::ratio::Ratio;
use crate::base::tuning::*;
use crate::bound::Lagrangian;
use crate::model::{Model, RowId};

pub(crate) struct InPlace<'a> {
    pub point: Point<'a>,
    scales: Scales,
    /// The sweeps of a period that has paused.
    sweeps: u32,
}

/// What a period of pricing has shown of a node that is still open.
#[derive(Clone, Copy)]
pub(crate) struct Priced {
    /// No selection that reaches the cutoff is worth more.
    pub bound: i64,
    /// The least by which the bound has passed the cutoff, in scaled value.
    pub gap: i64,
    /// The free set that is the most fractional for its size, unless none is left.
    pub split: Option<SetId>,
}

/// No feasible selection reaches the cutoff.
struct Closed;

impl<'a> InPlace<'a> {
    /// It must be [restarted](Self::restart) before it prices.
    pub fn new(point: Point<'a>) -> Self {
        Self { point, scales: Scales::default(), sweeps: 0 }
    }

    /// Takes up the decisions' objective. It starts from an `earlier` point if that is as long as its own.
    pub fn restart(&mut self, decisions: &Decisions, earlier: &[u32]) {
        let (scales, budget_binds) = Scales::new(decisions);
        self.scales = scales;
        if earlier.len() == self.point.0.len() {
            return self.point.0.copy_from_slice(earlier);
        }
        self.point.0.fill(0);
        if decisions.seeks_least_cost() {
            // At first, an element of mean weight is worth half a set.
            let problem = decisions.problem;
            let mean_weight = logarithm(problem.total_weight() as u64) - logarithm(problem.element_count() as u64);
            self.point.move_loss_rate(logarithm(scales.expected[COUNT] as u64 / 2) - mean_weight);
        } else {
            let limit = if budget_binds { BUDGET } else { COUNT };
            self.point.set_rate(limit, scales.expected[limit]);
        }
    }

    /// Sweeps for a period, or the rest of one, and decides the sets that their penalties decide. There is no result if
    /// no feasible selection reaches `cutoff`. The free sets must fit.
    #[inline(never)] // Keeps the program off the stack while the DP runs.
    pub fn price(
        &mut self,
        decisions: &mut Decisions,
        cutoff: i64,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Option<Priced>, Halt> {
        let first_sweep = core::mem::take(&mut self.sweeps);
        let Some(program) = &mut load(decisions, &self.scales, &self.point, &mut arena.scope())? else {
            return Ok(None);
        };
        meter.tick(IN_PLACE_LOAD_SWEEPS * program.work)?;
        let base = decisions.base_value();
        let goal = scale_up(cutoff - base, self.scales.value_shift).max(program.least);
        let mut bound = 0;
        let mut best_bound = i64::MAX;
        // The last sweep takes no step, so that its bound is that of the multipliers which fix the sets below.
        for sweep in first_sweep..IN_PLACE_PERIOD + 1 {
            let advance = sweep < IN_PLACE_PERIOD;
            if sweep > first_sweep && advance && meter.is_step_over() {
                self.store(decisions, program);
                self.sweeps = sweep;
                return Err(Halt::Paused);
            }
            meter.statistics.sweeps += 1;
            meter.tick(program.work)?;
            bound = program.sweep(decisions, advance);
            best_bound = best_bound.min(bound);
            if bound < goal {
                return Ok(None);
            }
        }
        self.store(decisions, program);
        if decisions.shortfall() > Some(0) {
            meter.tick(program.work)?;
            let excess = logarithm(price_of_loss(decisions, program)) - logarithm(program.loss_price as u64);
            let step = times(excess, LOSS_RATE_DAMPING);
            self.point.move_loss_rate(within(step, -MOST_LOSS_RATE_STEP, MOST_LOSS_RATE_STEP));
        }

        meter.tick(IN_PLACE_PENALTY_SWEEPS * program.work)?;
        let Ok(split) = self.fix_sets(decisions, program, bound - goal) else { return Ok(None) };
        let bound = base + scale_down(best_bound, -self.scales.value_shift).min(ABOVE_ALL);
        Ok(Some(Priced { bound, gap: best_bound - goal, split }))
    }

    /// Decides each set that has a penalty above the `gap` of the program's bound. Returns the free set to split on.
    fn fix_sets(
        &mut self,
        decisions: &mut Decisions,
        program: &mut Program,
        gap: i64,
    ) -> Result<Option<SetId>, Closed> {
        let gap = gap.min(i32::MAX.into()) as i32;
        let rivals = Rivals::new(decisions, program);
        let mut split = None;
        let mut best_score = 0;
        for (at, column) in decisions.free().zip(rivals.columns()) {
            let set = decisions.set(at);
            let Penalties { if_chosen, if_ruled_out } = rivals.penalties(decisions, set, column);
            let fraction = within(column.fraction, 0, ONE);
            self.point.set_fraction(set, fraction + column.step_for(if_ruled_out - if_chosen));
            let must_choose = if_ruled_out > gap;
            let must_rule_out = if_chosen > gap;
            if must_choose || must_rule_out {
                if (must_choose && must_rule_out) || !decisions.decide(at, must_choose) {
                    return Err(Closed);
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
        Ok(split)
    }

    /// Keeps the point that a program has reached.
    fn store(&mut self, decisions: &Decisions, program: &Program) {
        for (&set, column) in decisions.free_sets().iter().zip(program.columns.iter()) {
            self.point.set_fraction(set, column.fraction);
        }
        for (multiplier, row) in self.point.multipliers_mut(decisions.problem).iter_mut().zip(program.rows.iter()) {
            if row.ceiling > 0 {
                *multiplier = row.multiplier as u32;
            }
        }
        if !decisions.seeks_least_cost() {
            self.point.set_rate(BUDGET, program.limits[BUDGET].rate);
        }
        self.point.set_rate(COUNT, program.limits[COUNT].rate);
    }

    /// The same multipliers for the [`residual`](super::residual::residual) model, whose budget may be `counting` sets. The
    /// bound lies in the arena, to keep it off the stack.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    pub fn lagrangian<'m>(
        &self,
        decisions: &Decisions,
        model: &Model,
        counting: bool,
        arena: &mut Arena<'m>,
    ) -> Result<&'m Lagrangian<'m>, Full> {
        let Self { point, scales, .. } = self;
        let unscaled = |price: i32| Ratio::whole(price.max(0) as u32).shifted(-scales.value_shift);
        let rate = if decisions.seeks_least_cost() {
            point.loss_rate().shifted(-scales.value_shift)
        } else if counting {
            unscaled(point.rate(COUNT))
        } else {
            unscaled(point.rate(BUDGET)).shifted(scales.cost_shift - FRACTION_BITS as i32)
        };
        let multiplier_of = |row: RowId| {
            let (index, is_maximum) = read_label(model[row].label);
            unscaled(match point.multipliers(decisions.problem).get(index) {
                Some(&word) if is_maximum => word.wrapping_neg() as i32,
                Some(&word) => word as i32,
                None => point.rate(COUNT),
            })
        };
        let place = arena.reserve::<_, { Lagrangian::BYTES }>()?;
        Ok(place.write(Lagrangian::of(model, rate, multiplier_of, arena)?))
    }
}

/// The price of the weight that a program's fractions lose.
fn price_of_loss(decisions: &Decisions, program: &mut Program) -> u64 {
    for (&set, column) in decisions.free_sets().iter().zip(program.columns.iter()) {
        for element in decisions.elements(set) {
            program.rows[element.index()].add(column.fraction);
        }
    }
    let mut price = 0;
    for (index, row) in program.rows[..decisions.element_count()].iter().enumerate() {
        let element = ElementId::new(index);
        if !decisions.is_required(element) {
            let missing = ((decisions.lack(element) << FRACTION_BITS) as i32).wrapping_sub(row.activity);
            price += times(row.ceiling, within(missing, 0, 2 * ONE - 1)) as u64;
        }
    }
    price
}
