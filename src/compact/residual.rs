//! The model of what some [`Decisions`] leave: their free sets, and the uncovered elements of those.

use super::decisions::Decisions;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, Id, ids};
use crate::base::lists::Lists;
use crate::model::{HARD, Label, Literal, Model, Row, Var, VarId};

/// Whether the budget buys all the free sets, and is thus free to stand for the limit on their number.
pub(crate) fn counts_as_budget(decisions: &Decisions) -> bool {
    decisions.free().map(|at| decisions.problem.set_cost(decisions.set(at))).sum::<u64>() <= decisions.room()
}

/// A variable's label is its set, and a soft row's is its element. The only hard row, if any, limits the number of sets,
/// and has the label after the last element.
#[inline(never)] // Keeps its locals off the stack while the DP runs.
pub(crate) fn residual<'a>(decisions: &Decisions, arena: &mut Arena<'a>) -> Result<&'a mut Model<'a>, Full> {
    let problem = decisions.problem;
    let free = decisions.free();
    let counting = counts_as_budget(decisions);
    let vars = arena.table::<VarId, _>(free.len(), Var::default())?;
    for (var, set) in vars.iter_mut().zip(free.clone().map(|at| decisions.set(at))) {
        *var = Var::new(if counting { 1 } else { problem.set_cost(set) }, 0, Label::new(set.index()));
    }
    let (items, rows) = arena.keep(|arena| {
        let by_element = Lists::<ElementId, VarId>::gather(arena, problem.element_count(), |sink| {
            for (var, at) in ids(free.len()).zip(free.clone()) {
                let elements = decisions.elements(decisions.set(at)).iter();
                elements
                    .filter(|&&element| decisions.open_weight(element) > 0)
                    .for_each(|&element| sink.put(element, var));
            }
        })?;
        let mut piles = arena.piles::<Literal, Row>();
        for element in by_element.heads.ids() {
            // A set that lists the element twice is here twice in a row.
            let members = by_element.get(element);
            let reward = decisions.open_weight(element) as i64;
            match *members {
                [] => {}
                [first, ..] if members.last() == Some(&first) => vars[first].weight += reward,
                _ => {
                    for run in members.chunk_by(|first, second| first == second) {
                        piles.push(Literal::new(run[0], false))?;
                    }
                    piles.push_back(Row {
                        reward,
                        need: 1,
                        label: Label::new(element.index()),
                        end: piles.len() as u32,
                    })?;
                }
            }
        }
        if !counting && decisions.places() < free.len() {
            ids(free.len()).try_for_each(|var| piles.push(Literal::new(var, true)))?;
            let need = (free.len() - decisions.places()) as u64;
            let label = Label::new(problem.element_count());
            piles.push_back(Row { reward: HARD, need, label, end: piles.len() as u32 })?;
        }
        let (literals, rows) = piles.finish();
        Ok::<_, Full>((&*literals, &*rows))
    })?;
    rows.reverse();
    let budget = if counting { decisions.places() as u64 } else { decisions.room() };
    Model::unit(vars, Lists { heads: By::of_mut(rows), items }, budget, decisions.earned(), arena)
}
