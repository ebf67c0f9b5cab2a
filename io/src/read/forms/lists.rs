//! A sensor a row, with its targets in one cell: Chama's coverage table, or a list typed by hand.

use anyhow::Result;

use super::links;
use crate::model::{Model, Offer, Set};
use crate::read::facts::{Facts, Subject, mention};
use crate::read::review;
use crate::read::table::evidence::prefer;
use crate::read::table::{Role, Table, list};
use crate::words::{clean, quoted};

pub fn read(table: &Table) -> Result<Model> {
    let coverage = take_coverage(table)?;
    let sensor = table.need(Set::NAMES)?;
    let coverage = coverage.map_or_else(|| table.need(&[Role::Coverage]), Ok)?;
    let mut facts = Facts::take::<Set>(table)?;
    // Beside a second column of names, a list of numbers may be when, and not what, a sensor detects.
    let is_numbers = |cell: &str| !cell.contains(|c: char| c.is_alphabetic() || c == '\'');
    let other_names =
        table.free().any(|column| !table.is_aside(column) && (table.holds_names(column) || table.is_text(column)));
    if other_names && table.role(coverage) != Some(Role::Coverage) && table.sample(coverage).all(is_numbers) {
        let [covered, times] = [Role::Coverage, Role::Times].map(|role| table.flag(role, &[coverage]));
        let fix = format!("give {covered} or {times}");
        return Err(table.header_error(format!("the lists could hold targets or detection times; {fix}")));
    }
    links::refuse_verdicts(table)?;
    let mut model = Model::default();
    for &row in table.rows() {
        let name = table.name(row, sensor, "sensor")?;
        let set = facts.add(&mut model.sets, row, name)?;
        let targets = list::parse(table.cell(row, coverage));
        for target in targets.map_err(|cause| table.error(row, format!("the coverage of {} {cause}", quoted(name))))? {
            let element = mention(&mut model.elements, row, &clean(&target));
            model.sets[set].offers.push(Offer::plain(element));
        }
    }
    review::summarise(table.source, format_args!("lists of targets in column {}", table.label(coverage)), &model);
    Ok(model)
}

/// The column that is headed as the coverage, or else the one with lists in brackets, or else the targets'.
fn take_coverage(table: &Table) -> Result<Option<usize>> {
    if let Some(column) = table.take(&[Role::Coverage])? {
        return Ok(Some(column));
    }
    let mut bracketed: Vec<usize> = table.free().filter(|&column| table.holds_lists(column)).collect();
    prefer(&mut bracketed, |&column| table.role(column).is_some());
    prefer(&mut bracketed, |&column| !table.is_aside(column));
    match bracketed[..] {
        [] => table.take(&[Role::Target]),
        [column] => table.assume(Some(column), Role::Coverage).map(Some),
        [first, second, ..] => Err(table.level(Role::Coverage, first, second)),
    }
}
