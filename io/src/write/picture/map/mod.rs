//! Sensors, their views, walls and targets, with north up. Where they crowd, a second panel enlarges the crowd.

mod marks;
mod projection;
mod view;

use std::collections::BTreeMap;

use marks::{FULL_SIZE, HALO, Mark};
use projection::Projection;
use view::View;
pub use view::footprint;

use super::svg::{BLUE, FAINT, GREEN, GREY, INK, MARGIN, Svg, WIDTH, label, round_down};
use crate::answer::{Fate, Selection};
use crate::model::{Element, Model, Place, Point};

/// Past this many new sensors, names would hide the map.
const MOST_LABELS: usize = 40;

/// Past this many, the targets and sites in each square of a coarser grid share a mark, and lines are left out.
const MOST_MARKS: usize = 10_000;
const COARSE_PIXELS: f64 = 6.0;

/// No view is drawn larger than this many pixels.
const LARGEST_VIEW: f64 = 1e5;

/// How much smaller and larger than usual its weight may make a mark.
const GROWTH: [f64; 2] = [0.7, 4.0];

/// The opacity of a covered target's mark if it earns nothing.
const LEAST_OPACITY: f64 = 0.15;

/// A chosen sensor.
struct Sensor<'m> {
    name: &'m str,
    place: &'m Place,
    is_existing: bool,
}

/// The targets of one fate that are drawn as one mark.
struct Spot {
    at: Point,
    fate: Fate,
    first: usize,
    count: usize,
    weight: f64,
    /// The part of that weight which those that saturate leave unearned, although they are covered.
    unearned: f64,
}

struct Scene<'m> {
    model: &'m Model,
    selection: &'m Selection,
    sensors: Vec<Sensor<'m>>,
}

/// Returns the picture's height.
pub fn draw(svg: &mut Svg, model: &Model, selection: &Selection) -> f64 {
    let sensors = selection.ranked(model).into_iter().filter_map(|chosen| {
        let (name, set) = model.sets.get_index(chosen.set)?;
        Some(Sensor { name, place: set.place.as_deref()?, is_existing: set.existing })
    });
    let scene = Scene { model, selection, sensors: sensors.collect() };
    let whole =
        Projection::fit(model, scene.sensors.iter().flat_map(|sensor| &sensor.place.area).flatten().flatten().copied());
    let coverable = model.elements.values().enumerate().filter(|&(id, _)| selection.fate(id) != Fate::Uncoverable);
    let detail = whole.detail(&coverable.filter_map(|(_, element)| element.position).collect::<Vec<_>>());
    let spots = scene.panel(svg, &whole, detail.as_ref().map(|&(_, corners)| corners));
    let mut bottom = whole.top + whole.height;
    if let Some((panel, _)) = &detail {
        scene.panel(svg, panel, None);
        svg.text([MARGIN + 8.0, panel.top + 18.0], "The box above, enlarged", HALO);
        bottom = panel.top + panel.height;
    }

    let mut shown = vec![Mark::Chosen, scene.site_mark(), Mark::Target(Fate::Covered), Mark::Target(Fate::Uncovered)];
    shown.extend(spots.iter().map(|spot| Mark::Target(spot.fate)));
    shown.extend(selection.before.is_some().then_some(Mark::Existing));
    shown.extend((!model.map.walls.is_empty()).then_some(Mark::Wall));
    shown.extend((!model.map.outlines.is_empty()).then_some(Mark::Outline));
    shown.extend(scene.sensors.iter().any(|sensor| !sensor.place.area.is_empty()).then_some(Mark::Area));
    shown.sort_unstable();
    shown.dedup();
    let is_weighted = spots.iter().any(|spot| spot.weight != spots[0].weight);
    let is_faded = spots.iter().any(|spot| spot.unearned > 0.0);
    let captions = [
        (is_weighted, "A target's mark grows with its weight. Targets at one spot share a mark."),
        (is_faded, "The paler a covered target is, the less of its weight it earns."),
    ];
    let captions = captions.into_iter().filter_map(|(applies, caption)| applies.then_some(caption));
    marks::legend(svg, &shown, bottom + 22.0, captions) + MARGIN
}

/// The opacity of a covered target's mark, by the share of its weight that it earns.
pub fn opacity(share: f64) -> f64 {
    1.0 - (1.0 - LEAST_OPACITY) * (1.0 - share)
}

/// The square of a grid in which one of `count` points lies.
fn square(at: Point, count: usize) -> [i64; 2] {
    at.map(|along| (along / if count > MOST_MARKS { COARSE_PIXELS } else { 1.0 }).round() as i64)
}

/// The size at which so many marks leave each other room.
fn size_for(count: usize) -> f64 {
    (60.0 / (count as f64).sqrt()).clamp(1.0, FULL_SIZE)
}

