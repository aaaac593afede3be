//! How a solution file names its graph, and finds it again.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::place::Place;
use super::read::label_list;
use super::siting::SitingRecord;
use super::versions;
use super::write::json_labels;
use crate::formats::{Backhaul, ReadOptions};
use crate::graph::Numbering;
use crate::question::Graph;
use crate::support::error::{Error, Fault, refuse};

/// The `graph` object. A reader needs none of its keys.
#[serde_with::skip_serializing_none]
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct GraphRecord {
    vertices: Option<usize>,
    edges: Option<usize>,
    components: Option<usize>,
    pub(super) fingerprint: Option<String>,
    #[serde(flatten)]
    place: Place,
    pub read_options: Option<ReadOptions>,
    candidates: Option<Place>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    add_candidates: Vec<Place>,
    positions: Option<Place>,
    streets: Option<Place>,
    backhaul: Option<Place>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    terrain: Vec<Place>,
    ground_fingerprint: Option<String>,
    /// That of the solution file, if it has one. A new record has the least that can hold it, if that is above 4.
    #[serde(skip)]
    pub(super) version: Option<u64>,
    embedded: Option<Embedded>,
}

/// Raw values keep these long lists on one line each, and integers of any size exact.
#[serde_with::skip_serializing_none]
#[derive(Serialize, Deserialize)]
struct Embedded {
    labels: Box<RawValue>,
    /// Pairs of places in `labels`.
    edges: Box<RawValue>,
    positions: Option<Box<RawValue>>,
    siting: Option<Box<RawValue>>,
}

impl GraphRecord {
    /// A graph that cannot be read again, as from a pipe, is embedded.
    pub fn new(
        graph: &Graph,
        path: Option<&Path>,
        read: &ReadOptions,
        solution_folder: &Path,
    ) -> serde_json::Result<Self> {
        let mut options =
            if graph.has_siting() { read.resolved(&graph.choices) } else { read.clone() };
        options.unlinked_clients.clone_from(&graph.unlinked_clients);
        options.shortest_reach = graph.spec.shortest_reach;
        let place = |path: &PathBuf| Place::of(path, solution_folder);
        let are_lasting = options.side_tables().all(|path| place(path).is_some());
        let own = path.filter(|_| are_lasting).and_then(|path| Place::of(path, solution_folder));
        let side = |path: PathBuf| place(&path).filter(|_| own.is_some());
        let [candidates, positions, streets] =
            [&mut options.candidates, &mut options.positions, &mut options.streets]
                .map(|path| path.take().and_then(side));
        let backhaul = options.backhaul_table().cloned().and_then(side);
        options.backhaul.take_if(|own| matches!(own, Backhaul::Table(_)));
        let [terrain, add_candidates] = [&mut options.terrain, &mut options.add_candidates]
            .map(|paths| Vec::from_iter(std::mem::take(paths).into_iter().filter_map(side)));
        let is_of_gis = graph.siting.is_on_ground || graph.choices.is_of_gis && own.is_some();
        let is_served = graph.has_capacities() || graph.has_backup() && graph.spec.is_partial();
        options.degrees |= own.is_none() && graph.is_on_earth;
        let embedded = match own {
            Some(_) => None,
            None => Some(Embedded {
                labels: json_labels(graph, 0..graph.vertex_count() as u32)?,
                edges: to_raw_value(&Vec::from_iter(graph.edges()))?,
                positions: graph.positions.as_deref().map(to_raw_value).transpose()?,
                siting: graph
                    .has_siting()
                    .then(|| to_raw_value(&SitingRecord::of(graph)))
                    .transpose()?,
            }),
        };
        Ok(Self {
            vertices: Some(graph.vertex_count()),
            edges: Some(graph.edge_count()),
            components: Some(graph.component_count()),
            fingerprint: Some(graph.fingerprint()),
            place: own.unwrap_or_default(),
            read_options: Some(options),
            candidates,
            positions,
            streets,
            backhaul,
            terrain,
            ground_fingerprint: graph
                .siting
                .ground
                .as_ref()
                .and_then(|ground| ground.fingerprint.clone()),
            version: (is_of_gis
                || is_served
                || !add_candidates.is_empty()
                || graph.spec.shortest_reach
                || graph.has_backhaul())
            .then_some(versions::PLANS),
            add_candidates,
            embedded,
        })
    }

