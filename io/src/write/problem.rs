//! Problem JSON, with a set or an element to a line, so that it is easy to edit.

use std::fmt::Display;

use crate::model::{Element, FORMAT_VERSION, Group, Model, Offer, Place, Point, Set};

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
    let walls = model.map.walls.iter().map(|wall| list(wall.as_flattened()));
    let map = Entries::default()
        .flag("geographic", model.map.geographic)
        .maybe("walls", (walls.len() > 0).then(|| list(walls)));
    top = top.maybe("map", (!map.0.is_empty()).then(|| map.inline()));
    format!("{{\n  {}\n}}\n", top.0.join(",\n  "))
}

fn names(model: &Model, sets: &[usize]) -> String {
    list(sets.iter().map(|&set| string(model.set_name(set))))
}

fn point([x, y]: Point) -> Entries {
    Entries::default().with("x", x).with("y", y)
}

fn element(name: &str, element: &Element) -> String {
    Entries::default()
        .with("name", string(name))
        .with("weight", &element.weight)
        .maybe("needs", Some(element.needs).filter(|&needs| needs > 1))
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
        .maybe("covers", (!is_item).then(|| list(set.offers.iter().map(|each| offer(model, each)))))
        .inline()
}

fn offer(model: &Model, offer: &Offer) -> String {
    let name = string(model.element_name(offer.element));
    let Some(terms) = &offer.terms else { return name };
    let cost = Some(&terms.cost).filter(|cost| !cost.is_zero());
    Entries::default().with("element", name).with("weight", &terms.weight).maybe("cost", cost).inline()
}

fn group(model: &Model, group: &Group) -> String {
    Entries::default()
        .maybe("name", group.name.as_deref().map(string))
        .with("sets", names(model, &group.sets))
        .maybe("min", Some(group.min).filter(|&min| min > 0))
        .maybe("max", group.max)
        .inline()
}
