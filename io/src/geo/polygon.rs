//! Which points a polygon holds.
//!
//! A point is inside if a ray from it crosses the rings an odd number of times, whichever way they run, and a point
//! on a ring counts too. The points are sorted by `y`, so each edge meets only those that are level with it. Sides are
//! decided exactly, by Shewchuk's predicate.

use robust::{Coord, orient2d};

use super::point::{Point, bounds};

/// The outer ring, and then those of any holes. A ring ends where it starts.
pub type Polygon = Vec<Vec<Point>>;

pub fn edges(line: &[Point]) -> impl Iterator<Item = [Point; 2]> + Clone {
    line.windows(2).map(|ends| [ends[0], ends[1]])
}

/// Points with their ids, in rising order of `y`.
pub struct Locator(Vec<(Point, usize)>);

/// The positions of the sorted points whose `y` is from `low` to `high`.
fn level_with(points: &[(Point, usize)], low: f64, high: f64) -> std::ops::Range<usize> {
    let start = points.partition_point(|(point, _)| point[1] < low);
    start..start + points[start..].partition_point(|(point, _)| point[1] <= high)
}

impl Locator {
    /// An id may come with several points.
    pub fn new(points: impl IntoIterator<Item = (Point, usize)>) -> Self {
        let mut points: Vec<_> = points.into_iter().collect();
        points.sort_unstable_by(|(first, _), (second, _)| first[1].total_cmp(&second[1]));
        Self(points)
    }

    /// The ids of the points in any of the polygons or on their rings, each once and in rising order.
    pub fn within(&self, polygons: &[Polygon]) -> Vec<usize> {
        let mut ids: Vec<usize> = polygons.iter().flat_map(|polygon| self.within_one(polygon)).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    fn within_one(&self, polygon: &Polygon) -> impl Iterator<Item = usize> {
        let [[west, south], [east, north]] = bounds(polygon.iter().flatten().copied());
        let band = &self.0[level_with(&self.0, south, north)];
        let near: Vec<_> = band.iter().copied().filter(|(point, _)| (west..=east).contains(&point[0])).collect();
        let mut is_odd = vec![false; near.len()];
        let mut is_on_ring = vec![false; near.len()];
        let coord = |[x, y]: Point| Coord { x, y };
        for [from, to] in polygon.iter().flat_map(|ring| edges(ring)) {
            let [low, high] = if from[1] <= to[1] { [from, to] } else { [to, from] };
            for at in level_with(&near, low[1], high[1]) {
                let point = near[at].0;
                let side = orient2d(coord(low), coord(high), coord(point));
                is_on_ring[at] |= side == 0.0 && (low[0].min(high[0])..=low[0].max(high[0])).contains(&point[0]);
                // The ray runs east. An edge lacks its upper end, so that a corner is not counted twice.
                is_odd[at] ^= side > 0.0 && point[1] < high[1];
            }
        }
        near.into_iter().enumerate().filter(move |&(at, _)| is_odd[at] || is_on_ring[at]).map(|(_, (_, id))| id)
    }
}

/// A point to mark an area by: the middle of the widest stretch that lies inside a polygon at half its height.
pub fn interior_point(polygons: &[Polygon]) -> Option<Point> {
    let stretches = polygons.iter().flat_map(|polygon| {
        let [[_, south], [_, north]] = bounds(polygon.iter().flatten().copied());
        let y = south.midpoint(north);
        let crosses = |[from, to]: &[Point; 2]| (from[1] <= y) != (to[1] <= y);
        let crossing = |[from, to]: [Point; 2]| from[0] + (to[0] - from[0]) * (y - from[1]) / (to[1] - from[1]);
        let mut xs: Vec<f64> = polygon.iter().flat_map(|ring| edges(ring)).filter(crosses).map(crossing).collect();
        xs.sort_by(f64::total_cmp);
        xs.as_chunks().0.iter().map(|&[west, east]| (east - west, [west.midpoint(east), y])).collect::<Vec<_>>()
    });
    let widest = stretches.max_by(|first, second| first.0.total_cmp(&second.0));
    widest.map(|(_, middle)| middle).or_else(|| polygons.iter().flatten().flatten().next().copied())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_polygon_holds_the_points_that_its_inequalities_do() {
        // A diamond with a square hole, on a lattice that has points on every edge and level with every corner.
        let diamond = vec![[6.0, 0.0], [0.0, 6.0], [-6.0, 0.0], [0.0, -6.0], [6.0, 0.0]];
        let hole = vec![[2.0, 2.0], [-2.0, 2.0], [-2.0, -2.0], [2.0, -2.0], [2.0, 2.0]];
        let holds = |[x, y]: Point| x.abs() + y.abs() <= 6.0 && x.abs().max(y.abs()) >= 2.0;
        let lattice: Vec<Point> = (-7..=7).flat_map(|x| (-7..=7).map(move |y| [x, y].map(f64::from))).collect();
        let expected: Vec<usize> = (0..lattice.len()).filter(|&id| holds(lattice[id])).collect();
        let locator = Locator::new(lattice.iter().copied().zip(0..));
        for outer in [diamond.clone(), diamond.into_iter().rev().collect()] {
            let polygon = vec![outer, hole.clone()];
            assert_eq!(locator.within(&[polygon.clone(), polygon.clone()]), expected);
            assert!(holds(interior_point(&[polygon]).unwrap()));
        }
    }
}
