//! A table's coordinates, from two columns or from a column of shapes, with the frame that they are in.

use anyhow::Result;

use super::Optics;
use super::table::{Role, Table};
use crate::geo::{Claim, Crs, Frame, Point, Shape};
use crate::unit::Unit;

pub fn roles(frame: &Frame) -> [Role; 2] {
    if frame.is_geographic { [Role::Longitude, Role::Latitude] } else { [Role::X, Role::Y] }
}

fn own_frame(table: &Table, own: Claim, optics: &Optics) -> Result<Frame> {
    Frame::new(&table.source.name, own, optics.claim()).map_err(anyhow::Error::msg)
}

/// Takes the columns of these roles, and returns each row's point. `earlier` is the frame of the files before this one.
pub fn from_columns(
    table: &Table,
    axes: [Role; 2],
    earlier: Option<&Frame>,
    optics: &Optics,
) -> Result<(Frame, Vec<Point>)> {
    let stated = table.candidates(axes[0]).first().and_then(|&column| table.unit_of_measure(column));
    let geographic = axes[0] == Role::Longitude || stated == Some(Unit::DEGREE);
    let crs = if geographic { None } else { table.take_projection()? };
    // A later file is converted to the unit of the first.
    let own = own_frame(table, Claim { geographic, crs, unit: stated.filter(|_| earlier.is_none()) }, optics)?;
    let unit = earlier.and_then(|earlier| earlier.unit).or(own.unit);
    let points = read_pair(table, axes, &own, unit)?;
    Ok((own.holding(points.iter().copied(), earlier).map_err(anyhow::Error::msg)?, points))
}

/// Takes two columns of coordinates in a frame. On a plane, they are converted to `unit`.
pub fn read_pair(table: &Table, columns: [Role; 2], frame: &Frame, unit: Option<Unit>) -> Result<Vec<Point>> {
    let [x, y] = [table.need(&columns[..1])?, table.need(&columns[1..])?];
    let unit = if frame.is_geographic { Some(Unit::DEGREE) } else { unit.or(table.unit_of_measure(x)) };
    let (roles, factors) = (roles(frame), [table.factor(x, unit)?, table.factor(y, unit)?]);
    let point = |&row| Ok([table.real(row, x, roles[0], factors[0])?, table.real(row, y, roles[1], factors[1])?]);
    table.rows().iter().map(point).collect()
}

/// Takes the column of shapes. `geographic` says that other columns of the table show them to be in degrees.
pub fn from_shapes(
    table: &Table,
    geographic: bool,
    earlier: Option<&Frame>,
    optics: &Optics,
) -> Result<(Frame, Vec<Shape>)> {
    let column = table.need(&[Role::Geometry])?;
    let crs = system(table, column, optics)?;
    let geographic = geographic || crs.as_ref().is_some_and(|crs| is_newer_geographic(table, crs, optics));
    let own = own_frame(table, Claim { geographic, crs, unit: None }, optics)?;
    let roles = roles(&own);
    let shape = |&row| {
        let shape = Shape::parse(table.cell(row, column)).map_err(|cause| table.error(row, cause))?;
        for point in shape.points() {
            table.checked(row, column, roles[0], point[0])?;
            table.checked(row, column, roles[1], point[1])?;
        }
        Ok(shape)
    };
    let shapes = table.rows().iter().map(shape).collect::<Result<Vec<_>>>()?;
    Ok((own.holding(shapes.iter().flat_map(Shape::points), earlier).map_err(anyhow::Error::msg)?, shapes))
}

/// Whether a layer is in one of EPSG's geographic systems that is newer than the definitions. No projection of theirs is
/// meant for the few metres round its origin, which is where the coordinates would lie.
fn is_newer_geographic(table: &Table, crs: &Crs, optics: &Optics) -> bool {
    let is_newer = !crs.is_known() && crs.name().starts_with("EPSG:");
    is_newer && optics.unit.is_none() && table.layer().is_some_and(|layer| layer.fits_globe)
}

/// The system that a table's shapes state, if they state one.
fn system(table: &Table, column: usize, optics: &Optics) -> Result<Option<Crs>> {
    let Some(layer) = table.layer() else {
        return common_srid(table, column)?.map_or_else(|| table.take_projection(), |crs| Ok(Some(crs)));
    };
    if layer.crs.is_some() {
        return Ok(layer.crs.clone());
    }
    // By the standard it is WGS 84. Tools that know no better write other systems without a word, so flags may say so.
    match &optics.crs {
        Some(crs) if crs.is_geographic() || crs.is_local() || !layer.fits_globe => Ok(None),
        None if !layer.fits_globe && optics.unit.is_some() => Ok(None),
        None if !layer.fits_globe && table.cells(column).any(is_far_off_globe) => Err(table.source.error(
            "it has no \"crs\", which means longitude and latitude, but its coordinates are too large for those; name \
             their system with --crs EPSG:CODE, or give --crs local for a plan",
        )),
        _ => Ok(Some(Crs::wgs84())),
    }
}

/// Whether a shape has a coordinate that no longitude can be.
fn is_far_off_globe(cell: &str) -> bool {
    Shape::parse(cell).is_ok_and(|shape| shape.points().flatten().any(|value| Role::Longitude.check(value).is_err()))
}

/// The system in the `SRID=` of extended well-known text, which must be the same in all rows.
fn common_srid(table: &Table, column: usize) -> Result<Option<Crs>> {
    let srids = table.rows().iter().map(|&row| (row, Shape::split_srid(table.cell(row, column)).0));
    let mut stated = srids.filter_map(|(row, srid)| Some((row, srid?)));
    let Some((first_row, first)) = stated.next() else { return Ok(None) };
    if let Some((row, other)) = stated.find(|&(_, srid)| srid != first) {
        let line = first_row.line();
        return Err(table.error(row, format!("this shape has the SRID {other}, and that on line {line} has {first}")));
    }
    first.parse().map(Some).map_err(|cause| table.error(first_row, cause))
}
