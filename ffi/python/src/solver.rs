//! A solve in steps.

use std::sync::{Mutex, MutexGuard, TryLockError};

use anyhow::bail;
use maxcover::UNLIMITED;
use maxcover_io::ask::{Question, Search, Steps};
use maxcover_io::rules;
use maxcover_io::saved::Finding;
use pyo3::prelude::*;
use self_cell::self_cell;

use crate::answer::Answer;
use crate::arrays::Ids;
use crate::error::Result;
use crate::flags::{self, Both, Flags};
use crate::model::{Model, Reply};
use crate::monitor::Monitor;

self_cell!(
    /// The steps borrow a model for longer than Python can lend one, so they have a copy.
    struct Running {
        owner: (Model, Search),
        #[not_covariant]
        dependent: Steps,
    }
);

#[pyclass(frozen, module = "maxcover._native")]
pub struct Solver {
    model: Py<Model>,
    running: Mutex<Running>,
    /// The notes of the start.
    #[pyo3(get)]
    notes: Vec<String>,
}

#[pymethods]
impl Solver {
    #[new]
    fn new(model: Bound<Model>, flags: Flags, hint: Ids, prices: Vec<u32>) -> Result<Self> {
        let Both::<Question, Search> { first: question, second: search } = flags::parse(flags)?;
        let (copy, mut monitor) = (model.borrow().copy(), Monitor::new(None));
        monitor.notes.extend(rules::caveats(&copy.model).map(String::from));
        let running = model.py().detach(|| {
            Running::try_new((copy, search), |(copy, search)| {
                let warm = copy.warm_start(search, hint, prices, &mut monitor)?;
                Steps::start(&question, &copy.model, search, warm, None, &mut monitor)
            })
        })?;
        Ok(Self { model: model.unbind(), running: Mutex::new(running), notes: monitor.notes })
    }

    fn is_done(&self) -> Result<bool> {
        Ok(self.lock()?.with_dependent(|_, steps| steps.is_done()))
    }

    /// Other Python threads run meanwhile.
    fn step(&self, py: Python, work: Option<u64>, seconds: f64, progress: Option<Py<PyAny>>) -> Result<Reply<Answer>> {
        let mut monitor = Monitor::new(progress);
        let answer = py.detach(|| {
            self.lock()?.with_dependent_mut(|_, steps| {
                if work != Some(0) {
                    steps.step(work.unwrap_or(UNLIMITED), seconds, &mut monitor)?;
                }
                steps.answer(&mut monitor)
            })
        })?;
        let answer = Answer { model: self.model.clone_ref(py), finding: Finding::Solved(Box::new(answer)) };
        Ok((answer, monitor.notes, monitor.raised))
    }

    fn offer(&self, py: Python, selected: Ids) -> Result<bool> {
        Ok(py.detach(|| self.lock()?.with_dependent_mut(|_, steps| steps.offer(selected.0.into_iter())))?)
    }
}

impl Solver {
    /// It does not wait, since the caller may be the running step's own callback.
    fn lock(&self) -> anyhow::Result<MutexGuard<'_, Running>> {
        match self.running.try_lock() {
            Ok(running) => Ok(running),
            Err(TryLockError::WouldBlock) => bail!("the solver is in the middle of a step"),
            Err(TryLockError::Poisoned(_)) => bail!("an earlier step of this solver has failed"),
        }
    }
}
