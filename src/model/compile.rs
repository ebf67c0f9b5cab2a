//! Turns a problem into a model. Required, forbidden and unaffordable sets get no variable.

use super::cliques::Conflicts;
use super::elements::{self, Offers};
use super::labels::{Label, Labels};
use super::matrix::{Model, Var, VarId};
use super::rules::Rules;
use super::source::{Budgets, Source};
use super::writer::{Capacity, Draft, Fault, Slot, Writer, Written};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id, SetId, ids};
use crate::base::meter::{Halt, Meter};
use crate::base::tuning::ELBOW_ROOM;
use crate::problem::{Problem, Rule};

/// Compiles the problem under a budget. `fixed` receives 1 for each required set, and 0 for every other variable label.
#[inline(never)] // Keeps the draft off the stack during the search.
pub(crate) fn compile<'a>(
    problem: &Problem,
    budget: u64,
    budgets: Budgets,
    fixed: &mut By<Label, u8>,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<&'a mut Model<'a>, Fault> {
    let parts = problem.parts();
    let labels = &Labels::new(&problem.counts());
    fixed.fill(0);
    let required = By::<SetId, u8>::of_mut(fixed);
    let Remainder { budget, places, earned } = take_required_sets(problem, budget, required)?;

    let capacity = Capacity {
        vars: problem.set_count() + elements::most_vars(problem),
        rows: labels.count() - labels.var_count(),
        terms: elements::most_terms(problem) + 2 * parts.limit_sets.len(),
        saturations: elements::most_saturations(problem),
    };
    let mut draft = Draft::new(&capacity, arena)?;
    let free_bytes = arena.free_bytes();
    // The stronger forms are tried first, where there are any. If they leave too little memory, the lean ones follow.
    let mut lean = problem.counts().offers == 0 && parts.conflicts.is_empty();
    loop {
        draft.start(budget, earned);
        let mut rows_fit = false;
        let model = draft.write(arena, |draft, arena| {
            let slots = place_sets(problem, required, draft, arena)?;
            meter.tick(problem.set_count())?;
            let source = Source { problem, labels, slots, lean };
            let (literals, rows) = write_rows(&source, budgets, places, draft, arena, meter)?;
            // Each literal is also listed by its variable, where it may get a coefficient of twice its size.
            let is_unit =
                parts.offer_amounts.is_empty() && parts.limit_sets.is_empty() && capacity.saturations.detections == 0;
            let copies = if is_unit { 2 } else { 4 };
            let model_bytes = copies * size_of_val(literals) + size_of_val(rows) + 8 * capacity.terms;
            let spare_bytes = free_bytes.saturating_sub(model_bytes);
            rows_fit = lean || spare_bytes / ELBOW_ROOM >= draft.vars.len() + rows.len();
            if rows_fit { Ok((literals, rows)) } else { Err(Full.into()) }
        });
        match model {
            Err(Fault::Halt(Halt::Full)) if !lean && !rows_fit => lean = true,
            Err(fault) => return Err(fault),
            Ok(model) => {
                meter.tick(model.size())?;
                return Ok(model);
            }
        }
    }
}

/// What the required sets leave to the others.
struct Remainder {
    budget: u64,
    /// How many more sets may be chosen.
    places: u64,
    /// The required sets' own weights, less their charges.
    earned: i64,
}

/// Marks the required sets with a 1, and fails if they break a rule by themselves.
fn take_required_sets(problem: &Problem, budget: u64, required: &mut By<SetId, u8>) -> Result<Remainder, Fault> {
    let parts = problem.parts();
    parts.required_sets.iter().for_each(|&set| required[set] = 1);
    if let Some(&set) = parts.forbidden_sets.iter().find(|&&set| required[set] == 1) {
        return Err(Fault::Broken(Rule::Forbidden(set)));
    }
    let mut spent = 0;
    let mut count = 0;
    let mut earned = 0;
    for set in problem.sets().filter(|&set| required[set] == 1) {
        spent += problem.set_cost(set);
        count += 1;
        earned += problem.net_weight(set);
    }
    Ok(Remainder {
        budget: budget.checked_sub(spent).ok_or(Fault::Broken(Rule::Budget))?,
        places: parts.max_selected.checked_sub(count).ok_or(Fault::Broken(Rule::MaxSelected))?,
        earned,
    })
}

/// Gives a variable to each set that may or may not be chosen, and returns each set's slot.
fn place_sets<'a>(
    problem: &Problem,
    required: &By<SetId, u8>,
    draft: &mut Draft,
    arena: &mut Arena<'a>,
) -> Result<&'a By<SetId, Slot>, Full> {
    let slots = arena.table(problem.set_count(), Slot::default())?;
    problem.parts().forbidden_sets.iter().for_each(|&set| slots[set] = Slot::ZERO);
    for set in problem.sets() {
        slots[set] = if required[set] == 1 {
            Slot::ONE
        } else if slots[set] == Slot::ZERO || problem.set_cost(set) > draft.budget {
            Slot::ZERO
        } else {
            draft.add(Var::new(problem.set_cost(set), problem.net_weight(set), Label::new(set.index())))
        };
    }
    Ok(slots)
}

/// Writes all the rows. At most `places` of the sets' variables may be chosen.
fn write_rows<'a>(
    source: &Source,
    budgets: Budgets,
    places: u64,
    draft: &mut Draft,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<Written<'a>, Fault> {
    let problem = source.problem;
    let sets = draft.vars.len();
    draft.set_count = sets;
    let mut offers = Offers::new(source, arena, meter)?;
    let mut conflicts = Conflicts::new(source, sets, arena, meter)?;
    let mut rules = Rules::new(problem, arena)?;
    let soft_rows = problem.element_count() + if source.lean { 0 } else { problem.counts().offers as usize };
    let mut writer = Writer::new(draft, soft_rows, arena)?;
    offers.write(source, &mut writer, meter)?;
    conflicts.write(source, &mut writer, meter)?;
    rules.write(source, &mut writer, meter)?;
    if places < sets as u64 {
        let is_in_budget = fold_count_into_budget(writer.draft, sets, places, budgets);
        if !is_in_budget {
            ids::<VarId>(sets).try_for_each(|var| writer.push_negated(Slot::of(var)))?;
            writer.close_at_most(sets, places, source.labels.max_selected)?;
        }
    }
    Ok(writer.finish())
}

/// Lets the budget enforce a limit of `places` on the first `sets` variables. Returns false, and changes nothing,
/// unless one budget can express both.
fn fold_count_into_budget(draft: &mut Draft, sets: usize, places: u64, budgets: Budgets) -> bool {
    let (sets, offers) = draft.vars.split_at_mut(sets);
    if offers.iter().any(|offer| offer.cost > 0) {
        return false;
    }
    let dearest = sets.iter().map(|set| set.cost).max().unwrap_or(0);
    let most_spent = places.saturating_mul(dearest).min(sets.iter().map(|set| set.cost).sum());
    if dearest > 0 && sets.iter().all(|set| set.cost == dearest) {
        // With equal costs, a limit on the number is a budget.
        draft.budget = draft.budget.min(most_spent);
    } else if budgets == Budgets::Given && most_spent <= draft.budget {
        // Any selection within the limit is affordable, so the costs can make way for the count.
        sets.iter_mut().for_each(|set| set.cost = 1);
        draft.budget = places;
    } else {
        return false;
    }
    true
}
