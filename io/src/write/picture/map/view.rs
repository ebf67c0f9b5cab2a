//! The shape of what a sensor sees.

use crate::model::{Place, Point};

/// What a sensor sees: a disc, or a fan of rays that each end at the range or at the first wall.
pub fn outline(place: &Place, [x, y]: Point, radius: f64, walls: &[[Point; 2]]) -> String {
    let near = |&&[from, to]: &&[Point; 2]| {
        [x, y]
            .iter()
            .enumerate()
            .all(|(axis, at)| from[axis].min(to[axis]) <= at + radius && from[axis].max(to[axis]) >= at - radius)
    };
    let walls: Vec<&[Point; 2]> = walls.iter().filter(near).collect();
    if place.fov >= 360.0 && walls.is_empty() {
        return format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"/>"#);
    }
    let (fov, start) = (place.fov.clamp(0.0, 360.0), place.heading - place.fov.clamp(0.0, 360.0) / 2.0);
    let steps = (fov / 3.0).ceil().max(1.0);
    let mut turns: Vec<f64> = (0..=steps as u32).map(|step| fov * f64::from(step) / steps).collect();
    // The edge of a shadow passes just by the end of a wall.
    let ends = walls
        .iter()
        .copied()
        .flatten()
        .map(|end| ((end[0] - x).atan2(y - end[1]).to_degrees() - start).rem_euclid(360.0));
    turns.extend(ends.flat_map(|turn| [turn - 0.01, turn + 0.01]).filter(|turn| (0.0..fov).contains(turn)).take(2000));
    turns.sort_by(f64::total_cmp);
    let rim = turns.into_iter().map(|turn| {
        let (sin, cos) = (start + turn).to_radians().sin_cos();
        let reach = walls.iter().filter_map(|wall| distance_to([x, y], [sin, -cos], wall)).fold(radius, f64::min);
        format!("{:.1},{:.1}", x + reach * sin, y - reach * cos)
    });
    let apex = (fov < 360.0).then(|| format!("{x:.1},{y:.1}"));
    format!(r#"<polygon points="{}"/>"#, apex.into_iter().chain(rim).collect::<Vec<_>>().join(" "))
}

/// How far a ray runs before it meets a wall. A wall that the sensor hangs on does not count.
fn distance_to(from: Point, direction: Point, &[start, end]: &[Point; 2]) -> Option<f64> {
    let cross = |a: Point, b: Point| a[0] * b[1] - a[1] * b[0];
    let (along, offset) = ([end[0] - start[0], end[1] - start[1]], [start[0] - from[0], start[1] - from[1]]);
    let (distance, part) =
        (cross(offset, along) / cross(direction, along), cross(offset, direction) / cross(direction, along));
    (distance > 1e-6 && (0.0..=1.0).contains(&part)).then_some(distance)
}
