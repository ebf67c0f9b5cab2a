//! Rules from the command line.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;

use crate::model::{self, Group, Limit, Model, Step};
use crate::number::Decimal;
use crate::read::{Source, result};
use crate::values::{self, Cap, Quota};
use crate::words::{clean, quoted, suggestion};

/// They add to the file's rules, except that the budget and the count replace the file's.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Rules")]
pub struct Rules {
    /// The most that the selection may cost, or `none`
    #[arg(long, value_name = "COST", value_parser = values::budget, allow_negative_numbers = true)]
    pub budget: Option<Cap<Decimal>>,
    /// The most sensors to choose, or `none`
    #[arg(long, value_name = "N", value_parser = values::max_selected, allow_negative_numbers = true)]
    pub max_selected: Option<Cap<u64>>,
    /// Sensors that are installed, and cost nothing; NAMES has commas between names, or is @FILE with a name a line
    #[arg(long, value_name = "NAMES")]
    pub existing: Vec<String>,
    /// The most sensors to add to the existing ones
    #[arg(long, value_name = "N", value_parser = values::whole, conflicts_with = "max_selected", allow_negative_numbers = true)]
    pub add: Option<u64>,
    /// Sensors that must be chosen, at their cost
    #[arg(long, value_name = "NAMES")]
    pub require: Vec<String>,
    /// Sensors that must not be chosen
    #[arg(long, value_name = "NAMES")]
    pub forbid: Vec<String>,
    /// Choose at least N of these sensors
    #[arg(long, value_name = "N:NAMES", value_parser = values::quota)]
    pub at_least: Vec<Quota>,
    /// Choose at most N of these; `1:a,b` is a conflict
    #[arg(long, value_name = "N:NAMES", value_parser = values::quota)]
    pub at_most: Vec<Quota>,
    /// Choose exactly N of these
    #[arg(long, value_name = "N:NAMES", value_parser = values::quota)]
    pub exactly: Vec<Quota>,
    /// Sensor A works only with one of these others, as with a gateway
    #[arg(long, value_name = "A:NAMES", value_parser = values::implication)]
    pub implies: Vec<String>,
    /// Targets that must be covered
    #[arg(long, value_name = "NAMES")]
    pub must_cover: Vec<String>,
    /// A target counts only when at least this many chosen sensors cover it, or their amounts add up to this
    #[arg(long, value_name = "N")]
    pub needs: Option<Decimal>,
    /// The shares of a target's weight that its first, second and later sensors earn, as in 1,0.5,0.2; 30:1 is 30 that earn it all
    #[arg(long, value_name = "[UNITS:]SHARE,...", value_delimiter = ',', value_parser = values::step, conflicts_with = "needs")]
    pub returns: Vec<Step>,
}

/// What a name on the command line stands for: one set, or a named group such as the orientations of a mast.
enum Sensor {
    Set(usize),
    Group(usize),
}

impl Rules {
    /// The files that lists of names may be read from.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let quotas = [&self.at_least, &self.at_most, &self.exactly].into_iter().flatten().map(|quota| &quota.names);
        let lists = [&self.existing, &self.require, &self.forbid, &self.must_cover].into_iter().flatten();
        let sides = self.implies.iter().filter_map(|rule| rule.split_once(':')).flat_map(<[&str; 2]>::from);
        lists.chain(quotas).map(String::as_str).chain(sides).filter_map(|list| list.strip_prefix('@')).map(Path::new)
    }

    pub fn apply(&self, model: &mut Model) -> Result<()> {
        if let Some(Cap(budget)) = &self.budget {
            model.budget.clone_from(budget);
        }
        if let Some(Cap(most)) = self.max_selected {
            model.max_selected = most;
        }
        for list in &self.existing {
            for sensor in sensors(model, list, "--existing")? {
                match sensor {
                    Sensor::Set(set) => model.sets[set].install(),
                    Sensor::Group(group) => {
                        let member = model.groups[group].sets.first().map_or("", |&set| model.set_name(set));
                        bail!(
                            "--existing: name one member of a group or one orientation of a mast, as in {}",
                            quoted(member)
                        );
                    }
                }
            }
        }
        if let Some(added) = self.add {
            model.max_selected = Some(added.saturating_add(model.existing().count() as u64));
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
        for rule in &self.implies {
            let limits = implications(model, rule)?;
            model.limits.extend(limits);
        }
        for list in &self.must_cover {
            let unknown = |name: &str| {
                anyhow!("--must-cover: there is no target {}{}", quoted(name), suggestion(name, model.elements.keys()))
            };
            for element in look_up(list, |name| model::find(&model.elements, name), unknown)? {
                model.elements[element].required = true;
            }
        }
        for element in model.elements.values_mut() {
            element.needs = element.needs.take().max(self.needs.clone());
        }
        if !self.returns.is_empty() {
            add_returns(model, (0..model.elements.len()).map(|element| (element, &self.returns[..])))?;
        }
        Ok(())
    }
}

