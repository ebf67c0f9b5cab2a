//! Row-weighting local search for set covering (Gao, Yao, Weise and Li, 2015).
//!
//! It keeps a selection that is cheaper than the best cover, and so leaves rows uncovered. Each step swaps sets to cover
//! a random one of those, and every row that is still uncovered gains weight, until some step finds it worth covering.

use crate::base::arena::Arena;
use crate::base::ids::Id;
use crate::base::lists::Stack;
use crate::base::meter::Halt;
use crate::base::random::Random;
use crate::base::ratio::bits;
use crate::base::tuning::REMOVAL_SAMPLE;
use crate::model::{ByRow, ByVar, Model, RowId, VarId};
use crate::stage::{Context, Subproblem};

/// Costs are compared by this many leading bits of the dearest, so that a product with a score fits.
const COST_BITS: i32 = 20;
/// A search ends before its weights can overflow.
const MOST_STEPS: u32 = 1 << 28;

/// Whether a model asks only for the cheapest way to give each row a chosen variable.
pub(crate) fn is_cover(model: &Model) -> bool {
    model.rows().iter().all(|row| row.is_hard() && row.need == 1)
        && model.vars().iter().all(|var| var.weight <= 0)
        && !(model.rows().is_empty() || model.has_negations() || model.has_budget())
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Column {
    /// The weight of the rows that a flip would cover, or uncover.
    score: u64,
    /// Its cost, rounded.
    cost: u32,
    /// The step at which it was last flipped.
    last_flip: u32,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Cover {
    weight: u32,
    /// How many chosen variables it has.
    count: u32,
    /// The exclusive or of their ids, which names the variable when there is one.
    id_xor: u32,
    /// Its place among the uncovered rows.
    place: u32,
}

struct Search<'a> {
    model: &'a Model<'a>,
    values: &'a mut ByVar<u8>,
    columns: &'a mut ByVar<Column>,
    /// Whether a row of the variable has changed since it was dropped. Only then may it come back.
    changed: &'a mut ByVar<bool>,
    rows: &'a mut ByRow<Cover>,
    chosen: Stack<'a, VarId>,
    uncovered: Stack<'a, RowId>,
    value: i64,
    step: u32,
}

/// Searches a model that `is_cover` until its allowance is spent, or the bound is met.
#[inline(never)] // Keeps its locals out of the schedule's frame.
pub(crate) fn row_weighting(sub: &Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let model = sub.model();
    let cx = &mut cx.scope();
    let mut search = Search::new(model, &mut cx.arena)?;
    for (id, _) in model.vars().entries().filter(|(_, var)| cx.ledger.selection()[var.label] == 1) {
        cx.meter.tick(search.add(id))?;
    }
    while search.step < MOST_STEPS {
        search.step += 1;
        if search.uncovered.is_empty() {
            cx.ledger.offer(model, search.values, search.value);
            let Some(at) = search.cheapest_to_drop(None, cx.random) else { break };
            if cx.ledger.closes(sub) {
                break;
            }
            cx.meter.tick(search.drop(at))?;
            continue;
        }
        let row = search.uncovered[cx.random.below(search.uncovered.len())];
        let entering = search.best_to_add(row);
        let mut work = 4 * model.literals(row).len() + 16;
        work += search.add(entering);
        // Drop sets until the selection is cheaper than the best cover again.
        while search.value <= cx.ledger.value()
            && let Some(at) = search.cheapest_to_drop(Some(entering), cx.random)
        {
            work += search.drop(at);
        }
        work += search.weigh_uncovered();
        cx.meter.tick(work)?;
    }
    Ok(())
}

impl<'a> Search<'a> {
    /// With nothing chosen.
    fn new(model: &'a Model<'a>, arena: &mut Arena<'a>) -> Result<Self, Halt> {
        let vars = model.vars().len();
        let rows = model.rows().len();
        let mut search = Self {
            model,
            values: arena.table(vars, 0)?,
            columns: arena.table(vars, Column::default())?,
            changed: arena.table(vars, true)?,
            rows: arena.table(rows, Cover::default())?,
            chosen: Stack::new(vars, arena)?,
            uncovered: Stack::new(rows, arena)?,
            value: model.offset,
            step: 0,
        };
        let dearest = model.vars().iter().map(|var| var.weight.unsigned_abs()).max().unwrap_or(0);
        let dropped_bits = (bits(dearest) - COST_BITS).max(0);
        for (id, var) in model.vars().entries() {
            let cost = (var.weight.unsigned_abs() >> dropped_bits).max(1) as u32;
            search.columns[id] = Column { score: model.uses(id).len() as u64, cost, last_flip: 0 };
        }
        for row in model.rows().ids() {
            search.rows[row] = Cover { weight: 1, count: 0, id_xor: 0, place: search.uncovered.len() as u32 };
            search.uncovered.push(row);
        }
        Ok(search)
    }

    /// Whether the first variable is the better to `add`, which has the greater score for its cost, or else to drop, which
    /// has the lesser. Among equals, it is the one that has waited longer.
    #[inline]
    fn prefers(&self, first: VarId, second: VarId, add: bool) -> bool {
        let first = &self.columns[first];
        let second = &self.columns[second];
        let ours = first.score.saturating_mul(second.cost.into());
        let theirs = second.score.saturating_mul(first.cost.into());
        if ours == theirs { first.last_flip < second.last_flip } else { (ours > theirs) == add }
    }

    fn best_to_add(&self, row: RowId) -> VarId {
        let vars = self.model.literals(row).iter().map(|literal| literal.id());
        let better = |best, var| if self.prefers(var, best, true) { var } else { best };
        vars.filter(|&var| self.changed[var]).reduce(better).unwrap_or(self.model.literals(row)[0].id())
    }

    /// The place of the chosen variable that loses the least for its cost, among a sample if there are many.
    fn cheapest_to_drop(&self, spared: Option<VarId>, random: &mut Random) -> Option<usize> {
        let count = self.chosen.len();
        let sample =
            (0..count.min(REMOVAL_SAMPLE)).map(|at| if count > REMOVAL_SAMPLE { random.below(count) } else { at });
        let better =
            |best: usize, at: usize| if self.prefers(self.chosen[at], self.chosen[best], false) { at } else { best };
        sample.filter(|&at| Some(self.chosen[at]) != spared).reduce(better)
    }

    /// Chooses a variable. Returns the work.
    fn add(&mut self, var: VarId) -> usize {
        debug_assert_eq!(self.values[var], 0);
        let model = self.model;
        // It will uncover just the rows that it now covers, so its own score stays.
        let score = self.columns[var].score;
        let mut work = 0;
        for row in model.uses(var).iter().map(|usage| usage.id()) {
            let Cover { weight, count, id_xor, place } = self.rows[row];
            if count == 0 {
                self.uncovered.swap_remove(place as usize);
                if let Some(&moved) = self.uncovered.get(place as usize) {
                    self.rows[moved].place = place;
                }
                work += self.rescore(row, -i64::from(weight));
            } else if count == 1 {
                self.columns[VarId::new(id_xor as usize)].score -= u64::from(weight);
            }
            self.rows[row].count = count + 1;
            self.rows[row].id_xor = id_xor ^ var.index() as u32;
        }
        self.columns[var] = Column { score, last_flip: self.step, ..self.columns[var] };
        self.values[var] = 1;
        self.value += model[var].weight;
        self.chosen.push(var);
        work + 3 * model.uses(var).len()
    }

    /// Drops the chosen variable at a place. Returns the work, with that of choosing it.
    fn drop(&mut self, at: usize) -> usize {
        let model = self.model;
        let var = self.chosen[at];
        let score = self.columns[var].score;
        let mut work = 0;
        self.chosen.swap_remove(at);
        for row in model.uses(var).iter().map(|usage| usage.id()) {
            let cover = &mut self.rows[row];
            cover.count -= 1;
            cover.id_xor ^= var.index() as u32;
            let Cover { weight, count, id_xor, .. } = *cover;
            if count == 0 {
                cover.place = self.uncovered.len() as u32;
                self.uncovered.push(row);
                work += self.rescore(row, weight.into());
            } else if count == 1 {
                self.columns[VarId::new(id_xor as usize)].score += u64::from(weight);
            }
        }
        self.columns[var] = Column { score, last_flip: self.step, ..self.columns[var] };
        self.values[var] = 0;
        self.changed[var] = false;
        self.value -= model[var].weight;
        work + 3 * model.uses(var).len() + 4 * self.chosen.len().min(REMOVAL_SAMPLE)
    }

    /// Adds to the score of each variable of a row. Returns the work.
    #[inline]
    fn rescore(&mut self, row: RowId, change: i64) -> usize {
        for literal in self.model.literals(row) {
            let score = &mut self.columns[literal.id()].score;
            *score = score.wrapping_add_signed(change);
            self.changed[literal.id()] = true;
        }
        self.model.literals(row).len()
    }

    /// Adds one to the weight of each uncovered row. Returns the work.
    fn weigh_uncovered(&mut self) -> usize {
        let mut work = 0;
        for &row in self.uncovered.iter() {
            self.rows[row].weight += 1;
            self.model.literals(row).iter().for_each(|literal| self.columns[literal.id()].score += 1);
            work += self.model.literals(row).len() + 2;
        }
        work
    }
}
