//! Solves a band of neighbouring budgets with one set of multipliers and one core.
//!
//! An assignment's penalties, the unspent budget aside, do not depend on the budget. So a core that holds every
//! assignment within a slack of the least penalty holds them for every budget, and all others lie below the Lagrangian
//! bound less that slack, which is a line. Wherever the core's Pareto list reaches that line, it is the optimum.

use super::core_dp::growth::Core;
use super::core_dp::job::DpSlot;
use super::core_dp::loose;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, UNLIMITED};
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::bound::{Lagrangian, Multipliers};
use crate::dp::{Cells, Circuit, Entry, Pareto, Pruning};
use crate::model::{ByVar, Label, Model, VarId};
use crate::stage::Subproblem;

pub(crate) struct Band<'a> {
    sub: Subproblem<'a>,
    core: &'a mut Core<'a>,
    margins: &'a mut ByVar<i64>,
    most_cost: u64,
}

/// The Pareto list of the assignments within a slack, by rising cost and rising value.
pub(crate) struct Listing<'a> {
    /// Every affordable assignment is matched or beaten by a listed one, or else pays at least this in penalties.
    pub others_pay: i64,
    /// Whether a greater slack would list no more.
    pub is_widest: bool,
    entries: &'a [Entry],
    cells: Cells<'a>,
    /// The reference assignment, and the variables in which an entry may differ from it.
    values: &'a mut ByVar<u8>,
    loose: &'a [VarId],
    /// The cost and value of the first entry. An entry's own figures are good only for differences.
    first_cost: u64,
    first_value: i64,
    shift: u32,
}

impl<'a> Band<'a> {
    /// The model must suit every budget up to `most_cost`, whichever it was priced at.
    pub fn new(
        model: &'a Model<'a>,
        lagrangian: &'a Lagrangian<'a>,
        ranks: &'a By<Label, u32>,
        multipliers: &Multipliers,
        most_cost: u64,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let margins = arena.table(model.vars().len(), 0)?;
        let multipliers = Multipliers::over(arena.alloc(multipliers.entries().len(), 0)?, multipliers.entries());
        let sub = Subproblem::whole(model, model.value_range().1, multipliers, ranks);
        Ok(Self { core: Core::new(&sub, lagrangian, UNLIMITED, arena)?, sub, margins, most_cost })
    }

    /// Lists the affordable assignments within `slack` of the core's least penalty, unless none of those is feasible.
    pub fn list<'l>(
        &mut self,
        slack: i64,
        arena: &mut Arena<'l>,
        meter: &mut Meter,
    ) -> Result<Option<Listing<'l>>, Halt> {
        let core = &mut *self.core;
        let sub = &self.sub;
        let model = sub.model();
        let lagrangian = core.lagrangian;
        let gap = lagrangian.gap(BELOW_ALL);
        let dp = &mut DpSlot::new(arena.scope());
        let mut loss = core.grow(sub, slack.min(gap), gap, dp, meter)?;
        while core.rejoin() {
            loss = core.grow(sub, slack.min(gap), gap, dp, meter)?;
        }
        let slack = slack.min(gap - loss);
        if slack < 0 {
            return Ok(None);
        }
        core.margins(sub, self.margins, dp, meter)?;
        loose::list(model, core, self.margins, slack, &mut arena.scope(), meter)?;
        let values = By::of_mut(arena.copy(core.values)?);
        let loose = &*arena.copy(&core.vars)?;
        let (region, places) = core.region(sub, slack, gap);
        let Some(mut circuit) = Circuit::of(&region, places, arena, meter)? else { return Ok(None) };

        let pruning = Pruning { rate: lagrangian.rate, least: 0, most_cost: self.most_cost as i64, trim: 0 };
        let mut lists = Pareto::new(&mut circuit, &region, slack, pruning, arena, meter)?;
        // Each cost is priced and rounded alone, and the pruning rounds their sums.
        let rounding = 2 * (loose.len() + 2 * lists.trees() + 2) as i64;
        let start = sum_trees(&mut lists, Pruning { least: -slack - rounding, ..pruning }, meter)?;
        let (entries, mut cells) = lists.finish();
        let entries = &entries[start..];
        meter.tick(model.size())?;
        let Some(first) = entries.first() else { return Ok(None) };
        cells.apply(first.flips, values);
        let totals = model.evaluate(values);
        cells.apply(first.flips, values);
        let Some((first_cost, first_value)) = totals else { return Ok(None) };
        let affordable =
            entries.partition_point(|entry| first_cost + (entry.cost - first.cost) as u64 <= self.most_cost);
        Ok(Some(Listing {
            others_pay: loss + slack + 1,
            is_widest: loss + slack == gap,
            entries: &entries[..affordable],
            cells,
            values,
            loose,
            first_cost,
            first_value,
            shift: lagrangian.shift,
        }))
    }
}

/// Sums the trees' lists, and returns where the result starts.
///
/// Together the trees' best entries pay at least the core's least penalty, and no tree can pay less than its own best.
/// So a sum that has lost more than the slack against those entries, which `pruning.least` allows for, is out.
fn sum_trees(lists: &mut Pareto, mut pruning: Pruning, meter: &mut Meter) -> Result<usize, Halt> {
    let start = lists.len();
    lists.push(Entry::default())?;
    for tree in 0..lists.trees() {
        let tree = lists.tree(tree);
        let reduced_gain = |entry: &Entry| entry.gain - pruning.rate.times_signed(entry.cost);
        let best = lists.entries()[tree.clone()].iter().map(reduced_gain).max().unwrap_or(0);
        pruning.least = pruning.least.saturating_add(best);
        lists.extend(start, tree, &pruning, meter)?;
        lists.seal(start, meter)?;
    }
    Ok(start)
}

impl Listing<'_> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// An entry's cost and value.
    pub fn point(&self, at: usize) -> (u64, i64) {
        let extra_cost = self.entries[at].cost - self.entries[0].cost;
        let extra_gain = self.entries[at].gain - self.entries[0].gain;
        (self.first_cost + extra_cost as u64, self.first_value + (extra_gain >> self.shift))
    }

    /// The assignment from which the entries differ.
    pub fn reference(&self) -> &ByVar<u8> {
        self.values
    }

    /// Shows a task an entry's assignment, and the variables in which it may differ from the reference.
    pub fn with<T>(&mut self, at: usize, task: impl FnOnce(&ByVar<u8>, &[VarId]) -> T) -> T {
        self.cells.apply(self.entries[at].flips, self.values);
        let result = task(self.values, self.loose);
        self.cells.apply(self.entries[at].flips, self.values);
        result
    }
}
