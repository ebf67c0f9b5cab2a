//! `maxcover curve`.

use anyhow::Result;
use clap::Args;
use maxcover_io::answer;
use maxcover_io::ask::{CurveQuestion, Search};
use maxcover_io::model::Model;
use maxcover_io::write::{csv, picture, report, result};

use super::Statement;
use super::destinations::{Destinations, Exports, Product};
use crate::output;
use crate::progress::Console;

#[derive(Args)]
pub struct Curve {
    #[command(flatten)]
    question: CurveQuestion,
    #[command(flatten)]
    statement: Statement,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    destinations: Destinations,
}

impl Curve {
    /// Returns whether the curve has a point.
    pub fn run(&self) -> Result<bool> {
        let (destinations, exports) = (&self.destinations, &Exports::default());
        destinations.check(exports, self.statement.paths())?;
        let model = self.statement.load()?;
        let curve = self.find(&model)?;
        let text = if self.destinations.json {
            result::curve(&model, &curve)?
        } else {
            report::curve(&model, &curve, self.destinations.all)
        };
        let files: [Product; 2] = [
            (&destinations.csv, &|| csv::curve(&model, &curve)),
            (&destinations.plot, &|| Ok(picture::curve(&model, &curve))),
        ];
        destinations.deliver(exports, &text, if curve.steps.is_empty() { &[] } else { &files })?;
        if !destinations.has_report(exports) {
            curve.outcome.message.inspect(|message| output::complain("error", message));
        }
        Ok(!curve.steps.is_empty())
    }

    fn find(&self, model: &Model) -> Result<answer::Curve> {
        let console = &mut Console::new(false);
        self.question.answer(model, &self.search, &self.search.warm_start(model, console)?, console)
    }
}
