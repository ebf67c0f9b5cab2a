//! The signs that a table's rows are pairs, lists, sites or the links of a network.

use anyhow::Result;
use foldhash::HashSet;

use super::forms::ends::{self, Rows};
use super::forms::twins::Twin;
use super::forms::{items, matrix};
use super::table::evidence::{Strength, Twinning};
use super::table::{Role, Table};
use super::{Format, frame};

/// Whether two columns are headed as names, and one of them as the targets.
pub fn has_two_ends(table: &Table) -> bool {
    let names: Vec<usize> = (0..table.width()).filter(|&column| table.holds_names(column)).collect();
    // Beside an item's cost and value, or a sensor's list of targets, a `zone` only says where it is.
    let is_item = |&column: &usize| table.known_word(column) == "item?" && !table.repeats(column);
    let is_textbook = !table.has(Role::Sensor) && items::are_as_in_textbooks(table);
    let is_knapsack = is_textbook || (names.iter().any(is_item) && items::are_headed(table));
    let is_complete = is_knapsack || has_typed_lists(table);
    let is_target = |&column: &usize| {
        let is_vague = table.strength(column) == Some(Strength::Vague);
        matches!(table.role(column), Some(Role::Target | Role::Scenario)) && !(is_vague && is_complete)
    };
    names.len() > 1 && names.iter().any(is_target)
}

/// Whether a column holds each sensor's targets in brackets.
pub fn has_lists(table: &Table) -> bool {
    let is_meant = |column| match table.role(column) {
        Some(role) => matches!(role, Role::Coverage | Role::Target | Role::Scenario) || !has_two_ends(table),
        None => !table.is_aside(column) && !has_two_ends(table),
    };
    !frame::has_coordinates(table) && (0..table.width()).any(|column| table.holds_lists(column) && is_meant(column))
}

/// Whether a column is headed as each sensor's targets, and does not hold a yes or a no for each pair.
pub fn has_typed_lists(table: &Table) -> bool {
    let columns = table.candidates(Role::Coverage);
    let has_verdict = table.width() > 2 && columns.iter().any(|&column| table.is_binary(column));
    !has_verdict && columns.iter().any(|&column| table.strength(column) < Some(Strength::Word))
}

/// Whether two columns plainly hold names. Numbers under unknown headings could as well be coordinates.
pub fn are_pairs(table: &Table, rows: Rows) -> bool {
    let Ok([sensor, target]) = ends::find(table, rows) else { return false };
    let is_plain = |column| table.role(column).is_some() || !table.is_numeric(column);
    let is_id = |column| is_plain(column) || !table.has_fractions(column);
    let has_radius = rows == Rows::Distances;
    let is_measured = !has_radius || !table.has_header || table.has(Role::Distance);
    let has_more = (0..table.width()).any(|column| ![sensor, target].contains(&column) && !table.is_aside(column));
    let has_aside_end = table.is_aside(sensor) || table.is_aside(target);
    if table.width() == 2 || !(has_more || has_aside_end) {
        return !has_radius && (is_id(sensor) || is_id(target));
    }
    // A row for each thing, with its kind and a number, is no table of pairs.
    if table.has_header && !table.repeats(sensor) && !table.has(Role::Distance) && table.role(target).is_none() {
        return false;
    }
    let are_named = is_plain(target) && (is_plain(sensor) || is_measured);
    let ids_recur = table.repeats(sensor) && (table.has_header || table.repeats(target));
    are_named || (is_id(sensor) && is_id(target) && is_measured && ids_recur)
}

/// Refuses pairs whose targets may be lists that were typed, such as `gate; yard`.
pub fn refuse_typed_lists(table: &Table) -> Result<()> {
    let Ok([sensor, target]) = ends::find(table, Rows::Pairs) else { return Ok(()) };
    let has_lists = table.sample(target).any(|cell| cell.contains([';', ','])) && !table.repeats(sensor);
    if !has_lists {
        return Ok(());
    }
    // Names such as "Salem, OR" share their parts too, but not with a whole name.
    let names: HashSet<&str> = table.surveyed(target).collect();
    let is_list = |cell: &str| {
        cell.contains(';') || (cell.contains(',') && cell.split(',').any(|part| names.contains(part.trim())))
    };
    if names.iter().any(|cell| is_list(cell)) {
        let fix = "give --format lists if they are, or --format pairs if each is one name";
        return Err(table.header_error(format!("the cells of column {} could be lists; {fix}", table.label(target))));
    }
    Ok(())
}

/// Refuses a matrix with a column that is plainly not one of a kind with the rest.
pub fn refuse_odd_column(table: &Table) -> Result<()> {
    let odd = matrix::odd_columns(table);
    if odd.is_empty() {
        return Ok(());
    }
    let (ignore, labels) = (table.flag(Role::Ignore, &odd), table.labels(odd.into_iter()));
    Err(table.header_error(format!(
        "the matrix's other columns are unlike {labels}; give --format matrix if all are part of it, or {ignore}"
    )))
}

