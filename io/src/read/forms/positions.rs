//! Sensors and targets by their coordinates. The library's geometry works out who sees what.

use anyhow::{Result, bail};
use maxcover::geometry::{self, Layout, Position, Scene, Space, Wall};

use crate::model::{Element, Group, Model, Offer, Place, Point};
use crate::number::Decimal;
use crate::read::Optics;
use crate::read::frame::Frame;
use crate::read::points::{self, Points};
use crate::read::reach::{self, QUALITY_PLACES};
use crate::read::table::{Rank, Role, Table};
use crate::unit::{Length, Unit};
use crate::words::quoted;
use crate::workspace::Block;

/// Room for each target's offers, so that the survey is seldom repeated. Pages that it leaves alone cost nothing.
const AMPLE_OFFER_BYTES: u64 = 256;

/// A model with a set for each site and no offers yet, so that files of costs and weights can be applied to it.
pub struct Sites {
    pub model: Model,
    pub orientations: Vec<u32>,
    pub falloffs: Vec<f64>,
}

/// Without a table of targets, each site is a target too.
pub fn read(sensors: &Table, targets: Option<&Table>, walls: Option<&Table>, optics: &Optics) -> Result<Sites> {
    if optics.radius.is_none() && !sensors.has(Role::Range) {
        return Err(sensors.source.error("positions need a range: give --radius, or --column range=HEADING"));
    }
    let sites = Points::read(sensors, None, optics)?;
    let frame = sites.frame;
    let mut model = Model::default();
    model.map.geographic = frame.is_geographic;
    let names = sites.take_names(&[Role::Sensor, Role::Name, Role::Target])?;
    let mut facts = sites.enlist(names, &mut model.sets)?;
    let mut largest = sites.largest();
    match targets {
        Some(table) => {
            let targets = Points::read(table, Some(&sites), optics)?;
            let names = targets.take_names(&[Role::Target, Role::Scenario, Role::Name, Role::Sensor])?;
            let facts = targets.enlist(names, &mut model.elements)?;
            targets.summarise("target", names, &facts);
            largest = largest.max(targets.largest());
        }
        None => facts += &sites.enlist::<Element>(names, &mut model.elements)?,
    }
    if let Some(table) = walls {
        model.map.walls = points::walls(table, &sites, optics)?;
    }

    let (ranges, reach) = ranges(sensors, optics, frame, largest)?;
    let headings = setting(sensors, Role::Heading, optics.heading.unwrap_or(0.0))?;
    let fovs = setting(sensors, Role::Fov, optics.fov.unwrap_or(360.0))?;
    for (at, place) in model.sets.values_mut().filter_map(|set| set.place.as_deref_mut()).enumerate() {
        (place.range, place.heading, place.fov) = (ranges[at], headings[at], fovs[at]);
    }
    let orientations = setting(sensors, Role::Orientations, optics.orientations.unwrap_or(1.0))?;
    let falloffs = setting(sensors, Role::Falloff, optics.falloff.unwrap_or(0.0))?;
    let twofold = if targets.is_none() { "; each is also a target" } else { "" };
    sites.summarise("sensor", names, &format!("{facts}, {reach}{twofold}"));
    sites.note_degrees(ranges.iter().copied().fold(0.0, f64::max));
    Ok(Sites { model, orientations: orientations.into_iter().map(|count| count as u32).collect(), falloffs })
}

/// Each sensor's range in the frame's unit, and a phrase for where they come from.
fn ranges(table: &Table, optics: &Optics, frame: Frame, largest: f64) -> Result<(Vec<f64>, String)> {
    let express = |length: &Length| {
        reach::express(length, frame.unit, largest, "x and y").map_err(|cause| table.header_error(cause))
    };
    let radius = optics.radius.as_ref().map(express).transpose()?;
    let default = radius.as_ref().map(|radius| radius.number.to_f64().min(f64::MAX));
    // A heading that only hints at a range, as "crown_radius" does, yields to the flag.
    let is_meant = radius.is_none() || table.best_rank(Role::Range) < Some(Rank::LOOSE);
    let column = if is_meant { table.take(&[Role::Range])? } else { None };
    column.map_or(Ok(()), |column| table.check_unit(column))?;
    let range = |&row| match column.filter(|&column| !table.cell(row, column).is_empty()) {
        Some(column) => {
            let length = Length { number: table.number(row, column, "the range")?, unit: table.unit(column) };
            table.checked(row, column, Role::Range, express(&length)?.number.to_f64())
        }
        None => default.ok_or_else(|| table.error(row, "the range is missing")),
    };
    let ranges = table.rows().iter().map(range).collect::<Result<_>>()?;
    let phrase = match (column, radius) {
        (Some(column), _) => {
            let unit = frame.unit.or(table.unit(column).map(|_| Unit::METRE));
            format!("ranges from {}{}", table.label(column), unit.map_or(String::new(), |unit| format!(" as {unit}")))
        }
        (None, radius) => radius.map_or(String::new(), |radius| format!("a range of {radius}")),
    };
    Ok((ranges, phrase))
}

