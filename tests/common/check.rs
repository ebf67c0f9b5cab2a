//! Checks an answer against the rules, from their definitions.

use std::collections::BTreeSet;

use maxcover::{SetId, Solution, Status, UNSERVED};

use super::instance::{Cover, Instance};

macro_rules! need {
    ($holds:expr, $($message:tt)*) => {
        if !$holds {
            return Err(format!($($message)*));
        }
    };
}

/// The first rule on sets alone that a choice breaks.
pub fn check_sets(instance: &Instance, chosen: &[bool]) -> Result<(), &'static str> {
    let count = |sets: &[usize]| sets.iter().filter(|&&set| chosen[set]).collect::<BTreeSet<_>>().len() as u32;
    let sets = || instance.sets.iter().zip(chosen);
    if chosen.iter().filter(|&&on| on).count() as u64 > instance.max_selected {
        Err("too many sets")
    } else if sets().any(|(set, &on)| if on { set.forbidden } else { set.required }) {
        Err("a required set is missing, or a forbidden one is chosen")
    } else if instance.conflicts.iter().any(|&[first, second]| chosen[first] && chosen[second]) {
        Err("a conflict")
    } else if instance.groups.iter().any(|group| !(group.min..=group.max).contains(&count(&group.sets))) {
        Err("a group's limit")
    } else {
        Ok(())
    }
}

/// For each element, the offers of the chosen sets; none if too few of them cover it.
pub fn open_offers(instance: &Instance, chosen: &[bool]) -> Vec<Vec<(usize, Cover)>> {
    let mut open = vec![vec![]; instance.elements.len()];
    for (set, cover) in instance.offers().filter(|&(set, _)| chosen[set]) {
        open[cover.element].push((set, cover));
    }
    for (offers, element) in open.iter_mut().zip(&instance.elements) {
        if offers.chunk_by(|first, second| first.0 == second.0).count() < element.needs as usize {
            offers.clear();
        }
    }
    open
}

fn flags(instance: &Instance, selected: &[SetId]) -> Result<Vec<bool>, String> {
    let mut chosen = vec![false; instance.sets.len()];
    for set in selected {
        need!(chosen.get(set.index()) == Some(&false), "{set:?} is unknown or repeated");
        chosen[set.index()] = true;
    }
    Ok(chosen)
}

/// The value and cost of a selection with an assignment, or what is wrong with them.
pub fn evaluate(instance: &Instance, selected: &[SetId], assignment: &[u32]) -> Result<(u64, u64), String> {
    let chosen = flags(instance, selected)?;
    check_sets(instance, &chosen)?;
    need!(assignment.len() == instance.elements.len(), "the assignment has {} entries", assignment.len());
    let (offers, open): (Vec<_>, _) = (instance.offers().collect(), open_offers(instance, &chosen));
    let mut value: u64 = selected.iter().map(|set| instance.sets[set.index()].weight).sum();
    let mut cost: u64 = selected.iter().map(|set| instance.sets[set.index()].cost).sum();
    for (element, &taken) in assignment.iter().enumerate() {
        if taken == UNSERVED {
            need!(!instance.elements[element].required, "required element {element} takes no offer");
            continue;
        }
        let offer = offers.get(taken as usize).filter(|offer| open[element].contains(offer));
        let &(_, cover) = offer.ok_or_else(|| format!("element {element} cannot take offer {taken}"))?;
        value += instance.weight_of(cover);
        cost += cover.cost;
    }
    need!(cost <= instance.budget, "cost {cost} is over the budget");
    Ok((value, cost))
}

/// The value lost when each set of a valid answer is dropped alone, and whether a required element is then left out.
/// An element that loses its offer falls back on the heaviest one left that costs no more.
pub fn loss_without(instance: &Instance, selected: &[SetId], assignment: &[u32]) -> Vec<(u64, bool)> {
    let chosen = flags(instance, selected).unwrap();
    let (offers, open): (Vec<_>, _) = (instance.offers().collect(), open_offers(instance, &chosen));
    let loss = |dropped: usize| {
        let (mut lost, mut breaks) = (instance.sets[dropped].weight, false);
        let touched: BTreeSet<usize> = instance.sets[dropped].covers.iter().map(|cover| cover.element).collect();
        for element in touched.into_iter().filter(|&element| assignment[element] != UNSERVED) {
            let (server, taken) = offers[assignment[element] as usize];
            let mut left: Vec<_> = open[element].iter().filter(|offer| offer.0 != dropped).collect();
            if left.chunk_by(|first, second| first.0 == second.0).count() < instance.elements[element].needs as usize {
                left.clear();
            } else if server != dropped {
                continue;
            }
            let kept = left.iter().filter(|offer| offer.1.cost <= taken.cost).map(|x| instance.weight_of(x.1)).max();
            lost += instance.weight_of(taken).saturating_sub(kept.unwrap_or(0));
            breaks |= kept.is_none() && instance.elements[element].required;
        }
        (lost, breaks)
    };
    selected.iter().map(|set| loss(set.index())).collect()
}

/// Checks all that a solution claims, except that its bounds hold.
pub fn check(instance: &Instance, solution: &Solution) -> Result<(), String> {
    let &Solution { status, limit, feasible, value, cost, bound, selected, offers, .. } = solution;
    need!(limit.is_some() == (status == Status::Stopped), "{status:?} with limit {limit:?}");
    need!(solution.cause.is_none() || status == Status::Infeasible, "{status:?} with a cause");
    if !feasible {
        need!(matches!(status, Status::Stopped | Status::Infeasible), "{status:?} with no selection");
        need!(selected.is_empty() && (value, cost) == (0, 0), "no selection, but sets, a value or a cost");
        need!(offers.iter().all(|&offer| offer == UNSERVED), "no selection, but an assignment");
        return Ok(());
    }
    need!(status != Status::Infeasible, "infeasible with a selection");
    need!(selected.is_sorted(), "the selection is out of order");
    let found = evaluate(instance, selected, offers)?;
    need!(found == (value, cost), "value and cost are {found:?}, not {:?}", (value, cost));
    need!(value <= bound, "value {value} is above bound {bound}");
    let mut chosen = flags(instance, selected)?;
    for (set, loss) in selected.iter().zip(loss_without(instance, selected, offers)) {
        chosen[set.index()] = false;
        need!(loss != (0, false) || check_sets(instance, &chosen).is_err(), "{set:?} could be dropped");
        chosen[set.index()] = true;
    }
    Ok(())
}
