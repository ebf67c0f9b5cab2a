//! The levels that the chosen sets give each element, as sets come and go.

use core::ops::Range;

use super::packing::Packing;
use super::strip::Strip;
use super::tile::Tile;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{NONE, SetId};
use crate::base::lists::retain;
use crate::base::random::Random;
use crate::base::tuning::{SPOT_DRAWS, SPOT_SCAN};
use crate::base::vector::vectorized;

/// What a [`TileCover`] takes of an arena, on every platform.
const COVER_BYTES: usize = 144;

/// An element, by its place among the tiles.
#[derive(Clone, Copy)]
pub(in crate::primal::direct) struct Spot {
    pub block: u32,
    lane: u32,
}

/// A set, and the position of one of its tiles.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(in crate::primal::direct) struct Entry {
    pub set: SetId,
    pub tile: u32,
}

/// What the heuristics need of a selection's coverage, whatever the kind of tile. The methods that return a `usize` and say
/// no more return their work.
pub(in crate::primal::direct) trait Cover {
    /// The value that each of some sets would add.
    fn gains(&self, sets: &[SetId], gains: &mut [u64]);

    fn gain(&self, set: SetId) -> u64 {
        let gains = &mut [0];
        self.gains(&[set], gains);
        gains[0]
    }

    /// The value that all sets together give. No set may be chosen.
    fn value_of_all(&mut self) -> u64;

    fn add(&mut self, set: SetId);

    /// Takes a chosen set out on trial, which is quick. Before any other change, it must be put back or removed.
    fn lift(&mut self, set: SetId);

    fn put_back(&mut self, lifted: SetId);

    /// Removes a set, lifted or not.
    fn remove(&mut self, set: SetId) -> usize;

    /// Removes every set.
    fn clear(&mut self);

    /// Visits the chosen sets that share an element with this one, some of them several times.
    fn visit_neighbours(&self, set: SetId, visit: &mut dyn FnMut(SetId)) -> usize;

    /// A random element to which this set would add, or else to which any would; and the work.
    fn open_spot(&self, set: Option<SetId>, random: &mut Random) -> (Option<Spot>, usize);

    /// Moves to the front those tiles of a spot's block that would add to its element. Returns their number.
    fn retain_adding(&self, spot: Spot, entries: &mut [Entry]) -> usize;
}

/// No set is chosen.
pub(super) fn new<'a, T: Tile>(
    packing: Packing<'a, T>,
    supplies: &'a mut [T::Supply],
    unit: u64,
    arena: &mut Arena<'a>,
) -> Result<&'a mut dyn Cover, Full> {
    let reserves = arena.alloc(packing.layout.block_count, T::Reserve::default())?;
    let firsts = arena.alloc(packing.layout.block_count, NONE)?;
    let links = arena.alloc(packing.tiles.len(), Link::default())?;
    Ok(arena.hold::<_, COVER_BYTES>(TileCover { packing, unit, supplies, reserves, firsts, links })?)
}

struct TileCover<'a, T: Tile> {
    packing: Packing<'a, T>,
    /// The value that one level stands for.
    unit: u64,
    /// What the chosen sets' tiles give each block.
    supplies: &'a mut [T::Supply],
    reserves: &'a mut [T::Reserve],
    /// Those tiles are linked in a list: its first for each block, and a link for each tile. `NONE` ends it.
    firsts: &'a mut [u32],
    links: &'a mut [Link],
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Link {
    next: u32,
    owner: SetId,
}

