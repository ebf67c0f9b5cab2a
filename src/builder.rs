//! Writes small problems in arrays of fixed capacity.
