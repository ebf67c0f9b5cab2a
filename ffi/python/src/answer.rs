//! Answers, in the forms that the command writes.

use anyhow::Context;
use maxcover_io::answer::{self, Selection};
use maxcover_io::saved::Finding;
use maxcover_io::write::records::Records;
use maxcover_io::write::{geojson, picture, report, result};
use pyo3::prelude::*;

use crate::drawing::Drawing;
use crate::error::Result;
use crate::model::Model;

#[pyclass(frozen, module = "maxcover._native")]
pub struct Answer {
    #[pyo3(get)]
    pub model: Py<Model>,
    pub finding: Finding,
}

impl Answer {
    fn selection(&self) -> anyhow::Result<&Selection> {
        match &self.finding {
            Finding::Solved(answer) => {
                answer.selection.as_ref().with_context(|| answer.outcome.message.clone().unwrap_or_default())
            }
            Finding::Scored(selection, _) => Ok(selection),
        }
    }
}

#[pymethods]
impl Answer {
    fn json(&self, py: Python) -> Result<String> {
        let model = &self.model.borrow(py).model;
        Ok(match &self.finding {
            Finding::Solved(answer) => result::solve(model, answer)?,
            Finding::Scored(selection, fault) => result::verdict(model, Some(selection), fault.as_deref())?,
        })
    }

    fn report(&self, py: Python, whole: bool) -> String {
        let model = &self.model.borrow(py).model;
        match &self.finding {
            Finding::Solved(answer) => report::solve(model, answer, whole),
            Finding::Scored(selection, fault) => report::verdict(model, Some(selection), fault.as_deref(), whole),
        }
    }

    fn svg(&self, py: Python) -> Result<String> {
        let model = &self.model.borrow(py).model;
        let headline = match &self.finding {
            Finding::Solved(answer) => report::headline(model, answer),
            Finding::Scored(_, fault) => report::verdict_headline(fault.as_deref()),
        };
        Ok(picture::selection(model, &headline, self.selection()?))
    }

    fn geojson(&self, py: Python, crs: Option<&str>) -> Result<String> {
        let model = &self.model.borrow(py).model;
        geojson::check(model)?;
        Ok(geojson::selection(model, self.selection()?, crs)?)
    }

    fn drawing(&self, py: Python) -> Result<Drawing> {
        Ok(Drawing::new(&self.model.borrow(py).model, self.selection()?)?)
    }

    /// The headings of the table of sets or of elements, and its rows as JSON.
    fn table(&self, py: Python, of_elements: bool) -> Result<(Vec<&'static str>, String)> {
        let model = &self.model.borrow(py).model;
        let table = if of_elements { Records::of_elements } else { Records::of_sets };
        let Records { header, rows } = table(model, self.selection()?);
        Ok((header, serde_json::to_string(&rows.collect::<Vec<_>>())?))
    }
}

#[pyclass(frozen, module = "maxcover._native")]
pub struct Curve {
    pub model: Py<Model>,
    pub curve: answer::Curve,
}

#[pymethods]
impl Curve {
    fn json(&self, py: Python) -> Result<String> {
        Ok(result::curve(&self.model.borrow(py).model, &self.curve)?)
    }

    fn report(&self, py: Python, whole: bool) -> String {
        report::curve(&self.model.borrow(py).model, &self.curve, whole)
    }

    fn svg(&self, py: Python) -> Result<String> {
        self.curve.steps.first().with_context(|| self.curve.outcome.message.clone().unwrap_or_default())?;
        Ok(picture::curve(&self.model.borrow(py).model, &self.curve))
    }
}
