//! Splits a graph along its minimal separators, so that its independent sets have a short description.
//!
//! A *region* is a connected set of vertices, with one of them as its *pivot*. An independent set of the region either lacks
//! the pivot, and lies in the components of the rest, or holds it, and lies in the components of its non-neighbours. Those
//! components are regions too. That is true of any pivot.
//!
//! A region is a *block* if its border is a minimal separator: if some other component has the same border. The pivots are
//! chosen so that taking one leaves only blocks. Dropping pivots makes at most as many regions of a block as it has
//! vertices. So the regions are at most the vertices times the blocks, of which a weakly chordal graph has polynomially many.

use super::dense::Dense;
use crate::base::arena::{Arena, Full, Piles};
use crate::base::bits::{BitMatrix, contains, count, is_subset, members, next, remove, subtract};
use crate::base::heap::sort;
use crate::base::ids::{Id, NONE};
use crate::base::meter::{Halt, Meter};
use crate::base::random::{hash, spread};

/// The words before a region's vertices: the next region in its bucket, where its split starts, and whether it is known
/// to be a block.
const HEAD: usize = 3;
const NEXT: usize = 0;
const START: usize = 1;
const IS_BLOCK: usize = 2;
/// The edges at which a hole is sought, before any region is made.
const PROBES: usize = 16;

/// A region's pivot, and the regions that are left with it and without.
pub(crate) struct Split<'a> {
    pub region: usize,
    pub pivot: usize,
    pub with: &'a [u32],
    pub without: &'a [u32],
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
struct Summary {
    size: u32,
    region: u32,
    split_start: u32,
}

pub(crate) struct Regions<'a> {
    /// The regions, by rising size.
    order: &'a [Summary],
    /// The graph's components, and then each region's pivot and its two lists. `NONE` ends a list.
    splits: &'a [u32],
}

impl<'a> Regions<'a> {
    /// Splits a graph of so many vertices. It gives up, with none, on meeting a hole or a region without a good pivot.
    /// It leaves its scratch in the arena.
    #[inline(never)] // Keeps its many slices off the stack while the DP runs.
    pub fn new(
        matrix: BitMatrix<&'a [u64]>,
        vertices: usize,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Halt> {
        let words = matrix.words();
        let mut pivots = Pivots::new(matrix, vertices, arena)?;
        if pivots.finds_hole(vertices, meter)? {
            return Ok(None);
        }
        let region = arena.alloc(words, 0)?;
        let buckets = arena.alloc(vertices * vertices / 8 + 1, NONE)?;
        let mut table = Table { piles: arena.piles(), buckets, words };
        pivots.rest.copy_from_slice(pivots.graph.vertices);
        pivots.list_rest(true, &mut table, meter)?;
        // Splitting a region adds the new ones that it leaves to the end of the table.
        let mut done = 0;
        while done < table.len() {
            let start = table.piles.back().len();
            table.record(done)[START] = start as u64;
            region.copy_from_slice(&table.record(done)[HEAD..]);
            let Some(pivot) = pivots.choose(region, &mut table, meter)? else { return Ok(None) };
            pivots.split(region, pivot, &mut table, meter)?;
            done += 1;
        }
        let (records, splits) = table.piles.finish();
        splits.reverse();
        let order = arena.alloc(done, Summary::default())?;
        for (number, record) in records.chunks(HEAD + words).enumerate() {
            let split_start = u32::try_from(record[START]).map_err(|_| Full)?;
            order[number] = Summary { size: count(&record[HEAD..]), region: number as u32, split_start };
        }
        meter.tick(32 * done)?;
        sort(order);
        Ok(Some(Self { order, splits }))
    }

    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// The regions that are the graph's components.
    pub fn roots(&self) -> &[u32] {
        self.list(0)
    }

    /// Each region's split, after those of the regions that it leaves.
    pub fn splits(&self) -> impl Iterator<Item = Split<'_>> {
        self.order.iter().map(|summary| {
            let start = summary.split_start.index();
            let with = self.list(start + 1);
            let without = self.list(start + 1 + with.len() + 1);
            Split { region: summary.region.index(), pivot: self.splits[start].index(), with, without }
        })
    }

    fn list(&self, start: usize) -> &[u32] {
        self.splits[start..].split(|&region| region == NONE).next().unwrap_or_default()
    }
}

/// The regions so far, by their vertices. The back pile holds their splits.
struct Table<'s, 'a> {
    piles: Piles<'s, 'a, u64, u32>,
    buckets: &'a mut [u32],
    words: usize,
}

impl Table<'_, '_> {
    fn len(&self) -> usize {
        self.piles.len() / (HEAD + self.words)
    }

    fn record(&mut self, region: usize) -> &mut [u64] {
        &mut self.piles.front()[region * (HEAD + self.words)..][..HEAD + self.words]
    }

    fn bucket(&self, set: &[u64]) -> usize {
        spread(set.iter().fold(1, |state, &word| hash(state, word)), self.buckets.len())
    }

    fn find(&mut self, set: &[u64]) -> Option<u32> {
        let mut region = self.buckets[self.bucket(set)];
        while region != NONE && self.record(region.index())[HEAD..] != *set {
            region = self.record(region.index())[NEXT] as u32;
        }
        (region != NONE).then_some(region)
    }

