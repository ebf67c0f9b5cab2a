//! A sensor a row and a target a column, or the other way round. Cells are 0 or 1, or distances.

use anyhow::Result;
use foldhash::HashSet;

use crate::model::{Element, Model, Named, Offer, Set, intern};
use crate::number::Decimal;
use crate::read::facts::{Facts, Subject};
use crate::read::reach::Gauge;
use crate::read::table::evidence::{QUANTITIES, Strength, prefer};
use crate::read::table::notation::{self, Mark, is_missing, is_number, truth};
use crate::read::table::{Rank, Role, Table};
use crate::read::{Optics, frame, review};
use crate::unit::Length;
use crate::words::quoted;

/// Up to this many columns of numbers could as well be coordinates and a height, or two ids and a distance.
const FEW_COLUMNS: usize = 3;

/// Fewer numbered places, such as `room1` to `room3`, may well have a `hall` beside them.
const LARGE_FAMILY: usize = 8;

/// Headings that start with this many of the same letters are of one family.
const STEM_LETTERS: usize = 3;

/// A family such as `coord1` and `coord2`, or R's `V1` and `V2`, is not one of places.
const COORDINATE_STEMS: &[&str] = &["coord", "koord", "utm", "pos", "v1", "v2"];

/// The column that names the rows: the first, unless only a later one is headed as names.
fn corner(table: &Table) -> usize {
    let is_first = table.heading(0).is_empty() || (table.role(0).is_some_and(Role::is_name) && !table.is_binary(0));
    let is_headed = |&column: &usize| match table.role(column).filter(|role| role.is_name()) {
        Some(role) if table.strength(column) <= Some(Strength::Own) => role != Role::Name || table.is_text(column),
        Some(role) => role != Role::Target && table.is_text(column) && !table.repeats(column),
        None => false,
    };
    if is_first { 0 } else { (0..table.width()).find(is_headed).unwrap_or(0) }
}

/// The columns that would be a matrix's cells: all but the corner, strays, text and facts such as a cost.
fn body(table: &Table) -> Vec<usize> {
    let facts = [Set::FACTS, Element::FACTS, &[Role::Limit]].concat();
    let is_fact = |column| table.role(column).is_some_and(|role| facts.contains(&role));
    let corner = (table.has_header || !table.is_numeric(0)).then(|| corner(table));
    let is_cell = |&column: &usize| Some(column) != corner && !is_fact(column) && !table.is_text(column);
    without_strays(table, (0..table.width()).filter(is_cell).collect())
}

/// Leaves out asides, such as a year, whose cells or headings are unlike the rest. A target may be called "floor".
fn without_strays(table: &Table, mut columns: Vec<usize>) -> Vec<usize> {
    let is_aside = |&&column: &&usize| table.is_aside(column) || table.ends_with(column, "total sum all");
    let (mut strays, rest): (Vec<usize>, Vec<usize>) = columns.iter().partition(is_aside);
    if strays.is_empty() || rest.len() < 2 {
        return columns;
    }
    let headings: Vec<&str> = rest.iter().map(|&column| table.heading(column)).collect();
    let are_marks = rest.iter().all(|&column| table.is_binary(column));
    let (are_rows, are_family) = (is_square(table, &headings), is_family(&headings));
    let largest = rest.iter().filter_map(|&column| range(table, column)).map(|(_, most)| most).max();
    strays.retain(|&column| {
        let heading = [table.heading(column)];
        let is_far = range(table, column).zip(largest.as_ref()).is_some_and(|((least, _), largest)| least > *largest);
        let has_other_cells =
            if are_marks { !table.is_binary(column) } else { is_far || table.is_headed(column, QUANTITIES) };
        let has_other_heading = match are_rows {
            true => !is_square(table, &heading),
            false => are_family && !is_family(&[&headings[..], &heading].concat()),
        };
        has_other_cells || has_other_heading
    });
    columns.retain(|column| strays.binary_search(column).is_err());
    columns
}

