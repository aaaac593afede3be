//! The library's side of a run on a cluster. Vertices go by their numbers.

use std::sync::Arc;

use fpls_par::bindings::{self, Cube, Report};
use fpls_par::{Error, SolveOptions};
use pyo3::prelude::*;

use crate::errors::raised;
use crate::graph::{Graph, parsed};
use crate::run::Settings;
use crate::solution::Solution;
use crate::worker;

#[pyclass(frozen, module = "fpls_par._core")]
pub struct Spread(Arc<bindings::Spread>);

/// The component, and the required and the forbidden vertices.
type Roles = (Option<u32>, Vec<u32>, Vec<u32>);

/// The fields of a [`Report`].
type Found = (Option<Vec<u32>>, Option<u128>, Option<Vec<u32>>, Option<String>);

/// It is asked many times a second whether the task must stop.
type Stop<'py> = Bound<'py, PyAny>;

fn cube((component, required, forbidden): Roles) -> Cube {
    Cube { component, required, forbidden }
}

fn found(Report { members, bound, open_components, run }: Report) -> Found {
    (members, bound, open_components, run)
}

#[pyfunction]
pub fn methods() -> [Vec<&'static str>; 5] {
    bindings::methods()
}

#[pyfunction]
pub fn has_paid(before: f64, after: f64) -> bool {
    bindings::has_paid(before, after)
}

impl Spread {
    fn task<T: Send + 'static>(
        &self,
        settings: Settings,
        stop: Stop,
        work: impl FnOnce(&bindings::Spread, &SolveOptions) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let spread = Arc::clone(&self.0);
        let work = move |options| work(&spread, &options);
        worker::watch(stop.py(), settings.options()?, work, || stop.call0()?.is_truthy())
    }
}

#[pymethods]
impl Spread {
    #[new]
    fn new(py: Python, graph: &Graph) -> PyResult<Self> {
        let graph = (*graph.0).clone();
        worker::wait_for(py, || bindings::Spread::new(graph)).map(|spread| Self(spread.into()))
    }

    fn identity(&self) -> String {
        self.0.identity()
    }

    fn can_be_divided(&self) -> bool {
        self.0.can_be_divided()
    }

    fn can_be_recombined(&self) -> bool {
        self.0.can_be_recombined()
    }

    fn check(&self, members: Vec<u32>) -> PyResult<()> {
        self.0.check(&members).map_err(raised)
    }

    fn value(&self, members: Vec<u32>, component: Option<u32>) -> u128 {
        self.0.value(&members, component)
    }

    fn best_of(&self, solutions: Vec<Vec<u32>>) -> Vec<u32> {
        self.0.best_of(&solutions)
    }

    fn merged(&self, py: Python, solutions: Vec<Vec<u32>>) -> PyResult<Vec<u32>> {
        py.detach(|| self.0.merged(solutions)).map_err(raised)
    }

    fn improve(
        &self,
        best: Vec<u32>,
        is_settled: bool,
        settings: Settings,
        stop: Stop,
    ) -> PyResult<Found> {
        self.task(settings, stop, move |own, options| own.improve(&best, is_settled, options))
            .map(found)
    }

    fn recombine(&self, parents: Vec<Vec<u32>>, settings: Settings, stop: Stop) -> PyResult<Found> {
        self.task(settings, stop, move |spread, options| spread.recombine(parents, options))
            .map(found)
    }

    fn conquer(
        &self,
        roles: Roles,
        best: Vec<u32>,
        settings: Settings,
        stop: Stop,
    ) -> PyResult<Found> {
        self.task(settings, stop, move |own, options| own.conquer(&cube(roles), &best, options))
            .map(found)
    }

    fn split(
        &self,
        roles: Roles,
        best: Vec<u32>,
        count: usize,
        settings: Settings,
        stop: Stop,
    ) -> PyResult<Vec<(Roles, f64)>> {
        let cubes = self.task(settings, stop, move |own, options| {
            own.split(&cube(roles), &best, count, options)
        })?;
        let roles = |cube: Cube| (cube.component, cube.required, cube.forbidden);
        Ok(cubes.into_iter().map(|(cube, guess)| (roles(cube), guess)).collect())
    }
}

#[pyclass(module = "fpls_par._core")]
pub struct Caller(bindings::Caller);

#[pymethods]
impl Caller {
    #[new]
    fn new(py: Python, spread: &Spread, graph: &Graph, settings: Settings) -> PyResult<Self> {
        let (spread, is_exact) = (Arc::clone(&spread.0), settings.is_exact);
        let options = settings.options_for(&graph.0)?;
        worker::wait_for(py, move || bindings::Caller::new(spread, options, is_exact)).map(Self)
    }

    fn first(&self) -> (Vec<u32>, u128) {
        self.0.first()
    }

    fn target(&self) -> Option<i128> {
        self.0.target()
    }

    fn hear(&mut self, run: &str) {
        self.0.hear(run);
    }

    fn warn(&mut self, warning: String) {
        self.0.warn(warning);
    }

    fn trusts(&mut self, version: &str) -> bool {
        self.0.trusts(version)
    }

    fn solution(&self, py: Python, ending: &str) -> PyResult<Solution> {
        let ending = parsed(ending)?;
        py.detach(|| self.0.solution(ending))
            .map(|solution| Solution(solution.into()))
            .map_err(raised)
    }
}
