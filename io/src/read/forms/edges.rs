//! A network as a list of links, which run both ways. Each node is a site and a target.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use anyhow::{Result, ensure};
use maxcover::MAX_COUNT;

use super::ends::Rows;
use super::links::Links;
use crate::model::{Model, Offer};
use crate::number::Decimal;
use crate::read::Optics;
use crate::read::facts::mention;
use crate::read::table::Table;
use crate::words::counted;

/// A sensor sees its node and the neighbours or, with a radius, the nodes within that along the links.
/// Returns the radius in the table's unit too.
pub fn read(table: &Table, optics: &Optics) -> Result<(Model, Option<Decimal>)> {
    let links = Links::take(table, Rows::Links, optics)?;
    links.check_rest()?;
    let (mut model, mut network) = (Model::default(), Network::default());
    for &row in table.rows() {
        let mut node = |column| -> Result<usize> {
            let name = table.name(row, column, "node")?;
            mention(&mut model.elements, row, name);
            Ok(mention(&mut model.sets, row, name))
        };
        let ends = [node(links.ends[0])?, node(links.ends[1])?];
        let length =
            links.distance.as_ref().map_or(Ok(Some(1.into())), |(column, gauge)| gauge.distance(row, *column))?;
        if let (Some(length), true) = (length, links.counts(row)?) {
            network.link(ends[0], ends[1], length.clone());
            network.link(ends[1], ends[0], length);
        }
    }
    let [from, to] = links.ends.map(|column| table.label(column));
    let sight = match &links.distance {
        Some((column, gauge)) => format!("the nodes within {} by column {}", gauge.radius, table.label(*column)),
        None => "its node and the neighbours".into(),
    };
    let radius = links.distance.map(|(_, gauge)| gauge.finish());
    network
        .survey(&mut model, &radius.clone().unwrap_or_else(|| 1.into()))
        .map_err(|error| table.source.error(error))?;
    let [nodes, count] = [counted(model.sets.len(), "node"), counted(table.rows().len(), "link")];
    table
        .source
        .read_as(format_args!("edges between columns {from} and {to}: {nodes}, {count}; a sensor sees {sight}"));
    Ok((model, radius))
}

#[derive(Default)]
pub struct Network {
    /// For each node, its neighbours and the lengths of the links to them, the shortest first.
    neighbours: Vec<Vec<(usize, Decimal)>>,
    /// For each node, the start of the last search that settled it.
    settled_from: Vec<usize>,
}

impl Network {
    /// Adds a link that runs one way.
    pub fn link(&mut self, from: usize, to: usize, length: Decimal) {
        self.neighbours.resize_with(self.neighbours.len().max(from + 1), Vec::new);
        self.neighbours[from].push((to, length));
    }

    /// Makes each set of a model, which has a set and an element for each node, cover the nodes within a radius.
    pub fn survey(mut self, model: &mut Model, radius: &Decimal) -> Result<()> {
        let mut offers = 0;
        self.neighbours.resize_with(model.sets.len(), Vec::new);
        self.neighbours.iter_mut().for_each(|links| links.sort_by(|first, second| first.1.cmp(&second.1)));
        self.settled_from = vec![usize::MAX; model.sets.len()];
        for (node, set) in model.sets.values_mut().enumerate() {
            let near = self.within(node, radius);
            offers += near.len();
            ensure!(offers <= MAX_COUNT, "the pairs within the radius are past the limit of {MAX_COUNT}");
            set.offers = near.iter().map(|&(other, _)| Offer::plain(other)).collect();
            set.distances = near;
        }
        Ok(())
    }

    /// The nodes within a radius of `start`, with their distances: Dijkstra's search, cut off there.
    fn within(&mut self, start: usize, radius: &Decimal) -> Vec<(usize, Decimal)> {
        let (mut near, mut queue) = (Vec::new(), BinaryHeap::from([Reverse((Decimal::default(), start))]));
        while let Some(Reverse((distance, node))) = queue.pop() {
            if std::mem::replace(&mut self.settled_from[node], start) == start {
                continue;
            }
            let onward = self.neighbours[node].iter().map(|(next, length)| (&distance + length, *next));
            queue.extend(onward.take_while(|(distance, _)| distance <= radius).map(Reverse));
            near.push((node, distance));
        }
        near
    }
}