/// The one or two columns that lack a trait which all the others have. An unknown heading would name a target.
pub fn odd_columns(table: &Table) -> Vec<usize> {
    let (body, corner) = (body(table), corner(table));
    let row_names: HashSet<&str> = table.surveyed(corner).collect();
    let is_numbered = |column| table.heading(column).contains(|c: char| c.is_ascii_digit());
    let has_words =
        |column| table.sample(column).any(|cell| cell.len() > 1 && !is_number(cell) && truth(cell).is_some());
    let traits: [(usize, &dyn Fn(usize) -> bool); 4] = [
        (2, &|column| !has_words(column)),
        (FEW_COLUMNS, &|column| is_number(table.heading(column))),
        (FEW_COLUMNS, &|column| row_names.contains(table.heading(column)) && row_names.len() < body.len()),
        (LARGE_FAMILY, &is_numbered),
    ];
    let odd_by = |(least, has_trait): (usize, &dyn Fn(usize) -> bool)| {
        let (usual, odd): (Vec<usize>, Vec<usize>) = body.iter().partition(|&&column| has_trait(column));
        (usual.len() >= least * odd.len() && (1..=2).contains(&odd.len())).then_some(odd)
    };
    traits.into_iter().find_map(odd_by).filter(|_| table.has_header).unwrap_or_default()
}

/// Whether each of these headings names a row too.
fn is_square(table: &Table, headings: &[&str]) -> bool {
    let corner = corner(table);
    headings.iter().all(|heading| table.surveyed(corner).any(|name| name == *heading))
}

/// The least and the greatest of a column's first numbers.
fn range(table: &Table, column: usize) -> Option<(Decimal, Decimal)> {
    let number = |cell| notation::parse(cell, Mark::Point).or_else(|_| notation::parse(cell, Mark::Comma)).ok();
    let numbers = table.sample(column).filter_map(number);
    numbers.clone().min().zip(numbers.max())
}

/// The columns that would hold a matrix's yes and no.
pub fn marks(table: &Table) -> Vec<usize> {
    body(table).into_iter().filter(|&column| table.is_binary(column)).collect()
}

/// Whether the cells are yes and no. Any word may name a target, so only a heading over words has a say.
pub fn holds_marks(table: &Table) -> bool {
    let body = body(table);
    let marks = body.iter().filter(|&&column| table.is_binary(column)).count();
    let corner = corner(table);
    let could_name = |&column: &usize| column == corner || (table.is_text(column) && !table.is_aside(column));
    let texts: Vec<usize> = (0..table.width()).filter(could_name).collect();
    let is_verdict = |&column: &usize| matches!(table.role(column), Some(Role::Coverage | Role::Distance));
    match (marks, &texts[..]) {
        _ if texts.iter().any(|&column| table.role(column) == Some(Role::Coverage) && column != corner) => false,
        (1, [_]) => table.has_header && body.len() == 1 && !body.iter().any(is_verdict),
        (0 | 1, _) => false,
        // Two columns of names, of which the first repeats, are pairs with two flags.
        (2, &[.., first, _]) if table.repeats(first) => false,
        _ => table.width() > 2 && 2 * marks > body.len(),
    }
}

/// Whether the cells are distances: the rows have a name each, and the columns are things of one kind.
pub fn holds_distances(table: &Table, radius: Option<&Length>) -> bool {
    let (body, corner) = (body(table), corner(table));
    let is_named = table.role(corner).is_some_and(|role| role.is_name() && role != Role::Name);
    // A few places may be called "zone" or "Times Square", but none "OriginID".
    let is_property = |&&column: &&usize| match table.role(column).zip(table.rank(column)) {
        Some((_, Rank::LOOSE)) => !is_named || !table.is_text(corner),
        Some((role, rank)) => role != Role::Target || rank <= Rank::OWN || rank >= Rank::SUFFIXED,
        None => false,
    };
    if 4 * body.iter().filter(is_property).count() >= body.len() || frame::has_coordinates(table) {
        return false;
    }
    // Tables of sites and of pairs are tall.
    let is_wide = body.len() > FEW_COLUMNS || (table.is_text(corner) && body.len() > table.rows().len().max(2));
    if !table.has_header {
        return is_wide && !table.is_counter(corner) && are_alike(table, &body, radius);
    }
    let headings: Vec<&str> = body.iter().map(|&column| table.heading(column)).collect();
    if is_square(table, &headings) || headings.iter().all(|heading| is_number(heading)) {
        return true;
    }
    let has_more_text =
        (0..table.width()).any(|column| column != corner && table.is_text(column) && !table.is_aside(column));
    if is_family(&headings) {
        return !table.repeats(corner) && (body.len() > 1 || (is_named && !has_more_text));
    }
    let has_room = match body.len() {
        _ if table.repeats(corner) || (has_more_text && body.len() <= FEW_COLUMNS) => false,
        0 | 1 => false,
        2 if is_named => table.rank(corner) <= Some(Rank::OWN) && table.rows().len() <= FEW_COLUMNS,
        _ => is_named || (!table.is_numeric(corner) && (is_wide || table.heading(corner).is_empty())),
    };
    has_room && are_alike(table, &body, radius)
}