    /// A region's number. It is added if it is new.
    fn number(&mut self, set: &[u64]) -> Result<u32, Full> {
        if let Some(region) = self.find(set) {
            return Ok(region);
        }
        let region = u32::try_from(self.len()).ok().filter(|&len| len != NONE).ok_or(Full)?;
        let bucket = self.bucket(set);
        self.piles.extend(HEAD + self.words, 0)?;
        self.record(region.index())[NEXT] = self.buckets[bucket].into();
        self.record(region.index())[HEAD..].copy_from_slice(set);
        self.buckets[bucket] = region;
        Ok(region)
    }
}

struct Pivots<'a> {
    graph: Dense<'a>,
    /// What is being split, and the component in hand with its border.
    rest: &'a mut [u64],
    part: &'a mut [u64],
    border: &'a mut [u64],
    /// What lies beyond that border, and a component of it.
    beyond: &'a mut [u64],
    other: &'a mut [u64],
    /// The border of the region that needs a pivot, and its vertices that have not been tried.
    boundary: &'a mut [u64],
    untried: &'a mut [u64],
}

impl<'a> Pivots<'a> {
    fn new(matrix: BitMatrix<&'a [u64]>, vertices: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let graph = Dense::new(matrix, vertices, arena)?;
        let mut set = || arena.alloc(matrix.words(), 0);
        Ok(Self {
            graph,
            rest: set()?,
            part: set()?,
            border: set()?,
            beyond: set()?,
            other: set()?,
            boundary: set()?,
            untried: set()?,
        })
    }

    /// Looks for a chordless cycle of five or more through a few edges: a component beyond both ends that joins a neighbour
    /// of one end alone to one of the other alone, which are not adjacent. Most graphs that have one have it there.
    fn finds_hole(&mut self, vertices: usize, meter: &mut Meter) -> Result<bool, Halt> {
        let matrix = self.graph.matrix;
        for left in (0..vertices).step_by(vertices / PROBES + 1) {
            let Some(right) = next(matrix.row(left), 0) else { continue };
            self.rest.copy_from_slice(self.graph.vertices);
            [left, right].into_iter().for_each(|end| self.graph.clear_around(end, self.rest));
            while self.graph.take_component(self.rest, self.part, meter)? {
                self.graph.border(self.part, self.border, meter)?;
                let beside_right_only = &mut *self.other;
                beside_right_only.copy_from_slice(self.border);
                subtract(beside_right_only, matrix.row(left));
                for beside_left_only in members(self.border).filter(|&vertex| !contains(matrix.row(right), vertex)) {
                    meter.tick(2 * matrix.words())?;
                    if !is_subset(beside_right_only, matrix.row(beside_left_only)) {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }

    /// Writes a region's split: its pivot, the regions that are left with the pivot, and those that are left without.
    fn split(&mut self, region: &[u64], pivot: usize, table: &mut Table, meter: &mut Meter) -> Result<(), Halt> {
        table.piles.push_back(pivot as u32)?;
        self.rest.copy_from_slice(region);
        self.graph.clear_around(pivot, self.rest);
        self.list_rest(true, table, meter)?;
        self.rest.copy_from_slice(region);
        remove(self.rest, pivot);
        self.list_rest(false, table, meter)
    }

    /// Writes the components of `rest` as a list, and notes if they are `blocks`.
    fn list_rest(&mut self, blocks: bool, table: &mut Table, meter: &mut Meter) -> Result<(), Halt> {
        while self.graph.take_component(self.rest, self.part, meter)? {
            meter.tick(4 * self.part.len() + 16)?;
            let region = table.number(self.part)?;
            table.record(region.index())[IS_BLOCK] |= u64::from(blocks);
            table.piles.push_back(region)?;
        }
        Ok(table.piles.push_back(NONE)?)
    }

    /// Of the vertices that leave only blocks, one with the most neighbours in the region's border.
    fn choose(&mut self, region: &[u64], table: &mut Table, meter: &mut Meter) -> Result<Option<usize>, Halt> {
        self.graph.border(region, self.boundary, meter)?;
        if next(self.boundary, 0).is_none() {
            // A start at the graph's rim makes regions that are bounded on one side only, which are fewer.
            meter.tick(count(region) as usize * region.len())?;
            return Ok(members(region).min_by_key(|&vertex| count(self.graph.matrix.row(vertex))));
        }
        self.untried.copy_from_slice(region);
        while let Some((pivot, missed)) = self.graph.closest(self.untried, self.boundary, meter)? {
            // What a neighbour of the whole border leaves is bordered by its own neighbours alone, and so is a block.
            if missed == 0 || self.leaves_blocks(region, pivot, table, meter)? {
                return Ok(Some(pivot));
            }
            remove(self.untried, pivot);
        }
        Ok(None)
    }

    fn leaves_blocks(
        &mut self,
        region: &[u64],
        pivot: usize,
        table: &mut Table,
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        self.rest.copy_from_slice(region);
        self.graph.clear_around(pivot, self.rest);
        while self.graph.take_component(self.rest, self.part, meter)? {
            let known = table.find(self.part).is_some_and(|region| table.record(region.index())[IS_BLOCK] == 1);
            if !known && !self.is_block(meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the component in hand is a block.
    fn is_block(&mut self, meter: &mut Meter) -> Result<bool, Halt> {
        self.graph.border(self.part, self.border, meter)?;
        self.beyond.copy_from_slice(self.graph.vertices);
        subtract(self.beyond, self.part);
        subtract(self.beyond, self.border);
        while self.graph.take_component(self.beyond, self.other, meter)? {
            if self.graph.reaches_all(self.other, self.border, meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
