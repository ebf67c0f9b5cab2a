//! `maxcover._native`: the models, questions and answers of `maxcover-io`, for the Python half of the package.
//!
//! That half checks the user's arrays and keeps their labels. Here, things are known by position, numbers are finite,
//! and options are the command's flags.

#![cfg(feature = "extension")]
#![forbid(unsafe_code)]

mod answer;
mod arrays;
mod drawing;
mod error;
mod flags;
mod lengths;
mod model;
mod monitor;
mod preparation;
mod shapes;
mod solver;
mod survey;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::answer::{Answer, Curve};
    #[pymodule_export]
    use crate::lengths::{express, is_heading_of_bands, is_heading_of_coverage, read_heading, span_of_links, unit_of};
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::shapes::{Frame, Shapes, is_known_system};
    #[pymodule_export]
    use crate::solver::Solver;
    #[pymodule_export]
    use crate::survey::{add_walls, place, set_ranges, survey_areas, survey_sight};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
