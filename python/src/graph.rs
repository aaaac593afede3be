//! The graph.

use std::iter::repeat_n;
use std::path::PathBuf;
use std::sync::Arc;

use fpls_par::bindings;
use fpls_par::{Amount, Error, ReadOptions, SolveOptions};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::{raised, spelt};
use crate::frames::Rows;
use crate::run::{Earlier, named};
use crate::worker::{wait_for, watch};

#[pyclass(frozen, module = "fpls_par._core")]
pub struct Graph(pub Arc<fpls_par::Graph>);

/// The attributes of `fpls_par._settings.CostsAndRoles`.
#[derive(FromPyObject)]
struct CostsAndRoles {
    costs: Vec<(String, f64)>,
    sites: Vec<PathBuf>,
    /// `ReadOptions` as JSON.
    reading: String,
    require: Vec<String>,
    forbid: Vec<String>,
    keep: Option<Vec<String>>,
    /// What those came from, if it tells which clients it skipped.
    earlier: Option<Earlier>,
    new_cost: Option<f64>,
}

/// The attributes of `fpls_par._settings.Listing`.
#[derive(FromPyObject)]
struct Listing {
    labels: Vec<String>,
    ends: PyBackedBytes,
    measures: Vec<Vec<f64>>,
    columns: Vec<String>,
    candidate_end: Option<usize>,
    has_numbers: bool,
}

/// The attributes of `fpls_par._settings.Points`.
#[derive(FromPyObject)]
struct Points {
    labels: Vec<String>,
    points: Vec<[f64; 3]>,
    shapes: Vec<Vec<u8>>,
    degrees: bool,
    crs: Option<String>,
    ranges: Vec<f64>,
    jobs: (Vec<String>, Rows),
}

impl From<Points> for bindings::Points {
    fn from(Points { labels, points, shapes, degrees, crs, ranges, jobs }: Points) -> Self {
        Self { labels, points, shapes, ranges, degrees, crs, jobs }
    }
}

/// The attributes of `fpls_par._settings.Reading`.
#[derive(FromPyObject)]
struct Reading {
    /// `ReadOptions` as JSON.
    options: String,
    streets: Option<bindings::StreetsInMemory>,
    threads: Option<usize>,
}

impl Reading {
    /// As [`built`], and Ctrl-C also ends the search for links.
    fn built(
        self,
        py: Python,
        build: impl FnOnce(ReadOptions) -> Result<fpls_par::Graph, Error> + Send + 'static,
    ) -> PyResult<Graph> {
        let (mut options, mut run) = (parsed(&self.options)?, SolveOptions::default());
        run.threads = self.threads;
        let work = move |run| {
            bindings::prepare_links(&mut options, self.streets, run);
            build(options)
        };
        watch(py, run, work, || Ok(false)).map(|graph| Graph(graph.into()))
    }
}

#[pyfunction]
pub fn file_of(path: PathBuf) -> PathBuf {
    bindings::file_and_layer(&path).0.into()
}

/// The attributes of `fpls_par.Failure`.
type Failure = (String, Vec<String>, bool, Vec<String>);

#[pyfunction]
pub fn spec_keywords() -> Vec<(String, bool)> {
    bindings::spec_keywords()
}

pub fn parsed<T: serde::de::DeserializeOwned>(json: &str) -> PyResult<T> {
    serde_json::from_str(json).map_err(|error| PyValueError::new_err(error.to_string()))
}

fn built(
    py: Python,
    build: impl FnOnce() -> Result<fpls_par::Graph, Error> + Send + 'static,
) -> PyResult<Graph> {
    wait_for(py, build).map(|graph| Graph(graph.into()))
}

fn amount(noun: &str, label: &str, number: f64) -> Result<Amount, Error> {
    Amount::try_from(number)
        .map_err(|why| Error::Invalid(format!("the {noun} of vertex {label:?}: {why}")))
}

