//! Answers as tables for a spreadsheet.

use anyhow::Result;

use super::records::{Field, Records};
use crate::answer::{Curve, Selection};
use crate::model::Model;
use crate::words::guarded;

fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header)?;
    for row in rows {
        writer.write_record(&row[..header.len()])?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

fn records(records: Records) -> Result<String> {
    let cell = |field| match field {
        Field::Text(text) => guarded(text),
        Field::Number(number) => number.to_string(),
        Field::Real(number) => number.to_string(),
        Field::Flag(is_set) => if is_set { "yes" } else { "no" }.into(),
        Field::Blank => String::new(),
    };
    table(&records.header, records.rows.map(|row| row.into_iter().map(cell).collect()))
}

/// A row for each chosen set.
pub fn selection(model: &Model, selection: &Selection) -> Result<String> {
    records(Records::of_sets(model, selection))
}

/// A row for each element.
pub fn targets(model: &Model, selection: &Selection) -> Result<String> {
    records(Records::of_elements(model, selection))
}

pub fn curve(model: &Model, curve: &Curve) -> Result<String> {
    let named = curve.steps.iter().any(|step| step.selected.is_some());
    let mut header = vec!["cost", "value", "count"];
    header.extend(named.then_some("selected"));
    header.extend(["bound", "bound_before_next"].into_iter().filter(|_| curve.has_bounds()));
    let rows = curve.steps.iter().map(|step| {
        let names: Vec<&str> = step.selected.iter().flatten().map(|&set| model.set_name(set)).collect();
        let mut row = vec![step.cost.to_string(), step.value.to_string(), step.count.to_string()];
        // Not semicolons: a spreadsheet that splits on them would start a cell with an unguarded name.
        row.extend(named.then(|| guarded(&names.join(" | "))));
        row.extend(step.bounds.iter().flat_map(|most| [most.bound.to_string(), most.bound_before_next.to_string()]));
        row
    });
    table(&header, rows)
}
