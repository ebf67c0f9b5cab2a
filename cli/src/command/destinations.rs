//! Where an answer goes: a report or JSON on standard output, and files.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{Args, CommandFactory};
use maxcover_io::answer::Selection;
use maxcover_io::model::Model;
use maxcover_io::write::{csv, geojson, picture};

use super::Command;
use crate::output;

/// A file that may have been asked for, and how to make its text.
pub type Product<'a> = (&'a Option<PathBuf>, &'a dyn Fn() -> Result<String>);

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Destinations {
    /// Print one JSON object in place of the report
    #[arg(long)]
    pub json: bool,
    /// Write a table of the answer to FILE, or print it in place of the report
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    pub csv: Option<PathBuf>,
    /// Draw the answer as an SVG picture
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// List everything, not only what fits a screen
    #[arg(long)]
    pub all: bool,
}

/// The further files that one selection can be written to.
#[derive(Args, Default)]
#[command(next_help_heading = "Output")]
pub struct Exports {
    /// Write a row for each target: its sensor, the distance or impact, and how many cover it
    #[arg(long, value_name = "FILE")]
    target_csv: Option<PathBuf>,
    /// Write the chosen sensors and the targets as GeoJSON points
    #[arg(long, value_name = "FILE")]
    geojson: Option<PathBuf>,
}

impl Exports {
    /// Refuses, before any long work, a file that this problem cannot give.
    pub fn check(&self, model: &Model) -> Result<()> {
        if self.geojson.is_some() {
            geojson::check(model)?;
            if !model.map.geographic && model.map.crs.is_none() {
                output::note("a GIS will take x and y for degrees; name their system with --crs EPSG:CODE");
            }
        }
        Ok(())
    }
}

impl Destinations {
    fn paths<'a>(&'a self, exports: &'a Exports) -> [Option<&'a Path>; 4] {
        [&self.csv, &self.plot, &exports.target_csv, &exports.geojson].map(Option::as_deref)
    }

    fn printed(&self, exports: &Exports) -> usize {
        self.paths(exports).into_iter().flatten().filter(|path| output::is_stdout(path)).count()
    }

    pub fn has_files(&self, exports: &Exports) -> bool {
        self.paths(exports).iter().any(Option::is_some)
    }

    /// Whether standard output has the report, which says why there is no answer.
    pub fn has_report(&self, exports: &Exports) -> bool {
        !self.json && self.printed(exports) == 0
    }

    pub fn check(&self, exports: &Exports, inputs: impl Iterator<Item = PathBuf>) -> Result<()> {
        let refuse = |message| Command::command().error(ErrorKind::ArgumentConflict, message).exit();
        if self.printed(exports) + usize::from(self.json) > 1 {
            refuse("only one of --json, --csv and the other outputs can go to standard output; give the rest a file");
        }
        let is_picture = |extension: &OsStr| {
            ["png", "jpg", "jpeg", "pdf", "gif"].iter().any(|other| extension.eq_ignore_ascii_case(other))
        };
        if self.plot.as_deref().and_then(Path::extension).is_some_and(is_picture) {
            refuse("--plot writes SVG: give it a name that ends in .svg");
        }
        output::check(&self.paths(exports), inputs)
    }

    /// Prints the report or the JSON, and writes the files that were asked for.
    pub fn deliver(&self, exports: &Exports, text: &str, files: &[Product]) -> Result<()> {
        if self.printed(exports) == 0 {
            output::print(text)?;
        }
        let made = files.iter().filter_map(|(path, make)| path.as_deref().map(|path| Ok((path, make()?))));
        output::save(&made.collect::<Result<Vec<_>>>()?)
    }

    /// [`Destinations::deliver`] for a selection. The headline is the title of its picture.
    pub fn deliver_selection(
        &self,
        exports: &Exports,
        text: &str,
        headline: &str,
        model: &Model,
        selection: Option<&Selection>,
    ) -> Result<()> {
        let Some(selection) = selection else { return self.deliver(exports, text, &[]) };
        let files: [Product; 4] = [
            (&self.csv, &|| csv::selection(model, selection)),
            (&self.plot, &|| Ok(picture::selection(model, headline, selection))),
            (&exports.target_csv, &|| csv::targets(model, selection)),
            (&exports.geojson, &|| geojson::selection(model, selection, None)),
        ];
        self.deliver(exports, text, &files)
    }
}
