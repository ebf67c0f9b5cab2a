//! Recognises the form of a file from its content.

use anyhow::Result;

use super::forms::ends::{self, Rows};
use super::forms::{areas, benchmarks, items, matrix};
use super::table::{Role, Table, is_geojson};
use super::tokens::Tokens;
use super::{Format, Side, Source, Sources, frame, pace, shapes};
use crate::unit::Length;

pub fn is_json(source: &Source) -> bool {
    let mut chars = source.text.trim_start().chars();
    match chars.next() {
        Some('{') => true,
        Some('/') => matches!(chars.next(), Some('/' | '*')),
        Some('[') => !chars.next().is_some_and(char::is_alphabetic),
        _ => false,
    }
}

/// Whether JSON has the keys of a map's layer and none of a problem's.
fn is_layer(source: &Source) -> bool {
    let has_any = |keys: &[&str]| keys.iter().any(|key| source.text.contains(&format!("\"{key}\"")));
    source.text.trim_start().starts_with('{')
        && !has_any(&["sets", "items"])
        && has_any(&["features", "geometry", "arcs"])
}

/// The form of a file, or [`Format::Csv`] for a table. `spatial` says that a radius or a file of targets was given.
pub fn of_text(source: &Source, spatial: bool) -> Result<Format> {
    let starts = |line: &str, word: &str| Tokens::of_line(source, line).next() == Some(word);
    let first = source.lines().find(|line| !line.starts_with('#')).unwrap_or_default();
    let numeric = |line: &str| line.split_whitespace().all(|word| word.parse::<f64>().is_ok());
    let shape: Vec<usize> = source.lines().take(3).map(|line| line.split_whitespace().count()).collect();
    Ok(match shape[..] {
        _ if source.sheet.is_some() || is_geojson(source) => Format::Csv,
        // Reading it as a table says that a layer in another kind of JSON is not GeoJSON.
        _ if is_json(source) && is_layer(source) => Format::Csv,
        _ if is_json(source) => Format::Json,
        _ if pace::is_graph(source) => Format::Gr,
        _ if pace::is_tree(source) => return Err(source.error("this is a tree decomposition, not a problem")),
        _ if starts(first, "param") || first.starts_with("data;") => Format::Ampl,
        _ if starts(first, "m") && first.contains('=') => Format::Bmcp,
        _ if spatial || !source.lines().take(2).all(numeric) => {
            if source.has_extension("json") && !first.contains([',', ';', '\t']) { Format::Json } else { Format::Csv }
        }
        [1, _, 4] => Format::Teva,
        [3, ..] => Format::Hifi,
        [2, ..] => {
            match (benchmarks::knapsack(source).is_ok(), benchmarks::or_library(source).is_ok(), source.take_notes()) {
                (true, true, _) if shape.len() > 1 => {
                    return Err(source.error(
                        "this reads both as a knapsack and as a set cover; give --format knapsack or --format orlib",
                    ));
                }
                (false, true, _) if benchmarks::has_rail_lines(source) && benchmarks::rail(source).is_ok() => {
                    let fix = "give --format rail if each line is a set, or --format orlib if the costs come first";
                    return Err(source.error(format!("this reads as a set cover in two ways; {fix}")));
                }
                (false, true, _) => Format::Orlib,
                (false, false, _) if shape[1..].iter().any(|&count| count > 2) => Format::Orlib,
                _ => Format::Knapsack,
            }
        }
        _ if source.has_extension("impact") => Format::Teva,
        _ => Format::Csv,
    })
}

/// The form that a table's headings and cells are evidence for. None is a last resort.
pub fn of_table(table: &Table, radius: Option<&Length>, files: &Sources) -> Result<Format> {
    let format = likeliest_form(table, radius, files)?;
    match format {
        Format::Matrix => shapes::refuse_odd_column(table)?,
        Format::Pairs => shapes::refuse_typed_lists(table)?,
        _ => {}
    }
    Ok(format)
}

fn likeliest_form(table: &Table, radius: Option<&Length>, files: &Sources) -> Result<Format> {
    let (width, has) = (table.width(), |role| table.has(role));
    let seeks_targets = files.has(Side::Targets) && !files.has(Side::Sites);
    let spatial = radius.is_some() || seeks_targets;
    let has_range = radius.is_some() || table.candidates(Role::Range).iter().any(|&column| !table.is_binary(column));
    let ranged = spatial || has_range;
    let rows = Rows::of_pairs(radius.is_some());
    let pairs = if radius.is_some() { Format::Distances } else { Format::Pairs };
    let is_bare = !table.has_header && spatial && matches!(width, 2 | 3);
    let linked = shapes::has_two_ends(table);
    if (has(Role::Scenario) && has(Role::Impact)) || (width > 2 && files.has(Side::Scenarios) && !has(Role::Coverage)) {
        return Ok(Format::Impact);
    }
    if (!linked || seeks_targets) && areas::are_evident(table, has_range) {
        return Ok(Format::Areas);
    }
    let shows_coverage = spatial || linked || frame::has_coordinates(table) || shapes::has_typed_lists(table);
    let has_twins = ends::twin(table, rows).is_some_and(|twin| twin.names_places);
    let is_knapsack = !shows_coverage && !has_twins && items::are_headed(table);
    shapes::refuse_network(table)?;
    Ok(match width {
        3.. if has(Role::Times) => pairs,
        2.. if shapes::has_lists(table) => Format::Lists,
        _ if is_knapsack => shapes::knapsack_or_matrix(table)?,
        _ if !ranged && !linked && matrix::holds_marks(table) => Format::Matrix,
        _ if !is_bare && matrix::holds_distances(table, radius) => Format::Matrix,
        _ if frame::has_coordinates(table) && (ranged || !linked) => match shapes::are_sites(table, rows)? {
            true => Format::Positions,
            false => pairs,
        },
        _ if linked => pairs,
        3 if is_bare && shapes::are_pairs(table, rows) => pairs,
        _ if is_bare => Format::Positions,
        _ if !spatial && shapes::has_typed_lists(table) => Format::Lists,
        _ if has_twins => pairs,
        2 if has(Role::Cost) || has(Role::Weight) => {
            let cause = "this table does not say what each sensor covers; give it with --costs or --weights beside one that does";
            return Err(table.header_error(cause));
        }
        _ if shapes::are_pairs(table, rows) => pairs,
        _ if ["species", "pu"].iter().all(|word| (0..width).any(|column| table.is_headed(column, word))) => {
            return Err(table.header_error("this is one of Marxan's files; give their folder, or its input.dat"));
        }
        _ => {
            // With a heading for one end and nothing amiss but the other, that is the refusal to give.
            if (has(Role::Sensor) || has(Role::Target)) && (radius.is_none() || has(Role::Distance)) {
                ends::find(table, rows)?;
            }
            let first = if table.has_header { "" } else { " Add a header." };
            return Err(table.header_error(format!(
                "cannot tell what the columns {} hold.{first} For positions, give --column x=HEADING --column y=HEADING (or \
                 longitude and latitude); for pairs, --column sensor=HEADING --column target=HEADING; for a network, \
                 --format edges; for a knapsack, --format items; for a matrix, --format matrix",
                table.labels(0..width)
            )));
        }
    })
}
