//! Turns a problem into a model. Required, forbidden and unaffordable sets get no variable.

use super::writer::{Fault, ONE, Writer, ZERO};
use super::{HARD, Labels, Literal, Model, Term, Var, cliques, elements};
use crate::arena::{Arena, Full};
use crate::control::{Control, Halt};
use crate::ratio::Ratio;
use crate::{Problem, Rule};

/// Which budgets a model must be right for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Budget {
    /// The problem's own.
    Given,
    /// Every budget up to it.
    Any,
}

/// What the parts of the compiler share.
pub(super) struct Source<'s> {
    pub problem: &'s Problem<'s>,
    pub labels: &'s Labels,
    /// Each set's variable, `ZERO` or `ONE`.
    pub slots: &'s [u32],
    /// Whether to write only forms whose size is linear in the problem's, and not the larger, stronger ones.
    pub lean: bool,
}

/// The stronger forms are used only if they leave this many bytes for each variable and term.
const ELBOW_ROOM: usize = 96;

/// Compiles the problem, and sets the labels of the required sets in `outside`.
#[inline(never)]
pub(crate) fn compile<'a>(
    problem: &Problem,
    labels: &Labels,
    kind: Budget,
    outside: &mut [u8],
    arena: &mut Arena<'a>,
    control: &mut Control,
) -> Result<Model<'a>, Fault> {
    let parts = problem.parts();
    outside.fill(0);
    for &set in parts.required_sets {
        outside[set.index()] = 1;
    }
    if let Some(&set) = parts.forbidden_sets.iter().find(|set| outside[set.index()] == 1) {
        return Err(Fault::Broken(Rule::Forbidden(set)));
    }
    let (mut spent, mut offset, mut required) = (0, 0, 0);
    for set in problem.sets().filter(|set| outside[set.index()] == 1) {
        (spent, offset, required) = (spent + problem.set_cost(set), offset + problem.set_weight(set), required + 1);
    }
    let budget = parts.budget.checked_sub(spent).ok_or(Fault::Broken(Rule::Budget))?;
    let places = parts.max_selected.checked_sub(required).ok_or(Fault::Broken(Rule::MaxSelected))?;

    let vars = arena.alloc(problem.set_count() + elements::most_vars(problem), Var::default())?;
    let free_bytes = arena.free_bytes();
    let mut lean = problem.counts().offers == 0 && parts.conflicts.is_empty();
    loop {
        let mut head = Head { count: 0, budget, offset };
        let written = arena.keep(|arena| {
            let slots = place_sets(problem, outside, vars, &mut head, arena)?;
            control.tick(problem.set_count())?;
            let (literals, terms) =
                write(&Source { problem, labels, slots, lean }, kind, places, vars, &mut head, arena, control)?;
            let bytes = 2 * size_of_val(literals) + size_of_val(terms);
            if !lean && free_bytes.saturating_sub(bytes) / ELBOW_ROOM < head.count + terms.len() {
                return Err(Full.into());
            }
            Ok((literals, terms))
        });
        if lean || !matches!(written, Err(Fault::Halt(Halt::Full))) {
            let model = Model::new(arena, &mut vars[..head.count], written?, head.budget, head.offset)?;
            control.tick(model.size())?;
            return Ok(model);
        }
        lean = true;
    }
}

/// The numbers that head a model: its variables so far, its budget and its offset.
struct Head {
    count: usize,
    budget: u64,
    offset: u64,
}

/// Gives a variable to each set that may or may not be chosen, and returns each set's slot.
fn place_sets<'a>(
    problem: &Problem,
    outside: &[u8],
    vars: &mut [Var],
    head: &mut Head,
    arena: &mut Arena<'a>,
) -> Result<&'a [u32], Full> {
    let slots = arena.alloc(problem.set_count(), 0)?;
    for &set in problem.parts().forbidden_sets {
        slots[set.index()] = ZERO;
    }
    for (set, slot) in problem.sets().zip(slots.iter_mut()) {
        let (cost, weight) = (problem.set_cost(set), problem.set_weight(set));
        if outside[set.index()] == 1 {
            *slot = ONE;
        } else if *slot == ZERO || cost > head.budget {
            *slot = ZERO;
        } else {
            vars[head.count] = Var { cost, weight, label: set.0, uses_end: 0 };
            (*slot, head.count) = (head.count as u32, head.count + 1);
        }
    }
    Ok(slots)
}

/// Writes all the terms. At most `places` of the sets' variables may be chosen.
fn write<'a>(
    source: &Source,
    kind: Budget,
    places: u64,
    vars: &mut [Var],
    head: &mut Head,
    arena: &mut Arena<'a>,
    control: &mut Control,
) -> Result<(&'a [Literal], &'a [Term]), Fault> {
    let (problem, sets) = (source.problem, head.count);
    let mut offers = elements::Offers::new(source, head.budget, arena, control)?;
    let mut conflicts = cliques::Conflicts::new(source, arena, control)?;
    let listed = arena.alloc(if problem.group_count() > 0 { problem.set_count() } else { 0 }, u32::MAX)?;
    let soft_terms = problem.element_count() + if source.lean { 0 } else { problem.counts().offers as usize };
    let mut writer = Writer::new(arena, vars, &mut head.offset, soft_terms)?;
    offers.write(source, &mut writer, &mut head.count, control)?;
    conflicts.write(source, &mut writer, control)?;
    write_groups(source, listed, &mut writer, control)?;
    if places < sets as u64 && !count_as_budget(&mut writer.vars[..head.count], sets, places, &mut head.budget, kind) {
        (0..sets as u32).try_for_each(|var| writer.push(var, true))?;
        writer.close_limit(sets, places, source.labels.max_selected)?;
    }
    Ok(writer.finish())
}

/// Lets the budget enforce a limit of `places` on the first `sets` variables, if one budget can express both.
#[inline(never)]
fn count_as_budget(vars: &mut [Var], sets: usize, places: u64, budget: &mut u64, kind: Budget) -> bool {
    let (mut dearest, mut total) = (0, 0);
    for (index, var) in vars.iter().enumerate() {
        if index >= sets && var.cost > 0 {
            return false;
        }
        (dearest, total) = (dearest.max(var.cost), total + var.cost);
    }
    let most = total.min(Ratio::new(places, 1).times(dearest));
    if dearest > 0 && total == Ratio::new(sets as u64, 1).times(dearest) {
        *budget = most.min(*budget);
        return true;
    }
    if kind == Budget::Any || most > *budget {
        return false;
    }
    vars[..sets].iter_mut().for_each(|var| var.cost = 1);
    *budget = places;
    true
}

fn write_groups(source: &Source, listed: &mut [u32], writer: &mut Writer, control: &mut Control) -> Result<(), Fault> {
    for index in 0..2 * source.problem.group_count() as u32 {
        let (group, negated) = (index as usize / 2, index % 2 == 1);
        let members = source.problem.group_sets(group);
        control.tick(members.len() + 1)?;
        let mut pushed = 0;
        for set in members {
            if core::mem::replace(&mut listed[set.index()], index) != index {
                writer.push(source.slots[set.index()], negated)?;
                pushed += 1;
            }
        }
        let ((min, max), label) = (source.problem.group_limits(group), source.labels.groups + index);
        if !negated {
            writer.close(min, HARD, label)?;
        } else if min > max {
            return Err(Fault::Unmet(label));
        } else {
            writer.close_limit(pushed, max.into(), label)?;
        }
    }
    Ok(())
}
