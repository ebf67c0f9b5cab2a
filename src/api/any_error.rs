//! One error type for a function that builds, solves and scores.

use core::fmt;

use super::builder;
use crate::base::error::Error;
use crate::tools::score;

/// Any error of this crate. Each of the others converts into it with `?`, and it needs no allocator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnyError {
    /// A problem, a solve or a call on its structure was refused.
    Problem(Error),
    /// The builder refused a step.
    Builder(builder::Error),
    /// A selection could not be scored.
    Score(score::Error),
    /// A scene was refused.
    #[cfg(feature = "geometry")]
    Geometry(crate::tools::geometry::Error),
}

impl From<Error> for AnyError {
    fn from(error: Error) -> Self {
        Self::Problem(error)
    }
}

impl From<builder::Error> for AnyError {
    fn from(error: builder::Error) -> Self {
        Self::Builder(error)
    }
}

impl From<score::Error> for AnyError {
    fn from(error: score::Error) -> Self {
        Self::Score(error)
    }
}

#[cfg(feature = "geometry")]
impl From<crate::tools::geometry::Error> for AnyError {
    fn from(error: crate::tools::geometry::Error) -> Self {
        Self::Geometry(error)
    }
}

impl fmt::Display for AnyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Problem(error) => error.fmt(f),
            Self::Builder(error) => error.fmt(f),
            Self::Score(error) => error.fmt(f),
            #[cfg(feature = "geometry")]
            Self::Geometry(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for AnyError {}
