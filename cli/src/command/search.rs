//! What `solve` and `curve` share: limits, memory and a warm start.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use maxcover::{Error, Options, Problem, SetId, Stage, Stages, UNLIMITED, Workspace, reduction};
use maxcover_io::answer::Selection;
use maxcover_io::model::{self, Model};
use maxcover_io::read::{Source, result};
use maxcover_io::scaled::Scaled;
use maxcover_io::values;
use maxcover_io::words::some_of;
use maxcover_io::workspace::Block;

use crate::output;

/// The seconds allowed for choosing the offers of a given selection, unless the user says otherwise.
pub const SCORING_SECONDS: f64 = 10.0;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Method {
    Auto,
    Reduction,
}

#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct Search {
    /// Stop after this long, with the best answer so far; Ctrl-C does the same
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, allow_negative_numbers = true)]
    pub time_limit: Option<f64>,
    /// Stop after this much work; unlike time, it gives the same answer on every machine
    #[arg(long, value_name = "STEPS", value_parser = values::whole)]
    work_limit: Option<u64>,
    /// The size of the workspace, such as 65536 or 64K [default: as much as helps]
    #[arg(long, value_name = "BYTES", value_parser = values::size, allow_negative_numbers = true)]
    memory: Option<u64>,
    /// Solve the problem as it is, or as a knapsack with conflicts
    #[arg(long, default_value = "auto")]
    method: Method,
    /// Start from an earlier result of `solve --json`; a stale one is harmless
    #[arg(long, visible_alias = "hint", value_name = "FILE")]
    warm_start: Option<PathBuf>,
    /// Seeds the local search
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Switch off these stages of the solver, to see what they are worth
    #[arg(long, value_name = "STAGES", value_delimiter = ',', value_parser = stage())]
    skip: Vec<Stage>,
}

#[derive(Default)]
pub struct WarmStart {
    hint: Vec<SetId>,
    prices: Vec<u32>,
}

impl Search {
    pub fn warm_start(&self, model: &Model) -> Result<WarmStart> {
        let Some(path) = &self.warm_start else { return Ok(WarmStart::default()) };
        let source = Source::open(path, &mut None)?;
        let find = |name: &str| model::find(&model.sets, name);
        let stored = result::read(&source, |name| find(name).is_some())?;
        let gone = some_of(stored.selected.iter().map(|name| &**name).filter(|&name| find(name).is_none()));
        if !gone.is_empty() {
            output::note(format!("{}: starting without {gone}, which this problem lacks", source.name));
        }
        let hint = stored.selected.iter().filter_map(|name| find(name)).map(|set| SetId(set as u32));
        Ok(WarmStart { hint: hint.collect(), prices: stored.prices })
    }

    pub fn options<'a>(&self, warm: &'a WarmStart) -> Options<'a> {
        let mut options = Options::DEFAULT;
        options.method = if self.method == Method::Auto { maxcover::Method::Auto } else { maxcover::Method::Reduction };
        (options.work_limit, options.seed) = (self.work_limit.unwrap_or(UNLIMITED), self.seed);
        (options.hint, options.prices) = (&warm.hint, &warm.prices);
        options.skipped = self.skip.iter().copied().fold(Stages::NONE, Stages::with);
        options
    }

    /// Makes a call in the memory that the user gave, or else in plenty.
    pub fn call<T>(&self, problem: &Problem, call: impl FnMut(&mut Workspace) -> Result<T, Error>) -> Result<T> {
        let counts = problem.counts();
        match (self.memory, self.method) {
            (Some(bytes), _) => {
                Block::new(bytes).or_else(|_| Block::up_to(bytes, counts.min_workspace().min(bytes)))?.once(call)
            }
            (None, Method::Auto) => Block::up_to(counts.ample_workspace(), counts.min_workspace())?.retry(call),
            (None, Method::Reduction) => {
                Block::up_to(reduction::ample_workspace(problem), counts.min_workspace())?.retry(call)
            }
        }
    }
}

fn stage() -> impl TypedValueParser<Value = Stage> {
    let named = |name: String| Stage::ALL.iter().copied().find(|stage| stage.name() == name).ok_or("it is no stage");
    PossibleValuesParser::new(Stage::ALL.iter().map(|stage| stage.name())).try_map(named)
}

/// Says where the time limit left the best choice of offers open.
pub fn note_open_score(selection: &Selection) {
    for (whose, scored) in [("selection", Some(selection)), ("existing sensors", selection.before.as_deref())] {
        if let Some(bound) = scored.and_then(|scored| scored.open_bound.as_ref()) {
            output::note(format!("the choice of offers for the {whose} was cut short; a better one may reach {bound}"));
        }
    }
}

/// Says which digits the library cannot be given.
pub fn note_rounding(scaled: &Scaled) {
    if scaled.weights.rounded {
        let places = scaled.weights.places;
        output::note(format!(
            "weights are rounded to {places} decimal places, so that their total fits; values and proofs refer to those"
        ));
    }
    if scaled.costs.rounded {
        let places = scaled.costs.places;
        output::note(format!(
            "costs are rounded to {places} decimal places, so that their total fits; the true budget still holds"
        ));
    }
}
