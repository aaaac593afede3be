//! Builds a graph from a list of labels, and edges between places in that list.

use super::labels::Labels;
use super::{Builder, Graph};
use crate::support::error::Fault;

pub(crate) struct Numbering {
    labels: Labels,
    /// The vertex at each place.
    vertices: Vec<u32>,
}

impl Numbering {
    pub fn of(labels: &[String]) -> Result<Self, Fault> {
        let mut builder = Builder::default();
        labels.iter().try_for_each(|label| builder.vertex(label))?;
        let ordered = std::sync::Arc::unwrap_or_clone(builder.build()?.labels);
        let vertices = labels.iter().filter_map(|label| ordered.find(label)).collect();
        Ok(Self { labels: ordered, vertices })
    }

    fn renumber(&self, edges: &mut [[u32; 2]]) -> Result<(), Fault> {
        for end in edges.as_flattened_mut() {
            let vertex = self.vertices.get(*end as usize);
            *end = *vertex.ok_or_else(|| Fault::new(format!("there is no label number {end}")))?;
        }
        Ok(())
    }

    pub fn graph(self, mut edges: Vec<[u32; 2]>) -> Result<Graph, Fault> {
        self.renumber(&mut edges).map(|()| Graph::new(self.labels, &edges))
    }

    /// See [`Graph::listed_twice`].
    pub fn graph_listed_twice(self, mut edges: Vec<[u32; 2]>) -> Result<Graph, Fault> {
        self.renumber(&mut edges).map(|()| Graph::listed_twice(self.labels, &edges))
    }
}
