//! Tests of what surrounds a solve: building a problem, validating it and scoring a selection.

#[path = "../common/mod.rs"]
mod common;

mod builder;
#[cfg(feature = "geometry")]
mod geometry;
mod oracle;
mod score;
mod validation;
