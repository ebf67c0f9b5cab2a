//! A knapsack as a table: an item a row, with what it costs and what it gains.
//!
//! Here `weight` has two meanings. Beside a `cost` it is the gain, as everywhere in maxcover. Beside a `value` it is
//! the cost, as in the textbooks.

use anyhow::{Error, Result};

use crate::model::{Model, Set};
use crate::read::facts::{Fact, Facts, Subject};
use crate::read::review;
use crate::read::table::evidence::{GAINS, LOADS, Strength, prefer};
use crate::read::table::{Role, Table};
use crate::words::{Quoted, quoted};

/// Whether the headings name both a cost and a gain.
pub fn are_headed(table: &Table) -> bool {
    let has_gain = table.has(Role::Weight) || !opening_with(table, GAINS).is_empty();
    // With more columns of words, the rows may as well be pairs.
    let words = (0..table.width()).filter(|&column| table.is_text(column) && !table.is_aside(column));
    let names_each_row = words.clone().any(|column| table.role(column).is_some() && !table.repeats(column));
    ((table.has(Role::Cost) && has_gain) || are_as_in_textbooks(table)) && (names_each_row || words.count() <= 2)
}

/// Whether one column is headed as a value, and another as a weight or a size.
pub fn are_as_in_textbooks(table: &Table) -> bool {
    stated_gains(table).iter().any(|&gain| loads(table, gain).next().is_some())
}

/// `has_costs` says that a file of costs follows.
pub fn read(table: &Table, has_costs: bool) -> Result<Model> {
    let names = take_names(table)?;
    let costs = table.strongest(&[Role::Cost])?;
    let gains = take_gains(table, costs, has_costs)?;
    let mut facts = Facts::take::<Set>(table)?;
    let load = if costs.is_none() && !has_costs { take_load(table, gains)? } else { None };
    if let Some(column) = load {
        facts.push(Fact::new(table, Role::Cost, column));
    }
    let mut model = Model::default();
    for (index, &row) in table.rows().iter().enumerate() {
        let name = &*table.name_or_number(index, names, "item")?;
        if facts.add(&mut model.sets, row, name)? < index {
            return Err(table.error(row, format!("the item {} has two rows", quoted(name))));
        }
        model.sets[index].weight = table.signed(row, gains, format_args!("the weight of {}", Quoted(name)))?;
    }
    let spent = costs.or(load).map_or(String::new(), |column| format!(" and spends {}", table.label(column)));
    review::summarise(table.source, format_args!("a knapsack that gains {}{spent}", table.label(gains)), &model);
    Ok(model)
}

/// The first column that names each item once, or `None` if the items are to be known by their numbers.
fn take_names(table: &Table) -> Result<Option<usize>> {
    let mut named = Set::NAMES.iter().flat_map(|&role| table.candidates(role));
    if let Some(column) = named.find(|&column| is_flagged(table, column) || !table.repeats(column)) {
        return Ok(Some(table.take_column(column)));
    }
    if let Some(column) = table.take(Set::NAMES)? {
        return Ok(Some(column));
    }
    let is_figure =
        |column| table.is_numeric(column) && (table.opens_with(column, GAINS) || table.opens_with(column, LOADS));
    let could_name = |&column: &usize| {
        let is_label = !table.is_numeric(column) || table.is_counter(column) || column == 0;
        table.role(column).is_none() && is_label && !is_figure(column) && !table.repeats(column)
    };
    let mut columns: Vec<usize> = table.free().filter(could_name).collect();
    prefer(&mut columns, |&column| !table.is_aside(column));
    columns.first().map(|&column| table.assume(Some(column), Role::Name)).transpose()
}

fn is_flagged(table: &Table, column: usize) -> bool {
    table.strength(column) == Some(Strength::Flag)
}

/// The free columns of numbers whose headings start with one of these words, and that no flag has given a role.
fn opening_with(table: &Table, words: &str) -> Vec<usize> {
    let is_open = |column| !is_flagged(table, column) && !table.ends_with(column, "date year");
    table.free().filter(|&it| table.opens_with(it, words) && is_open(it) && table.is_numeric(it)).collect()
}

/// The columns that can only be meant as the gain. Known headings, such as `value`, come before `value_2019`.
fn stated_gains(table: &Table) -> Vec<usize> {
    let known = table.candidates(Role::Weight);
    let flagged: Vec<usize> = known.iter().copied().filter(|&column| is_flagged(table, column)).collect();
    let (headed, hinted) = opening_with(table, GAINS).into_iter().partition(|column| known.contains(column));
    [flagged, headed, hinted].into_iter().find(|columns| !columns.is_empty()).unwrap_or_default()
}

