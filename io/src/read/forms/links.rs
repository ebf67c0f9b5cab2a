//! The columns of a table that links two names on each row. One that shows signs of deciding coverage is used or refused.

use anyhow::{Error, Result};

use super::ends::{self, Rows};
use crate::read::Optics;
use crate::read::reach::Gauge;
use crate::read::table::evidence::{Strength, TALLIES, prefer};
use crate::read::table::notation::{self, is_number, truth};
use crate::read::table::{Role, Row, Table};
use crate::unit::{Dimension, Length};
use crate::words::quoted;

pub struct Links<'t> {
    table: &'t Table<'t>,
    rows: Rows,
    pub ends: [usize; 2],
    /// Columns that say whether a row counts, each with the answer by which it does.
    verdicts: Vec<(usize, bool)>,
    pub distance: Option<(usize, Gauge<'t>)>,
}

impl<'t> Links<'t> {
    pub fn take(table: &'t Table<'t>, rows: Rows, optics: &Optics) -> Result<Self> {
        let mut links = Self { table, rows, ends: ends::take(table, rows)?, verdicts: Vec::new(), distance: None };
        for (role, answer) in [(Role::Coverage, true), (Role::Blocked, false)] {
            links.verdicts.extend(table.take(&[role])?.map(|column| (column, answer)));
        }
        if let Some(radius) = &optics.radius {
            let column = links.take_distance(radius)?;
            let gauge = match rows {
                Rows::Links => Gauge::of_links(table, column, radius, optics)?,
                _ => Gauge::new(table, Some(column), &[column], radius, optics)?,
            };
            links.distance = Some((column, gauge));
        }
        Ok(links)
    }

    /// Whether the verdicts on a row let it count.
    pub fn counts(&self, row: Row) -> Result<bool> {
        let mut counts = true;
        for &(column, answer) in &self.verdicts {
            counts &= self.verdict(row, column)? == answer;
        }
        Ok(counts)
    }

    /// A blank is a no in a column that only marks the yeses. Beside a written no it is a missing value.
    fn verdict(&self, row: Row, column: usize) -> Result<bool> {
        let (table, cell) = (self.table, self.table.cell(row, column));
        let only_marks = || table.sample(column).all(|cell| cell.is_empty() || cell.eq_ignore_ascii_case("x"));
        notation::verdict(cell).or_else(|| (cell.is_empty() && only_marks()).then_some(false)).ok_or_else(|| {
            let (label, ignore) = (table.label(column), table.flag(Role::Ignore, &[column]));
            let measure = match is_number(cell) {
                true => format!("--radius and {} for distances, or ", table.flag(Role::Distance, &[column])),
                false => String::new(),
            };
            let fix = format!("give {measure}{ignore} if every row counts");
            table.error(row, format!("column {label} should hold 0 or 1, not {}; {fix}", quoted(cell)))
        })
    }

    /// Whether a column says something of a sensor or of a target, and not of the pair.
    fn is_attribute(&self, column: usize) -> bool {
        self.ends.iter().any(|&end| self.table.describes(column, end))
    }

    fn is_row_id(&self, column: usize) -> bool {
        self.ends.iter().all(|&end| column < end) && self.table.is_counter(column)
    }

    fn varies(&self, column: usize) -> bool {
        self.table.variety(column).0 > 1
    }

    /// Whether a column's heading says that it measures the pairs, and not one end as `focal_length` does.
    fn is_headed_as_distance(&self, column: usize) -> bool {
        let table = self.table;
        let is_of_one_end = || self.varies(column) && self.is_attribute(column);
        table.role(column) == Some(Role::Distance)
            && (table.strength(column) < Some(Strength::Word) || !is_of_one_end())
    }

    fn take_distance(&self, radius: &Length) -> Result<usize> {
        let table = self.table;
        let mut headed = table.candidates(Role::Distance);
        headed.retain(|&column| self.is_headed_as_distance(column));
        let is_flagged = headed.iter().any(|&column| table.strength(column) == Some(Strength::Flag));
        if let Some(unit) = radius.unit.filter(|_| !is_flagged) {
            prefer(&mut headed, |&column| table.dimension(column) == Some(unit.dimension));
        }
        if let Some(column) = table.choose(Role::Distance, headed)? {
            return Ok(table.take_column(column));
        }
        if let Some(column) = table.take(&[Role::Times])? {
            return Ok(column);
        }
        match self.unheaded_distances()[..] {
            [first, second, ..] => {
                let (first, second) = (table.label(first), table.label(second));
                Err(table.header_error(format!(
                    "{first} or {second} could be the distance; choose with --column distance=HEADING, or if they are \
                     coordinates, give --column x=HEADING --column y=HEADING"
                )))
            }
            [column] => table.assume(Some(column), Role::Distance),
            [] => table.assume(table.candidates(Role::Distance).first().copied(), Role::Distance),
        }
    }

