//! The symbols of a map, and their legend. They differ in shape or fill as well as in colour.

use unicode_width::UnicodeWidthStr;

use super::projection::Projection;
use crate::answer::Fate;
use crate::model::Point;
use crate::words::clipped;
use crate::write::picture::svg::{BLUE, FAINT, GREEN, GREY, INK, MARGIN, Svg, VERMILION, WIDTH};

/// The size of a mark where there is room, and in the legend.
pub const FULL_SIZE: f64 = 4.0;

/// The style that keeps text legible over marks.
pub const HALO: &str = r#"stroke="white" stroke-width="3" stroke-linejoin="round" paint-order="stroke""#;

const LINE_HEIGHT: f64 = 20.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Chosen,
    Existing,
    Site,
    /// One site of very many.
    Speck,
    Target(Fate),
    Area,
    Wall,
    Outline,
}

/// The style of what a sensor sees or serves.
pub fn view_style(colour: &str) -> String {
    format!(r#"fill="{colour}" fill-opacity="0.09" stroke="{colour}" stroke-opacity="0.35""#)
}

pub fn outline_style() -> String {
    format!(r#"fill="{FAINT}" stroke="{INK}" stroke-linejoin="round""#)
}

impl Mark {
    pub fn draw(self, svg: &mut Svg, [x, y]: Point, size: f64, name: &str) {
        let square = |half: f64| {
            format!(r#"x="{:.1}" y="{:.1}" width="{2:.1}" height="{2:.1}""#, x - half, y - half, 2.0 * half)
        };
        let disc = format!(r#"cx="{x:.1}" cy="{y:.1}" r="{:.1}""#, 0.8 * size);
        let cross =
            format!("M{:.1} {:.1}l{2:.1} {2:.1}m0 -{2:.1}l-{2:.1} {2:.1}", x - 0.7 * size, y - 0.7 * size, 1.4 * size);
        let diamond =
            format!("M{x:.1} {:.1}l{1:.1} {1:.1}l-{1:.1} {1:.1}l-{1:.1} -{1:.1}z", y - 1.6 * size, 1.6 * size);
        let pen = (0.4 * size).clamp(0.8, 2.0);
        let (tag, attributes) = match self {
            Self::Chosen => ("rect", format!(r#"{} stroke="white""#, square(1.5 * size))),
            Self::Existing => ("path", format!(r#"d="{diamond}" fill="white" stroke="{INK}" stroke-width="{pen:.1}""#)),
            Self::Speck => ("rect", format!(r#"{} fill="{GREY}" fill-opacity="0.35""#, square(1.0))),
            Self::Site => {
                ("rect", format!(r#"{} fill="none" stroke="{GREY}" stroke-opacity="0.7""#, square(1.1 * size)))
            }
            Self::Target(Fate::Covered) => ("circle", format!(r#"{disc} fill="{BLUE}" fill-opacity="0.8""#)),
            Self::Target(Fate::CoveredBefore) => {
                ("circle", format!(r#"{disc} fill="{GREEN}" fill-opacity="0.3" stroke="{GREEN}""#))
            }
            Self::Target(Fate::Uncovered) => {
                ("path", format!(r#"d="{cross}" stroke="{VERMILION}" stroke-width="{pen:.1}""#))
            }
            Self::Target(Fate::Uncoverable) => ("circle", format!(r#"{disc} fill="none" stroke="{GREY}""#)),
            Self::Area => ("rect", format!("{} {}", square(1.6 * size), view_style(BLUE))),
            Self::Outline => ("rect", format!("{} {}", square(1.6 * size), outline_style())),
            Self::Wall => return svg.line([x - size, y], [x + size, y], INK, 2.5),
        };
        svg.named(tag, &attributes, name);
    }

    fn meaning(self, has_existing: bool) -> &'static str {
        match self {
            Self::Chosen if has_existing => "new sensor",
            Self::Chosen => "chosen sensor",
            Self::Existing => "existing sensor",
            Self::Site | Self::Speck => "other site",
            Self::Target(Fate::CoveredBefore) => "covered before",
            Self::Target(Fate::Covered) if has_existing => "newly covered",
            Self::Target(Fate::Covered) => "covered target",
            Self::Target(Fate::Uncovered) => "uncovered target",
            Self::Target(Fate::Uncoverable) => "uncoverable target",
            Self::Area => "area served",
            Self::Wall => "wall",
            Self::Outline => "building",
        }
    }
}

/// Writes each name at the first corner of its mark where it stays in the frame and hides no other name.
pub fn labels<'a>(svg: &mut Svg, panel: &Projection, names: impl Iterator<Item = (&'a str, Point)>) {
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
            panel.shows([left, base - 10.0]) && panel.shows([left + length, base]) && taken.iter().all(clear)
        };
        if let Some(corner) = corners.into_iter().find(is_free) {
            taken.push((corner, length));
            svg.text(corner, &name, &format!(r#"font-weight="bold" {HALO}"#));
        }
    }
}

/// Explains the marks, in lines from `y` down. Returns the last line's `y`.
pub fn legend(svg: &mut Svg, marks: &[Mark], mut y: f64, captions: impl Iterator<Item = &'static str>) -> f64 {
    let mut x = MARGIN + 8.0;
    for mark in marks {
        let meaning = mark.meaning(marks.contains(&Mark::Existing));
        let width = 36.0 + 6.0 * meaning.len() as f64;
        if x + width > WIDTH {
            (x, y) = (MARGIN + 8.0, y + LINE_HEIGHT);
        }
        mark.draw(svg, [x, y], FULL_SIZE, meaning);
        svg.text([x + 12.0, y + 4.0], meaning, "");
        x += width;
    }
    for caption in captions {
        y += LINE_HEIGHT;
        svg.text([MARGIN, y + 4.0], caption, &format!(r#"fill="{GREY}""#));
    }
    y
}
