//! Tiles of a byte or a word for each element, for weights that differ.

use super::strip::Strip;
use super::tile::{LevelTile, Tile, portable_surplus, prefer_avx2};

pub(super) type Bytes = [u8; 32];
pub(super) type Words = [u16; 16];

/// Implements the traits for an array of levels.
macro_rules! array_of_levels {
    ($tile:ty, $level:ty, $surplus:ident) => {
        impl Tile for $tile {
            const WIDTH: usize = size_of::<Self>() / size_of::<$level>();
            const EMPTY: Self = [0; Self::WIDTH];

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

            #[inline(always)]
            fn join(mut self, other: Self) -> Self {
                for lane in 0..Self::WIDTH {
                    self[lane] = self[lane].max(other[lane]);
                }
                self
            }

            #[inline(always)]
            fn overlaps(self, other: Self) -> bool {
                (0..Self::WIDTH).fold(0, |any, lane| any | self[lane].min(other[lane])) != 0
            }

            /// Each element's highest level.
            type Supply = Self;

            #[inline(always)]
            fn add_to(self, highest: &mut Self) {
                *highest = self.join(*highest);
            }

            /// Each element's second highest level.
            type Reserve = Self;

            #[inline(always)]
            fn add_to_reserve(self, highest: &Self, second: &mut Self) {
                let (highest, mut raised) = (*highest, *second);
                for lane in 0..Self::WIDTH {
                    raised[lane] = raised[lane].max(self[lane].min(highest[lane]));
                }
                *second = raised;
            }

            #[inline(always)]
            fn take_from(self, highest: &mut Self, second: &Self) {
                let (mut left, second) = (*highest, *second);
                for lane in 0..Self::WIDTH {
                    // Only the highest level is above the second.
                    left[lane] -= self[lane].saturating_sub(second[lane]);
                }
                *highest = left;
            }

            #[inline(always)]
            fn adds_in(&self, lane: usize, highest: &Self) -> bool {
                self[lane] > highest[lane]
            }

            #[inline(always)]
            fn gain(strip: Strip<Self>, highest: &[Self]) -> u64 {
                Self::surplus(strip, 1, highest.as_flattened())
            }
        }

        impl LevelTile for $tile {
            /// It is a power of two.
            fn magnification(highest: u16) -> u16 {
                1 << Self::narrow(highest).leading_zeros()
            }

            #[inline(always)]
            fn level(&self, lane: usize) -> u16 {
                self[lane].into()
            }

            #[inline(always)]
            fn surplus(strip: Strip<Self>, magnification: u16, prices: &[$level]) -> u64 {
                prefer_avx2!($surplus(strip, magnification, prices));
                portable_surplus(strip, magnification, prices)
            }
        }
    };
}

array_of_levels!(Bytes, u8, byte_surplus);
array_of_levels!(Words, u16, word_surplus);