/// Whether headings are numbered, lettered in order, or share a stem, as `h1`, `B` and `Store north` may.
fn is_family(headings: &[&str]) -> bool {
    let pairs = || headings.iter().zip(&headings[1..]);
    let digits = |heading: &str| heading.matches(|c: char| c.is_ascii_digit()).collect::<String>();
    let stem = |heading: &str| heading.chars().take(STEM_LETTERS).collect::<String>();
    let follows =
        |first: &str, second: &str| matches!((first.as_bytes(), second.as_bytes()), (&[a], &[b]) if b == a + 1);
    let is_numbered = headings.iter().all(|heading| !digits(heading).is_empty())
        && (headings.len() > FEW_COLUMNS || pairs().all(|(first, second)| digits(first) != digits(second)));
    let is_lettered = headings.len() > 1 && pairs().all(|(first, second)| follows(first, second));
    let has_stem = headings.len() >= FEW_COLUMNS && pairs().all(|(first, second)| stem(first) == stem(second));
    let is_coordinate = |heading: &&str| COORDINATE_STEMS.iter().any(|stem| heading.to_lowercase().contains(stem));
    (is_numbered || is_lettered || has_stem) && (headings.len() > FEW_COLUMNS || !headings.iter().all(is_coordinate))
}

/// Whether columns measure the same thing: none is negative, and their ranges overlap or half of them span the radius.
fn are_alike(table: &Table, columns: &[usize], radius: Option<&Length>) -> bool {
    let ranges: Vec<(Decimal, Decimal)> = columns.iter().filter_map(|&column| range(table, column)).collect();
    let spans =
        |(least, most): &&(Decimal, Decimal)| radius.is_some_and(|radius| (least..most).contains(&&radius.number));
    let overlaps = |pair: &[(Decimal, Decimal)]| pair[0].0 <= pair[1].1 && pair[1].0 <= pair[0].1;
    ranges.iter().all(|(least, _)| !least.is_negative())
        && (ranges.windows(2).all(overlaps) || 2 * ranges.iter().filter(spans).count() >= ranges.len())
}

/// The rows are the targets if `transpose` or the corner says so. Returns the radius in the table's unit too.
pub fn read(table: &Table, optics: &Optics, transpose: bool) -> Result<(Model, Option<Decimal>)> {
    let (mut model, corner) = (Model::default(), corner(table));
    // A first column of 0s and 1s may be a target called "room", but "target" is the corner even above "x" and "y".
    let is_corner = !table.is_binary(corner) || table.rank(corner) <= Some(Rank::OWN);
    let by_target = transpose || (matches!(table.role(corner), Some(Role::Target | Role::Scenario)) && is_corner);
    let (cells, gauge) = match by_target {
        true => cells(table, optics, &mut model.elements, &mut model.sets)?,
        false => cells(table, optics, &mut model.sets, &mut model.elements)?,
    };
    for Cell { row, column, distance } in cells {
        let (set, element) = if by_target { (&mut model.sets[column], row) } else { (&mut model.sets[row], column) };
        if gauge.as_ref().zip(distance.as_ref()).is_none_or(|(gauge, distance)| gauge.reaches(distance)) {
            set.offers.push(Offer::plain(element));
        }
        set.distances.extend(distance.map(|distance| (element, distance)));
    }
    let content =
        gauge.as_ref().map_or("0 and 1".into(), |gauge| format!("distances that cover up to {}", gauge.radius));
    let way = match (by_target, table.role(corner)) {
        (true, _) => "a target a row",
        (false, Some(Role::Sensor)) => "a sensor a row",
        (false, _) => "a sensor a row (--transpose if the rows are the targets)",
    };
    review::summarise(table.source, format_args!("a matrix of {content}, {way}"), &model);
    Ok((model, gauge.map(Gauge::finish)))
}