    /// Looks for the files besides the graph's own, for the solution file at `solution`.
    pub(super) fn locate(&mut self, solution: &Path) {
        if let Some(options) = &mut self.read_options {
            let find = |place: &Place| place.find_or_missing(solution);
            [options.candidates, options.positions, options.streets] =
                [&self.candidates, &self.positions, &self.streets]
                    .map(|place| place.as_ref().map(find));
            [options.terrain, options.add_candidates] = [&self.terrain, &self.add_candidates]
                .map(|places| places.iter().map(find).collect());
            if let Some(place) = &self.backhaul {
                options.backhaul = Some(Backhaul::Table(find(place)));
            }
        }
    }

    /// The graph of the solution file at `solution`.
    pub fn find(&self, solution: &Path) -> Result<Graph, Error> {
        let in_solution = |fault: Fault| fault.in_file(solution.display());
        if let Some(graph) = self.embedded_graph() {
            return graph.map_err(in_solution);
        }
        let path = self.place.find(solution, "graph", "--graph").map_err(in_solution)?;
        let options = self.options();
        let graph = Graph::read(&path, &options);
        match graph {
            Ok(graph) if self.check_is_of(&graph).is_ok() => Ok(graph),
            other => self.settle(&path, &options).map_or(other, |(graph, _)| Ok(graph)),
        }
    }

    /// How the graph was read.
    pub fn options(&self) -> ReadOptions {
        versions::reading(self.version, self.read_options.as_ref())
    }

    /// The fingerprint says which reading of a doubtful file was meant.
    pub fn settle(&self, path: &Path, options: &ReadOptions) -> Option<(Graph, ReadOptions)> {
        self.fingerprint
            .as_ref()
            .filter(|_| path.is_file() && self.version < Some(versions::PLANS))?;
        let read = |options| Some((Graph::read(path, &options).ok()?, options));
        versions::other_readings(options)
            .filter_map(read)
            .find(|(graph, _)| self.check_is_of(graph).is_ok())
    }

    /// The name under which the graph that it found was read.
    pub fn name_of(&self, graph: &Graph) -> Option<PathBuf> {
        graph.files.first().map(|file| self.place.with_layer(file.clone()))
    }

    pub fn is_embedded(&self) -> bool {
        self.embedded.is_some()
    }

    pub(super) fn embedded_graph(&self) -> Option<Result<Graph, Fault>> {
        let placed = |mut graph: Graph| {
            graph.is_on_earth = self.options().degrees && graph.crs.is_none();
            graph
        };
        self.embedded.as_ref().map(|embedded| embedded.graph().map(placed))
    }

    pub(super) fn has_more_edges_than(&self, graph: &Graph) -> bool {
        self.vertices == Some(graph.vertex_count()) && self.edges > Some(graph.edge_count())
    }

    /// Refuses other streets or heights than it was made on, even if they give the same links.
    pub fn check_ground(&self, graph: &Graph) -> Result<(), Fault> {
        let own = graph.siting.ground.as_ref().and_then(|ground| ground.fingerprint.as_ref());
        match (own.zip(self.ground_fingerprint.as_ref()), &self.streets) {
            (Some((own, stored)), Some(_)) if own != stored => {
                refuse!("its streets have changed since it was made")
            }
            (Some((own, stored)), None) if own != stored => {
                refuse!("its terrain has changed since it was made")
            }
            _ => Ok(()),
        }
    }

    pub fn check_is_of(&self, graph: &Graph) -> Result<(), Fault> {
        let is_own = |stored: &&String| {
            versions::passes(graph, self.has_more_edges_than(graph), |graph| {
                graph.fingerprint() == **stored
            })
        };
        let Some(stored) = self.fingerprint.as_ref().filter(|stored| !is_own(stored)) else {
            return Ok(());
        };
        refuse!(
            "it is for another graph: its fingerprint is {stored:?}, but that of the graph read \
             ({} vertices, {} edges) is {:?}",
            graph.vertex_count(),
            graph.edge_count(),
            graph.fingerprint()
        )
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
        if let Some(siting) = &self.siting {
            if graph.labels() != labels {
                return Err(damaged("its labels are out of order"));
            }
            let siting: SitingRecord = serde_json::from_str(siting.get()).map_err(damaged)?;
            siting.give_to(&mut graph).map_err(|fault| damaged(fault.invalid()))?;
        }
        Ok(graph)
    }
}
