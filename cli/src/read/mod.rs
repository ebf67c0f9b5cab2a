//! From files to a model.

pub mod json;
mod node;
mod source;

pub use source::Source;
