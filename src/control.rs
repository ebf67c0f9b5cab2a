//! Counts work and polls the caller. Once a limit has stopped a solve, it stays stopped.

use core::ops::ControlFlow;

/// A solve's state, as an [`Observer`] sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The value of the best selection so far, if there is one.
    pub value: Option<u64>,
    /// No selection is worth more.
    pub bound: u64,
    /// Work so far, in the units of [`Options::work_limit`](crate::Options::work_limit).
    pub work: u64,
}

/// Called often in every phase of a solve. `ControlFlow::Break(())` stops it, with the best answer so far.
pub type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;
