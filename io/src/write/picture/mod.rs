//! Answers as SVG pictures. They need no script, no style sheet and no font of their own.

mod charts;
mod map;
mod svg;

pub use charts::curve;
pub use map::{footprint, opacity};
use svg::Svg;

use super::report;
use crate::answer::Selection;
use crate::model::Model;

/// A map if everything has a position, and otherwise what each chosen set adds.
pub fn selection(model: &Model, headline: &str, selection: &Selection) -> String {
    let figures = report::figures(model, selection).into_iter().map(|(label, figure)| format!("{label} {figure}."));
    let mut svg = Svg::new(headline, &figures.collect::<Vec<_>>().join(" "));
    let height = if model.is_placed() {
        map::draw(&mut svg, model, selection)
    } else {
        charts::contributions(&mut svg, model, selection)
    };
    svg.finish(height)
}
