//! Columns that state what the numbers of the others mean: a unit, a coordinate system or a UTM zone on each row.

use anyhow::Result;

use super::evidence::{SYSTEM_COLUMNS, UNIT_COLUMNS, ZONE_COLUMNS};
use super::{Role, Table};
use crate::geo::Crs;
use crate::unit::Unit;
use crate::words::quoted;

impl Table<'_> {
    /// Takes a column that names a unit of length or time.
    pub fn take_unit(&self) -> Result<Option<Unit>> {
        self.take_stated(UNIT_COLUMNS, "unit", |cell| cell.parse().ok())
    }

    /// Takes a column that names the projection of x and y. Rows in two UTM zones are refused too.
    pub fn take_projection(&self) -> Result<Option<Crs>> {
        let is_grid = (0..self.width()).any(|column| self.is_headed(column, "easting"));
        // Beside an easting, a `zone` is UTM's if it has a letter for its band, as "32N" has.
        let zone = |cell: &str| cell.strip_suffix(|c: char| c.is_ascii_uppercase())?.parse::<u8>().ok();
        self.take_stated(ZONE_COLUMNS, "UTM zone", |cell| zone(cell).or(cell.parse().ok()))?;
        self.take_stated("zone", "UTM zone", |cell| zone(cell).filter(|_| is_grid))?;
        let system = self.take_stated(SYSTEM_COLUMNS, "system", |cell| cell.parse().ok().filter(Crs::is_known))?;
        Ok(system.filter(Crs::is_projected))
    }

    /// Takes a column under one of some headings, if its first cell can be read. All its rows must then agree.
    fn take_stated<T: PartialEq>(
        &self,
        headings: &str,
        what: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let first = self.rows()[0];
        let mut columns = self.free().filter(|&column| self.is_headed(column, headings));
        let Some((column, value)) = columns.find_map(|column| Some((column, read(self.cell(first, column))?))) else {
            return Ok(None);
        };
        let spelling = self.cell(first, column);
        let differs = |cell: &str| cell != spelling && read(cell).is_some_and(|other| other != value);
        if let Some(&row) = self.rows().iter().find(|&&row| differs(self.cell(row, column))) {
            let (this, that) = (quoted(self.cell(row, column)), quoted(spelling));
            let (label, line, ignore) = (self.label(column), first.line(), self.flag(Role::Ignore, &[column]));
            let cause = format!(
                "column {label} gives the {what} as {this} here, and as {that} on line {line}; convert the rows to one, \
                 or give {ignore} if it means something else"
            );
            return Err(self.error(row, cause));
        }
        self.take_column(column);
        Ok(Some(value))
    }
}