/// A cell that holds a yes or a distance.
struct Cell {
    row: usize,
    column: usize,
    distance: Option<Decimal>,
}

/// Names the rows and the columns, and reads the cells.
fn cells<'t, R: Subject, C: Subject>(
    table: &'t Table<'t>,
    optics: &Optics,
    rows: &mut Named<R>,
    columns: &mut Named<C>,
) -> Result<(Vec<Cell>, Option<Gauge<'t>>)> {
    let is_own = |column| table.role(column).is_some_and(|role| R::NAMES.contains(&role));
    let mut named: Vec<usize> = table.free().filter(|&column| is_own(column) && table.holds_names(column)).collect();
    prefer(&mut named, |&column| column == corner(table));
    let names = named.first().copied();
    let names =
        names.or_else(|| table.free().find(|&column| table.is_text(column) && (column == 0 || table.is_binary(0))));
    let bare = !table.has_header && (optics.radius.is_some() || table.is_binary(0));
    let names = names.or((!bare).then_some(0)).map(|column| table.take_column(column));
    let mut facts = Facts::take::<R>(table)?;

    let mut body = Vec::new();
    let is_cell = |&column: &usize| !table.has_header || table.rows().len() < 2 || !table.is_text(column);
    for column in without_strays(table, table.free().filter(is_cell).collect()) {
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
    let gauge = optics.radius.as_ref().map(|radius| gauge(table, names, &body, radius, optics)).transpose()?;

    // A blank means 0 in a table that only marks the 1s. Beside written 0s it is a missing value.
    let (mut cells, mut blank, mut zeros) = (Vec::new(), None, false);
    for (index, &row) in table.rows().iter().enumerate() {
        let name = table.name_or_number(index, names, R::KIND)?;
        if facts.add(rows, row, &name)? < index {
            return Err(table.error(row, format!("the {} {} has two rows", R::KIND, quoted(&name))));
        }
        for (id, &column) in body.iter().enumerate() {
            let cell = |distance| Cell { row: index, column: id, distance };
            match &gauge {
                // The diagonal is often left out.
                Some(_) if is_missing(table.cell(row, column)) && table.heading(column) == name => {
                    cells.push(cell(Some(0.into())))
                }
                Some(gauge) => cells.extend(gauge.distance(row, column)?.map(|distance| cell(Some(distance)))),
                None if table.cell(row, column).is_empty() => blank = blank.or(Some((row, column))),
                None if table.yes(row, column)? => cells.push(cell(None)),
                None => zeros = true,
            }
        }
        if let (Some((row, column)), true) = (blank, zeros) {
            let cause = format!("the cell under {} is empty; it should hold 0 or 1", table.label(column));
            return Err(table.error(row, cause));
        }
    }
    Ok((cells, gauge))
}

/// Whether a square has nothing on one side of its diagonal, which more often means symmetry than no routes.
fn is_triangle(table: &Table, body: &[usize]) -> bool {
    let pairs = || (0..body.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    let is_blank = |row: usize, column: usize| is_missing(table.cell(table.rows()[row], body[column]));
    body.len() == table.rows().len()
        && body.len() >= FEW_COLUMNS
        && (pairs().all(|(earlier, later)| is_blank(earlier, later))
            || pairs().all(|(earlier, later)| is_blank(later, earlier)))
}

/// The unit of the cells is in the corner, or in brackets in every heading.
fn gauge<'t>(
    table: &'t Table<'t>,
    corner: Option<usize>,
    body: &[usize],
    radius: &Length,
    optics: &Optics,
) -> Result<Gauge<'t>> {
    if is_triangle(table, body) {
        return Err(table.header_error("half of the matrix is blank; fill it in, with inf where there is no route"));
    }
    let stated = || {
        body.iter()
            .copied()
            .filter(|&column| table.heading(column).ends_with([')', ']']) && table.unit(column).is_some())
    };
    if let Some((first, other)) =
        stated().zip(stated().skip(1)).find(|&(first, other)| table.unit(first) != table.unit(other))
    {
        return Err(table.header_error(format!(
            "{} and {} should have one unit",
            table.label(first),
            table.label(other)
        )));
    }
    let stated = stated().next().or(corner.filter(|&column| table.unit(column).is_some()));
    Gauge::new(table, stated, body, radius, optics)
}
