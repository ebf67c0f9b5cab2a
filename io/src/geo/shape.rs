//! Points, lines and polygons, from well-known text (WKT).

use wkt::Wkt;
use wkt::types::{Coord, LineString};

use super::point::Point;
use super::polygon::{Polygon, edges};
use crate::words::quoted;

/// The fewest points of a ring: three corners, and the first again.
const LEAST_RING: usize = 4;

#[derive(Clone)]
pub enum Shape {
    Point(Point),
    Lines(Vec<Vec<Point>>),
    Polygons(Vec<Polygon>),
}

fn point(coordinate: &Coord<f64>) -> Point {
    [coordinate.x, coordinate.y]
}

fn line(line: &LineString<f64>) -> Vec<Point> {
    line.coords().iter().map(point).collect()
}

fn polygon(polygon: &wkt::types::Polygon<f64>) -> Polygon {
    let close = |mut ring: Vec<Point>| {
        if ring.first() != ring.last() {
            ring.push(ring[0]);
        }
        ring
    };
    polygon.rings().iter().map(line).map(close).collect()
}

impl Shape {
    /// Splits PostGIS's `SRID=2263;POINT (1 2)` into the code of its system, if it names one, and the shape.
    pub fn split_srid(text: &str) -> (Option<&str>, &str) {
        match text.split_once(';') {
            Some((prefix, shape)) => (prefix.split_once('=').map(|(_, code)| code).filter(|&code| code != "0"), shape),
            None => (None, text),
        }
    }

    /// Whether a text starts as a polygon does.
    pub fn is_polygon(text: &str) -> bool {
        matches!(&*kind(Self::split_srid(text).1), "POLYGON" | "MULTIPOLYGON")
    }

    /// Heights and measures are dropped.
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = Self::split_srid(text).1;
        if text.trim().is_empty() {
            return Err("the geometry is missing".into());
        }
        // Collections nest without limit, and so would the parser.
        if kind(text) == "GEOMETRYCOLLECTION" {
            return Err("a collection of geometries is not read; split it into its parts".into());
        }
        let shape = match text.parse::<Wkt<f64>>() {
            Ok(Wkt::Point(only)) => only.coord().map(point).map(Self::Point),
            Ok(Wkt::MultiPoint(all)) => match all.points() {
                [_, _, ..] => return Err("the geometry is several points; give each a row of its own".into()),
                points => points.first().and_then(|only| only.coord()).map(point).map(Self::Point),
            },
            Ok(Wkt::LineString(only)) => Some(Self::Lines(vec![line(&only)])),
            Ok(Wkt::MultiLineString(all)) => Some(Self::Lines(all.line_strings().iter().map(line).collect())),
            Ok(Wkt::Polygon(only)) => Some(Self::Polygons(vec![polygon(&only)])),
            Ok(Wkt::MultiPolygon(all)) => Some(Self::Polygons(all.polygons().iter().map(polygon).collect())),
            _ => return Err(format!("{} is not a point, a line or a polygon, as in POINT (10.7 59.9)", quoted(text))),
        };
        match shape.filter(|shape| shape.points().next().is_some()) {
            None => Err("the geometry is empty".into()),
            Some(Self::Polygons(all)) if all.iter().flatten().any(|ring| ring.len() < LEAST_RING) => {
                Err("a ring of the polygon has fewer than three corners".into())
            }
            Some(shape) => Ok(shape),
        }
    }

    /// What it is, for a message.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Point(_) => "a point",
            Self::Lines(_) => "a line",
            Self::Polygons(_) => "a polygon",
        }
    }

    pub fn points(&self) -> impl Iterator<Item = Point> + Clone {
        let (point, lines, polygons): (Option<Point>, &[Vec<Point>], &[Polygon]) = match self {
            Self::Point(point) => (Some(*point), &[], &[]),
            Self::Lines(lines) => (None, lines, &[]),
            Self::Polygons(polygons) => (None, &[], polygons),
        };
        point.into_iter().chain(lines.iter().chain(polygons.iter().flatten()).flatten().copied())
    }

    /// Its polygons, as an area. In degrees, an edge of more than half a turn could go either way round the Earth.
    pub fn into_area(self, is_geographic: bool) -> Result<Vec<Polygon>, String> {
        let Self::Polygons(polygons) = self else {
            return Err(format!("an area should be a polygon, not {}", self.noun()));
        };
        // An edge of a whole turn can only be meant as it is written.
        let is_ambiguous = |[from, to]: [Point; 2]| (from[0] - to[0]).abs() > 180.0 && (from[0] - to[0]).abs() != 360.0;
        if is_geographic && polygons.iter().flatten().flat_map(|ring| edges(ring)).any(is_ambiguous) {
            return Err("an edge spans more than 180 degrees; cut the polygon at the antimeridian".into());
        }
        Ok(polygons)
    }
}

/// The first word, in capitals, and without the `Z` or `M` that some tools join to it.
fn kind(text: &str) -> String {
    let word = text.trim_start().split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
    word.to_ascii_uppercase().trim_end_matches(['Z', 'M']).into()
}
