//! Models that restate another, or a part of it, for a search of their own.
//!
//! Each is labelled afresh: its variables by their indices, and then its rows by the order of those that they come from.

use super::labels::Label;
use super::matrix::{ByVar, HARD, Model, RowId, Var, VarId};
use super::saturation::SaturationCapacity;
use super::writer::{Capacity, Draft, Fault, Slot, Writer};
use crate::base::arena::Arena;
use crate::base::forest::{find, number, unite};
use crate::base::heap::Ranked;
use crate::base::ids::{By, Id};
use crate::base::lists::Lists;
use crate::base::meter::{Halt, Meter};

/// The same problem with only hard rows, and those that saturate. Its variables are the model's, and then a *slack* for each
/// other soft row, which meets the row by itself and gives up the reward.
pub(crate) fn linearize<'a>(
    model: &Model,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<&'a mut Model<'a>, Halt> {
    let rewards: i64 = model.rows().ids().filter(|&row| has_slack(model, row)).map(|row| model[row].reward()).sum();
    let restate = |var: &Var| Restated { cost: var.cost, weight: var.weight, negated: false };
    let slack = |reward: i64| Restated { cost: 0, weight: -reward, negated: false };
    let linear = with_slacks(model, model.budget, model.offset + rewards, restate, slack, arena, meter)?;
    if let Some(witness) = model.witness() {
        linear.follow("linearizing", witness.iter().copied().chain(slacks(model, witness)), model.value_of(witness));
    }
    Ok(linear)
}

/// Whether `linearize` gives a row a slack.
#[inline(always)]
pub(crate) fn has_slack(model: &Model, row: RowId) -> bool {
    !model[row].is_hard() && model.saturation(row).is_none()
}

/// Whether `transpose` puts a variable's negation in its place.
pub(crate) fn is_complemented(var: &Var) -> bool {
    var.weight > 0
}

/// The least cost of a value of `target`, as a model: it maximizes minus the cost, and its budget is the weight that may
/// be lost. Variables and slacks are as in `linearize`. The target must be within the model's range, and the model's own
/// budget is left to the caller. No row may saturate, since a budget cannot count what such a row loses.
pub(crate) fn transpose<'a>(
    model: &Model,
    target: i64,
    spent: u64,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<&'a mut Model<'a>, Halt> {
    debug_assert!(!model.saturates());
    // With every new variable at 0, the assignment has all the weight that there is, and pays for it.
    let cost_at_zero: u64 = model.vars().iter().filter(|var| is_complemented(var)).map(|var| var.cost).sum();
    let offset = -((spent + cost_at_zero) as i64);
    let (_, most_value) = model.value_range();
    let restate = |var: &Var| {
        let negated = is_complemented(var);
        let saving = if negated { var.cost as i64 } else { -(var.cost as i64) };
        Restated { cost: var.weight.unsigned_abs(), weight: saving, negated }
    };
    let slack = |reward: i64| Restated { cost: reward as u64, weight: 0, negated: false };
    let transposed = with_slacks(model, most_value.abs_diff(target), offset, restate, slack, arena, meter)?;
    if let Some(witness) = model.witness().filter(|witness| model.value_of(witness) >= Some(target)) {
        let values = witness.entries().map(|(var, value)| value ^ u8::from(is_complemented(&model[var])));
        let saving = model.evaluate(witness).map(|(cost, _)| -((spent + cost) as i64));
        transposed.follow("transposing", values.chain(slacks(model, witness)), saving);
    }
    Ok(transposed)
}

/// The value of each slack under an assignment.
pub(crate) fn slacks(model: &Model, values: &ByVar<u8>) -> impl Iterator<Item = u8> {
    let soft = model.rows().entries().filter(|&(id, _)| has_slack(model, id));
    soft.map(|(id, row)| u8::from(model.activity(id, values) < row.need))
}

/// A variable of a restated model.
struct Restated {
    cost: u64,
    weight: i64,
    /// Whether it stands for the negation of the original.
    negated: bool,
}

impl Restated {
    fn add_to(&self, draft: &mut Draft) -> Slot {
        draft.add(Var::new(self.cost, self.weight, Label::new(draft.vars.len())))
    }
}