/// Gives some elements returns, from steps whose weights are shares of the element's own.
pub fn add_returns<'s>(model: &mut Model, shares: impl Iterator<Item = (usize, &'s [Step])>) -> Result<()> {
    let mut is_graded = vec![false; model.elements.len()];
    model.offers().for_each(|offer| is_graded[offer.element] |= offer.terms.is_some());
    for (id, shares) in shares {
        let name = || quoted(model.element_name(id));
        ensure!(model.elements[id].returns.is_empty(), "--returns: {} has returns already", name());
        ensure!(!is_graded[id], "--returns: the offers to {} have weights or costs of their own", name());
        let element = &mut model.elements[id];
        let step = |share: &Step| Step { units: share.units.clone(), weight: &share.weight * &element.weight };
        element.set_returns(shares.iter().map(step).collect());
    }
    Ok(())
}

/// Where the needs of a finished model may not mean what the user takes them to.
pub fn caveats(model: &Model) -> impl Iterator<Item = &'static str> + use<> {
    let mut elements = model.elements.values();
    let caveats = [
        (model.impact.is_some() && elements.clone().any(|element| element.needs() > 1.into())).then_some(
            "a scenario that needs several sensors has the least of their impacts: the first detection counts, not the last",
        ),
        (model.has_amounts() && elements.all(|element| element.needs.is_none() && element.returns.is_empty()))
            .then_some("no target states what it needs, so each needs an amount of 1; give --needs or a column of needs"),
    ];
    caveats.into_iter().flatten()
}

/// A limit for each set before the colon: it counts against those after it. Names may hold colons too.
fn implications(model: &Model, rule: &str) -> Result<Vec<Limit>> {
    let sides = |(at, _)| Ok((sets(model, &rule[..at], "--implies")?, sets(model, &rule[at + 1..], "--implies")?, at));
    let readings = rule
        .match_indices(':')
        .map(sides)
        .reduce(|first: Result<_>, other| first.or_else(|error| other.or(Err(error))));
    let (dependents, mut supports, colon) = readings.context("--implies needs a colon")??;
    supports.sort_unstable();
    supports.dedup();
    let limit = |set: usize| Limit {
        name: Some(format!("{} implies {}", model.set_name(set), &rule[colon + 1..])),
        amounts: supports.iter().map(|&support| (support, 1.into())).chain([(set, -&Decimal::from(1))]).collect(),
        min: Some(Decimal::default()),
        max: None,
    };
    Ok(dependents.into_iter().filter(|set| supports.binary_search(set).is_err()).map(limit).collect())
}

/// A text is one name if there is such a name, and otherwise `@FILE` or a list with commas.
fn look_up<T>(list: &str, find: impl Fn(&str) -> Option<T>, unknown: impl Fn(&str) -> anyhow::Error) -> Result<Vec<T>> {
    if let Some(one) = find(list) {
        return Ok(vec![one]);
    }
    let find = |name: &str| find(name).ok_or_else(|| unknown(name));
    let Some(path) = list.strip_prefix('@').filter(|_| list.split(',').any(|name| find(name).is_err())) else {
        return list.split(',').map(find).collect();
    };
    let source = Source::open(Path::new(path), &mut None)?;
    let stored = result::read(&source, |name| find(name).is_ok())?;
    ensure!(stored.feasible, source.error("this result holds no selection"));
    stored
        .selected
        .iter()
        .map(|name| find(name).map_err(|error| anyhow!("{error}, which {} lists", source.name)))
        .collect()
}

fn sensors(model: &Model, list: &str, flag: &str) -> Result<Vec<Sensor>> {
    let group = |name: &str| {
        model.groups.iter().position(|group| group.name.as_deref().map(clean) == Some(clean(name))).map(Sensor::Group)
    };
    let unknown = |name: &str| {
        anyhow!("{flag}: there is no {} {}{}", model.set_noun(), quoted(name), suggestion(name, model.sets.keys()))
    };
    look_up(list, |name| model::find(&model.sets, name).map(Sensor::Set).or_else(|| group(name)), unknown)
}

fn sets(model: &Model, list: &str, flag: &str) -> Result<Vec<usize>> {
    let members = |sensor| match sensor {
        Sensor::Set(set) => vec![set],
        Sensor::Group(group) => model.groups[group].sets.clone(),
    };
    Ok(sensors(model, list, flag)?.into_iter().flat_map(members).collect())
}
