//! The stages that search a model exactly, and so prove bounds.

mod ball;
mod band;
pub(crate) mod core_dp;
pub(crate) mod count;
pub(crate) mod cover;
pub(crate) mod pricing;
pub(crate) mod scheme;
#[cfg(test)]
mod tests;
pub(crate) mod tree;
pub(crate) mod windows;

pub(crate) use band::{Band, Listing};
