//! A table as people save it, reduced to named columns of clean cells. Whatever is left out gets a note.

mod cells;
mod choice;
mod claim;
pub mod evidence;
mod geojson;
mod grid;
mod header;
mod heading;
pub mod list;
pub mod measure;
pub mod notation;
mod profile;
mod signs;
mod stated;

use std::cell::{Cell, OnceCell};
use std::fmt::Display;

use anyhow::{Error, Result};
pub use choice::Choice;
pub use geojson::is_geojson;
pub use grid::Row;
use grid::{Grid, MAX_CELLS};
use heading::Heading;
pub use heading::{Rank, is_heading_of_names};
use notation::{Mark, is_geometry, is_number};

use super::Source;
use super::node::Node;
use super::workbook::UNCALCULATED;
use crate::number::Decimal;
pub use crate::role::Role;
use crate::unit::{Dimension, Unit};
use crate::words::quoted;

/// The most columns that a message lists.
const MOST_LABELS: usize = 8;

/// What spreadsheets and pandas call a row of totals.
const TOTALS: [&str; 5] = ["total", "totals", "sum", "grand total", "all"];

/// What the user has said about one table.
#[derive(Default)]
pub struct Dialect<'a> {
    pub columns: Vec<&'a Choice>,
    pub decimal: Option<Mark>,
    pub has_header: Option<bool>,
}

struct Column {
    /// Its position in a row.
    cell: usize,
    heading: Heading,
    /// The positions of the `--limit` flags that name it.
    limits: Vec<usize>,
    used: Cell<bool>,
    binary: OnceCell<bool>,
}

/// Columns are known by their position among those that hold anything.
pub struct Table<'a> {
    pub source: &'a Source,
    pub has_header: bool,
    first_line: usize,
    grid: Grid,
    columns: Vec<Column>,
    mark: OnceCell<Mark>,
    currency: OnceCell<char>,
}

