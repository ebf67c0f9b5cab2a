//! What blocks sight: rows of `x1,y1,x2,y2`, or lines and the outlines of buildings.

use anyhow::Result;

use super::frame::axes;
use super::table::{Role, Table};
use super::{Optics, coordinates};
use crate::geo::Frame;
use crate::model::Map;
use crate::words::counted;

/// Adds the walls to a map, and returns the frame that they share with the `earlier` files.
pub fn read(table: &Table, map: &mut Map, earlier: &Frame, optics: &Optics) -> Result<Frame> {
    if table.has(Role::Geometry) && !table.has(Role::X2) {
        let is_geographic = axes(table).is_some_and(|axes| axes[0] == Role::Longitude);
        let (frame, shapes) = coordinates::from_shapes(table, is_geographic, Some(earlier), optics)?;
        for (&row, shape) in table.rows().iter().zip(shapes) {
            map.add_barrier(shape).map_err(|cause| table.error(row, cause))?;
        }
        let counts = [(map.walls.len(), "wall"), (map.outlines.len(), "outline")];
        let counts = counts.into_iter().filter(|&(count, _)| count > 0).map(|(count, noun)| counted(count, noun));
        table.source.read_as(counts.collect::<Vec<_>>().join(" and "));
        return Ok(frame);
    }
    let (frame, starts) =
        coordinates::from_columns(table, axes(table).unwrap_or([Role::X, Role::Y]), Some(earlier), optics)?;
    let ends = coordinates::read_pair(table, [Role::X2, Role::Y2], &frame, frame.unit)?;
    table.source.read_as(counted(starts.len(), "wall"));
    map.walls = starts.into_iter().zip(ends).map(Into::into).collect();
    Ok(frame)
}
