//! The budget curve, and the bars of what each set adds.

use super::svg::{BLUE, FAINT, GREY, INK, MARGIN, Svg, TOP, WIDTH, label, round_down};
use crate::answer::{Curve, Selection, share};
use crate::model::Model;
use crate::number::Decimal;
use crate::words::{clipped, short};
use crate::write::report::{adds, curve_headline};

const MOST_BARS: usize = 40;

/// Past this many steps, dots would hide the line.
const MOST_DOTS: usize = 120;

/// An axis that leaves out 0 spans at least this share of its greatest number.
const LEAST_ZOOMED_SPAN: f64 = 0.01;

/// Returns the picture's height.
pub fn contributions(svg: &mut Svg, model: &Model, selection: &Selection) -> f64 {
    let ranked = selection.ranked(model);
    let shown = &ranked[..ranked.len().min(MOST_BARS)];
    let name = |set| clipped(model.set_name(set), 32);
    let longest =
        shown.iter().map(|chosen| unicode_width::UnicodeWidthStr::width(&*name(chosen.set))).max().unwrap_or(0);
    let left = MARGIN + 8.0 + 7.5 * longest as f64;
    let caption = if shown.is_empty() {
        "Nothing is chosen".into()
    } else if model.impact.is_some() {
        "What each sensor adds: the rise in mean impact without it".into()
    } else {
        format!("What each {} adds: the value lost without it", model.set_noun())
    };
    svg.text([left, TOP + 12.0], &caption, r#"font-weight="bold""#);
    let most = shown.iter().map(|chosen| &chosen.adds).max().cloned().unwrap_or_default();
    let mut y = TOP + 24.0;
    for chosen in shown {
        let length =
            (WIDTH - left - 220.0) * chosen.adds.divided(&most, 6).map_or(0.0, |ratio| ratio.to_f64().clamp(0.0, 1.0));
        svg.text([left - 8.0, y + 13.0], &name(chosen.set), r#"text-anchor="end""#);
        let is_existing = model.sets[chosen.set].existing;
        let colour = if is_existing { GREY } else { BLUE };
        let bar = format!(r#"x="{left:.1}" y="{y}" width="{:.1}" height="18" fill="{colour}""#, length.max(1.0));
        svg.named("rect", &bar, model.set_name(chosen.set));
        let cost = if is_existing { ", existing".into() } else { format!(" for a cost of {}", short(&chosen.cost)) };
        let figures = adds(model, chosen) + &cost;
        svg.text([left + length + 8.0, y + 13.0], &figures, &format!(r#"fill="{GREY}""#));
        y += 24.0;
    }
    if ranked.len() > shown.len() {
        svg.text([left, y + 13.0], &format!("and {} more", ranked.len() - shown.len()), &format!(r#"fill="{GREY}""#));
        y += 24.0;
    }
    y + MARGIN
}

/// An axis between two round numbers.
struct Axis {
    step: f64,
    /// Its ends, in steps.
    ends: [i32; 2],
}

impl Axis {
    fn between(least: f64, most: f64, whole: bool) -> Self {
        let most = if most - least > 1e-300 { most } else { 1.0 };
        let step = round_down((most - least) / 4.0).max(if whole { 1.0 } else { 0.0 });
        Self { step, ends: [(least / step + 1e-9).floor() as i32, (most / step - 1e-9).ceil() as i32] }
    }

    /// One that takes in some numbers, and 0 too unless it may `zoom` and their labels would still differ.
    fn around(numbers: impl Iterator<Item = f64> + Clone, zoom: bool, whole: bool) -> Self {
        let (least, most) = (numbers.clone().fold(f64::INFINITY, f64::min), numbers.fold(0.0, f64::max));
        Self::between(if zoom && most - least > most * LEAST_ZOOMED_SPAN { least } else { least.min(0.0) }, most, whole)
    }

    /// How far along the axis a number lies, from 0 to 1.
    fn along(&self, number: f64) -> f64 {
        let [first, last] = self.ends.map(f64::from);
        (number - self.step * first) / (self.step * (last - first))
    }

    fn marks(&self) -> impl Iterator<Item = f64> {
        (self.ends[0]..=self.ends[1]).map(|tick| self.step * f64::from(tick))
    }
}

pub fn curve(model: &Model, curve: &Curve) -> String {
    let (total, zero) = (model.total_weight(), Decimal::default());
    let (cost, value) = curve.steps.last().map_or((&zero, &zero), |step| (&step.cost, &step.value));
    let gain = match &model.impact {
        Some(impact) => format!("a mean impact of {}", short(&impact.mean(value))),
        None => format!("{} of {} ({})", short(value), short(&total), share(value, &total)),
    };
    let summary = format!("A cost of {} buys {gain}.", short(cost));
    let mut svg = Svg::new(&curve_headline(curve), &summary);
    let height_of = |value: &Decimal| {
        model.impact.as_ref().map_or_else(|| value.to_f64(), |impact| impact.mean(value).to_f64().max(0.0))
    };
    let points: Vec<[f64; 2]> = curve.steps.iter().map(|step| [step.cost.to_f64(), height_of(&step.value)]).collect();
    let (zoom, whole_values) = (curve.least_budget.is_some(), curve.outcome.weights.places == 0);
    let across = Axis::around(points.iter().map(|point| point[0]), zoom, curve.outcome.costs.places == 0);
    let up = Axis::around(points.iter().map(|point| point[1]), zoom, whole_values && model.impact.is_none());

    let (left, right, top, bottom) = (104.0, WIDTH - 48.0, TOP + 8.0, 500.0);
    let (x, y) = (|cost| left + (right - left) * across.along(cost), |value| bottom - (bottom - top) * up.along(value));
    for mark in up.marks() {
        svg.line([left, y(mark)], [right, y(mark)], if mark == 0.0 { INK } else { FAINT }, 1.0);
        svg.text([left - 8.0, y(mark) + 4.0], &label(mark), r#"text-anchor="end""#);
    }
    for mark in across.marks() {
        svg.line([x(mark), bottom], [x(mark), bottom + 5.0], INK, 1.0);
        svg.text([x(mark), bottom + 20.0], &label(mark), r#"text-anchor="middle""#);
    }
    let (bold, middle) = (r#"text-anchor="middle" font-weight="bold""#, (top + bottom) / 2.0);
    svg.text([(left + right) / 2.0, bottom + 44.0], "Budget", bold);
    let quantity = if model.impact.is_some() { "Least mean impact" } else { "Best value" };
    svg.text([30.0, middle], quantity, &format!(r#"{bold} transform="rotate(-90 30 {middle})""#));

    let mut corners: Vec<String> =
        points.iter().map(|&[cost, value]| format!("H{:.1}V{:.1}", x(cost), y(value))).collect();
    corners.dedup();
    if let Some(&[cost, value]) = points.first() {
        let (start, dashes) = (
            format!("M{:.1} {:.1}", x(cost), y(value)),
            if curve.complete { "" } else { r#" stroke-dasharray="4 3""# },
        );
        put!(
            svg.body,
            r#"<path d="{start}{}" fill="none" stroke="{BLUE}" stroke-width="2"{dashes}/>"#,
            corners.concat()
        );
    }
    for (step, &[cost, value]) in curve.steps.iter().zip(&points).filter(|_| points.len() <= MOST_DOTS) {
        let dot = format!(r#"cx="{:.1}" cy="{:.1}" r="3" fill="{BLUE}""#, x(cost), y(value));
        svg.named("circle", &dot, &format!("cost {}, value {}", short(&step.cost), short(&step.value)));
    }
    svg.finish(bottom + 64.0)
}
