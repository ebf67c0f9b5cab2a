//! Tests of what surrounds a solve: building a problem, validating it and scoring a selection.

#[path = "../common/mod.rs"]
mod common;

mod builder;
mod oracle;
mod score;
mod validation;
