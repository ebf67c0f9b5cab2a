//! Tiles of one bit for each element.

use core::array;

use super::strip::Strip;
use super::tile::{LevelTile, Tile, portable_spread, portable_surplus, prefer_avx2};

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
        let levels = &levels.as_chunks().0[0];
        prefer_avx2!(pack_bits(levels));
        portable_pack(levels)
    }

    #[inline(always)]
    fn join(self, other: Self) -> Self {
        self | other
    }

    #[inline(always)]
    fn overlaps(self, other: Self) -> bool {
        self & other != 0
    }

    /// The elements that are covered.
    type Supply = Self;

    #[inline(always)]
    fn add_to(self, covered: &mut Self) {
        *covered |= self;
    }

    /// The elements that are covered twice.
    type Reserve = Self;

    #[inline(always)]
    fn add_to_reserve(self, covered: &Self, twice: &mut Self) {
        *twice |= self & covered;
    }

    #[inline(always)]
    fn take_from(self, covered: &mut Self, twice: &Self) {
        *covered &= !self | twice;
    }

    #[inline(always)]
    fn adds_in(&self, lane: usize, covered: &Self) -> bool {
        self.adding_lanes(covered) >> lane & 1 == 1
    }

    #[inline(always)]
    fn adds_to(&self, covered: &Self) -> bool {
        self.adding_lanes(covered) != 0
    }

    #[inline(always)]
    fn adding_lanes(&self, covered: &Self) -> u64 {
        self & !covered
    }

    #[inline(always)]
    fn gain(strip: Strip<Self>, covered: &[Self]) -> u64 {
        strip.iter().map(|(tile, block)| u64::from(tile.adding_lanes(&covered[block]).count_ones())).sum()
    }
}

impl LevelTile for Bits {
    fn magnification(_: u16) -> u16 {
        u8::MAX.into()
    }

    #[inline(always)]
    fn level(&self, lane: usize) -> u16 {
        (self >> lane & 1) as u16
    }

    fn surplus(strip: Strip<Self>, magnification: u16, prices: &[u8]) -> u64 {
        prefer_avx2!(bit_surplus(strip, prices));
        portable_surplus(strip, magnification, prices)
    }

    fn spread(strip: Strip<Self>, magnification: u16, prices: &[u8], amount: i16, sums: &mut [i16]) {
        prefer_avx2!(bit_spread(strip, amount, sums));
        portable_spread(strip, magnification, prices, amount, sums);
    }
}

/// A bit for each level, which is 0 or 1.
#[inline(always)]
pub(super) fn portable_pack(levels: &[u8; Bits::WIDTH]) -> Bits {
    /// A product with this has the lowest bits of a word's eight bytes in its highest byte.
    const GATHER_BITS: u64 = 0x0102_0408_1020_4080;

    let (words, _) = levels.as_chunks();
    Bits::from_le_bytes(array::from_fn(|at| (u64::from_le_bytes(words[at]).wrapping_mul(GATHER_BITS) >> 56) as u8))
}
