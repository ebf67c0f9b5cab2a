//! What `solve` and `curve` share: limits, memory and a warm start.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use maxcover::{Error, Options, Prepared, Problem, SetId, Stage, Stages, UNLIMITED, Workspace, reduction};

use super::Monitor;
use crate::model::{self, Model};
use crate::read::{Source, result};
use crate::values;
use crate::words::some_of;
use crate::workspace::Block;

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
    pub(super) time_limit: Option<f64>,
    /// Stop after this much work; unlike time, it gives the same answer on every machine
    #[arg(long, value_name = "STEPS", value_parser = values::whole)]
    work_limit: Option<u64>,
    /// Look at the clock, Ctrl-C and the progress after this much work, each time
    #[arg(long, value_name = "WORK", value_parser = values::whole)]
    poll_interval: Option<u64>,
    /// The size of the workspace, such as 65536 or 64K [default: as much as helps]
    #[arg(long, value_name = "BYTES", value_parser = values::size, allow_negative_numbers = true)]
    memory: Option<u64>,
    /// Solve the problem as it is, or as a knapsack with conflicts
    #[arg(long, default_value = "auto")]
    method: Method,
    /// Start from an earlier result of `solve --json`; a stale one is harmless
    #[arg(long, visible_alias = "hint", value_name = "FILE")]
    warm_start: Option<PathBuf>,
    /// Seeds the local search, and how the simplex method breaks ties
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Switch off these stages of the solver, to see what they are worth
    #[arg(long, value_name = "STAGES", value_delimiter = ',', value_parser = stage())]
    skip: Vec<Stage>,
}

#[derive(Default)]
pub struct WarmStart<'a> {
    pub hint: Vec<SetId>,
    pub prices: Vec<u32>,
    pub prepared: Option<Prepared<'a>>,
}

impl Search {
    pub fn warm_start(&self, model: &Model, monitor: &mut dyn Monitor) -> Result<WarmStart<'static>> {
        let Some(path) = &self.warm_start else { return Ok(WarmStart::default()) };
        let source = Source::open(path, &mut None)?;
        let find = |name: &str| model::find(&model.sets, name);
        let stored = result::read(&source, |name| find(name).is_some())?;
        let gone = some_of(stored.selected.iter().map(|name| &**name).filter(|&name| find(name).is_none()));
        if !gone.is_empty() {
            monitor.note(format!("{}: starting without {gone}, which this problem lacks", source.name));
        }
        let hint = stored.selected.iter().filter_map(|name| find(name)).map(|set| SetId(set as u32));
        Ok(WarmStart { hint: hint.collect(), prices: stored.prices, prepared: None })
    }

    pub(super) fn options<'a>(&self, warm: &'a WarmStart) -> Options<'a> {
        let mut options = Options::DEFAULT;
        options.method = if self.method == Method::Auto { maxcover::Method::Auto } else { maxcover::Method::Reduction };
        (options.work_limit, options.seed) = (self.work_limit.unwrap_or(UNLIMITED), self.seed);
        (options.hint, options.prices) = (&warm.hint, &warm.prices);
        options.poll_interval = self.poll_interval.unwrap_or(options.poll_interval);
        options.skipped = self.skip.iter().copied().fold(Stages::NONE, Stages::with);
        options
    }

    /// Makes a call in the memory that the user gave, or else in plenty.
    pub(super) fn call<T>(&self, problem: &Problem, call: impl FnMut(&mut Workspace) -> Result<T, Error>) -> Result<T> {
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
