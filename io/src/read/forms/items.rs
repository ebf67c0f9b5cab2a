//! A knapsack as a table: an item a row, with its cost and its weight.

use anyhow::Result;

use crate::model::{Model, Set};
use crate::read::facts::{Facts, Subject};
use crate::read::review;
use crate::read::table::{Role, Table};
use crate::words::{Quoted, quoted};

pub fn read(table: &Table) -> Result<Model> {
    let (names, weights) = (table.need(Set::NAMES)?, table.need(&[Role::Weight])?);
    let mut facts = Facts::take::<Set>(table)?;
    let mut model = Model::default();
    for (index, &row) in table.rows().iter().enumerate() {
        let name = table.name(row, names, "item")?;
        if facts.add(&mut model.sets, row, name)? < index {
            return Err(table.error(row, format!("the item {} has two rows", quoted(name))));
        }
        model.sets[index].weight = table.signed(row, weights, format_args!("the weight of {}", Quoted(name)))?;
    }
    review::summarise(table.source, "a knapsack", &model);
    Ok(model)
}
