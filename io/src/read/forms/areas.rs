//! Sites that each serve an area, such as a drive-time polygon. A site covers the targets that lie in its area.

use anyhow::Result;

use crate::geo::Shape;
use crate::model::{Model, Place, Set};
use crate::read::Optics;
use crate::read::facts::Facts;
use crate::read::frame::axes;
use crate::read::points::Points;
use crate::read::reach::Gauge;
use crate::read::sides::Main;
use crate::read::table::{Rank, Role, Table};
use crate::survey;
use crate::unit::Length;

/// Whether a table has polygons, and not also the coordinates and the range that would make its rows positions.
pub fn are_evident(table: &Table, is_ranged: bool) -> bool {
    let has_polygons = |&column: &usize| table.sample(column).any(Shape::is_polygon);
    table.candidates(Role::Geometry).first().is_some_and(has_polygons) && !(is_ranged && axes(table).is_some())
}

/// `sites` says where the sites stand, for a map.
pub fn read(table: &Table, sites: Option<&Table>, targets: Option<&Table>, optics: &Optics) -> Result<Model> {
    let gauge = optics.radius.as_ref().map(|radius| bands(table, radius, optics)).transpose()?;
    let Some(targets) = targets else {
        let cure = "give the points to cover with --targets FILE or, if the polygons are the sites themselves, export centroids";
        return Err(table.source.error(format!("polygons are read as the areas that sites serve; {cure}")));
    };
    // With bands, `--unit` is theirs.
    let optics = &Optics { unit: optics.unit.filter(|_| gauge.is_none()), ..optics.clone() };
    let (rows, polygons) = Points::of_areas(table, optics)?;
    let names = take_names(table, &rows)?;
    let mut facts = Facts::take::<Set>(table)?;
    let mut model = Model::default();
    let mut areas = Vec::new();
    for (at, (&row, polygons)) in table.rows().iter().zip(polygons).enumerate() {
        let site = facts.add(&mut model.sets, row, &table.name_or_number(at, names, "sensor")?)?;
        model.sets[site].place.get_or_insert_with(|| Box::new(Place::at(rows.point(at))));
        areas.resize_with(model.sets.len(), Vec::new);
        let is_in_reach = match &gauge {
            Some((gauge, column)) => gauge.distance(row, *column)?.is_some_and(|distance| gauge.reaches(&distance)),
            None => true,
        };
        if is_in_reach {
            areas[site].extend(polygons);
        }
    }
    let reach = gauge.map(|(gauge, column)| format!(", where {} is at most {}", table.label(column), gauge.finish()));
    rows.summarise_as("areas", areas.len(), "sensor", names, &(facts.listed() + &reach.unwrap_or_default()));

    let mut frame = Points::read(targets, Some(&rows.frame), optics)?.enlist_targets(&mut model)?;
    if let Some(sites) = sites {
        let main = Main { name: &table.source.name, is_complete: false };
        frame = Points::read(sites, Some(&frame), optics)?.place_sites(&mut model, main)?;
    }
    model.map.adopt(frame);
    survey::serve_areas(&mut model, areas);
    Ok(model)
}

/// Routing tools give a site an area for each band of time or distance. A radius keeps those that end within it.
fn bands<'t>(table: &'t Table, radius: &Length, optics: &Optics) -> Result<(Gauge<'t>, usize)> {
    // A parcel has lengths too, so no heading is evidence enough.
    if table.best_rank(Role::Distance) != Some(Rank::CHOSEN) {
        return Err(table.source.error(
            "polygons are read as the areas that sites serve, which need no --radius. If they are bands of time or \
             distance, name the column of their upper ends with --column distance=HEADING; if they are the sites \
             themselves, export centroids",
        ));
    }
    let column = table.need(&[Role::Distance])?;
    Ok((Gauge::new(table, Some(column), &[column], radius, optics)?, column))
}

/// Rows of one name may be the parts of one site's area, or sites that happen to share the name. The user says which.
fn take_names(table: &Table, rows: &Points) -> Result<Option<usize>> {
    let roles = [Role::Sensor, Role::Name];
    let best = roles.iter().flat_map(|&role| table.candidates(role)).find(|&column| !table.is_blank(column));
    if let Some(column) = best.filter(|&column| table.rank(column) != Some(Rank::CHOSEN) && table.repeats(column)) {
        let heading = table.label(column);
        return Err(table.header_error(format!(
            "column {heading} has repeats; give --column main:sensor={heading} to join the areas of each name, or \
             --column main:ignore={heading} if each row is a site of its own"
        )));
    }
    rows.take_names(&roles)
}