/// Each row's value in a column, or the default where the column or the cell is missing.
fn setting(table: &Table, role: Role, default: f64) -> Result<Vec<f64>> {
    let Some(column) = table.take(&[role])? else { return Ok(vec![default; table.rows().len()]) };
    let is_angle = matches!(role, Role::Heading | Role::Fov);
    if is_angle || table.heading(column).contains('%') {
        table.check_unit(column)?;
    }
    let factor = table.factor(column, is_angle.then_some(Unit::DEGREE))?;
    let value =
        |&row| if table.cell(row, column).is_empty() { Ok(default) } else { table.real(row, column, role, factor) };
    table.rows().iter().map(value).collect()
}

impl Sites {
    /// The model with a set for each orientation of each site, and its offers.
    pub fn survey(mut self) -> Result<Model> {
        // An existing sensor already faces one way.
        for (set, count) in self.model.sets.values().zip(&mut self.orientations) {
            *count = if set.existing { 1 } else { *count };
        }
        let position = |[x, y]: Point| Position { x, y };
        let places = || self.model.sets.values().filter_map(|set| set.place.as_deref());
        let each = |part: fn(&Place) -> f64| places().map(part).collect::<Vec<_>>();
        let (ranges, headings, fovs) =
            (each(|place| place.range), each(|place| place.heading), each(|place| place.fov));
        let sensors: Vec<_> = places().map(|place| position(place.position)).collect();
        let targets: Vec<_> =
            self.model.elements.values().filter_map(|element| element.position).map(position).collect();
        let walls: Vec<_> =
            self.model.map.walls.iter().map(|&[from, to]| Wall { from: position(from), to: position(to) }).collect();
        let full_quality = [10u64.pow(QUALITY_PLACES)];
        let mut scene = Scene::EMPTY;
        scene.space = if self.model.map.geographic { Space::Geographic } else { Space::Planar };
        (scene.sensors, scene.ranges, scene.headings, scene.fields_of_view) = (&sensors, &ranges, &headings, &fovs);
        (scene.orientations, scene.falloffs) = (&self.orientations, &self.falloffs);
        (scene.targets, scene.weights, scene.walls) = (&targets, &full_quality, &walls);
        let least = scene.min_workspace();
        let mut block = Block::up_to(least + AMPLE_OFFER_BYTES * targets.len() as u64, least)?;
        loop {
            match geometry::build(&scene, block.bytes()) {
                Err(geometry::Error::Workspace { needed }) => block.grow(needed)?,
                layout => return self.expand(&layout?),
            }
        }
    }

    fn expand(self, layout: &Layout) -> Result<Model> {
        let (sites, parts) = (&self.model, &layout.parts);
        let mut model = Model::default();
        let offer = |at: usize| {
            let element = parts.offer_elements[at].index();
            let weight = |&quality| &Decimal::from_units(quality, QUALITY_PLACES) * &sites.elements[element].weight;
            let graded = |weight| Offer::with_terms(element, weight, Decimal::default());
            parts.offer_weights.get(at).map(weight).map_or(Offer::plain(element), graded)
        };
        for (id, (&site, &heading)) in layout.set_sensors.iter().zip(layout.set_headings).enumerate() {
            let (mut name, mut set) = (sites.set_name(site as usize).to_owned(), sites.sets[site as usize].clone());
            if let Some(&[start, end]) = parts.offer_starts.get(id..id + 2) {
                set.offers = (start as usize..end as usize).map(offer).collect();
            }
            set.place.iter_mut().for_each(|place| place.heading = heading);
            if self.orientations[site as usize] > 1 {
                if id == 0 || layout.set_sensors[id - 1] != site {
                    let sets = (id..id + self.orientations[site as usize] as usize).collect();
                    model.groups.push(Group { name: Some(name.clone()), sets, min: set.required.into(), max: Some(1) });
                }
                set.required = false;
                name = format!("{name}@{}", (heading.rem_euclid(360.0) * 10.0).round() / 10.0);
            }
            if model.sets.insert(name.clone(), set).is_some() {
                bail!("{} names both a sensor and an orientation of another; rename that sensor", quoted(&name));
            }
        }
        Ok(Model { sets: model.sets, groups: model.groups, ..self.model })
    }
}