impl Scene<'_> {
    /// `enlarged` is the part that another panel shows. Returns the marks of the targets.
    fn panel(&self, svg: &mut Svg, panel: &Projection, enlarged: Option<[Point; 2]>) -> Vec<Spot> {
        let frame = format!(
            r#"x="{MARGIN}" y="{:.1}" width="{}" height="{:.1}""#,
            panel.top,
            WIDTH - 2.0 * MARGIN,
            panel.height
        );
        let id = format!("frame{:.0}", panel.top);
        put!(svg.body, r#"<clipPath id="{id}"><rect {frame}/></clipPath><rect {frame} fill="none" stroke="{FAINT}"/>"#);
        put!(svg.body, r#"<g clip-path="url(#{id})">"#);
        self.views(svg, panel);
        self.spokes(svg, panel);
        self.walls(svg, panel);
        self.sites(svg, panel);
        let spots = self.spots(panel);
        self.targets(svg, &spots);

        let shown = self.sensors.iter().map(|sensor| (sensor, panel.at(sensor.place.position)));
        let shown: Vec<(&Sensor, Point)> = shown.filter(|&(_, at)| panel.shows(at)).collect();
        let is_enlarged = |[x, y]: Point| {
            enlarged.is_some_and(|[from, to]| (from[0]..to[0]).contains(&x) && (from[1]..to[1]).contains(&y))
        };
        let new = shown.iter().filter(|(sensor, _)| !sensor.is_existing).count();
        let is_few = |existing: bool| (if existing { shown.len() } else { new }) <= MOST_LABELS;
        let is_prominent = |&(sensor, at): &(&Sensor, Point)| is_few(sensor.is_existing) && !is_enlarged(at);
        let small = size_for(spots.len().max(shown.len())).min(0.6 * FULL_SIZE);
        for entry @ &(sensor, at) in shown.iter().rev() {
            let mark = if sensor.is_existing { Mark::Existing } else { Mark::Chosen };
            mark.draw(svg, at, if is_prominent(entry) { FULL_SIZE } else { small }, sensor.name);
        }
        marks::labels(
            svg,
            panel,
            shown.iter().filter(|entry| is_prominent(entry)).map(|&(sensor, at)| (sensor.name, at)),
        );
        if let Some([[x, y], to]) = enlarged {
            let (width, height) = (to[0] - x, to[1] - y);
            put!(
                svg.body,
                r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="none" stroke="{INK}"/>"#
            );
        }
        put!(svg.body, "</g>");
        self.scale_bar(svg, panel);
        spots
    }

    fn views(&self, svg: &mut Svg, panel: &Projection) {
        for (existing, colour) in [(true, GREEN), (false, BLUE)] {
            put!(svg.body, "<g {}>", marks::view_style(colour));
            for Sensor { name, place, .. } in self.sensors.iter().filter(|sensor| sensor.is_existing == existing) {
                for polygon in &place.area {
                    svg.named("path", &format!(r#"d="{}" fill-rule="evenodd""#, panel.path(polygon)), name);
                }
                if place.range > 0.0 {
                    self.view(svg, panel, place);
                }
            }
            put!(svg.body, "</g>");
        }
    }

    fn view(&self, svg: &mut Svg, panel: &Projection, place: &Place) {
        let view = View::new(&self.model.map, place);
        let [x, y] = panel.at(place.position);
        if view.is_disc() {
            let radius = (place.range * panel.scale).min(LARGEST_VIEW);
            return put!(svg.body, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"/>"#);
        }
        let corner = |[east, north]: Point| format!("{:.1},{:.1}", x + east * panel.scale, y - north * panel.scale);
        let rim: Vec<String> = view.rim(LARGEST_VIEW / panel.scale).into_iter().map(corner).collect();
        put!(svg.body, r#"<polygon points="{}"/>"#, rim.join(" "));
    }

    fn walls(&self, svg: &mut Svg, panel: &Projection) {
        let map = &self.model.map;
        if !map.outlines.is_empty() {
            put!(svg.body, r#"<g {} fill-rule="evenodd">"#, marks::outline_style());
            map.outlines.iter().for_each(|polygon| put!(svg.body, r#"<path d="{}"/>"#, panel.path(polygon)));
            put!(svg.body, "</g>");
        }
        map.walls.iter().for_each(|&[from, to]| svg.line(panel.at(from), panel.at(to), INK, 2.5));
    }

    /// Where coverage follows from neither a range nor an area, a line joins each target to the sensor that serves it.
    fn spokes(&self, svg: &mut Svg, panel: &Projection) {
        let spoke = |(element, served): (&Element, &Option<(usize, usize)>)| {
            let place = self.model.sets[served.as_ref()?.0]
                .place
                .as_deref()
                .filter(|place| place.range == 0.0 && place.area.is_empty())?;
            let ([x1, y1], [x2, y2]) = (panel.at(place.position), panel.at(element.position?));
            Some(format!("M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}"))
        };
        let spokes = self.model.elements.values().zip(&self.selection.served).filter_map(spoke);
        let spokes: Vec<String> = spokes.take(MOST_MARKS + 1).collect();
        if (1..=MOST_MARKS).contains(&spokes.len()) {
            put!(svg.body, r#"<path d="{}" stroke="{BLUE}" stroke-opacity="0.3"/>"#, spokes.concat());
        }
    }

    fn sites(&self, svg: &mut Svg, panel: &Projection) {
        let (sets, mut sites) = (&self.model.sets, BTreeMap::new());
        let placed = sets.iter().filter_map(|(name, set)| Some((panel.at(set.place.as_ref()?.position), name)));
        for (at, name) in placed.filter(|&(at, _)| panel.shows(at)) {
            sites.entry(square(at, sets.len())).or_insert((at, name));
        }
        sites.into_values().for_each(|(at, name)| self.site_mark().draw(svg, at, FULL_SIZE, name));
    }

    fn site_mark(&self) -> Mark {
        if size_for(self.model.sets.len()) < FULL_SIZE { Mark::Speck } else { Mark::Site }
    }

    /// The heaviest come first, so that they hide no others.
    fn spots(&self, panel: &Projection) -> Vec<Spot> {
        let (elements, mut spots) = (&self.model.elements, BTreeMap::new());
        let short = self.selection.short(self.model);
        for (id, element) in elements.values().enumerate() {
            let Some(at) = element.position.map(|position| panel.at(position)).filter(|&at| panel.shows(at)) else {
                continue;
            };
            let fate = self.selection.fate(id);
            let spot = spots.entry((square(at, elements.len()), fate)).or_insert(Spot {
                at,
                fate,
                first: id,
                count: 0,
                weight: 0.0,
                unearned: 0.0,
            });
            (spot.count, spot.weight) = (spot.count + 1, spot.weight + element.weight.to_f64());
            if short.binary_search(&id).is_ok() {
                spot.unearned += (&element.weight - &self.selection.earned(self.model, id)).to_f64();
            }
        }
        let mut spots: Vec<Spot> = spots.into_values().collect();
        spots.sort_by(|first, second| second.weight.total_cmp(&first.weight));
        spots
    }

    /// A mark's area follows its weight, and it is the paler the less of that it earns.
    fn targets(&self, svg: &mut Svg, spots: &[Spot]) {
        let mean = spots.iter().map(|spot| spot.weight).sum::<f64>() / spots.len() as f64;
        for spot in spots {
            let growth = if mean.is_normal() { (spot.weight / mean).sqrt().clamp(GROWTH[0], GROWTH[1]) } else { 1.0 };
            let others = if spot.count > 1 { format!(" and {} more", spot.count - 1) } else { String::new() };
            let is_short = spot.unearned > 0.0;
            let part = if is_short { format!("{} of ", label(spot.weight - spot.unearned)) } else { String::new() };
            let name = format!("{}{others}: {part}{}", self.model.element_name(spot.first), label(spot.weight));
            if is_short {
                put!(svg.body, r#"<g fill-opacity="{:.2}">"#, opacity(1.0 - spot.unearned / spot.weight));
            }
            Mark::Target(spot.fate).draw(svg, spot.at, growth * size_for(spots.len()), &name);
            if is_short {
                put!(svg.body, "</g>");
            }
        }
    }

    fn scale_bar(&self, svg: &mut Svg, panel: &Projection) {
        // A projected system has a scale of its own at each place, so the bar holds for the panel's middle.
        let stretch = self.model.map.crs.as_ref().and_then(|crs| crs.stretch(panel.middle()));
        let metres = stretch.map(|stretch| stretch.along([1.0, 0.0])).filter(|metres| metres.is_normal());
        let scale = panel.scale / metres.unwrap_or(1.0);
        let (length, right, y) = (round_down(160.0 / scale), WIDTH - MARGIN - 12.0, panel.top + panel.height - 14.0);
        let left = right - length * scale;
        for [from, to] in
            [[[left, y], [right, y]], [[left, y - 4.0], [left, y + 4.0]], [[right, y - 4.0], [right, y + 4.0]]]
        {
            svg.line(from, to, GREY, 1.0);
        }
        let unit = if self.model.map.geographic || metres.is_some() { " m" } else { "" };
        svg.text([left - 8.0, y + 4.0], &format!("{}{unit}", label(length)), &format!(r#"text-anchor="end" {HALO}"#));
    }
}
