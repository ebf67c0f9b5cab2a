//! `maxcover verify`. It trusts nothing in the solution: the rules come from the problem and the flags alone.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use maxcover::{Problem, Rule, SetId, UNSERVED};
use maxcover_io::answer::{Assignment, Selection};
use maxcover_io::ask::{SCORING_SECONDS, open_score_notes, rounding_notes};
use maxcover_io::explain;
use maxcover_io::model::{self, Model, Named};
use maxcover_io::number::RoundingMode;
use maxcover_io::read::result::Stored;
use maxcover_io::read::{self, Source, pace};
use maxcover_io::scaled::Scaled;
use maxcover_io::values;
use maxcover_io::words::{counted, quoted, suggestion};
use maxcover_io::write::{report, result};

use super::destinations::{Destinations, Exports};
use super::{Statement, decompose};
use crate::output;
use crate::watch::Watch;

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    statement: Statement,
    /// A result of `solve --json` or `--csv`, a name a line, or a PACE .td; without it, only FILE is checked
    #[arg(help_heading = "Arguments")]
    solution: Option<PathBuf>,
    /// Where offers have costs and SOLUTION does not assign them, seek the best for at most this long
    #[arg(long, value_name = "SECONDS", default_value_t = SCORING_SECONDS, value_parser = values::seconds, help_heading = "Search")]
    time_limit: f64,
    #[command(flatten)]
    destinations: Destinations,
    #[command(flatten)]
    exports: Exports,
}

impl Verify {
    /// Returns whether the solution is valid.
    pub fn run(&self) -> Result<bool> {
        self.destinations.check(&self.exports, self.statement.paths().chain(self.solution.clone()))?;
        let files = self.statement.input.open()?;
        let Some(path) = &self.solution else {
            let model = self.statement.load_from(&files)?.0;
            Scaled::new(&model)?.problem()?;
            let sizes = [counted(model.sets.len(), "set"), counted(model.elements.len(), "element")];
            return self.confirm(&format!("a problem of {}", sizes.join(" and ")), None);
        };
        let source = Source::open(path, &mut self.statement.input.encoding.clone())?;
        if pace::is_tree(&source) {
            let (graph, tree) = (decompose::graph_of(&self.statement, &files)?, pace::tree(&source)?);
            let width = decompose::check(&graph, &tree).map_err(|error| source.error(error))?;
            return self.confirm(&format!("a tree decomposition of width {width}"), Some(width));
        }
        let model = self.statement.load_from(&files)?.0;
        self.exports.check(&model)?;
        let stored = read::result::read(&source, |name| model::find(&model.sets, name).is_some())?;
        let scaled = Scaled::rounding_costs(&model, RoundingMode::Floor)?;
        rounding_notes(&scaled).for_each(output::note);
        scaled.problem()?;
        let selection = score(&scaled, &stored, self.time_limit)
            .inspect(|selection| open_score_notes(selection).for_each(output::note));
        let fault = selection
            .as_ref()
            .map_or_else(|error| Some(error.to_string()), |selection| fault(&model, selection, &stored));
        let (fault, selection) = (fault.as_deref(), selection.as_ref().ok());
        let text = if self.destinations.json {
            result::verdict(&model, selection, fault)?
        } else {
            report::verdict(&model, selection, fault, self.destinations.all)
        };
        self.destinations.deliver_selection(
            &self.exports,
            &text,
            &report::verdict_headline(fault),
            &model,
            selection,
        )?;
        fault.inspect(|fault| output::complain("error", source.error(fault)));
        Ok(fault.is_none())
    }

    fn confirm(&self, what: &str, width: Option<u32>) -> Result<bool> {
        ensure!(!self.destinations.has_files(&self.exports), "there is no selection to draw or to tabulate");
        let width = width.map_or(String::new(), |width| format!(",\"width\":{width}"));
        output::print(&if self.destinations.json {
            format!("{{\"valid\":true{width}}}\n")
        } else {
            format!("Valid: {what}.\n")
        })?;
        Ok(true)
    }
}

fn find<T>(all: &Named<T>, name: &str, kind: &str) -> Result<usize> {
    model::find(all, name)
        .with_context(|| format!("the problem has no {kind} {}{}", quoted(name), suggestion(name, all.keys())))
}

fn score(scaled: &Scaled, stored: &Stored, time_limit: f64) -> Result<Selection> {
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
    let (assignment, mut watch) =
        (offers.as_deref().map_or(Assignment::Best, Assignment::Stated), Watch::start(Some(time_limit)));
    Selection::score(scaled, &selected, assignment, &mut |_| watch.poll(|| "choosing the best offers".into()))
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
fn fault(model: &Model, selection: &Selection, stored: &Stored) -> Option<String> {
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
    for (key, claimed, actual) in [("value", &stored.value, &selection.value), ("cost", &stored.cost, &selection.cost)]
    {
        if let Some(claimed) = claimed.as_ref().filter(|&claimed| claimed != actual) {
            if selection.open_bound.is_some() {
                return Some(format!("the {key} of {claimed} could not be confirmed in time; raise --time-limit"));
            }
            return Some(format!("the {key} is {actual}, not {claimed} as the result says"));
        }
    }
    let bound = stored.bound.as_ref()?;
    if *bound < selection.value {
        return Some(format!("the bound of {bound} is below the selection's value of {}", selection.value));
    }
    let has_gap = stored.status.as_deref() == Some("optimal") && *bound > selection.value && !stored.has_target;
    has_gap
        .then(|| format!("the status is optimal, but the bound of {bound} is above the value of {}", selection.value))
}
