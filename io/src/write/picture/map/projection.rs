//! From the model's coordinates to those of a panel of the picture.

use crate::model::{Model, Point};
use crate::write::picture::svg::{MARGIN, TOP, WIDTH};

pub const METRES_PER_DEGREE: f64 = 111_195.0;
const MOST_HEIGHT: f64 = 680.0;
const PADDING: f64 = 36.0;

/// Fewer points than this need no enlargement.
const CROWD: usize = 300;

/// An enlargement leaves out one point in this many on each side, and then shows this much more than the rest.
const OUTLIER_PART: usize = 8;
const SURROUNDINGS: f64 = 1.8;
const LEAST_ZOOM: f64 = 2.0;
const MOST_ZOOM: f64 = 100.0;

pub struct Projection {
    /// On a geographic map, the point round which degrees are turned into metres.
    centre: Option<Point>,
    degrees_per_unit: f64,
    /// The north-west corner, in planar units, and where it is drawn.
    corner: Point,
    origin: Point,
    pub scale: f64,
    pub top: f64,
    pub height: f64,
}

impl Projection {
    /// The panel that shows everything, and the corners of some areas.
    pub fn fit(model: &Model, corners: impl Iterator<Item = Point>) -> Self {
        let points: Vec<Point> = model.positions().chain(model.map.segments().flatten()).chain(corners).collect();
        let latitude = points.iter().map(|point| point[1]).sum::<f64>() / points.len() as f64;
        let centre = model.map.geographic.then(|| model.map.in_degrees([points[0][0], latitude]));
        let degrees_per_unit = model.map.degrees_per_unit();
        let mut projection =
            Self { centre, degrees_per_unit, corner: [0.0; 2], origin: [0.0; 2], scale: 1.0, top: TOP, height: 0.0 };
        let [(west, east), (south, north)] = [0, 1].map(|axis| {
            let along = points.iter().map(|&point| projection.planar(point)[axis]);
            along.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)))
        });
        let room = WIDTH - 2.0 * (MARGIN + PADDING);
        let scale = (room / (east - west)).min(MOST_HEIGHT / (north - south));
        projection.scale = if scale.is_normal() { scale } else { 1.0 };
        projection.height = ((north - south) * projection.scale).clamp(160.0, MOST_HEIGHT) + 2.0 * PADDING;
        projection.corner = [west, north];
        projection.origin = [
            (WIDTH - (east - west) * projection.scale) / 2.0,
            TOP + (projection.height - (north - south) * projection.scale) / 2.0,
        ];
        projection
    }

    /// A panel below this one that enlarges where the points crowd, if they do, and the corners of that part in this one.
    pub fn detail(&self, points: &[Point]) -> Option<(Self, [Point; 2])> {
        if points.len() < CROWD {
            return None;
        }
        let [(west, east), (north, south)] = [0, 1].map(|axis| {
            let mut along: Vec<f64> = points.iter().map(|&point| self.at(point)[axis]).collect();
            let outliers = along.len() / OUTLIER_PART;
            let mut rank = |at| *along.select_nth_unstable_by(at, f64::total_cmp).1;
            (rank(outliers), rank(points.len() - 1 - outliers))
        });
        let size = [WIDTH - 2.0 * MARGIN, MOST_HEIGHT];
        let zoom = (size[0] / (east - west)).min(size[1] / (south - north)).min(MOST_ZOOM) / SURROUNDINGS;
        let centre = [(west + east) / 2.0, (north + south) / 2.0];
        let top = self.top + self.height + MARGIN;
        let middle = [WIDTH / 2.0, top + size[1] / 2.0];
        let origin = [0, 1].map(|axis| middle[axis] + (self.origin[axis] - centre[axis]) * zoom);
        let corners = [-0.5, 0.5].map(|side| [0, 1].map(|axis| centre[axis] + side * size[axis] / zoom));
        (zoom >= LEAST_ZOOM)
            .then_some((Self { origin, scale: self.scale * zoom, top, height: size[1], ..*self }, corners))
    }

    /// On a plane, the point that is drawn in the middle of the panel.
    pub fn middle(&self) -> Point {
        let [x, y] = [WIDTH / 2.0 - self.origin[0], self.top + self.height / 2.0 - self.origin[1]];
        [self.corner[0] + x / self.scale, self.corner[1] - y / self.scale]
    }

    /// The data of a path round a polygon. Corners that fall on one spot are drawn once.
    pub fn path(&self, polygon: &[Vec<Point>]) -> String {
        let ring = |ring: &Vec<Point>| {
            let corners = ring.iter().map(|&corner| self.at(corner));
            let mut corners: Vec<String> = corners.map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
            corners.dedup();
            format!("M{}z", corners.join("L"))
        };
        polygon.iter().filter(|ring| !ring.is_empty()).map(ring).collect()
    }

    /// Whether a point of the picture is in the panel.
    pub fn shows(&self, [x, y]: Point) -> bool {
        (MARGIN..=WIDTH - MARGIN).contains(&x) && (self.top..=self.top + self.height).contains(&y)
    }

    fn planar(&self, point: Point) -> Point {
        let point = point.map(|value| value.clamp(-1e100, 1e100) * self.degrees_per_unit);
        let Some([longitude, latitude]) = self.centre else { return point };
        let east = (point[0] - longitude + 180.0).rem_euclid(360.0) - 180.0;
        [east * METRES_PER_DEGREE * latitude.clamp(-89.0, 89.0).to_radians().cos(), point[1] * METRES_PER_DEGREE]
    }

    pub fn at(&self, point: Point) -> Point {
        let [x, y] = self.planar(point);
        [self.origin[0] + (x - self.corner[0]) * self.scale, self.origin[1] + (self.corner[1] - y) * self.scale]
    }
}
