//! Answers as JSON. Keys may be added in later releases; none is ever removed or given another meaning.

use anyhow::Result;
use indexmap::IndexMap;
use maxcover::{Rule, Status};
use serde::Serialize;

use crate::answer::{Answer, Curve, Fate, Outcome, Selection, Stop};
use crate::explain;
use crate::model::{FORMAT_VERSION, Model};
use crate::number::Decimal;

/// How a solve or a curve ended.
#[derive(Serialize)]
struct Ending<'a> {
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<Stop>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    rounded: IndexMap<&'static str, u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    clash: Option<Clashing<'a>>,
}

#[derive(Serialize)]
struct Clashing<'a> {
    rules: Vec<NamedRule<'a>>,
    irreducible: bool,
}

/// A rule, with the name of its set or element, or its position among the conflicts, the groups or the limits.
#[derive(Serialize)]
struct NamedRule<'a> {
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    index: Option<u32>,
    text: String,
}

/// What it took.
#[derive(Serialize)]
struct Effort {
    seconds: f64,
    workspace_bytes: u64,
    width: u32,
    work: u64,
    sweeps: u64,
    rounds: u64,
    states: u64,
    nodes: u64,
    cuts: u64,
}

#[derive(Serialize)]
struct Limits<'a> {
    total_weight: Decimal,
    #[serde(skip_serializing_if = "Option::is_none")]
    budget: Option<&'a Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_selected: Option<u64>,
}

#[derive(Serialize)]
struct Worth<'a> {
    cost: &'a Decimal,
    value: &'a Decimal,
    #[serde(skip_serializing_if = "Option::is_none")]
    mean_impact: Option<Decimal>,
}

#[derive(Serialize)]
struct Details<'a> {
    selected: Vec<&'a str>,
    assignment: IndexMap<&'a str, &'a str, foldhash::fast::RandomState>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    offer_choice: IndexMap<&'a str, usize>,
    contributions: IndexMap<&'a str, &'a Decimal>,
    uncovered: Vec<&'a str>,
    uncoverable: Vec<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    limits: Vec<LimitUse<'a>>,
    #[serde(flatten)]
    growth: Option<Growth<'a>>,
}

#[derive(Serialize)]
struct LimitUse<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    used: &'a Decimal,
    #[serde(skip_serializing_if = "Option::is_none")]
    min: Option<&'a Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max: Option<&'a Decimal>,
    binds: bool,
}

/// What a selection adds to an existing network.
#[derive(Serialize)]
struct Growth<'a> {
    existing: Vec<&'a str>,
    added: Vec<&'a str>,
    before: Worth<'a>,
    newly_covered: Vec<&'a str>,
}

/// The keys of two objects in one.
#[derive(Serialize)]
struct Both<A, B> {
    #[serde(flatten)]
    first: A,
    #[serde(flatten)]
    second: B,
}

fn both<A, B>(first: A, second: B) -> Both<A, B> {
    Both { first, second }
}

fn line(object: impl Serialize) -> Result<String> {
    Ok(serde_json::to_string(&both(IndexMap::from([("version", FORMAT_VERSION)]), object))? + "\n")
}

fn named_rule(model: &Model, rule: Rule) -> NamedRule<'_> {
    let group = |kind, index: u32| (kind, model.groups[index as usize].name.as_deref(), Some(index));
    let limit = |kind, index: u32| (kind, model.limits[index as usize].name.as_deref(), Some(index));
    let (kind, name, index) = match rule {
        Rule::Budget => ("budget", None, None),
        Rule::MaxSelected => ("max_selected", None, None),
        Rule::Target => ("target", None, None),
        Rule::Cutoff => ("cutoff", None, None),
        Rule::Required(set) => ("required", Some(model.set_name(set.index())), None),
        Rule::Forbidden(set) => ("forbidden", Some(model.set_name(set.index())), None),
        Rule::Element(element) => ("element", Some(model.element_name(element.index())), None),
        Rule::Conflict(index) => ("conflict", None, Some(index)),
        Rule::GroupMin(index) => group("group_min", index),
        Rule::GroupMax(index) => group("group_max", index),
        Rule::LimitMin(index) => limit("limit_min", index),
        Rule::LimitMax(index) => limit("limit_max", index),
        _ => ("other", None, None),
    };
    NamedRule { kind, name, index, text: explain::describe(rule, model) }
}

fn ending<'a>(model: &'a Model, outcome: &'a Outcome) -> Ending<'a> {
    let status = match outcome.status {
        Status::Optimal => "optimal",
        Status::Approximate => "approximate",
        Status::Infeasible => "infeasible",
        _ => "stopped",
    };
    let scales = [("costs", outcome.costs), ("weights", outcome.weights)];
    let rounded = scales.into_iter().filter(|(_, scale)| scale.rounded).map(|(kind, scale)| (kind, scale.places));
    let clash = outcome.clash.as_ref().map(|clash| Clashing {
        rules: clash.rules.iter().map(|&rule| named_rule(model, rule)).collect(),
        irreducible: clash.irreducible,
    });
    Ending { status, limit: outcome.stop, message: outcome.message.as_deref(), rounded: rounded.collect(), clash }
}

fn effort(outcome: &Outcome) -> Effort {
    let maxcover::Statistics { workspace_bytes, width, work, sweeps, rounds, states, nodes, cuts, .. } =
        outcome.statistics;
    Effort { seconds: outcome.seconds, workspace_bytes, width, work, sweeps, rounds, states, nodes, cuts }
}

