//! Marxan's input: planning units with costs, features with targets, and the amount of each feature in each unit.
//! A unit is a set, and a feature is an element that needs its target.

mod folder;

use anyhow::{Result, ensure};
pub use folder::Folder;
use foldhash::{HashMap, HashSet};

use crate::model::{Element, Model, Named, Offer, Set};
use crate::number::Decimal;
use crate::read::facts::{Facts, Subject};
use crate::read::table::{Rank, Role, Row, Table};
use crate::words::{counted, quoted, some_of};

/// Columns that state rules which are not modelled, unless they hold 0.
const REFUSED: [(&str, &str); 6] = [
    ("targetocc", "a number of occurrences"),
    ("target2", "a least clump size"),
    ("sepnum", "a separation of occurrences"),
    ("ptarget1d", "a probability target"),
    ("ptarget2d", "a probability target"),
    ("zone", "a zone"),
];

/// A row of the features' table.
struct Feature {
    name: String,
    element: Element,
    /// The share of its total that is needed. Unless it is 0, it replaces the target, as in Marxan.
    share: Decimal,
    holders: Vec<(usize, Decimal)>,
}

pub fn read(amounts: &Table, units: &Table, features: &Table) -> Result<Model> {
    [amounts, units, features].into_iter().try_for_each(refuse_other_rules)?;
    let mut model = Model { sets: read_units(units)?, ..Model::default() };
    let mut listed = read_features(features)?;
    read_amounts(amounts, [units, features], &model.sets, &mut listed)?;
    let mut unneeded = Vec::new();
    for Feature { name, mut element, share, holders } in listed.into_values() {
        if !share.is_zero() {
            element.needs = Some(&share * &holders.iter().map(|(_, amount)| amount).sum());
        }
        if element.needs.as_ref().is_none_or(Decimal::is_zero) {
            unneeded.push(name);
            continue;
        }
        for (set, amount) in holders {
            model.sets[set].offers.push(Offer::plain(model.elements.len()));
            model.sets[set].amounts.push(amount);
        }
        model.elements.insert(name, element);
    }
    ensure!(!model.elements.is_empty(), features.source.error("no feature has a target above 0"));
    if !unneeded.is_empty() {
        features.source.note(format!("left out {}, whose target is 0", some_of(unneeded.iter().map(|name| &**name))));
    }
    let (sensors, targets) = (counted(model.sets.len(), "planning unit"), counted(model.elements.len(), "feature"));
    amounts.source.read_as(format_args!("a Marxan problem: {sensors} as sensors, {targets} as targets"));
    amounts.source.note("Marxan's boundary penalty is not modelled; --target 100% asks for the cheapest full reserve");
    Ok(model)
}

/// Takes the column with one of these headings.
fn headed(table: &Table, headings: &[&str]) -> Result<Option<usize>> {
    let is_headed = |&column: &usize| headings.iter().any(|known| table.heading(column).eq_ignore_ascii_case(known));
    match (0..table.width()).filter(is_headed).collect::<Vec<_>>()[..] {
        [] => Ok(None),
        [column] => Ok(Some(table.take_column(column))),
        [first, second, ..] => {
            let (first, second) = (table.label(first), table.label(second));
            Err(table.header_error(format!("both {first} and {second} could be the {}; rename one", headings[0])))
        }
    }
}

/// Takes the column that `--column` gives for a role, or else the one with Marxan's heading.
fn need(table: &Table, role: Role, headings: &[&str]) -> Result<usize> {
    let chosen = (table.best_rank(role) == Some(Rank::CHOSEN)).then(|| table.take(&[role])).transpose()?.flatten();
    let column = if chosen.is_some() { chosen } else { headed(table, headings)? };
    column.ok_or_else(|| {
        table.header_error(format!("no column is headed {:?}; name one with --column {role}=HEADING", headings[0]))
    })
}

