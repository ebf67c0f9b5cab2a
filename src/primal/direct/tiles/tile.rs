//! A *tile* holds a level for each element of a *block* of neighbouring elements, in one machine word or vector. An element's
//! place in its block is its *lane*.
//!
//! Each kind's kernels are portable. Those that a compiler does not turn into good vector code have a twin in `avx2.rs`.

use super::strip::Strip;
use crate::base::vector::vectorized;

/// Returns from the function with the result of a kernel's twin, if the processor can run it.
macro_rules! prefer_avx2 {
    ($kernel:ident($($argument:expr),*)) => {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if let Some(avx2) = super::avx2::Avx2::detect() {
            return avx2.$kernel($($argument),*);
        }
    };
}
pub(super) use prefer_avx2;

pub(super) trait Tile: Copy + PartialEq + 'static {
    /// The lanes of a block. There are at most 64.
    const WIDTH: usize;
    const EMPTY: Self;

    /// An element's level, before it is packed.
    type Level: Copy + Default + Ord + Into<u16>;

    /// The level must fit.
    fn narrow(level: u16) -> Self::Level;

    /// Packs the `WIDTH` levels of a block.
    fn pack(levels: &[Self::Level]) -> Self;

    /// The higher level in each lane.
    fn join(self, other: Self) -> Self;

    /// Whether both have a level in some lane.
    fn overlaps(self, other: Self) -> bool;

    /// What the chosen sets give a block. By default they give nothing.
    type Supply: Copy + Default;

    /// Takes away all that a block has been given.
    #[inline(always)]
    fn withdraw(supply: &mut Self::Supply) {
        *supply = Self::Supply::default();
    }

    fn add_to(self, supply: &mut Self::Supply);

    /// What is kept beside a supply, from which follows what that would be without any one of its tiles.
    type Reserve: Copy + Default;

    /// Adds it to the reserve of a supply that does not have it yet.
    fn add_to_reserve(self, supply: &Self::Supply, reserve: &mut Self::Reserve);

    /// Takes it out of a supply. The reserve still has it.
    fn take_from(self, supply: &mut Self::Supply, reserve: &Self::Reserve);

    /// Whether it would add to the supply in a lane.
    fn adds_in(&self, lane: usize, supply: &Self::Supply) -> bool;

    /// Whether it would in any lane.
    #[inline(always)]
    fn adds_to(&self, supply: &Self::Supply) -> bool {
        (0..Self::WIDTH).fold(false, |adds, lane| adds | self.adds_in(lane, supply))
    }

    /// A bit for each lane in which it would.
    #[inline(always)]
    fn adding_lanes(&self, supply: &Self::Supply) -> u64 {
        (0..Self::WIDTH).fold(0, |lanes, lane| lanes | u64::from(self.adds_in(lane, supply)) << lane)
    }

    /// The levels that some tiles would earn.
    fn gain(strip: Strip<Self>, supplies: &[Self::Supply]) -> u64;
}

/// A tile whose elements each earn the highest level that they are offered, and can therefore be priced.
///
/// Prices are finer than levels. A level is *magnified* by a factor that makes the highest nearly fill a `Level`.
pub(super) trait LevelTile: Tile {
    /// The factor for levels up to `highest`.
    fn magnification(highest: u16) -> u16;

    fn level(&self, lane: usize) -> u16;

    /// By how much the magnified levels exceed the prices, summed over the lanes in which they do.
    fn surplus(strip: Strip<Self>, magnification: u16, prices: &[Self::Level]) -> u64;

    /// Adds an amount to the sum of each lane in which a tile has a level that is worth its price.
    #[inline(always)]
    fn spread(strip: Strip<Self>, magnification: u16, prices: &[Self::Level], amount: i16, sums: &mut [i16]) {
        vectorized(
            #[inline(always)]
            || portable_spread(strip, magnification, prices, amount, sums),
        );
    }
}

#[inline(always)]
pub(super) fn portable_surplus<T: LevelTile>(strip: Strip<T>, magnification: u16, prices: &[T::Level]) -> u64 {
    let mut total = 0;
    for (tile, block) in strip.iter() {
        let prices = &prices[block * T::WIDTH..][..T::WIDTH];
        let surplus = |lane| u32::from((tile.level(lane) * magnification).saturating_sub(prices[lane].into()));
        total += u64::from((0..T::WIDTH).map(surplus).sum::<u32>());
    }
    total
}

#[inline(always)]
pub(super) fn portable_spread<T: LevelTile>(
    strip: Strip<T>,
    magnification: u16,
    prices: &[T::Level],
    amount: i16,
    sums: &mut [i16],
) {
    for (&tile, block) in strip.iter() {
        let prices = &prices[block * T::WIDTH..][..T::WIDTH];
        let sums = &mut sums[block * T::WIDTH..][..T::WIDTH];
        for lane in 0..T::WIDTH {
            let is_worth_its_price = tile.level(lane) * magnification >= prices[lane].into().max(1);
            sums[lane] = sums[lane].saturating_add(if is_worth_its_price { amount } else { 0 });
        }
    }
}
