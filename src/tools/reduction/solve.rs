//! [`Method::Reduction`](crate::Method::Reduction): reduces, runs the engine, and lifts all that it reports.

use super::build::Plan;
use super::items::{absence, cover};
use super::lift::Lifting;
use crate::base::arena::{ARENA_BYTES, Arena, Full};
use crate::base::ids::By;
use crate::base::meter::Meter;
use crate::solver::{solve_in, tidy_bytes, tidy_offers};
use crate::{
    Error, Field, Goal, Limit, Observer, Offer, Options, Problem, Progress, SetId, Solution, Status, UNSERVED,
};

/// The least workspace, in bytes, that [`solve`](crate::solve) accepts under
/// [`Method::Reduction`](crate::Method::Reduction). It guarantees an answer and, given time, a proof.
pub fn min_workspace(original: &Problem) -> u64 {
    let plan = Plan::new(original);
    let hint = 4 * (original.set_count() + original.element_count()) as u64 + 8;
    let own =
        plan.bytes(plan.counts.conflicts.into()) + hint + Lifting::bytes(original) + tidy_bytes(&original.counts());
    (ARENA_BYTES + own + plan.counts.min_workspace()).next_multiple_of(8)
}

/// A workspace size, in bytes, beyond which more memory rarely helps such a solve.
pub fn ample_workspace(original: &Problem) -> u64 {
    min_workspace(original) + Plan::new(original).counts.ample_workspace()
}

/// Solves through the reduction, in an arena from which nothing has been taken.
pub(crate) fn solve<'w>(
    original: &Problem,
    options: &Options,
    arena: &mut Arena<'w>,
    observer: &mut Observer,
) -> Result<Solution<'w>, Error> {
    if options.decomposition.is_some() {
        return Err(Error::Irreducible { field: Field::Decomposition });
    }
    let mut plan = Plan::new(original);
    plan.check()?;
    plan.trimmed = true;
    let (offset, needed) = (plan.offset(), min_workspace(original));
    let short = |_: Full| Error::Workspace { needed };
    if arena.block_bytes() < needed {
        return Err(short(Full));
    }
    let reduced = Problem::new(plan.grouped(arena).map_err(short)?)?;
    let mut lifting = Lifting::new(original, arena).map_err(short)?;
    let hint = lower_hint(original, options.hint, &mut lifting, arena).map_err(short)?;
    let goal = match options.goal {
        Goal::Target(value) => Goal::Target(value.saturating_add(offset)),
        goal => goal,
    };

    // Items worth Γ + z lift to a selection worth at least z at no greater cost, and a selection worth z lowers to items
    // worth Γ + z at the same cost. So values and bounds shift by Γ, and costs and their bounds carry over.
    let total = original.total_weight() as u64;
    let shift = |weight: u64| weight.saturating_sub(offset).min(total);
    let mut relay = |seen: &Progress| {
        let (value, bound) = (seen.value.map(shift), shift(seen.bound));
        observer(&Progress {
            value,
            bound,
            net_value: value.map(|value| value as i64),
            net_bound: bound as i64,
            ..*seen
        })
    };
    let cutoff = options.cutoff.filter(|&cutoff| cutoff >= 0).map(|cutoff| cutoff.saturating_add_unsigned(offset));
    let inner = Options { goal, hint, cutoff, ..*options };
    let mut solution = solve_in::<true>(&reduced, &inner, offset, arena, &mut relay)?;
    solution.selected.iter().for_each(|item| lifting.held[item.index()] = 1);
    lifting.repair(original);
    let mut is_tidy = true;
    if solution.feasible {
        // The reduced problem is indifferent between a presence with no covers and an absence, so sets may be idle.
        let (chosen, offers) = (By::of_mut(&mut lifting.held[..original.set_count()]), By::of_mut(lifting.offers));
        let tidied = Meter::observed(&mut relay, |meter| tidy_offers(original, chosen, offers, arena, meter));
        is_tidy = tidied.map_err(short)?.is_finished;
    }
    let lifted = lifting.finish(original);
    (solution.selected, solution.offers) = (lifted.selected, lifted.offers);
    (solution.value, solution.cost, solution.bound) = (lifted.value, lifted.cost, shift(solution.bound));
    (solution.net_value, solution.net_bound) = (solution.value as i64, solution.bound as i64);
    solution.cause = solution.cause.and_then(|rule| plan.lift_rule(rule));
    solution.statistics.workspace_bytes = arena.peak_bytes();
    // Lifting may have gained value or saved cost, and so closed the gap.
    let is_cheapest = goal == Goal::Best || solution.cost == solution.cost_bound;
    if !is_tidy {
        (solution.status, solution.limit) = (Status::Stopped, Some(Limit::Observer));
    } else if solution.feasible && solution.value == solution.bound && is_cheapest {
        (solution.status, solution.limit) = (Status::Optimal, None);
    }
    Ok(solution)
}

/// The items that stand for a selection: each set's presence or absence, and the heaviest covers that the budget allows.
/// It borrows the arrays of `scratch`, and leaves them as they were.
fn lower_hint<'w>(
    original: &Problem,
    hint: &[SetId],
    scratch: &mut Lifting,
    arena: &mut Arena<'w>,
) -> Result<&'w [SetId], Full> {
    let items = arena.alloc(original.set_count() + original.element_count(), SetId(0))?;
    let mut left = original.parts().budget;
    if let Some((set, offer)) = heaviest_alone(original).filter(|_| hint.is_empty()) {
        (scratch.held[set.index()], left) = (1, left - original.set_cost(set));
        if let Some(offer) = offer {
            (scratch.offers[offer.element.index()], left) = (offer.index, left - offer.cost);
        }
    }
    for &set in hint.iter().chain(original.parts().required_sets).filter(|set| set.index() < original.set_count()) {
        if core::mem::replace(&mut scratch.held[set.index()], 1) == 0 {
            left = left.saturating_sub(original.set_cost(set));
        }
    }
    for set in original.sets() {
        let chosen = core::mem::take(&mut scratch.held[set.index()]) == 1;
        items[set.index()] = if chosen { set } else { absence(original, set) };
        for offer in original.offers(set).filter(|_| chosen) {
            let taken = &mut scratch.offers[offer.element.index()];
            let held = (*taken != UNSERVED).then(|| original.offer(*taken));
            let funds = left.saturating_add(held.map_or(0, |held| held.cost));
            if offer.cost <= funds && held.is_none_or(|held| offer.weight > held.weight) {
                (*taken, left) = (offer.index, funds - offer.cost);
            }
        }
    }
    let mut count = original.set_count();
    for taken in scratch.offers.iter_mut().filter(|taken| **taken != UNSERVED) {
        items[count] = cover(original, core::mem::replace(taken, UNSERVED));
        count += 1;
    }
    Ok(&items[..count])
}

/// The affordable set, with at most one offer, that is worth the most. The optimum is at most that times the number of
/// sets and elements, which is what keeps the rounding of an approximate solve coarse enough to be polynomial.
fn heaviest_alone(original: &Problem) -> Option<(SetId, Option<Offer>)> {
    let (mut best, mut most) = (None, 0);
    for set in original.sets() {
        for offer in original.offers(set).map(Some).chain([None]) {
            let (cost, weight) = offer.map_or((0, 0), |offer| (offer.cost, offer.weight));
            if original.set_cost(set) + cost <= original.parts().budget && original.set_weight(set) + weight > most {
                (best, most) = (Some((set, offer)), original.set_weight(set) + weight);
            }
        }
    }
    best
}
