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
    let offset = plan.offset();
    let needed = min_workspace(original);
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
        let value = seen.value.map(shift);
        let bound = shift(seen.bound);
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
        let chosen = By::of_mut(&mut lifting.held[..original.set_count()]);
        let offers = By::of_mut(lifting.offers);
        let tidied = Meter::observed(&mut relay, |meter| tidy_offers(original, chosen, offers, arena, meter));
        is_tidy = tidied.map_err(short)?.is_finished;
    }
    let lifted = lifting.finish(original);
    solution.selected = lifted.selected;
    solution.offers = lifted.offers;
    solution.cost = lifted.cost;
    solution.value = lifted.value;
    solution.net_value = solution.value as i64;
    solution.bound = shift(solution.bound);
    solution.net_bound = solution.bound as i64;
    solution.cause = solution.cause.and_then(|rule| plan.lift_rule(rule));
    solution.statistics.workspace_bytes = arena.peak_bytes();
    // Lifting may have gained value or saved cost, and so closed the gap.
    let is_cheapest = goal == Goal::Best || solution.cost == solution.cost_bound;
    if !is_tidy {
        solution.status = Status::Stopped;
        solution.limit = Some(Limit::Observer);
    } else if solution.feasible && solution.value == solution.bound && is_cheapest {
        solution.status = Status::Optimal;
        solution.limit = None;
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
    if hint.is_empty()
        && let Some((set, offer)) = heaviest_alone(original)
    {
        scratch.held[set.index()] = 1;
        left -= original.set_cost(set);
        if let Some(offer) = offer {
            scratch.offers[offer.element.index()] = offer.index;
            left -= offer.cost;
        }
    }
    for &set in hint.iter().chain(original.parts().required_sets).filter(|set| set.index() < original.set_count()) {
        if scratch.held[set.index()] == 0 {
            scratch.held[set.index()] = 1;
            left = left.saturating_sub(original.set_cost(set));
        }
    }
    for set in original.sets() {
        if scratch.held[set.index()] == 0 {
            items[set.index()] = absence(original, set);
            continue;
        }
        scratch.held[set.index()] = 0;
        items[set.index()] = set;
        for offer in original.offers(set) {
            let taken = &mut scratch.offers[offer.element.index()];
            let current = (*taken != UNSERVED).then(|| original.offer(*taken));
            let left_without_current = left.saturating_add(current.map_or(0, |current| current.cost));
            if offer.cost <= left_without_current && current.is_none_or(|current| offer.weight > current.weight) {
                *taken = offer.index;
                left = left_without_current - offer.cost;
            }
        }
    }
    let mut count = original.set_count();
    for taken in scratch.offers.iter_mut().filter(|taken| **taken != UNSERVED) {
        items[count] = cover(original, *taken);
        count += 1;
        *taken = UNSERVED;
    }
    Ok(&items[..count])
}

/// The affordable set, with at most one offer, that is worth the most. The optimum is at most that times the number of
/// sets and elements, which is what keeps the rounding of an approximate solve coarse enough to be polynomial.
fn heaviest_alone(original: &Problem) -> Option<(SetId, Option<Offer>)> {
    let mut best = None;
    let mut best_weight = 0;
    for set in original.sets() {
        for offer in original.offers(set).map(Some).chain([None]) {
            let cost = original.set_cost(set) + offer.map_or(0, |offer| offer.cost);
            let weight = original.set_weight(set) + offer.map_or(0, |offer| offer.weight);
            if cost <= original.parts().budget && weight > best_weight {
                best = Some((set, offer));
                best_weight = weight;
            }
        }
    }
    best
}
