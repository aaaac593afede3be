//! `solve`, `exact` and the proofs of a given set.

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use clap::ValueEnum;
use fpls_par::bindings::{self, Files};
use fpls_par::{Amount, Progress, SolveOptions};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::raised;
use crate::graph::Graph;
use crate::solution::Solution;
use crate::worker;

/// The attributes of `fpls_par._settings.Settings`.
#[derive(FromPyObject)]
pub struct Settings {
    pub is_exact: bool,
    algorithm: String,
    prover: String,
    certificate: Option<PathBuf>,
    output: Option<PathBuf>,
    resume: bool,
    inputs: Vec<PathBuf>,
    write_model: Option<PathBuf>,
    write_links: Option<PathBuf>,
    checkpoint: Option<PathBuf>,
    threads: Option<usize>,
    time_limit: Option<f64>,
    seed: u64,
    target: Option<f64>,
    count: bool,
    restarts: Option<u64>,
    initial: Vec<Vec<String>>,
    earlier: Vec<Earlier>,
    without: Vec<String>,
    inner: Option<u64>,
    wp: Option<f64>,
    perturbation_period: Option<u64>,
    perturbation_share: Option<f64>,
}

/// A solution that a run goes on from, or repairs.
#[derive(FromPyObject)]
pub enum Earlier {
    Solution(Py<Solution>),
    File(PathBuf),
}

impl Earlier {
    pub fn found(self) -> bindings::Earlier {
        match self {
            Self::Solution(solution) => bindings::Earlier::Solution(Arc::clone(&solution.get().0)),
            Self::File(path) => bindings::Earlier::File(path),
        }
    }
}

pub fn standing(of: &fpls_par::Solution) -> String {
    let others = [of.covered(), of.covered_bound(), of.reach(), of.reach_bound()];
    bindings::progress((of.size(), of.lower_bound(), of.cost(), of.cost_bound(), others), of.time())
}

/// The value that the command's flag takes under this name.
pub fn named<T: ValueEnum>(keyword: &str, name: &str) -> PyResult<T> {
    T::from_str(&name.replace('_', "-"), true).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let names = Vec::from_iter(values.map(|value| value.get_name().to_string())).join(", ");
        PyValueError::new_err(format!("{keyword} must be one of {names}, not {name:?}"))
    })
}

impl Settings {
    pub fn options_for(mut self, graph: &fpls_par::Graph) -> PyResult<SolveOptions> {
        let (earlier, mut options) = (std::mem::take(&mut self.earlier), self.options()?);
        let bequeath = |one: Earlier| one.found().bequeath(&mut options, graph);
        earlier.into_iter().try_for_each(bequeath).map(|()| options).map_err(raised)
    }

    pub fn options(self) -> PyResult<SolveOptions> {
        let mut options = SolveOptions::default();
        options.algorithm = named("algorithm", &self.algorithm)?;
        options.prover = named("prover", &self.prover)?;
        options.certificate = self.certificate;
        (options.threads, options.seed) = (self.threads, self.seed);
        (options.restarts, options.initial) = (self.restarts, self.initial);
        options.time_limit = self
            .time_limit
            .map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        options.target_cost = self.target.map(Amount::try_from).transpose().map_err(raised)?;
        (options.count, options.stop_if_out_of_reach) =
            (self.count, self.is_exact && self.target.is_some());
        let fpls = &mut options.fpls;
        fpls.inner = self.inner.unwrap_or(fpls.inner);
        fpls.wp = self.wp.unwrap_or(fpls.wp);
        fpls.perturbation_period = self.perturbation_period.unwrap_or(fpls.perturbation_period);
        fpls.perturbation_share = self.perturbation_share.unwrap_or(fpls.perturbation_share);
        (options.without, options.output, options.resume) =
            (self.without, self.output, self.resume);
        let Self { inputs, write_model: model, write_links: links, checkpoint, .. } = self;
        bindings::completed(options, Files { inputs, starts: Vec::new(), model, links, checkpoint })
            .map_err(raised)
    }
}

/// `progress` gets the figures whenever any but the time has changed, and says whether to stop.
#[pyfunction]
pub fn run(
    py: Python,
    graph: &Graph,
    settings: Settings,
    progress: Option<Bound<PyAny>>,
) -> PyResult<(Solution, Vec<String>)> {
    let (graph, is_exact) = (Arc::clone(&graph.0), settings.is_exact);
    let options = settings.options_for(&graph)?;
    let (news, heard) = mpsc::channel();
    let work = move |options| {
        let mut last = None;
        let observer = |now: &Progress| {
            let others = [now.covered(), now.covered_bound(), now.reach(), now.reach_bound()];
            let own = (now.size(), now.lower_bound(), now.cost(), now.cost_bound(), others);
            if last.replace(own) != Some(own) {
                _ = news.send(bindings::progress(own, now.time()));
            }
        };
        match is_exact {
            true => fpls_par::exact_with_progress(&graph, &options, observer),
            false => fpls_par::solve_with_progress(&graph, &options, observer),
        }
    };
    let mut history = Vec::<String>::new();
    let tick = || {
        let known = history.len();
        history.extend(heard.try_iter());
        let newest = history[known..].last().zip(progress.as_ref());
        newest.map_or(Ok(false), |(figures, progress)| {
            progress.call1((figures.clone(),))?.is_truthy()
        })
    };
    let solution = worker::watch(py, options, work, tick)?;
    history.push(standing(&solution));
    Ok((Solution(solution.into()), history))
}

#[pyfunction]
pub fn prove(
    py: Python,
    graph: &Graph,
    labels: Vec<String>,
    settings: Settings,
) -> PyResult<String> {
    let graph = Arc::clone(&graph.0);
    let work = move |options| bindings::prove(&graph, &labels, options);
    worker::watch(py, settings.options()?, work, || Ok(false))
}

#[pyfunction]
pub fn seconds(text: &str) -> PyResult<f64> {
    bindings::duration(text).map(|time| time.as_secs_f64()).map_err(PyValueError::new_err)
}
