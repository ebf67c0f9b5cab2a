//! `maxcover decompose`, and the checking of a user's decomposition.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use maxcover::graph::{self, Decomposition, Flaw, Graph, Settings};
use maxcover::{Error, Progress};
use maxcover_io::read::pace::{self, GraphFile, TreeFile};
use maxcover_io::read::{Format, Sources};
use maxcover_io::scaled::Scaled;
use maxcover_io::workspace::Block;
use maxcover_io::{values, write};

use super::Statement;
use crate::output;
use crate::watch::Watch;

/// How hard to look for a narrow decomposition.
#[derive(Args)]
pub struct Effort {
    /// How long to improve on the greedy decompositions; 0 is not at all, and time grows in proportion
    #[arg(long, value_name = "N", default_value_t = Settings::DEFAULT.effort)]
    effort: u32,
    /// Stop after this long, with the narrowest decomposition so far; Ctrl-C does the same
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub time_limit: Option<f64>,
    /// Seeds the search
    #[arg(long, value_name = "N", default_value_t = Settings::DEFAULT.seed)]
    seed: u64,
}

impl Effort {
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::DEFAULT;
        (settings.effort, settings.seed) = (self.effort, self.seed);
        settings
    }
}

pub fn width_line(progress: &Progress) -> String {
    progress.value.map_or_else(String::new, |width| format!("width {width}  lower bound {}", progress.bound))
}

#[derive(Args)]
pub struct Decompose {
    /// Write to this file in place of standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    #[command(flatten)]
    effort: Effort,
    #[command(flatten)]
    statement: Statement,
}

impl Decompose {
    pub fn run(&self) -> Result<()> {
        output::check(&[Some(&self.output)], self.statement.paths())?;
        let file = graph_of(&self.statement, &self.statement.input.open()?)?;
        let graph = Graph::new(file.vertices, &file.edges)?;
        let mut watch = Watch::start(self.effort.time_limit);
        let text = Block::up_to(graph.ample_workspace(), graph.min_workspace())?.retry(|workspace| {
            let observer = &mut |progress: &_| watch.poll(|| width_line(progress));
            let found = graph::decompose_with(&graph, &self.effort.settings(), workspace, observer)?;
            Ok(write::pace::tree(&found, file.vertices))
        })?;
        drop(watch);
        output::save(&[(&self.output, text)])
    }
}

/// A PACE graph as it is, and of any other problem the incidence graph.
pub(super) fn graph_of(statement: &Statement, files: &Sources) -> Result<GraphFile> {
    if statement.input.format.map_or_else(|| pace::is_graph(&files.main), |format| format == Format::Gr) {
        return pace::graph(&files.main);
    }
    incidence(&Scaled::new(&statement.load_from(files)?.0)?)
}

pub fn incidence(scaled: &Scaled) -> Result<GraphFile> {
    let problem = scaled.problem()?;
    Block::new(0)?.retry(|workspace| {
        Graph::incidence(&problem, workspace)
            .map(|graph| GraphFile { vertices: graph.vertex_count(), edges: graph.edges().to_vec() })
    })
}

pub fn view(tree: &TreeFile) -> Result<Decomposition<'_>, Error> {
    Decomposition::new(&tree.bag_starts, &tree.bag_vertices, &tree.tree_edges)
}

/// Returns the width of a valid decomposition.
pub fn check(file: &GraphFile, tree: &TreeFile) -> Result<u32> {
    ensure!(
        tree.vertices == file.vertices,
        "the decomposition is for {} vertices, and the graph has {}",
        tree.vertices,
        file.vertices
    );
    let (graph, decomposition) = (Graph::new(file.vertices, &file.edges)?, view(tree)?);
    let verdict = Block::new(0)?.retry(|workspace| decomposition.validate(&graph, workspace));
    verdict.map(|()| decomposition.width()).map_err(|error| match error.downcast_ref() {
        Some(&Error::Decomposition(flaw)) => anyhow!("not a tree decomposition: {}", describe(flaw, tree)),
        _ => error,
    })
}

/// A flaw, counting from 1 as the files do.
fn describe(flaw: Flaw, tree: &TreeFile) -> String {
    match flaw {
        Flaw::RepeatedVertex { bag, vertex } => format!("bag {} lists vertex {} twice", bag + 1, vertex + 1),
        Flaw::Cycle { edge } => {
            let [first, second] = tree.tree_edges[edge as usize];
            format!("the edge between bags {} and {} closes a cycle", first + 1, second + 1)
        }
        Flaw::Disconnected { bag } => format!("bag {} is not joined to the rest of the tree", bag + 1),
        Flaw::MissingVertex { vertex } => format!("vertex {} is in no bag", vertex + 1),
        Flaw::MissingEdge { ends: [first, second] } => {
            format!("no bag holds both ends of the edge {} {}", first + 1, second + 1)
        }
        Flaw::SplitVertex { vertex } => format!("the bags that hold vertex {} are not connected", vertex + 1),
        other => format!("{other} (counting from 0)"),
    }
}