/// The items of an `array("I")`.
fn numbers(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.as_chunks().0.iter().map(|&four| u32::from_ne_bytes(four))
}

impl Graph {
    fn changed(
        &self,
        py: Python,
        change: impl FnOnce(&mut fpls_par::Graph) -> Result<(), Error> + Send + 'static,
    ) -> PyResult<Self> {
        let mut graph = (*self.0).clone();
        built(py, move || change(&mut graph).map(|()| graph))
    }
}

#[pymethods]
impl Graph {
    /// `options` is `ReadOptions` as JSON.
    #[new]
    fn new(py: Python, listing: Listing, options: &str) -> PyResult<Self> {
        let Listing { labels, ends, measures, columns, candidate_end, has_numbers } = listing;
        let (ends, options) =
            (Vec::from_iter(numbers(&ends)).as_chunks().0.to_vec(), parsed(options)?);
        let listing =
            bindings::Listing { labels, columns, ends, measures, candidate_end, has_numbers };
        built(py, move || bindings::graph_of_links(listing, &options))
    }

    /// `neighbours` has the places of each vertex's neighbours in turn.
    #[staticmethod]
    fn from_adjacency(
        py: Python,
        labels: Vec<String>,
        degrees: &[u8],
        neighbours: &[u8],
        is_directed: bool,
        positions: Option<Vec<[f64; 3]>>,
    ) -> PyResult<Self> {
        let tails =
            numbers(degrees).zip(0..).flat_map(|(degree, tail)| repeat_n(tail, degree as usize));
        let arcs = tails.zip(numbers(neighbours)).filter(|(tail, head)| is_directed || tail < head);
        let ends = arcs.map(<[u32; 2]>::from).collect();
        built(py, move || {
            let points = positions.map(|points| bindings::Points {
                labels: labels.clone(),
                points,
                ..Default::default()
            });
            let listing = bindings::Listing { labels, ends, ..Default::default() };
            let mut graph = bindings::graph_of_links(listing, &ReadOptions::default())?;
            points.map_or(Ok(()), |points| bindings::place(&mut graph, points)).map(|()| graph)
        })
    }

    #[staticmethod]
    fn from_points(
        py: Python,
        points: Points,
        candidates: Option<Points>,
        reading: Reading,
    ) -> PyResult<Self> {
        let (points, candidates) = (points.into(), candidates.map(Into::into));
        reading.built(py, move |options| bindings::graph_of_points(points, candidates, &options))
    }

    #[staticmethod]
    fn unpacked(py: Python, text: String) -> PyResult<Self> {
        built(py, move || fpls_par::Graph::unpacked(&text))
    }

    fn packed(&self) -> PyResult<String> {
        self.0.packed().map_err(raised)
    }

    /// The format has more names than JSON knows.
    #[staticmethod]
    fn read(
        py: Python,
        path: PathBuf,
        format: Option<&str>,
        reading: Reading,
        has_sites: bool,
    ) -> PyResult<Self> {
        let format = format.map(|name| named("format", name)).transpose()?;
        reading.built(py, move |mut options| {
            bindings::expect_sites(&mut options, has_sites);
            options.format = format;
            fpls_par::Graph::read(path, &options)
        })
    }

    fn with_candidates(&self, py: Python, labels: Vec<String>) -> PyResult<Self> {
        self.changed(py, move |graph| graph.set_candidates(&labels))
    }

    fn with_all_links(&self, py: Python) -> Option<Self> {
        py.detach(|| bindings::with_all_links(&self.0)).map(|graph| Self(graph.into()))
    }

    /// By these points, or else by the file that `options` name.
    fn placed(&self, py: Python, points: Option<Points>, options: &str) -> PyResult<Self> {
        let options = parsed(options)?;
        self.changed(py, move |graph| match points {
            Some(points) => bindings::place(graph, points.into()),
            None => bindings::read_positions(graph, &options),
        })
    }

