//! Which columns of a table hold coordinates.

use super::table::{Role, Table};

/// The roles of a table's best pair of coordinates.
pub fn axes(table: &Table) -> Option<[Role; 2]> {
    let fit = |roles: [Role; 2]| Some((table.best_rank(roles[0])?.max(table.best_rank(roles[1])?).tier(), roles));
    let pairs = [[Role::Longitude, Role::Latitude], [Role::X, Role::Y]];
    pairs.into_iter().filter_map(fit).min_by_key(|&(tier, _)| tier).map(|(_, roles)| roles)
}

pub fn has_coordinates(table: &Table) -> bool {
    axes(table).is_some() || table.has(Role::Geometry)
}
