//! The canvas that the pictures are drawn on: its size, its colours and its plain shapes.

use crate::number::significant;
use crate::words::{clipped, printable};
use crate::write::wrapped;

pub const WIDTH: f64 = 960.0;
pub const MARGIN: f64 = 24.0;

/// The height of the title and the lines under it.
pub const TOP: f64 = 76.0;
const SUBTITLE_COLUMNS: usize = 135;

// Blue, vermilion and green stay apart for colour-blind readers, and the marks differ in shape as well.
pub const BLUE: &str = "#0072b2";
pub const VERMILION: &str = "#d55e00";
pub const GREEN: &str = "#009e73";
pub const INK: &str = "#1c2733";
pub const GREY: &str = "#66727f";
pub const FAINT: &str = "#dde2e8";

pub struct Svg {
    title: String,
    pub body: String,
}

fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

impl Svg {
    pub fn new(title: &str, subtitle: &str) -> Self {
        let mut svg = Self { title: escaped(title), body: String::new() };
        svg.text([MARGIN, 34.0], &clipped(title, 90), r#"font-size="17" font-weight="bold""#);
        let lines = wrapped(subtitle.split(' ').map(String::from), "", SUBTITLE_COLUMNS);
        for (line, y) in lines.lines().zip([53.0, 68.0]) {
            svg.text([MARGIN, y], &clipped(line, SUBTITLE_COLUMNS), &format!(r#"fill="{GREY}""#));
        }
        svg
    }

    pub fn text(&mut self, [x, y]: [f64; 2], text: &str, style: &str) {
        put!(self.body, r#"<text x="{x:.1}" y="{y:.1}" {style}>{}</text>"#, escaped(text));
    }

    pub fn line(&mut self, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2], colour: &str, width: f64) {
        put!(
            self.body,
            r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{colour}" stroke-width="{width}" stroke-linecap="round"/>"#
        );
    }

    /// A shape that shows a name under the pointer.
    pub fn named(&mut self, tag: &str, attributes: &str, name: &str) {
        put!(self.body, "<{tag} {attributes}><title>{}</title></{tag}>", escaped(name));
    }

    pub fn finish(self, height: f64) -> String {
        let mut text = String::new();
        put!(
            text,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height:.0}" viewBox="0 0 {WIDTH} {height:.0}""#
        );
        put!(text, r#"     font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{INK}">"#);
        put!(
            text,
            "<title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>",
            self.title,
            self.body
        );
        text
    }
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `length`.
pub fn round_down(length: f64) -> f64 {
    let power = 10f64.powf(length.log10().floor());
    [5.0, 2.0].into_iter().map(|digit| digit * power).find(|&round| round <= length).unwrap_or(power)
}

/// A number for an axis, free of the noise of binary floats.
pub fn label(number: f64) -> String {
    let rounded = significant(number, 6);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}
