//! The columns of a table that links two names on each row. One that could decide coverage is used or refused.

use anyhow::Result;

use crate::read::Optics;
use crate::read::reach::Gauge;
use crate::read::table::notation::truth;
use crate::read::table::{Rank, Role, Table};
use crate::unit::Length;

/// With fewer rows, two values in a column of text are no pattern.
const PATTERN_ROWS: usize = 4;

/// The columns that are headed as the sensors' and the targets', and the others that could hold names.
fn candidates(table: &Table) -> ([Option<usize>; 2], Vec<usize>) {
    let first = |roles: &[Role]| roles.iter().find_map(|&role| table.candidates(role).first().copied());
    let known = [first(&[Role::Sensor]), first(&[Role::Target, Role::Scenario])];
    let could_name = |&column: &usize| {
        !known.contains(&Some(column)) && table.role(column).is_none_or(Role::is_name) && !table.is_blank(column)
    };
    (known, table.free().filter(could_name).collect())
}

/// Whether the first candidate names the rows, and not one end of them. `None` if it could be either.
fn starts_with_row_id(table: &Table, known: [Option<usize>; 2], rest: &[usize]) -> Option<bool> {
    let could_be_end = |column| table.variety(column).0 > 1 && !table.has_fractions(column) && !table.is_binary(column);
    match (rest, known) {
        (&[id, ..], _) if !table.has_header || table.repeats(id) => Some(false),
        (&[id, from, to, ..], [None, None]) if !table.has_fractions(from) && could_be_end(to) => {
            let is_headed = table.role(id).is_some();
            let is_network = table.share_names(from, to) && (is_headed || !table.share_names(id, from));
            let has_more = rest.len() > 3 || table.has(Role::Distance) || table.is_text(to);
            let is_id = is_headed || (table.is_counter(id) && table.is_text(from));
            let is_evident = is_network || (is_id && has_more && (table.repeats(from) || table.is_counter(id)));
            (is_evident || !table.is_counter(id)).then_some(is_evident)
        }
        (&[id, other, ..], [None, Some(_)] | [Some(_), None]) => {
            Some(table.is_counter(id) && table.repeats(other) && could_be_end(other))
        }
        _ => Some(false),
    }
}

/// The sensors' column and the targets': those with such headings, or else the first that could hold names.
fn ends(table: &Table) -> [Option<usize>; 2] {
    let (known, mut rest) = candidates(table);
    let Some(has_row_id) = starts_with_row_id(table, known, &rest) else { return known };
    rest.drain(..usize::from(has_row_id));
    // Beside a column that is headed as one end, `name` is the other. Fractions come last: they are seldom names.
    let has_one = known.iter().any(Option::is_some);
    rest.sort_by_key(|&column| {
        let is_headed = has_one && table.role(column) == Some(Role::Name) && !table.is_counter(column);
        (!is_headed, table.role(column).is_none() && table.has_fractions(column))
    });
    let mut rest = rest.into_iter();
    known.map(|column| column.or_else(|| rest.next()))
}

pub fn take_ends(table: &Table) -> Result<[usize; 2]> {
    let [sensor, target] = ends(table);
    if sensor.or(target).is_none() {
        let fix = "give --column sensor=HEADING --column target=HEADING";
        return Err(table.header_error(format!("cannot tell which two columns each row links; {fix}")));
    }
    let take = |column, roles: &[Role]| table.take(roles)?.map_or_else(|| table.assume(column, roles[0]), Ok);
    Ok([take(sensor, &[Role::Sensor])?, take(target, &[Role::Target, Role::Scenario])?])
}

/// Whether a table's coordinates are those of one end of its pairs, and not of each row.
pub fn carry_positions(table: &Table) -> bool {
    let mut coordinates = (0..table.width()).filter(|&column| table.role(column).is_some_and(Role::is_coordinate));
    let [Some(sensor), Some(target)] = ends(table) else { return false };
    table.repeats(sensor)
        && table.repeats(target)
        && coordinates.next().is_some_and(|column| table.describes(column, sensor) || table.describes(column, target))
}