    /// The columns of numbers that could be the distance, though their headings do not say so.
    fn unheaded_distances(&self) -> Vec<usize> {
        let table = self.table;
        let is_other = |column| {
            let is_label = self.is_row_id(column) || table.is_aside(column);
            is_label || (self.varies(column) && (table.is_binary(column) || self.is_attribute(column)))
        };
        let numbers = table.free().filter(|&column| table.holds_measures(column) && !is_other(column));
        let unknown: Vec<usize> = numbers.clone().filter(|&column| table.role(column).is_none()).collect();
        // Routing tools call a distance a cost, and graph libraries a weight.
        let is_misnamed = |&column: &usize| {
            let owner = match table.role(column).filter(|_| table.strength(column) != Some(Strength::Flag)) {
                Some(Role::Cost) => self.ends[0],
                Some(Role::Weight) => self.ends[1],
                _ => return false,
            };
            match unknown[..] {
                [] => self.varies(column) || !self.is_attribute(column),
                _ => self.rows == Rows::Links || !table.determines(owner, column),
            }
        };
        unknown.iter().copied().chain(numbers.filter(is_misnamed)).collect()
    }

    /// Refuses a free column that shows signs of deciding which pairs count.
    pub fn check_rest(&self) -> Result<()> {
        let table = self.table;
        let free: Vec<usize> = table.free().filter(|&column| !table.is_blank(column)).collect();
        let measures: Vec<usize> = free.iter().copied().filter(|&column| self.shows_distances(column)).collect();
        if let Some(&first) = measures.first() {
            let (label, flag) = (table.label(first), table.flag(Role::Distance, &[first]));
            match &self.distance {
                Some(_) if !self.is_headed_as_distance(first) => {}
                Some((used, _)) => table
                    .source
                    .note(format!("the radius applies to {}; give {flag} to apply it to that", table.label(*used))),
                None if self.rows == Rows::Links => {
                    table.source.note(format!("give --radius to measure along column {label}"))
                }
                None => {
                    let fix = format!("give --radius, or {} if every row counts", table.flag(Role::Ignore, &measures));
                    return Err(table.header_error(format!("column {label} could hold distances or times: {fix}")));
                }
            }
        }
        for column in free.into_iter().filter(|column| !measures.contains(column)) {
            self.check_other(column)?;
        }
        Ok(())
    }

    /// Whether a column's heading or cells, or the lack of anything else to tell the pairs apart, make it a measure.
    fn shows_distances(&self, column: usize) -> bool {
        let table = self.table;
        let is_of_times = table.role(self.ends[1]) == Some(Role::Scenario) && table.holds_number_lists(column);
        let is_shown = || {
            let has_unit = table.unit(column).is_some_and(|unit| unit.dimension != Dimension::Angle);
            let is_named = has_unit || table.role(column) == Some(Role::Impact) || !table.has_header;
            is_named || !table.is_numeric(column) || self.lacks_a_test()
        };
        let is_unheaded = || !table.is_binary(column) && self.is_open(column) && !table.is_aside(column) && is_shown();
        is_of_times || (table.holds_measures(column) && (self.is_headed_as_distance(column) || is_unheaded()))
    }

    /// Whether a column says something unknown about each pair.
    fn is_open(&self, column: usize) -> bool {
        let table = self.table;
        let is_unknown = table.role(column).is_none_or(|role| !role.is_name() && !role.is_coordinate());
        let tells_apart = self.varies(column) || table.rows().len() == 1;
        is_unknown && tells_apart && !self.is_row_id(column) && !self.is_attribute(column)
    }

    /// Whether every sensor would cover every target, unless some column says otherwise.
    fn lacks_a_test(&self) -> bool {
        self.verdicts.is_empty() && self.distance.is_none() && self.table.lists_every_pair(self.ends)
    }

