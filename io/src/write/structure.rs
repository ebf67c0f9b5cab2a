//! The analysis of a problem, as a report and as JSON.

use maxcover::analysis::{Analysis, Width};
use serde_json::json;

use crate::model::{FORMAT_VERSION, Model};
use crate::words::{bytes, counted, printable};

/// The kind and the name of each node of the witness.
fn cycle<'a>(model: &'a Model, found: &Analysis) -> Vec<(&'static str, &'a str)> {
    let named = |&vertex: &u32| match (vertex as usize).checked_sub(model.sets.len()) {
        None => ("set", model.set_name(vertex as usize)),
        Some(element) => ("element", model.element_name(element)),
    };
    found.cycle.iter().map(named).collect()
}

pub fn json(model: &Model, found: &Analysis) -> String {
    let (counts, cycle) = (found.counts, cycle(model, found));
    let width = |width: Width| json!({"lower": width.lower, "upper": width.upper});
    let object = json!({
        "version": FORMAT_VERSION,
        "sets": counts.sets,
        "elements": counts.elements,
        "incidences": counts.incidences,
        "conflicts": counts.conflicts,
        "groups": counts.groups,
        "limits": counts.limits,
        "components": found.components,
        "largest_component": found.largest_component,
        "max_frequency": found.max_frequency,
        "reduced_vertices": found.reduced_vertices,
        "reduced_edges": found.reduced_edges,
        "width": found.reduced_width.upper,
        "reduced_width": width(found.reduced_width),
        "incidence_width": width(found.incidence_width),
        "weakly_chordal": found.weakly_chordal,
        "cycle": cycle.iter().map(|node| node.1).collect::<Vec<_>>(),
        "cycle_kinds": cycle.iter().map(|node| node.0).collect::<Vec<_>>(),
        "guarantee": found.guarantee.name(),
        "min_workspace": found.min_workspace,
        "table_workspace": found.table_workspace,
        "stopped": found.stopped,
    });
    format!("{object}\n")
}

pub fn report(model: &Model, found: &Analysis) -> String {
    let (counts, count) = (found.counts, |count: u32, noun| counted(count as usize, noun));
    let sizes = [
        (counts.sets, "set"),
        (counts.elements, "element"),
        (counts.incidences, "incidence"),
        (counts.conflicts, "conflict"),
        (counts.groups, "group"),
        (counts.limits, "limit"),
    ];
    let sizes: Vec<String> = sizes
        .into_iter()
        .filter(|&(size, noun)| size > 0 || noun == "set")
        .map(|(size, noun)| count(size, noun))
        .collect();
    let width = |Width { lower, upper, .. }| {
        if lower == upper { format!("width {upper}") } else { format!("width {lower} to {upper}") }
    };
    let cycle: Vec<String> =
        cycle(model, found).into_iter().map(|(kind, name)| format!("{kind} {}", printable(name))).collect();
    let chordal = match found.weakly_chordal {
        Some(true) => "yes".into(),
        Some(false) if cycle.is_empty() => "no".into(),
        Some(false) => format!("no, because of the cycle {}", cycle.join(", ")),
        None => "undecided".into(),
    };
    let tables = found
        .table_workspace
        .map_or(String::new(), |size| format!("; {size} bytes ({}) is certain to hold the whole DP", bytes(size)));
    let lines = [
        ("Size", sizes.join(", ")),
        ("Components", format!("{}, the largest of {}", found.components, count(found.largest_component, "set"))),
        ("Frequency", format!("an element lies in at most {}", count(found.max_frequency, "set"))),
        ("Incidence graph", width(found.incidence_width)),
        (
            "Reduced graph",
            format!(
                "{}, with {} vertices and {} edges",
                width(found.reduced_width),
                found.reduced_vertices,
                found.reduced_edges
            ),
        ),
        ("Weakly chordal", chordal),
        ("Guarantee", found.guarantee.to_string()),
        ("Workspace", format!("{} bytes suffice for an exact solve, given time{tables}", found.min_workspace)),
    ];
    let mut text = String::new();
    for (label, line) in lines {
        let body = super::wrapped(line.split(' ').map(String::from), &" ".repeat(17), 80);
        put!(text, "{label:17}{}", body.trim_start());
    }
    if found.stopped {
        put!(text, "Stopped early: the bounds hold, but may be loose.");
    }
    text
}
