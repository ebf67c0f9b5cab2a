//! A depth-first search for a knapsack with conflicts, whose nodes are bitsets of candidates, as in the searches for
//! cliques (San Segundo and others). It wins where a selection holds few items, and the relaxation is weak.
//!
//! It reads the problem and not a model, since covering dense conflicts with rows takes longer than most of its searches.
//! It lasts from round to round, and goes on where it was stopped.

use super::clique_cover::CliqueCover;
use super::instance::Knapsack;
use super::item::Item;
use super::packing::Packing;
use super::rates::Rates;
use super::tuning::{
    BITSET_CHORDAL_WORK, BITSET_FIRST_PASSES, BITSET_HORIZON, BITSET_TURNS, PLAIN_WORK, RATE_FIRST_TRIALS,
};
use crate::base::arena::Arena;
use crate::base::bits::{self, BitMatrix, WORD_BITS, insert, next, remove};
use crate::base::ids::Id;
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::graph::chordal::is_chordal_matrix;
use crate::model::Label;
use crate::problem::Problem;
use crate::stage::Ledger;

/// What a [`BitsetSearch`] takes of an arena, on every platform.
const SEARCH_BYTES: usize = 376;

/// A node on the path.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Node {
    room: i64,
    value: i64,
    /// The item that its current child adds.
    item: u32,
    /// The children that it has had.
    children: u32,
}

pub(crate) struct BitsetSearch<'a> {
    packing: Packing<'a>,
    cover: CliqueCover<'a>,
    rates: Rates<'a>,
    /// The first `depth` are the path.
    nodes: &'a mut [Node],
    depth: usize,
    /// Two sets for each node: the items that its children may still add, and those of them that are still to be its children.
    sets: &'a mut [u64],
    /// No selection that reaches the cutoff is worth more.
    bound: i64,
    work: u64,
    /// The allowances that this turn has had, and the work at which the last ends.
    allowances: u64,
    allowance_end: u64,
    /// Whether nodes are bounded by cliques, which needs every row of the conflicts.
    pub(super) covering: bool,
    /// The work that it is worth before the problem is compiled.
    pub opening_work: u64,
}

impl<'a> BitsetSearch<'a> {
    pub(super) fn most_bytes(problem: &Problem) -> u64 {
        let sets = problem.set_count() + 4;
        (SEARCH_BYTES + 80 * sets + Rates::bytes(sets)) as u64 + 4 * BitMatrix::bytes(sets)
    }

    /// The problem has only items. There is no search if the required ones break a rule.
    #[inline(never)]
    pub fn new(
        problem: &'a Problem,
        budget: u64,
        ledger: &mut Ledger,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Option<&'a mut Self>, Halt> {
        let source = problem.conflict_matrix(arena, meter)?;
        let opening_work = if is_chordal_matrix(&source, problem.set_count(), arena, meter)? {
            BITSET_CHORDAL_WORK
        } else {
            BITSET_FIRST_PASSES * (problem.set_count() + problem.parts().conflicts.len()) as u64
        };
        let Some(knapsack) = Knapsack::of_problem(problem, budget, &source, ledger, arena)? else { return Ok(None) };
        let Knapsack { ref items, room, value, .. } = knapsack;
        let (count, cheapest) = (items.len(), items.iter().map(|item| item.cost).min().unwrap_or(0));
        let total: i64 = items.iter().map(|item| item.weight).sum();
        let levels = 1 + room.checked_div(cheapest).map_or(count, |fit| fit.min(count as i64) as usize);
        let (cover, rates) = (CliqueCover::new(problem.set_count(), arena)?, Rates::new(&knapsack, arena)?);
        let packing = Packing::new(knapsack, source, arena)?;
        let sets = arena.alloc(2 * levels * packing.conflicts.words(), 0)?;
        let nodes = arena.alloc(levels, Node { room, value, ..Node::default() })?;
        (0..count).for_each(|item| insert(sets, item));
        let search = Self {
            packing,
            cover,
            rates,
            nodes,
            depth: 0,
            sets,
            bound: value + total,
            work: 0,
            allowances: 0,
            allowance_end: 0,
            covering: false,
            opening_work,
        };
        let search = arena.hold::<_, SEARCH_BYTES>(search)?;
        search.packing.rank(search.cover.residuals);
        search.open(ledger);
        Ok(Some(search))
    }

