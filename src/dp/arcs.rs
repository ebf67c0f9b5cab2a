//! What the tables write and the passes read: the arcs and roots of a [`Circuit`](super::Circuit).

use crate::base::ids::Id;
use crate::model::VarId;

/// The gate that stands for no flips, at no penalty.
pub(super) const EMPTY: u32 = 0;
/// Marks a variable to flip, in place of a gate.
pub(super) const FLIP: u32 = 1 << 31;

/// One way to reach the gate `to`: by an assignment of `left` together with one of `right`, at `penalty` on top of theirs.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Arc {
    pub penalty: i64,
    pub to: u32,
    /// An earlier gate.
    pub left: u32,
    /// An earlier gate, or a variable marked with `FLIP`.
    pub right: u32,
    /// The previous arc into the same gate. Only the Pareto pass sets it.
    pub sibling: u32,
}

impl Arc {
    /// The variable that it flips, if any.
    #[inline]
    pub fn flip(&self) -> Option<VarId> {
        self.right.checked_sub(FLIP).map(|var| VarId::new(var.index()))
    }
}

/// The output of one tree.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Root {
    /// The circuit holds only those assignments of the tree whose penalty is at most this.
    pub limit: i64,
    pub gate: u32,
    /// The number of vertices in the tree.
    pub size: u32,
}