/// Whether two columns plainly hold names. Numbers under unknown headings could as well be coordinates.
pub fn are_evident(table: &Table, has_radius: bool) -> bool {
    let [Some(sensor), Some(target)] = ends(table) else { return false };
    let is_plain = |column| table.role(column).is_some() || !table.is_numeric(column);
    let is_id = |column| is_plain(column) || !table.has_fractions(column);
    let is_measured = !has_radius || !table.has_header || table.has(Role::Distance);
    match table.width() {
        2 => !has_radius && (is_id(sensor) || is_id(target)),
        // A row for each thing, with its kind and a number, is no table of pairs.
        _ if table.has_header
            && !table.repeats(sensor)
            && !table.has(Role::Distance)
            && table.role(target).is_none() =>
        {
            false
        }
        _ if is_plain(target) && (is_plain(sensor) || is_measured) => true,
        _ => {
            is_id(sensor)
                && is_id(target)
                && is_measured
                && table.repeats(sensor)
                && (table.has_header || table.repeats(target))
        }
    }
}

/// Whether a column is headed as, and holds, a yes or a no for each pair.
pub fn has_verdict(table: &Table) -> bool {
    table.width() > 2 && table.candidates(Role::Coverage).iter().any(|&column| table.is_binary(column))
}

pub struct Links<'t> {
    table: &'t Table<'t>,
    pub ends: [usize; 2],
    /// It says whether a row counts.
    pub verdict: Option<usize>,
    pub distance: Option<(usize, Gauge<'t>)>,
}

impl<'t> Links<'t> {
    pub fn take(table: &'t Table<'t>, optics: &Optics) -> Result<Self> {
        let mut links =
            Self { table, ends: take_ends(table)?, verdict: table.take(&[Role::Coverage])?, distance: None };
        if let Some(radius) = &optics.radius {
            let column = links.take_distance(radius)?;
            links.distance = Some((column, Gauge::new(table, Some(column), &[column], radius, optics)?));
        }
        Ok(links)
    }

    /// Whether a column says something of a sensor or of a target, and not of the pair.
    fn is_attribute(&self, column: usize) -> bool {
        self.ends.iter().any(|&end| self.table.describes(column, end))
    }

    fn is_row_id(&self, column: usize) -> bool {
        self.ends.iter().all(|&end| column < end) && self.table.is_counter(column)
    }

    fn take_distance(&self, radius: &Length) -> Result<usize> {
        let table = self.table;
        let dimension = radius.unit.map(|unit| unit.dimension);
        let headed = table.candidates(Role::Distance);
        let alike: Vec<usize> = headed
            .iter()
            .copied()
            .filter(|&column| dimension.is_some() && table.dimension(column) == dimension)
            .collect();
        if let ([column], false) = (&alike[..], table.best_rank(Role::Distance) == Some(Rank::CHOSEN)) {
            return Ok(table.take_column(*column));
        }
        if let Some(column) = table.take(&[Role::Distance, Role::Times])? {
            return Ok(column);
        }
        let varies = |column| table.variety(column).0 > 1;
        let numbers = |role: &dyn Fn(Option<Role>) -> bool| {
            let is_other = |column| {
                self.is_row_id(column) || (varies(column) && (table.is_binary(column) || self.is_attribute(column)))
            };
            table
                .free()
                .filter(|&column| role(table.role(column)) && table.holds_measures(column) && !is_other(column))
                .collect()
        };
        let mut found: Vec<usize> = numbers(&|role| role.is_none());
        if found.is_empty() {
            // Routing tools call a distance a cost, and graph libraries a weight.
            found = numbers(&|role| matches!(role, Some(Role::Cost | Role::Weight)));
            found.retain(|&column| varies(column) || !self.is_attribute(column));
        }
        match found[..] {
            [first, second, ..] => {
                let (first, second) = (table.label(first), table.label(second));
                Err(table.header_error(format!(
                    "{first} or {second} could be the distance; choose with --column distance=HEADING, or if they are \
                     coordinates, give --column x=HEADING --column y=HEADING"
                )))
            }
            _ => table.assume(found.first().copied(), Role::Distance),
        }
    }

