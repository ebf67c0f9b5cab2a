//! Packs each set's offers into tiles.
//!
//! The cells that a sensor sees mostly have neighbouring numbers, so a few dozen tiles hold a thousand offers. Where they have
//! not, the elements are numbered anew, in the order in which the sets first list them.

use core::mem;
use core::ops::Range;

use super::arrays::Bytes;
use super::bits::Bits;
use super::levels::{Contents, Levels, rounded_up};
use super::strip::Strip;
use super::tile::Tile;
use crate::base::arena::Arena;
use crate::base::ids::{By, ElementId, NONE, SetId};
use crate::base::lists::{Stack, span};
use crate::base::meter::{Halt, Meter};
use crate::base::tuning::{LEAST_OFFERS_PER_RUN, OFFERS_PER_WORK, PACKING_SAMPLE};
use crate::base::vector::vectorized;
use crate::problem::Problem;

/// Whether greedy is done sooner on tiles, with the time to make them. It is if the runs are long, as far as a few sets show,
/// and no offer has a weight of its own to be read.
pub(crate) fn is_quick_to_pack(problem: &Problem) -> bool {
    let sample = problem.sets().step_by(problem.set_count() / PACKING_SAMPLE + 1).map(|set| problem.elements_of(set));
    let runs: usize = sample.clone().map(count_runs::<Bytes>).sum();
    let offers: usize = sample.map(<[_]>::len).sum();
    problem.parts().offer_weights.is_empty() && runs * LEAST_OFFERS_PER_RUN <= offers
}

/// A *run* is a stretch of a set's offers that lie in one block. A set without offers counts as having one.
fn count_runs<T: Tile>(elements: &[ElementId]) -> usize {
    let pairs = elements.iter().zip(elements.get(1..).unwrap_or_default());
    let changes = pairs.map(|(element, next)| u32::from(block_of::<T>(element) != block_of::<T>(next)));
    let changes: u32 = vectorized(
        #[inline(always)]
        || changes.sum(),
    );
    changes as usize + 1
}

/// Where each element lies among the blocks.
pub(super) struct Numbering<'a> {
    /// Each element's new number. There are none if they keep their own.
    numbers: &'a By<ElementId, u32>,
    /// The sets take no more tiles.
    pub most_tiles: usize,
}

impl<'a> Numbering<'a> {
    pub fn new<T: Tile>(problem: &Problem, arena: &mut Arena<'a>, meter: &mut Meter) -> Result<Self, Halt> {
        let mut runs = 0;
        for set in problem.sets() {
            runs += count_runs::<T>(problem.elements_of(set));
            meter.tick(problem.elements_of(set).len() / 8 + 1)?;
        }
        if runs * LEAST_OFFERS_PER_RUN <= problem.parts().offer_elements.len() {
            return Ok(Self { numbers: Default::default(), most_tiles: runs });
        }

        let numbers = arena.table(problem.element_count(), NONE)?;
        let last_set = arena.scope().alloc(problem.element_count().div_ceil(T::WIDTH), NONE)?;
        let (mut numbered, mut most_tiles) = (0, 0);
        for set in problem.sets() {
            for &element in problem.elements_of(set) {
                let number = &mut numbers[element];
                if *number == NONE {
                    *number = numbered;
                    numbered += 1;
                }
                most_tiles += usize::from(mem::replace(&mut last_set[*number as usize / T::WIDTH], set.0) != set.0);
            }
            meter.tick(problem.elements_of(set).len() + 1)?;
        }
        Ok(Self { numbers, most_tiles })
    }

    /// The numbers of some elements, which are written to `room` if they are new.
    fn renumber<'n>(&self, elements: &'n [ElementId], room: &'n mut [ElementId]) -> &'n [ElementId] {
        if self.numbers.is_empty() {
            return elements;
        }
        room.iter_mut().zip(elements).for_each(|(number, &element)| number.0 = self.numbers[element]);
        &room[..elements.len()]
    }

    /// There is none for an element that no set lists.
    pub fn number(&self, element: ElementId) -> Option<usize> {
        let number = self.numbers.get(element).copied().unwrap_or(element.0);
        (number != NONE).then_some(number as usize)
    }
}

/// Which tiles each set has, and the block of each. A set has at most one tile in a block.
#[derive(Clone, Copy)]
pub(in crate::primal::direct) struct Layout<'a> {
    starts: &'a [u32],
    pub blocks: &'a [u32],
    pub block_count: usize,
}

impl<'a> Layout<'a> {
    /// The positions of a set's tiles.
    #[inline(always)]
    pub fn of(&self, set: SetId) -> Range<usize> {
        self.starts[set.index()] as usize..self.starts[set.index() + 1] as usize
    }

    /// The block of each of a set's tiles.
    #[inline(always)]
    pub fn blocks_of(&self, set: SetId) -> &'a [u32] {
        &self.blocks[self.of(set)]
    }
}

/// Every set's tiles.
#[derive(Clone, Copy)]
pub(super) struct Packing<'a, T> {
    pub layout: Layout<'a>,
    pub tiles: &'a [T],
    /// For each block, the highest levels that any set offers.
    pub tops: &'a [T],
}

