//! Knapsacks against a short bitset search, the kind that a specialist writes for dense conflicts.
//!
//! It goes depth first in order of ratio. It prunes by a knapsack table for each suffix of the items, by the fractional
//! bound of the candidates, and by a greedy cover of them with weighted cliques.

use std::time::Instant;

use anyhow::{Result, ensure};
use maxcover::Options;

use crate::common::{Instance, Set};
use crate::measure::{Bench, duration, header, median, row};

/// The most entries in the tables of the suffixes. Without them the search goes by the other bounds.
const MOST_ENTRIES: usize = 1 << 26;

struct Search {
    /// Each item's cost and weight, by falling ratio, and its rivals.
    items: Vec<(u64, u64)>,
    rivals: Vec<Vec<u64>>,
    /// The best weight of the items from each on, by room.
    suffixes: Vec<Vec<u64>>,
    best: u64,
    nodes: u64,
    deadline: Instant,
    stopped: bool,
    /// Scratch for the cover.
    residuals: Vec<u64>,
    uncovered: Vec<u64>,
    joining: Vec<u64>,
    clique: Vec<usize>,
}

fn first(set: &[u64]) -> Option<usize> {
    set.iter().position(|&word| word != 0).map(|word| 64 * word + set[word].trailing_zeros() as usize)
}

fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(word, &bits)| {
        std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)))
            .take_while(|&bits| bits != 0)
            .map(move |bits| 64 * word + bits.trailing_zeros() as usize)
    })
}

impl Search {
    /// The optimum, unless the deadline comes first.
    fn solve(instance: &Instance, deadline: Instant) -> Option<u64> {
        let (sets, count, words) = (&instance.sets, instance.sets.len(), instance.sets.len().div_ceil(64));
        let mut order = Vec::from_iter(0..count);
        let cross = |a: usize, b: usize| u128::from(sets[a].weight) * u128::from(sets[b].cost);
        order.sort_by(|&a, &b| cross(b, a).cmp(&cross(a, b)));
        let (mut ranks, mut rivals) = (vec![0; count], vec![vec![0; words]; count]);
        order.iter().enumerate().for_each(|(rank, &set)| ranks[set] = rank);
        for [a, b] in instance.conflicts.iter().map(|pair| pair.map(|set| ranks[set])) {
            rivals[a][b / 64] |= 1 << (b % 64);
            rivals[b][a / 64] |= 1 << (a % 64);
        }
        let items: Vec<_> = order.iter().map(|&set| (sets[set].cost, sets[set].weight)).collect();
        let (rooms, mut suffixes) = ((instance.budget as usize).saturating_add(1), vec![]);
        if rooms.saturating_mul(count) <= MOST_ENTRIES {
            let mut table = vec![0; rooms];
            for &(cost, weight) in items.iter().rev() {
                (cost as usize..rooms)
                    .rev()
                    .for_each(|room| table[room] = table[room].max(table[room - cost as usize] + weight));
                suffixes.push(table.clone());
            }
            suffixes.reverse();
        }
        let (residuals, uncovered, joining, clique) = (vec![0; count], vec![0; words], vec![0; words], vec![]);
        let mut search = Self {
            items,
            rivals,
            suffixes,
            best: 0,
            nodes: 0,
            deadline,
            stopped: false,
            residuals,
            uncovered,
            joining,
            clique,
        };
        let mut sets = vec![0; words * (count + 2)];
        (0..count).for_each(|item| sets[item / 64] |= 1 << (item % 64));
        search.visit(&mut sets, instance.budget, 0);
        (!search.stopped).then_some(search.best)
    }

