//! From files to a model. A form is chosen on evidence, and a note says which. What a reader assumes or leaves out
//! becomes a note too; what it cannot be sure of is an error that names the flag to settle it.

mod coordinates;
mod detect;
mod facts;
mod files;
mod format;
mod forms;
mod frame;
mod input;
mod json;
mod limits;
mod node;
mod optics;
pub mod pace;
mod points;
mod reach;
pub mod result;
mod review;
mod shapes;
mod sides;
mod source;
mod table;
mod tables;
mod tokens;
mod walls;
mod workbook;

use anyhow::{Context, Result, anyhow, ensure};
pub use files::{Side, Sources};
pub use format::Format;
pub use forms::edges::Network;
pub use forms::impact::{Scenario, weigh_impacts};
use forms::{areas, benchmarks, edges, impact, items, lists, marxan, matrix, pairs, positions};
pub use input::Input;
pub use optics::Optics;
pub use reach::{fade, span_of_links};
pub use source::Source;
use table::Table;
pub use table::measure::{is_heading_of_bands, is_heading_of_coverage, measure_of};
pub use table::notation::Mark;
pub use table::{Choice, Role};
use tables::Tables;

use crate::model::{Model, Set};
use crate::number::Decimal;
pub use crate::survey::Sites;

impl Input {
    /// Reads the problem. Its notes wait in [`Sources::take_notes`], even if this fails.
    pub fn read(&self, files: &Sources) -> Result<(Model, Format)> {
        let spatial = self.optics.radius.is_some() || (files.has(Side::Targets) && !files.has(Side::Sites));
        let format = self.format.or(files.has(Side::Units).then_some(Format::Marxan));
        let format = format.map_or_else(|| detect::of_text(&files.main, spatial), Ok)?;
        // The user cannot be expected to know that OR-Library has two layouts.
        let format =
            if format == Format::Orlib && benchmarks::is_only_rail(&files.main) { Format::Rail } else { format };
        let tables = Tables::read(self, files, format)?;
        let read = self.read_files(files, format, &tables);
        tables.check_formulas(read.is_err())?;
        read
    }

    fn read_files(&self, files: &Sources, format: Format, tables: &Tables) -> Result<(Model, Format)> {
        let format = match &tables.main {
            Some(table) if format == Format::Csv => detect::of_table(table, self.optics.radius.as_ref(), files)?,
            _ => format,
        };
        self.check_flags(format, files)?;
        let mut model = match &tables.main {
            Some(table) => self.read_table(table, format, tables)?,
            None => {
                let mut model = self.read_text(files, format)?;
                self.apply_sides(&mut model, format, &files.main, tables)?;
                model
            }
        };
        points::name_system(&mut model, &self.optics).map_err(|cause| files.main.error(cause))?;
        model.sets.values_mut().filter(|set| set.existing).for_each(Set::install);
        limits::add(&mut model, &self.limits, tables)?;
        tables.finish();
        if format.is_table() {
            review::coverage(&files.main, &model, format == Format::Positions && !files.has(Side::Targets));
        }
        Ok((model, format))
    }

    fn read_text(&self, files: &Sources, format: Format) -> Result<Model> {
        let main = &files.main;
        let (form, model) = match format {
            Format::Teva => ("TEVA-SPOT impacts", impact::teva(main, files.sides.get(&Side::Nodemap))),
            Format::Gr => ("a PACE graph to dominate", pace::graph(main).map(|graph| graph.dominating_set())),
            Format::Orlib => ("an OR-Library set cover", benchmarks::or_library(main)),
            Format::Rail => ("an OR-Library set cover, a set a line", benchmarks::rail(main)),
            Format::Bmcp => ("a budgeted coverage benchmark", benchmarks::bmcp(main)),
            Format::Knapsack => ("a knapsack of profits and weights", benchmarks::knapsack(main)),
            Format::Hifi => ("a knapsack with conflicts", benchmarks::hifi(main)),
            Format::Ampl => ("a knapsack with conflicts in AMPL", benchmarks::ampl(main)),
            _ => return json::read(main),
        };
        let guessed =
            self.format.is_none() && matches!(format, Format::Orlib | Format::Rail | Format::Knapsack | Format::Hifi);
        let hint = |error| match guessed {
            true => anyhow!("{error} (read as --format {}; give --format if it is another form)", format.name()),
            false => error,
        };
        model.map_err(hint).inspect(|model| review::summarise(main, form, model))
    }

