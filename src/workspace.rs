//! How much memory a solve needs, from a problem's counts alone.

use core::mem::MaybeUninit;

use crate::Parts;

/// The block of memory that a call works in. It may have any alignment and any contents.
///
/// Lend an array (`[MaybeUninit::uninit(); 32 * 1024]`) or, with `std`, a `Box::new_uninit_slice(bytes)`.
pub type Workspace = [MaybeUninit<u8>];

/// The sizes of a problem. Start from [`Counts::ZERO`], or use [`Counts::of`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Sets or items.
    pub sets: u32,
    /// Elements.
    pub elements: u32,
    /// (Set, element) pairs: the length of [`Parts::offer_elements`].
    pub incidences: u32,
    /// Incidences with a weight or cost of their own: all of them if the problem has either array, or else 0.
    pub offers: u32,
    /// Conflicts.
    pub conflicts: u32,
    /// Groups.
    pub groups: u32,
    /// The length of [`Parts::group_sets`].
    pub group_members: u32,
}

impl Counts {
    /// The sizes of the empty problem.
    pub const ZERO: Self =
        Self { sets: 0, elements: 0, incidences: 0, offers: 0, conflicts: 0, groups: 0, group_members: 0 };

    /// The sizes of a problem's arrays.
    pub const fn of(parts: &Parts) -> Self {
        let incidences = parts.offer_elements.len() as u32;
        Self {
            sets: parts.set_costs.len() as u32,
            elements: parts.element_weights.len() as u32,
            incidences,
            offers: if parts.offer_weights.is_empty() && parts.offer_costs.is_empty() { 0 } else { incidences },
            conflicts: parts.conflicts.len() as u32,
            groups: parts.group_starts.len().saturating_sub(1) as u32,
            group_members: parts.group_sets.len() as u32,
        }
    }

    /// The least workspace, in bytes, that [`solve`](crate::solve) and [`curve`](crate::curve) accept.
    ///
    /// It guarantees an answer and, given time, a proof. More memory buys speed. It does not cover
    /// [`Method::Reduction`](crate::Method::Reduction), which solves a larger problem.
    pub const fn min_workspace(&self) -> u64 {
        4096 + 88 * self.sets as u64
            + 64 * self.elements as u64
            + 14 * self.incidences as u64
            + 208 * self.offers as u64
            + 80 * self.conflicts as u64
            + 128 * self.groups as u64
            + 16 * self.group_members as u64
    }

    /// A workspace size, in bytes, beyond which more memory rarely helps. A solve touches only the part that it uses.
    pub const fn ample_workspace(&self) -> u64 {
        (128 << 20) + 8 * self.min_workspace()
    }
}
