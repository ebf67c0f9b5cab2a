//! A stored selection: a result of `solve --json`, or a table of names such as `--csv` writes.
//!
//! Keys that are not known are passed over, since results gain keys from release to release.

use anyhow::Result;

use super::node::Node;
use super::table::{Dialect, Role, Table};
use super::{Source, detect};
use crate::number::Decimal;
use crate::write::csv::unguarded;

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

pub fn read(source: &Source) -> Result<Stored> {
    if detect::is_json(source) {
        return json(source);
    }
    let first = source.lines().next().unwrap_or_default();
    let has_header = ["sensor", "set", "item", "name"]
        .contains(&&*first.split([',', ';', '\t']).next().unwrap_or_default().trim_matches('"').to_lowercase());
    let selected = if has_header && source.lines().count() == 1 {
        Vec::new()
    } else if has_header {
        let table = Table::read(source, &Dialect::default(), Some(true))?;
        let names = table.need(&[Role::Sensor, Role::Name])?;
        table
            .rows()
            .iter()
            .map(|&row| Ok(unguarded(table.name(row, names, "sensor")?).to_owned()))
            .collect::<Result<_>>()?
    } else {
        source.lines().map(String::from).collect()
    };
    Ok(Stored { selected, feasible: true, ..Stored::default() })
}

fn json(source: &Source) -> Result<Stored> {
    let what = "the result";
    let top = Node::root(source)?.object(what)?;
    top.check_version()?;
    let name = |node: Node| node.name("a name").map(String::from);
    let entries = |key| top.get(key).map(|node| node.object(format_args!("{key:?}"))).transpose();
    let number = |key| top.get(key).map(|node| node.number(format_args!("{key:?}"))).transpose();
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
