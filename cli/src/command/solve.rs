//! `maxcover solve`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use maxcover_io::answer::Answer;
use maxcover_io::ask::{Question, Search, Steps};
use maxcover_io::model::Model;
use maxcover_io::read::pace::TreeFile;
use maxcover_io::read::{Format, Source};
use maxcover_io::scaled::Scaled;
use maxcover_io::write::{report, result};

use super::destinations::{Destinations, Exports};
use super::{Statement, decompose};
use crate::output;
use crate::progress::Console;

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    question: Question,
    /// Log each stage's work, the best selection and the bound on standard error
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    statement: Statement,
    #[command(flatten)]
    search: Search,
    /// Solve in steps of this much work, as a main loop would
    #[arg(long, value_name = "WORK", value_parser = clap::value_parser!(u64).range(1..))]
    step: Option<u64>,
    /// A PACE .td of the problem's incidence graph, for the solver to follow
    #[arg(long, value_name = "FILE")]
    decomposition: Option<PathBuf>,
    #[command(flatten)]
    destinations: Destinations,
    #[command(flatten)]
    exports: Exports,
}

impl Solve {
    /// Returns whether there is a selection.
    pub fn run(&self) -> Result<bool> {
        self.destinations.check(&self.exports, self.statement.paths())?;
        let (model, format) = self.statement.load_from(&self.statement.input.open()?)?;
        self.exports.check(&model)?;
        let answer = self.answer(&model, format)?;
        let text = if self.destinations.json {
            result::solve(&model, &answer)?
        } else {
            report::solve(&model, &answer, self.destinations.all)
        };
        let (headline, selection) = (report::headline(&model, &answer), answer.selection.as_ref());
        self.destinations.deliver_selection(&self.exports, &text, &headline, &model, selection)?;
        if selection.is_none() && !self.destinations.has_report(&self.exports) {
            answer.outcome.message.as_ref().inspect(|message| output::complain("error", message));
        }
        // The process is about to end, and freeing a million names one by one would only delay that.
        std::mem::forget(model);
        Ok(selection.is_some())
    }

    fn answer(&self, model: &Model, format: Format) -> Result<Answer> {
        let console = &mut Console::new(self.verbose);
        let warm = self.search.warm_start(model, console)?;
        let tree =
            self.decomposition.as_deref().map(|path| read_tree(path, &Scaled::new(model)?, format)).transpose()?;
        let tree = tree.as_ref().map(decompose::view).transpose()?;
        match self.step {
            Some(work) => Steps::start(&self.question, model, &self.search, warm, tree, console)?.finish(work, console),
            None => self.question.answer(model, &self.search, &warm, tree, console),
        }
    }
}

/// For a graph that is solved as a dominating-set problem, a decomposition of that graph itself will do.
fn read_tree(path: &Path, scaled: &Scaled, format: Format) -> Result<TreeFile> {
    let source = Source::open(path, &mut None)?;
    let mut tree = maxcover_io::read::pace::tree(&source)?;
    if format == Format::Gr && tree.vertices == scaled.model.sets.len() {
        tree = tree.doubled();
    }
    decompose::check(&decompose::incidence(scaled)?, &tree).map_err(|error| source.error(error))?;
    Ok(tree)
}
