//! Screens a problem of graded offers, such as a p-median or an impact table, before it is compiled.
//!
//! Its model would have a row for each offer. The best-offer relaxation has the same bound at a fraction of the work,
//! and leaves a smaller problem: most sets are decided, and most offers are too poor to be taken.

use super::rankings::rank;
use super::sites::SiteSearch;
use crate::base::arena::Arena;
use crate::base::ids::{Id, SetId, UNLIMITED, ids};
use crate::base::lists::Stack;
use crate::base::meter::{ABOVE_ALL, Halt, Meter};
use crate::base::progress::Stage;
use crate::base::tuning::{SCREENING_PASSES, SITE_TREE_PASSES};
use crate::graph::edges::Edges;
use crate::model::FREE;
use crate::problem::Problem;
use crate::stage::{Demand, Incumbent};

/// What a [`Problem`] takes of an arena, on every platform.
const PROBLEM_BYTES: usize = 448;

pub(crate) struct Screened<'a> {
    /// Each selection that reaches the cutoff is as feasible and worth as much here. No other is worth more than it was.
    pub problem: &'a Problem<'a>,
    /// None that reaches the cutoff is worth more.
    pub bound: i64,
}

/// Whether the offers are graded and free, and one is enough for each element.
#[inline(always)]
pub(crate) fn can_screen(problem: &Problem, meter: &Meter) -> bool {
    let parts = problem.parts();
    meter.allows(Stage::Screening)
        && !parts.offer_weights.is_empty()
        && parts.offer_amounts.is_empty()
        && parts.offer_costs.iter().all(|&cost| cost == 0)
        && parts.element_needs.iter().all(|&needs| needs <= 1)
}

/// Leaves the problem as it is where it cannot help.
#[inline(always)]
pub(crate) fn screen<'a>(
    problem: &'a Problem<'a>,
    budget: u64,
    incumbent: &mut Incumbent,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<Screened<'a>, Halt> {
    let (parts, mut screened) = (problem.parts(), Screened { problem, bound: ABOVE_ALL });
    let kept = size_of_val(parts.offer_weights) + size_of::<u64>() * problem.set_count() + 2 * PROBLEM_BYTES;
    if can_screen(problem, meter) && arena.free_bytes() as u64 > problem.counts().min_workspace() + kept as u64 {
        meter.stage(Stage::Screening, UNLIMITED, |meter| shrink(&mut screened, budget, incumbent, arena, meter))?;
    }
    Ok(screened)
}

#[inline(never)]
fn shrink<'a>(
    screened: &mut Screened<'a>,
    budget: u64,
    incumbent: &mut Incumbent,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let (problem, place) = (&screened.problem.with_budget(budget), arena.reserve::<_, PROBLEM_BYTES>()?);
    let (parts, fixings) = (screened.problem.parts(), arena.table(problem.set_count(), FREE)?);
    let (weights, decided) = (arena.alloc(parts.offer_weights.len(), 0)?, arena.alloc(problem.set_count(), SetId(0))?);
    parts.required_sets.iter().for_each(|&set| fixings[set] = 1);
    if parts.forbidden_sets.iter().any(|&set| core::mem::replace(&mut fixings[set], 0) == 1) {
        return Ok(());
    }
    let scope = &mut arena.scope();
    let rankings = &rank(problem, scope, meter)?;
    let search = &mut SiteSearch::new(problem, rankings, fixings, scope)?;
    let work = SCREENING_PASSES * (weights.len() + problem.set_count() + problem.element_count()) as u64;
    meter.attempt(work, |meter| search.root(incumbent, scope, meter))?;
    search.relaxation.recall(meter)?;
    let (relaxation, mut layers) = (&search.relaxation, 0);
    for element in ids(problem.element_count()) {
        let admitted = rankings.get(element).iter().filter(|bid| relaxation.admits(element, bid, incumbent.cutoff()));
        layers += (admitted.map(|bid| weights[bid.offer.index()] = bid.weight as u64).count() as u64).pow(2) / 2;
    }
    let mut decided = Stack::over(decided);
    problem.sets().filter(|&set| relaxation.fixings[set] == 1).for_each(|set| decided.push(set));
    let required = decided.len();
    problem.sets().filter(|&set| relaxation.fixings[set] == 0).for_each(|set| decided.push(set));
    let narrowed = problem.narrowed(decided.take().split_at(required), weights);
    let mut bound = relaxation.best_bound();

    // The more that the model would outgrow the problem, the longer a tree of these cheap nodes is the better choice.
    let passes = SITE_TREE_PASSES[usize::from(problem.edge_count() > parts.offer_weights.len())];
    let work = layers.saturating_sub(parts.offer_weights.len() as u64).saturating_mul(passes);
    if bound >= incumbent.cutoff() && work > 0 && meter.attempt(work, |meter| search.branch(incumbent, scope, meter))? {
        bound = incumbent.cutoff() - 1;
    }
    // With nothing to beat the problem may be infeasible, and only its own model can say by which rule.
    if incumbent.cutoff() > Demand::OPTIMUM.least {
        *screened = Screened { problem: place.write(narrowed), bound };
    }
    Ok(())
}