    /// Goes on for about `work`, and for longer while the end seems near. After a pause it has what was left of that.
    #[inline(never)]
    pub fn resume(&mut self, work: u64, ledger: &mut Ledger, meter: &mut Meter) -> Result<(), Halt> {
        loop {
            if self.allowances == 0 || self.work >= self.allowance_end {
                self.allowance_end = self.work.saturating_add(work);
                self.allowances += 1;
            }
            let outcome = meter.within(self.allowance_end - self.work, |meter| self.search(ledger, meter));
            ledger.tighten_all(self.bound);
            if outcome == Err(Halt::Paused) {
                return outcome;
            }
            let is_spent = outcome == Err(Halt::Spent) && self.work >= self.allowance_end;
            if !is_spent || self.allowances == BITSET_TURNS || self.estimate() / BITSET_HORIZON > work {
                self.allowances = 0;
                return outcome;
            }
        }
    }

    /// The work of the whole tree, if each child to come is like those that are done. Later ones are mostly smaller.
    fn estimate(&self) -> u64 {
        let (words, mut estimate) = (self.packing.conflicts.words(), self.work);
        for (node, sets) in self.nodes[..self.depth].iter().zip(self.sets.chunks(2 * words)) {
            let left = bits::count(&sets[words..]);
            estimate = estimate.saturating_mul(u64::from(1 + left / node.children.max(1) / 2));
            if node.children > 1 {
                break;
            }
        }
        estimate
    }

    fn search(&mut self, ledger: &mut Ledger, meter: &mut Meter) -> Result<(), Halt> {
        let (count, words) = (self.packing.knapsack.items.len(), self.packing.conflicts.words());
        while self.depth > 0 && self.bound >= ledger.cutoff() {
            let work = core::mem::take(&mut self.packing.work) + 16;
            self.work += work as u64;
            meter.tick(work)?;
            if !self.covering && self.work > (count * count + PLAIN_WORK) as u64 {
                self.start_covering(ledger);
                continue;
            }
            let (packing, node) = (&mut self.packing, &mut self.nodes[self.depth - 1]);
            let (candidates, rest) = self.sets[2 * words * (self.depth - 1)..].split_at_mut(words);
            let (branches, child) = rest.split_at_mut(words);
            // No candidate gains more for its cost than the first does.
            let items = &*packing.knapsack.items;
            let best = next(candidates, 0).filter(|_| packing.by_ratio).map_or(&Item::FREE, |at| &items[at]);
            let Some(item) = next(branches, 0).filter(|_| best.makes_up(node.value - ledger.cutoff(), node.room))
            else {
                self.depth -= 1;
                continue;
            };
            let Item { cost, weight, .. } = items[item];
            // This child has all the selections that hold the item, so later ones do without it.
            remove(branches, item);
            remove(candidates, item);
            for ((child, &open), conflicts) in child.iter_mut().zip(&*candidates).zip(packing.row(item)) {
                *child = open & !conflicts;
            }
            (node.item, node.children) = (item as u32, node.children + 1);
            self.nodes[self.depth] = Node { room: node.room - cost, value: node.value + weight, ..Node::default() };
            meter.statistics.nodes += 1;
            self.open(ledger);
            meter.pause_point()?;
        }
        self.bound = BELOW_ALL;
        Ok(())
    }

