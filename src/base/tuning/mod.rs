//! Every constant that was chosen by measurement. None affects what is proved, only how soon.

mod compact;
mod curves;
mod direct;
mod model;
mod schedule;
mod tree;

pub(crate) use compact::*;
pub(crate) use curves::*;
pub(crate) use direct::*;
pub(crate) use model::*;
pub(crate) use schedule::*;
pub(crate) use tree::*;

/// Work between two calls of the observer: well under a millisecond on a desktop.
pub(crate) const POLL_INTERVAL: u64 = 1 << 14;
/// The large stages run only in a workspace that has this much beyond the least. That is so on every platform, so
/// firmware that has less need not link them to give the same answer.
pub(crate) const ROOMY_BYTES: usize = 256 << 10;
