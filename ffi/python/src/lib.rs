//! `maxcover._native`: the models, questions and answers of `maxcover-io`, for the Python half of the package.
//!
//! That half checks the user's arrays and keeps their labels. Here, things are known by position, numbers are finite,
//! and options are the command's flags.

#![cfg(feature = "extension")]
#![forbid(unsafe_code)]

mod answer;
mod arrays;
mod error;
mod flags;
mod model;
mod monitor;
mod preparation;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::answer::{Answer, Curve};
    #[pymodule_export]
    use crate::model::Model;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
