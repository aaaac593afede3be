//! The list of all optima, and their membership.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use fpls_par::Error;
use pyo3::prelude::*;

use crate::graph::Graph;
use crate::run::Settings;
use crate::solution::Solution;
use crate::worker;

/// The search waits while so many sets have not been taken.
const MOST_WAITING: usize = 64;

/// A listing that runs on a thread of its own, until it is done or this is dropped.
#[pyclass(module = "fpls_par._core")]
pub struct Optima {
    found: Mutex<Receiver<Vec<String>>>,
    worker: Option<JoinHandle<Result<fpls_par::Solution, Error>>>,
    interrupt: Arc<AtomicBool>,
}

#[pymethods]
impl Optima {
    #[new]
    fn new(graph: &Graph, settings: Settings) -> PyResult<Self> {
        let (graph, mut options) = (Arc::clone(&graph.0), settings.options()?);
        let (interrupt, (sender, found)) =
            (Arc::<AtomicBool>::default(), mpsc::sync_channel(MOST_WAITING));
        options.interrupt = Some(Arc::clone(&interrupt));
        let visit = move |labels: &[String]| match sender.send(labels.to_vec()) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        let worker =
            thread::Builder::new().spawn(move || fpls_par::all_optima(&graph, &options, visit))?;
        Ok(Self { found: found.into(), worker: Some(worker), interrupt })
    }

    /// The next few sets. There is none only at the end.
    fn take(&mut self, py: Python) -> PyResult<Vec<Vec<String>>> {
        let found = self.found.get_mut().unwrap_or_else(|poisoned| poisoned.into_inner());
        loop {
            let waiting = &mut *found;
            match py.detach(move || waiting.recv_timeout(worker::POLL)) {
                Ok(first) => {
                    return Ok([first]
                        .into_iter()
                        .chain(found.try_iter().take(MOST_WAITING))
                        .collect());
                }
                Err(RecvTimeoutError::Timeout) => py.check_signals()?,
                Err(RecvTimeoutError::Disconnected) => return Ok(Vec::new()),
            }
        }
    }

    fn stop(&mut self) {
        self.interrupt.store(true, Ordering::Relaxed);
        self.found = mpsc::channel().1.into();
    }

    /// Once, at the end.
    fn solution(&mut self, py: Python) -> PyResult<Option<Solution>> {
        let ended = self.worker.take().map(|worker| py.detach(|| worker::result(worker)));
        Ok(ended.transpose()?.map(|solution| Solution(solution.into())))
    }
}

impl Drop for Optima {
    fn drop(&mut self) {
        self.stop();
    }
}

#[pyfunction]
pub fn membership(
    py: Python,
    graph: &Graph,
    settings: Settings,
) -> PyResult<Vec<(String, String)>> {
    let graph = Arc::clone(&graph.0);
    let work = move |options| fpls_par::membership(&graph, &options);
    let found = worker::watch(py, settings.options()?, work, || Ok(false))?;
    Ok(found.into_iter().map(|(label, membership)| (label, membership.to_string())).collect())
}
