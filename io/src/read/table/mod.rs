//! A table as people save it, reduced to named columns of clean cells. Whatever is left out gets a note.

mod grid;
mod header;
mod notation;
mod role;

use std::cell::{Cell, OnceCell};
use std::fmt::Display;

use anyhow::{Error, Result};
use clap::Args;
use grid::Grid;
pub use grid::{Row, clean};
use notation::Evidence;
pub use notation::{Mark, is_number, truth};
use role::Rank;
pub use role::Role;

use super::Source;
use crate::number::{BadNumber, Decimal};
use crate::values;
use crate::words::{quoted, some_of};

/// The most rows times columns.
const MAX_CELLS: usize = 1 << 28;

/// What the user may say about every table of a problem.
#[derive(Args, Clone, Default)]
pub struct Dialect {
    /// Say what a column holds, as in `--column sensor=Kamera`
    #[arg(long = "column", value_name = "ROLE=HEADING", value_parser = values::column)]
    pub columns: Vec<(Role, String)>,
    /// The decimal mark, for tables that leave it in doubt
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Mark>,
}

struct Column {
    /// Its position in a row.
    cell: usize,
    heading: String,
    role: Option<(Role, Rank)>,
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
    /// `has_header` is the user's word on the first row, if any.
    pub fn read(source: &'a Source, dialect: &Dialect, has_header: Option<bool>) -> Result<Self> {
        let mut grid = Grid::read(source, &dialect.columns)?;
        let header = header::take(source, &mut grid, dialect, has_header)?;
        let first = header.or(grid.rows.first().copied());
        let first_line = first.map_or(1, Row::line);
        if let Some(header) = header {
            let is_data = |row: &Row| row.len() != header.len() || !grid.cells(*row).eq(grid.cells(header));
            let rows: Vec<Row> = grid.rows.iter().copied().filter(is_data).collect();
            if rows.len() < grid.rows.len() {
                source.note("skipped rows that repeat the header");
                grid.rows = rows;
            }
        }
        if grid.rows.is_empty() {
            return Err(source.error_on(first_line, "the table has a header and no rows"));
        }
        let width = header.map_or_else(|| grid.usual_width().0, Row::len);
        if width.saturating_mul(grid.rows.len()) > MAX_CELLS {
            return Err(source.error(format!("the table is past the limit of {MAX_CELLS} cells")));
        }
        let is_counted =
            |(index, &row): (usize, &Row)| row.len() == width + 1 && grid.cell(row, width).parse() == Ok(index);
        let ends_with_index = grid.rows.len() > 2 && grid.rows.iter().enumerate().all(is_counted);
        if let Some(row) = grid.rows.iter().find(|row| row.len() > width && !ends_with_index) {
            let cause = format!(
                "this row has {} fields, not {width}; put quotes round a value that holds the separator",
                row.len()
            );
            return Err(source.error_on(row.line(), cause));
        }
        let mut filled = vec![false; width];
        for &row in &grid.rows {
            grid.cells(row).zip(&mut filled).for_each(|(cell, filled)| *filled |= !cell.is_empty());
        }
        let column = |cell| {
            let heading = header.map_or("", |header| grid.cell(header, cell));
            let heading = if heading.starts_with("Unnamed: ") { "" } else { heading };
            Column {
                cell,
                heading: heading.into(),
                role: Role::of(heading, &dialect.columns),
                used: false.into(),
                binary: OnceCell::new(),
            }
        };
        let columns =
            (0..width).map(column).filter(|column| filled[column.cell] || !column.heading.is_empty()).collect();
        let mark = dialect.decimal.map_or_else(OnceCell::new, OnceCell::from);
        let mut table =
            Self { source, has_header: header.is_some(), first_line, grid, columns, mark, currency: OnceCell::new() };
        while table.starts_with_index() {
            table.columns.remove(0);
        }
        table.drop_totals();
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
        let is_label =
            |cell: &str| ["total", "totals", "sum", "grand total"].contains(&cell.to_lowercase().trim_end_matches(':'));
        let adds_up = |column, mark| {
            let numbers = rest.iter().filter_map(|&row| notation::parse(self.cell(row, column), mark).ok());
            let sum = numbers.fold(Decimal::default(), |sum, number| &sum + &number);
            !sum.is_zero() && notation::parse(self.cell(last, column), mark) == Ok(sum)
        };
        if rest.len() > 1
            && self.grid.cells(last).any(is_label)
            && (0..self.width().min(200)).any(|column| adds_up(column, Mark::Point) || adds_up(column, Mark::Comma))
        {
            self.source.note(format!("skipped line {}, a row of totals", last.line()));
            self.grid.rows.pop();
        }
    }

