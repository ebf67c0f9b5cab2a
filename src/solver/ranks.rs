//! Elimination orders over labels, for the DP to follow: the caller's, or the minimum degree order of the whole model.

use super::checks::{least_workspace, too_small};
use crate::base::arena::Arena;
use crate::base::error::Error;
use crate::base::ids::{By, Id};
use crate::base::meter::{Halt, Meter};
use crate::base::tuning::{NARROW_STATES, SURVEY_PASSES};
use crate::bound::{Lagrangian, Multipliers};
use crate::dp::{Region, SOFT_ONLY, Survey};
use crate::graph::Decomposition;
use crate::graph::edges::Edges;
use crate::graph::validate::{check, scratch_bytes};
use crate::model::{Budgets, Label, Labels, compile};
use crate::problem::Problem;
use crate::solver::options::Options;

/// Ranks each label by a decomposition of the incidence graph, once that is found valid.
///
/// What is not a vertex of that graph goes first: an offer's variable and hard row then leave just the edge from its set
/// to its element, and a clique leaves edges that are there already. An offer's soft row is a layer over many sets, so it
/// goes with its element. The limit on all the sets goes last.
#[inline(never)]
pub(crate) fn given_order<'a>(
    problem: &Problem,
    options: &Options,
    decomposition: &Decomposition,
    arena: &mut Arena<'a>,
) -> Result<&'a By<Label, u32>, Error> {
    let labels = Labels::new(&problem.counts());
    let ranks = arena.table::<Label, _>(labels.count(), 0).map_err(|_| too_small(problem, options))?;
    let needed = least_workspace(problem, options)
        + 4 * problem.vertices() as u64
        + 8
        + scratch_bytes(decomposition, problem.vertices());
    let short = |_| Error::Workspace { needed };
    let arena = &mut arena.scope();
    let vertices = arena.alloc(problem.vertices(), 0).map_err(short)?;
    check(decomposition, problem, vertices, arena).map_err(short)?.map_err(Error::Decomposition)?;
    let (sets, rest) = vertices.split_at(problem.set_count());
    let (elements, rules) = rest.split_at(problem.element_count());
    // Rank 0 is for what goes first, so each vertex's rank is one more than its place in the order.
    for label in ranks.ids() {
        ranks[label] = if label < labels.offers {
            sets[label.index()] + 1
        } else if let Some(element) = labels.element(label) {
            elements[element.index()] + 1
        } else if label >= labels.conflicts {
            if label == labels.max_selected { SOFT_ONLY - 1 } else { 0 }
        } else if let Some(row) = label.since(labels.groups) {
            rules[row as usize / 2] + 1
        } else if let Some(offer) = label.since(labels.offer_rows) {
            elements[problem.offer(offer).element.index()] + 1 + SOFT_ONLY
        } else {
            0
        };
    }
    Ok(ranks)
}

/// Ranks each label by the minimum degree order of the problem's model, and measures that order. It gives up unless the
/// order is narrow. `ranks` starts as a 0 for each label.
#[inline(never)]
pub(crate) fn rank_if_narrow(
    problem: &Problem,
    budget: u64,
    ranks: &mut By<Label, u32>,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<Survey, Halt> {
    let labels = Labels::new(&problem.counts());
    let arena = &mut arena.scope();
    let fixed = arena.table(labels.var_count(), 0)?;
    let model = &*compile(problem, budget, Budgets::Given, fixed, arena, meter).map_err(|_| Halt::Full)?;
    let lagrangian = Lagrangian::new(model, &Multipliers::new(labels.count(), arena)?, arena)?;
    let region = Region::whole(model, &lagrangian, Default::default(), arena)?;
    let survey = meter.within(SURVEY_PASSES * model.size() as u64, |meter| Survey::of(&region, ranks, arena, meter))?;
    if survey.states <= NARROW_STATES { Ok(survey) } else { Err(Halt::Spent) }
}
