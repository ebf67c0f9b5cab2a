//! Distances, bearings and crossings. Both spaces are surfaces in three dimensions, where the antimeridian and the
//! poles are places like any other.

/// The largest planar coordinate or range.
pub(super) const MAX_LENGTH: f64 = 1e100;

/// A place on the plane or on the Earth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Position {
    /// The distance east, or the longitude in degrees.
    pub x: f64,
    /// The distance north, or the latitude in degrees.
    pub y: f64,
}

/// The radius of the sphere of [`Space::Geographic`], in metres: the Earth's mean radius.
pub const EARTH_RADIUS: f64 = 6_371_008.8;

/// How to read a [`Position`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Space {
    /// On a plane, in the same unit as the ranges.
    #[default]
    Planar,
    /// Longitude and latitude on a sphere, with ranges in metres along its surface.
    Geographic,
}

pub(super) type Vector = [f64; 3];

pub(super) fn minus(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

pub(super) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub(super) fn length(a: Vector) -> f64 {
    libm::sqrt(dot(a, a))
}

/// A length that exceeds the rounding error of these points and of the distances between them.
pub(super) fn allowance(points: &[Vector]) -> f64 {
    16.0 * f64::EPSILON * points.as_flattened().iter().fold(0.0, |size, coordinate| coordinate.abs().max(size))
}

/// The sines and cosines of a position's longitude and latitude.
fn angles(position: Position) -> [(f64, f64); 2] {
    [position.x, position.y].map(|degrees| libm::sincos(degrees.to_radians()))
}

impl Space {
    pub(super) fn holds(self, position: Position) -> bool {
        let (x_limit, y_limit) = if self == Self::Planar { (MAX_LENGTH, MAX_LENGTH) } else { (360.0, 90.0) };
        position.x.abs() <= x_limit && position.y.abs() <= y_limit
    }

    pub(super) fn point(self, position: Position) -> Vector {
        if self == Self::Planar {
            return [position.x, position.y, 0.0];
        }
        let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = angles(position);
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|unit| unit * EARTH_RADIUS)
    }

    /// The directions east and north at a position. At a pole they are those of the meridian that it names.
    pub(super) fn compass(self, position: Position) -> [Vector; 2] {
        if self == Self::Planar {
            return [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
        }
        let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = angles(position);
        [[-sin_lon, cos_lon, 0.0], [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat]]
    }

    /// The distance along the surface, which is never less than the straight one.
    pub(super) fn distance(self, a: Vector, b: Vector) -> f64 {
        match self {
            Self::Planar => length(minus(a, b)),
            Self::Geographic => EARTH_RADIUS * libm::atan2(length(cross(a, minus(b, a))), dot(a, b)),
        }
    }

    /// 1 if `point` lies left of the line from `from` to `to`, -1 if right, and 0 if rounding could explain either.
    fn side(self, from: Vector, to: Vector, point: Vector) -> i32 {
        let (along, across) = (minus(to, from), minus(point, from));
        let up = if self == Self::Planar { [0.0, 0.0, 1.0] } else { from.map(|coordinate| coordinate / EARTH_RADIUS) };
        let area = dot(cross(along, across), up);
        let doubt = allowance(&[from, to, point]) * (length(along) + length(across));
        i32::from(area > doubt) - i32::from(area < -doubt)
    }

    pub(super) fn blocks(self, [from, to]: [Vector; 2], sensor: Vector, target: Vector) -> bool {
        let near = self.side(from, to, sensor);
        if near == 0 || self.side(from, to, target) != -near {
            return false;
        }
        // The wall must run across the line of sight in the sense that `near` implies. On a sphere, the other sense
        // means that the two arcs hold opposite points of it.
        near * self.side(sensor, target, from) < near * self.side(sensor, target, to)
    }
}
