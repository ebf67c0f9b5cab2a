//! Sites that each serve an area, such as a drive-time polygon. A site covers the targets that lie in its area.

use std::collections::BTreeSet;

use anyhow::Result;
use foldhash::HashSet;

use crate::geo::Shape;
use crate::model::{Model, Place, Set};
use crate::read::Optics;
use crate::read::facts::Facts;
use crate::read::frame::axes;
use crate::read::points::Points;
use crate::read::reach::Gauge;
use crate::read::sides::Main;
use crate::read::table::evidence::BANDS;
use crate::read::table::notation::is_number;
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
    let bands = band_column(table)?;
    let gauge = optics.radius.as_ref().map(|radius| gauge(table, bands, radius, optics)).transpose()?;
    let Some(targets) = targets else {
        let cure = "give the points to cover with --targets FILE or, if the polygons are the sites themselves, export centroids";
        return Err(table.source.error(format!("polygons are read as the areas that sites serve; {cure}")));
    };
    // With bands, `--unit` is theirs.
    let optics = &Optics { unit: optics.unit.filter(|_| gauge.is_none()), ..optics.clone() };
    let (rows, polygons) = Points::of_areas(table, optics)?;
    let names = match bands.filter(|&bands| table.variety(bands).0 > 1) {
        Some(bands) => take_names_of_bands(table, &rows, bands, gauge.as_ref().map(|(gauge, _)| gauge))?,
        None => take_names(table, &rows)?,
    };
    let mut facts = Facts::take::<Set>(table)?;
    let mut model = Model::default();
    let mut areas = Vec::new();
    for (at, (&row, polygons)) in table.rows().iter().zip(polygons).enumerate() {
        let name = table.name_or_number(at, names, "sensor")?;
        let site = facts.add(&mut model.sets, row, if gauge.is_some() { without_band(&name) } else { &name })?;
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

/// Routing tools give a site an area for each band of time or distance. This column has the upper end of each.
fn band_column(table: &Table) -> Result<Option<usize>> {
    // A parcel has lengths too, so a heading for distances is not evidence enough.
    if table.best_rank(Role::Distance) == Some(Rank::CHOSEN) {
        return table.strongest(&[Role::Distance]);
    }
    let has_groups = table.free().any(|column| table.is_headed(column, "groupindex"));
    let is_headed = |column| table.is_headed(column, BANDS) || (has_groups && table.is_headed(column, "value"));
    let is_open = |column| table.rank(column) != Some(Rank::CHOSEN) && table.is_numeric(column);
    table.choose(Role::Distance, table.free().filter(|&column| is_headed(column) && is_open(column)).collect())
}

/// A radius keeps the bands that end within it.
fn gauge<'t>(table: &'t Table, bands: Option<usize>, radius: &Length, optics: &Optics) -> Result<(Gauge<'t>, usize)> {
    let Some(column) = bands else {
        return Err(table.source.error(
            "polygons are read as the areas that sites serve, which need no --radius. If they are bands of time or \
             distance, name the column of their upper ends with --column distance=HEADING; if they are the sites \
             themselves, export centroids",
        ));
    };
    Ok((Gauge::new(table, Some(column), &[column], radius, optics)?, table.take_column(column)))
}

/// The site in ArcGIS's name for a band, such as `Mill : 5 - 10`.
fn without_band(name: &str) -> &str {
    let is_band =
        |(_, ends): &(&str, &str)| ends.split_once(" - ").is_some_and(|(low, high)| is_number(low) && is_number(high));
    name.rsplit_once(" : ").filter(is_band).map_or(name, |(site, _)| site)
}

/// The roles of a column that names the sites.
const NAMES: [Role; 2] = [Role::Sensor, Role::Name];

/// The columns that are headed as names, the best first.
fn headed_names<'t>(table: &'t Table) -> impl Iterator<Item = usize> + 't {
    NAMES.into_iter().flat_map(|role| table.candidates(role)).filter(|&column| !table.is_blank(column))
}

/// Rows of one name may be the parts of one site's area, or sites that happen to share the name. The user says which.
fn take_names(table: &Table, rows: &Points) -> Result<Option<usize>> {
    let best = headed_names(table).next();
    if let Some(column) = best.filter(|&column| table.rank(column) != Some(Rank::CHOSEN) && table.repeats(column)) {
        let heading = table.label(column);
        return Err(table.header_error(format!(
            "column {heading} has repeats; give --column main:sensor={heading} to join the areas of each name, or \
             --column main:ignore={heading} if each row is a site of its own"
        )));
    }
    rows.take_names(&NAMES)
}

/// [`take_names`] for a table with several bands, in which a ring round a site must not pass for a site of its own.
fn take_names_of_bands(table: &Table, rows: &Points, bands: usize, gauge: Option<&Gauge>) -> Result<Option<usize>> {
    let is_row_id = |&column: &usize| table.role(column) == Some(Role::Name) && table.is_counter(column);
    let flagged = headed_names(table).find(|&column| table.rank(column) == Some(Rank::CHOSEN));
    let names = flagged.or_else(|| headed_names(table).find(|column| !is_row_id(column)));
    let (label, ignore) = (table.label(bands), table.flag(Role::Ignore, &[bands]));
    let sites = names.map(|column| table.cells(column).map(without_band));
    let has_one_band_each =
        sites.clone().is_some_and(|sites| sites.collect::<HashSet<_>>().len() == table.rows().len());
    if has_one_band_each || flagged.is_some() {
        return rows.take_names(&NAMES);
    }
    let Some(gauge) = gauge else {
        return Err(table.header_error(format!(
            "column {label} holds bands of time or distance; give --radius with the end of the last band that counts, \
             or {ignore} if each row is a site of its own"
        )));
    };
    if let Some(sites) = sites {
        let is_one_site_a_name = sites.zip(table.cells(bands)).collect::<HashSet<_>>().len() == table.rows().len();
        return if is_one_site_a_name { Ok(names.map(|it| table.take_column(it))) } else { take_names(table, rows) };
    }
    let ends = table.rows().iter().map(|&row| table.number(row, bands, "the end of the band"));
    let mut ends = ends.collect::<Result<BTreeSet<_>>>()?;
    ends.retain(|end| gauge.reaches(end));
    if ends.len() > 1 {
        return Err(table.header_error(format!(
            "several bands of column {label} are within the radius, and no column says whose they are; give --column \
             main:sensor=HEADING, or keep one polygon for each site"
        )));
    }
    rows.take_names(&NAMES)
}
