//! `maxcover analyze`.

use anyhow::Result;
use clap::Args;
use maxcover::analysis;
use maxcover_io::scaled::Scaled;
use maxcover_io::workspace::Block;
use maxcover_io::write::structure;

use super::Statement;
use super::decompose::{Effort, width_line};
use crate::output;
use crate::watch::Watch;

#[derive(Args)]
pub struct Analyze {
    /// Print one JSON object in place of the report
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    effort: Effort,
    #[command(flatten)]
    statement: Statement,
}

impl Analyze {
    pub fn run(&self) -> Result<()> {
        let model = self.statement.load()?;
        let scaled = Scaled::new(&model)?;
        let problem = scaled.problem()?;
        let mut watch = Watch::start(self.effort.time_limit);
        let block = Block::up_to(analysis::ample_workspace(&problem), analysis::min_workspace(&problem))?;
        let text = block.retry(|workspace| {
            let observer = &mut |progress: &_| watch.poll(|| width_line(progress));
            let found = analysis::analyze_with(&problem, &self.effort.settings(), workspace, observer)?;
            Ok(if self.json { structure::json(&model, &found) } else { structure::report(&model, &found) })
        })?;
        drop(watch);
        output::print(&text)
    }
}
