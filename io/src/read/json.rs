//! Problem JSON.

use std::fmt::Display;

use anyhow::Result;
use foldhash::HashSet;

use super::Source;
use super::node::{Node, Object};
use crate::geo::{Crs, Polygon};
use crate::model::{Element, Group, Impact, Limit, Map, Model, Named, Offer, Place, Set, Step};
use crate::number::Decimal;
use crate::words::{clean, quoted, suggestion};

const PROBLEM_KEYS: &[&str] = &[
    "version",
    "name",
    "budget",
    "max_selected",
    "elements",
    "sets",
    "items",
    "conflicts",
    "groups",
    "limits",
    "offset",
    "impact",
    "map",
];
const ELEMENT_KEYS: &[&str] = &["name", "weight", "needs", "returns", "required", "map"];
const STEP_KEYS: &[&str] = &["units", "weight"];
const SET_KEYS: &[&str] = &["name", "cost", "weight", "covers", "required", "forbidden", "existing", "map"];
const OFFER_KEYS: &[&str] = &["element", "weight", "cost", "amount", "probability"];
const PLACE_KEYS: &[&str] = &["x", "y", "range", "heading", "fov", "area"];
const GROUP_KEYS: &[&str] = &["name", "sets", "min", "max"];
const LIMIT_KEYS: &[&str] = &["name", "amounts", "min", "max"];

pub fn read(source: &Source) -> Result<Model> {
    let what = "the problem";
    let top = Node::root(source)?.object(what)?;
    top.check_version()?;
    if top.get("status").is_some() && top.get("selected").is_some() {
        return Err(source.error("this is a result, not a problem; give the problem that it was solved from"));
    }
    top.check_keys(what, PROBLEM_KEYS)?;
    let mut model = Model {
        budget: top.number("budget", what)?,
        offset: top.number("offset", what)?,
        impact: top.get("impact").map(impact).transpose()?,
        map: top.get("map").map(map).transpose()?.unwrap_or_default(),
        max_selected: top.count("max_selected", what)?,
        ..Model::default()
    };
    for node in top.list("elements", what)? {
        add_named(&mut model.elements, node, "element", ELEMENT_KEYS, element)?;
    }
    for (key, kind) in [("sets", "set"), ("items", "item")] {
        for node in top.list(key, what)? {
            add_named(&mut model.sets, node, kind, SET_KEYS, |object, what| set(object, what, &model.elements))?;
        }
    }
    for node in top.list("conflicts", what)? {
        model.conflicts.push(conflict(node, &model.sets)?);
    }
    for node in top.list("groups", what)? {
        model.groups.push(group(node, model.groups.len() + 1, &model.sets)?);
    }
    for node in top.list("limits", what)? {
        model.limits.push(limit(node, model.limits.len() + 1, &model.sets)?);
    }
    Ok(model)
}

fn add_named<T>(
    all: &mut Named<T>,
    node: Node,
    kind: &str,
    keys: &[&str],
    read: impl Fn(&Object, &dyn Display) -> Result<T>,
) -> Result<()> {
    let unnamed = format!("{kind} number {}", all.len() + 1);
    let object = node.object(&unnamed)?;
    let name =
        object.require("name", &unnamed).or_else(|missing| object.check_keys(&unnamed, keys).and(Err(missing)))?;
    let name = name.name(format_args!("the name of {unnamed}"))?;
    let what = format!("{kind} {}", quoted(&name));
    object.check_keys(&what, keys)?;
    match all.insert(name.into_owned(), read(&object, &what)?) {
        Some(_) => Err(node.error(format!("{what} is repeated: each name may be given once"))),
        None => Ok(()),
    }
}

/// The position of the set or element that a node names.
fn find<T>(all: &Named<T>, node: Node, kind: &str, user: impl Display) -> Result<usize> {
    let name = node.name(format_args!("each {kind} of {user}"))?;
    all.get_index_of(&*name).or_else(|| all.get_index_of(&*clean(&name))).ok_or_else(|| {
        node.error(format!("{user} names the unknown {kind} {}{}", quoted(&name), suggestion(&name, all.keys())))
    })
}

