//! Puts a model on a map, and works out what its sensors see or serve there.

use std::mem::take;

use anyhow::anyhow;
use maxcover_io::model::Place;
use maxcover_io::read::Role;
use maxcover_io::survey::{self, Sites};
use maxcover_io::unit::Length;
use maxcover_io::words::quoted;
use pyo3::prelude::*;

use crate::arrays::{Array, Numbers};
use crate::error::Result;
use crate::lengths::parse_unit;
use crate::model::Model;
use crate::shapes::{Frame, Shapes};

fn check(role: Role, name: &str, value: f64) -> anyhow::Result<f64> {
    role.check(value).map_err(|rule| anyhow!("the {role} of {}, {value}, {rule}", quoted(name)))
}

/// `system` is the user's own description of the frame's coordinate system.
#[pyfunction]
pub fn place(
    model: &mut Model,
    sites: Array<f64>,
    targets: Array<f64>,
    frame: &Frame,
    system: Option<String>,
) -> Result<()> {
    model.system = system;
    let (model, roles) = (&mut model.model, frame.roles());
    let checked = |name: &str, [x, y]: [f64; 2]| anyhow::Ok([check(roles[0], name, x)?, check(roles[1], name, y)?]);
    model.map.adopt(frame.0.clone());
    for ((name, set), point) in model.sets.iter_mut().zip(sites.pairs()) {
        set.place = Some(Box::new(Place::at(checked(name, point)?)));
    }
    for ((name, element), point) in model.elements.iter_mut().zip(targets.pairs()) {
        element.position = Some(checked(name, point)?);
    }
    Ok(())
}

/// Gives placed sensors their ranges, which are in `unit` if they have one. Returns what the user should be warned of.
#[pyfunction]
pub fn set_ranges(model: &mut Model, frame: &Frame, ranges: Numbers, unit: Option<&str>) -> Result<Vec<String>> {
    let (model, unit) = (&mut model.model, parse_unit(unit)?);
    let ranges: Vec<Length> = ranges.0.into_iter().map(|number| Length { number, unit }).collect();
    let measure = survey::set_ranges(model, &ranges, &frame.0).map_err(anyhow::Error::msg)?;
    // Arrays of small numbers are common, and only a unit claims that they are a place on the Earth.
    let degrees = unit.and_then(|_| survey::degrees_note(model, frame.0.unit));
    Ok(measure.note.into_iter().chain(degrees).collect())
}

/// Returns a note on any targets that the outlines enclose.
#[pyfunction]
pub fn add_walls(py: Python, model: &mut Model, frame: &Frame, walls: &Shapes) -> Result<Option<String>> {
    walls.check(py, frame)?;
    for (row, shape) in walls.all.iter().enumerate() {
        model.model.map.add_barrier(shape.clone()).map_err(|cause| walls.error(py, row, &cause))?;
    }
    Ok(survey::enclosure_note(&model.model))
}

/// `optics` has a row of heading, fov, orientations and falloff for each sensor, and `probabilities` has one each or none.
#[pyfunction]
pub fn survey_sight(py: Python, model: &mut Model, optics: Array<f64>, probabilities: Array<f64>) -> Result<()> {
    let (mut counts, mut falloffs) = (Vec::new(), Vec::new());
    for ((name, set), &[heading, fov, orientations, falloff]) in model.model.sets.iter_mut().zip(optics.0.as_chunks().0)
    {
        if let Some(place) = &mut set.place {
            place.heading = check(Role::Heading, name, heading)?;
            place.fov = check(Role::Fov, name, fov)?;
        }
        counts.push(check(Role::Orientations, name, orientations)? as u32);
        falloffs.push(check(Role::Falloff, name, falloff)?);
    }
    let sites = Sites { model: take(&mut model.model), orientations: counts, falloffs, probabilities: probabilities.0 };
    model.model = py.detach(|| sites.survey())?;
    Ok(())
}

/// `areas` has one for each sensor.
#[pyfunction]
pub fn survey_areas(py: Python, model: &mut Model, frame: &Frame, areas: &Shapes) -> Result<()> {
    areas.check(py, frame)?;
    let polygons = areas.all.iter().enumerate().map(|(row, shape)| {
        shape.clone().into_area(frame.0.is_geographic).map_err(|cause| areas.error(py, row, &cause))
    });
    let (model, polygons) = (&mut model.model, polygons.collect::<Result<Vec<_>>>()?);
    py.detach(|| survey::serve_areas(model, polygons));
    Ok(())
}
