//! Rules, and why they cannot be met, in the user's own names.

use maxcover::Rule;

use crate::answer::{Ceiling, Clash};
use crate::model::{Group, Model, Set};
use crate::number::Decimal;
use crate::words::{counted, quoted, short, some_of};

/// The most rules that a message names.
const MOST_RULES: usize = 6;

/// A rule as a noun phrase.
pub fn describe(rule: Rule, model: &Model) -> String {
    let set = |set: usize| quoted(model.set_name(set));
    let members = |group: &Group| match &group.name {
        Some(name) => format!("the group {}", quoted(name)),
        None => format!("the group {{{}}}", some_of(group.sets.iter().map(|&set| model.set_name(set)))),
    };
    let end = |kind: &str, limit: u32, number: &Option<Decimal>| {
        let name = quoted(&model.limit_name(limit as usize));
        format!("the {kind} of {} in the limit {name}", number.clone().unwrap_or_default())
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
            let times = match model.elements[id.index()].needs() {
                needs if model.has_amounts() => format!(" by an amount of {needs}"),
                needs if needs > 1.into() => format!(" by {needs} sensors"),
                _ => String::new(),
            };
            format!("the rule that {} must be covered{times}", quoted(model.element_name(id.index())))
        }
        Rule::LimitMin(index) => end("minimum", index, &model.limits[index as usize].min),
        Rule::LimitMax(index) => end("maximum", index, &model.limits[index as usize].max),
        Rule::Target => "the target".into(),
        Rule::Cutoff => "the cutoff".into(),
        other => other.to_string(),
    }
}

/// Rules as a phrase, such as `A, B and C`.
fn listed(rules: &[Rule], model: &Model) -> String {
    let mut phrases: Vec<String> = rules.iter().take(MOST_RULES).map(|&rule| describe(rule, model)).collect();
    phrases
        .extend((rules.len() > MOST_RULES).then(|| format!("{} more, which --json lists", rules.len() - MOST_RULES)));
    let last = phrases.pop().unwrap_or_default();
    if phrases.is_empty() { last } else { format!("{} and {last}", phrases.join(", ")) }
}

/// A clash as a sentence.
fn together(clash: &Clash, model: &Model, demand: Demand) -> String {
    let (worth, rules): (Vec<Rule>, Vec<Rule>) =
        clash.rules.iter().partition(|rule| matches!(rule, Rule::Target | Rule::Cutoff));
    match (demand.phrase(model).filter(|_| !worth.is_empty()), rules.len()) {
        (Some(phrase), 0) => format!("no selection {phrase}"),
        (Some(phrase), _) => format!("no selection {phrase} within {}", listed(&rules, model)),
        (None, 1) => format!("no selection can meet {}", listed(&rules, model)),
        (None, count) => format!("no selection can meet these {count} rules together: {}", listed(&rules, model)),
    }
}

/// What a selection has to be worth, besides meeting the rules.
#[derive(Clone, Copy, Default)]
pub struct Demand<'a> {
    /// At least this.
    pub target: Option<&'a Decimal>,
    /// More than this.
    pub cutoff: Option<&'a Decimal>,
}

impl Demand<'_> {
    /// The stricter of the two, as a verb phrase.
    fn phrase(self, model: &Model) -> Option<String> {
        match self.cutoff.filter(|_| self.cutoff >= self.target) {
            Some(cutoff) => Some(format!("is worth more than the cutoff of {cutoff}")),
            None => self.target.map(|target| format!("reaches {}", goal(model, target))),
        }
    }
}

/// Why no selection exists: by the plain fault of one rule, or else by a clash of several.
pub fn infeasibility(cause: Option<Rule>, clash: Option<&Clash>, model: &Model, demand: Demand) -> String {
    let or_clash = |plain: String| clash.map_or(plain, |clash| together(clash, model, demand));
    let required = || model.sets.iter().filter(|(_, set)| set.required);
    let names = || some_of(required().map(|(name, _)| &**name));
    let cost: Decimal = required().map(|(_, set)| &set.cost).sum();
    let Some(rule) = cause else {
        let worth = demand.phrase(model).map_or(String::new(), |phrase| format!(" and {phrase}"));
        return or_clash(format!("no selection meets all the rules together{worth}"));
    };
    let detail = match rule {
        Rule::Target | Rule::Cutoff => {
            let limits = [model.budget.as_ref().map(|_| Rule::Budget), model.max_selected.map(|_| Rule::MaxSelected)];
            let limits: Vec<String> = limits.into_iter().flatten().map(|limit| describe(limit, model)).collect();
            let limits = if limits.is_empty() { String::new() } else { format!(" within {}", limits.join(" and ")) };
            return or_clash(format!("no selection {}{limits}", demand.phrase(model).unwrap_or_default()));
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
            let amount = |set: &Set| {
                let positions = (0..set.offers.len()).filter(|&at| set.offers[at].element == id.index());
                positions.map(|at| set.amount(at)).max()
            };
            let amounts: Vec<Decimal> = model.sets.values().filter(|set| !set.forbidden).filter_map(amount).collect();
            match amounts.iter().sum::<Decimal>() {
                total if total.is_zero() => ": no sensor that may be chosen covers it".into(),
                total if total >= model.elements[id.index()].needs() => String::new(),
                total if model.has_amounts() => format!(": all that may be chosen give it {total}"),
                count => format!(": only {count} can"),
            }
        }
        _ => String::new(),
    };
    let plain = format!("no selection can meet {}{detail}", describe(rule, model));
    if detail.is_empty() { or_clash(plain) } else { plain }
}

/// Why no selection reaches a target. None that meets the rules is worth more than `bound`, which is below the target.
pub fn out_of_reach(
    model: &Model,
    target: &Decimal,
    bound: &Decimal,
    ceiling: &Ceiling,
    clash: Option<&Clash>,
) -> String {
    let Ceiling { uncoverable, reachable } = ceiling;
    let most = |value: &Decimal| match &model.impact {
        Some(impact) => format!("the mean impact is at least {}", short(&impact.mean(value))),
        None => format!("at most {value} of {} can be reached", model.total_weight()),
    };
    let cure = "--cheapest and no target";
    if uncoverable.is_empty() || target <= reachable {
        let cause = infeasibility(Some(Rule::Target), clash, model, Demand { target: Some(target), cutoff: None });
        return format!("{cause}: {}; ask for the most with {cure}", most(bound));
    }
    let names = some_of(uncoverable.iter().map(|&element| model.element_name(element)));
    let cause =
        format!("no selection reaches {}: {names} cannot be covered, so {}", goal(model, target), most(reachable));
    if bound < reachable {
        let lift = if model.budget.is_some() { "; --budget none lifts the budget" } else { "" };
        format!("{cause}, and within the rules {}; ask for the most with {cure}{lift}", most(bound))
    } else {
        format!("{cause}; ask for that with --target {reachable}, or with {cure}")
    }
}

fn goal(model: &Model, target: &Decimal) -> String {
    match &model.impact {
        Some(impact) => format!("a mean impact of {} (a target of {target})", short(&impact.mean(target))),
        None => format!("the target of {target}"),
    }
}
