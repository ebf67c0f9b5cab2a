//! A stored result, held against its problem. The selection is scored again, and only the proof is taken on trust.

mod answer;
mod claims;

pub use answer::{Finding, restore};
pub use claims::{fault, score};
