//! Packs each set's offers into tiles.
//!
//! The cells that a sensor sees mostly have neighbouring numbers, so a few dozen tiles hold a thousand offers. Where they have
//! not, the elements are numbered anew, in the order in which the sets first list them.

use core::mem;
use core::ops::Range;

use super::levels::{Contents, Levels, rounded_up};
use super::strip::Strip;
use super::tile::Tile;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, Id, NONE, SetId};
use crate::base::lists::{Stack, span};
use crate::base::meter::{Halt, Meter};
use crate::base::tuning::LEAST_OFFERS_PER_RUN;
use crate::base::vector::vectorized;
use crate::problem::{Offer, Problem};

/// Where each element lies among the blocks.
pub(super) struct Numbering<'a> {
    /// Each element's new number. There are none if they keep their own.
    numbers: &'a By<ElementId, u32>,
    /// The sets take no more tiles.
    pub most_tiles: usize,
}

impl<'a> Numbering<'a> {
    pub fn new<T: Tile>(problem: &Problem, arena: &mut Arena<'a>, meter: &mut Meter) -> Result<Self, Halt> {
        // A *run* is a stretch of a set's offers that lie in one block.
        let mut runs = 0;
        for set in problem.sets() {
            let elements = problem.elements_of(set);
            let block = |element: &ElementId| element.0 / T::WIDTH as u32;
            let pairs = elements.iter().zip(elements.get(1..).unwrap_or_default());
            let changes = pairs.map(|(element, next)| u32::from(block(element) != block(next)));
            let changes: u32 = vectorized(
                #[inline(always)]
                || changes.sum(),
            );
            runs += changes as usize + 1;
            meter.tick(elements.len() / 8 + 1)?;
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
        let sketch = &mut Sketch::<T>::new(problem, block_count, &mut arena.scope())?;
        for set in problem.sets() {
            let runs = match numbering.numbers.is_empty() {
                true => sketch.draw(problem, set, levels, ElementId::index),
                false => sketch.draw(problem, set, levels, |element| numbering.numbers[element].index()),
            };
            sketch.clear_into(runs, &mut tiles, &mut blocks, tops);
            starts[set.index() + 1] = tiles.len() as u32;
            meter.tick(problem.elements_of(set).len() + 1)?;
        }
        Ok(Self { layout: Layout { starts, blocks: blocks.take(), block_count }, tiles: tiles.take(), tops })
    }

    #[inline(always)]
    pub fn strip(&self, set: SetId) -> Strip<'a, T> {
        Strip { tiles: &self.tiles[self.layout.of(set)], blocks: self.layout.blocks_of(set) }
    }
}

/// One set's levels, spread out over all elements.
struct Sketch<'a, T: Tile> {
    levels: &'a mut [T::Level],
    /// The block of each of its runs.
    touched: &'a mut [u32],
}

impl<'a, T: Tile> Sketch<'a, T> {
    fn new(problem: &Problem, block_count: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let levels = arena.alloc(block_count * T::WIDTH, T::Level::default())?;
        Ok(Self { levels, touched: arena.alloc(problem.longest_set(), 0)? })
    }

    /// Enters a set's offers under each element's `number`. Returns the number of runs.
    #[inline(never)] // Inlined, its loops would be short of registers.
    fn draw(&mut self, problem: &Problem, set: SetId, levels: &Levels, number: impl Fn(ElementId) -> usize) -> usize {
        let elements = problem.elements_of(set).iter().copied();
        let offers = span(problem.parts().offer_starts, set.index());
        let of_element = levels.of_element;
        let raise = |entered: &mut T::Level, level| *entered = T::narrow(level).max(*entered);
        match levels.contents {
            Contents::Ones => {
                self.enter(elements.map(|element| (number(element), 1)), |entered, _| *entered = T::narrow(1))
            }
            Contents::Elements => {
                let offers = elements.map(|element| (number(element), of_element[element]));
                self.enter(offers, |entered, level| *entered = T::narrow(level))
            }
            Contents::Weights => {
                let offers = elements.zip(&problem.parts().offer_weights[offers]);
                self.enter(offers.map(|(element, &weight)| (number(element), weight as u16)), raise)
            }
            Contents::ScaledWeights { shift } => {
                let level = |element, weight| of_element[element] + rounded_up(weight, shift);
                let offers = elements.zip(&problem.parts().offer_weights[offers]);
                self.enter(offers.map(|(element, &weight)| (number(element), level(element, weight))), raise)
            }
            // No element needs more than 16 bits hold.
            Contents::Amounts => {
                let level = |offer: Offer| offer.amount.min(u16::MAX.into()) as u16;
                self.enter(problem.offers(set).map(|offer| (number(offer.element), level(offer))), raise)
            }
        }
    }

    /// Has `write` enter each (number, level). Returns the number of runs. It has no branch on where one ends, which could not
    /// be predicted.
    #[inline(always)]
    fn enter(&mut self, offers: impl Iterator<Item = (usize, u16)>, write: impl Fn(&mut T::Level, u16)) -> usize {
        let (levels, touched) = (&mut *self.levels, &mut *self.touched);
        let mut runs = 0;
        let mut last_block = usize::MAX;
        for (number, level) in offers {
            write(&mut levels[number], level);
            let block = number / T::WIDTH;
            touched[runs] = block as u32;
            runs += usize::from(block != last_block);
            last_block = block;
        }
        runs
    }

    /// Moves what has been drawn into tiles, and raises the tops to them.
    #[inline(never)] // As for `draw`.
    fn clear_into(&mut self, runs: usize, tiles: &mut Stack<T>, blocks: &mut Stack<u32>, tops: &mut [T]) {
        for &block in &self.touched[..runs] {
            let levels = &mut self.levels[block as usize * T::WIDTH..][..T::WIDTH];
            let tile = T::pack(levels);
            levels.fill(T::Level::default());
            // It is empty if an earlier run has had the same block.
            if tile != T::EMPTY {
                tiles.push(tile);
                blocks.push(block);
                tops[block as usize] = tile.join(tops[block as usize]);
            }
        }
    }
}
