//! GeoJSON points as a table: a feature a row, a property a column, and the point as well-known text.

use std::borrow::Cow;

use anyhow::Result;
use indexmap::IndexSet;

use super::grid::{Grid, MAX_CELLS};
use crate::read::Source;
use crate::read::node::{Node, Object};
use crate::words::quoted;

pub fn is_geojson(source: &Source) -> bool {
    let kind = || Node::root(source).ok()?.object("").ok()?.get("type")?.name("").ok();
    source.text.trim_start().starts_with('{')
        && source.text.contains("\"Feature")
        && kind().is_some_and(|kind| kind == "FeatureCollection" || kind == "Feature")
}

/// The first row is the header. Each row has the line on which its feature starts.
pub fn grid(source: &Source) -> Result<Grid> {
    let root = Node::root(source)?;
    let top = root.object("the file")?;
    let features = top.get("features").map_or(Ok(vec![root]), |list| list.list("\"features\""))?;
    let prefix = if is_projected(&top)? { "" } else { "SRID=4326;" };
    let (mut headings, mut rows) = (IndexSet::from([Cow::from("geometry")]), Vec::new());
    for &node in &features {
        let feature = node.object("a feature")?;
        let properties = feature.get("properties").map(|all| all.object("\"properties\"")).transpose()?;
        let mut cells = vec![(0, Cow::from(format!("{prefix}{}", point(&feature)?)))];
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
    grid.push(1, headings.iter().map(|heading| &**heading));
    for (line, cells) in source.lines_of(features.iter().map(|node| node.text())).zip(&rows) {
        let mut row = vec![""; headings.len()];
        cells.iter().for_each(|(column, cell)| row[*column] = cell);
        grid.push(line, row.into_iter());
    }
    Ok(grid)
}

/// The standard has only longitude and latitude, but GDAL names any other system in `crs`.
fn is_projected(top: &Object) -> Result<bool> {
    let Some(crs) = top.get("crs") else { return Ok(false) };
    let what = "\"crs\"";
    let name = crs.object(what)?.require("properties", what)?.object(what)?.require("name", what)?.name(what)?;
    // EPSG numbers its geographic systems from 4000 to 4999. A later one is noted as looking like degrees.
    let code = name.rsplit([':', '/']).next().unwrap_or_default();
    Ok(!code.starts_with("CRS") && !code.parse().is_ok_and(|code: u32| (4000..5000).contains(&code)))
}

fn point(feature: &Object) -> Result<String> {
    let what = "a feature's geometry";
    let geometry = feature.require("geometry", "a feature")?.object(what)?;
    let kind = geometry.require("type", what)?.name(what)?;
    let coordinates = geometry.list("coordinates", what)?;
    let coordinates = match (&*kind, &coordinates[..]) {
        ("Point", _) => coordinates,
        ("MultiPoint", [only]) => only.list(what)?,
        _ => {
            return Err(geometry
                .node
                .error(format!("only points are read, not a {}; export centroids", quoted(&kind))));
        }
    };
    match coordinates[..] {
        [x, y, ..] => Ok(format!("POINT({} {})", x.real()?, y.real()?)),
        _ => Err(geometry.node.error("a point should have two coordinates")),
    }
}
