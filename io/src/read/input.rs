//! The files of a problem, and what the user says about them.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;
use clap::builder::BoolishValueParser;
use encoding_rs::Encoding;

use super::forms::marxan::Folder;
use super::table::Choice;
use super::table::notation::Mark;
use super::{Format, Optics, Side, Source, Sources};
use crate::values::{self, ColumnLimit};

/// The files of a problem, and how to read them.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Input")]
pub struct Input {
    /// The problem, in any form listed under `maxcover --help`; `-` is standard input
    #[arg(help_heading = "Arguments")]
    pub file: PathBuf,
    /// The form of FILE, if it should not be recognised from the content
    #[arg(long, value_name = "FORM", hide_possible_values = true)]
    pub format: Option<Format>,
    /// A matrix has a target a row; in a table of pairs, the sensors and the targets change places
    #[arg(long)]
    pub transpose: bool,
    /// A table of each sensor's cost
    #[arg(long, value_name = "FILE")]
    pub costs: Option<PathBuf>,
    /// A table of each target's weight
    #[arg(long, value_name = "FILE")]
    pub weights: Option<PathBuf>,
    /// For impacts or detection times: each scenario's undetected impact and probability
    #[arg(long, value_name = "FILE", conflicts_with = "weights")]
    pub scenarios: Option<PathBuf>,
    /// For a TEVA-SPOT impact file: its node map, which names the sensors
    #[arg(long, value_name = "FILE")]
    pub nodemap: Option<PathBuf>,
    /// Whether the first row of FILE is a header, if that is in doubt
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub header: Option<bool>,
    /// The code page of files that are not Unicode, such as windows-1251
    #[arg(long, value_name = "NAME", value_parser = values::encoding)]
    pub encoding: Option<&'static Encoding>,
    /// Say what a column holds, as in `sensor=Kamera`, `ignore=year,remarks` or, for one file, `weights:target=NAME`
    #[arg(long = "column", value_name = "[FILE:]ROLE=HEADING")]
    pub columns: Vec<Choice>,
    /// Keep the chosen sensors' total in a column within bounds, as in `power=40`, `north=2:5` or `north=2:`
    #[arg(long = "limit", value_name = "COLUMN=[MIN:]MAX", value_parser = values::limit, help_heading = "Rules")]
    pub limits: Vec<ColumnLimit>,
    /// The decimal mark, for tables that leave it in doubt
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Mark>,
    /// The positions of the targets; without it, each sensor's site in FILE is a target
    #[arg(long, value_name = "FILE", help_heading = "Geometry")]
    pub targets: Option<PathBuf>,
    /// The positions of the sensors, for a map, where FILE says what each covers
    #[arg(long, value_name = "FILE", help_heading = "Geometry")]
    pub sites: Option<PathBuf>,
    /// Walls that block sight, as x1,y1,x2,y2
    #[arg(long, value_name = "FILE", help_heading = "Geometry")]
    pub walls: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Geometry")]
    pub optics: Optics,
}

impl Input {
    fn sides(&self) -> impl Iterator<Item = (Side, &Path)> {
        let sides = [
            (Side::Costs, &self.costs),
            (Side::Weights, &self.weights),
            (Side::Scenarios, &self.scenarios),
            (Side::Nodemap, &self.nodemap),
            (Side::Sites, &self.sites),
            (Side::Targets, &self.targets),
            (Side::Walls, &self.walls),
        ];
        sides.into_iter().filter_map(|(side, path)| Some((side, path.as_deref()?)))
    }

    /// The files that [`Input::open`] reads.
    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        let paths = [&*self.file].into_iter().chain(self.sides().map(|(_, path)| path));
        let found = self.folder().and_then(Result::ok).into_iter().flat_map(Folder::into_paths);
        paths.map(|path| Source::locate(path).0.into()).chain(found)
    }

    fn folder(&self) -> Option<Result<Folder>> {
        let is_marxan = self.format.map_or_else(|| Folder::is_meant(&self.file), |format| format == Format::Marxan);
        is_marxan.then(|| Folder::find(&self.file))
    }

    pub fn open(&self) -> Result<Sources> {
        ensure!(self.paths().filter(|path| path == Path::new("-")).count() < 2, "only one file can be standard input");
        let mut code_page = self.encoding;
        let files = match self.folder() {
            Some(folder) => folder?.open(&mut code_page)?,
            None => Sources::new(Source::open(&self.file, &mut code_page)?),
        };
        self.sides().try_fold(files, |files, (side, path)| Ok(files.with(side, Source::open(path, &mut code_page)?)))
    }
}
