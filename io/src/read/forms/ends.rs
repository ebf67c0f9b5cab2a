//! Which two columns each row links: a sensor and a target, or two nodes of a network.
//!
//! The evidence, strongest first: flags and known headings; twin headings, such as `from_bus` and `to_bus`; in a
//! network, names that two columns share; and last the custom that names come first, if the cells bear it out.

use anyhow::{Error, Result};

use super::twins::{self, Twin};
use crate::read::table::evidence::{NAME_SUFFIXES, SENSOR_WORDS, Strength, TARGET_WORDS, prefer};
use crate::read::table::{Role, Table};

/// The names of no more columns than this are compared, each with each.
const MOST_COMPARED: usize = 30;

/// What the rows are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rows {
    Pairs,
    /// Pairs with a distance.
    Distances,
    /// A sensor and a scenario.
    Detections,
    Links,
}

impl Rows {
    pub fn of_pairs(has_radius: bool) -> Self {
        if has_radius { Self::Distances } else { Self::Pairs }
    }

    /// The roles that may head each end.
    fn roles(self) -> [&'static [Role]; 2] {
        match self {
            Self::Detections => [&[Role::Sensor], &[Role::Scenario, Role::Target]],
            _ => [&[Role::Sensor], &[Role::Target, Role::Scenario]],
        }
    }
}

/// Takes the sensors' column and the targets'.
pub fn take(table: &Table, rows: Rows) -> Result<[usize; 2]> {
    let [sensor, target] = find(table, rows)?;
    if rows == Rows::Links {
        return Ok([table.take_column(sensor), table.take_column(target)]);
    }
    Ok([table.assume(Some(sensor), Role::Sensor)?, table.assume(Some(target), rows.roles()[1][0])?])
}

pub fn find(table: &Table, rows: Rows) -> Result<[usize; 2]> {
    let headed = headed(table, rows)?;
    if let Some(twin) = best_twin(table, rows, headed)? {
        return Ok(twin.ends);
    }
    if let [Some(sensor), Some(target)] = headed {
        refuse_finer(table, Role::Sensor, sensor, target)?;
        refuse_finer(table, Role::Target, target, sensor)?;
        return Ok([sensor, target]);
    }
    if rows == Rows::Links
        && table.has_header
        && let Some(ends) = sharing_names(table, headed)?
    {
        return Ok(ends);
    }
    match headed {
        [Some(sensor), _] => Ok([sensor, partner(table, rows, Role::Target, sensor, others(table, &[sensor]))?]),
        [_, Some(target)] => Ok([partner(table, rows, Role::Sensor, target, others(table, &[target]))?, target]),
        _ => by_custom(table, rows),
    }
}

/// The twin headings that name the ends, if any do.
pub fn twin(table: &Table, rows: Rows) -> Option<Twin> {
    best_twin(table, rows, headed(table, rows).ok()?).ok()?
}

/// The columns that are headed as each end.
fn headed(table: &Table, rows: Rows) -> Result<[Option<usize>; 2]> {
    let [sensors, targets] = rows.roles();
    // With only `facility` and `origin` to choose from, the better synonym has the role and the other is its partner.
    let end = |roles: &[Role]| match (&table.candidates(roles[0])[..], others(table, &[]).len()) {
        (&[first, second], 2) if table.known_word(first) != table.known_word(second) => Ok(Some(first)),
        _ => table.strongest(roles),
    };
    Ok([end(sensors)?, end(targets)?])
}

/// The free columns that could hold names, but for some. Asides count only if there are too few without them.
fn others(table: &Table, but: &[usize]) -> Vec<usize> {
    let mut columns: Vec<usize> = table.free().filter(|&it| !but.contains(&it) && table.could_name(it)).collect();
    if columns.iter().any(|&column| names_both_ends(table, column)) {
        columns.retain(|&column| !names_both_ends(table, column) && !is_row_id(table, column));
    }
    if but.len() + columns.iter().filter(|&&column| !table.is_aside(column)).count() >= 2 {
        columns.retain(|&column| !table.is_aside(column));
    }
    columns
}

/// Whether a column names each row by its two ends, as ArcGIS's `Name` does with `Depot - Farm`.
fn names_both_ends(table: &Table, column: usize) -> bool {
    let is_headed = table.role(column) == Some(Role::Name) && table.width() > 2;
    is_headed && table.sample(column).all(|cell| cell.contains(" - ")) && !table.repeats(column)
}

