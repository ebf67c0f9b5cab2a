//! Proposes the sets that might take the place of a chosen one.
//!
//! Few sets are nearly as good in a place as the one that holds it, and a random draw seldom hits them. So each chosen set
//! keeps its *rivals*, the best that have been tried in its place, and hands them on to its successor. Fresh draws are mostly
//! among the sets that share a block with it.

use super::packing::Packing;
use super::tile::Tile;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, SetId};
use crate::base::lists::Lists;
use crate::base::random::{Random, spread};
use crate::base::tuning::{FAR_DRAWS, NEAR_DRAWS, RIVALS};

/// The sets that a move draws: the lifted one's rivals, some near it, and some from anywhere.
pub(super) const BATCH: usize = RIVALS + NEAR_DRAWS + FAR_DRAWS;

pub(super) struct Candidates<'a> {
    /// The sets that have a tile in each block.
    in_block: Lists<'a, u32, SetId>,
    /// A place that holds no rival holds the set itself.
    pub rivals: &'a mut By<SetId, [SetId; RIVALS]>,
}

impl<'a> Candidates<'a> {
    pub fn new<T: Tile>(
        set_count: usize,
        open_sets: impl Iterator<Item = SetId> + Clone,
        packing: &Packing<T>,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let heads = arena.table(packing.block_count, 0)?;
        let in_block = Lists::gather_into(
            heads,
            |total| arena.alloc(total, SetId(0)),
            |sink| {
                open_sets.clone().for_each(|set| packing.blocks_of(set).iter().for_each(|&block| sink.put(block, set)))
            },
        )?;
        let rivals: &mut By<SetId, _> = arena.table(set_count, [SetId(0); RIVALS])?;
        rivals.ids().for_each(|set| rivals[set].fill(set));
        Ok(Self { in_block, rivals })
    }

    /// Fills a batch for the place of a lifted set, which has tiles in these blocks, or else for a new place.
    #[inline(always)]
    pub fn draw(&self, lifted: Option<(SetId, &[u32])>, batch: &mut [SetId; BATCH], random: &mut Random) {
        let mut rest = &mut batch[..];
        if let Some((set, blocks)) = lifted {
            let rivals;
            (rivals, rest) = rest.split_at_mut(RIVALS);
            rivals.copy_from_slice(&self.rivals[set]);
            if !blocks.is_empty() {
                let near;
                (near, rest) = rest.split_at_mut(NEAR_DRAWS);
                near.fill_with(|| self.near(blocks, random));
            }
        }
        rest.fill_with(|| self.anywhere(random));
    }

    /// A random set that has a tile in one of these blocks, which are those of an open set.
    #[inline(always)]
    fn near(&self, blocks: &[u32], random: &mut Random) -> SetId {
        let draw = random.next();
        let sets = self.in_block.get(blocks[spread(draw, blocks.len())]);
        sets[spread(draw << 32, sets.len())]
    }

    #[inline(always)]
    pub fn anywhere(&self, random: &mut Random) -> SetId {
        SetId(random.below(self.rivals.len()) as u32)
    }
}
