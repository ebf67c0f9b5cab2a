//! One reader for each form of problem that is not JSON.

pub mod areas;
pub mod benchmarks;
pub mod edges;
pub mod ends;
pub mod impact;
pub mod items;
pub mod links;
pub mod lists;
pub mod marxan;
pub mod matrix;
pub mod pairs;
pub mod positions;
pub mod twins;
