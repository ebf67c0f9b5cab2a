//! Sensors, their views, walls and targets, with north up.

use unicode_width::UnicodeWidthStr;

use super::{BLUE, FAINT, GREY, INK, MARGIN, Svg, TOP, VERMILION, WIDTH, label, round_down};
use crate::answer::Selection;
use crate::model::{Model, Place, Point};
use crate::words::clipped;

const METRES_PER_DEGREE: f64 = 111_195.0;
const MOST_HEIGHT: f64 = 680.0;
const PADDING: f64 = 36.0;

/// Past this many chosen sensors, names would hide the map.
const MOST_LABELS: usize = 40;

/// From the model's coordinates to the picture's.
struct Projection {
    /// On a geographic map, the point round which degrees are turned into metres.
    centre: Option<Point>,
    /// The north-west corner, in planar units, and where it is drawn.
    corner: Point,
    origin: Point,
    scale: f64,
    height: f64,
}

impl Projection {
    fn fit(model: &Model) -> Self {
        let sites = model.sets.values().filter_map(|set| Some(set.place.as_ref()?.position));
        let points = sites.chain(model.elements.values().filter_map(|element| element.position));
        let points: Vec<Point> = points.chain(model.map.walls.iter().flatten().copied()).collect();
        let latitude = points.iter().map(|point| point[1]).sum::<f64>() / points.len() as f64;
        let centre = model.map.geographic.then(|| [points[0][0], latitude]);
        let mut projection = Self { centre, corner: [0.0; 2], origin: [0.0; 2], scale: 1.0, height: 0.0 };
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

    fn planar(&self, point: Point) -> Point {
        let point = point.map(|value| value.clamp(-1e100, 1e100));
        let Some([longitude, latitude]) = self.centre else { return point };
        let east = (point[0] - longitude + 180.0).rem_euclid(360.0) - 180.0;
        [east * METRES_PER_DEGREE * latitude.clamp(-89.0, 89.0).to_radians().cos(), point[1] * METRES_PER_DEGREE]
    }

    fn at(&self, point: Point) -> Point {
        let [x, y] = self.planar(point);
        [self.origin[0] + (x - self.corner[0]) * self.scale, self.origin[1] + (self.corner[1] - y) * self.scale]
    }
}

/// Returns the picture's height.
pub fn draw(svg: &mut Svg, model: &Model, selection: &Selection) -> f64 {
    let projection = Projection::fit(model);
    let frame = format!(r#"x="{MARGIN}" y="{TOP}" width="{}" height="{:.1}""#, WIDTH - 2.0 * MARGIN, projection.height);
    put!(svg.body, r#"<clipPath id="frame"><rect {frame}/></clipPath><rect {frame} fill="none" stroke="{FAINT}"/>"#);
    let walls: Vec<[Point; 2]> = model.map.walls.iter().map(|wall| wall.map(|end| projection.at(end))).collect();
    let chosen = selection
        .chosen
        .iter()
        .filter_map(|chosen| Some((model.set_name(chosen.set), model.sets[chosen.set].place.as_deref()?)));
    let chosen: Vec<(&str, &Place)> = chosen.collect();
    put!(
        svg.body,
        r#"<g clip-path="url(#frame)" fill="{BLUE}" fill-opacity="0.11" stroke="{BLUE}" stroke-opacity="0.4">"#
    );
    for (_, place) in &chosen {
        put!(
            svg.body,
            "{}",
            view(place, projection.at(place.position), (place.range * projection.scale).min(1e5), &walls)
        );
    }
    put!(svg.body, "</g>");
    walls.iter().for_each(|&[from, to]| svg.line(from, to, INK, 2.5));

    let size = (60.0 / (model.elements.len() as f64).sqrt()).clamp(1.0, 4.0);
    let mut sites: Vec<(Point, &str)> =
        model.sets.iter().filter_map(|(name, set)| Some((set.place.as_ref()?.position, &**name))).collect();
    sites.dedup_by_key(|site| site.0);
    for (position, name) in sites {
        Mark::Site.draw(svg, projection.at(position), size, name);
    }
    for (id, (name, element)) in model.elements.iter().enumerate() {
        let mark = if selection.uncovered.binary_search(&id).is_ok() { Mark::Uncovered } else { Mark::Covered };
        element.position.inspect(|&position| mark.draw(svg, projection.at(position), size, name));
    }
    for (name, place) in &chosen {
        Mark::Chosen.draw(
            svg,
            projection.at(place.position),
            if chosen.len() > MOST_LABELS { size } else { 4.0 },
            name,
        );
    }
    if chosen.len() <= MOST_LABELS {
        labels(svg, chosen.iter().map(|&(name, place)| (name, projection.at(place.position))));
    }
    legend(svg, &projection, !walls.is_empty())
}

/// What a sensor sees: a disc, or a fan of rays that each end at the range or at the first wall.
fn view(place: &Place, [x, y]: Point, radius: f64, walls: &[[Point; 2]]) -> String {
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

#[derive(Clone, Copy)]
enum Mark {
    Chosen,
    Site,
    Covered,
    Uncovered,
}

impl Mark {
    fn draw(self, svg: &mut Svg, [x, y]: Point, size: f64, name: &str) {
        let square = |half: f64| {
            format!(r#"x="{:.1}" y="{:.1}" width="{2:.1}" height="{2:.1}""#, x - half, y - half, 2.0 * half)
        };
        let cross =
            format!("M{:.1} {:.1}l{2:.1} {2:.1}m0 -{2:.1}l-{2:.1} {2:.1}", x - 0.8 * size, y - 0.8 * size, 1.6 * size);
        let (tag, attributes) = match self {
            Self::Chosen => ("rect", format!(r#"{} stroke="white""#, square(1.5 * size))),
            Self::Site => {
                ("rect", format!(r#"{} fill="none" stroke="{GREY}" stroke-opacity="0.7""#, square(1.1 * size)))
            }
            Self::Covered => ("circle", format!(r#"cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="{BLUE}""#, 0.8 * size)),
            Self::Uncovered => {
                ("path", format!(r#"d="{cross}" stroke="{VERMILION}" stroke-width="{:.1}""#, 0.5 * size))
            }
        };
        svg.named(tag, &attributes, name);
    }
}

/// Writes each name at the first corner of its mark where it stays in the frame and hides no other name.
fn labels<'a>(svg: &mut Svg, names: impl Iterator<Item = (&'a str, Point)>) {
    let mut taken: Vec<(Point, f64)> = Vec::new();
    for (name, [x, y]) in names {
        let name = clipped(name, 24);
        let length = 6.8 * name.width() as f64;
        let corners =
            [[x + 9.0, y - 8.0], [x - 9.0 - length, y - 8.0], [x + 9.0, y + 17.0], [x - 9.0 - length, y + 17.0]];
        let is_free = |&[left, base]: &Point| {
            let clear = |&(other, span): &(Point, f64)| {
                (other[1] - base).abs() > 13.0 || left > other[0] + span || left + length < other[0]
            };
            left > MARGIN && left + length < WIDTH - MARGIN && taken.iter().all(clear)
        };
        if let Some(corner) = corners.into_iter().find(is_free) {
            taken.push((corner, length));
            svg.text(
                corner,
                &name,
                r#"font-weight="bold" stroke="white" stroke-width="3" stroke-linejoin="round" paint-order="stroke""#,
            );
        }
    }
}

/// Returns the picture's height.
fn legend(svg: &mut Svg, projection: &Projection, has_walls: bool) -> f64 {
    let (mut x, y) = (MARGIN + 8.0, TOP + projection.height + 22.0);
    let marks = [
        (Mark::Chosen, "chosen sensor"),
        (Mark::Site, "other site"),
        (Mark::Covered, "covered target"),
        (Mark::Uncovered, "uncovered target"),
    ];
    for (mark, meaning) in marks {
        mark.draw(svg, [x, y], 4.0, meaning);
        svg.text([x + 12.0, y + 4.0], meaning, "");
        x += 44.0 + 6.0 * meaning.len() as f64;
    }
    if has_walls {
        svg.line([x - 8.0, y], [x + 8.0, y], INK, 2.5);
        svg.text([x + 16.0, y + 4.0], "wall", "");
    }
    let (length, right) = (round_down(160.0 / projection.scale), WIDTH - MARGIN);
    let left = right - length * projection.scale;
    for [from, to] in
        [[[left, y], [right, y]], [[left, y - 4.0], [left, y + 4.0]], [[right, y - 4.0], [right, y + 4.0]]]
    {
        svg.line(from, to, GREY, 1.0);
    }
    let unit = if projection.centre.is_some() { " m" } else { "" };
    svg.text([left - 8.0, y + 4.0], &format!("{}{unit}", label(length)), r#"text-anchor="end""#);
    y + MARGIN
}
