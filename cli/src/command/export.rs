//! `maxcover convert`, `reduce` and `export`: a problem in another form.

use std::path::PathBuf;

use anyhow::Result;
use clap::{ArgGroup, Args};
use maxcover::reduction::{self, Reduced, Vertex};
use maxcover::{Problem, SetId, UNLIMITED};
use maxcover_io::ask::rounding_notes;
use maxcover_io::model::{Group, Model, Set};
use maxcover_io::number::{Decimal, RoundingMode};
use maxcover_io::scaled::Scaled;
use maxcover_io::values::{self, Target};
use maxcover_io::workspace::Block;
use maxcover_io::write::{c, lp, pace, problem};

use super::{Statement, decompose};
use crate::output;

#[derive(Args)]
pub struct Convert {
    /// Write to this file in place of standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    /// The output is JSON in any case.
    #[arg(long, hide = true)]
    json: bool,
    #[command(flatten)]
    statement: Statement,
}

#[derive(Args)]
#[command(group = ArgGroup::new("form").required(true))]
pub struct Export {
    /// The integer program, in CPLEX's LP format
    #[arg(long, group = "form")]
    lp: bool,
    /// Const arrays and a `maxcover_problem`, for the C library
    #[arg(long, group = "form")]
    c: bool,
    /// The incidence graph, as a PACE .gr
    #[arg(long, group = "form")]
    gr: bool,
    /// With --c: the name of the problem, and the prefix of its arrays [default: problem]
    #[arg(long, value_name = "IDENTIFIER", conflicts_with_all = ["lp", "gr"], value_parser = values::identifier)]
    name: Option<String>,
    /// With --lp: ask for the cheapest selection worth at least this much
    #[arg(long, value_name = "WEIGHT", conflicts_with_all = ["c", "gr"], value_parser = values::target)]
    target: Option<Target>,
    /// With --lp: ask for the cheapest selection whose mean impact is at most this
    #[arg(long, value_name = "IMPACT", conflicts_with_all = ["c", "gr", "target"], value_parser = values::mean_impact)]
    mean_impact: Option<Target>,
    /// With --lp: count only the selections that are worth more than this
    #[arg(long, value_name = "WEIGHT", conflicts_with_all = ["c", "gr"], value_parser = values::signed, allow_negative_numbers = true)]
    cutoff: Option<Decimal>,
    #[command(flatten)]
    convert: Convert,
}

impl Convert {
    fn write(&self, text: impl FnOnce(&Scaled, &Problem) -> Result<String>) -> Result<()> {
        output::check(&[Some(&self.output)], self.statement.paths())?;
        let model = self.statement.load()?;
        let scaled = Scaled::new(&model)?;
        output::save(&[(&self.output, text(&scaled, &scaled.problem()?)?)])
    }

    pub fn convert(&self) -> Result<()> {
        self.write(|scaled, _| Ok(problem::json(scaled.model)))
    }

    pub fn reduce(&self) -> Result<()> {
        self.write(|scaled, original| {
            rounding_notes(scaled).for_each(output::note);
            let reduced = Block::new(0)?
                .retry(|workspace| Ok(knapsack(scaled, original, &reduction::reduce(original, workspace)?)))?;
            Ok(problem::json(&reduced))
        })
    }
}

impl Export {
    pub fn run(&self) -> Result<()> {
        self.convert.write(|scaled, problem| {
            if self.lp {
                let target = self.target.as_ref().or(self.mean_impact.as_ref()).map(|target| scaled.target(target));
                let least = self.cutoff.as_ref().map(|cutoff| next_value(scaled, cutoff));
                let program = lp::program(scaled.model, target.transpose()?.as_ref(), least.as_ref());
                program.warnings.iter().for_each(output::note);
                Ok(program.text)
            } else if self.c {
                rounding_notes(scaled).for_each(output::note);
                Ok(c::arrays(scaled, problem, self.name.as_deref().unwrap_or("problem")))
            } else {
                Ok(pace::graph(&decompose::incidence(scaled)?, scaled.model))
            }
        })
    }
}

/// The least value above a cutoff that the weights' digits can add up to. The LP format has no strict inequality.
fn next_value(scaled: &Scaled, cutoff: &Decimal) -> Decimal {
    let model = scaled.model;
    let weights =
        model.offers().map(|offer| model.offer_weight(offer)).chain(model.sets.values().map(|set| &set.weight));
    let places = weights.map(Decimal::places).fold(if model.saturates() { scaled.weights.places } else { 0 }, u32::max);
    &cutoff.rounded(places, RoundingMode::Floor) + &Decimal::from_units(1, places)
}

/// A reduced problem in the user's units, with each item named for what it stands for.
fn knapsack(scaled: &Scaled, original: &Problem, reduced: &Reduced) -> Model {
    let (model, problem, parts) = (scaled.model, &reduced.problem, reduced.problem.parts());
    let mut knapsack = Model {
        budget: model.budget.clone(),
        max_selected: Some(parts.max_selected).filter(|&most| most != UNLIMITED),
        offset: Some(scaled.weights.number(reduced.offset)),
        conflicts: parts.conflicts.iter().map(|pair| pair.map(SetId::index)).collect(),
        ..Model::default()
    };
    for item in problem.sets() {
        let set = |set: SetId| model.set_name(set.index());
        let mut name = match reduction::vertex(original, item) {
            Some(Vertex::Presence(id)) => format!("presence:{}", set(id)),
            Some(Vertex::Absence(id)) => format!("absence:{}", set(id)),
            Some(Vertex::Cover(offer)) => {
                format!(
                    "cover:{}:{}",
                    model.element_name(original.offer(offer).element.index()),
                    set(original.offer_set(offer))
                )
            }
            _ => "item".into(),
        };
        while knapsack.sets.contains_key(&name) {
            name = format!("{name}#{}", item.0);
        }
        let (cost, weight) =
            (scaled.costs.number(problem.set_cost(item)), scaled.weights.number(problem.set_weight(item)));
        knapsack.sets.insert(name, Set { cost, weight, ..Set::default() });
    }
    parts.required_sets.iter().for_each(|item| knapsack.sets[item.index()].required = true);
    parts.forbidden_sets.iter().for_each(|item| knapsack.sets[item.index()].forbidden = true);
    for group in 0..problem.group_count() {
        let (sets, (min, max)) =
            (problem.group_sets(group).iter().map(|item| item.index()).collect(), problem.group_limits(group));
        knapsack.groups.push(Group { name: None, sets, min, max: Some(max).filter(|&max| max != u32::MAX) });
    }
    knapsack
}
