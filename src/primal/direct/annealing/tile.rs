//! A *tile* holds a level for each element of a *block* of neighbouring elements, in one machine word or vector.
//!
//! The kernels are written over plain arrays, for the compiler to turn into whatever vectors the processor has.

use core::array;

pub(super) trait Tile: Copy + PartialEq {
    /// The elements in a block.
    const WIDTH: usize;
    const EMPTY: Self;

    /// An element's level, before it is packed.
    type Level: Copy + Default + Ord;

    /// The level must fit.
    fn narrow(level: u16) -> Self::Level;

    /// Packs the `WIDTH` levels of a block.
    fn pack(levels: &[Self::Level]) -> Self;

    /// What the chosen sets give a block. By default they give nothing.
    type Supply: Copy + Default;

    /// Takes away all that a block has been given.
    #[inline(always)]
    fn withdraw(supply: &mut Self::Supply) {
        *supply = Self::Supply::default();
    }

    fn add_to(self, supply: &mut Self::Supply);

    /// The levels that some tiles would earn, each in its block.
    fn gain(tiles: &[Self], blocks: &[u32], supplies: &[Self::Supply]) -> u64;
}

/// Levels of 0 or 1.
pub(super) type Bits = u64;

impl Tile for Bits {
    const WIDTH: usize = 64;
    const EMPTY: Self = 0;

    type Level = u8;

    #[inline(always)]
    fn narrow(level: u16) -> u8 {
        level as u8
    }

    #[inline(always)]
    fn pack(levels: &[u8]) -> Self {
        /// A product with this has the lowest bits of a word's eight bytes in its highest byte.
        const GATHER_BITS: u64 = 0x0102_0408_1020_4080;

        let (words, _) = levels[..Self::WIDTH].as_chunks();
        Self::from_le_bytes(array::from_fn(|at| (u64::from_le_bytes(words[at]).wrapping_mul(GATHER_BITS) >> 56) as u8))
    }

    /// The elements that are covered.
    type Supply = Self;

    #[inline(always)]
    fn add_to(self, covered: &mut Self) {
        *covered |= self;
    }

    #[inline(always)]
    fn gain(tiles: &[Self], blocks: &[u32], covered: &[Self]) -> u64 {
        tiles.iter().zip(blocks).map(|(tile, &block)| u64::from((tile & !covered[block as usize]).count_ones())).sum()
    }
}

const LANES: usize = 16;
pub(super) type Bytes = [u8; LANES];
pub(super) type Words = [u16; LANES];

/// Implements `Tile` for an array of levels, whose gains are added up lane by lane in a type twice as wide.
macro_rules! lanes {
    ($level:ty, $sum:ty) => {
        impl Tile for [$level; LANES] {
            const WIDTH: usize = LANES;
            const EMPTY: Self = [0; LANES];

            type Level = $level;

            #[inline(always)]
            fn narrow(level: u16) -> $level {
                level as $level
            }

            #[inline(always)]
            fn pack(levels: &[$level]) -> Self {
                let mut tile = Self::EMPTY;
                tile.copy_from_slice(levels);
                tile
            }

            /// Each element's highest level.
            type Supply = Self;

            #[inline(always)]
            fn add_to(self, highest: &mut Self) {
                for lane in 0..LANES {
                    highest[lane] = highest[lane].max(self[lane]);
                }
            }

            #[inline(always)]
            fn gain(tiles: &[Self], blocks: &[u32], covered: &[Self]) -> u64 {
                /// So many levels add up without overflow.
                const CHUNK: usize = (<$sum>::MAX / <$level>::MAX as $sum) as usize;

                let mut total = 0;
                for (tiles, blocks) in tiles.chunks(CHUNK).zip(blocks.chunks(CHUNK)) {
                    let mut sums = [0; LANES];
                    for (tile, &block) in tiles.iter().zip(blocks) {
                        let covered = &covered[block as usize];
                        for lane in 0..LANES {
                            sums[lane] += <$sum>::from(tile[lane].saturating_sub(covered[lane]));
                        }
                    }
                    total += sums.iter().map(|&sum| u64::from(sum)).sum::<u64>();
                }
                total
            }
        }
    };
}

lanes!(u8, u16);
lanes!(u16, u32);

/// For elements that need several sets: what a set gives toward each one's needs.
#[derive(Clone, Copy, PartialEq)]
#[repr(transparent)]
pub(super) struct Amounts(Words);

/// What each element of a block needs, what it still needs, and the level that it then earns.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Thresholds {
    needs: Words,
    missing: Words,
    levels: Words,
}

impl Thresholds {
    pub fn set(&mut self, lane: usize, needs: u16, level: u16) {
        self.needs[lane] = needs;
        self.missing[lane] = needs;
        self.levels[lane] = level;
    }
}

impl Tile for Amounts {
    const WIDTH: usize = LANES;
    const EMPTY: Self = Self(Words::EMPTY);

    type Level = u16;

    #[inline(always)]
    fn narrow(amount: u16) -> u16 {
        amount
    }

    #[inline(always)]
    fn pack(amounts: &[u16]) -> Self {
        Self(Words::pack(amounts))
    }

    type Supply = Thresholds;

    #[inline(always)]
    fn withdraw(block: &mut Thresholds) {
        block.missing = block.needs;
    }

    #[inline(always)]
    fn add_to(self, block: &mut Thresholds) {
        for lane in 0..LANES {
            block.missing[lane] = block.missing[lane].saturating_sub(self.0[lane]);
        }
    }

    #[inline(always)]
    fn gain(tiles: &[Self], blocks: &[u32], thresholds: &[Thresholds]) -> u64 {
        let mut total = 0;
        for (Self(amounts), &block) in tiles.iter().zip(blocks) {
            let Thresholds { missing, levels, .. } = &thresholds[block as usize];
            let completes = |lane: usize| (missing[lane] > 0) & (amounts[lane] >= missing[lane]);
            let earned: u32 = (0..LANES).map(|lane| u32::from(levels[lane] * u16::from(completes(lane)))).sum();
            total += u64::from(earned);
        }
        total
    }
}
