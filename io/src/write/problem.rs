//! Problem JSON, with a set or an element to a line, so that it is easy to edit.

use std::fmt::Display;

use crate::geo::Polygon;
use crate::model::{Element, FORMAT_VERSION, Group, Limit, Model, Place, Point, Set, Step};

/// The keys of an object, with their values as JSON.
#[derive(Default)]
struct Entries(Vec<String>);

impl Entries {
    fn with(mut self, key: &str, value: impl Display) -> Self {
        self.0.push(format!("\"{key}\": {value}"));
        self
    }

    fn maybe(self, key: &str, value: Option<impl Display>) -> Self {
        value.into_iter().fold(self, |entries, value| entries.with(key, value))
    }

    fn flag(self, key: &str, is_set: bool) -> Self {
        self.maybe(key, is_set.then_some(true))
    }

    fn lines(self, key: &str, entries: impl Iterator<Item = String>) -> Self {
        let body = entries.collect::<Vec<_>>().join(",\n    ");
        self.with(key, if body.is_empty() { "[]".into() } else { format!("[\n    {body}\n  ]") })
    }

    fn inline(self) -> String {
        format!("{{{}}}", self.0.join(", "))
    }
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn list(entries: impl IntoIterator<Item = impl Display>) -> String {
    format!("[{}]", entries.into_iter().map(|entry| entry.to_string()).collect::<Vec<_>>().join(", "))
}

pub fn json(model: &Model) -> String {
    let impact = model
        .impact
        .as_ref()
        .map(|impact| Entries::default().with("undetected", &impact.undetected).with("divisor", &impact.divisor));
    let mut top = Entries::default()
        .with("version", FORMAT_VERSION)
        .maybe("budget", model.budget.as_ref())
        .maybe("max_selected", model.max_selected)
        .maybe("offset", model.offset.as_ref())
        .maybe("impact", impact.map(Entries::inline));
    let sets = model.sets.iter().map(|(name, each)| set(model, name, each));
    top = if model.elements.is_empty() {
        top.lines("items", sets)
    } else {
        top.lines("elements", model.elements.iter().map(|(name, each)| element(name, each))).lines("sets", sets)
    };
    if !model.conflicts.is_empty() || model.elements.is_empty() {
        top = top.lines("conflicts", model.conflicts.iter().map(|pair| names(model, pair)));
    }
    if !model.groups.is_empty() {
        top = top.lines("groups", model.groups.iter().map(|each| group(model, each)));
    }
    if !model.limits.is_empty() {
        top = top.lines("limits", model.limits.iter().map(|each| limit(model, each)));
    }
    let walls = model.map.walls.iter().map(|wall| list(wall.as_flattened()));
    let map = Entries::default()
        .flag("geographic", model.map.geographic)
        .maybe("crs", model.map.named_system().map(|crs| string(crs.name())))
        .flag("on_ground", model.map.on_ground)
        .maybe("walls", (walls.len() > 0).then(|| list(walls)))
        .maybe("outlines", polygons(&model.map.outlines));
    top = top.maybe("map", (!map.0.is_empty()).then(|| map.inline()));
    format!("{{\n  {}\n}}\n", top.0.join(",\n  "))
}

fn names(model: &Model, sets: &[usize]) -> String {
    list(sets.iter().map(|&set| string(model.set_name(set))))
}

fn point([x, y]: Point) -> Entries {
    Entries::default().with("x", x).with("y", y)
}

fn polygons(all: &[Polygon]) -> Option<String> {
    let ring = |ring: &Vec<Point>| list(ring.iter().map(list));
    (!all.is_empty()).then(|| list(all.iter().map(|polygon| list(polygon.iter().map(ring)))))
}

fn element(name: &str, element: &Element) -> String {
    let step = |step: &Step| Entries::default().with("units", &step.units).with("weight", &step.weight).inline();
    let named = Entries::default().with("name", string(name));
    let worth = match element.returns[..] {
        [] => named.with("weight", &element.weight).maybe("needs", element.needs.as_ref()),
        _ => named.with("returns", list(element.returns.iter().map(step))),
    };
    worth
        .flag("required", element.required)
        .maybe("map", element.position.map(|position| point(position).inline()))
        .inline()
}

fn set(model: &Model, name: &str, set: &Set) -> String {
    let place = |place: &Place| {
        let aimed = |angle: f64| (place.fov < 360.0).then_some(angle);
        point(place.position)
            .with("range", place.range)
            .maybe("heading", aimed(place.heading))
            .maybe("fov", aimed(place.fov))
            .maybe("area", polygons(&place.area))
            .inline()
    };
    let is_item = model.elements.is_empty();
    Entries::default()
        .with("name", string(name))
        .with("cost", &set.cost)
        .maybe("weight", (is_item || !set.weight.is_zero()).then_some(&set.weight))
        .flag("existing", set.existing)
        .flag("required", set.required && !set.existing)
        .flag("forbidden", set.forbidden)
        .maybe("map", set.place.as_deref().map(place))
        .maybe("covers", (!is_item).then(|| list((0..set.offers.len()).map(|position| offer(model, set, position)))))
        .inline()
}

fn offer(model: &Model, set: &Set, position: usize) -> String {
    let (offer, amount, probability) =
        (&set.offers[position], set.amounts.get(position), set.probabilities.get(position));
    let (name, terms) = (string(model.element_name(offer.element)), offer.terms.as_deref());
    if terms.is_none() && amount.is_none() && probability.is_none() {
        return name;
    }
    Entries::default()
        .with("element", name)
        .maybe("weight", terms.map(|terms| &terms.weight))
        .maybe("cost", terms.map(|terms| &terms.cost).filter(|cost| !cost.is_zero()))
        .maybe("amount", amount)
        .maybe("probability", probability)
        .inline()
}

fn limit(model: &Model, limit: &Limit) -> String {
    let amounts = limit.amounts.iter().map(|(set, amount)| format!("{}: {amount}", string(model.set_name(*set))));
    Entries::default()
        .maybe("name", limit.name.as_deref().map(string))
        .with("amounts", Entries(amounts.collect()).inline())
        .maybe("min", limit.min.as_ref())
        .maybe("max", limit.max.as_ref())
        .inline()
}

fn group(model: &Model, group: &Group) -> String {
    Entries::default()
        .maybe("name", group.name.as_deref().map(string))
        .with("sets", names(model, &group.sets))
        .maybe("min", Some(group.min).filter(|&min| min > 0))
        .maybe("max", group.max)
        .inline()
}
