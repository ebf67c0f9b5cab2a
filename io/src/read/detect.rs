//! Recognises the form of a file from its content.

use anyhow::Result;

use super::forms::{areas, benchmarks, links, matrix};
use super::table::{Rank, Role, Table, is_geojson};
use super::tokens::Tokens;
use super::{Format, Side, Source, Sources, frame, pace};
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

/// The form of a file, or [`Format::Csv`] for a table. `spatial` says that a radius or a file of targets was given.
pub fn of_text(source: &Source, spatial: bool) -> Result<Format> {
    let starts = |line: &str, word: &str| Tokens::of_line(source, line).next() == Some(word);
    let first = source.lines().find(|line| !line.starts_with('#')).unwrap_or_default();
    let numeric = |line: &str| line.split_whitespace().all(|word| word.parse::<f64>().is_ok());
    let shape: Vec<usize> = source.lines().take(3).map(|line| line.split_whitespace().count()).collect();
    Ok(match shape[..] {
        _ if source.sheet.is_some() || is_geojson(source) => Format::Csv,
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
    let (width, has) = (table.width(), |role| table.has(role));
    let columns = || 0..width;
    let spatial = radius.is_some() || (files.has(Side::Targets) && !files.has(Side::Sites));
    let has_range = radius.is_some() || table.candidates(Role::Range).iter().any(|&column| !table.is_binary(column));
    let ranged = spatial || has_range;
    let names = || columns().filter(|&column| table.holds_names(column)).map(|column| table.role(column));
    let linked = names().count() > 1 && names().any(|role| matches!(role, Some(Role::Target | Role::Scenario)));
    let has_distance = table.best_rank(Role::Distance).is_some_and(|rank| linked || (rank < Rank::LOOSE && width > 4));
    let pairs = if radius.is_some() { Format::Distances } else { Format::Pairs };
    let is_bare = !table.has_header && spatial && matches!(width, 2 | 3);
    Ok(match width {
        _ if has(Role::Scenario) && has(Role::Impact) => Format::Impact,
        3.. if files.has(Side::Scenarios) && !has(Role::Coverage) => Format::Impact,
        3.. if has(Role::Times) => pairs,
        2.. if columns().any(|column| table.holds_lists(column)) && !frame::has_coordinates(table) => Format::Lists,
        _ if !linked && areas::are_evident(table, has_range) => Format::Areas,
        _ if !ranged && !linked && matrix::holds_marks(table) => Format::Matrix,
        _ if !is_bare && matrix::holds_distances(table, radius) => Format::Matrix,
        _ if frame::has_coordinates(table) && !has_distance && (ranged || !linked) => {
            if links::carry_positions(table) {
                let fix = "give --format positions if each row is a site, or --format distances if it is a pair";
                return Err(table.header_error(format!("names come again and again with the same position; {fix}")));
            }
            Format::Positions
        }
        _ if linked => pairs,
        3 if is_bare && links::are_evident(table, true) => pairs,
        _ if is_bare => Format::Positions,
        _ if !spatial
            && table.best_rank(Role::Coverage).is_some_and(|rank| rank < Rank::LOOSE)
            && !links::has_verdict(table) =>
        {
            Format::Lists
        }
        _ if !spatial
            && has(Role::Cost)
            && has(Role::Weight)
            && columns().filter(|&column| table.is_text(column)).count() <= 2 =>
        {
            Format::Items
        }
        2 if has(Role::Cost) || has(Role::Weight) => {
            let cause = "this table does not say what each sensor covers; give it with --costs or --weights beside one that does";
            return Err(table.header_error(cause));
        }
        _ if links::are_evident(table, radius.is_some()) => pairs,
        _ => {
            return Err(table.header_error(
                "cannot tell what this table holds. For positions, give --column x=HEADING --column y=HEADING (or longitude \
                 and latitude); for pairs, --column sensor=HEADING --column target=HEADING; for a matrix, --format matrix",
            ));
        }
    })
}