    fn check_other(&self, column: usize) -> Result<()> {
        let (table, label) = (self.table, self.table.label(column));
        let ignore = table.flag(Role::Ignore, &[column]);
        let is_unknown = table.role(column).is_none() && !table.is_aside(column);
        if is_unknown {
            table.check_formulas(column)?;
        }
        let holds_states = || self.verdicts.is_empty() && holds_states(table, column) && self.is_open(column);
        if holds_yes_and_no(table, column) || holds_states() {
            let [covered, blocked] = [Role::Coverage, Role::Blocked].map(|role| table.flag(role, &[column]));
            let yes = quoted(table.cells(column).find(|cell| notation::verdict(cell) == Some(true)).unwrap_or("1"));
            return Err(table.header_error(format!(
                "column {label} could say which rows count; give {covered} if {yes} there means covered, {blocked} if \
                 it means not covered, or {ignore} if every row counts"
            )));
        }
        if !table.has_header {
            return Err(table.header_error(format!(
                "column {label} has no heading to say what it holds; add a header, or give {ignore} to leave it out"
            )));
        }
        if self.ends.iter().any(|&end| continues(table, column, end)) {
            return Err(table.header_error(format!(
                "column {label} could hold more names; give each pair a row of its own, or give {ignore} to leave it out"
            )));
        }
        if self.verdicts.is_empty() && denies_some_pairs(table, column) && self.is_open(column) {
            return Err(undecided(table, column));
        }
        let (values, rows) = table.variety(column);
        if is_unknown && table.is_text(column) && 2 * values <= rows && self.lacks_a_test() && self.is_open(column) {
            return Err(undecided(table, column));
        }
        let is_unmeasured = self.distance.is_none() && self.rows != Rows::Links;
        if is_unknown && is_unmeasured && table.is_numeric(column) && self.is_open(column) {
            let flag = table.flag(Role::Distance, &[column]);
            table.source.note(format!("if column {label} holds distances or times, give --radius and {flag}"));
        }
        Ok(())
    }

    /// How the table was read, for its summary.
    pub fn describe(&self) -> String {
        let verdict = |&(column, answer): &(usize, bool)| {
            format!("{} is {}", self.table.label(column), if answer { "yes" } else { "no" })
        };
        let distance = self.distance.as_ref();
        let distance =
            distance.map(|(column, gauge)| format!("{} is at most {}", self.table.label(*column), gauge.radius));
        let tests: Vec<String> = self.verdicts.iter().map(verdict).chain(distance).collect();
        if tests.is_empty() { String::new() } else { format!(" where {}", tests.join(" and ")) }
    }
}

/// Whether a column has both answers, under a heading that does not say which of them means that a row counts.
fn holds_yes_and_no(table: &Table, column: usize) -> bool {
    let answers = || table.cells(column).map(|cell| truth(cell) == Some(true));
    let is_unknown = table.role(column).is_none_or(|role| matches!(role, Role::Coverage | Role::Blocked));
    // A floor may be 0 or 1, but a status that is 0 or 1 says whether something is in use.
    let is_aside = table.is_aside(column) && !table.ends_with(column, "status valid");
    is_unknown && !is_aside && table.is_binary(column) && answers().any(|yes| yes) && answers().any(|yes| !yes)
}

/// Whether a column mostly holds opposites such as `open` and `closed`.
fn holds_states(table: &Table, column: usize) -> bool {
    let has = |wanted| table.cells(column).any(|cell| notation::verdict(cell) == Some(wanted));
    let is_state = |cell: &str| !is_number(cell) && notation::verdict(cell).is_some();
    !table.is_binary(column) && table.is_mostly(column, is_state) && has(true) && has(false)
}

/// Whether a column counts a pair's detections, or gives their chance, and some of those are 0.
fn denies_some_pairs(table: &Table, column: usize) -> bool {
    let is_nought = |cell: &str| cell.starts_with('0') && truth(cell) == Some(false);
    table.is_headed(column, TALLIES) && table.cells(column).any(is_nought)
}

/// Whether a column is headed as one more of an end's kind, as `target_2` is beside `target`, and shares its names.
fn continues(table: &Table, column: usize, end: usize) -> bool {
    let stem = |column| table.words(column).concat().trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    stem(column) == stem(end) && table.shared_names(column, end) > 0.0
}

/// Refuses a free column of yes and no, in a form that has no use for one.
pub fn refuse_verdicts(table: &Table) -> Result<()> {
    let verdict = table.free().find(|&column| holds_yes_and_no(table, column));
    verdict.map_or(Ok(()), |column| Err(undecided(table, column)))
}

fn undecided(table: &Table, column: usize) -> Error {
    let (label, ignore) = (table.label(column), table.flag(Role::Ignore, &[column]));
    table.header_error(format!(
        "column {label} could say which rows count; remove those that do not, or give {ignore} if every row counts"
    ))
}
