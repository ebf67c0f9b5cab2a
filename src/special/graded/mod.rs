//! The stage for graded offers, as in a p-median problem, where each element takes the best offer of a chosen set.

mod best_offer;
mod interchange;
mod rankings;
mod screening;
mod sites;
#[cfg(test)]
mod tests;

pub(crate) use screening::{Narrowed, Screening, has_long_rankings, suits};
