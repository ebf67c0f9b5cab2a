//! Rules from the command line, and any rule in the user's own names.

use anyhow::{Result, anyhow};
use clap::Args;
use maxcover::Rule;

use crate::model::{Group, Model};
use crate::number::Decimal;
use crate::read::table::clean;
use crate::values::{self, Cap, Quota};
use crate::words::{counted, quoted, some_of, suggestion};

/// They add to the file's rules, except that a limit replaces the file's.
#[derive(Args)]
#[command(next_help_heading = "Rules")]
pub struct Rules {
    /// The most that the selection may cost, or `none`
    #[arg(long, value_name = "COST", value_parser = values::budget, allow_negative_numbers = true)]
    budget: Option<Cap<Decimal>>,
    /// The most sensors to choose, or `none`
    #[arg(long, value_name = "N", value_parser = values::max_selected, allow_negative_numbers = true)]
    max_selected: Option<Cap<u64>>,
    /// Sensors that must be chosen; separate names with commas, or repeat the flag
    #[arg(long, value_name = "NAMES")]
    require: Vec<String>,
    /// Sensors that must not be chosen
    #[arg(long, value_name = "NAMES")]
    forbid: Vec<String>,
    /// Choose at least N of these sensors
    #[arg(long, value_name = "N:NAMES", value_parser = values::quota)]
    at_least: Vec<Quota>,
    /// Choose at most N of these; `1:a,b` is a conflict
    #[arg(long, value_name = "N:NAMES", value_parser = values::quota)]
    at_most: Vec<Quota>,
    /// Choose exactly N of these
    #[arg(long, value_name = "N:NAMES", value_parser = values::quota)]
    exactly: Vec<Quota>,
    /// Targets that must be covered
    #[arg(long, value_name = "NAMES")]
    must_cover: Vec<String>,
    /// A target counts only when at least this many chosen sensors cover it
    #[arg(long, value_name = "N")]
    needs: Option<u32>,
}

/// What a name on the command line stands for: one set, or a named group such as the orientations of a mast.
enum Sensor {
    Set(usize),
    Group(usize),
}

impl Rules {
    pub fn apply(&self, model: &mut Model) -> Result<()> {
        if let Some(Cap(budget)) = &self.budget {
            model.budget.clone_from(budget);
        }
        if let Some(Cap(most)) = self.max_selected {
            model.max_selected = most;
        }
        for list in &self.require {
            for sensor in sensors(model, list, "--require")? {
                match sensor {
                    Sensor::Set(set) => model.sets[set].required = true,
                    Sensor::Group(group) => model.groups[group].min = model.groups[group].min.max(1),
                }
            }
        }
        for list in &self.forbid {
            sets(model, list, "--forbid")?.into_iter().for_each(|set| model.sets[set].forbidden = true);
        }
        let kinds = [
            ("--at-least", &self.at_least, true, false),
            ("--at-most", &self.at_most, false, true),
            ("--exactly", &self.exactly, true, true),
        ];
        for (flag, quotas, has_min, has_max) in kinds {
            for &Quota { count, ref names } in quotas {
                let (min, max) = (if has_min { count } else { 0 }, has_max.then_some(count));
                model.groups.push(Group { name: None, sets: sets(model, names, flag)?, min, max });
            }
        }
        for list in &self.must_cover {
            let unknown = |name: &str| {
                anyhow!("--must-cover: there is no target {}{}", quoted(name), suggestion(name, model.elements.keys()))
            };
            for element in look_up(list, |name| model.elements.get_index_of(name), unknown)? {
                model.elements[element].required = true;
            }
        }
        model.elements.values_mut().for_each(|element| element.needs = element.needs.max(self.needs.unwrap_or(1)));
        Ok(())
    }
}

/// A text is one name if there is such a name, and otherwise a list with commas.
fn look_up<T>(list: &str, find: impl Fn(&str) -> Option<T>, unknown: impl Fn(&str) -> anyhow::Error) -> Result<Vec<T>> {
    let find = |name: &str| find(name).or_else(|| find(&clean(name)));
    find(list).map_or_else(
        || list.split(',').map(|name| find(name).ok_or_else(|| unknown(name))).collect(),
        |one| Ok(vec![one]),
    )
}

fn sensors(model: &Model, list: &str, flag: &str) -> Result<Vec<Sensor>> {
    let group =
        |name: &str| model.groups.iter().position(|group| group.name.as_deref() == Some(name)).map(Sensor::Group);
    let unknown = |name: &str| {
        anyhow!("{flag}: there is no {} {}{}", model.set_noun(), quoted(name), suggestion(name, model.sets.keys()))
    };
    look_up(list, |name| model.sets.get_index_of(name).map(Sensor::Set).or_else(|| group(name)), unknown)
}

fn sets(model: &Model, list: &str, flag: &str) -> Result<Vec<usize>> {
    let members = |sensor| match sensor {
        Sensor::Set(set) => vec![set],
        Sensor::Group(group) => model.groups[group].sets.clone(),
    };
    Ok(sensors(model, list, flag)?.into_iter().flat_map(members).collect())
}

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
            target.map_or(String::new(), |target| format!(" and reaches the target of {target}"))
        );
    };
    let detail = match rule {
        Rule::Target => {
            let limits = [model.budget.as_ref().map(|_| Rule::Budget), model.max_selected.map(|_| Rule::MaxSelected)];
            let limits: Vec<String> = limits.into_iter().flatten().map(|limit| describe(limit, model)).collect();
            let limits = if limits.is_empty() { String::new() } else { format!(" within {}", limits.join(" and ")) };
            return format!("no selection reaches the target of {}{limits}", target.cloned().unwrap_or_default());
        }
        Rule::Budget if model.budget.as_ref().is_some_and(|budget| cost > *budget) => {
            format!(": what is required, {}, costs {cost}", names())
        }
        Rule::MaxSelected if model.max_selected.is_some_and(|most| required().count() as u64 > most) => {
            format!(": {} are required", names())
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
            let covers =
                |set: &&crate::model::Set| !set.forbidden && set.offers.iter().any(|offer| offer.element == id.index());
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
