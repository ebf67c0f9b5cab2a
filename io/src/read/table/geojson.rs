//! GeoJSON as a table: a feature a row, a property a column, and the geometry as well-known text.

use std::borrow::Cow;
use std::fmt::Write;

use anyhow::Result;
use indexmap::IndexSet;

use super::grid::{Grid, Layer, MAX_CELLS};
use crate::geo::{Crs, fits_globe};
use crate::read::Source;
use crate::read::node::{Node, Object};
use crate::words::quoted;

/// The geometries that are read, and how many lists lie round each of their positions.
const GEOMETRIES: [(&str, usize); 6] =
    [("Point", 0), ("MultiPoint", 1), ("LineString", 1), ("MultiLineString", 2), ("Polygon", 2), ("MultiPolygon", 3)];

/// A file with a syntax error counts if it has GeoJSON's words, so that the error is the one reported.
pub fn is_geojson(source: &Source) -> bool {
    let text = source.text.trim_start();
    if !text.starts_with('{') || !(text.contains("\"Feature") || text.contains("\"coordinates\"")) {
        return false;
    }
    let Ok(root) = Node::root(source) else { return true };
    let kind = || root.object("").ok()?.get("type")?.name("").ok();
    kind().is_some_and(|kind| kind.starts_with("Feature") || GEOMETRIES.iter().any(|(known, _)| *known == kind))
}

/// The first row is the header. Each row has the line on which its feature starts.
pub fn grid(source: &Source) -> Result<Grid> {
    let root = Node::root(source)?;
    let top = root.object("the file")?;
    let features = top.get("features").map_or(Ok(vec![root]), |list| list.list("\"features\""))?;
    let mut layer = Layer { crs: top.get("crs").map(system).transpose()?, fits_globe: true };
    let (mut headings, mut rows) = (IndexSet::from([Cow::from("geometry")]), Vec::new());
    for &node in &features {
        let feature = node.object("a feature")?;
        let properties = feature.get("properties").map(|all| all.object("\"properties\"")).transpose()?;
        let geometry =
            if feature.get("coordinates").is_some() { node } else { feature.require("geometry", "a feature")? };
        let mut cells = vec![(0, Cow::from(well_known_text(geometry, &mut layer)?))];
        for (key, value) in properties.iter().flat_map(Object::entries) {
            let (column, _) = headings.insert_full(key.name("a key")?);
            cells.extend((column > 0).then(|| (column, value.as_cell())));
        }
        if let Some(id) = feature.get("id").filter(|_| properties.is_none_or(|all| all.get("id").is_none())) {
            cells.push((headings.insert_full("id".into()).0, id.as_cell()));
        }
        rows.push(cells);
    }
    if rows.is_empty() {
        return Err(source.error("there are no features"));
    }
    if headings.len().saturating_mul(rows.len()) > MAX_CELLS {
        return Err(source.error(format!("the features and their properties are past the limit of {MAX_CELLS} cells")));
    }
    let mut grid = Grid::new(b',');
    grid.layer = Some(layer);
    grid.push(1, headings.iter().map(|heading| &**heading));
    for (line, cells) in source.lines_of(features.iter().map(|node| node.text())).zip(&rows) {
        let mut row = vec![""; headings.len()];
        cells.iter().for_each(|(column, cell)| row[*column] = cell);
        grid.push(line, row.into_iter());
    }
    Ok(grid)
}

/// The standard has only WGS 84. Its drafts, and GDAL, give any other system a name, a code or a link.
fn system(crs: Node) -> Result<Crs> {
    let what = "\"crs\"";
    let properties = crs.object(what)?.require("properties", what)?.object(what)?;
    let name = ["code", "href"].into_iter().find_map(|key| properties.get(key));
    let name = name.map_or_else(|| properties.require("name", what), Ok)?;
    name.name(what)?.parse().map_err(|cause: String| name.error(cause))
}

fn well_known_text(geometry: Node, layer: &mut Layer) -> Result<String> {
    let what = "a feature's geometry";
    let object = geometry.object(what)?;
    let kind = object.require("type", what)?.name(what)?;
    let Some(&(_, depth)) = GEOMETRIES.iter().find(|(known, _)| *known == kind) else {
        return Err(geometry.error(format!("a {} is not read; split it into points, lines or polygons", quoted(&kind))));
    };
    let (before, after) = if depth == 0 { ("(", ")") } else { ("", "") };
    let mut text = kind.to_ascii_uppercase() + before;
    append(&mut text, object.require("coordinates", what)?, depth, layer)?;
    Ok(text + after)
}

/// Appends a position, or lists of them that nest to a depth.
fn append(text: &mut String, coordinates: Node, depth: usize, layer: &mut Layer) -> Result<()> {
    let items = coordinates.list("the coordinates")?;
    if depth == 0 {
        let [x, y, ..] = items[..] else { return Err(coordinates.error("a point should have two coordinates")) };
        let (x, y) = (x.real()?, y.real()?);
        layer.fits_globe &= fits_globe([x, y]);
        return Ok(write!(text, "{x} {y}")?);
    }
    if items.is_empty() {
        return Err(coordinates.error("the geometry is empty"));
    }
    for (at, &item) in items.iter().enumerate() {
        text.push(if at == 0 { '(' } else { ',' });
        append(text, item, depth - 1, layer)?;
    }
    text.push(')');
    Ok(())
}