fn limits(model: &Model) -> Limits<'_> {
    Limits { total_weight: model.total_weight(), budget: model.budget.as_ref(), max_selected: model.max_selected }
}

fn worth<'a>(model: &Model, cost: &'a Decimal, value: &'a Decimal) -> Worth<'a> {
    Worth { cost, value, mean_impact: model.impact.as_ref().map(|impact| impact.mean(value)) }
}

fn details<'a>(model: &'a Model, selection: &'a Selection) -> Details<'a> {
    let elements = |ids: &[usize]| ids.iter().map(|&element| model.element_name(element)).collect();
    let served =
        (0..).zip(&selection.served).filter_map(|(element, served)| Some((model.element_name(element), (*served)?.0)));
    // Where a set makes one element two different offers, its name alone does not say which was taken.
    let mut offer_choice = IndexMap::new();
    for set in selection.chosen.iter().map(|chosen| chosen.set) {
        let offers = &model.sets[set].offers;
        for offer in offers {
            if let Some((_, taken)) =
                selection.served[offer.element].filter(|&(server, taken)| server == set && offers[taken] != *offer)
            {
                offer_choice.insert(model.element_name(offer.element), taken);
            }
        }
    }
    let chosen = |existing: bool| {
        let sets = selection.chosen.iter().map(|chosen| chosen.set);
        sets.filter(|&set| model.sets[set].existing == existing).map(|set| model.set_name(set)).collect()
    };
    let growth = selection.before.as_deref().map(|before| {
        let gained = before.uncovered.iter().filter(|&&element| selection.fate(element) == Fate::Covered);
        Growth {
            existing: chosen(true),
            added: chosen(false),
            before: worth(model, &before.cost, &before.value),
            newly_covered: gained.map(|&element| model.element_name(element)).collect(),
        }
    });
    let limits = model.limits.iter().zip(&selection.usages).map(|(limit, usage)| LimitUse {
        name: limit.name.as_deref(),
        used: &usage.used,
        min: limit.min.as_ref(),
        max: limit.max.as_ref(),
        binds: usage.binds,
    });
    Details {
        limits: limits.collect(),
        growth,
        selected: selection.chosen.iter().map(|chosen| model.set_name(chosen.set)).collect(),
        assignment: served.map(|(element, set)| (element, model.set_name(set))).collect(),
        offer_choice,
        contributions: selection.chosen.iter().map(|chosen| (model.set_name(chosen.set), &chosen.adds)).collect(),
        uncovered: elements(&selection.uncovered),
        uncoverable: elements(&selection.uncoverable),
    }
}

pub fn solve(model: &Model, answer: &Answer) -> Result<String> {
    #[derive(Serialize)]
    struct Proof<'a> {
        feasible: bool,
        bound: &'a Decimal,
        #[serde(skip_serializing_if = "Option::is_none")]
        cost_bound: Option<&'a Decimal>,
        #[serde(skip_serializing_if = "Option::is_none")]
        target: Option<&'a Decimal>,
        #[serde(skip_serializing_if = "Option::is_none")]
        cutoff: Option<&'a Decimal>,
    }

    let nothing = Selection { uncoverable: answer.uncoverable.clone(), ..Selection::default() };
    let (selection, feasible) = (answer.selection.as_ref().unwrap_or(&nothing), answer.selection.is_some());
    let mut worth = worth(model, &selection.cost, &selection.value);
    worth.mean_impact = worth.mean_impact.filter(|_| feasible);
    let proof = Proof {
        feasible,
        bound: &answer.bound,
        cost_bound: answer.cost_bound.as_ref(),
        target: answer.target.as_ref(),
        cutoff: answer.cutoff.as_ref(),
    };
    let summary = both(both(ending(model, &answer.outcome), worth), both(proof, limits(model)));
    line(both(
        both(summary, effort(&answer.outcome)),
        both(details(model, selection), IndexMap::from([("prices", &answer.prices)])),
    ))
}

pub fn curve(model: &Model, curve: &Curve) -> Result<String> {
    #[derive(Serialize)]
    struct Steps<'a, P> {
        #[serde(skip_serializing_if = "Option::is_none")]
        least_budget: Option<&'a Decimal>,
        complete: bool,
        points: Vec<P>,
    }

    let points = curve.steps.iter().map(|step| {
        let names = |sets: &Vec<usize>| sets.iter().map(|&set| model.set_name(set)).collect::<Vec<_>>();
        both(
            both(worth(model, &step.cost, &step.value), step.bounds.as_deref()),
            step.selected.as_ref().map(|sets| IndexMap::from([("selected", names(sets))])),
        )
    });
    let steps = Steps { least_budget: curve.least_budget.as_ref(), complete: curve.complete, points: points.collect() };
    line(both(both(ending(model, &curve.outcome), limits(model)), both(effort(&curve.outcome), steps)))
}

pub fn verdict(model: &Model, selection: Option<&Selection>, fault: Option<&str>) -> Result<String> {
    #[derive(Serialize)]
    struct Verdict<'a> {
        valid: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        message: Option<&'a str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        value_bound: Option<&'a Decimal>,
    }

    let value_bound = selection.and_then(|selection| selection.open_bound.as_ref());
    let scored =
        selection.map(|selection| both(worth(model, &selection.cost, &selection.value), details(model, selection)));
    line(both(Verdict { valid: fault.is_none(), message: fault, value_bound }, both(limits(model), scored)))
}