impl<T: Tile> Cover for TileCover<'_, T> {
    fn gains(&self, sets: &[SetId], gains: &mut [u64]) {
        let Self { packing, unit, .. } = *self;
        let supplies = &*self.supplies;
        vectorized(
            #[inline(always)]
            || {
                for (&set, gain) in sets.iter().zip(gains) {
                    *gain = T::gain(packing.strip(set), supplies) * unit;
                }
            },
        );
    }

    fn value_of_all(&mut self) -> u64 {
        let mut levels = 0;
        for (&tile, &block) in self.packing.tiles.iter().zip(self.packing.layout.blocks) {
            levels += T::gain(Strip { tiles: &[tile], blocks: &[block] }, self.supplies);
            tile.add_to(&mut self.supplies[block as usize]);
        }
        self.clear();
        levels * self.unit
    }

    fn add(&mut self, set: SetId) {
        let (supplies, reserves) = (&mut *self.supplies, &mut *self.reserves);
        let (firsts, links) = (&mut *self.firsts, &mut *self.links);
        for (position, (tile, block)) in self.packing.layout.of(set).zip(self.packing.strip(set).iter()) {
            tile.add_to_reserve(&supplies[block], &mut reserves[block]);
            tile.add_to(&mut supplies[block]);
            links[position] = Link { next: firsts[block], owner: set };
            firsts[block] = position as u32;
        }
    }

    fn lift(&mut self, set: SetId) {
        let (supplies, reserves) = (&mut *self.supplies, &*self.reserves);
        for (tile, block) in self.packing.strip(set).iter() {
            tile.take_from(&mut supplies[block], &reserves[block]);
        }
    }

    fn put_back(&mut self, lifted: SetId) {
        let supplies = &mut *self.supplies;
        for (tile, block) in self.packing.strip(lifted).iter() {
            tile.add_to(&mut supplies[block]);
        }
    }

    fn remove(&mut self, set: SetId) -> usize {
        let Packing { tiles, layout, .. } = self.packing;
        let (firsts, links) = (&mut *self.firsts, &mut *self.links);
        let mut visited = 0;
        for (position, &block) in layout.of(set).zip(layout.blocks_of(set)) {
            // The block's list, its supply and its reserve are built again without this tile.
            let mut supply = self.supplies[block as usize];
            T::withdraw(&mut supply);
            let mut reserve = T::Reserve::default();
            let mut first = NONE;
            let mut other = firsts[block as usize];
            while other != NONE {
                let next = links[other as usize].next;
                if other as usize != position {
                    tiles[other as usize].add_to_reserve(&supply, &mut reserve);
                    tiles[other as usize].add_to(&mut supply);
                    links[other as usize].next = first;
                    first = other;
                }
                other = next;
                visited += 1;
            }
            firsts[block as usize] = first;
            self.supplies[block as usize] = supply;
            self.reserves[block as usize] = reserve;
        }
        visited
    }

    fn clear(&mut self) {
        self.supplies.iter_mut().for_each(T::withdraw);
        self.reserves.fill(T::Reserve::default());
        self.firsts.fill(NONE);
    }

    fn visit_neighbours(&self, set: SetId, visit: &mut dyn FnMut(SetId)) -> usize {
        let mut visited = 0;
        let mut last_neighbour = set;
        for (tile, block) in self.packing.strip(set).iter() {
            let mut other = self.firsts[block];
            while other != NONE {
                let Link { next, owner } = self.links[other as usize];
                if (owner != set) & (owner != last_neighbour) & tile.overlaps(self.packing.tiles[other as usize]) {
                    visit(owner);
                    last_neighbour = owner;
                }
                other = next;
                visited += 1;
            }
        }
        visited
    }

    fn open_spot(&self, set: Option<SetId>, random: &mut Random) -> (Option<Spot>, usize) {
        let Packing { tiles, tops, layout } = self.packing;
        match set {
            Some(set) => self.spot_among(layout.of(set), |at| (&tiles[at], layout.blocks[at] as usize), random),
            None => self.spot_among(0..tops.len(), |block| (&tops[block], block), random),
        }
    }

    fn retain_adding(&self, spot: Spot, entries: &mut [Entry]) -> usize {
        let supply = &self.supplies[spot.block as usize];
        let lane = spot.lane as usize % T::WIDTH;
        retain(entries, |entry| self.packing.tiles[entry.tile as usize].adds_in(lane, supply))
    }
}

impl<T: Tile> TileCover<'_, T> {
    /// A random element to which one of some tiles would add; and the work. Of a few such tiles it takes the one that adds
    /// to most, since a set that covers the middle of a hole covers more of it than one that covers its edge.
    #[inline(always)]
    fn spot_among<'t>(
        &self,
        positions: Range<usize>,
        tile_at: impl Fn(usize) -> (&'t T, usize),
        random: &mut Random,
    ) -> (Option<Spot>, usize) {
        let mut work = 0;
        let mut widest_block = 0;
        let mut widest_lanes = 0u64;
        for _ in 0..SPOT_DRAWS {
            let first = positions.start + random.below(positions.len());
            let scanned = (first..positions.end).chain(positions.start..first).take(SPOT_SCAN);
            let mut scanned = scanned.inspect(|_| work += 1).map(&tile_at);
            let Some((tile, block)) = scanned.find(|&(tile, block)| tile.adds_to(&self.supplies[block])) else { break };
            let lanes = tile.adding_lanes(&self.supplies[block]);
            if lanes.count_ones() > widest_lanes.count_ones() {
                widest_block = block as u32;
                widest_lanes = lanes;
            }
        }
        (random_bit(widest_lanes, random).map(|lane| Spot { block: widest_block, lane }), work)
    }
}

/// The position of one of the bits that are set.
fn random_bit(mut bits: u64, random: &mut Random) -> Option<u32> {
    for _ in 0..random.below(bits.count_ones() as usize) {
        bits &= bits - 1;
    }
    (bits != 0).then(|| bits.trailing_zeros())
}
