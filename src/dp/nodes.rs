//! What the tables write and the passes read: the arcs and roots of a circuit.

use crate::base::ids::Id;
use crate::model::VarId;

/// The node that holds nothing and costs nothing.
pub(super) const EMPTY: u32 = 0;
/// Marks a variable to flip, in place of a node.
pub(super) const FLIP: u32 = 1 << 31;

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Arc {
    pub penalty: i64,
    pub to: u32,
    pub left: u32,
    pub right: u32,
    /// The previous arc into the same node.
    pub sibling: u32,
}

impl Arc {
    /// The variable that it flips, if any.
    #[inline]
    pub fn flip(&self) -> Option<VarId> {
        self.right.checked_sub(FLIP).map(|var| VarId::new(var.index()))
    }
}

/// The last node of a tree, and the most that the tree may pay.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Root {
    pub limit: i64,
    pub node: u32,
    /// The number of vertices in the tree.
    pub size: u32,
}
