//! The shape of what a sensor sees: a disc, or a fan of rays that each end at the range or at the first wall.

use super::projection::METRES_PER_DEGREE;
use crate::geo::{Map, Place, Point, Polygon, Stretch};

/// The most degrees between two rays.
const STEP: f64 = 3.0;

/// The edge of a shadow passes a wall's end at this angle, in degrees.
const GRAZE: f64 = 0.01;
const MOST_GRAZING_RAYS: usize = 2000;

/// A sensor's surroundings as offsets from it: in metres on a geographic map, and otherwise in the map's units.
pub struct View<'m> {
    place: &'m Place,
    /// The offset that one unit of each coordinate makes.
    axes: Point,
    /// Present if the range is on the ground, and the plane is not true to scale.
    stretch: Option<Stretch>,
    /// Those that may be in range.
    walls: Vec<[Point; 2]>,
}

/// What a sensor serves or sees, in the map's coordinates.
pub fn footprint(map: &Map, place: &Place) -> Vec<Polygon> {
    if place.range == 0.0 {
        return place.area.clone();
    }
    let view = View::new(map, place);
    let on_map = |offset: Point| [0, 1].map(|axis| place.position[axis] + offset[axis] / view.axes[axis]);
    let mut ring: Vec<Point> = view.rim(f64::INFINITY).into_iter().map(on_map).collect();
    ring.push(ring[0]);
    vec![vec![ring]]
}

impl<'m> View<'m> {
    pub fn new(map: &Map, place: &'m Place) -> Self {
        let north = METRES_PER_DEGREE * map.degrees_per_unit();
        let latitude = map.in_degrees(place.position)[1].clamp(-89.0, 89.0);
        let axes = if map.geographic { [north * latitude.to_radians().cos(), north] } else { [1.0; 2] };
        let stretch = map.ground().and_then(|crs| crs.stretch(place.position));
        let farthest = place.range / stretch.map_or(1.0, |stretch| stretch.extremes()[0]);
        let offset = |point: Point| [0, 1].map(|axis| (point[axis] - place.position[axis]) * axes[axis]);
        let is_near = |[from, to]: &[Point; 2]| {
            (0..2).all(|axis| from[axis].min(to[axis]) <= farthest && from[axis].max(to[axis]) >= -farthest)
        };
        let walls = map.segments().map(|wall| wall.map(offset)).filter(is_near).collect();
        Self { place, axes, stretch, walls }
    }

    /// Whether it is a disc whose radius is the range.
    pub fn is_disc(&self) -> bool {
        self.place.fov >= 360.0 && self.walls.is_empty() && self.stretch.is_none()
    }

    /// The corners of the shape, of which none lies beyond `most`.
    pub fn rim(&self, most: f64) -> Vec<Point> {
        let fov = self.place.fov.clamp(0.0, 360.0);
        let start = self.place.heading - fov / 2.0;
        let steps = (fov / STEP).ceil().max(1.0);
        let mut turns: Vec<f64> = (0..=steps as u32).map(|step| fov * f64::from(step) / steps).collect();
        let ends = self.walls.iter().flatten().map(|[x, y]| (x.atan2(*y).to_degrees() - start).rem_euclid(360.0));
        let grazing = ends.flat_map(|turn| [turn - GRAZE, turn + GRAZE]).filter(|turn| (0.0..fov).contains(turn));
        turns.extend(grazing.take(MOST_GRAZING_RAYS));
        turns.sort_by(f64::total_cmp);
        turns.dedup();
        let rays = turns.into_iter().map(|turn| {
            let direction = Point::from((start + turn).to_radians().sin_cos());
            let range = (self.place.range / self.stretch.map_or(1.0, |stretch| stretch.along(direction))).min(most);
            // A wall that the sensor hangs on does not count.
            let hits =
                self.walls.iter().filter_map(|wall| distance_to(direction, wall)).filter(|&hit| hit > 1e-8 * range);
            let reach = hits.fold(range, f64::min);
            direction.map(|part| part * reach)
        });
        (fov < 360.0).then_some([0.0; 2]).into_iter().chain(rays).collect()
    }
}

/// How far along a line through the origin it meets a wall.
fn distance_to(direction: Point, &[start, end]: &[Point; 2]) -> Option<f64> {
    let cross = |a: Point, b: Point| a[0] * b[1] - a[1] * b[0];
    let along = [end[0] - start[0], end[1] - start[1]];
    let part_of_wall = cross(start, direction) / cross(direction, along);
    (0.0..=1.0).contains(&part_of_wall).then(|| cross(start, along) / cross(direction, along))
}