    /// Starts again from the root, near which cliques save the most. Its rate gets all its first trials.
    #[cold]
    pub(super) fn start_covering(&mut self, ledger: &mut Ledger) {
        for item in 0..self.packing.knapsack.items.len() {
            self.packing.row(item);
            insert(self.sets, item);
        }
        (self.covering, self.depth, self.nodes[0].children) = (true, 0, 0);
        (1..RATE_FIRST_TRIALS).for_each(|_| self.choose_branches(self.bound - self.nodes[0].value));
        self.open(ledger);
    }

    /// Offers the node just past the path, and adds it to the path if it may have a child that matters.
    fn open(&mut self, ledger: &mut Ledger) {
        let Node { room, value, .. } = self.nodes[self.depth];
        if value > ledger.value() {
            self.offer(value, ledger);
        }
        let (words, need) = (self.packing.conflicts.words(), ledger.cutoff() - value);
        let (candidates, branches) = self.sets[2 * words * self.depth..][..2 * words].split_at_mut(words);
        if narrow(&mut self.packing, candidates, room, need) {
            branches.copy_from_slice(candidates);
            if self.covering {
                self.choose_branches(need);
            }
            self.depth += 1;
        }
    }

    /// Covers the candidates of the node just past the path.
    fn choose_branches(&mut self, need: i64) {
        let (words, Node { room, value, .. }) = (self.packing.conflicts.words(), self.nodes[self.depth]);
        let (candidates, branches) = self.sets[2 * words * self.depth..][..2 * words].split_at_mut(words);
        let count = bits::count(candidates);
        let (mut rate, trial) =
            if self.packing.by_ratio { self.rates.visit(count as usize, room) } else { (self.rates.free(), None) };
        let mut cover = |rate, goal| self.cover.branches(&mut self.packing, rate, room, goal, candidates, branches);
        if let Some(trial) = trial {
            let better = cover(trial, u64::MAX) < cover(rate, u64::MAX);
            self.rates.learn(better.then_some(trial));
            rate = if better { trial } else { rate };
        }
        let gain = cover(rate, (need.max(0) as u64) << rate.shift);
        if self.depth == 0 {
            self.bound = self.bound.min(value.saturating_add_unsigned(gain >> rate.shift));
        }
    }

    /// Offers the items that the path adds.
    #[cold]
    fn offer(&self, value: i64, ledger: &mut Ledger) {
        let knapsack = &self.packing.knapsack;
        ledger.offer_with(value, |selection| {
            selection.copy_from_slice(knapsack.base);
            for node in &self.nodes[..self.depth] {
                selection[Label::new(knapsack.items[node.item.index()].id.index())] = 1;
            }
        });
    }
}

/// Drops the candidates that do not fit, or that the knapsack's relaxation rules out. Returns false if that relaxation
/// cannot gain `need`.
#[inline]
fn narrow(packing: &mut Packing, candidates: &mut [u64], room: i64, need: i64) -> bool {
    // The items before the break item are taken whole. Out of order of ratio there is no break item.
    let (mut surplus, mut left, mut critical) = (-need, room, None);
    let (items, work) = (&*packing.knapsack.items, &mut packing.work);
    for (word, members) in candidates.iter_mut().enumerate() {
        let mut rest = *members;
        while rest != 0 {
            let (item, bit) = (&items[word * WORD_BITS + rest.trailing_zeros() as usize], rest & rest.wrapping_neg());
            (rest, *work) = (rest ^ bit, *work + 2);
            let stays = match critical {
                _ if item.cost > room => false,
                None if item.cost <= left || !packing.by_ratio => {
                    (surplus, left) = (surplus + item.weight, left - item.cost);
                    true
                }
                None if !item.makes_up(surplus, left) => return false,
                // To take a later item is to give up as much cost at the break item's ratio or better (Dembo and Hammer).
                _ => critical.get_or_insert(item).makes_up(surplus + item.weight, left - item.cost),
            };
            *members ^= if stays { 0 } else { bit };
        }
    }
    critical.is_some() || surplus >= 0
}
