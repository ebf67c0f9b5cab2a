//! NumPy's arrays, through the buffer protocol.

use std::fmt::Write;

use maxcover_io::model::Point;
use maxcover_io::number::Decimal;
use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The items of an array of any shape, row by row.
pub struct Array<T>(pub Vec<T>);

/// Positions of sets or of elements.
pub type Ids = Array<usize>;

impl<T: Element> FromPyObject<'_, '_> for Array<T> {
    type Error = PyErr;

    fn extract(array: Borrowed<PyAny>) -> PyResult<Self> {
        // An empty array's address may be misaligned.
        if array.getattr("size")?.extract::<usize>()? == 0 {
            return Ok(Self(Vec::new()));
        }
        PyBuffer::get(&array)?.to_vec(array.py()).map(Self)
    }
}

impl<T: Copy> Array<T> {
    pub fn pairs(&self) -> impl Iterator<Item = [T; 2]> {
        self.0.as_chunks().0.iter().copied()
    }
}

impl Array<f64> {
    pub fn segments(&self) -> Vec<[Point; 2]> {
        self.0.as_chunks().0.as_chunks().0.to_vec()
    }
}

/// Integers, floats, or objects that print as decimals. A float is the shortest decimal that reads back as it, which is
/// what Python prints, and what the command would find in a file.
pub struct Numbers(pub Vec<Decimal>);

impl FromPyObject<'_, '_> for Numbers {
    type Error = PyErr;

    fn extract(array: Borrowed<PyAny>) -> PyResult<Self> {
        let numbers = match array.getattr("dtype")?.getattr("kind")?.extract()? {
            'i' => Ok(array
                .extract::<Array<i64>>()?
                .0
                .into_iter()
                .map(|whole| Decimal::from_signed_units(whole, 0))
                .collect()),
            'f' => {
                let mut text = String::new();
                let shortest = |float: f64| {
                    text.clear();
                    let _ = write!(text, "{float}");
                    decimal(&text)
                };
                array.extract::<Array<f64>>()?.0.into_iter().map(shortest).collect()
            }
            _ => array.try_iter()?.map(|item| decimal(item?.str()?.to_str()?)).collect(),
        };
        numbers.map(Self)
    }
}

pub fn decimal(text: &str) -> PyResult<Decimal> {
    Decimal::parse_signed(text).map_err(|bad| PyValueError::new_err(format!("{text} {bad}")))
}
