//! A stored selection: a result of `solve --json`, or a table of names such as `--csv` writes.
//!
//! Keys that are not known are passed over, since results gain keys from release to release.

use anyhow::Result;

use super::node::Node;
use super::table::{Dialect, Role, Table, is_heading_of_names};
use super::{Source, detect};
use crate::number::Decimal;
use crate::words::name_in;

/// What a file claims, by name. Only `selected` is always there.
#[derive(Default)]
pub struct Stored {
    pub selected: Vec<String>,
    /// (Element, set).
    pub assignment: Option<Vec<(String, String)>>,
    /// (Element, the position of its offer in its set's `covers`).
    pub offer_choice: Vec<(String, usize)>,
    pub prices: Vec<u32>,
    pub status: Option<String>,
    pub feasible: bool,
    /// Whether it answers `--target`, where `optimal` speaks of the cost.
    pub has_target: bool,
    pub value: Option<Decimal>,
    pub cost: Option<Decimal>,
    pub bound: Option<Decimal>,
    pub budget: Option<Decimal>,
}

/// `is_known` tells a name on the first line from a heading.
pub fn read(source: &Source, is_known: impl Fn(&str) -> bool) -> Result<Stored> {
    if detect::is_json(source) {
        return json(source);
    }
    let first = source.lines().next().unwrap_or_default();
    let heading = first.split([',', ';', '\t']).next().unwrap_or_default().trim_matches('"');
    let has_header = !is_known(first) && is_heading_of_names(heading);
    let selected = if has_header && source.lines().count() == 1 {
        Vec::new()
    } else if first.split_once(',').is_some_and(|(_, rest)| rest.starts_with("cost,adds,targets")) {
        // The command's own table, in which padding is part of a name.
        let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(source.text.trim_start().as_bytes());
        let rows = reader.records().map(|row| row.map_err(|error| source.error(error))).collect::<Result<Vec<_>>>()?;
        let filled = rows.iter().filter(|row| row.iter().any(|cell| !cell.trim().is_empty()));
        filled.map(|row| name_in(&row[0])).collect()
    } else if has_header {
        let table = Table::read(source, &Dialect { has_header: Some(true), ..Dialect::default() })?;
        let names = table.need(&[Role::Sensor, Role::Name, Role::Target])?;
        table.rows().iter().map(|&row| Ok(name_in(table.name(row, names, "sensor")?))).collect::<Result<_>>()?
    } else {
        source.lines().map(|line| unquoted(line).unwrap_or_else(|| line.into())).collect()
    };
    Ok(Stored { selected, feasible: true, ..Stored::default() })
}

/// A line that is one field in quotes, as R and spreadsheets write a name.
fn unquoted(line: &str) -> Option<String> {
    Some(line.strip_prefix('"')?.strip_suffix('"')?.replace("\"\"", "\""))
}

fn json(source: &Source) -> Result<Stored> {
    let what = "the result";
    let top = Node::root(source)?.object(what)?;
    top.check_version()?;
    let name = |node: Node| node.name("a name").map(String::from);
    let entries = |key| top.get(key).map(|node| node.object(format_args!("{key:?}"))).transpose();
    let number = |key| top.get(key).map(|node| node.signed(format_args!("{key:?}"))).transpose();
    let assignment =
        entries("assignment")?.map(|all| all.entries().map(|(key, set)| Ok((name(key)?, name(set)?))).collect());
    let choice = |(key, position): (Node, Node)| Ok((name(key)?, position.count("a position in \"covers\"")?));
    let status = top.get("status").map(name).transpose()?;
    Ok(Stored {
        selected: top.require("selected", what)?.list("\"selected\"")?.into_iter().map(name).collect::<Result<_>>()?,
        assignment: Option::<Result<_>>::transpose(assignment)?,
        offer_choice: entries("offer_choice")?
            .iter()
            .flat_map(|all| all.entries())
            .map(choice)
            .collect::<Result<_>>()?,
        prices: top.list("prices", what)?.into_iter().map(|price| price.count("a price")).collect::<Result<_>>()?,
        feasible: top
            .get("feasible")
            .map_or(Ok(status.as_deref() != Some("infeasible")), |flag| flag.flag("\"feasible\""))?,
        status,
        has_target: top.get("target").is_some(),
        value: number("value")?,
        cost: number("cost")?,
        bound: number("bound")?,
        budget: number("budget")?,
    })
}
