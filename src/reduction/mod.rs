//! Piva's reduction from budgeted and generalized maximum coverage to knapsack with conflicts, and the map back.
//!
//! The reduced problem has a *presence* item for each set, then an *absence* item for each set, then a *cover* item for
//! each offer. Its optimum is the original's plus an offset, Γ.
//!
//! ```
//! use core::mem::MaybeUninit;
//! use maxcover::reduction::{lift, reduce};
//! use maxcover::{ElementId, Parts, Problem, SetId};
//!
//! let mut parts = Parts::EMPTY;
//! (parts.set_costs, parts.element_weights) = (&[3], &[5]);
//! (parts.offer_starts, parts.offer_elements) = (&[0, 1], &[ElementId(0)]);
//! let problem = Problem::new(parts)?;
//! let mut workspace = [MaybeUninit::uninit(); 1024];
//! let reduced = reduce(&problem, &mut workspace)?;
//! assert_eq!((reduced.offset, reduced.problem.parts().set_weights), (6, &[6, 6, 5][..]));
//! assert_eq!(lift(&problem, &[SetId(0), SetId(2)], &mut workspace)?.value, 5);
//! # Ok::<(), maxcover::Error>(())
//! ```

mod build;
pub(crate) mod edges;
mod lift;
mod solve;
mod tidy;

pub use build::{Reduced, reduce};
pub use lift::{Lifted, lift};
pub(crate) use solve::solve;
pub use solve::{ample_workspace, min_workspace};

use crate::{Problem, SetId};

/// What an item of the reduced problem stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Vertex {
    /// This set is chosen.
    Presence(SetId),
    /// This set is not chosen.
    Absence(SetId),
    /// The offer at this position of [`Parts::offer_elements`](crate::Parts::offer_elements) is taken.
    Cover(u32),
}

/// What an item of the reduction of `original` stands for; `None` if there is no such item.
pub fn vertex(original: &Problem, item: SetId) -> Option<Vertex> {
    let sets = original.set_count() as u32;
    match item.0.checked_sub(2 * sets) {
        None if item.0 < sets => Some(Vertex::Presence(item)),
        None => Some(Vertex::Absence(SetId(item.0 - sets))),
        Some(offer) => ((offer as usize) < original.parts().offer_elements.len()).then_some(Vertex::Cover(offer)),
    }
}

fn absence(original: &Problem, set: SetId) -> SetId {
    SetId(original.set_count() as u32 + set.0)
}

fn cover(original: &Problem, offer: u32) -> SetId {
    SetId(2 * original.set_count() as u32 + offer)
}

fn item_count(original: &Problem) -> usize {
    2 * original.set_count() + original.parts().offer_elements.len()
}