    /// The edges of `links`, or else what the `options` name.
    fn with_backhaul(
        &self,
        py: Python,
        links: Option<&Self>,
        options: &str,
        roots: Vec<String>,
    ) -> PyResult<Self> {
        let (links, options) = (links.map(|links| Arc::clone(&links.0)), parsed(options)?);
        self.changed(py, move |graph| {
            match links {
                Some(links) => bindings::take_backhaul(graph, &links)?,
                None => bindings::read_backhaul(graph, &options)?,
            }
            roots.iter().try_for_each(|label| graph.add_root(label))
        })
    }

    fn restricted(&self, py: Python, skips_unreachable: bool, components: &str) -> PyResult<Self> {
        let (mut graph, components) = ((*self.0).clone(), named("components", components)?);
        skips_unreachable.then(|| graph.skip_unreachable());
        built(py, move || bindings::kept_components(graph, components))
    }

    fn with_costs(&self, py: Python, terms: CostsAndRoles) -> PyResult<Self> {
        let reading = parsed(&terms.reading)?;
        self.changed(py, move |graph| {
            terms.costs.iter().try_for_each(|(label, cost)| {
                graph.set_cost(label, amount("cost", label, *cost)?)
            })?;
            terms.require.iter().try_for_each(|label| graph.require(label))?;
            terms.forbid.iter().try_for_each(|label| graph.forbid(label))?;
            bindings::read_sites(graph, &terms.sites, &reading, terms.keep.is_some())?;
            let new_cost = terms.new_cost.map(Amount::try_from).transpose()?;
            terms.keep.iter().try_for_each(|earlier| graph.keep(earlier, new_cost).map(drop))?;
            terms.earlier.map_or(Ok(()), |earlier| earlier.found().note_skipped(graph))
        })
    }

    /// See [`bindings::pose`]. The needs, the demands and the capacities are those of single vertices.
    fn posed(
        &self,
        py: Python,
        flags: Vec<String>,
        resumed: Option<PathBuf>,
        needs: Vec<(String, u32)>,
        demands: Vec<(String, f64)>,
        capacities: Vec<(String, f64)>,
    ) -> PyResult<Self> {
        self.changed(py, move |graph| {
            needs.iter().try_for_each(|(label, need)| graph.set_cover(label, *need))?;
            demands.iter().try_for_each(|(label, demand)| {
                graph.set_demand(label, amount("demand", label, *demand)?)
            })?;
            capacities.iter().try_for_each(|(label, capacity)| {
                graph.set_capacity(label, amount("capacity", label, *capacity)?)
            })?;
            bindings::pose(graph, &flags, resumed.as_ref())
        })
    }

    fn spec(&self) -> String {
        bindings::spec(&self.0)
    }

    fn failures(&self, py: Python, labels: Vec<String>) -> PyResult<Vec<Failure>> {
        let graph = Arc::clone(&self.0);
        let found = wait_for(py, move || fpls_par::failures(&graph, &labels))?;
        Ok(found
            .into_iter()
            .map(|failure| {
                (failure.vertex, failure.cut_off, failure.is_complete, failure.lose_backup)
            })
            .collect())
    }

    /// Its vertices, edges and components.
    fn counts(&self) -> (usize, usize, usize) {
        (self.0.vertex_count(), self.0.edge_count(), self.0.component_count())
    }

    fn labels(&self) -> Vec<String> {
        self.0.labels()
    }

    fn edges(&self) -> Vec<(u32, u32)> {
        bindings::edges(&self.0)
    }

    fn notes(&self) -> Vec<String> {
        spelt(self.0.notes())
    }

    fn warnings(&self) -> Vec<String> {
        spelt(&self.0.warnings())
    }

    fn listed_in(&self, path: PathBuf) -> PyResult<Vec<String>> {
        self.0.listed_in(&path).map_err(raised)
    }

    fn verify(&self, py: Python, labels: Vec<String>) -> PyResult<()> {
        let graph = Arc::clone(&self.0);
        wait_for(py, move || bindings::verify(&graph, &labels))
    }
}
