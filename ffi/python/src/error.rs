//! Errors as exceptions.

use std::io;

use pyo3::prelude::*;

pyo3::import_exception!(maxcover._errors, InputError);

pub type Result<T> = std::result::Result<T, Error>;

pub struct Error(anyhow::Error);

impl<E: Into<anyhow::Error>> From<E> for Error {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

/// An exception stays what it was, a file that cannot be read is an `OSError`, and all else is bad input.
impl From<Error> for PyErr {
    fn from(Error(error): Error) -> Self {
        let message = format!("{error:#}");
        match error.downcast_ref::<io::Error>() {
            Some(cause) => io::Error::new(cause.kind(), message).into(),
            None => error.downcast().unwrap_or_else(|_| InputError::new_err(message)),
        }
    }
}