impl<'a> Table<'a> {
    pub fn read(source: &'a Source, dialect: &Dialect) -> Result<Self> {
        if is_geojson(source) {
            let mut grid = geojson::grid(source)?;
            let header = grid.rows.remove(0);
            let mut table = Self::new(source, grid, Some(header), &dialect.columns, Some(Mark::Point))?;
            // The geometry says where a feature is, whatever its properties do.
            let is_stale = |&mut (role, rank): &mut (Role, Rank)| role.is_coordinate() && rank != Rank::CHOSEN;
            for column in &mut table.columns {
                column.heading.role.take_if(is_stale);
            }
            return Ok(table);
        }
        if source.text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
            Node::root(source)?;
            return Err(source.error("it is JSON, but not a GeoJSON FeatureCollection; export it as GeoJSON or CSV"));
        }
        let mut grid = Grid::read(source, &dialect.columns)?;
        let header = header::take(source, &mut grid, &dialect.columns, dialect.has_header)?;
        let has_fractions = source.sheet.as_ref().is_some_and(|sheet| sheet.has_fractions);
        Self::new(source, grid, header, &dialect.columns, has_fractions.then_some(Mark::Point).or(dialect.decimal))
    }

    fn new(
        source: &'a Source,
        mut grid: Grid,
        header: Option<Row>,
        chosen: &[&Choice],
        mark: Option<Mark>,
    ) -> Result<Self> {
        let first = header.or(grid.rows.first().copied());
        let first_line = first.map_or(1, Row::line);
        if let Some(header) = header {
            let is_data = |row: &Row| row.len() != header.len() || !grid.cells(*row).eq(grid.cells(header));
            if !grid.rows.iter().all(is_data) {
                source.note("skipped rows that repeat the header");
                grid.rows = grid.rows.iter().copied().filter(is_data).collect();
            }
        }
        if grid.rows.is_empty() {
            return Err(source.error_on(first_line, "the table has a header and no rows"));
        }
        let width = header.map_or_else(|| grid.usual_width().0, Row::len);
        if width.saturating_mul(grid.rows.len()) > MAX_CELLS {
            return Err(source.error(format!("the table is past the limit of {MAX_CELLS} cells")));
        }
        // pandas counts the rows from 0, and R from 1.
        let is_counted =
            |(&row, index): (&Row, usize)| row.len() == width + 1 && grid.cell(row, width).parse() == Ok(index);
        let counts_from = |first| grid.rows.iter().zip(first..).all(is_counted);
        let ends_with_index = grid.rows.len() > 2 && (counts_from(0) || counts_from(1));
        if let Some(row) = grid.rows.iter().find(|row| row.len() > width && !ends_with_index) {
            let cause = format!(
                "this row has {} fields, not {width}; put quotes round a value that holds the separator",
                row.len()
            );
            return Err(source.error_on(row.line(), cause));
        }
        let mut filled = vec![false; width];
        let mut blank_columns = width;
        for &row in &grid.rows {
            let cells = grid.cells(row).zip(&mut filled).filter(|(cell, _)| !cell.is_empty());
            blank_columns -= cells.map(|(_, filled)| usize::from(!std::mem::replace(filled, true))).sum::<usize>();
            if blank_columns == 0 {
                break;
            }
        }
        let column = |cell| {
            let text = header.map_or("", |header| grid.cell(header, cell));
            let mut heading = Heading::read(if text.starts_with("Unnamed: ") { "" } else { text }, chosen);
            let has_shapes = grid.rows.iter().take(grid::SAMPLE_ROWS).any(|&row| is_geometry(grid.cell(row, cell)));
            if has_shapes && heading.role.is_none_or(|(_, rank)| rank != Rank::CHOSEN) {
                heading.role = Some((Role::Geometry, Rank::OWN));
            }
            Column { cell, heading, limits: Vec::new(), used: false.into(), binary: OnceCell::new() }
        };
        let columns = (0..width).map(column).filter(|column| filled[column.cell] || !column.heading.text.is_empty());
        let columns = columns.collect();
        let mark = mark.map_or_else(OnceCell::new, OnceCell::from);
        let mut table =
            Self { source, has_header: header.is_some(), first_line, grid, columns, mark, currency: OnceCell::new() };
        while table.starts_with_index() {
            table.columns.remove(0);
        }
        table.drop_totals();
        table.weigh_cells();
        Ok(table)
    }

    /// Whether the first column only numbers the rows, as pandas' does. With no other names, the numbers are the names.
    fn starts_with_index(&self) -> bool {
        let is_text =
            |column| self.sample(column).all(|cell| !cell.is_empty() && !is_number(cell) && !cell.contains('['));
        self.has_header
            && self.width() > 1
            && ["", "index", "#"].contains(&self.heading(0))
            && self.sample(0).all(|cell| cell.parse::<u64>().is_ok())
            && ((1..self.width()).take(200).any(|column| self.holds_names(column))
                || (is_text(1) && !self.is_binary(1)))
    }

    /// Drops a last row that is labelled as a total and is one.
    fn drop_totals(&mut self) {
        let Some((&last, rest)) = self.rows().split_last() else { return };
        let is_label = |cell: &str| TOTALS.contains(&cell.to_lowercase().trim_end_matches(':'));
        let adds_up = |column, mark| {
            let numbers = rest.iter().filter_map(|&row| notation::parse(self.cell(row, column), mark).ok());
            let sum = numbers.fold(Decimal::default(), |sum, number| &sum + &number);
            let total = self.cell(last, column);
            !sum.is_zero() && (total == UNCALCULATED || notation::parse(total, mark) == Ok(sum))
        };
        if rest.len() > 1
            && self.grid.cells(last).any(is_label)
            && (0..self.width().min(200)).any(|column| adds_up(column, Mark::Point) || adds_up(column, Mark::Comma))
        {
            self.source.note(format!("skipped line {}, a row of totals", last.line()));
            self.grid.rows.pop();
        }
    }

    /// Removes the columns that the user said to ignore.
    pub fn drop_ignored(&mut self) -> Result<()> {
        self.columns.retain(|column| column.heading.role.is_none_or(|(role, _)| role != Role::Ignore));
        if self.columns.is_empty() { Err(self.header_error("every column is ignored")) } else { Ok(()) }
    }

    /// Marks the columns with a heading for the `--limit` flag at a position. A cost or the like stays one too.
    pub fn mark_limit(&mut self, limit: usize, heading: &str) {
        let is_named = |column: &&mut Column| column.heading.text.to_lowercase() == heading.to_lowercase();
        for column in self.columns.iter_mut().filter(is_named) {
            column.limits.push(limit);
            if column.heading.role.is_none_or(|(role, rank)| rank == Rank::LOOSE || !role.is_number()) {
                column.heading.role = Some((Role::Limit, Rank::CHOSEN));
            }
        }
    }

    /// The positions of the `--limit` flags that name a column.
    pub fn limits(&self, column: usize) -> &[usize] {
        &self.columns[column].limits
    }

    /// Gives a column the role that a flag states.
    pub fn assign(&mut self, column: usize, role: Role) {
        self.columns[column].heading.role = Some((role, Rank::CHOSEN));
    }

    /// Reads a heading again, under other `--column` flags.
    pub fn reread_heading(&mut self, column: usize, chosen: &[&Choice]) {
        self.columns[column].heading = Heading::read(self.heading(column), chosen);
    }

    pub fn layer(&self) -> Option<&grid::Layer> {
        self.grid.layer.as_ref()
    }

    pub fn rows(&self) -> &[Row] {
        &self.grid.rows
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub fn heading(&self, column: usize) -> &str {
        &self.columns[column].heading.text
    }

    /// A column in a message: its heading, or else its number.
    pub fn label(&self, column: usize) -> String {
        match self.heading(column) {
            "" => (self.columns[column].cell + 1).to_string(),
            heading => quoted(heading),
        }
    }

    pub fn labels(&self, columns: impl ExactSizeIterator<Item = usize>) -> String {
        let more = columns.len().saturating_sub(MOST_LABELS);
        let shown = columns.take(MOST_LABELS).map(|column| self.label(column)).collect::<Vec<_>>().join(", ");
        if more == 0 { shown } else { format!("{shown} and {more} more") }
    }

    pub fn role(&self, column: usize) -> Option<Role> {
        self.columns[column].heading.role.map(|(role, _)| role)
    }

    pub fn rank(&self, column: usize) -> Option<Rank> {
        self.columns[column].heading.role.map(|(_, rank)| rank)
    }

    pub fn unit(&self, column: usize) -> Option<Unit> {
        self.columns[column].heading.unit
    }

    /// The unit anywhere in the heading of a column that is known to hold lengths or times.
    pub fn unit_of_measure(&self, column: usize) -> Option<Unit> {
        self.columns[column].heading.unit_of_measure()
    }

    pub fn dimension(&self, column: usize) -> Option<Dimension> {
        self.columns[column].heading.dimension
    }

    /// Refuses a column whose heading has something in brackets that is not a known unit.
    pub fn check_unit(&self, column: usize) -> Result<()> {
        if self.columns[column].heading.has_unknown_unit {
            let cause = format!(
                "the unit of {} is not known; write one such as (m), (km) or (deg), or none",
                self.label(column)
            );
            return Err(self.header_error(cause));
        }
        Ok(())
    }

    pub fn has(&self, role: Role) -> bool {
        self.best_rank(role).is_some()
    }

    pub fn best_rank(&self, role: Role) -> Option<Rank> {
        (0..self.width()).filter(|&column| self.role(column) == Some(role)).filter_map(|column| self.rank(column)).min()
    }

    pub fn cell(&self, row: Row, column: usize) -> &str {
        self.grid.cell(row, self.columns[column].cell)
    }

    pub fn error(&self, row: Row, message: impl Display) -> Error {
        self.source.error_on(row.line(), message)
    }

    pub fn header_error(&self, message: impl Display) -> Error {
        self.source.error_on(self.first_line, message)
    }
}