/// A copy of a model in which each variable is restated, and each row that [has a slack](has_slack) is hard.
#[inline(always)]
fn with_slacks<'a>(
    model: &Model,
    budget: u64,
    offset: i64,
    restate: impl Fn(&Var) -> Restated,
    slack: impl Fn(i64) -> Restated,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<&'a mut Model<'a>, Halt> {
    // A slack's coefficient is its row's whole need.
    let is_weighted = |row: RowId| !model.is_unit(row) || (has_slack(model, row) && model[row].need > 1);
    let mut saturations = SaturationCapacity::default();
    model.rows().ids().for_each(|row| saturations.add(model.saturation(row)));
    let capacity = Capacity {
        saturations,
        vars: model.vars().len() + model.rows().ids().filter(|&row| has_slack(model, row)).count(),
        rows: model.rows().len(),
        terms: model.rows().ids().filter(|&row| is_weighted(row)).map(|row| model.literals(row).len() + 1).sum(),
    };
    if capacity.vars > Ranked::MOST_IDS {
        return Err(Halt::Full);
    }
    let mut draft = Draft::new(&capacity, arena)?;
    draft.start(budget, offset);
    draft.set_count = model.sets_end.index();
    let restated = draft.write(arena, |draft, arena| {
        for var in model.vars().iter() {
            restate(var).add_to(draft);
        }
        let mut writer = Writer::new(draft, 0, arena)?;
        for (id, row) in model.rows().entries() {
            meter.tick(4 * model.literals(id).len())?;
            let label = Label::new(capacity.vars + id.index());
            if model.saturation(id).is_some() {
                writer.copy(model, id, Slot::of, label)?;
                continue;
            }
            let terms = model.terms(id).map(|(literal, coefficient)| {
                let negated = literal.negated() != restate(&model[literal.id()]).negated;
                (Slot::of(literal.id()), negated, coefficient)
            });
            let slack_term = (!row.is_hard()).then(|| (slack(row.reward()).add_to(writer.draft), false, row.need));
            for (slot, negated, coefficient) in terms.chain(slack_term) {
                if is_weighted(id) {
                    writer.push_term(slot, negated, coefficient)
                } else {
                    writer.push(slot, negated)?
                }
            }
            writer.close(row.need, HARD, label)?;
        }
        Ok(writer.finish())
    });
    restated.map_err(Fault::halt)
}

/// The connected components of a model. With no budget to share, each is a problem of its own.
pub(crate) struct Components<'a> {
    pub vars: Lists<'a, u32, VarId>,
    pub rows: Lists<'a, u32, RowId>,
    /// Each variable's position in its component.
    slots: &'a ByVar<Slot>,
}

impl<'a> Components<'a> {
    pub fn of(model: &Model, arena: &mut Arena<'a>, meter: &mut Meter) -> Result<Self, Halt> {
        let first = |row: RowId| model.literals(row)[0].id();
        let leaders = number(arena.alloc(model.vars().len(), 0)?);
        for row in model.rows().ids() {
            meter.tick(4 * model.literals(row).len())?;
            let anchor = first(row).index() as u32;
            for literal in model.literals(row) {
                unite(leaders, anchor, literal.id().index() as u32);
            }
        }
        // A leader comes before the rest of its component.
        let components = arena.table::<VarId, u32>(leaders.len(), 0)?;
        let mut count = 0;
        for var in model.vars().ids() {
            let leader = VarId::new(find(leaders, var.index() as u32).index());
            if leader == var {
                components[var] = count;
                count += 1;
            } else {
                components[var] = components[leader];
            }
        }
        let vars = Lists::gather(arena, count.index(), |sink| {
            model.vars().ids().for_each(|var| sink.put(components[var], var))
        })?;
        let rows = Lists::gather(arena, count.index(), |sink| {
            model.rows().ids().for_each(|row| sink.put(components[first(row)], row));
        })?;
        let slots = arena.table(leaders.len(), Slot::ZERO)?;
        for component in 0..count {
            By::of(vars.get(component)).entries().for_each(|(place, &var)| slots[var] = Slot::of(place));
        }
        Ok(Self { vars, rows, slots })
    }

    /// The model of one component, with no budget and no offset.
    pub fn model<'b>(
        &self,
        model: &Model,
        component: u32,
        arena: &mut Arena<'b>,
        meter: &mut Meter,
    ) -> Result<&'b mut Model<'b>, Halt> {
        let vars = self.vars.get(component);
        let rows = self.rows.get(component);
        let mut capacity = Capacity::for_vars(vars.len());
        rows.iter().for_each(|&row| capacity.add_row(model, row));
        let mut draft = Draft::new(&capacity, arena)?;
        draft.set_count = vars.partition_point(|&var| model.is_set(var));
        let part = draft.write(arena, |draft, arena| {
            for (index, &var) in vars.iter().enumerate() {
                draft.add(Var::new(0, model[var].weight, Label::new(index)));
            }
            let mut writer = Writer::new(draft, rows.len(), arena)?;
            for (index, &row) in rows.iter().enumerate() {
                meter.tick(3 * model.literals(row).len())?;
                writer.copy(model, row, |var| self.slots[var], Label::new(vars.len() + index))?;
            }
            Ok(writer.finish())
        });
        let part = part.map_err(Fault::halt)?;
        if let Some(witness) = model.witness() {
            part.follow("splitting", vars.iter().map(|&var| witness[var]), None);
        }
        Ok(part)
    }
}