fn undecided(table: &Table, columns: &[usize]) -> Error {
    let (scope, what) = if table.has_header { ("", "HEADING") } else { ("main:", "NUMBER") };
    table.header_error(format!(
        "cannot tell which two of the columns {} each row links; give --column {scope}sensor={what} --column \
         {scope}target={what}",
        table.labels(columns.iter().copied())
    ))
}

fn best_twin(table: &Table, rows: Rows, headed: [Option<usize>; 2]) -> Result<Option<Twin>> {
    let is_network = rows == Rows::Links;
    let yields_to = |twin: &Twin, end: usize| match headed[end] {
        None => true,
        Some(column) if twin.ends.contains(&column) => twin.ends[end] == column,
        Some(column) => match table.strength(column) {
            Some(Strength::Flag) => false,
            // Both ends of a link must be ids, or both names.
            _ if table.known_word(column) == table.known_word(twin.ends[end]) => is_network,
            strength => strength == Some(Strength::Vague) && (twin.names_places || is_network),
        },
    };
    let mut found = twins::of_ends(table);
    found.retain(|twin| (is_network || twin.has_direction()) && yields_to(twin, 0) && yields_to(twin, 1));
    prefer(&mut found, |twin| twin.names_nodes);
    prefer(&mut found, |twin| twin.has_direction());
    prefer(&mut found, |twin| table.shared_names(twin.ends[0], twin.ends[1]) > 0.0);
    let stands_for = |twin: &Twin, other: &Twin| (0..2).all(|end| table.determines(twin.ends[end], other.ends[end]));
    match found.iter().find(|twin| found.len() == 1 || found.iter().all(|other| stands_for(twin, other))) {
        None if !found.is_empty() => Err(undecided(table, &found.iter().flat_map(|it| it.ends).collect::<Vec<_>>())),
        twin => Ok(twin.copied()),
    }
}

/// Refuses a synonym that makes rows repeat which a finer column tells apart, as `client` may beside `room`.
fn refuse_finer(table: &Table, role: Role, end: usize, other: usize) -> Result<()> {
    let is_rival = |&column: &usize| match table.strength(end) {
        Some(Strength::Synonym) => table.role(column) == table.role(end),
        Some(Strength::Vague) => table.role(column) == table.role(end) || table.repeats(column),
        _ => false,
    };
    let is_finer = |&column: &usize| {
        table.count_pairs(column, other) > table.count_pairs(end, other) && table.determines(column, end)
    };
    let rival = others(table, &[end, other]).into_iter().filter(is_rival).find(is_finer);
    rival.map_or(Ok(()), |rival| Err(table.level(role, end, rival)))
}

/// The two columns of a network that have far more names in common than any other two.
fn sharing_names(table: &Table, headed: [Option<usize>; 2]) -> Result<Option<[usize; 2]>> {
    let mut columns = others(table, &[]);
    columns.retain(|&column| !is_row_id(table, column) && !table.has_fractions(column));
    columns.truncate(MOST_COMPARED);
    let flagged = headed.into_iter().flatten().find(|&column| table.strength(column) == Some(Strength::Flag));
    let mut shares = Vec::new();
    for (at, &second) in columns.iter().enumerate() {
        let pairs = columns[..at].iter().map(|&first| [first, second]);
        let pairs = pairs.filter(|ends| flagged.is_none_or(|column| ends.contains(&column)));
        shares.extend(pairs.map(|ends| (table.shared_names(ends[0], ends[1]), ends)));
    }
    shares.retain(|&(share, _)| share > 0.0);
    shares.sort_by(|first, second| second.0.total_cmp(&first.0));
    let is_customary = |ends: [usize; 2]| columns.starts_with(&ends) && !table.is_counter(ends[0]);
    // Links that are numbered from 1 share those numbers with the nodes by chance.
    let has_counter = |ends: [usize; 2]| flagged.is_none() && ends.iter().any(|&end| table.is_counter(end));
    match shares[..] {
        [(_, ends), _, ..] if has_counter(ends) => Err(undecided(table, &columns)),
        [(best, ends), (next, _), ..] if best < 2.0 * next && !(best > next && is_customary(ends)) => {
            Err(undecided(table, &columns))
        }
        _ => Ok(shares.first().map(|&(_, ends)| ends)),
    }
}

fn is_row_id(table: &Table, column: usize) -> bool {
    table.role(column) == Some(Role::Name) && table.is_counter(column)
}

