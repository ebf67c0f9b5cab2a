//! Files beside the main one, and the match between their names and its names.

use anyhow::Result;
use foldhash::{HashMap, HashSet};

use super::facts::{Fact, Facts, Listing, Subject};
use super::table::evidence::prefer;
use super::table::{Rank, Role, Table};
use crate::model::{Element, Named};
use crate::words::{counted, quoted, some_of, suggestion};

/// The file whose names a side file must match.
#[derive(Clone, Copy)]
pub struct Main<'a> {
    pub name: &'a str,
    /// Whether it lists every name, so that one more in a side file is a mistake.
    pub is_complete: bool,
}

/// Takes a side file's column of names: the one that the user chose, or else the one with most of the known names.
pub fn take_names<T: Subject>(table: &Table, known: &Named<T>) -> Result<usize> {
    // Sensors that are also the targets keep their heading.
    take_names_headed(table, &[T::NAMES, &[Role::Sensor]].concat(), known)
}

/// [`take_names`], with the roles that may head the names, the best first.
pub fn take_names_headed<T>(table: &Table, roles: &[Role], known: &Named<T>) -> Result<usize> {
    let mut columns: Vec<usize> = roles.iter().flat_map(|&role| table.candidates(role)).collect();
    if let Some(&chosen) = columns.iter().find(|&&column| table.rank(column) == Some(Rank::CHOSEN)) {
        return Ok(table.take_column(chosen));
    }
    let unheaded: Vec<usize> = table.free().filter(|it| table.could_name(*it) && !columns.contains(it)).collect();
    columns.extend(unheaded);
    let matches =
        |column| table.surveyed(column).filter(|&cell| known.contains_key(cell)).collect::<HashSet<_>>().len();
    let mut counted: Vec<(usize, usize)> = columns.into_iter().map(|column| (column, matches(column))).collect();
    let most = counted.iter().map(|&(_, count)| count).max().unwrap_or(0);
    counted.retain(|&(_, count)| count == most && count > 0);
    prefer(&mut counted, |&(column, _)| !table.is_aside(column));
    let Some(&(best, _)) = counted.first() else { return table.need(roles) };
    // Ids that only count the rows match numbered names by chance.
    let is_plain = !table.has_header || table.role(best).is_some_and(|role| role != Role::Name);
    let is_rival = |&column: &usize| {
        let is_behind = table.is_counter(column) || (table.role(best).is_some() && !table.is_counter(best));
        !is_plain && !is_behind && !table.cells(column).eq(table.cells(best))
    };
    match counted.into_iter().map(|(column, _)| column).find(is_rival) {
        Some(rival) => Err(table.level(Role::Name, best, rival)),
        None => Ok(table.take_column(best)),
    }
}

/// Applies a file of costs or weights, which must list every name.
pub fn apply<T: Subject>(table: &Table, all: &mut Named<T>, main: Main) -> Result<()> {
    let names = take_names(table, all)?;
    let mut facts = Facts::take::<T>(table)?;
    let is_for_limits = facts.has(Role::Limit) && table.free().next().is_none();
    if !facts.has(T::NUMBER) && !is_for_limits {
        let roles: &[Role] = if T::NUMBER == Role::Weight { &[T::NUMBER, Role::Probability] } else { &[T::NUMBER] };
        facts.push(Fact::new(table, T::NUMBER, table.need(roles)?));
    }
    let (known, mut listing) = (all.len(), Listing::default());
    for &row in table.rows() {
        listing.enter(facts.add(all, row, table.name(row, names, T::KIND)?)?, row);
    }
    for id in (0..known).filter(|&id| all[id].is_exempt()) {
        listing.enter(id, table.rows()[0]);
    }
    check_names(&listing, table, T::NUMBER, all, known, main)?;
    let (count, names) = (counted(table.rows().len(), T::KIND), table.label(names));
    table.source.read_as(format_args!("{count} named by column {names}{}", facts.listed()));
    Ok(())
}

/// Respells a matrix's targets as the file of weights does, where they differ in case alone: they are headings, and a
/// heading's case means nothing.
pub fn match_case(table: &Table, elements: &mut Named<Element>) {
    let cells = || table.rows().iter().flat_map(|&row| (0..table.width()).map(move |column| table.cell(row, column)));
    let exact: HashSet<&str> = cells().collect();
    let spellings: HashMap<String, &str> = cells().map(|cell| (cell.to_lowercase(), cell)).collect();
    for id in 0..elements.len() {
        let name = elements.get_index(id).map_or("", |(name, _)| name);
        if let Some(&spelling) = spellings.get(&name.to_lowercase()).filter(|_| !exact.contains(name)) {
            // It fails if another target has that spelling, and the lack of a weight is then reported.
            let _ = elements.replace_index(id, spelling.into());
        }
    }
}

/// Compares the names that a side file gave a `role` for with the first `known` names, which are the main file's.
pub fn check_names<T: Subject>(
    listing: &Listing,
    table: &Table,
    role: Role,
    all: &mut Named<T>,
    known: usize,
    main: Main,
) -> Result<()> {
    let Main { name: main, is_complete } = main;
    let kind = if role == Role::Undetected { "scenario" } else { T::KIND };
    let role = if role == Role::Geometry { "position".into() } else { role.word() };
    let is_missing = |id: &usize| listing.get(*id).is_none();
    let line = (0..known).find(is_missing).and_then(|id| *all[id].line());
    let name = |id: usize| all.get_index(id).map_or("", |(name, _)| name);
    let missing: Vec<&str> = (0..known).filter(is_missing).map(name).collect();
    let extra = known..all.len();
    if let (Some(row), true) = (listing.get(known), is_complete || !missing.is_empty()) {
        let near = extra.clone().take(100).find(|&id| !suggestion(name(id), missing.iter().take(1000)).is_empty());
        let (id, row) = near.and_then(|id| Some((id, listing.get(id)?))).unwrap_or((known, row));
        let lacking = if missing.is_empty() {
            String::new()
        } else {
            format!(", and there is no {role} for {}", some_of(missing.iter().copied()))
        };
        let hint = if missing.is_empty() {
            suggestion(name(id), (0..known).map(name))
        } else {
            suggestion(name(id), &missing)
        };
        return Err(table.error(row, format!("{main} has no {kind} {}{hint}{lacking}", quoted(name(id)))));
    }
    if let Some(&first) = missing.first() {
        let hint = suggestion(first, (0..known).filter(|id| !is_missing(id)).map(name));
        let line = line.map_or(String::new(), |line| format!(", line {line}"));
        let others = if missing.len() > 1 {
            format!(", nor for {}", some_of(missing[1..].iter().copied()))
        } else {
            String::new()
        };
        let cause = format!("there is no {role} for the {kind} {} of {main}{line}{hint}{others}", quoted(first));
        return Err(table.source.error(cause));
    }
    if !extra.is_empty() {
        table.source.note(format!("{main} never mentions {}: kept, with no coverage", some_of(extra.map(name))));
    }
    Ok(())
}