fn element(object: &Object, what: &dyn Display) -> Result<Element> {
    let mut element = Element {
        weight: object.number("weight", what)?.unwrap_or_else(|| 1.into()),
        needs: object.get("needs").map(|needs| needs.number(format_args!("\"needs\" of {what}"))).transpose()?,
        required: object.flag("required", what)?,
        position: object
            .get("map")
            .map(|node| place(node, what, &PLACE_KEYS[..2]))
            .transpose()?
            .map(|place| place.position),
        ..Element::default()
    };
    if let Some(returns) = object.get("returns") {
        if let Some(key) = ["weight", "needs"].into_iter().find(|key| object.get(key).is_some()) {
            return Err(
                returns.error(format!("{what} has \"returns\", which stand in place of its {key:?}; remove one"))
            );
        }
        let steps = object.list("returns", what)?.into_iter().map(|node| step(node, what));
        element.set_returns(steps.collect::<Result<_>>()?);
    }
    Ok(element)
}

fn step(node: Node, element: &dyn Display) -> Result<Step> {
    let what = format!("a step of the returns of {element}");
    let object = node.object(&what)?;
    object.check_keys(&what, STEP_KEYS)?;
    let number = |key| object.require(key, &what)?.number(format_args!("the {key} of {what}"));
    Ok(Step { units: number("units")?, weight: number("weight")? })
}

fn set(object: &Object, what: &dyn Display, elements: &Named<Element>) -> Result<Set> {
    let (mut offers, mut amounts, mut probabilities) = (Vec::new(), Vec::new(), Vec::new());
    for node in object.list("covers", what)? {
        let Stated { offer, amount, probability } = offer(node, what, elements)?;
        for (all, own) in [(&mut amounts, amount), (&mut probabilities, probability)] {
            if own.is_some() || !all.is_empty() {
                all.resize(offers.len(), 1.into());
                all.push(own.unwrap_or_else(|| 1.into()));
            }
        }
        offers.push(offer);
    }
    Ok(Set {
        cost: object.number("cost", what)?.unwrap_or_else(|| 1.into()),
        weight: object.signed("weight", what)?.unwrap_or_default(),
        offers,
        amounts,
        probabilities,
        required: object.flag("required", what)?,
        forbidden: object.flag("forbidden", what)?,
        existing: object.flag("existing", what)?,
        place: object.get("map").map(|node| place(node, what, PLACE_KEYS)).transpose()?.map(Box::new),
        ..Set::default()
    })
}

/// An offer, with its amount and its probability if it states them.
struct Stated {
    offer: Offer,
    amount: Option<Decimal>,
    probability: Option<Decimal>,
}

fn offer(node: Node, set: &dyn Display, elements: &Named<Element>) -> Result<Stated> {
    if !node.is_object() {
        return Ok(Stated {
            offer: Offer::plain(find(elements, node, "element", set)?),
            amount: None,
            probability: None,
        });
    }
    let what = format!("an offer of {set}");
    let object = node.object(&what)?;
    object.check_keys(&what, OFFER_KEYS)?;
    let element = find(elements, object.require("element", &what)?, "element", set)?;
    let (weight, cost, amount) =
        (object.number("weight", &what)?, object.number("cost", &what)?, object.number("amount", &what)?);
    let probability = object.number("probability", &what)?;
    if let Some(probability) = probability.as_ref().filter(|&probability| *probability > 1.into()) {
        return Err(node.error(format!("the probability of {what}, {probability}, should be from 0 to 1")));
    }
    let has_returns = !elements[element].returns.is_empty();
    if weight.is_none() && cost.is_none() && (amount.is_some() || probability.is_some() || has_returns) {
        return Ok(Stated { offer: Offer::plain(element), amount, probability });
    }
    let weight = weight.unwrap_or_else(|| elements[element].weight.clone());
    Ok(Stated { offer: Offer::with_terms(element, weight, cost.unwrap_or_default()), amount, probability })
}

fn conflict(node: Node, sets: &Named<Set>) -> Result<[usize; 2]> {
    let what = "a conflict";
    let [first, second] = node.list(what)?[..] else {
        return Err(node.error("a conflict should name exactly two sets"));
    };
    let pair = [find(sets, first, "set", what)?, find(sets, second, "set", what)?];
    if pair[0] == pair[1] {
        return Err(node.error(format!("a conflict names {} twice", quoted(&first.name(what)?))));
    }
    Ok(pair)
}

