//! What a kernel reads.

/// Some tiles, and the block of each.
#[derive(Clone, Copy)]
pub(super) struct Strip<'a, T> {
    pub tiles: &'a [T],
    pub blocks: &'a [u32],
}

impl<'a, T> Strip<'a, T> {
    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = (&'a T, usize)> {
        self.tiles.iter().zip(self.blocks).map(|(tile, &block)| (tile, block as usize))
    }
}
