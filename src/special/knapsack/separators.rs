//! Solves a knapsack whose conflicts have few minimal separators, such as weakly chordal ones, by the DP along those.

use super::instance::takes;
use crate::base::arena::Arena;
use crate::base::ids::{Id, NONE};
use crate::base::meter::{Halt, Meter};
use crate::dp::{Scaling, independent_sets};
use crate::graph::separators::Regions;
use crate::model::{Label, VarId};
use crate::problem::{MATRIX_SETS, Problem};
use crate::search::scheme::refine;
use crate::stage::{Context, Subproblem};

/// Whether a problem is a knapsack with conflicts, few enough for a matrix of them.
pub(crate) fn may_separate(problem: &Problem) -> bool {
    !problem.parts().conflicts.is_empty() && problem.set_count() <= MATRIX_SETS && takes(problem)
}

/// The regions of a problem's conflicts, if it has only items and they are of that kind. No cost or weight changes them.
pub(crate) fn regions<'a>(
    problem: &Problem<'a>,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<Option<Regions<'a>>, Halt> {
    if !may_separate(problem) {
        return Ok(None);
    }
    Regions::new(problem.conflict_matrix(arena, meter)?, problem.set_count(), arena, meter)
}

/// Closes a model of the problem, unless a pass promises to exceed `work`.
#[inline(never)] // Keeps its locals out of the schedule's frame.
pub(crate) fn solve_along(
    regions: &Regions,
    problem: &Problem,
    work: u64,
    sub: &mut Subproblem,
    cx: &mut Context,
) -> Result<(), Halt> {
    let model = sub.model();
    let cx = &mut cx.scope();
    // Each set's variable, if it still has one.
    let vars = cx.arena.alloc(problem.set_count(), NONE)?;
    let barred = cx.arena.alloc(problem.set_count(), false)?;
    model.vars().entries().for_each(|(id, var)| vars[var.label.index()] = id.index() as u32);
    // Only presolve drops the rivals of a set that is chosen for good.
    let is_chosen = |set: usize| vars[set] == NONE && cx.ledger.fixed()[Label::new(set)] == 1;
    cx.meter.tick(2 * problem.parts().conflicts.len())?;
    for [first, second] in problem.parts().conflicts.iter().map(|pair| pair.map(|set| set.index())) {
        barred[first] |= is_chosen(second);
        barred[second] |= is_chosen(first);
    }
    let var_of = |set: usize| {
        let var = (vars[set] != NONE && !barred[set]).then(|| VarId::new(vars[set].index()));
        var.filter(|&var| model[var].weight > 0 && model[var].cost <= model.budget)
    };
    let (circuit, scale) = independent_sets(regions, var_of, model, &mut cx.arena, cx.meter)?;
    let scaling = &mut Scaling::new(model, circuit, scale, &mut cx.arena, cx.meter)?;
    refine(scaling, work, sub, cx)
}