fn group(node: Node, number: usize, sets: &Named<Set>) -> Result<Group> {
    let what = format!("group {number}");
    let object = node.object(&what)?;
    object.check_keys(&what, GROUP_KEYS)?;
    let members = object.require("sets", &what)?.list(format_args!("\"sets\" of {what}"))?;
    Ok(Group {
        name: object.get("name").map(|name| name.name(format_args!("the name of {what}"))).transpose()?.map(Into::into),
        sets: members.into_iter().map(|member| find(sets, member, "set", &what)).collect::<Result<_>>()?,
        min: object.count("min", &what)?.unwrap_or(0),
        max: object.count("max", &what)?,
    })
}

fn limit(node: Node, number: usize, sets: &Named<Set>) -> Result<Limit> {
    let what = format!("limit {number}");
    let object = node.object(&what)?;
    object.check_keys(&what, LIMIT_KEYS)?;
    let (mut amounts, mut listed) = (Vec::new(), HashSet::default());
    for (key, amount) in object.require("amounts", &what)?.object(format_args!("\"amounts\" of {what}"))?.entries() {
        let set = find(sets, key, "set", &what)?;
        if !listed.insert(set) {
            return Err(key.error(format!("{what} has two amounts for {}", key.text())));
        }
        amounts.push((set, amount.signed(format_args!("the amount of {} in {what}", key.text()))?));
    }
    Ok(Limit {
        name: object.get("name").map(|name| name.name(format_args!("the name of {what}"))).transpose()?.map(Into::into),
        amounts,
        min: object.signed("min", &what)?,
        max: object.signed("max", &what)?,
    })
}

fn impact(node: Node) -> Result<Impact> {
    let what = "\"impact\"";
    let object = node.object(what)?;
    object.check_keys(what, &["undetected", "divisor"])?;
    let number = |key| object.require(key, what)?.number(format_args!("{key:?} of {what}"));
    let impact = Impact { undetected: number("undetected")?, divisor: number("divisor")?, scenarios: Vec::new() };
    if impact.divisor.is_zero() { Err(node.error("the divisor of \"impact\" is 0")) } else { Ok(impact) }
}

fn map(node: Node) -> Result<Map> {
    let what = "the map";
    let object = node.object(what)?;
    object.check_keys(what, &["geographic", "crs", "on_ground", "walls", "outlines"])?;
    let wall = |node: Node| match node.list("a wall")?.into_iter().map(Node::real).collect::<Result<Vec<_>>>()?[..] {
        [x1, y1, x2, y2] => Ok([[x1, y1], [x2, y2]]),
        _ => Err(node.error("a wall should be [x1, y1, x2, y2]")),
    };
    let walls = object.list("walls", what)?.into_iter().map(wall).collect::<Result<_>>()?;
    let crs = |node: Node| node.name("\"crs\"")?.parse::<Crs>().map_err(|cause| node.error(cause));
    let map = Map {
        geographic: object.flag("geographic", what)?,
        crs: object.get("crs").map(crs).transpose()?,
        on_ground: object.flag("on_ground", what)?,
        walls,
        outlines: polygons(&object, "outlines", what)?,
    };
    let is_projected = map.crs.as_ref().is_some_and(Crs::is_projected);
    if (map.geographic && is_projected) || (map.on_ground && !is_projected) {
        return Err(
            node.error("a map is \"geographic\" only without a projected \"crs\", and \"on_ground\" only with one")
        );
    }
    Ok(map)
}

/// A list of polygons, which nest as the coordinates of GeoJSON's MultiPolygon do.
fn polygons(object: &Object, key: &str, what: impl Display) -> Result<Vec<Polygon>> {
    let point = |node: Node| match node.list("a corner")?[..] {
        [x, y] => Ok([x.real()?, y.real()?]),
        _ => Err(node.error("a corner should be [x, y]")),
    };
    let ring = |node: Node| node.list("a ring")?.into_iter().map(point).collect();
    let polygon = |node: Node| node.list("a polygon")?.into_iter().map(ring).collect();
    object.list(key, what)?.into_iter().map(polygon).collect()
}

fn place(node: Node, owner: &dyn Display, keys: &[&str]) -> Result<Place> {
    let what = format!("\"map\" of {owner}");
    let object = node.object(&what)?;
    object.check_keys(&what, keys)?;
    let optional = |key, default| object.get(key).map_or(Ok(default), Node::real);
    Ok(Place {
        position: [object.require("x", &what)?.real()?, object.require("y", &what)?.real()?],
        range: object.number("range", &what)?.map_or(0.0, |range| range.to_f64().min(f64::MAX)),
        heading: optional("heading", 0.0)?,
        fov: optional("fov", 360.0)?,
        area: polygons(&object, "area", &what)?,
    })
}
