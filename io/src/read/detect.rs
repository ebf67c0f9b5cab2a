//! Recognises the form of a file from its content.

use std::collections::HashSet;

use anyhow::Result;
use clap::ValueEnum;

use super::forms::benchmarks;
use super::table::{Role, Table, is_number};
use super::tokens::Tokens;
use super::{Source, pace};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Json,
    /// Any of the tables below, told apart by its columns.
    #[value(alias = "tsv", alias = "table")]
    Csv,
    Pairs,
    Matrix,
    #[value(alias = "chama")]
    Lists,
    Distances,
    Positions,
    Impact,
    Items,
    Teva,
    Gr,
    #[value(alias = "scp")]
    Orlib,
    Bmcp,
    Knapsack,
    Hifi,
    Ampl,
}

impl Format {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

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

pub fn of_table(table: &Table, spatial: bool) -> Result<Format> {
    let (width, has) = (table.width(), |role| table.has(role));
    // Any word may name a target, so a matrix is known by its cells, whatever its headings say.
    let is_flag =
        |column| matches!(table.role(column), Some(Role::Required | Role::Forbidden | Role::Coverage | Role::Cost));
    let binary = (0..width).filter(|&column| table.is_binary(column) && !is_flag(column)).count();
    let names = || (0..width).filter(|&column| table.holds_names(column)).map(|column| table.role(column));
    let name_columns = names().count();
    let named_pairs = name_columns > 1 && names().any(|role| matches!(role, Some(Role::Target | Role::Scenario)));
    let bracketed = |column| table.sample(column).all(|cell| cell.starts_with(['[', '{']) || cell.contains("Array>"));
    let placed = (has(Role::X) && has(Role::Y)) || (has(Role::Latitude) && has(Role::Longitude));
    let numeric = (0..width).filter(|&column| table.sample(column).all(is_number)).count();
    // A table of pairs repeats its sensors, and a matrix of distances does not.
    let is_grid = table.has_header
        && numeric + 1 >= width
        && (1..width).all(|column| !table.heading(column).eq_ignore_ascii_case("target"))
        && table.sample(0).collect::<HashSet<_>>().len() == table.sample(0).count();
    Ok(match width {
        _ if has(Role::Impact) && has(Role::Scenario) => Format::Impact,
        _ if has(Role::Distance) && width > 2 && (spatial || binary < 2) => Format::Distances,
        _ if (0..width).any(bracketed) && width > 1 => Format::Lists,
        3.. if spatial && !placed && is_grid => Format::Matrix,
        _ if named_pairs => {
            if spatial {
                Format::Distances
            } else {
                Format::Pairs
            }
        }
        _ if placed && (spatial || has(Role::Range) || binary < 2) => Format::Positions,
        2 | 3 if spatial && !table.has_header => {
            if width == 3 && numeric == 1 {
                Format::Distances
            } else {
                Format::Positions
            }
        }
        3.. if spatial && numeric + 2 >= width && name_columns < 2 && numeric > 1 => Format::Matrix,
        3.. if spatial => Format::Distances,
        _ if has(Role::Coverage) && binary < 2 => Format::Lists,
        _ if has(Role::Cost) && has(Role::Weight) && width - numeric <= 2 && binary < 2 => Format::Items,
        2 if table.has_header && table.is_binary(1) && !has(Role::Cost) && !has(Role::Weight) => Format::Matrix,
        3.. if 2 * binary + 1 >= width => Format::Matrix,
        3.. if numeric + 1 >= width || binary > 1 => Format::Matrix,
        2 if has(Role::Cost) || has(Role::Weight) => {
            let cause = "this table does not say what each sensor covers; give it with --costs or --weights beside one that does";
            return Err(table.header_error(cause));
        }
        2 => Format::Pairs,
        3.. if name_columns > 0 => Format::Pairs,
        _ => {
            return Err(table.header_error(
                "cannot tell what form this file has; name the columns as in \"sensor,target\", or give --format",
            ));
        }
    })
}