/// A number for which Marxan reads a blank, or -1, as none.
fn optional(table: &Table, row: Row, column: Option<usize>) -> Result<Decimal> {
    let Some(column) = column.filter(|&column| !table.cell(row, column).is_empty()) else { return Ok(0.into()) };
    let what = &format!("the {}", table.heading(column));
    if table.signed(row, column, what)? == -&Decimal::from(1) { Ok(0.into()) } else { table.number(row, column, what) }
}

fn refuse_other_rules(table: &Table) -> Result<()> {
    for (heading, rule) in REFUSED {
        let column = headed(table, &[heading])?;
        for &row in table.rows().iter().take_while(|_| column.is_some()) {
            let cause =
                || format!("{heading} states {rule}, which is not modelled; --column ignore={heading} drops it");
            ensure!(optional(table, row, column)?.is_zero(), table.error(row, cause()));
        }
    }
    Ok(())
}

/// Refuses a column whose heading is a slip for one of Marxan's, since its rule would be lost.
fn refuse_slips(table: &Table, known: &[&str]) -> Result<()> {
    for column in table.free() {
        let heading = table.heading(column).to_lowercase();
        let is_near = |known: &&&str| heading.contains(**known) || strsim::osa_distance(&heading, known) == 1;
        if let Some(known) = known.iter().find(is_near) {
            let label = table.label(column);
            let fix = format!("rename it if so, or else give {}", table.flag(Role::Ignore, &[column]));
            return Err(table.header_error(format!("the column {label} may be meant as {known:?}; {fix}")));
        }
    }
    Ok(())
}

fn read_units(table: &Table) -> Result<Named<Set>> {
    let (ids, status) = (need(table, Role::Sensor, &["id", "puid", "pu"])?, headed(table, &["status"])?);
    let axes = headed(table, &["xloc"])?.zip(headed(table, &["yloc"])?);
    let (mut facts, mut sets) = (Facts::take::<Set>(table)?, Named::<Set>::default());
    let absent = [status.is_none().then_some("status"), (!facts.has(Role::Cost)).then_some("cost")];
    refuse_slips(table, &absent.into_iter().flatten().collect::<Vec<_>>())?;
    for (position, &row) in table.rows().iter().enumerate() {
        let name = table.name(row, ids, "planning unit")?;
        let id = facts.add(&mut sets, row, name)?;
        ensure!(id == position, table.error(row, format!("the planning unit {} is listed twice", quoted(name))));
        // Status 1 only says where Marxan's search starts.
        match optional(table, row, status)?.to_whole() {
            Some(0 | 1) => {}
            Some(2) => sets[id].required = true,
            Some(3) => sets[id].forbidden = true,
            _ => return Err(table.error(row, "the status should be 0, 1, 2 (locked in) or 3 (locked out)")),
        }
        if let Some((x, y)) = axes.filter(|&(x, _)| !table.cell(row, x).is_empty()) {
            sets[id].put([table.real(row, x, Role::X, 1.0)?, table.real(row, y, Role::Y, 1.0)?]);
        }
    }
    let count = |test: fn(&&Set) -> bool| sets.values().filter(test).count();
    let (locked_in, locked_out) = (count(|set| set.required), count(|set| set.forbidden));
    let costs = if facts.has(Role::Cost) { "" } else { ", at a cost of 1 each" };
    table.source.read_as(format_args!(
        "planning units{}{costs}: {locked_in} locked in, {locked_out} locked out",
        facts.listed()
    ));
    Ok(sets)
}

