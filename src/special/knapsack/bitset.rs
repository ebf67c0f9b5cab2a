//! A depth-first search for a knapsack with conflicts, whose nodes are bitsets of candidates, as in the searches for
//! cliques (San Segundo and others). It wins where a selection holds few items, and the relaxation is weak.
//!
//! It reads the problem and not a model, since bounds_by_cliques dense conflicts with rows takes longer than most of its searches.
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
use crate::problem::Problem;
use crate::stage::Ledger;

/// What a [`BitsetSearch`] takes of an arena, on every platform.
const SEARCH_BYTES: usize = 376;

/// A node on the path.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct PathNode {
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
    nodes: &'a mut [PathNode],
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
    pub(super) bounds_by_cliques: bool,
    /// The work that it is worth before the problem is compiled.
    pub opening_work: u64,
}

impl<'a> BitsetSearch<'a> {
    pub(super) fn most_bytes(problem: &Problem) -> u64 {
        let sets = problem.set_count() + 4;
        (SEARCH_BYTES + 80 * sets + Rates::bytes(sets)) as u64 + 4 * BitMatrix::bytes(sets)
    }

    /// The problem has only items. There is no search if the required ones break a rule.
    #[inline(never)] // Keeps the search's copy off the caller's stack.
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
        let count = items.len();
        let total_weight: i64 = items.iter().map(|item| item.weight).sum();
        let least_cost = items.iter().map(|item| item.cost).min().unwrap_or(0);
        let most_that_fit = room.checked_div(least_cost).map_or(count, |fit| fit.min(count as i64) as usize);
        let levels = 1 + most_that_fit;
        let cover = CliqueCover::new(problem.set_count(), arena)?;
        let rates = Rates::new(&knapsack, arena)?;
        let packing = Packing::new(knapsack, source, arena)?;
        let sets = arena.alloc(2 * levels * packing.conflicts.words(), 0)?;
        let nodes = arena.alloc(levels, PathNode { room, value, ..PathNode::default() })?;
        // Every item is a candidate at the root.
        (0..count).for_each(|item| insert(sets, item));
        let search = Self {
            packing,
            cover,
            rates,
            nodes,
            depth: 0,
            sets,
            bound: value + total_weight,
            work: 0,
            allowances: 0,
            allowance_end: 0,
            bounds_by_cliques: false,
            opening_work,
        };
        let search = arena.hold::<_, SEARCH_BYTES>(search)?;
        search.packing.rank(search.cover.residuals);
        search.open(ledger);
        Ok(Some(search))
    }

    /// Goes on for about `work`, and for longer while the end seems near. After a pause it has what was left of that.
    #[inline(never)] // Keeps the hot loop out of the schedule's frame.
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
        let words = self.packing.conflicts.words();
        let mut estimate = self.work;
        for (node, sets) in self.nodes[..self.depth].iter().zip(self.sets.chunks(2 * words)) {
            let children_left = bits::count(&sets[words..]);
            estimate = estimate.saturating_mul(u64::from(1 + children_left / node.children.max(1) / 2));
            if node.children > 1 {
                break;
            }
        }
        estimate
    }

    fn search(&mut self, ledger: &mut Ledger, meter: &mut Meter) -> Result<(), Halt> {
        let count = self.packing.knapsack.items.len();
        let words = self.packing.conflicts.words();
        while self.depth > 0 && self.bound >= ledger.cutoff() {
            let work = core::mem::take(&mut self.packing.work) + 16;
            self.work += work as u64;
            meter.tick(work)?;
            if !self.bounds_by_cliques && self.work > (count * count + PLAIN_WORK) as u64 {
                self.start_bounding_by_cliques(ledger);
                continue;
            }
            let packing = &mut self.packing;
            let node = &mut self.nodes[self.depth - 1];
            let (candidates, rest) = self.sets[2 * words * (self.depth - 1)..].split_at_mut(words);
            let (branches, child) = rest.split_at_mut(words);
            let items = &*packing.knapsack.items;
            // In order of ratio, no candidate gains more for its cost than the first does.
            let best_ratio = next(candidates, 0).filter(|_| packing.by_ratio).map_or(&Item::FREE, |at| &items[at]);
            let may_reach_cutoff = || best_ratio.makes_up(node.value - ledger.cutoff(), node.room);
            let Some(item) = next(branches, 0).filter(|_| may_reach_cutoff()) else {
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
            node.item = item as u32;
            node.children += 1;
            self.nodes[self.depth] =
                PathNode { room: node.room - cost, value: node.value + weight, ..PathNode::default() };
            meter.statistics.nodes += 1;
            self.open(ledger);
            meter.pause_point()?;
        }
        self.bound = BELOW_ALL;
        Ok(())
    }

    /// Starts again from the root, near which cliques save the most. Its rate gets all its first trials.
    #[cold]
    pub(super) fn start_bounding_by_cliques(&mut self, ledger: &mut Ledger) {
        for item in 0..self.packing.knapsack.items.len() {
            self.packing.row(item);
            insert(self.sets, item);
        }
        self.bounds_by_cliques = true;
        self.depth = 0;
        self.nodes[0].children = 0;
        (1..RATE_FIRST_TRIALS).for_each(|_| self.choose_branches(self.bound - self.nodes[0].value));
        self.open(ledger);
    }

    /// Offers the node just past the path, and adds it to the path if it may have a child that matters.
    fn open(&mut self, ledger: &mut Ledger) {
        let PathNode { room, value, .. } = self.nodes[self.depth];
        if value > ledger.value() {
            self.offer(value, ledger);
        }
        let need = ledger.cutoff() - value;
        let words = self.packing.conflicts.words();
        let (candidates, branches) = self.sets[2 * words * self.depth..][..2 * words].split_at_mut(words);
        if filter_candidates(&mut self.packing, candidates, room, need) {
            branches.copy_from_slice(candidates);
            if self.bounds_by_cliques {
                self.choose_branches(need);
            }
            self.depth += 1;
        }
    }

    /// Covers the candidates of the node just past the path with cliques. Those that are covered cannot gain `need` by
    /// themselves, so the rest are its branches.
    fn choose_branches(&mut self, need: i64) {
        let PathNode { room, value, .. } = self.nodes[self.depth];
        let words = self.packing.conflicts.words();
        let (candidates, branches) = self.sets[2 * words * self.depth..][..2 * words].split_at_mut(words);
        let count = bits::count(candidates);
        let (mut rate, trial) =
            if self.packing.by_ratio { self.rates.visit(count as usize, room) } else { (self.rates.free(), None) };
        let mut cover = |rate, goal| self.cover.branches(&mut self.packing, rate, room, goal, candidates, branches);
        if let Some(trial) = trial {
            let is_better = cover(trial, u64::MAX) < cover(rate, u64::MAX);
            self.rates.learn(is_better.then_some(trial));
            if is_better {
                rate = trial;
            }
        }
        let scaled_need = (need.max(0) as u64) << rate.shift;
        let most_gain = cover(rate, scaled_need);
        if self.depth == 0 {
            self.bound = self.bound.min(value.saturating_add_unsigned(most_gain >> rate.shift));
        }
    }

    /// Offers the items that the path adds.
    #[cold]
    fn offer(&self, value: i64, ledger: &mut Ledger) {
        let knapsack = &self.packing.knapsack;
        ledger.offer_with(value, |selection| {
            selection.copy_from_slice(knapsack.base);
            for node in &self.nodes[..self.depth] {
                selection[knapsack.items[node.item.index()].label()] = 1;
            }
        });
    }
}

