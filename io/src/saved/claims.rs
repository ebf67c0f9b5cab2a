//! Scores the selection that a file names, and checks what the file claims for it.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, bail, ensure};
use maxcover::{Observer, Problem, Rule, SetId, UNSERVED};

use crate::answer::{Assignment, Selection};
use crate::explain;
use crate::model::{self, Model, Named};
use crate::number::Decimal;
use crate::read::result::Stored;
use crate::scaled::{CHANCE_TOLERANCE, Scaled};
use crate::words::{quoted, suggestion};

pub fn find<T>(all: &Named<T>, name: &str, kind: &str) -> Result<usize> {
    model::find(all, name)
        .with_context(|| format!("the problem has no {kind} {}{}", quoted(name), suggestion(name, all.keys())))
}

/// The observer may cut short the search for the best offers, where the file does not assign them.
pub fn score(scaled: &Scaled, stored: &Stored, observer: &mut Observer) -> Result<Selection> {
    let model = scaled.model;
    ensure!(stored.feasible, "this result holds no selection");
    let set = |name: &String| find(&model.sets, name, model.set_noun()).map(|set| SetId(set as u32));
    let mut selected = stored.selected.iter().map(set).collect::<Result<Vec<_>>>()?;
    // A bare list of names may give the new sensors alone.
    if stored.value.is_none() {
        let listed: HashSet<SetId> = selected.iter().copied().collect();
        selected.extend(model.existing().map(|set| SetId(set as u32)).filter(|set| !listed.contains(set)));
    }
    let offers =
        stored.assignment.as_deref().map(|pairs| offers(model, &scaled.problem()?, pairs, stored)).transpose()?;
    let assignment = offers.as_deref().map_or(Assignment::Best, Assignment::Stated);
    Selection::score(scaled, &selected, assignment, observer)
}

/// The offer behind each entry of an assignment. Of two by one set, it is the stated one, or else the heavier.
fn offers(model: &Model, problem: &Problem, pairs: &[(String, String)], stored: &Stored) -> Result<Vec<u32>> {
    let mut servers = vec![None; model.elements.len()];
    for (element, set) in pairs {
        let set = SetId(find(&model.sets, set, "sensor")? as u32);
        ensure!(
            servers[find(&model.elements, element, "target")?].replace(set).is_none(),
            "{} is assigned twice",
            quoted(element)
        );
    }
    let choice = |(name, position): &(String, usize)| Ok((find(&model.elements, name, "target")?, *position));
    let choices = stored.offer_choice.iter().map(choice).collect::<Result<HashMap<_, _>>>()?;
    let rank = |index| (problem.offer(index).weight, Reverse(problem.offer(index).cost));
    let mut offers = vec![UNSERVED; servers.len()];
    for set in problem.sets() {
        for (position, offer) in problem.offers(set).enumerate() {
            let element = offer.element.index();
            let is_meant =
                servers[element] == Some(set) && choices.get(&element).is_none_or(|&chosen| chosen == position);
            if is_meant && (offers[element] == UNSERVED || rank(offer.index) > rank(offers[element])) {
                offers[element] = offer.index;
            }
        }
    }
    for (element, server) in servers.into_iter().enumerate() {
        if let (Some(set), UNSERVED) = (server, offers[element]) {
            bail!(
                "{} is assigned to {}, which does not cover it",
                quoted(model.element_name(element)),
                quoted(model.set_name(set.index()))
            );
        }
    }
    Ok(offers)
}

/// The first rule that the selection breaks, or claim that it does not bear out.
pub fn fault(model: &Model, selection: &Selection, stored: &Stored) -> Option<String> {
    if let Some(rule) = selection.broken {
        let hint = match (rule, &stored.budget) {
            (Rule::Budget, Some(budget)) if model.budget.as_ref() != Some(budget) => {
                format!(" (it was found with --budget {budget})")
            }
            (Rule::LimitMin(limit) | Rule::LimitMax(limit), _) => {
                format!(": it uses {}", selection.usages[limit as usize].used)
            }
            _ => String::new(),
        };
        return Some(format!("the selection breaks {}{hint}", explain::describe(rule, model)));
    }
    let exact = Decimal::default();
    let tolerance =
        if model.has_probabilities() { selection.value.abs().shifted(CHANCE_TOLERANCE) } else { exact.clone() };
    let claims =
        [("value", &stored.value, &selection.value, &tolerance), ("cost", &stored.cost, &selection.cost, &exact)];
    for (key, claimed, actual, tolerance) in claims {
        if let Some(claimed) = claimed.as_ref().filter(|&claimed| (claimed - actual).abs() > *tolerance) {
            if selection.open_bound.is_some() {
                return Some(format!("the {key} of {claimed} could not be confirmed in time; raise --time-limit"));
            }
            return Some(format!("the {key} is {actual}, not {claimed} as the result says"));
        }
    }
    let bound = stored.bound.as_ref()?;
    if &selection.value - bound > tolerance {
        return Some(format!("the bound of {bound} is below the selection's value of {}", selection.value));
    }
    let has_gap =
        stored.status.as_deref() == Some("optimal") && bound - &selection.value > tolerance && !stored.has_target;
    has_gap
        .then(|| format!("the status is optimal, but the bound of {bound} is above the value of {}", selection.value))
}
