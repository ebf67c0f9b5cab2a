//! Evaluates a given selection.
