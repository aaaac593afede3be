//! How a solution file names its graph, and finds it again.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::place::Place;
use super::read::label_list;
use super::write::json_labels;
use crate::formats::{Format, ReadOptions, Vintage};
use crate::graph::{Graph, Numbering};
use crate::support::error::{Error, Fault};

/// Where a graph was read from.
pub(crate) struct Source<'a> {
    /// `None` for standard input.
    pub path: Option<&'a Path>,
    pub options: &'a ReadOptions,
}

/// The `graph` object. A reader needs none of its keys.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct GraphRecord {
    vertices: Option<usize>,
    edges: Option<usize>,
    components: Option<usize>,
    fingerprint: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<PathBuf>,
    /// From the solution file's folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    relative_path: Option<PathBuf>,
    pub read_options: Option<ReadOptions>,
    #[serde(skip_serializing_if = "Option::is_none")]
    embedded: Option<Embedded>,
}

/// Raw values keep these long lists on one line each, and integers of any size exact.
#[derive(Serialize, Deserialize)]
struct Embedded {
    labels: Box<RawValue>,
    /// Pairs of places in `labels`.
    edges: Box<RawValue>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    positions: Option<Box<RawValue>>,
}

impl GraphRecord {
    /// A graph that cannot be read again, as from a pipe, is embedded.
    pub fn new(graph: &Graph, source: &Source, solution_folder: &Path) -> serde_json::Result<Self> {
        let Place { path, relative_path } =
            source.path.and_then(|path| Place::of(path, solution_folder)).unwrap_or_default();
        let embedded = match path {
            Some(_) => None,
            None => Some(Embedded {
                labels: json_labels(graph, 0..graph.vertex_count() as u32)?,
                edges: to_raw_value(&Vec::from_iter(graph.edges()))?,
                positions: graph.positions.as_deref().map(to_raw_value).transpose()?,
            }),
        };
        Ok(Self {
            vertices: Some(graph.vertex_count()),
            edges: Some(graph.edge_count()),
            components: Some(graph.component_count()),
            fingerprint: Some(graph.fingerprint()),
            relative_path,
            path,
            read_options: Some(source.options.clone()),
            embedded,
        })
    }

    /// The graph of the solution file at `solution`, and the graph's file if it has one.
    pub fn find(&self, solution: &Path) -> Result<(Graph, Option<PathBuf>), Error> {
        let in_solution = |fault: Fault| fault.in_file(solution.display());
        if let Some(graph) = self.embedded_graph() {
            return Ok((graph.map_err(in_solution)?, None));
        }
        let place = Place { path: self.path.clone(), relative_path: self.relative_path.clone() };
        let path = place.find(solution, "graph", "--graph").map_err(in_solution)?;
        let options = self.options();
        let graph = Graph::read(&path, &options);
        let graph = match graph {
            Ok(graph) if self.check_is_of(&graph).is_ok() => graph,
            other => self.settle(&path, &options).map_or(other, Ok)?,
        };
        Ok((graph, Some(path)))
    }

    /// How the graph was read. Since `--id`, a table of points has its `id` stored, and a workbook
    /// its `sheet`. For other files the vintage makes no difference.
    pub fn options(&self) -> ReadOptions {
        let stored = self.read_options.clone().unwrap_or_default();
        let is_old = self.read_options.is_some() && stored.id.is_none() && stored.sheet.is_none();
        ReadOptions { vintage: if is_old { Vintage::BeforeId } else { Vintage::Current }, ..stored }
    }

    /// The fingerprint says which reading of a doubtful file was meant. An earlier release may
    /// have taken it for an edge list, or its first columns for ends or coordinates, without asking.
    pub fn settle(&self, path: &Path, options: &ReadOptions) -> Option<Graph> {
        self.fingerprint.as_ref().filter(|_| path.is_file())?;
        let formats =
            [Format::Edges, Format::Sized].into_iter().filter(|_| options.format.is_none());
        let as_format = |format| ReadOptions { format: Some(format), ..options.clone() };
        let by_place = ["1,2", "2,3", "1,2,3", "2,3,4"]
            .into_iter()
            .filter(|_| options.columns.is_empty())
            .map(|columns| ReadOptions {
                columns: columns.split(',').map(String::from).collect(),
                ..options.clone()
            });
        let headless = ReadOptions { header: Some(false), ..options.clone() };
        let mut graphs = formats
            .map(as_format)
            .chain(by_place)
            .chain([headless])
            .filter_map(|options| Graph::read(path, &options).ok());
        graphs.find(|graph| self.check_is_of(graph).is_ok())
    }

    pub fn is_embedded(&self) -> bool {
        self.embedded.is_some()
    }

    pub(super) fn has_fingerprint(&self) -> bool {
        self.fingerprint.is_some()
    }

    pub(super) fn embedded_graph(&self) -> Option<Result<Graph, Fault>> {
        let placed = |mut graph: Graph| {
            graph.is_on_earth = self.options().degrees;
            graph
        };
        self.embedded.as_ref().map(|embedded| embedded.graph().map(placed))
    }

    pub fn check_is_of(&self, graph: &Graph) -> Result<(), Fault> {
        let Some(stored) =
            self.fingerprint.as_ref().filter(|&stored| *stored != graph.fingerprint())
        else {
            return Ok(());
        };
        Err(Fault::new(format!(
            "it is for another graph: its fingerprint is {stored:?}, but that of the graph read \
             ({} vertices, {} edges) is {:?}",
            graph.vertex_count(),
            graph.edge_count(),
            graph.fingerprint()
        )))
    }
}

impl Embedded {
    fn graph(&self) -> Result<Graph, Fault> {
        fn damaged(cause: impl std::fmt::Display) -> Fault {
            Fault::new(format!("the embedded graph is damaged: {cause}"))
        }
        let labels = label_list(&self.labels).map_err(|fault| damaged(fault.invalid()))?;
        let edges = serde_json::from_str(self.edges.get()).map_err(damaged)?;
        let graph = Numbering::of(&labels)?.graph(edges);
        let mut graph = graph.map_err(|fault| fault.advising("the embedded graph is damaged"))?;
        if let Some(positions) = &self.positions {
            let positions: Vec<[f64; 2]> =
                serde_json::from_str(positions.get()).map_err(damaged)?;
            graph.place(labels.iter().map(String::as_str).zip(positions));
        }
        Ok(graph)
    }
}
