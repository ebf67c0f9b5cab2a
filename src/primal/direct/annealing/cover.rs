//! The levels that the chosen sets give each element, as sets come and go.

use core::iter;

use super::packing::Packing;
use super::tile::Tile;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{NONE, SetId};
use crate::base::vector::vectorized;

pub(super) struct Cover<'a, T: Tile> {
    pub packing: Packing<'a, T>,
    /// What the chosen sets' tiles give each block.
    pub supplies: &'a mut [T::Supply],
    /// Those tiles are linked in a list: its first for each block, and the next for each tile. `NONE` ends it.
    firsts: &'a mut [u32],
    nexts: &'a mut [u32],
}

impl<'a, T: Tile> Cover<'a, T> {
    /// No set is chosen.
    pub fn new(packing: Packing<'a, T>, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self {
            packing,
            supplies: arena.alloc(packing.block_count, T::Supply::default())?,
            firsts: arena.alloc(packing.block_count, NONE)?,
            nexts: arena.alloc(packing.tiles.len(), NONE)?,
        })
    }

    /// The chosen sets that have a tile in a block.
    pub fn holders(&self, block: u32) -> impl Iterator<Item = SetId> {
        let some = |tile: u32| (tile != NONE).then_some(tile);
        let tiles = iter::successors(some(self.firsts[block as usize]), move |&tile| some(self.nexts[tile as usize]));
        tiles.map(|tile| self.packing.owner(tile))
    }

    /// The levels that a set would add.
    pub fn gain(&self, set: SetId) -> u64 {
        let gains = &mut [0];
        self.gains(&[set], gains);
        gains[0]
    }

    /// The levels that all sets together would add.
    pub fn gain_of_all(&self, arena: &mut Arena) -> Result<u64, Full> {
        let supplies = arena.scope().copy(self.supplies)?;
        let mut gain = 0;
        for (&tile, &block) in self.packing.tiles.iter().zip(self.packing.blocks) {
            gain += T::gain(&[tile], &[block], supplies);
            tile.add_to(&mut supplies[block as usize]);
        }
        Ok(gain)
    }

    /// The levels that each of some sets would add, by the widest vectors that the processor has.
    pub fn gains(&self, sets: &[SetId], gains: &mut [u64]) {
        vectorized(
            #[inline(always)]
            || self.portable_gains(sets, gains),
        );
    }

    #[inline(always)]
    pub fn portable_gains(&self, sets: &[SetId], gains: &mut [u64]) {
        let (packing, supplies) = (self.packing, &*self.supplies);
        for (&set, gain) in sets.iter().zip(gains) {
            *gain = T::gain(&packing.tiles[packing.of(set)], packing.blocks_of(set), supplies);
        }
    }

    #[inline(never)] // Inlined, its loop would be short of registers.
    pub fn add(&mut self, set: SetId) {
        let Packing { tiles, blocks, .. } = self.packing;
        let (supplies, firsts, nexts) = (&mut *self.supplies, &mut *self.firsts, &mut *self.nexts);
        for tile in self.packing.of(set) {
            let block = blocks[tile] as usize;
            tiles[tile].add_to(&mut supplies[block]);
            nexts[tile] = firsts[block];
            firsts[block] = tile as u32;
        }
    }

    /// Returns the number of tiles that it has looked at.
    #[inline(never)] // As for `add`.
    pub fn remove(&mut self, set: SetId) -> usize {
        let Packing { tiles, blocks, .. } = self.packing;
        let (supplies, firsts, nexts) = (&mut *self.supplies, &mut *self.firsts, &mut *self.nexts);
        let mut visited = 0;
        for tile in self.packing.of(set) {
            let block = blocks[tile] as usize;
            // The block's list and its supply are built again without this tile.
            let supply = &mut supplies[block];
            T::withdraw(supply);
            let mut first = NONE;
            let mut other = firsts[block];
            while other != NONE {
                let next = nexts[other as usize];
                if other as usize != tile {
                    tiles[other as usize].add_to(supply);
                    nexts[other as usize] = first;
                    first = other;
                }
                other = next;
                visited += 1;
            }
            firsts[block] = first;
        }
        visited
    }
}
