//! The limits that `--limit` puts on columns of the sensors' tables.

use anyhow::{Result, bail, ensure};

use super::tables::Tables;
use crate::model::{Limit, Model};
use crate::values::ColumnLimit;
use crate::words::{quoted, suggestion};

/// Makes a limit of each flag and the figures that the sets were given for it. Every set must have one.
pub fn add(model: &mut Model, flags: &[ColumnLimit], tables: &Tables) -> Result<()> {
    for (position, ColumnLimit { heading, min, max }) in flags.iter().enumerate() {
        ensure!(
            model.sets.values().any(|set| set.figures.iter().any(|(flag, _)| *flag == position)),
            "--limit: no table of sensors has a column headed {}{}; it may be in FILE, --costs or --sites",
            quoted(heading),
            suggestion(heading, tables.headings().filter(|known| known.to_lowercase() != heading.to_lowercase()))
        );
        let mut amounts = Vec::new();
        for (id, (name, set)) in model.sets.iter().enumerate() {
            let mut figures = set.figures.iter().filter(|(flag, _)| *flag == position).map(|(_, figure)| figure);
            let Some(amount) = figures.next() else {
                bail!("--limit: no row gives the {} of {}", quoted(heading), quoted(name));
            };
            if let Some(other) = figures.find(|&other| other != amount) {
                bail!("--limit: two columns headed {} give {} {amount} and {other}", quoted(heading), quoted(name));
            }
            amounts.extend((!amount.is_zero()).then(|| (id, amount.clone())));
        }
        model.limits.push(Limit { name: Some(heading.clone()), amounts, min: min.clone(), max: max.clone() });
    }
    Ok(())
}
