//! Rules, and why they cannot be met, in the user's own names.

use maxcover::Rule;

use crate::answer::Ceiling;
use crate::model::{Group, Model, Set};
use crate::number::Decimal;
use crate::words::{counted, quoted, short, some_of};

/// A rule as a noun phrase.
pub fn describe(rule: Rule, model: &Model) -> String {
    let set = |set: usize| quoted(model.set_name(set));
    let members = |group: &Group| match &group.name {
        Some(name) => format!("the group {}", quoted(name)),
        None => format!("the group {{{}}}", some_of(group.sets.iter().map(|&set| model.set_name(set)))),
    };
    match rule {
        Rule::Budget => format!("the budget of {}", model.budget.clone().unwrap_or_default()),
        Rule::MaxSelected => format!(
            "the limit of {} (max_selected)",
            counted(model.max_selected.unwrap_or(0) as usize, model.set_noun())
        ),
        Rule::Required(id) => format!("the rule that {} is required", set(id.index())),
        Rule::Forbidden(id) => format!("the rule that {} is forbidden", set(id.index())),
        Rule::Conflict(index) => {
            let [first, second] = model.conflicts[index as usize];
            format!("the conflict between {} and {}", set(first), set(second))
        }
        Rule::GroupMin(index) => {
            let group = &model.groups[index as usize];
            format!("the minimum of {} from {}", group.min, members(group))
        }
        Rule::GroupMax(index) => {
            let group = &model.groups[index as usize];
            format!("the maximum of {} from {}", group.max.unwrap_or(u32::MAX), members(group))
        }
        Rule::Element(id) => {
            let needs = model.elements[id.index()].needs as usize;
            let times = if needs > 1 { format!(" by {}", counted(needs, "sensor")) } else { String::new() };
            format!("the rule that {} must be covered{times}", quoted(model.element_name(id.index())))
        }
        other => other.to_string(),
    }
}

/// Why no selection exists.
pub fn infeasibility(cause: Option<Rule>, model: &Model, target: Option<&Decimal>) -> String {
    let required = || model.sets.iter().filter(|(_, set)| set.required);
    let names = || some_of(required().map(|(name, _)| &**name));
    let cost: Decimal = required().map(|(_, set)| &set.cost).sum();
    let Some(rule) = cause else {
        return format!(
            "no selection meets all the rules together{}",
            target.map_or(String::new(), |target| format!(" and reaches {}", goal(model, target)))
        );
    };
    let detail = match rule {
        Rule::Target => {
            let limits = [model.budget.as_ref().map(|_| Rule::Budget), model.max_selected.map(|_| Rule::MaxSelected)];
            let limits: Vec<String> = limits.into_iter().flatten().map(|limit| describe(limit, model)).collect();
            let limits = if limits.is_empty() { String::new() } else { format!(" within {}", limits.join(" and ")) };
            return format!("no selection reaches {}{limits}", goal(model, &target.cloned().unwrap_or_default()));
        }
        Rule::Budget if model.budget.as_ref().is_some_and(|budget| cost > *budget) => {
            format!(": what is required, {}, costs {cost}", names())
        }
        Rule::MaxSelected if model.max_selected.is_some_and(|most| required().count() as u64 > most) => {
            let hint = if model.existing().next().is_some() { "; --add limits the new ones alone" } else { "" };
            format!(": {} are required{hint}", names())
        }
        Rule::Required(id) | Rule::Forbidden(id)
            if model.sets[id.index()].required && model.sets[id.index()].forbidden =>
        {
            ": it is both required and forbidden".into()
        }
        Rule::Conflict(index) if model.conflicts[index as usize].iter().all(|&set| model.sets[set].required) => {
            ": both are required".into()
        }
        Rule::Element(id) => {
            let covers = |set: &&Set| !set.forbidden && set.offers.iter().any(|offer| offer.element == id.index());
            match model.sets.values().filter(covers).count() {
                0 => ": no sensor that may be chosen covers it".into(),
                count if count < model.elements[id.index()].needs as usize => format!(": only {count} can"),
                _ => String::new(),
            }
        }
        _ => String::new(),
    };
    format!("no selection can meet {}{detail}", describe(rule, model))
}

/// Why no selection reaches a target, if uncoverable elements alone account for it.
pub fn out_of_reach(model: &Model, target: &Decimal, ceiling: &Ceiling) -> Option<String> {
    let Ceiling { uncoverable, reachable } = ceiling;
    if uncoverable.is_empty() || target <= reachable {
        return None;
    }
    let names = some_of(uncoverable.iter().map(|&element| model.element_name(element)));
    let most = match &model.impact {
        Some(impact) => format!("the mean impact is at least {}", short(&impact.mean(reachable))),
        None => format!("at most {reachable} of {} can be reached", model.total_weight()),
    };
    Some(format!(
        "no selection reaches {}: {names} cannot be covered, so {most}; ask for that with --target {reachable}, or \
         with --cheapest and no target",
        goal(model, target)
    ))
}

fn goal(model: &Model, target: &Decimal) -> String {
    match &model.impact {
        Some(impact) => format!("a mean impact of {} (a target of {target})", short(&impact.mean(target))),
        None => format!("the target of {target}"),
    }
}