    /// Refuses a free column that could decide which pairs count. With `may_drop_lengths`, distances are only noted.
    pub fn check_rest(&self, may_drop_lengths: bool) -> Result<()> {
        let table = self.table;
        let is_length = |column| table.role(column) == Some(Role::Distance) && table.holds_measures(column);
        let mut free: Vec<usize> = table.free().filter(|&column| !table.is_blank(column)).collect();
        free.sort_by_key(|&column| !is_length(column));
        for column in free {
            let label = table.label(column);
            let (values, rows) = table.variety(column);
            let is_open = || {
                let is_unknown = table.role(column).is_none_or(|role| !role.is_name() && !role.is_coordinate());
                is_unknown && (values > 1 || rows == 1) && !self.is_row_id(column) && !self.is_attribute(column)
            };
            if is_length(column) || (!table.is_binary(column) && table.holds_measures(column) && is_open()) {
                match &self.distance {
                    Some(_) if !is_length(column) => {}
                    Some((used, _)) => table.source.note(format!(
                        "the radius applies to {}; give --column distance={label} to apply it to that",
                        table.label(*used)
                    )),
                    None if may_drop_lengths => {
                        table.source.note(format!("give --radius to measure along column {label}"))
                    }
                    None => {
                        let fix = format!("give --radius, or --column ignore={label} if every row counts");
                        return Err(table.header_error(format!("column {label} could hold distances or times: {fix}")));
                    }
                }
            } else if !table.has_header {
                return Err(table.header_error(format!("column {label} has no heading to say what it holds")));
            } else if self.verdict.is_none() && table.is_text(column) && self.is_pattern(values, rows) && is_open() {
                return Err(undecided(table, column));
            }
        }
        refuse_verdicts(table)
    }

    /// Whether a column with so many different words could be a yes or no in a language or a code that is not known.
    fn is_pattern(&self, values: usize, rows: usize) -> bool {
        let lists_every_pair = self.ends.iter().map(|&end| self.table.variety(end).0).product::<usize>() <= rows;
        self.distance.is_none() && rows >= PATTERN_ROWS && (values == 2 || (lists_every_pair && 2 * values <= rows))
    }

    /// How the table was read, for its summary.
    pub fn describe(&self) -> String {
        let verdict = self.verdict.map(|column| format!("{} is yes", self.table.label(column)));
        let distance = self.distance.as_ref();
        let distance =
            distance.map(|(column, gauge)| format!("{} is at most {}", self.table.label(*column), gauge.radius));
        let tests: Vec<String> = verdict.into_iter().chain(distance).collect();
        if tests.is_empty() { String::new() } else { format!(" where {}", tests.join(" and ")) }
    }
}

/// Refuses a free column of yes and no. Only its heading could say which of the two means that a row counts.
pub fn refuse_verdicts(table: &Table) -> Result<()> {
    let is_verdict = |&column: &usize| {
        let answers = || table.cells(column).map(|cell| truth(cell) == Some(true));
        let is_unknown = table.role(column).is_none_or(|role| role == Role::Coverage);
        is_unknown && table.is_binary(column) && answers().any(|yes| yes) && answers().any(|yes| !yes)
    };
    table.free().find(is_verdict).map_or(Ok(()), |column| Err(undecided(table, column)))
}

fn undecided(table: &Table, column: usize) -> anyhow::Error {
    let label = table.label(column);
    table.header_error(format!(
        "column {label} could say which rows count; give --column coverage={label} if a yes or a 1 there means covered, \
         or --column ignore={label}"
    ))
}
