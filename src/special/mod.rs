//! Stages for problems of one special shape. They read the caller's arrays, and can start before a model is compiled.

pub(crate) mod graded;
pub(crate) mod knapsack;
