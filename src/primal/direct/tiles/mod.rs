//! Packs each set's offers into *tiles*, so that what a set would gain takes a few dozen vector operations.
//!
//! | File | Its job |
//! |---|---|
//! | `levels.rs` | turns weights into small numbers |
//! | `tile.rs`, `strip.rs` | say what a tile can do |
//! | `bits.rs`, `arrays.rs`, `amounts.rs`, `avx2.rs` | the kinds of tile, and their kernels |
//! | `packing.rs` | makes the tiles |
//! | `cover.rs` | keeps what the chosen sets give each element |
//! | `prices.rs` | keeps a price for each element, for the relaxation |

mod amounts;
mod arrays;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
mod bits;
mod cover;
mod levels;
mod packing;
mod prices;
mod strip;
#[cfg(test)]
mod tests;
mod tile;

use amounts::Amounts;
use arrays::{Bytes, Words};
use bits::Bits;
pub(super) use cover::{Cover, Entry, Spot};
pub(super) use levels::Scale;
use levels::{Contents, Levels};
pub(super) use packing::Layout;
pub(crate) use packing::is_quick_to_pack;
use packing::{Numbering, Packing};
pub(super) use prices::{Prices, WHOLE_PRICE};
use tile::{LevelTile, Tile};

use crate::base::arena::Arena;
use crate::base::meter::{Halt, Meter};
use crate::problem::Problem;

/// A problem on the narrowest tiles that hold its levels.
pub(super) struct Tiles<'a> {
    pub layout: Layout<'a>,
    pub scale: Scale,
    pub cover: &'a mut dyn Cover,
    /// There are none where elements need several sets.
    pub prices: Option<&'a mut dyn Prices>,
}

impl<'a> Tiles<'a> {
    /// It fails unless the tiles fit in `room` bytes. What it takes beyond that does not grow with the offers.
    pub fn new(
        problem: &Problem,
        target: Option<i64>,
        room: u64,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let levels = &Levels::new(problem, target, arena)?.ok_or(Halt::Full)?;
        let mut tiler = Tiler { problem, levels, room, arena, meter };
        match (levels.contents, levels.highest) {
            (Contents::Amounts, _) => tiler.of_amounts(),
            (_, ..=1) => tiler.of_levels::<Bits>(),
            (_, 2..=255) => tiler.of_levels::<Bytes>(),
            (_, 256..) => tiler.of_levels::<Words>(),
        }
    }
}

struct Tiler<'t, 'a, 'm> {
    problem: &'t Problem<'t>,
    levels: &'t Levels<'a>,
    room: u64,
    arena: &'t mut Arena<'a>,
    meter: &'t mut Meter<'m>,
}

impl<'a> Tiler<'_, 'a, '_> {
    fn pack<T: Tile>(&mut self) -> Result<(Packing<'a, T>, Numbering<'a>), Halt> {
        /// Beside itself a tile takes its block's number, a link of the cover, and an entry among the candidates.
        const BYTES_BESIDE_TILE: usize = 20;

        let numbering = Numbering::new::<T>(self.problem, self.arena, self.meter)?;
        if numbering.most_tiles as u64 * (size_of::<T>() + BYTES_BESIDE_TILE) as u64 > self.room {
            return Err(Halt::Full);
        }
        Ok((Packing::new(self.problem, self.levels, &numbering, self.arena, self.meter)?, numbering))
    }

    fn of_levels<T: LevelTile>(&mut self) -> Result<Tiles<'a>, Halt> {
        let (packing, _) = self.pack::<T>()?;
        let supplies = self.arena.alloc(packing.layout.block_count, T::Supply::default())?;
        Ok(Tiles {
            layout: packing.layout,
            scale: self.levels.scale,
            cover: cover::new(packing, supplies, self.levels.scale.unit, self.arena)?,
            prices: Some(prices::new(packing, self.levels.highest, self.arena)?),
        })
    }

    fn of_amounts(&mut self) -> Result<Tiles<'a>, Halt> {
        let (packing, numbering) = self.pack::<Amounts>()?;
        let supplies = self.arena.alloc(packing.layout.block_count, <Amounts as Tile>::Supply::default())?;
        for (element, &level) in self.levels.of_element.entries() {
            if let Some(number) = numbering.number(element) {
                let needs = self.problem.needs(element) as u16;
                supplies[number / Amounts::WIDTH].set(number % Amounts::WIDTH, needs, level);
            }
        }
        let cover = cover::new(packing, supplies, self.levels.scale.unit, self.arena)?;
        Ok(Tiles { layout: packing.layout, scale: self.levels.scale, cover, prices: None })
    }
}
