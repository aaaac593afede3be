//! A verified solution.

use std::path::PathBuf;
use std::sync::Arc;

use fpls_par::Error;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::raised;
use crate::graph::Graph;
use crate::worker::wait_for;

#[pyclass(frozen, module = "fpls_par._core")]
pub struct Solution(pub Arc<fpls_par::Solution>);

fn built(
    py: Python,
    build: impl FnOnce() -> Result<fpls_par::Solution, Error> + Send + 'static,
) -> PyResult<Solution> {
    wait_for(py, build).map(|solution| Solution(solution.into()))
}

#[pymethods]
impl Solution {
    /// From a pickle.
    #[new]
    fn new(py: Python, packed: Vec<u8>) -> PyResult<Self> {
        built(py, move || fpls_par::Solution::unpacked(&packed))
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyBytes>,)> {
        Ok((PyBytes::new(py, &self.0.packed().map_err(raised)?),))
    }

    #[staticmethod]
    fn of(py: Python, graph: &Graph, labels: Vec<String>) -> PyResult<Self> {
        let graph = Arc::clone(&graph.0);
        built(py, move || fpls_par::Solution::of(&graph, &labels))
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        built(py, move || fpls_par::Solution::load(path))
    }

    fn graph(&self) -> Graph {
        Graph(self.0.graph().clone().into())
    }

    fn standing(&self) -> String {
        crate::run::standing(&self.0)
    }

    fn figures(&self) -> String {
        fpls_par::bindings::figures(&self.0)
    }

    fn columns(&self) -> String {
        serde_json::to_string(&self.0.columns()).unwrap_or_default()
    }

    fn cluster_heads(&self) -> Vec<(String, String)> {
        self.0.cluster_heads()
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let solution = Arc::clone(&self.0);
        wait_for(py, move || solution.save(path))
    }

    fn draw(
        &self,
        py: Python,
        path: PathBuf,
        failures: bool,
        against: Option<&Self>,
    ) -> PyResult<()> {
        let (solution, other) = (Arc::clone(&self.0), against.map(|other| Arc::clone(&other.0)));
        wait_for(py, move || solution.draw_with(&path, failures, other.as_deref()))
    }

    fn html(&self, py: Python) -> PyResult<String> {
        let solution = Arc::clone(&self.0);
        wait_for(py, move || solution.html())
    }

    fn svg(&self, py: Python) -> PyResult<String> {
        let solution = Arc::clone(&self.0);
        wait_for(py, move || solution.svg())
    }
}
