//! A solution as a table, with a row for each vertex in the order of [`Graph::labels`].

use super::Solution;
use super::file::measure_column;
#[cfg(doc)]
use crate::question::Graph;
use crate::question::allocation::Assignment;

/// For Python's data frames. A list is empty if the graph has nothing of the kind.
#[derive(serde::Serialize)]
pub struct Columns {
    /// The row of each vertex's cluster head.
    pub heads: Vec<Option<u32>>,
    /// Whether it needs cover.
    pub clients: Vec<bool>,
    /// Whether it is a candidate.
    pub candidates: Vec<bool>,
    /// The measure's name, and its value from each vertex's head.
    pub values: Option<(String, Vec<Option<f64>>)>,
    /// Without what a repair adds.
    pub costs: Vec<Option<f64>>,
    /// With a backhaul, the row of the next vertex on the way to a root.
    pub parents: Vec<Option<u32>>,
    /// `required`, `forbidden` or `root`.
    pub roles: Vec<Option<&'static str>>,
    /// With capacities: that of each candidate, and the load of each chosen one.
    pub capacities: Vec<Option<f64>>,
    /// See `capacities`.
    pub loads: Vec<Option<f64>>,
    /// With capacities or a cover above 1: the row of a client, that of one of its heads, and what it gets there.
    pub served: Option<Vec<(u32, u32, f64)>>,
    /// In the user's own system.
    pub positions: Vec<[f64; 2]>,
    /// The name of that system, if it is known.
    pub crs: Option<String>,
}

impl Solution {
    #[doc(hidden)]
    pub fn columns(&self) -> Columns {
        let (graph, clusters) = (&self.graph, self.graph_at_reach().clusters(&self.members));
        let mut loads = vec![None; if graph.has_capacities() { graph.vertex_count() } else { 0 }];
        self.members
            .iter()
            .zip(self.loads())
            .for_each(|(&member, (_, load))| loads[member as usize] = Some(load.to_f64()));
        let row = |own: Assignment| (own.link.client, own.link.head, own.served.to_f64());
        let with_terms = || graph.vertices().filter(|_| graph.costs_and_roles.is_some());
        Columns {
            heads: clusters.heads,
            parents: self.parents(),
            capacities: (0..loads.len() as u32)
                .map(|vertex| graph.capacity(vertex).map(|own| own.to_f64()))
                .collect(),
            loads,
            served: clusters.assignments.map(|all| all.into_iter().map(row).collect()),
            clients: graph.vertices().map(|vertex| graph.is_client(vertex)).collect(),
            candidates: graph.vertices().map(|vertex| graph.is_candidate(vertex)).collect(),
            values: clusters.values.map(|(name, values)| (measure_column(&name), values)),
            costs: with_terms()
                .map(|vertex| {
                    graph
                        .cost(vertex)
                        .filter(|_| graph.is_candidate(vertex))
                        .map(|cost| cost.to_f64())
                })
                .collect(),
            roles: with_terms().map(|vertex| graph.role_name(vertex)).collect(),
            positions: graph.positions.as_deref().cloned().unwrap_or_default(),
            crs: graph.crs.clone().or(graph.is_on_earth.then(|| "EPSG:4326".into())),
        }
    }
}