/// Drops the candidates that do not fit, or that the knapsack's relaxation rules out. Returns false if that relaxation
/// cannot gain `need`.
#[inline]
fn filter_candidates(packing: &mut Packing, candidates: &mut [u64], room: i64, need: i64) -> bool {
    // The items before the break item are taken whole. Out of order of ratio there is no break item.
    let mut break_item = None;
    // What those that are taken gain beyond the need, and the room that they leave.
    let mut surplus = -need;
    let mut left = room;
    let items = &*packing.knapsack.items;
    for (word, members) in candidates.iter_mut().enumerate() {
        let mut rest = *members;
        while rest != 0 {
            let item = &items[word * WORD_BITS + rest.trailing_zeros() as usize];
            let lowest_bit = rest & rest.wrapping_neg();
            rest ^= lowest_bit;
            packing.work += 2;
            let stays = match break_item {
                _ if item.cost > room => false,
                None if item.cost <= left || !packing.by_ratio => {
                    surplus += item.weight;
                    left -= item.cost;
                    true
                }
                None if !item.makes_up(surplus, left) => return false,
                // To take a later item is to give up as much cost at the break item's ratio or better (Dembo and Hammer).
                _ => break_item.get_or_insert(item).makes_up(surplus + item.weight, left - item.cost),
            };
            *members ^= if stays { 0 } else { lowest_bit };
        }
    }
    break_item.is_some() || surplus >= 0
}
