//! From files to a model. What a reader assumes or leaves out becomes a note; what it cannot be sure of is an error.

mod detect;
mod facts;
mod forms;
mod json;
mod node;
pub mod pace;
pub mod result;
mod source;
pub mod table;
mod tokens;

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail, ensure};
use clap::Args;
use clap::builder::BoolishValueParser;
pub use detect::Format;
use encoding_rs::Encoding;
use forms::positions::Optics;
use forms::{benchmarks, impact, items, lists, matrix, pairs, positions};
pub use source::Source;
use table::{Dialect, Table};
use unicode_normalization::UnicodeNormalization;

use crate::model::Model;
use crate::values;
use crate::words::quoted;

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
    /// A table of each sensor's cost
    #[arg(long, value_name = "FILE")]
    pub costs: Option<PathBuf>,
    /// A table of each target's weight
    #[arg(long, value_name = "FILE")]
    pub weights: Option<PathBuf>,
    /// For an impact table: each scenario's undetected impact and probability
    #[arg(long, value_name = "FILE", conflicts_with = "weights")]
    pub scenarios: Option<PathBuf>,
    /// Whether the first row of FILE is a header, if that is in doubt
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub header: Option<bool>,
    /// The code page of files that are not Unicode, such as windows-1251
    #[arg(long, value_name = "NAME", value_parser = values::encoding)]
    pub encoding: Option<&'static Encoding>,
    #[command(flatten)]
    pub dialect: Dialect,
    /// The positions of the targets; without it, each sensor's site is a target
    #[arg(long, value_name = "FILE", help_heading = "Geometry")]
    pub targets: Option<PathBuf>,
    /// Walls that block sight, as x1,y1,x2,y2
    #[arg(long, value_name = "FILE", help_heading = "Geometry")]
    pub walls: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Geometry")]
    pub optics: Optics,
}

/// The text of those files.
pub struct Sources {
    pub main: Source,
    pub costs: Option<Source>,
    pub weights: Option<Source>,
    pub scenarios: Option<Source>,
    pub targets: Option<Source>,
    pub walls: Option<Source>,
}

impl Sources {
    pub fn new(main: Source) -> Self {
        Self { main, costs: None, weights: None, scenarios: None, targets: None, walls: None }
    }

    pub fn take_notes(&self) -> Vec<String> {
        let others = [&self.costs, &self.weights, &self.scenarios, &self.targets, &self.walls];
        [&self.main].into_iter().chain(others.into_iter().flatten()).flat_map(Source::take_notes).collect()
    }
}

