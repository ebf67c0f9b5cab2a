//! How much of each limit a selection uses.

use maxcover::SetId;

use crate::model::{Limit, Model};
use crate::number::Decimal;

pub struct Usage {
    /// The sum of the chosen sets' amounts.
    pub used: Decimal,
    /// Whether the room left before an end of the limit is less than the smallest of its amounts.
    pub binds: bool,
}

pub fn usages(model: &Model, selected: &[SetId]) -> Vec<Usage> {
    let mut is_chosen = vec![false; model.sets.len()];
    selected.iter().for_each(|set| is_chosen[set.index()] = true);
    let usage = |limit: &Limit| {
        let used: Decimal = limit.amounts.iter().filter(|(set, _)| is_chosen[*set]).map(|(_, amount)| amount).sum();
        let smallest = limit.amounts.iter().map(|(_, amount)| amount.abs()).filter(|size| !size.is_zero()).min();
        let rooms = [limit.min.as_ref().map(|min| &used - min), limit.max.as_ref().map(|max| max - &used)];
        let binds = rooms.into_iter().flatten().min().zip(smallest).is_some_and(|(room, smallest)| room < smallest);
        Usage { used, binds }
    };
    model.limits.iter().map(usage).collect()
}
