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

/// A box along the axes.
pub(super) struct Extent {
    low: Vector,
    high: Vector,
}

impl Extent {
    /// The least that holds some points.
    pub fn of(points: impl Iterator<Item = Vector>) -> Self {
        points.fold(Self { low: [f64::MAX; 3], high: [f64::MIN; 3] }, |Self { low, high }, point| Self {
            low: [0, 1, 2].map(|axis| low[axis].min(point[axis])),
            high: [0, 1, 2].map(|axis| high[axis].max(point[axis])),
        })
    }

    pub fn longest_axis(&self) -> usize {
        let size = minus(self.high, self.low);
        (1..3).fold(0, |longest, axis| if size[axis] > size[longest] { axis } else { longest })
    }
}

/// How much of a box a wall hides.
pub(super) enum Shade {
    None,
    Unknown,
    All,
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

    fn up(self, point: Vector) -> Vector {
        if self == Self::Planar { [0.0, 0.0, 1.0] } else { point.map(|coordinate| coordinate / EARTH_RADIUS) }
    }

    /// 1 if `point` lies left of the line from `from` to `to`, -1 if right, and 0 if rounding could explain either.
    fn side(self, from: Vector, to: Vector, point: Vector) -> i32 {
        let along = minus(to, from);
        let across = minus(point, from);
        let area = dot(cross(along, across), self.up(from));
        let doubt = allowance(&[from, to, point]) * (length(along) + length(across));
        i32::from(area > doubt) - i32::from(area < -doubt)
    }

    /// The `side` that every point of a box is sure to have, or else 0. The area is linear in the point, and the doubt here
    /// is twice that of any point, which leaves room for the rounding of both.
    fn side_of_all(self, from: Vector, to: Vector, &Extent { low, high }: &Extent) -> i32 {
        let along = minus(to, from);
        let normal = cross(self.up(from), along);
        let half_size = minus(high, low).map(|size| size / 2.0);
        let to_corner = minus(low, from);
        let to_centre = [0, 1, 2].map(|axis| to_corner[axis] + half_size[axis]);
        let doubt = 2.0 * allowance(&[from, to, low, high]) * (length(along) + length(to_centre) + length(half_size));
        // The area at the centre, and the most by which that at any other point can differ from it.
        let area = dot(to_centre, normal);
        let spread = dot(half_size, normal.map(f64::abs)) + doubt;
        i32::from(area > spread) - i32::from(area < -spread)
    }

    /// What `blocks` would say of every point of a box. A shadow lies beyond its wall, and between the rays to its ends.
    pub(super) fn shade(self, [from, to]: [Vector; 2], sensor: Vector, extent: &Extent) -> Shade {
        let near = self.side(from, to, sensor);
        let edges = [(from, to, -near), (sensor, from, near), (sensor, to, -near)];
        let mut shade = Shade::All;
        for (start, end, inside) in edges {
            match self.side_of_all(start, end, extent) {
                side if near == 0 || side == -inside => return Shade::None,
                0 => shade = Shade::Unknown,
                _ => {}
            }
        }
        shade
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
