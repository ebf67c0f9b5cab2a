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
mod items;
mod lift;
mod solve;

pub use build::{Reduced, reduce};
pub use items::{Vertex, vertex};
pub use lift::{Lifted, lift, lift_workspace};
pub(crate) use solve::solve;
pub use solve::{ample_workspace, min_workspace};