/// The columns that could be what an item takes up. One that `--limit` names has a bound of its own.
fn loads<'t>(table: &'t Table, gains: usize) -> impl Iterator<Item = usize> + 't {
    opening_with(table, LOADS).into_iter().filter(move |&column| column != gains && table.limits(column).is_empty())
}

fn take_gains(table: &Table, costs: Option<usize>, has_costs: bool) -> Result<usize> {
    let is_weight = |&column: &usize| table.role(column) == Some(Role::Weight) && table.opens_with(column, LOADS);
    let open_costs = costs.filter(|&column| !is_flagged(table, column));
    match stated_gains(table)[..] {
        [first, second, ..] => Err(table.level(Role::Weight, first, second)),
        [gains] => match loads(table, gains).find(is_weight) {
            Some(weight) if !is_flagged(table, gains) && (open_costs.is_some() || (has_costs && costs.is_none())) => {
                Err(two_readings(table, weight, gains, open_costs))
            }
            _ => Ok(table.take_column(gains)),
        },
        [] => {
            if costs.is_none() && !has_costs {
                refuse_two_unknowns(table)?;
            }
            let gains = table.need(&[Role::Weight])?;
            // A shop's price is what one spends, and a thief's is what one gains.
            match open_costs.filter(|&column| table.opens_with(column, "price") && is_weight(&gains)) {
                Some(price) => Err(two_readings(table, gains, price, Some(price))),
                None => Ok(gains),
            }
        }
    }
}

/// Refuses two columns of numbers with nothing to say which is spent, and says what each reading asks for.
fn refuse_two_unknowns(table: &Table) -> Result<()> {
    let is_unknown =
        |&column: &usize| table.role(column).is_none() && table.is_numeric(column) && !table.is_aside(column);
    match table.free().filter(is_unknown).collect::<Vec<_>>()[..] {
        [first, second] if table.has_header && !table.has(Role::Weight) => {
            let [one, other] = [reading(table, second, Some(first)), reading(table, first, Some(second))];
            Err(table.header_error(format!("no column is headed as a cost or a value; give {one}, or {other}")))
        }
        _ => Ok(()),
    }
}

/// The flags that make these columns the gain and the cost, and what they then ask for.
fn reading(table: &Table, gains: usize, costs: Option<usize>) -> String {
    let (flag, label) = (table.flag(Role::Weight, &[gains]), table.label(gains));
    match costs {
        Some(costs) => {
            format!(
                "{flag} {} for the most {label} within a budget of {}",
                table.flag(Role::Cost, &[costs]),
                table.label(costs)
            )
        }
        None => format!("{flag} for the most {label}"),
    }
}

/// The refusal of a table in which `weight` or `other` could be the gain.
fn two_readings(table: &Table, weight: usize, other: usize, costs: Option<usize>) -> Error {
    let mut readings = vec![reading(table, weight, costs)];
    readings.extend((costs != Some(other)).then(|| reading(table, other, costs)));
    readings.extend(costs.map(|_| reading(table, other, Some(weight))));
    let (weight, other) = (table.label(weight), table.label(other));
    table.header_error(format!("both {weight} and {other} could be the gain; give {}", readings.join(", or ")))
}

/// The cost in a table with no column headed as one. `None` if each item costs 1.
fn take_load(table: &Table, gains: usize) -> Result<Option<usize>> {
    let mut columns: Vec<usize> = loads(table, gains).collect();
    prefer(&mut columns, |&column| table.role(column).is_some());
    let is_stated = is_flagged(table, gains) || table.opens_with(gains, GAINS);
    let could_be_cost = |&column: &usize| {
        let is_unknown = table.role(column).is_none_or(|role| matches!(role, Role::Distance | Role::Weight));
        is_unknown && table.is_numeric(column) && !table.is_aside(column) && !table.is_counter(column)
    };
    match (&columns[..], table.free().find(could_be_cost)) {
        (&[first, second, ..], _) => Err(table.level(Role::Cost, first, second)),
        (&[column], _) => Ok(Some(table.take_column(column))),
        (_, Some(column)) => {
            let mut readings = vec![reading(table, gains, Some(column))];
            readings.extend((!is_stated).then(|| reading(table, column, Some(gains))));
            let (readings, ignore) = (readings.join(", or "), table.flag(Role::Ignore, &[column]));
            Err(table.header_error(format!(
                "no column is headed \"cost\"; give {readings}, or {ignore} if each item costs 1"
            )))
        }
        _ => Ok(None),
    }
}