    /// The node's candidates are the first of `sets`, and the rest is for its descendants.
    fn visit(&mut self, sets: &mut [u64], room: u64, value: u64) {
        let (open, below) = sets.split_at_mut(self.uncovered.len());
        (self.best, self.nodes) = (self.best.max(value), self.nodes + 1);
        self.stopped |= self.nodes.is_multiple_of(1 << 12) && Instant::now() > self.deadline;
        let mut covered = false;
        while let Some(item) = first(open).filter(|_| !self.stopped) {
            let (need, (cost, weight)) = (self.best - value, self.items[item]);
            if cost <= room {
                if self.suffixes.get(item).is_some_and(|table| table[room as usize] <= need)
                    || self.fractional(open, room) <= need
                    || !std::mem::replace(&mut covered, true) && !self.cover_exceeds(open, room, need)
                {
                    return;
                }
                below
                    .iter_mut()
                    .zip(&*open)
                    .zip(&self.rivals[item])
                    .for_each(|((child, open), rivals)| *child = open & !rivals);
                below[item / 64] ^= 1 << (item % 64);
                self.visit(below, room - cost, value + weight);
            }
            open[item / 64] ^= 1 << (item % 64);
        }
    }

    fn fractional(&self, open: &[u64], room: u64) -> u64 {
        let (mut left, mut bound) = (room, 0);
        for (cost, weight) in members(open).map(|item| self.items[item]).filter(|&(cost, _)| cost <= room) {
            if cost > left {
                return bound + (u128::from(weight) * u128::from(left) / u128::from(cost)) as u64;
            }
            (left, bound) = (left - cost, bound + weight);
        }
        bound
    }

    fn cover_exceeds(&mut self, open: &[u64], room: u64, need: u64) -> bool {
        self.uncovered.fill(0);
        for item in members(open).filter(|&item| self.items[item].0 <= room) {
            self.residuals[item] = self.items[item].1;
            self.uncovered[item / 64] |= 1 << (item % 64);
        }
        let mut bound = 0;
        while bound <= need && first(&self.uncovered).is_some() {
            self.joining.copy_from_slice(&self.uncovered);
            self.clique.clear();
            while let Some(member) = first(&self.joining) {
                self.clique.push(member);
                self.joining.iter_mut().zip(&self.rivals[member]).for_each(|(word, rivals)| *word &= rivals);
            }
            let least = self.clique.iter().map(|&member| self.residuals[member]).min().unwrap_or(0);
            for &member in &self.clique {
                self.residuals[member] -= least;
                self.uncovered[member / 64] ^= u64::from(self.residuals[member] == 0) << (member % 64);
            }
            bound += least;
        }
        bound > need
    }
}

/// A run that is stopped counts at the time limit.
pub fn run(bench: &Bench, problems: impl Iterator<Item = Result<(String, Instance)>>) -> Result<()> {
    header("problem | outcome | maxcover | bitset search | ratio");
    let mut logs = vec![];
    for problem in problems {
        let (name, instance) = problem?;
        let plain = |set: &Set| set.cost > 0 && set.charge == 0 && !set.required && !set.forbidden;
        let rules = instance.elements.len() + instance.groups.len() + instance.limits.len();
        let counted = instance.max_selected < instance.sets.len() as u64;
        ensure!(rules == 0 && !counted && instance.sets.iter().all(plain), "{name} is not a knapsack with conflicts");
        let (run, mut times, mut best) = (bench.solve(&instance, &Options::DEFAULT)?, vec![], Some(0));
        while best.is_some() && times.len() < bench.runs as usize {
            let start = Instant::now();
            best = Search::solve(&instance, start + bench.time_limit);
            times.push(start.elapsed().as_secs_f64());
        }
        ensure!(best.is_none() || (run.value <= best && best <= Some(run.bound)), "{name}: the search found {best:?}");
        let seconds = median(times);
        let theirs = format!("{}{}", if best.is_some() { "" } else { "stopped at " }, duration(seconds));
        row(&[&name, &run.outcome(), &duration(run.seconds), &theirs, &format!("{:.2}", seconds / run.seconds)]);
        logs.push((seconds / run.seconds).ln());
    }
    println!("\nGeometric mean of the ratios: {:.2}", (logs.iter().sum::<f64>() / logs.len() as f64).exp());
    Ok(())
}
