//! Answers as tables for a spreadsheet.

use anyhow::Result;

use crate::answer::{Curve, Selection};
use crate::model::Model;

/// A spreadsheet runs a cell that starts with one of these as a formula.
fn is_formula(name: &str) -> bool {
    name.starts_with(['\t', '\r', '\n']) || name.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// An apostrophe in front keeps it text.
fn guarded(name: &str) -> String {
    if is_formula(name.trim_start_matches('\'')) { format!("'{name}") } else { name.into() }
}

pub fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|name| is_formula(name.trim_start_matches('\''))).unwrap_or(cell)
}

fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header)?;
    for row in rows {
        writer.write_record(&row[..header.len()])?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

pub fn selection(model: &Model, selection: &Selection) -> Result<String> {
    let placed = !model.sets.is_empty() && model.sets.values().all(|set| set.place.is_some());
    let [x, y] = if model.map.geographic { ["longitude", "latitude"] } else { ["x", "y"] };
    let header = [model.set_noun(), "cost", "adds", "targets", x, y, "heading"];
    let rows = selection.chosen.iter().map(|chosen| {
        let mut row = vec![
            guarded(model.set_name(chosen.set)),
            chosen.cost.to_string(),
            chosen.adds.to_string(),
            chosen.serves.to_string(),
        ];
        let place =
            model.sets[chosen.set].place.iter().flat_map(|place| [place.position[0], place.position[1], place.heading]);
        row.extend(place.map(|number| number.to_string()));
        row
    });
    table(&header[..if placed { 7 } else { 4 }], rows)
}

pub fn curve(model: &Model, curve: &Curve) -> Result<String> {
    let named = curve.steps.iter().any(|step| step.selected.is_some());
    let rows = curve.steps.iter().map(|step| {
        let names: Vec<&str> = step.selected.iter().flatten().map(|&set| model.set_name(set)).collect();
        // Not semicolons: a spreadsheet that splits on them would start a cell with an unguarded name.
        vec![step.cost.to_string(), step.value.to_string(), step.count.to_string(), guarded(&names.join(" | "))]
    });
    table(&["cost", "value", "count", "selected"][..3 + usize::from(named)], rows)
}