impl<'a, T: Tile> Packing<'a, T> {
    pub fn new(
        problem: &Problem,
        levels: &Levels,
        numbering: &Numbering,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let block_count = problem.element_count().div_ceil(T::WIDTH);
        let starts = arena.alloc(problem.set_count() + 1, 0)?;
        let mut tiles = Stack::over(arena.alloc(numbering.most_tiles, T::EMPTY)?);
        let mut blocks = Stack::new(numbering.most_tiles, arena)?;
        let tops = arena.alloc(block_count, T::EMPTY)?;
        let scratch = &mut arena.scope();
        let sketch = &mut Sketch::<T>(scratch.alloc(block_count * T::WIDTH, T::Level::default())?);
        let renumbered = scratch.alloc(problem.longest_set(), ElementId(0))?;
        let runs = scratch.alloc(problem.longest_set(), 0)?;
        for set in problem.sets() {
            let numbers = numbering.renumber(problem.elements_of(set), renumbered);
            sketch.draw(problem, set, levels, numbers);
            for &block in list_runs::<T>(numbers, runs) {
                let tile = sketch.take_tile(block);
                // It is empty if an earlier run has had the same block.
                if tile != T::EMPTY {
                    tiles.push(tile);
                    blocks.push(block);
                    tops[block as usize] = tile.join(tops[block as usize]);
                }
            }
            starts[set.index() + 1] = tiles.len() as u32;
            meter.tick(numbers.len() / OFFERS_PER_WORK + 1)?;
        }
        Ok(Self { layout: Layout { starts, blocks: blocks.take(), block_count }, tiles: tiles.take(), tops })
    }

    #[inline(always)]
    pub fn strip(&self, set: SetId) -> Strip<'a, T> {
        Strip { tiles: &self.tiles[self.layout.of(set)], blocks: self.layout.blocks_of(set) }
    }
}

/// The block of each run among some numbers, written to `room`.
///
/// Where a run ends could not be predicted. So vector code marks the ends among a word's worth of numbers, and only the marks
/// are then gone through.
fn list_runs<'r, T: Tile>(numbers: &[ElementId], room: &'r mut [u32]) -> &'r [u32] {
    let mut count = 0;
    vectorized(
        #[inline(always)]
        || {
            for start in (0..numbers.len()).step_by(Bits::WIDTH) {
                let rest = &numbers[start..];
                let mut ends = match rest.first_chunk::<{ Bits::WIDTH + 1 }>() {
                    Some(numbers) => changes_of_block::<T>(numbers),
                    // The last number ends a run too.
                    None => changes_of_block::<T>(rest) | 1 << (rest.len() - 1),
                };
                while ends != 0 {
                    room[count] = block_of::<T>(&numbers[start + ends.trailing_zeros() as usize]);
                    count += 1;
                    ends &= ends - 1;
                }
            }
        },
    );
    &room[..count]
}

/// A bit for each of some numbers that lies in another block than the next does.
#[inline(always)]
fn changes_of_block<T: Tile>(numbers: &[ElementId]) -> u64 {
    let mut changes = [0; Bits::WIDTH];
    for ((change, number), next) in changes.iter_mut().zip(numbers).zip(&numbers[1..]) {
        *change = u8::from(block_of::<T>(number) != block_of::<T>(next));
    }
    Bits::pack(&changes)
}

#[inline(always)]
fn block_of<T: Tile>(number: &ElementId) -> u32 {
    number.0 / T::WIDTH as u32
}

/// One set's levels, spread out over all elements.
struct Sketch<'a, T: Tile>(&'a mut [T::Level]);

impl<T: Tile> Sketch<'_, T> {
    /// Enters a set's offers under their elements' numbers. Of two offers to one element, the greater counts.
    #[inline(never)] // Inlined, its loops would be short of registers.
    fn draw(&mut self, problem: &Problem, set: SetId, levels: &Levels, numbers: &[ElementId]) {
        let entered = &mut *self.0;
        let of_elements = problem.elements_of(set).iter().map(|&element| levels.of_element[element]);
        let weights = problem.parts().offer_weights.get(span(problem.parts().offer_starts, set.index()));
        let weights = weights.unwrap_or_default().iter().copied();
        let raise = |(number, level): (&ElementId, u16)| {
            entered[number.index()] = T::narrow(level).max(entered[number.index()]);
        };
        match levels.contents {
            Contents::Ones => numbers.iter().for_each(|number| entered[number.index()] = T::narrow(1)),
            Contents::Elements => {
                numbers.iter().zip(of_elements).for_each(|(number, level)| entered[number.index()] = T::narrow(level));
            }
            Contents::Weights => numbers.iter().zip(weights.map(|weight| weight as u16)).for_each(raise),
            Contents::ScaledWeights { shift } => {
                let of_offers = of_elements.zip(weights).map(|(level, weight)| level + rounded_up(weight, shift));
                numbers.iter().zip(of_offers).for_each(raise);
            }
            Contents::Amounts => {
                // No element needs more than 16 bits hold.
                let amounts = problem.offers(set).map(|offer| offer.amount.min(u16::MAX.into()) as u16);
                numbers.iter().zip(amounts).for_each(raise);
            }
        }
    }

    /// Moves what has been drawn in a block into a tile.
    #[inline(always)]
    fn take_tile(&mut self, block: u32) -> T {
        let levels = &mut self.0[block as usize * T::WIDTH..][..T::WIDTH];
        let tile = T::pack(levels);
        levels.fill(T::Level::default());
        tile
    }
}
