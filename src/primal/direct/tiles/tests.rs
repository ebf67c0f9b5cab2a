//! The kernels that the processor runs, against their portable twins.

use super::arrays::{Bytes, Words};
use super::bits::{Bits, portable_pack};
use super::strip::Strip;
use super::tile::{LevelTile, Tile, portable_spread, portable_surplus};
use crate::base::random::Random;

/// Draws tiles of levels up to `highest`, and prices over their whole range.
fn check_kernels<T: LevelTile>(highest: u16, random: &mut Random) {
    const BLOCKS: usize = 20;

    let magnification = T::magnification(highest);
    let mut levels = |count, highest: u16| -> Vec<T::Level> {
        let level = |_| [0, highest, random.below(usize::from(highest) + 1) as u16][random.below(3)];
        (0..count).map(level).map(T::narrow).collect()
    };
    let prices = &levels(BLOCKS * T::WIDTH, highest * magnification);
    let tiles: Vec<T> = (0..700).map(|_| T::pack(&levels(T::WIDTH, highest))).collect();
    let tiles = &tiles[..random.below(tiles.len())];
    let blocks: Vec<u32> = tiles.iter().map(|_| random.below(BLOCKS) as u32).collect();
    let strip = Strip { tiles, blocks: &blocks };
    assert_eq!(T::surplus(strip, magnification, prices), portable_surplus(strip, magnification, prices));

    // The larger amounts saturate the sums.
    let amount = random.next() as i16 >> random.below(16);
    let mut sums = vec![0; prices.len()];
    let mut portable_sums = sums.clone();
    T::spread(strip, magnification, prices, amount, &mut sums);
    portable_spread(strip, magnification, prices, amount, &mut portable_sums);
    assert_eq!(sums, portable_sums);
}

#[test]
fn the_vector_kernels_are_the_portable_ones() {
    let random = &mut Random::new(1);
    for _ in 0..100 {
        let bits = random.next();
        let levels = &core::array::from_fn(|lane| bits.level(lane) as u8);
        assert_eq!([Bits::pack(levels), portable_pack(levels)], [bits; 2]);
        check_kernels::<Bits>(1, random);
        check_kernels::<Bytes>(2 + random.below(254) as u16, random);
        check_kernels::<Words>(256 + random.below(65_280) as u16, random);
    }
}
