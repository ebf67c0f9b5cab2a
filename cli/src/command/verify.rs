//! `maxcover verify`. It trusts nothing in the solution: the rules come from the problem and the flags alone.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use maxcover_io::ask::{SCORING_SECONDS, open_score_notes, rounding_notes};
use maxcover_io::number::RoundingMode;
use maxcover_io::read::{self, Source, pace};
use maxcover_io::saved::{fault, score};
use maxcover_io::scaled::Scaled;
use maxcover_io::words::counted;
use maxcover_io::write::{report, result};
use maxcover_io::{model, values};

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
        let mut watch = Watch::start(Some(self.time_limit));
        let selection = score(&scaled, &stored, &mut |_| watch.poll(|| "choosing the best offers".into()))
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
