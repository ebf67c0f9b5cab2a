//! What the property tests share. The oracles read an [`Instance`], never the library's view of it.
//!
//! ```ignore
//! common::for_all(1000, |instance, rng| {
//!     let front = Front::of(instance);
//!     let request = Request::random(instance, &front, rng);
//!     judge::prove(instance, &front, &request.options(), &mut common::workspace(AMPLE));
//! });
//! ```
//!
//! A failing instance is shrunk and printed. For longer runs, `MAXCOVER_SEED` picks other instances and
//! `MAXCOVER_REPEAT` multiplies their number.

// Each test binary uses its own part of this module.
#![allow(dead_code, unused_imports)]

mod brute;
mod check;
mod generate;
mod instance;
pub mod judge;
pub mod line;
pub mod request;
mod rng;
mod rules;
mod runner;
mod saturation;
pub mod shapes;

pub use brute::{Front, Step, assignment, selection_front, selections};
pub use check::{check, evaluate, loss_without, suffice};
pub use generate::{Kind, crowded, fractional, generate, narrow, paper_example, small, wide};
pub use instance::{Arrays, Cover, Element, Group, Instance, Linear, Set};
pub use rng::Rng;
pub use rules::{Rules, add_rules};
pub use runner::{cases, for_all, for_each, for_each_of, setting};
pub use saturation::{saturate, saturating};

/// A workspace of this many bytes.
pub fn workspace(bytes: u64) -> Box<maxcover::Workspace> {
    Box::new_uninit_slice(bytes as usize)
}
