//! Ranges with units, read as the command reads `--radius`.

use anyhow::anyhow;
use maxcover_io::read::{self, measure_of};
use maxcover_io::unit::{Dimension, Length, Unit};
use maxcover_io::words::quoted;
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::error::Result;

pub fn parse_unit(name: Option<&str>) -> anyhow::Result<Option<Unit>> {
    name.map(str::parse).transpose().map_err(|cause: String| anyhow!("--unit: {cause}"))
}

fn parse(text: &str) -> anyhow::Result<Length> {
    text.trim().parse().map_err(|cause| anyhow!("--radius: {} is not a length such as \"2km\": {cause}", quoted(text)))
}

/// The symbol of a length's unit.
#[pyfunction]
pub fn unit_of(length: &str) -> Result<Option<String>> {
    Ok(parse(length)?.unit.map(|unit| unit.to_string()))
}

/// Whether a heading is that of a distance or a time, and the symbol of any unit that it states.
#[pyfunction]
pub fn read_heading(heading: &str) -> (bool, Option<String>) {
    let (dimension, unit) = measure_of(heading);
    let is_measure = dimension.is_some_and(|dimension| dimension != Dimension::Angle);
    (is_measure, unit.filter(|_| is_measure).map(|unit| unit.to_string()))
}

/// Whether a column of this heading says which pairs count.
#[pyfunction]
pub fn is_heading_of_coverage(heading: &str) -> bool {
    read::is_heading_of_coverage(heading)
}

/// Whether a column of this heading holds the upper ends of bands of time or distance.
#[pyfunction]
pub fn is_heading_of_bands(heading: &str) -> bool {
    read::is_heading_of_bands(heading)
}

/// The longest radius that makes sense along links of these lengths.
#[pyfunction]
pub fn span_of_links(lengths: Array<f64>) -> f64 {
    read::span_of_links(lengths.0)
}

/// The number that a length is in the unit of some distances: that of their heading, or else `unit`.
#[pyfunction]
pub fn express(length: &str, heading: &str, unit: Option<&str>, largest: f64) -> Result<String> {
    let length = parse(length)?;
    let (dimension, stated) = measure_of(heading);
    if let Some((own, _)) = length.unit.zip(dimension).filter(|(own, dimension)| own.dimension != *dimension) {
        Err(anyhow!("a radius in {own} does not measure {}", quoted(heading)))?;
    }
    let expressed = length.express_for_distances(stated.or(parse_unit(unit)?), largest);
    Ok(expressed.map_err(anyhow::Error::msg)?.number.to_string())
}
