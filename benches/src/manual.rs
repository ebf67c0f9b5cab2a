//! Compiles and runs the examples of the Rust manual.

#[cfg(doctest)]
#[doc = include_str!("../../docs/rust.md")]
struct Manual;
