//! An answer, from the JSON that it was written as.

use std::ops::ControlFlow;

use anyhow::{Context, Result, bail, ensure};
use maxcover::{ElementId, Rule, SetId, Statistics, Status};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::claims::{fault, find, score};
use crate::answer::{Answer, Ceiling, Clash, Outcome, Selection, Stop};
use crate::model::Model;
use crate::number::{Decimal, RoundingMode};
use crate::read::{self, Source};
use crate::scaled::Scaled;

/// What a solve found, or what a given selection achieves.
pub enum Finding {
    Solved(Box<Answer>),
    /// A given selection, and the first rule that it breaks.
    Scored(Box<Selection>, Option<String>),
}

/// The keys that [`read::result::Stored`] lacks. Earlier releases wrote fewer.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Proof {
    valid: Option<bool>,
    limit: Option<Stop>,
    message: Option<String>,
    clash: Option<StoredClash>,
    cost_bound: Option<Decimal>,
    value_bound: Option<Decimal>,
    target: Option<Decimal>,
    cutoff: Option<Decimal>,
    total_weight: Option<Decimal>,
    limits: Vec<IgnoredAny>,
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

#[derive(Deserialize)]
struct StoredClash {
    rules: Vec<StoredRule>,
    irreducible: bool,
}

#[derive(Deserialize)]
struct StoredRule {
    kind: String,
    name: Option<String>,
    index: Option<u32>,
    text: String,
}

/// Reads what `solve --json` or `verify --json` wrote about this model.
pub fn restore(model: &Model, source: &Source) -> Result<Finding> {
    let stored = read::result::read(source, |_| true)?;
    let proof: Proof = serde_json::from_str(&source.text).map_err(|error| source.error(error))?;
    let misfit =
        |cause: anyhow::Error| source.error(format!("it is not a result of this problem and these rules: {cause}"));
    proof.check_sizes(model, stored.feasible).map_err(misfit)?;
    let scaled = Scaled::rounding_costs(model, RoundingMode::Floor)?;
    let selection = stored.feasible.then(|| score(&scaled, &stored, &mut |_| ControlFlow::Continue(())));
    let selection = selection.transpose().map_err(misfit)?;
    let selection = selection.map(|selection| Selection { open_bound: proof.value_bound.clone(), ..selection });
    let found = selection.as_ref().and_then(|selection| fault(model, selection, &stored));
    if proof.valid.is_some() {
        return Ok(Finding::Scored(Box::new(selection.with_context(|| source.error("it holds no selection"))?), found));
    }
    if let Some(found) = found {
        return Err(misfit(anyhow::Error::msg(found)));
    }
    let status = match stored.status.as_deref() {
        Some("optimal") => Status::Optimal,
        Some("approximate") => Status::Approximate,
        Some("infeasible") => Status::Infeasible,
        Some("stopped") if proof.limit.is_some() => Status::Stopped,
        _ => return Err(source.error("it does not say how a search ended")),
    };
    let outcome = Outcome {
        status,
        stop: proof.limit,
        statistics: proof.statistics(),
        clash: proof.clash.map(|clash| clash.resolve(model)).transpose().map_err(misfit)?,
        message: proof.message,
        seconds: proof.seconds,
        costs: scaled.costs,
        weights: scaled.weights,
    };
    Ok(Finding::Solved(Box::new(Answer {
        outcome,
        uncoverable: if selection.is_some() { Vec::new() } else { Ceiling::of(&scaled)?.uncoverable },
        selection,
        bound: stored.bound.with_context(|| source.error("it has no \"bound\""))?,
        cost_bound: proof.cost_bound,
        target: proof.target,
        cutoff: proof.cutoff,
        prices: stored.prices,
    })))
}

impl Proof {
    /// A selection can score the same in another problem, where its proof would not hold.
    fn check_sizes(&self, model: &Model, has_selection: bool) -> Result<()> {
        let total = model.total_weight();
        if let Some(stored) = self.total_weight.as_ref().filter(|&stored| *stored != total) {
            bail!("the total weight is {total}, not {stored}");
        }
        let (own, stored) = (model.limits.len(), self.limits.len());
        ensure!(!has_selection || own == stored, "the number of limits is {own}, not {stored}");
        Ok(())
    }

    fn statistics(&self) -> Statistics {
        let mut statistics = Statistics::default();
        statistics.workspace_bytes = self.workspace_bytes;
        statistics.width = self.width;
        statistics.work = self.work;
        statistics.sweeps = self.sweeps;
        statistics.rounds = self.rounds;
        statistics.states = self.states;
        statistics.nodes = self.nodes;
        statistics.cuts = self.cuts;
        statistics
    }
}

impl StoredClash {
    fn resolve(self, model: &Model) -> Result<Clash> {
        let rules = self.rules.iter().map(|rule| rule.resolve(model)).collect::<Result<_>>()?;
        Ok(Clash { rules, irreducible: self.irreducible })
    }
}

impl StoredRule {
    fn resolve(&self, model: &Model) -> Result<Rule> {
        let name = self.name.as_deref().unwrap_or_default();
        let set = || find(&model.sets, name, "sensor").map(|set| SetId(set as u32));
        let lacking = || format!("the problem lacks {}", self.text);
        let among = |count: usize| self.index.filter(|&index| (index as usize) < count).with_context(lacking);
        Ok(match &*self.kind {
            "budget" if model.budget.is_some() => Rule::Budget,
            "max_selected" if model.max_selected.is_some() => Rule::MaxSelected,
            "target" => Rule::Target,
            "cutoff" => Rule::Cutoff,
            "required" if model.sets[set()?.index()].required => Rule::Required(set()?),
            "forbidden" if model.sets[set()?.index()].forbidden => Rule::Forbidden(set()?),
            "element" => {
                let element = find(&model.elements, name, "target")?;
                ensure!(model.elements[element].required, lacking());
                Rule::Element(ElementId(element as u32))
            }
            "conflict" => Rule::Conflict(among(model.conflicts.len())?),
            "group_min" => Rule::GroupMin(among(model.groups.len())?),
            "group_max" => Rule::GroupMax(among(model.groups.len())?),
            "limit_min" => Rule::LimitMin(among(model.limits.len())?),
            "limit_max" => Rule::LimitMax(among(model.limits.len())?),
            _ => bail!(lacking()),
        })
    }
}