    fn read_table(&self, table: &Table, format: Format, tables: &Tables) -> Result<Model> {
        let optics = &self.optics;
        if format == Format::Distances && optics.radius.is_none() {
            return Err(table.source.error("it holds distances: give --radius"));
        }
        let (mut model, radius) = match format {
            Format::Positions => {
                let mut sites = positions::read(table, tables.side(Side::Targets), tables.side(Side::Walls), optics)?;
                self.apply_sides(&mut sites.model, format, table.source, tables)?;
                return sites.survey();
            }
            Format::Areas => (areas::read(table, tables.side(Side::Sites), tables.side(Side::Targets), optics)?, None),
            Format::Matrix => matrix::read(table, optics, self.transpose)?,
            Format::Edges => edges::read(table, optics)?,
            Format::Marxan => {
                let lists = tables.side(Side::Units).zip(tables.side(Side::Features));
                let (units, features) = lists.context("a Marxan problem needs its planning units and its features")?;
                (marxan::read(table, units, features)?, None)
            }
            Format::Lists => (lists::read(table)?, None),
            Format::Items => (items::read(table, tables.side(Side::Costs).is_some())?, None),
            Format::Impact => {
                (impact::chama(table, tables.side(Side::Scenarios).or(tables.side(Side::Weights)))?, None)
            }
            _ => pairs::read(table, optics, self.transpose)?,
        };
        review::lookalikes(table.source, &model.sets);
        review::lookalikes(table.source, &model.elements);
        self.apply_sides(&mut model, format, table.source, tables)?;
        if let Some(probability) = optics.probability.map(Decimal::from_f64) {
            model.sets.values_mut().for_each(|set| set.detect_with(&probability));
        }
        if let Some((falloff, radius)) = optics.falloff.zip(radius) {
            reach::fade(&mut model, falloff, &radius);
        }
        Ok(model)
    }

    fn apply_sides(&self, model: &mut Model, format: Format, main: &Source, tables: &Tables) -> Result<()> {
        let main = sides::Main { name: &main.name, is_complete: format.names_everything() };
        if !matches!(format, Format::Positions | Format::Areas) {
            let [sites, targets] = [Side::Sites, Side::Targets].map(|side| tables.side(side));
            points::place(model, sites, targets, &self.optics, main)?;
        }
        if let Some(costs) = tables.side(Side::Costs) {
            sides::apply(costs, &mut model.sets, main)?;
        }
        if let Some(weights) = tables.side(Side::Weights).filter(|_| format != Format::Impact) {
            let is_plain = model.impact.is_none() && model.offers().all(|offer| offer.terms.is_none());
            ensure!(is_plain, "--weights cannot replace the weights of offers");
            ensure!(!model.has_returns(), "--weights cannot replace returns");
            if format == Format::Matrix {
                sides::match_case(weights, &mut model.elements);
            }
            sides::apply(weights, &mut model.elements, main)?;
        }
        Ok(())
    }

    /// Refuses a flag that would have no effect on this form.
    fn check_flags(&self, format: Format, files: &Sources) -> Result<()> {
        let (optics, placed) = (&self.optics, format == Format::Positions);
        let has_sides = matches!(format, Format::Pairs | Format::Distances | Format::Matrix);
        let has_areas = format == Format::Areas;
        let measured = placed || has_sides || has_areas || format == Format::Edges;
        let mapped = placed || has_areas || files.has(Side::Sites);
        if !mapped && files.has(Side::Targets) {
            let cause = "it gives no positions, so --targets needs --sites FILE too; if it has coordinates, name them \
                         with --column x=HEADING --column y=HEADING";
            return Err(files.main.error(cause));
        }
        let flags = [
            ("radius", optics.radius.is_some(), measured),
            ("unit", optics.unit.is_some(), measured),
            ("falloff", optics.falloff.is_some(), placed || (measured && !has_areas && optics.radius.is_some())),
            ("probability", optics.probability.is_some(), measured || format == Format::Lists),
            ("geographic", optics.geographic, mapped),
            ("transpose", self.transpose, has_sides),
            ("scenarios", files.has(Side::Scenarios), format == Format::Impact),
            ("weights", files.has(Side::Weights), format != Format::Teva),
            ("nodemap", files.has(Side::Nodemap), format == Format::Teva),
            ("sites", files.has(Side::Sites), !placed),
            ("walls", files.has(Side::Walls), placed),
            ("heading", optics.heading.is_some(), placed),
            ("fov", optics.fov.is_some(), placed),
            ("orientations", optics.orientations.is_some(), placed),
        ];
        match flags.into_iter().find(|&(_, given, applies)| given && !applies) {
            Some((flag, ..)) => {
                Err(files.main.error(format!("--{flag} does not apply to a file of the form {:?}", format.name())))
            }
            None => Ok(()),
        }
    }
}
