//! What `solve` and `curve` share: limits, memory, a warm start, and where the answer goes.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, ValueEnum};
use maxcover::{Error, Options, Problem, Progress, SetId, UNLIMITED, Workspace, reduction};
use maxcover_io::answer::gap;
use maxcover_io::model::Model;
use maxcover_io::number::Decimal;
use maxcover_io::read::{Input, Source, result};
use maxcover_io::scaled::{Scale, Scaled};
use maxcover_io::values;
use maxcover_io::words::some_of;
use maxcover_io::workspace::Block;

use super::Command;
use crate::output;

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
        let stored = result::read(&source)?;
        let gone = some_of(stored.selected.iter().map(|name| &**name).filter(|&name| !model.sets.contains_key(name)));
        if !gone.is_empty() {
            output::note(format!("{}: starting without {gone}, which this problem lacks", source.name));
        }
        let hint = stored.selected.iter().filter_map(|name| model.sets.get_index_of(name)).map(|set| SetId(set as u32));
        Ok(WarmStart { hint: hint.collect(), prices: stored.prices })
    }

    pub fn options<'a>(&self, warm: &'a WarmStart) -> Options<'a> {
        let mut options = Options::DEFAULT;
        options.method = if self.method == Method::Auto { maxcover::Method::Auto } else { maxcover::Method::Reduction };
        (options.work_limit, options.seed) = (self.work_limit.unwrap_or(UNLIMITED), self.seed);
        (options.hint, options.prices) = (&warm.hint, &warm.prices);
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

pub fn progress_line(progress: &Progress, weights: Scale, total: &Decimal) -> String {
    let bound = weights.number(progress.bound).min(total.clone());
    match progress.value.map(|value| weights.number(value)) {
        Some(value) if value <= bound => {
            format!("value {value}  bound {bound}  gap {}", gap(&value, &bound))
        }
        _ => format!("no selection yet  bound {bound}"),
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

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Destinations {
    /// Print one JSON object in place of the report
    #[arg(long)]
    pub json: bool,
    /// Write a table of the answer to FILE, or print it in place of the report
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    csv: Option<PathBuf>,
    /// Draw the answer as an SVG picture
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// List everything, not only what fits a screen
    #[arg(long)]
    pub all: bool,
}

impl Destinations {
    fn printed(&self) -> usize {
        [&self.csv, &self.plot].into_iter().flatten().filter(|path| output::is_stdout(path)).count()
    }

    pub fn check(&self, input: &Input) -> Result<()> {
        let refuse = |message| Command::command().error(ErrorKind::ArgumentConflict, message).exit();
        if self.printed() + usize::from(self.json) > 1 {
            refuse("only one of --json, --csv and --plot can go to standard output; give the others a file");
        }
        let is_picture = |extension: &std::ffi::OsStr| {
            ["png", "jpg", "jpeg", "pdf", "gif"].iter().any(|other| extension.eq_ignore_ascii_case(other))
        };
        if self.plot.as_deref().and_then(Path::extension).is_some_and(is_picture) {
            refuse("--plot writes SVG: give it a name that ends in .svg");
        }
        output::check(&[self.csv.as_deref(), self.plot.as_deref()], input.paths())
    }

    /// Prints the report or the JSON, and writes the files if there is an answer to put in them.
    pub fn deliver(&self, text: &str, files: Option<[&dyn Fn() -> Result<String>; 2]>) -> Result<()> {
        if self.printed() == 0 {
            output::print(text)?;
        }
        let wanted = [&self.csv, &self.plot].into_iter().zip(files.into_iter().flatten());
        let made = wanted.filter_map(|(path, make)| path.as_deref().map(|path| Ok((path, make()?))));
        output::save(&made.collect::<Result<Vec<_>>>()?)
    }

    /// Whether standard output has the report, which says why there is no answer.
    pub fn has_report(&self) -> bool {
        !self.json && self.printed() == 0
    }
}