    pub fn rows(&self) -> &[Row] {
        &self.grid.rows
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub fn heading(&self, column: usize) -> &str {
        &self.columns[column].heading
    }

    pub fn role(&self, column: usize) -> Option<Role> {
        self.columns[column].role.map(|(role, _)| role)
    }

    pub fn has(&self, role: Role) -> bool {
        (0..self.width()).any(|column| self.role(column) == Some(role))
    }

    pub fn cell(&self, row: Row, column: usize) -> &str {
        self.grid.cell(row, self.columns[column].cell)
    }

    /// A column's first cells.
    pub fn sample(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows().iter().take(grid::SAMPLE_ROWS).map(move |&row| self.cell(row, column))
    }

    /// Whether a column is meant to hold yes, no and blanks. A few other cells are mistakes in it.
    pub fn is_binary(&self, column: usize) -> bool {
        *self.columns[column].binary.get_or_init(|| {
            let cells = self.rows().iter().map(|&row| self.cell(row, column));
            let mut others = cells.filter(|cell| !cell.is_empty() && truth(cell).is_none());
            others.nth((self.rows().len() / 4).min(10)).is_none()
        })
    }

    /// Whether a column has a heading for names, and is not just a matrix's column for a target called "room".
    pub fn holds_names(&self, column: usize) -> bool {
        self.columns[column]
            .role
            .is_some_and(|(role, rank)| role.is_name() && (rank <= 1 || column == 0 || !self.is_binary(column)))
    }

    /// The columns that no one has taken.
    pub fn free(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.width()).filter(|&column| !self.columns[column].used.get())
    }

    pub fn take_column(&self, column: usize) -> usize {
        self.columns[column].used.set(true);
        column
    }

    /// Takes the column of the first of these roles that has one.
    pub fn take(&self, roles: &[Role]) -> Result<Option<usize>> {
        for &role in roles {
            let ranked = self
                .free()
                .filter_map(|column| Some((self.columns[column].role.filter(|has| has.0 == role)?.1, column)));
            let mut ranked: Vec<(Rank, usize)> = ranked.collect();
            ranked.sort_unstable();
            match ranked[..] {
                [] => {}
                [(best, first), (next, second), ..]
                    if (best == next && best <= 1) || (role.is_number() && best > 1) =>
                {
                    let (first, second, role) =
                        (quoted(self.heading(first)), quoted(self.heading(second)), role.word());
                    let fix = format!("rename one, or choose with --column {role}=HEADING");
                    return Err(self.header_error(format!("both {first} and {second} could be the {role}; {fix}")));
                }
                [(_, column), ..] => return Ok(Some(self.take_column(column))),
            }
        }
        Ok(None)
    }

    /// [`Table::take`], or else the first free column whose heading says nothing.
    pub fn need(&self, roles: &[Role]) -> Result<usize> {
        if let Some(column) = self.take(roles)? {
            return Ok(column);
        }
        let mut unknown = self.free().filter(|&column| self.role(column).is_none());
        let role = roles[0].word();
        // Names come first by custom. Nothing says which of several headings is a number.
        match unknown.next().filter(|_| roles[0].is_name() || !self.has_header || unknown.next().is_none()) {
            Some(column) => {
                if !self.heading(column).is_empty() {
                    self.source.note(format!("took the column {} as the {role}", quoted(self.heading(column))));
                }
                Ok(self.take_column(column))
            }
            None => {
                Err(self.header_error(format!("no column is headed {role:?}; name one with --column {role}=HEADING")))
            }
        }
    }

