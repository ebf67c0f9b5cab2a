//! Where things are on a problem's map.

use maxcover::geometry::EARTH_RADIUS;
use serde::{Deserialize, Serialize};

use super::crs::Crs;
use super::frame::Frame;
use super::point::Point;
use super::polygon::{Polygon, edges};
use super::shape::Shape;

/// What only pictures and distances need. The offers already say who covers what.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Map {
    pub geographic: bool,
    pub crs: Option<Crs>,
    /// Ranges and distances are in metres on the ground, and not in the units of the projected system.
    pub on_ground: bool,
    pub walls: Vec<[Point; 2]>,
    /// Buildings and the like. Each edge is a wall.
    pub outlines: Vec<Polygon>,
}

/// Where a sensor stands and looks. Angles are in degrees, clockwise from north.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Place {
    pub position: Point,
    /// It is 0 where coverage does not come from the positions.
    pub range: f64,
    pub heading: f64,
    pub fov: f64,
    /// What it serves, where coverage comes from areas.
    pub area: Vec<Polygon>,
}

impl Place {
    pub fn at(position: Point) -> Self {
        Self { position, range: 0.0, heading: 0.0, fov: 360.0, area: Vec::new() }
    }
}

impl Map {
    /// Takes what a frame says about the coordinates.
    pub fn adopt(&mut self, frame: Frame) {
        self.geographic = frame.is_geographic;
        self.crs = frame.crs;
        self.on_ground = false;
    }

    /// Refuses a name for the map's system that contradicts what is known of it.
    pub fn check_system(&self, crs: &Crs) -> Result<(), String> {
        let found = match &self.crs {
            Some(own) if own != crs && own.is_known() && crs.is_known() => own.to_string(),
            None if self.geographic && crs.is_projected() => "longitude and latitude".into(),
            _ => return Ok(()),
        };
        Err(format!("the positions are in {found}, not {crs}; leave out --crs, which converts nothing"))
    }

    /// The system to name beside the coordinates. Plain longitude and latitude need none.
    pub fn named_system(&self) -> Option<&Crs> {
        self.crs.as_ref().filter(|crs| !(self.geographic && crs.is_wgs84()))
    }

    /// Adds lines as walls, and polygons as outlines.
    pub fn add_barrier(&mut self, shape: Shape) -> Result<(), String> {
        match shape {
            Shape::Point(_) => return Err("a wall should be a line or a polygon, not a point".into()),
            Shape::Lines(lines) => self.walls.extend(lines.iter().flat_map(|line| edges(line))),
            Shape::Polygons(polygons) => self.outlines.extend(polygons),
        }
        Ok(())
    }

    /// The walls, and the edges of the outlines.
    pub fn segments(&self) -> impl Iterator<Item = [Point; 2]> + Clone {
        self.walls.iter().copied().chain(self.outlines.iter().flatten().flat_map(|ring| edges(ring)))
    }

    /// The projected system, if lengths are measured on the ground under it.
    pub fn ground(&self) -> Option<&Crs> {
        self.crs.as_ref().filter(|_| self.on_ground)
    }

    /// What turns a geographic map's angles into degrees. It is 1 on a plane.
    pub fn degrees_per_unit(&self) -> f64 {
        self.crs.as_ref().filter(|_| self.geographic).map_or(1.0, Crs::degrees_per_unit)
    }

    /// A point of a geographic map in degrees, or one of a plane as it is.
    pub fn in_degrees(&self, point: Point) -> Point {
        point.map(|value| value * self.degrees_per_unit())
    }

    /// A position in space, where a shorter chord means a shorter way.
    pub fn locate(&self, point: Point) -> [f64; 3] {
        if let Some(crs) = self.ground() {
            return crs.locate(point).unwrap_or([f64::NAN; 3]);
        }
        let [x, y] = self.in_degrees(point);
        if !self.geographic {
            return [x, y, 0.0];
        }
        let ((sin_lon, cos_lon), (sin_lat, cos_lat)) = (x.to_radians().sin_cos(), y.to_radians().sin_cos());
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|unit| unit * EARTH_RADIUS)
    }

    /// The length of the way under a chord: the chord itself, or the arc on the Earth.
    pub fn way(&self, chord: f64) -> f64 {
        if !self.geographic && !self.on_ground {
            return chord;
        }
        2.0 * EARTH_RADIUS * (chord / (2.0 * EARTH_RADIUS)).clamp(0.0, 1.0).asin()
    }
}
