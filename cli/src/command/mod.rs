//! The subcommands.

mod analyze;
mod curve;
mod decompose;
mod destinations;
mod export;
mod solve;
mod verify;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, Parser};
use maxcover_io::model::Model;
use maxcover_io::read::{Format, Input, Sources};
use maxcover_io::rules::{self, Rules};

use crate::output;

const OVERVIEW: &str = "\
Examples:
  maxcover solve problem.json
  maxcover solve pairs.csv --costs costs.csv --weights weights.csv --budget 300
  maxcover solve sites.csv --radius 8 --max-selected 5 --plot map.svg
  maxcover curve problem.json --plot curve.svg

Forms of FILE, recognised from the content or named with --format:
  json       a problem with sets, elements and rules; `convert` writes one
  pairs      a table of sensor,target
  matrix     a sensor a row and a target a column, with 0 and 1 or distances
  lists      Chama's Sensor,Coverage
  distances  sensor,target,distance as from spopt or a GIS; give --radius
  positions  name,x,y, name,lat,lon, WKT or GeoJSON; give --radius or a range column
  areas      WKT or GeoJSON polygons that the sites serve; give --targets
  edges      from,to and perhaps a length: a network's links; only with --format
  impact     Chama's impacts or detection times; give --scenarios
  items      name,cost,weight or item,weight,value: a knapsack
  teva       a TEVA-SPOT impact file
  marxan     a Marxan folder, or its parameters; --target 100% finds the cheapest reserve
  gr         a PACE graph, as a dominating-set problem
  orlib, rail, bmcp, knapsack, hifi, ampl    the public benchmark collections
A table is CSV or a sheet of a workbook, as in plan.xlsx or plan.xlsx#Sites.

Exit status: 0 with a selection, 1 for bad input or no selection, 2 for wrong usage.";

const SOLVE: &str = "\
Examples:
  maxcover solve pairs.csv --costs costs.csv --budget 300 --csv chosen.csv
  maxcover solve masts.csv --targets doors.csv --radius 40 --fov 90 --orientations 4 --max-selected 6
  maxcover solve sites.csv --targets homes.csv --radius 2km --existing @open.txt --add 3 --target-csv served.csv
  maxcover solve impact.csv --scenarios scenarios.csv --mean-impact 40
  maxcover solve problem.json --budget none --target 95%
  maxcover solve pairs.csv --costs sensors.csv --budget 300 --limit power=40 --implies cam3:hub1,hub2
  maxcover solve problem.json --json > plan.json
  maxcover solve problem.json --forbid cam7 --warm-start plan.json --time-limit 2";

const CURVE: &str = "\
Examples:
  maxcover curve problem.json --plot curve.svg
  maxcover curve problem.json --at 250
  maxcover curve problem.json --least-budget 500 --budget 900 --max-points 21";

const VERIFY: &str = "\
Give the same files and rules as for `solve`. It checks the selection and its figures, not that it is the best.

Examples:
  maxcover verify problem.json plan.json
  maxcover verify pairs.csv installed.txt --costs costs.csv --plot installed.svg
  maxcover verify graph.gr graph.td";

/// Finds the best selection of sensors within a budget, and proves it.
#[derive(Parser)]
#[command(name = "maxcover", version, after_help = OVERVIEW)]
pub enum Command {
    /// Find the best selection
    #[command(after_help = SOLVE)]
    Solve(solve::Solve),
    /// Find the best value at every budget
    #[command(after_help = CURVE)]
    Curve(curve::Curve),
    /// Check and score a selection, or check a tree decomposition
    #[command(after_help = VERIFY, visible_alias = "score")]
    Verify(verify::Verify),
    /// Describe a problem's structure, and the guarantee that follows from it
    #[command(after_help = "Example:\n  maxcover analyze problem.json --json")]
    Analyze(analyze::Analyze),
    /// Write a problem as JSON
    #[command(after_help = "Example:\n  maxcover convert pairs.csv --costs costs.csv --budget 300 -o problem.json")]
    Convert(export::Convert),
    /// Write a problem for a MIP solver, as C arrays, or as a graph
    #[command(
        after_help = "Examples:\n  maxcover export --lp problem.json -o model.lp\n  maxcover export --c problem.json > problem.h"
    )]
    Export(export::Export),
    /// Write a problem as the knapsack with conflicts that Piva's reduction makes of it
    #[command(after_help = "Example:\n  maxcover reduce problem.json > knapsack.json")]
    Reduce(export::Convert),
    /// Write a tree decomposition of a PACE graph, or of a problem's incidence graph
    #[command(after_help = "Example:\n  maxcover decompose graph.gr > graph.td")]
    Decompose(decompose::Decompose),
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        let done = |()| ExitCode::SUCCESS;
        let verdict = |good| if good { ExitCode::SUCCESS } else { ExitCode::FAILURE };
        match self {
            Self::Solve(command) => command.run().map(verdict),
            Self::Curve(command) => command.run().map(verdict),
            Self::Verify(command) => command.run().map(verdict),
            Self::Analyze(command) => command.run().map(done),
            Self::Convert(command) => command.convert().map(done),
            Self::Reduce(command) => command.reduce().map(done),
            Self::Export(command) => command.run().map(done),
            Self::Decompose(command) => command.run().map(done),
        }
    }
}

/// The arguments that state a problem, which every subcommand takes.
#[derive(Args)]
struct Statement {
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    input: Input,
}

impl Statement {
    fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.input.paths().chain(self.rules.paths().map(PathBuf::from))
    }

    fn load(&self) -> Result<Model> {
        Ok(self.load_from(&self.input.open()?)?.0)
    }

    fn load_from(&self, files: &Sources) -> Result<(Model, Format)> {
        let read = self.input.read(files);
        files.take_notes().into_iter().for_each(output::note);
        let (mut model, format) = read?;
        self.rules.apply(&mut model)?;
        rules::caveats(&model).for_each(output::note);
        Ok((model, format))
    }
}
