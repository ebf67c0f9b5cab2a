//! Builds a problem from positions.
