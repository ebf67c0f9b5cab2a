//! A sensor and a target on each row, with or without the distance between them.

use anyhow::Result;
use foldhash::HashSet;

use super::ends::Rows;
use super::links::Links;
use crate::model::{Element, Model, Offer, Set};
use crate::number::Decimal;
use crate::read::facts::Facts;
use crate::read::table::evidence::FEATURE_IDS;
use crate::read::table::{Rank, Role, Row, Table};
use crate::read::{Optics, reach, review};
use crate::words::quoted;

/// With a radius, a pair counts only if its distance is at most that. Returns the radius in the table's unit too.
pub fn read(table: &Table, optics: &Optics, transpose: bool) -> Result<(Model, Option<Decimal>)> {
    let links = Links::take(table, Rows::of_pairs(optics.radius.is_some()), optics)?;
    let [sensor, target] = if transpose { transposed(table, links.ends)? } else { links.ends };
    let times = table.take(&[Role::Times])?;
    let (mut sensors, mut targets) = (Facts::take::<Set>(table)?, Facts::take::<Element>(table)?);
    let amounts = take_amounts(table)?;
    let probabilities = take_probabilities(table, optics)?;
    links.check_rest()?;
    let (mut model, mut listed) = (Model::default(), HashSet::default());
    let (sensor_names, target_names) = (Names::new(table, sensor, "sensor"), Names::new(table, target, "target"));
    for &row in table.rows() {
        let set = sensor_names.of(row)?.map(|name| sensors.add(&mut model.sets, row, name)).transpose()?;
        let element = target_names.of(row)?.map(|name| targets.add(&mut model.elements, row, name)).transpose()?;
        let (Some(set), Some(element)) = (set, element) else { continue };
        if !links.counts(row)? {
            continue;
        }
        let (covers, distance) = match (&links.distance, times) {
            (Some((column, gauge)), _) => {
                let distance = gauge.distance(row, *column)?;
                (distance.as_ref().is_some_and(|distance| gauge.reaches(distance)), distance)
            }
            (None, Some(column)) => reach::earliest(table, row, column).map(|time| (time.is_some(), time))?,
            (None, None) => (true, None),
        };
        if covers && (amounts.is_some() || probabilities.is_some()) && !listed.insert((set, element)) {
            let [from, to] = [sensor, target].map(|column| quoted(table.cell(row, column)));
            let second = if amounts.is_some() { "amount; add the two up" } else { "probability; combine the two" };
            return Err(table.error(row, format!("{from} gives {to} a second {second}, or keep one")));
        }
        let set = &mut model.sets[set];
        if covers {
            set.amounts.extend(amounts.map(|column| table.number(row, column, "the amount")).transpose()?);
            let probability = probabilities.map(|column| table.real(row, column, Role::Probability, 1.0));
            set.probabilities.extend(probability.transpose()?.map(Decimal::from_f64));
        }
        set.offers.extend(covers.then(|| Offer::plain(element)));
        set.distances.extend(distance.map(|distance| (element, distance)));
    }
    let (form, [from, to]) = (links.describe(), [sensor, target].map(|column| table.label(column)));
    let given = amounts.map_or(String::new(), |column| format!(" by the amount in {}", table.label(column)));
    let chance = |column| format!(" with the probability in {}", table.label(column));
    let given = given + &probabilities.map_or(String::new(), chance);
    let facts = sensors.listed() + &targets.listed();
    review::summarise(
        table.source,
        format_args!("pairs, in which column {from} covers column {to}{given}{form}{facts}"),
        &model,
    );
    if times.is_some() {
        table.source.note("a detection at any time counts; give --scenarios FILE to seek the earliest");
    } else if table.rank(sensor) > Some(Rank::OWN) || table.rank(sensor).is_none() {
        note_links(table, &model);
    }
    Ok((model, links.distance.map(|(_, gauge)| gauge.finish())))
}

/// The column of one end.
struct Names<'t> {
    table: &'t Table<'t>,
    column: usize,
    kind: &'static str,
    /// Whether -1 says that the other end has no match.
    has_unmatched: bool,
}

impl<'t> Names<'t> {
    fn new(table: &'t Table<'t>, column: usize, kind: &'static str) -> Self {
        let has_unmatched = table.ends_with(column, FEATURE_IDS) && table.cells(column).any(|cell| cell == "-1");
        if has_unmatched {
            table.source.note(format!("took -1 in column {} to mean no {kind}", table.label(column)));
        }
        Self { table, column, kind, has_unmatched }
    }

    fn of(&self, row: Row) -> Result<Option<&'t str>> {
        let name = self.table.name(row, self.column, self.kind)?;
        Ok(Some(name).filter(|&name| !self.has_unmatched || name != "-1"))
    }
}

/// The ends in each other's places. Where only a word has put the sensors second, the user may be asking for just that.
fn transposed(table: &Table, [sensor, target]: [usize; 2]) -> Result<[usize; 2]> {
    if sensor > target && table.role(sensor).is_none() && table.role(target).is_none() {
        let [first, second] = [sensor, target].map(|column| table.flag(Role::Sensor, &[column]));
        return Err(table.header_error(format!(
            "--transpose leaves it open which column holds the sensors; in its place, give {first} or {second}"
        )));
    }
    Ok([target, sensor])
}

/// Only beside a pair does the heading `amount` say this: in another table it may be a cost or a weight.
fn take_amounts(table: &Table) -> Result<Option<usize>> {
    let is_headed =
        |&column: &usize| table.role(column).is_none() && table.heading(column).eq_ignore_ascii_case("amount");
    Ok(table.take(&[Role::Amount])?.or_else(|| table.free().find(is_headed).map(|column| table.take_column(column))))
}

/// Only a flag says that a column holds each pair's chance of a detection: its usual headings may be a scenario's.
fn take_probabilities(table: &Table, optics: &Optics) -> Result<Option<usize>> {
    let Some(column) = table.take_flagged(Role::Probability)? else { return Ok(None) };
    if optics.probability.is_some() {
        let label = table.label(column);
        return Err(
            table.header_error(format!("column {label} gives each pair its probability; leave out --probability"))
        );
    }
    if table.heading(column).contains('%') {
        table.check_unit(column)?;
    }
    Ok(Some(column))
}

/// Where the two columns share names, and no row links a name to itself, the rows may be a network's links.
fn note_links(table: &Table, model: &Model) {
    let own = |name: &String| model.elements.get_index_of(name);
    let meets_itself = |(name, set): (&String, &Set)| {
        let mut met = set.offers.iter().map(|offer| offer.element).chain(set.distances.iter().map(|entry| entry.0));
        own(name).is_some_and(|own| met.any(|element| element == own))
    };
    if model.sets.keys().any(|name| own(name).is_some()) && !model.sets.iter().any(meets_itself) {
        table.source.note("each row is read one way only; if the rows are the links of a network, give --format edges");
    }
}
