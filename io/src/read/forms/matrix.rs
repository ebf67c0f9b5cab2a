//! A sensor a row and a target a column, or the other way round if the corner says so. Cells are 0 or 1, or distances.

use anyhow::Result;

use super::pairs::{within, yes};
use crate::model::{Element, Model, Named, Offer, Set, intern};
use crate::number::Decimal;
use crate::read::facts::{Facts, Subject};
use crate::read::table::{Role, Table, is_number, truth};
use crate::words::quoted;

pub fn read(table: &Table, radius: Option<&Decimal>) -> Result<Model> {
    let mut model = Model::default();
    // A first column of 0s and 1s may be a target called "room", but "target" is the corner even above "x" and "y".
    let is_corner = !table.is_binary(0) || table.heading(0).eq_ignore_ascii_case("target");
    if matches!(table.role(0), Some(Role::Target | Role::Scenario)) && is_corner {
        for (element, set) in cells(table, radius, &mut model.elements, &mut model.sets)? {
            model.sets[set].offers.push(Offer::plain(element));
        }
    } else {
        for (set, element) in cells::<Set, Element>(table, radius, &mut model.sets, &mut model.elements)? {
            model.sets[set].offers.push(Offer::plain(element));
        }
    }
    Ok(model)
}

/// Names the rows and the columns, and returns the (row, column) of each cell that covers.
fn cells<R: Subject, C: Subject>(
    table: &Table,
    radius: Option<&Decimal>,
    rows: &mut Named<R>,
    columns: &mut Named<C>,
) -> Result<Vec<(usize, usize)>> {
    let is_text = |column| {
        let mut filled = table.sample(column).filter(|cell| !cell.is_empty()).peekable();
        filled.peek().is_some() && filled.all(|cell| !is_number(cell) && truth(cell).is_none() && !is_missing(cell))
    };
    let is_own = |column| table.role(column).is_some_and(|role| R::NAMES.contains(&role));
    let names = table.free().find(|&column| is_own(column) && table.holds_names(column));
    let names = names.or_else(|| table.free().find(|&column| is_text(column) && (column == 0 || table.is_binary(0))));
    let bare = !table.has_header && (radius.is_some() || table.is_binary(0));
    let names = names.or((!bare).then_some(0)).map(|column| table.take_column(column));
    let mut facts = Facts::take::<R>(table)?;

    let mut body = Vec::new();
    for column in table.free().filter(|&column| !table.has_header || table.rows().len() < 2 || !is_text(column)) {
        let name = if table.has_header { table.heading(column).to_owned() } else { (body.len() + 1).to_string() };
        if name.is_empty() {
            return Err(table.header_error(format!("a column has values and no heading to name its {}", C::KIND)));
        }
        if intern(columns, &name) < body.len() {
            return Err(table.header_error(format!("the {} {} has two columns", C::KIND, quoted(&name))));
        }
        body.push(table.take_column(column));
    }
    if body.is_empty() {
        return Err(table.header_error("no column holds 0s and 1s"));
    }

    // A blank means 0 in a table that only marks the 1s. Beside written 0s it is a missing value.
    let (mut covers, mut blank, mut zeros) = (Vec::new(), None, false);
    for (index, &row) in table.rows().iter().enumerate() {
        let number = (index + 1).to_string();
        let name = names.map_or(Ok(&*number), |column| table.name(row, column, R::KIND))?;
        if facts.add(rows, row, name)? < index {
            return Err(table.error(row, format!("the {} {} has two rows", R::KIND, quoted(name))));
        }
        for (id, &column) in body.iter().enumerate() {
            let covered = match radius {
                Some(radius) => within(table, row, column, radius)?,
                None if table.cell(row, column).is_empty() => {
                    blank.get_or_insert((row, column));
                    continue;
                }
                None => yes(table, row, column)?,
            };
            zeros |= !covered;
            covers.extend(covered.then_some((index, id)));
        }
        if let (Some((row, column)), true) = (blank, zeros) {
            return Err(table.error(
                row,
                format!("the cell under {} is empty; it should hold 0 or 1", quoted(table.heading(column))),
            ));
        }
    }
    Ok(covers)
}

fn is_missing(cell: &str) -> bool {
    cell.starts_with('#') || ["nan", "na", "n/a", "null", "inf", "infinity"].contains(&&*cell.to_lowercase())
}