/// The form of a table that has a knapsack's headings, and may have a matrix's cells.
pub fn knapsack_or_matrix(table: &Table) -> Result<Format> {
    let marks = matrix::marks(table);
    let gains = table.candidates(Role::Weight).into_iter().find(|&column| !table.is_binary(column));
    match gains {
        _ if !matrix::holds_marks(table) || (marks.len() < 2 && gains.is_some()) => Ok(Format::Items),
        None => Ok(Format::Matrix),
        Some(gains) => Err(table.header_error(format!(
            "the columns {} could be targets; give --format matrix {} if they are, or --format items for a knapsack",
            table.labels(marks.into_iter()),
            table.flag(Role::Ignore, &[gains])
        ))),
    }
}

/// Whether each row of a table with coordinates is a site, and not a pair with the position of one end.
pub fn are_sites(table: &Table, rows: Rows) -> Result<bool> {
    let refuse = |sign: String| {
        let fix = "give --format positions if each row is a site, or --format distances if it is a pair";
        Err(table.header_error(format!("{sign}; {fix}")))
    };
    let distance = table.candidates(Role::Distance).first().copied();
    let is_linked = has_two_ends(table) || ends::twin(table, rows).is_some_and(|twin| twin.names_places);
    let Ok([sensor, target]) = ends::find(table, rows) else { return Ok(distance.is_none() || !is_linked) };
    // A layer of sites may have been given the nearest feature of another, and the distance to it.
    let are_plain = table.role(sensor) == Some(Role::Sensor)
        && [sensor, target].iter().all(|&end| table.strength(end) != Some(Strength::Vague));
    if let Some(distance) = distance {
        let is_stated = table.strength(distance) < Some(Strength::Word);
        if is_linked && !table.repeats(sensor) && !(are_plain && is_stated) {
            return refuse(format!("both the coordinates and column {} could say what is near", table.label(distance)));
        }
        if is_linked || (is_stated && table.repeats(sensor) && !table.is_aside(target)) {
            return Ok(false);
        }
    }
    let is_place = |&column: &usize| table.role(column).is_some_and(Role::is_coordinate);
    let coordinates: Vec<usize> = (0..table.width()).filter(is_place).collect();
    let has_position = |end| !table.is_aside(end) && coordinates.iter().all(|&column| table.describes(column, end));
    let are_pairs = table.repeats(sensor) && table.repeats(target);
    if are_pairs && !coordinates.is_empty() && (has_position(sensor) || has_position(target)) {
        return refuse("names come again and again with the same position".into());
    }
    Ok(true)
}

/// Refuses rows that may be the links of a network. As pairs they would run one way, and no node would see itself.
pub fn refuse_network(table: &Table) -> Result<()> {
    // A site, an item or a pair may have a start and an end too.
    let has_other_use = |twin: &Twin| {
        let is_knapsack = items::are_headed(table) && !has_two_ends(table);
        let has_other_ends = table.role(twin.ends[0]).is_none() && ends::twin(table, Rows::Pairs).is_none();
        let is_site = frame::axes(table).is_some() && !table.has(Role::X2);
        is_site || is_knapsack || has_typed_lists(table) || has_other_ends
    };
    let twin = ends::twin(table, Rows::Links).filter(|twin| match twin.twinning {
        Twinning::Trip => false,
        Twinning::Arrow => twin.names_nodes || !has_other_use(twin),
        Twinning::Numbering => twin.names_nodes && !twin.ends.iter().any(|&end| table.is_binary(end)),
    });
    let Some(twin) = twin else { return Ok(()) };
    let [from, to] = twin.ends;
    let is_flagged = twin.ends.iter().any(|&end| table.strength(end) == Some(Strength::Flag));
    let has_lengths = (0..table.width()).any(|column| table.opens_with(column, "length"));
    let are_linked = table.shared_names(from, to) > 0.0 || (twin.names_nodes && has_lengths);
    // r5py's origins and destinations may each be numbered from 0.
    let is_routed = !twin.names_nodes && (0..table.width()).any(|column| table.is_headed(column, "traveltime"));
    if is_flagged || (is_routed && twin.names_places) || !are_linked || table.lists_every_pair(twin.ends) {
        return Ok(());
    }
    // A table of distances has each place's distance from itself, or each trip in both directions.
    let pairs = table.pairs(from, to);
    let loops = pairs.iter().filter(|(first, second)| first == second).count();
    let has_returns = pairs.iter().any(|&(first, second)| pairs.contains(&(second, first)));
    let starts = table.variety(from).0;
    let is_complete = has_returns && pairs.len() >= starts * (starts - 1);
    let is_network = if twin.names_nodes || has_lengths { 2 * loops < starts && !is_complete } else { !has_returns };
    if !is_network {
        return Ok(());
    }
    let (from, to) = (table.label(from), table.label(to));
    Err(table.header_error(format!(
        "columns {from} and {to} may hold nodes; give --format edges if the rows are the links of a network, or --format \
         pairs if each says that the first covers the second"
    )))
}
