//! Looks in on Python from a call that has let go of the interpreter: for signals, and to report progress.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use maxcover::{Progress, Stage};
use maxcover_io::ask::{self, Reading};
use pyo3::prelude::*;

/// Taking the interpreter back may mean waiting for another thread, so it is done this seldom.
const PAUSE: Duration = Duration::from_millis(100);

pub struct Monitor {
    callback: Option<Py<PyAny>>,
    start: Instant,
    due: Instant,
    pub notes: Vec<String>,
    /// What a signal's handler or the callback raised.
    pub raised: Option<PyErr>,
    is_stopped: bool,
}

impl Monitor {
    pub fn new(callback: Option<Py<PyAny>>) -> Self {
        let start = Instant::now();
        Self { callback, start, due: start + PAUSE, notes: Vec::new(), raised: None, is_stopped: false }
    }

    /// Returns whether the callback asks to stop.
    fn look_in(&self, py: Python, reading: Option<&Reading>, progress: &Progress) -> PyResult<bool> {
        py.check_signals()?;
        let Some((callback, reading)) = self.callback.as_ref().zip(reading) else { return Ok(false) };
        let standing = reading.standing(progress);
        let report = (
            self.start.elapsed().as_secs_f64(),
            progress.stage.map(Stage::name),
            standing.objective,
            standing.incumbent.map(|figure| figure.to_f64()),
            standing.bound.to_f64(),
            reading.line(progress),
        );
        callback.call1(py, report)?.is_truthy(py)
    }
}

impl ask::Monitor for Monitor {
    fn note(&mut self, message: String) {
        self.notes.push(message);
    }

    fn poll(&mut self, reading: Option<&Reading>, progress: &Progress) -> ControlFlow<()> {
        if !self.is_stopped && Instant::now() >= self.due {
            // An interpreter that is shutting down cannot be joined, and wants no answer.
            let stop = Python::try_attach(|py| self.look_in(py, reading, progress)).unwrap_or(Ok(true));
            self.is_stopped = stop.map_err(|raised| self.raised = Some(raised)).unwrap_or(true);
            self.due = Instant::now() + PAUSE;
        }
        if self.is_stopped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
