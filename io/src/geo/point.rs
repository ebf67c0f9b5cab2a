//! A pair of coordinates.

/// `[x, y]`, or `[longitude, latitude]` on a geographic map.
pub type Point = [f64; 2];

/// The south-west and the north-east corner of the least box that holds some points.
pub fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    let widen =
        |[low, high]: [Point; 2], [x, y]: Point| [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]];
    points.into_iter().fold([[f64::MAX; 2], [f64::MIN; 2]], widen)
}
