//! An answer as GeoJSON points, for a GIS: the chosen sensors, then the targets. A name is always a string.

use anyhow::{Result, ensure};
use indexmap::IndexMap;
use serde::Serialize;
use serde_json::json;

use super::records::{Field, Records, axes};
use crate::answer::Selection;
use crate::geo::Crs;
use crate::model::Model;

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'m> {
    properties: IndexMap<&'static str, Field<'m>>,
    geometry: Point,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Point {
    coordinates: [f64; 2],
}

/// Refuses a problem that cannot be put on a map.
pub fn check(model: &Model) -> Result<()> {
    ensure!(model.is_placed(), "--geojson needs a position for every sensor and target; give --sites and --targets");
    Ok(())
}

/// The coordinates are those of the problem. `crs` names their system, where the problem does not.
pub fn selection(model: &Model, selection: &Selection, crs: Option<&str>) -> Result<String> {
    check(model)?;
    if let Some(name) = crs {
        name.parse().and_then(|crs| model.map.check_system(&crs)).map_err(anyhow::Error::msg)?;
    }
    let crs = crs.or(model.map.named_system().filter(|crs| !crs.is_local()).map(Crs::name));
    let sites = selection.chosen.iter().filter_map(|chosen| Some(model.sets[chosen.set].place.as_ref()?.position));
    let targets = model.elements.values().filter_map(|element| element.position);
    let mut lines = features(model, Records::of_sets(model, selection), sites)?;
    lines.extend(features(model, Records::of_elements(model, selection), targets)?);
    let crs = crs
        .map_or(String::new(), |name| format!(r#""crs":{},"#, json!({"type": "name", "properties": {"name": name}})));
    Ok(format!("{{\"type\":\"FeatureCollection\",{crs}\"features\":[\n{}\n]}}\n", lines.join(",\n")))
}

/// The first column, which is headed by the kind of thing, becomes its `name`.
fn features(model: &Model, records: Records, points: impl Iterator<Item = [f64; 2]>) -> Result<Vec<String>> {
    let Records { mut header, rows } = records;
    let kind = std::mem::replace(&mut header[0], "name");
    let feature = |(row, coordinates): (Vec<Field>, _)| {
        let fields = header.iter().copied().zip(row).filter(|(key, _)| !axes(model).contains(key));
        let properties = [("kind", Field::Text(kind))].into_iter().chain(fields).collect();
        Ok(serde_json::to_string(&Feature { properties, geometry: Point { coordinates } })?)
    };
    rows.zip(points).map(feature).collect()
}
