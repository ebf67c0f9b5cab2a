//! The geometries of an argument, and the frame that they share with those of the others.

use anyhow::anyhow;
use maxcover_io::geo::{self, Claim, Crs, Point, Shape};
use maxcover_io::read::{Optics, Role};
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::error::{Error, Result};
use crate::flags::{self, Flags};

#[pyclass(frozen, module = "maxcover._native")]
pub struct Shapes {
    pub all: Vec<Shape>,
    /// Names the row at a position, for a message.
    place: Py<PyAny>,
}

#[pymethods]
impl Shapes {
    /// From well-known text.
    #[new]
    fn new(py: Python, texts: Vec<String>, place: Py<PyAny>) -> Result<Self> {
        let mut shapes = Self { all: Vec::new(), place };
        for (row, text) in texts.iter().enumerate() {
            let shape = Shape::parse(text).map_err(|cause| shapes.error(py, row, &cause))?;
            shapes.all.push(shape);
        }
        Ok(shapes)
    }

    #[staticmethod]
    fn of_points(points: Array<f64>, place: Py<PyAny>) -> Self {
        Self { all: points.pairs().map(Shape::Point).collect(), place }
    }

    #[staticmethod]
    fn of_segments(segments: Array<f64>, place: Py<PyAny>) -> Self {
        Self { all: segments.segments().into_iter().map(|ends| Shape::Lines(vec![ends.into()])).collect(), place }
    }

    fn __len__(&self) -> usize {
        self.all.len()
    }
}

impl Shapes {
    pub fn error(&self, py: Python, row: usize, cause: &str) -> Error {
        self.place.call1(py, (row,)).map_or_else(Error::from, |place| anyhow!("{place}: {cause}").into())
    }

    /// Refuses the first shape that has a coordinate outside its range.
    pub fn check(&self, py: Python, frame: &Frame) -> Result<()> {
        for (row, shape) in self.all.iter().enumerate() {
            for (role, value) in shape.points().flat_map(|point| frame.roles().into_iter().zip(point)) {
                role.check(value).map_err(|rule| self.error(py, row, &format!("the {role}, {value}, {rule}")))?;
            }
        }
        Ok(())
    }

    fn points(&self) -> impl Iterator<Item = Point> + Clone {
        self.all.iter().flat_map(Shape::points)
    }
}

#[pyclass(frozen, module = "maxcover._native")]
pub struct Frame(pub geo::Frame);

#[pymethods]
impl Frame {
    /// That of an argument, which may itself say that it is `geographic` or name its `crs`, and of the `earlier` ones.
    #[new]
    fn new(
        argument: &str,
        shapes: &Shapes,
        geographic: bool,
        crs: Option<&str>,
        flags: Flags,
        earlier: Option<&Self>,
    ) -> Result<Self> {
        let crs = crs.map(str::parse).transpose().map_err(|cause| anyhow!("{argument}: {cause}"))?;
        let own =
            geo::Frame::new(argument, Claim { geographic, crs, unit: None }, flags::parse::<Optics>(flags)?.claim());
        let joined = own.and_then(|own| own.holding(shapes.points(), earlier.map(|earlier| &earlier.0)));
        Ok(Self(joined.map_err(anyhow::Error::msg)?))
    }

    /// Whether the length of a unit is known.
    fn has_scale(&self) -> bool {
        self.0.unit.is_some() || self.0.crs.as_ref().is_some_and(Crs::is_known)
    }
}

impl Frame {
    pub fn roles(&self) -> [Role; 2] {
        if self.0.is_geographic { [Role::Longitude, Role::Latitude] } else { [Role::X, Role::Y] }
    }
}

/// Whether there is a definition for a system's name.
#[pyfunction]
pub fn is_known_system(name: &str) -> bool {
    name.parse::<Crs>().as_ref().is_ok_and(Crs::is_known)
}
