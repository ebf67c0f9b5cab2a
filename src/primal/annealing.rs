//! Simulated annealing by swaps, for coverage under a count limit.
//!
//! A move lifts a chosen variable, and tries a few others in its place: some that share a row with it, and some from
//! anywhere. A trial reads one column, so dense rows do not slow it as they do the tabu search.

use crate::base::ids::Id;
use crate::base::lists::Stack;
use crate::base::meter::{Halt, Meter};
use crate::base::random::Random;
use crate::base::ratio::Ratio;
use crate::base::tuning::{ANNEALING_COLDNESS, ANNEALING_TRIALS};
use crate::model::{ByRow, ByVar, Model, VarId};
use crate::stage::{Context, Subproblem};

/// Whether a model's only rule is a limit on the number of chosen variables, and choosing one breaks no row.
pub(crate) fn is_counted(model: &Model) -> bool {
    let cost = model.vars().iter().next().map_or(0, |var| var.cost);
    model.has_budget()
        && model.vars().iter().all(|var| var.cost == cost)
        && model.rows().iter().all(|row| !row.is_hard())
        && !(model.rows().is_empty() || model.has_negations())
}

struct Swaps<'a> {
    model: &'a Model<'a>,
    values: &'a mut ByVar<u8>,
    activities: &'a mut ByRow<u64>,
    value: i64,
}

/// Cools the best selection of a model that `is_counted`, over about `work`.
#[inline(never)]
pub(crate) fn anneal(work: u64, sub: &Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let (model, vars) = (sub.model(), sub.model().vars().len());
    let cx = &mut cx.scope();
    let (values, activities) = (cx.arena.table(vars, 0)?, cx.arena.table(model.rows().len(), 0)?);
    let mut swaps = Swaps { model, values, activities, value: model.offset };

    // Presolve may have dropped part of the best selection, or taken some of its budget.
    let (mut chosen, mut room) = (Stack::new(vars, &mut cx.arena)?, model.budget);
    for best in [1, 0] {
        for var in model.vars().ids().filter(|&var| cx.ledger.selection()[model[var].label] == best) {
            let Some(left) = room.checked_sub(model[var].cost) else { break };
            room = left;
            chosen.push(var);
            swaps.add(var, swaps.gain(var));
        }
    }
    cx.meter.tick(2 * model.size())?;
    if chosen.is_empty() {
        return Ok(());
    }

    let (worth, count) = (swaps.value.abs_diff(model.offset), chosen.len() as u64);
    let cooling = Ratio::new(worth, (count * ANNEALING_COLDNESS).saturating_mul(work));
    let end = cx.meter.work().saturating_add(work);
    while cx.meter.work() < end && !cx.ledger.closes(sub) {
        let (temperature, at) = (cooling.scaled(end - cx.meter.work()), cx.random.below(chosen.len()));
        chosen[at] = swaps.replace(chosen[at], temperature, cx.random, cx.meter)?;
        if swaps.value > cx.ledger.value() && !model.withholds(swaps.value) {
            cx.ledger.offer(model, swaps.values, swaps.value);
            cx.meter.tick(vars)?;
        }
    }
    Ok(())
}

/// A loss that is acceptable this time. Each further `temperature` halves its odds.
fn tolerance(temperature: Ratio, random: &mut Random) -> i64 {
    let draw = random.next();
    let sixteenths = 16 * u64::from(draw.leading_zeros()) + draw % 16;
    (temperature.times(sixteenths) / 16) as i64
}

impl Swaps<'_> {
    /// Returns the variable that takes the place of a chosen one, which may be the same.
    fn replace(
        &mut self,
        out: VarId,
        temperature: Ratio,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Result<VarId, Halt> {
        let (mut pick, mut gain) = (out, self.drop(out));
        let mut work = 3 * self.model.uses(out).len();
        for trial in 0..ANNEALING_TRIALS {
            let near = if trial % 2 == 0 { self.neighbour(pick, random) } else { None };
            let var = near.unwrap_or_else(|| VarId::new(random.below(self.values.len())));
            if self.values[var] == 0 {
                let offered = self.gain(var);
                if offered >= gain.saturating_sub(tolerance(temperature, random)) {
                    (pick, gain) = (var, offered);
                }
            }
            work += self.model.uses(var).len() + 16;
        }
        self.add(pick, gain);
        meter.tick(work).map(|()| pick)
    }

    /// A random variable in a random row of another.
    fn neighbour(&self, var: VarId, random: &mut Random) -> Option<VarId> {
        let uses = self.model.uses(var);
        let row = self.model.literals(uses.get(random.below(uses.len().max(1)))?.id());
        row.get(random.below(row.len())).map(|literal| literal.id())
    }

    /// What a variable that is not chosen would add.
    fn gain(&self, var: VarId) -> i64 {
        self.model.column(var).fold(self.model[var].weight, |gain, (usage, coefficient)| {
            let (row, activity) = (&self.model[usage.id()], self.activities[usage.id()]);
            gain + row.reward() * i64::from((activity < row.need) & (activity + coefficient >= row.need))
        })
    }

    fn add(&mut self, var: VarId, gain: i64) {
        self.model.column(var).for_each(|(usage, coefficient)| self.activities[usage.id()] += coefficient);
        (self.values[var], self.value) = (1, self.value + gain);
    }

    /// Returns the loss.
    fn drop(&mut self, var: VarId) -> i64 {
        self.model.column(var).for_each(|(usage, coefficient)| self.activities[usage.id()] -= coefficient);
        let loss = self.gain(var);
        (self.values[var], self.value) = (0, self.value - loss);
        loss
    }
}
