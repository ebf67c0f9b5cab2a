//! Tiles for elements that need several sets.

use super::arrays::Words;
use super::strip::Strip;
use super::tile::Tile;

/// What a set gives toward each one's needs.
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
    const WIDTH: usize = Words::WIDTH;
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

    #[inline(always)]
    fn join(self, other: Self) -> Self {
        Self(self.0.join(other.0))
    }

    #[inline(always)]
    fn overlaps(self, other: Self) -> bool {
        self.0.overlaps(other.0)
    }

    type Supply = Thresholds;

    #[inline(always)]
    fn withdraw(block: &mut Thresholds) {
        block.missing = block.needs;
    }

    #[inline(always)]
    fn add_to(self, block: &mut Thresholds) {
        for lane in 0..Self::WIDTH {
            block.missing[lane] = block.missing[lane].saturating_sub(self.0[lane]);
        }
    }

    /// The sum of each element's amounts.
    type Reserve = [u32; Self::WIDTH];

    #[inline(always)]
    fn add_to_reserve(self, _: &Thresholds, sums: &mut Self::Reserve) {
        for (sum, amount) in sums.iter_mut().zip(self.0) {
            *sum = sum.saturating_add(amount.into());
        }
    }

    #[inline(always)]
    fn take_from(self, block: &mut Thresholds, sums: &Self::Reserve) {
        for (lane, sum) in sums.iter().enumerate() {
            let of_others = sum - u32::from(self.0[lane]);
            block.missing[lane] = u32::from(block.needs[lane]).saturating_sub(of_others) as u16;
        }
    }

    #[inline(always)]
    fn adds_in(&self, lane: usize, block: &Thresholds) -> bool {
        self.0[lane].min(block.missing[lane]) > 0
    }

    #[inline(always)]
    fn gain(strip: Strip<Self>, thresholds: &[Thresholds]) -> u64 {
        let mut total = 0;
        for (Self(amounts), block) in strip.iter() {
            let Thresholds { missing, levels, .. } = &thresholds[block];
            let completes = |lane: usize| (missing[lane] > 0) & (amounts[lane] >= missing[lane]);
            let earned: u32 = (0..Self::WIDTH).map(|lane| u32::from(levels[lane] * u16::from(completes(lane)))).sum();
            total += u64::from(earned);
        }
        total
    }
}
