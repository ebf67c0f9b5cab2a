//! Which columns of a table hold coordinates, and what those mean.

use anyhow::Result;
use wkt::Wkt;

use super::Optics;
use super::table::{Role, Row, Table};
use crate::model::Point;
use crate::unit::Unit;
use crate::words::quoted;

/// The prefix of extended well-known text in longitude and latitude.
const WGS84: &str = "SRID=4326;";

/// What a pair of coordinates means.
#[derive(Clone, Copy, PartialEq)]
pub struct Frame {
    pub is_geographic: bool,
    /// The unit of lengths, if it is known.
    pub unit: Option<Unit>,
}

/// The roles of a table's best pair of coordinates.
pub fn axes(table: &Table) -> Option<[Role; 2]> {
    let fit = |roles: [Role; 2]| Some((table.best_rank(roles[0])?.max(table.best_rank(roles[1])?).tier(), roles));
    let pairs = [[Role::Longitude, Role::Latitude], [Role::X, Role::Y]];
    pairs.into_iter().filter_map(fit).min_by_key(|&(tier, _)| tier).map(|(_, roles)| roles)
}

pub fn has_coordinates(table: &Table) -> bool {
    axes(table).is_some() || table.has(Role::Geometry)
}

impl Frame {
    fn new(is_geographic: bool, unit: Option<Unit>) -> Self {
        Self { is_geographic, unit: if is_geographic { Some(Unit::METRE) } else { unit } }
    }

    /// The frame that a table shows, which must agree with that of the `first` file of the problem, given with its name.
    pub fn of(table: &Table, first: Option<(Self, &str)>, optics: &Optics) -> Result<Self> {
        let unit = table.candidates(Role::X).first().and_then(|&column| table.unit(column));
        let is_geographic = optics.geographic
            || match (axes(table), table.candidates(Role::Geometry).first()) {
                (Some([Role::Longitude, _]), _) => true,
                (None, Some(&column)) => table.sample(column).all(|cell| cell.starts_with(WGS84)),
                _ => unit == Some(Unit::DEGREE),
            };
        let Some((first, other)) = first else { return Ok(Self::new(is_geographic, unit.or(optics.unit))) };
        if is_geographic == first.is_geographic {
            return Ok(Self::new(is_geographic, first.unit));
        }
        Err(table.header_error(format!(
            "this file and {other} should both use x and y, or both latitude and longitude; give --geographic if x and y \
             are those"
        )))
    }

    pub fn roles(self) -> [Role; 2] {
        if self.is_geographic { [Role::Longitude, Role::Latitude] } else { [Role::X, Role::Y] }
    }

    /// Takes two columns, and returns each row's point.
    pub fn read(self, table: &Table, columns: [Role; 2]) -> Result<Vec<Point>> {
        let [x, y] = [table.need(&columns[..1])?, table.need(&columns[1..])?];
        let unit = if self.is_geographic { Some(Unit::DEGREE) } else { self.unit.or(table.unit(x)) };
        let (roles, factors) = (self.roles(), [table.factor(x, unit)?, table.factor(y, unit)?]);
        let point = |&row| Ok([table.real(row, x, roles[0], factors[0])?, table.real(row, y, roles[1], factors[1])?]);
        table.rows().iter().map(point).collect()
    }

    pub fn read_geometry(self, table: &Table, row: Row, column: usize) -> Result<Point> {
        let cell = table.cell(row, column);
        let text = cell.split_once(';').map_or(cell, |(_, text)| text);
        // Only these two are parsed, as other shapes nest without limit.
        let is_point = ["POINT", "MULTIPOINT"].iter().any(|shape| text.to_ascii_uppercase().starts_with(shape));
        let point = match is_point.then(|| text.parse::<Wkt<f64>>().ok()).flatten() {
            Some(Wkt::Point(point)) => point.coord().map(|at| [at.x, at.y]),
            Some(Wkt::MultiPoint(all)) if all.points().len() == 1 => all.points()[0].coord().map(|at| [at.x, at.y]),
            _ => None,
        };
        let cause = || format!("{} is not a point, as in POINT (10.7 59.9); export centroids", quoted(cell));
        let ([x, y], roles) = (point.ok_or_else(|| table.error(row, cause()))?, self.roles());
        Ok([table.checked(row, column, roles[0], x)?, table.checked(row, column, roles[1], y)?])
    }
}