/// Which of some columns has the `role` of one end, given the `other` end.
fn partner(table: &Table, rows: Rows, role: Role, other: usize, mut columns: Vec<usize>) -> Result<usize> {
    let is_headed = |column| table.role(column).is_some();
    prefer(&mut columns, |&column| is_headed(column) || !table.has_fractions(column));
    let counts_rows = |column| is_row_id(table, column) || (column == 0 && table.is_counter(column));
    prefer(&mut columns, |&column| !counts_rows(column));
    if rows == Rows::Distances && !table.has(Role::Distance) {
        let numbers: Vec<usize> = others(table, &[other]).into_iter().filter(|&it| table.holds_measures(it)).collect();
        prefer(&mut columns, |&column| numbers != [column]);
    }
    // What is the same on all the rows of one end describes that end.
    prefer(&mut columns, |&column| !table.repeats(other) || !table.determines(other, column));
    prefer(&mut columns, |&column| is_headed(other) && table.role(column) == Some(Role::Name) && table.repeats(column));
    let words = if role == Role::Sensor { SENSOR_WORDS } else { TARGET_WORDS };
    prefer(&mut columns, |&column| is_worded(table, column, words));
    let Some((&first, rest)) = columns.split_first() else {
        return Err(
            table.header_error(format!("no column is headed \"{role}\"; name one with --column {role}=HEADING"))
        );
    };
    let tells_rows_apart = |column| table.count_pairs(column, other) == table.variety(column).1;
    let is_behind = |&rival: &usize| {
        let is_same = table.determines(first, rival) && table.determines(rival, first) && table.repeats(first);
        let may_name_rows = !table.repeats(first) && (is_headed(first) || table.repeats(rival));
        // As `zip` is in `county,hospital,zip`, whose first two columns repeat together.
        let may_be_finer = rows != Rows::Distances && !table.has_fractions(rival) && !tells_rows_apart(first);
        is_same
            || table.variety(rival).0 == 1
            || table.is_binary(rival)
            || (tells_rows_apart(first) && !tells_rows_apart(rival) && (table.repeats(first) || !is_headed(first)))
            || (table.is_text(first) && table.is_numeric(rival) && !may_name_rows && !may_be_finer)
    };
    match rest.iter().find(|rival| table.has_header && !is_behind(rival)) {
        Some(&rival) => Err(table.level(role, first, rival)),
        None => Ok(first),
    }
}

/// Whether a heading is one of these words, alone or as in `hub_id`.
fn is_worded(table: &Table, column: usize, words: &str) -> bool {
    table.opens_with(column, words) && (table.words(column).len() == 1 || table.ends_with(column, NAME_SUFFIXES))
}

/// With no heading to go by, the first names are the sensors', unless a word such as `clinic` says otherwise.
fn by_custom(table: &Table, rows: Rows) -> Result<[usize; 2]> {
    let mut columns = others(table, &[]);
    let has_row_id = starts_with_row_id(table, &columns).ok_or_else(|| undecided(table, &columns))?;
    columns.drain(..usize::from(has_row_id));
    // Fractions come last: they are seldom names.
    let has_fractions = |column| table.role(column).is_none() && table.has_fractions(column);
    columns.sort_by_key(|&column| (has_fractions(column), !is_worded(table, column, SENSOR_WORDS)));
    let [first, second, ..] = columns[..] else { return Err(undecided(table, &table.free().collect::<Vec<_>>())) };
    if !table.has_header {
        return Ok([first, second]);
    }
    let second = partner(table, rows, Role::Target, first, columns.split_off(1))?;
    let is_reversed = is_worded(table, first, TARGET_WORDS) && !is_worded(table, second, TARGET_WORDS);
    Ok(if is_reversed { [second, first] } else { [first, second] })
}

/// Whether the first of some columns names the rows, and not one end of them. `None` if it could be either.
fn starts_with_row_id(table: &Table, columns: &[usize]) -> Option<bool> {
    let &[id, from, to, ..] = columns else { return Some(false) };
    let could_be_end = table.variety(to).0 > 1 && !table.has_fractions(to) && !table.is_binary(to);
    if !table.has_header || table.repeats(id) || table.has_fractions(from) || !could_be_end {
        return Some(false);
    }
    let is_headed = table.role(id).is_some();
    let is_network = table.shared_names(from, to) > 0.0 && (is_headed || table.shared_names(id, from) == 0.0);
    let has_more = columns.len() > 3 || table.has(Role::Distance) || table.is_text(to);
    let is_id = is_headed || (table.is_counter(id) && table.is_text(from));
    let is_evident = is_network || (is_id && has_more && (table.repeats(from) || table.is_counter(id)));
    (is_evident || !table.is_counter(id)).then_some(is_evident)
}
