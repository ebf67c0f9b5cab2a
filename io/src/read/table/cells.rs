//! A cell as a name, a number or a yes or no.

use std::borrow::Cow;
use std::fmt::Display;

use anyhow::Result;

use super::notation::{self, Evidence, Mark, is_number, truth};
use super::{Role, Row, Table};
use crate::number::{BadNumber, Decimal};
use crate::read::workbook::UNCALCULATED;
use crate::unit::Unit;
use crate::words::quoted;

impl Table<'_> {
    pub fn name(&self, row: Row, column: usize, kind: &str) -> Result<&str> {
        match self.cell(row, column) {
            "" => Err(self.error(row, format!("the {kind} has no name"))),
            name @ ("NaN" | "nan" | "<NA>" | "#N/A" | "#REF!" | "#VALUE!" | "#NAME?") => {
                Err(self.error(row, format!("the {kind} has a missing value, {}, in place of a name", quoted(name))))
            }
            name => Ok(name),
        }
    }

    /// The name of the row at a position, which is its number if there is no column of names.
    pub fn name_or_number(&self, at: usize, names: Option<usize>, kind: &str) -> Result<Cow<'_, str>> {
        let name = names.map(|column| self.name(self.rows()[at], column, kind)).transpose()?;
        Ok(name.map_or_else(|| (at + 1).to_string().into(), Cow::from))
    }

    /// Refuses a column of a sheet if it has a formula with no result.
    pub fn check_formulas(&self, column: usize) -> Result<()> {
        let has_any = self.source.sheet.as_ref().is_some_and(|sheet| sheet.has_uncalculated);
        let row = self.rows().iter().take_while(|_| has_any).find(|&&row| self.cell(row, column) == UNCALCULATED);
        let line = if self.heading(column) == UNCALCULATED { Some(self.first_line) } else { row.map(|row| row.line()) };
        let Some(line) = line else { return Ok(()) };
        let cause = format!(
            "a formula in column {} has no stored value, as it was never calculated; open the workbook in a \
             spreadsheet, recalculate all of it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it",
            self.label(column)
        );
        Err(self.source.error_on(line, cause))
    }

    pub fn yes(&self, row: Row, column: usize) -> Result<bool> {
        let cell = self.cell(row, column);
        truth(cell).ok_or_else(|| {
            let ignore = self.flag(Role::Ignore, &[column]);
            let hint = match is_number(cell) {
                true => format!("; give --radius if the matrix holds distances, or {ignore} to leave the column out"),
                false => String::new(),
            };
            self.error(row, format!("column {} should hold 0 or 1, not {}{hint}", self.label(column), quoted(cell)))
        })
    }

    /// A number of either sign. `what` names it in an error.
    pub fn signed(&self, row: Row, column: usize, what: impl Display) -> Result<Decimal> {
        let cell = self.cell(row, column);
        if let Some(number) = notation::parse_plain(cell, self.mark.get().copied().unwrap_or(Mark::Comma)) {
            return Ok(number);
        }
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

    /// What turns a column's numbers into `unit`. It is 1 if either has no unit.
    pub fn factor(&self, column: usize, unit: Option<Unit>) -> Result<f64> {
        let Some((own, unit)) = self.unit_of_measure(column).zip(unit) else { return Ok(1.0) };
        let refuse =
            || self.header_error(format!("{} is in {own}, which cannot be turned into {unit}", self.label(column)));
        own.convert(&1.into(), unit).map(|factor| factor.to_f64()).ok_or_else(refuse)
    }

    /// A coordinate or an angle, times a [`Table::factor`].
    pub fn real(&self, row: Row, column: usize, role: Role, factor: f64) -> Result<f64> {
        // Digits past a word's are common in coordinates, and need not be kept exactly.
        let cell = self.cell(row, column);
        let is_plain = self.mark.get() == Some(&Mark::Point) && cell.ends_with(|c: char| c.is_ascii_digit());
        let value = match is_plain.then(|| cell.parse().ok()).flatten() {
            Some(value) => value,
            None => self.signed(row, column, format_args!("the {role}"))?.to_f64(),
        };
        self.checked(row, column, role, factor * value)
    }

    /// Refuses a cell's value if it is outside the range of its role.
    pub fn checked(&self, row: Row, column: usize, role: Role, value: f64) -> Result<f64> {
        role.check(value)
            .map_err(|rule| self.error(row, format!("the {role}, {}, {rule}", quoted(self.cell(row, column)))))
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