    /// Says which columns were never taken.
    pub fn finish(&self) {
        let name = |column| match self.heading(column) {
            "" => format!("column {}", self.columns[column].cell + 1),
            heading => heading.to_owned(),
        };
        let ignored: Vec<String> = self.free().map(name).collect();
        if !ignored.is_empty() {
            let plural = if ignored.len() == 1 { "" } else { "s" };
            self.source.note(format!("ignored the column{plural} {}", some_of(ignored.iter().map(|name| &**name))));
        }
    }

    pub fn error(&self, row: Row, message: impl Display) -> Error {
        self.source.error_on(row.line(), message)
    }

    pub fn header_error(&self, message: impl Display) -> Error {
        self.source.error_on(self.first_line, message)
    }

    pub fn name(&self, row: Row, column: usize, kind: &str) -> Result<&str> {
        match self.cell(row, column) {
            "" => Err(self.error(row, format!("the {kind} has no name"))),
            name @ ("NaN" | "nan" | "<NA>" | "#N/A" | "#REF!" | "#VALUE!" | "#NAME?") => {
                Err(self.error(row, format!("the {kind} has a missing value, {}, in place of a name", quoted(name))))
            }
            name => Ok(name),
        }
    }

    /// A number of either sign. `what` names it in an error.
    pub fn signed(&self, row: Row, column: usize, what: impl Display) -> Result<Decimal> {
        let cell = self.cell(row, column);
        if cell.is_empty() {
            return Err(self.error(row, format!("{what} is missing")));
        }
        let refuse = |cause: &dyn Display| self.error(row, format!("{what}, {}, {cause}", quoted(cell)));
        if notation::currency(cell).is_some_and(|sign| *self.currency.get_or_init(|| sign) != sign) {
            return Err(refuse(&"is in another currency than the rows above"));
        }
        let mark = match self.mark.get() {
            Some(&mark) => mark,
            None if !cell.contains(['.', ',', '．', '，']) => Mark::Point,
            None => {
                let doubt = "may have a decimal mark or a thousands separator; give --decimal point or --decimal comma";
                let mark = self.find_mark(cell).ok_or_else(|| refuse(&doubt))?;
                *self.mark.get_or_init(|| mark)
            }
        };
        notation::parse(cell, mark).map_err(|bad| match bad {
            BadNumber::Malformed if is_number(cell) => refuse(&"has another decimal mark than the rest of the file"),
            _ => refuse(&bad),
        })
    }

    /// A number that is not negative.
    pub fn number(&self, row: Row, column: usize, what: impl Display) -> Result<Decimal> {
        let number = self.signed(row, column, &what)?;
        if number.is_negative() {
            return Err(self.error(row, format!("{what}, {}, {}", quoted(self.cell(row, column)), BadNumber::Negative)));
        }
        Ok(number)
    }

    /// The mark that the table's numbers show, or else the one that its separator implies for `cell`.
    fn find_mark(&self, cell: &str) -> Option<Mark> {
        // Names such as 060750479.01 say nothing about the numbers.
        let named = |column: usize| self.role(column).is_some_and(Role::is_number);
        let any_named = (0..self.width()).any(named);
        let numeric = |&column: &usize| if any_named { named(column) } else { column > 0 };
        let columns: Vec<usize> = (0..self.width()).filter(numeric).collect();
        let within = |row: Row| columns.iter().take_while(move |&&column| self.columns[column].cell < row.len());
        let cells = self.rows().iter().flat_map(|&row| within(row).map(move |&column| self.cell(row, column)));
        let (mut commas, mut points) = (false, false);
        for cell in [cell].into_iter().chain(cells) {
            match notation::evidence(cell) {
                Evidence::For(mark) => return Some(mark),
                Evidence::Ambiguous if cell.contains(',') => commas = true,
                Evidence::Ambiguous => points = true,
                Evidence::None => {}
            }
        }
        match (self.grid.separator, commas, points) {
            (_, false, false) | (b',', false, true) => Some(Mark::Point),
            (b';', ..) | (b'\t' | b'|' | b' ', true, _) => None,
            _ => {
                self.source
                    .note(format!("read {} with a decimal point; give --decimal comma if that is wrong", quoted(cell)));
                Some(Mark::Point)
            }
        }
    }
}