/// The features by their ids. They are called by their names only if each has one of its own.
fn read_features(table: &Table) -> Result<Named<Feature>> {
    let (ids, names) = (need(table, Role::Name, &["id", "species"])?, headed(table, &["name"])?);
    let (shares, targets) = (headed(table, &["prop"])?, headed(table, &["target", "amount"])?);
    let mut facts = Facts::take::<Element>(table)?;
    let absent = [shares.is_none().then_some("prop"), targets.is_none().then_some("target")];
    refuse_slips(table, &absent.into_iter().flatten().collect::<Vec<_>>())?;
    ensure!(shares.or(targets).is_some(), table.header_error("no column is headed \"prop\" or \"target\""));
    let are_distinct = |&column: &usize| {
        let names = table.rows().iter().filter_map(|&row| table.name(row, column, "feature").ok());
        names.collect::<HashSet<_>>().len() == table.rows().len()
    };
    let (names, mut features) = (names.filter(are_distinct).unwrap_or(ids), Named::default());
    for (position, &row) in table.rows().iter().enumerate() {
        let (id, name) = (table.name(row, ids, "feature")?, table.cell(row, names));
        let (share, target) = (optional(table, row, shares)?, optional(table, row, targets)?);
        ensure!(share <= 1.into(), table.error(row, format!("the prop, {share}, should be a share from 0 to 1")));
        let mut element = Element { needs: Some(target), ..Element::default() };
        facts.teach(&mut element, position, row, name)?;
        let earlier =
            features.insert(id.to_owned(), Feature { name: name.into(), element, share, holders: Vec::new() });
        ensure!(earlier.is_none(), table.error(row, format!("the feature {} is listed twice", quoted(id))));
    }
    table.source.read_as(format_args!("features named by column {}{}", table.label(names), facts.listed()));
    Ok(features)
}

/// An id as the whole number that Marxan takes it for. R writes 100000 as `1e+05`, and pandas may write 7 as `7.0`.
fn number_of(id: &str) -> Option<u64> {
    let may_have_thousands = id.rsplit_once('.').is_some_and(|(_, fraction)| fraction.len() == 3);
    id.parse::<Decimal>().ok().filter(|_| !may_have_thousands)?.to_whole()
}

/// The position of each id by its number, or `None` if two ids have that number.
fn by_number<T>(all: &Named<T>) -> HashMap<u64, Option<usize>> {
    let mut positions = HashMap::default();
    for (position, number) in all.keys().enumerate().filter_map(|(position, id)| Some((position, number_of(id)?))) {
        positions.entry(number).and_modify(|found| *found = None).or_insert(Some(position));
    }
    positions
}

/// The position of an id as it is spelt, or else of the same number.
fn find<T>(all: &Named<T>, numbers: &HashMap<u64, Option<usize>>, id: &str) -> Option<usize> {
    all.get_index_of(id).or_else(|| *numbers.get(&number_of(id)?)?)
}

fn read_amounts(table: &Table, lists: [&Table; 2], units: &Named<Set>, features: &mut Named<Feature>) -> Result<()> {
    let feature_ids = need(table, Role::Target, &["species", "feature", "spid"])?;
    let (unit_ids, amounts) = (need(table, Role::Sensor, &["pu", "puid"])?, need(table, Role::Amount, &["amount"])?);
    let (unit_numbers, feature_numbers) = (by_number(units), by_number(features));
    let mut listed = HashSet::default();
    for &row in table.rows() {
        let (unit, feature) = (table.name(row, unit_ids, "planning unit")?, table.name(row, feature_ids, "feature")?);
        let unknown =
            |list: &Table, kind, id| table.error(row, format!("{} has no {kind} {}", list.source.name, quoted(id)));
        let set = find(units, &unit_numbers, unit).ok_or_else(|| unknown(lists[0], "planning unit", unit))?;
        let element = find(features, &feature_numbers, feature).ok_or_else(|| unknown(lists[1], "feature", feature))?;
        if !listed.insert((set, element)) {
            let (unit, feature) = (quoted(unit), quoted(feature));
            let cause = format!("the unit {unit} has a second amount of {feature}; add the two up, or keep one");
            return Err(table.error(row, cause));
        }
        let amount = table.number(row, amounts, "the amount")?;
        features[element].holders.extend((!amount.is_zero()).then_some((set, amount)));
    }
    Ok(())
}
