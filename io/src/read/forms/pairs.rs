//! A sensor and a target on each row, with or without the distance between them.

use anyhow::Result;

use crate::model::{Element, Model, Offer, Set};
use crate::number::Decimal;
use crate::read::facts::{Facts, Subject};
use crate::read::table::{Role, Row, Table, truth};
use crate::words::quoted;

/// With a radius, a pair counts only if its distance is at most that.
pub fn read(table: &Table, radius: Option<&Decimal>) -> Result<Model> {
    let target = table.take(&[Role::Target, Role::Scenario])?;
    let sensor = table.need(Set::NAMES)?;
    let target = target.map_or_else(|| table.need(&[Role::Target, Role::Name, Role::Coverage, Role::Sensor]), Ok)?;
    let distance = radius.map(|radius| table.need(&[Role::Distance]).map(|column| (column, radius))).transpose()?;
    let verdict = table.take(&[Role::Coverage])?;
    let (mut sensors, mut targets) = (Facts::take::<Set>(table)?, Facts::take::<Element>(table)?);
    if let (Some(column), false) = (table.free().next(), table.has_header) {
        return Err(table.header_error(format!("column {} has no heading to say what it holds", column + 1)));
    }
    let mut model = Model::default();
    for &row in table.rows() {
        let set = sensors.add(&mut model.sets, row, table.name(row, sensor, "sensor")?)?;
        let element = targets.add(&mut model.elements, row, table.name(row, target, "target")?)?;
        let near = distance.map_or(Ok(true), |(column, radius)| within(table, row, column, radius))?;
        if verdict.map_or(Ok(true), |column| yes(table, row, column))? && near {
            model.sets[set].offers.push(Offer::plain(element));
        }
    }
    Ok(model)
}

/// Whether a cell's distance is at most the radius. Routing tools write `inf` where there is no route.
pub fn within(table: &Table, row: Row, column: usize, radius: &Decimal) -> Result<bool> {
    let endless = ["inf", "infinity"].iter().any(|word| table.cell(row, column).eq_ignore_ascii_case(word));
    Ok(!endless && table.number(row, column, "the distance")? <= *radius)
}

pub fn yes(table: &Table, row: Row, column: usize) -> Result<bool> {
    let cell = table.cell(row, column);
    truth(cell).ok_or_else(|| {
        let heading = Some(table.heading(column)).filter(|heading| !heading.is_empty());
        let place = heading.map_or_else(|| (column + 1).to_string(), quoted);
        let hint = if crate::read::table::is_number(cell) { "; for distances, give --radius" } else { "" };
        table.error(row, format!("column {place} should hold 0 or 1, not {}{hint}", quoted(cell)))
    })
}
