//! What the property tests share. The oracles read an [`Instance`], never the library's view of it.
//!
//! ```ignore
//! common::for_each(&Kind::ALL, Rules::Mixed, 1000, |instance, _rng| {
//!     let arrays = instance.arrays();
//!     let mut workspace = common::workspace(1 << 20);
//!     let solution = solve(&arrays.problem(), &Options::DEFAULT, &mut workspace).unwrap();
//!     common::check(instance, &solution).unwrap();
//!     assert_eq!(solution.feasible.then_some(solution.value), Front::of(instance).best());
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
mod rng;
mod runner;

pub use brute::{Front, selection_front};
pub use check::{check, evaluate, loss_without};
pub use generate::{Kind, Rules, add_rules, generate, narrow, paper_example, small};
pub use instance::{Arrays, Cover, Element, Group, Instance, Set};
pub use rng::Rng;
pub use runner::{for_each, for_each_of};

/// A workspace of this many bytes.
pub fn workspace(bytes: u64) -> Box<maxcover::Workspace> {
    Box::new_uninit_slice(bytes as usize)
}