impl Input {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let others = [&self.costs, &self.weights, &self.scenarios, &self.targets, &self.walls];
        [&*self.file].into_iter().chain(others.into_iter().filter_map(Option::as_deref))
    }

    pub fn open(&self) -> Result<Sources> {
        ensure!(self.paths().filter(|&path| path == Path::new("-")).count() < 2, "only one file can be standard input");
        let mut code_page = self.encoding;
        let main = Source::open(&self.file, &mut code_page)?;
        let mut open =
            |path: &Option<PathBuf>| path.as_deref().map(|path| Source::open(path, &mut code_page)).transpose();
        Ok(Sources {
            main,
            costs: open(&self.costs)?,
            weights: open(&self.weights)?,
            scenarios: open(&self.scenarios)?,
            targets: open(&self.targets)?,
            walls: open(&self.walls)?,
        })
    }

    /// Reads the problem. Its notes wait in [`Sources::take_notes`], even if this fails.
    pub fn read(&self, files: &Sources) -> Result<(Model, Format)> {
        let (main, radius) = (&files.main, self.optics.radius.as_ref());
        let spatial = radius.is_some() || files.targets.is_some();
        let format = self.format.map_or_else(|| detect::of_text(main, spatial), Ok)?;
        let reader = match format {
            Format::Json => json::read,
            Format::Teva => impact::teva,
            Format::Gr => |source: &Source| Ok(pace::graph(source)?.dominating_set()),
            Format::Orlib => benchmarks::or_library,
            Format::Bmcp => benchmarks::bmcp,
            Format::Knapsack => benchmarks::knapsack,
            Format::Hifi => benchmarks::hifi,
            Format::Ampl => benchmarks::ampl,
            _ => return self.read_table(files, format, spatial),
        };
        self.check_flags(format, main)?;
        let guessed = self.format.is_none() && matches!(format, Format::Orlib | Format::Knapsack | Format::Hifi);
        let hint = |error| if guessed { anyhow!("{error} (read as --format {})", format.name()) } else { error };
        let mut model = reader(main).map_err(hint)?;
        self.apply_side_files(&mut model, files, format)?;
        Ok((model, format))
    }

    fn read_table(&self, files: &Sources, format: Format, spatial: bool) -> Result<(Model, Format)> {
        let table = Table::read(&files.main, &self.dialect, self.header)?;
        let format = if format == Format::Csv { detect::of_table(&table, spatial)? } else { format };
        self.check_flags(format, &files.main)?;
        let radius = self.optics.radius.as_ref();
        let mut model = match format {
            Format::Positions => {
                let (targets, walls) = (self.side_table(&files.targets)?, self.side_table(&files.walls)?);
                let mut sites = positions::read(&table, targets.as_ref(), walls.as_ref(), &self.optics)?;
                [Some(table), targets, walls].iter().flatten().for_each(Table::finish);
                self.apply_side_files(&mut sites.model, files, format)?;
                return Ok((sites.survey()?, format));
            }
            Format::Distances if radius.is_none() => bail!("{} holds distances: give --radius", files.main.name),
            Format::Matrix => matrix::read(&table, radius)?,
            Format::Lists => lists::read(&table)?,
            Format::Items => items::read(&table)?,
            Format::Impact => {
                let scenarios = if files.scenarios.is_some() { &files.scenarios } else { &files.weights };
                impact::chama(&table, self.side_table(scenarios)?.as_ref())?
            }
            _ => pairs::read(&table, radius)?,
        };
        table.finish();
        note_lookalikes(&files.main, model.sets.keys());
        note_lookalikes(&files.main, model.elements.keys());
        self.apply_side_files(&mut model, files, format)?;
        Ok((model, format))
    }

    fn side_table<'a>(&self, source: &'a Option<Source>) -> Result<Option<Table<'a>>> {
        source.as_ref().map(|source| Table::read(source, &self.dialect, None)).transpose()
    }

    fn apply_side_files(&self, model: &mut Model, files: &Sources, format: Format) -> Result<()> {
        let complete =
            !matches!(format, Format::Pairs | Format::Lists | Format::Distances | Format::Impact | Format::Teva);
        if let Some(costs) = self.side_table(&files.costs)? {
            facts::apply(&costs, &mut model.sets, &files.main.name, complete)?;
        }
        if model.impact.is_none()
            && let Some(weights) = self.side_table(&files.weights)?
        {
            ensure!(
                model.offers().all(|offer| offer.terms.is_none()),
                "--weights cannot replace the weights of offers"
            );
            if format == Format::Matrix {
                facts::match_case(&weights, &mut model.elements);
            }
            facts::apply(&weights, &mut model.elements, &files.main.name, complete)?;
        }
        Ok(())
    }

    /// Refuses a flag that would have no effect on this form.
    fn check_flags(&self, format: Format, main: &Source) -> Result<()> {
        let (optics, placed) = (&self.optics, format == Format::Positions);
        let flags = [
            ("radius", optics.radius.is_some(), placed || matches!(format, Format::Distances | Format::Matrix)),
            ("scenarios", self.scenarios.is_some(), format == Format::Impact),
            ("weights", self.weights.is_some(), format != Format::Teva),
            ("targets", self.targets.is_some(), placed),
            ("walls", self.walls.is_some(), placed),
            ("heading", optics.heading.is_some(), placed),
            ("fov", optics.fov.is_some(), placed),
            ("orientations", optics.orientations.is_some(), placed),
            ("falloff", optics.falloff.is_some(), placed),
        ];
        match flags.into_iter().find(|&(_, given, applies)| given && !applies) {
            Some((flag, ..)) => {
                Err(main.error(format!("--{flag} does not apply to a file of the form {:?}", format.name())))
            }
            None => Ok(()),
        }
    }
}

/// Points out names that differ only in case, width, spacing or a final stop: more often a slip than two things.
fn note_lookalikes<'a>(source: &Source, names: impl Iterator<Item = &'a String>) {
    let mut seen = std::collections::HashMap::new();
    let fold = |name: &str| {
        name.trim_end_matches('.')
            .nfkc()
            .filter(|c| !c.is_whitespace())
            .flat_map(char::to_lowercase)
            .collect::<String>()
    };
    for (first, second) in names.filter_map(|name| Some((seen.insert(fold(name), name)?, name))).take(5) {
        source.note(format!("{} and {} look alike, but count as two names", quoted(first), quoted(second)));
    }
}
