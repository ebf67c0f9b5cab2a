//! What a map shows, in the problem's own coordinates, for Python to draw.

use anyhow::{Result, ensure};
use maxcover_io::answer::{Fate, Selection};
use maxcover_io::geo::{Point, Polygon};
use maxcover_io::model::Model;
use maxcover_io::write::picture::{footprint, opacity};
use pyo3::prelude::*;

#[derive(IntoPyObject)]
pub struct Drawing {
    /// How much longer a unit of `y` is than one of `x`.
    aspect: f64,
    sites: Vec<Point>,
    /// In the order of the selection.
    sensors: Vec<Sensor>,
    targets: Vec<Target>,
    walls: Vec<[Point; 2]>,
    outlines: Vec<Polygon>,
}

#[derive(IntoPyObject)]
struct Sensor {
    name: String,
    position: Point,
    existing: bool,
    /// What it sees or serves.
    footprint: Vec<Polygon>,
    /// Without a footprint, the positions of the targets that it serves.
    spokes: Vec<Point>,
}

#[derive(IntoPyObject)]
struct Target {
    position: Point,
    weight: f64,
    /// How strongly it is drawn: less than 1 if it is covered and earns only a part of its weight.
    opacity: f64,
    fate: &'static str,
}

impl Drawing {
    pub fn new(model: &Model, selection: &Selection) -> Result<Self> {
        ensure!(model.is_placed(), "a map needs a position for every sensor and target; give them with Problem.placed");
        let sensors = selection.chosen.iter().filter_map(|chosen| {
            let (name, set) = model.sets.get_index(chosen.set)?;
            let place = set.place.as_deref()?;
            let footprint = footprint(&model.map, place);
            let is_served =
                |&element: &usize| selection.served[element].is_some_and(|(server, _)| server == chosen.set);
            let served = set.offers.iter().map(|offer| offer.element).filter(is_served);
            let spokes = served.filter(|_| footprint.is_empty()).filter_map(|id| model.elements[id].position).collect();
            Some(Sensor { name: name.clone(), position: place.position, existing: set.existing, footprint, spokes })
        });
        let short = selection.short(model);
        let targets = model.elements.values().enumerate().filter_map(|(id, element)| {
            let fate = match selection.fate(id) {
                Fate::CoveredBefore => "covered before",
                Fate::Covered => "covered",
                Fate::Uncovered => "uncovered",
                Fate::Uncoverable => "uncoverable",
            };
            let weight = element.weight.to_f64();
            let share =
                if short.binary_search(&id).is_ok() { selection.earned(model, id).to_f64() / weight } else { 1.0 };
            Some(Target { position: element.position?, weight, opacity: opacity(share), fate })
        });
        let latitudes = model.positions().map(|point| model.map.in_degrees(point)[1]);
        let latitude = latitudes.clone().sum::<f64>() / latitudes.count() as f64;
        Ok(Self {
            aspect: if model.map.geographic { 1.0 / latitude.clamp(-89.0, 89.0).to_radians().cos() } else { 1.0 },
            sites: model.positions().take(model.sets.len()).collect(),
            sensors: sensors.collect(),
            targets: targets.collect(),
            walls: model.map.walls.clone(),
            outlines: model.map.outlines.clone(),
        })
    }
}
