//! A price for each element, and what the sets' tiles are worth beyond those. All is in magnified levels.

use super::packing::Packing;
use super::tile::LevelTile;
use crate::base::arena::{Arena, Full};
use crate::base::ids::SetId;
use crate::base::vector::vectorized;

/// What a [`TilePrices`] takes of an arena, on every platform.
const PRICES_BYTES: usize = 128;

/// A price is given as a fraction of its element's highest level. This is all of it, very nearly.
pub(in crate::primal::direct) const WHOLE_PRICE: i16 = i16::MAX;

/// The arrays that its methods take have an entry for each lane of each block.
pub(in crate::primal::direct) trait Prices {
    fn lane_count(&self) -> usize;

    /// The magnified levels that make one level.
    fn magnification(&self) -> u64;

    /// Sets each price to a fraction, from 0 to [`WHOLE_PRICE`].
    fn set(&mut self, fractions: &[i16]);

    /// The sum of the prices.
    fn total(&self) -> u64;

    /// By how much a set's levels exceed the prices, summed over the elements for which they do.
    fn surplus(&self, set: SetId) -> u64;

    /// Adds an amount to the sum of each element to which a set offers at least its price.
    fn spread(&self, set: SetId, amount: i16, sums: &mut [i16]);
}

/// All prices are 0. No level is above `highest`.
pub(super) fn new<'a, T: LevelTile>(
    packing: Packing<'a, T>,
    highest: u16,
    arena: &mut Arena<'a>,
) -> Result<&'a mut dyn Prices, Full> {
    let magnification = T::magnification(highest);
    let tops = arena.alloc(packing.tops.len() * T::WIDTH, 0)?;
    for (levels, tile) in tops.chunks_exact_mut(T::WIDTH).zip(packing.tops) {
        levels.iter_mut().enumerate().for_each(|(lane, level)| *level = tile.level(lane) * magnification);
    }
    let prices = arena.alloc(tops.len(), T::Level::default())?;
    Ok(arena.hold::<_, PRICES_BYTES>(TilePrices { packing, magnification, tops, prices })?)
}

struct TilePrices<'a, T: LevelTile> {
    packing: Packing<'a, T>,
    magnification: u16,
    /// Each element's highest level.
    tops: &'a [u16],
    prices: &'a mut [T::Level],
}

impl<T: LevelTile> Prices for TilePrices<'_, T> {
    fn lane_count(&self) -> usize {
        self.prices.len()
    }

    fn magnification(&self) -> u64 {
        self.magnification.into()
    }

    fn set(&mut self, fractions: &[i16]) {
        let lanes = self.prices.iter_mut().zip(self.tops).zip(fractions);
        vectorized(
            #[inline(always)]
            || {
                for ((price, &top), &fraction) in lanes {
                    // The product rounds down, so the top gets one more, and a whole price reaches it.
                    let product = u32::from(top.saturating_add(1)) * u32::from(2 * fraction.cast_unsigned());
                    *price = T::narrow((product >> u16::BITS) as u16);
                }
            },
        );
    }

    fn total(&self) -> u64 {
        vectorized(
            #[inline(always)]
            || self.prices.iter().map(|&price| u64::from(price.into())).sum(),
        )
    }

    fn surplus(&self, set: SetId) -> u64 {
        T::surplus(self.packing.strip(set), self.magnification, self.prices)
    }

    fn spread(&self, set: SetId, amount: i16, sums: &mut [i16]) {
        T::spread(self.packing.strip(set), self.magnification, self.prices, amount, sums);
    }
}
