//! Checks an answer against the rules, from their definitions.

use std::collections::BTreeSet;

use maxcover::{SetId, Solution, Status, UNSERVED};

use super::instance::{Cover, Instance, Linear};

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
    let sum = |limit: &Linear| limit.entries.iter().filter(|entry| chosen[entry.0]).map(|entry| entry.1).sum();
    if chosen.iter().filter(|&&on| on).count() as u64 > instance.max_selected {
        Err("too many sets")
    } else if sets().any(|(set, &on)| if on { set.forbidden } else { set.required }) {
        Err("a required set is missing, or a forbidden one is chosen")
    } else if instance.conflicts.iter().any(|&[first, second]| chosen[first] && chosen[second]) {
        Err("a conflict")
    } else if instance.groups.iter().any(|group| !(group.min..=group.max).contains(&count(&group.sets))) {
        Err("a group's limit")
    } else if instance.limits.iter().any(|limit| !(limit.min..=limit.max).contains(&sum(limit))) {
        Err("a limit")
    } else {
        Ok(())
    }
}

/// Whether an element's offers, in the order of their sets, give it what it needs. A set gives its greatest amount.
pub fn suffice(offers: &[(usize, Cover)], needs: u32) -> bool {
    let amount = |own: &[(usize, Cover)]| own.iter().map(|offer| u64::from(offer.1.amount)).max().unwrap();
    offers.chunk_by(|first, second| first.0 == second.0).map(amount).sum::<u64>() >= needs.max(1).into()
}

/// For each element, the offers of the chosen sets; none if they give it less than it needs.
pub fn open_offers(instance: &Instance, chosen: &[bool]) -> Vec<Vec<(usize, Cover)>> {
    let mut open = vec![vec![]; instance.elements.len()];
    for (set, cover) in instance.offers().filter(|&(set, _)| chosen[set]) {
        open[cover.element].push((set, cover));
    }
    for (id, (offers, element)) in open.iter_mut().zip(&instance.elements).enumerate() {
        if instance.steps(id).is_empty() && !suffice(offers, element.needs) {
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
pub fn evaluate(instance: &Instance, selected: &[SetId], assignment: &[u32]) -> Result<(i64, u64), String> {
    let chosen = flags(instance, selected)?;
    check_sets(instance, &chosen)?;
    need!(assignment.len() == instance.elements.len(), "the assignment has {} entries", assignment.len());
    let (offers, open): (Vec<_>, _) = (instance.offers().collect(), open_offers(instance, &chosen));
    let mut value: i64 = selected.iter().map(|set| instance.sets[set.index()].net_weight()).sum();
    let mut cost: u64 = selected.iter().map(|set| instance.sets[set.index()].cost).sum();
    for (element, &taken) in assignment.iter().enumerate() {
        let saturated = instance.saturated(element, &open[element]);
        if taken == UNSERVED {
            need!(saturated.unwrap_or(0) == 0, "element {element} earns, and takes no offer");
            need!(!instance.elements[element].required, "required element {element} takes no offer");
            continue;
        }
        let offer = offers.get(taken as usize).filter(|offer| open[element].contains(offer));
        let &(_, cover) = offer.ok_or_else(|| format!("element {element} cannot take offer {taken}"))?;
        let gives_most = open[element].iter().all(|other| instance.supply(other.1) <= instance.supply(cover));
        need!(saturated.is_none() || gives_most, "element {element} does not take the offer that gives it most");
        value += saturated.unwrap_or(instance.weight_of(cover)) as i64;
        cost += cover.cost;
    }
    need!(cost <= instance.budget, "cost {cost} is over the budget");
    Ok((value, cost))
}

/// The value lost when each set of a valid answer is dropped alone, its charge aside, and whether a required element
/// is then left out. An element that loses its offer falls back on the heaviest one left that costs no more.
pub fn loss_without(instance: &Instance, selected: &[SetId], assignment: &[u32]) -> Vec<(u64, bool)> {
    let chosen = flags(instance, selected).unwrap();
    let (offers, open): (Vec<_>, _) = (instance.offers().collect(), open_offers(instance, &chosen));
    let loss = |dropped: usize| {
        let (mut lost, mut breaks) = (instance.sets[dropped].weight, false);
        let touched: BTreeSet<usize> = instance.sets[dropped].covers.iter().map(|cover| cover.element).collect();
        for element in touched.into_iter().filter(|&element| assignment[element] != UNSERVED) {
            let (server, taken) = offers[assignment[element] as usize];
            let mut left: Vec<_> = open[element].iter().copied().filter(|offer| offer.0 != dropped).collect();
            if let Some(earned) = instance.saturated(element, &open[element]) {
                let plain = if left.is_empty() { 0 } else { instance.elements[element].weight };
                lost += earned - instance.saturated(element, &left).unwrap_or(plain);
                breaks |= left.is_empty() && instance.elements[element].required;
                continue;
            }
            if !suffice(&left, instance.elements[element].needs) {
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
    let &Solution { status, limit, feasible, net_value: value, cost, net_bound: bound, selected, offers, .. } =
        solution;
    need!(
        [solution.value, solution.bound] == [value, bound].map(|net| net.max(0) as u64),
        "the unsigned fields differ"
    );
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
    // Through a limit, dropping one set can release another, and a stop ends that chain.
    if status == Status::Stopped && !instance.limits.is_empty() {
        Ok(())
    } else {
        check_no_idle_set(instance, solution)
    }
}

/// Checks that each set of a valid answer earns something or is needed by a rule.
fn check_no_idle_set(instance: &Instance, solution: &Solution) -> Result<(), String> {
    let mut chosen = flags(instance, solution.selected)?;
    for (set, (lost, breaks)) in
        solution.selected.iter().zip(loss_without(instance, solution.selected, solution.offers))
    {
        let own = &instance.sets[set.index()];
        chosen[set.index()] = false;
        let idle = lost == own.weight && own.net_weight() <= 0 && !breaks;
        need!(!idle || check_sets(instance, &chosen).is_err(), "{set:?} could be dropped");
        chosen[set.index()] = true;
    }
    Ok(())
}
