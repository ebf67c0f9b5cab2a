//! How a projected system lies on the ground, which is the ellipsoid of WGS 84.

use super::crs::Crs;
use super::point::Point;

const SEMI_MAJOR_AXIS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;

/// The step of a difference quotient, in metres: far above the error of an inverse projection, and far below its bends.
const STEP: f64 = 100.0;

/// How many metres on the ground a unit of the plane is, near one point. It is the projection's metric tensor.
#[derive(Clone, Copy)]
pub struct Stretch {
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Stretch {
    /// Along a direction of the plane, which has length 1.
    pub fn along(self, [x, y]: Point) -> f64 {
        (self.xx * x * x + 2.0 * self.xy * x * y + self.yy * y * y).sqrt()
    }

    /// The least and the most over all directions: the roots of the tensor's eigenvalues.
    pub fn extremes(self) -> [f64; 2] {
        let mean = (self.xx + self.yy) / 2.0;
        let spread = ((self.xx - self.yy) / 2.0).hypot(self.xy);
        [(mean - spread).max(0.0).sqrt(), (mean + spread).sqrt()]
    }
}

impl Crs {
    /// Where a point of a projected system lies in space, in metres from the Earth's centre.
    pub fn locate(&self, point: Point) -> Option<[f64; 3]> {
        let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = self.unproject(point)?.map(|angle| angle.to_radians().sin_cos());
        let squared_eccentricity = FLATTENING * (2.0 - FLATTENING);
        let normal = SEMI_MAJOR_AXIS / (1.0 - squared_eccentricity * sin_lat * sin_lat).sqrt();
        Some([normal * cos_lat * cos_lon, normal * cos_lat * sin_lon, normal * (1.0 - squared_eccentricity) * sin_lat])
    }

    pub fn stretch(&self, [x, y]: Point) -> Option<Stretch> {
        let step = STEP / self.metres_per_unit()?;
        let here = self.locate([x, y])?;
        let slope = |there: [f64; 3]| [0, 1, 2].map(|axis| (there[axis] - here[axis]) / step);
        let along_x = slope(self.locate([x + step, y])?);
        let along_y = slope(self.locate([x, y + step])?);
        let dot = |first: [f64; 3], second: [f64; 3]| (0..3).map(|axis| first[axis] * second[axis]).sum();
        Some(Stretch { xx: dot(along_x, along_x), xy: dot(along_x, along_y), yy: dot(along_y, along_y) })
    }
}
