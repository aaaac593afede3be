//! The library's graph: its labels, edges and positions, with the question that it poses.

use std::fmt::{self, Display};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::Spec;
use super::additions::Addition;
use super::costs_and_roles::CostsAndRoles;
use super::problem::Problem;
use super::siting::Siting;
use crate::graph::edges::{count_components, fingerprint};
use crate::graph::labels::Labels;
use crate::graph::{Builder, Numbering, twins};
use crate::support::error::{Error, Fault, some_quoted};
use crate::support::lists::{Lists, membership, pick};
use crate::support::union_find::UnionFind;

/// An undirected graph with at least one vertex, no loops and no repeated edges.
///
/// Vertices are known by their labels, which are text: the vertex built from the integer 7 is
/// `"7"`. Use [`Graph::from_edges`], [`Graph::read`] or [`Graph::from_reader`] to get one.
/// A clone shares the edges and labels.
#[derive(Clone)]
pub struct Graph {
    /// Ascending neighbours of each vertex.
    pub(crate) neighbours: Arc<Lists>,
    pub(crate) labels: Arc<Labels>,
    /// Where to draw each vertex, if the input said.
    pub(crate) positions: Option<Arc<Vec<[f64; 2]>>>,
    /// Whether the positions are longitude and latitude.
    pub(crate) is_on_earth: bool,
    /// The name of their system, if it is known and another.
    pub(crate) crs: Option<String>,
    pub(crate) notes: Vec<String>,
    /// What the reader has to warn of.
    pub(crate) cautions: Vec<String>,
    pub(crate) choices: Choices,
    /// The files that it was read from, which no output may replace. Its own comes first.
    pub(crate) files: Vec<PathBuf>,
    /// `None` unless a cost, a role or an earlier set was given.
    pub(crate) costs_and_roles: Option<CostsAndRoles>,
    pub(crate) spec: Spec,
    /// That which its input suggests. It holds unless the spec has one.
    pub(crate) usual_problem: Problem,
    pub(crate) siting: Arc<Siting>,
    /// Where it is further than the links, found when a run first needs it.
    pub(super) found_reach: OnceLock<Arc<Lists>>,
    pub(super) component_count: usize,
    /// The labels that it had before it was cut down to its largest component.
    former_labels: Option<Arc<Labels>>,
    /// The clients that only a table of sites names.
    pub(crate) unlinked_clients: Vec<String>,
    pub(super) additions: Vec<Addition>,
    /// The points of `--positions` that no link names, which those may be.
    pub(crate) spare_positions: Arc<foldhash::HashMap<String, [f64; 2]>>,
}

/// What a reader chose, as the flags that would choose the same.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    pub columns: Vec<String>,
    pub id: Option<String>,
    pub sheet: Option<String>,
    pub header: Option<bool>,
    pub cost: Option<String>,
    pub demand: Option<String>,
    pub capacity: Option<String>,
    pub candidates_in: Option<String>,
    /// The name of the format.
    pub format: String,
    /// What was chosen in the tables of the candidates and of the positions.
    pub side_tables: [Option<Box<Self>>; 2],
    pub degrees: bool,
    pub crs: Option<String>,
    /// Of records that are points, the vertex of each that has a position.
    pub vertices: Vec<u32>,
    /// Whether it is a file of a GIS, or has polygons.
    pub is_of_gis: bool,
    /// Whether a rule put the coordinates in order that the readers of stored solutions do not apply.
    pub is_order_chosen: bool,
    /// Whether the file has a number for nearly every pair of vertices.
    pub has_every_pair: bool,
    /// Whether the file says that it poses plain domination.
    pub is_for_plain: bool,
    /// Whether it was read naively, for the sake of a solution that fits no other reading.
    pub is_read_naively: bool,
}

impl Graph {
    /// Builds a graph from pairs of labels. Repeated edges count once, and the pair `(v, v)`
    /// adds the vertex `v` alone.
    ///
    /// # Errors
    /// If there is no pair, a label is empty, or a limit on size is passed.
    pub fn from_edges<L: Display>(edges: impl IntoIterator<Item = (L, L)>) -> Result<Self, Error> {
        let mut builder = Builder::default();
        edges
            .into_iter()
            .try_for_each(|(a, b)| builder.edge(&a.to_string(), &b.to_string()))
            .and_then(|()| builder.build())
            .map_err(|fault| fault.in_file("the given edges"))
    }

    /// Notes the loops and repeats that it drops.
    pub(crate) fn new(labels: Labels, edges: &[[u32; 2]]) -> Self {
        let mut graph = Self::listed_twice(labels, edges);
        if let repeats @ 1.. = edges.iter().filter(|[a, b]| a != b).count() - graph.edge_count() {
            graph.notes.push(format!("repeated or reversed edges dropped: {repeats}"));
        }
        graph
    }

    /// For the formats that list an edge from both its ends, where a repeat is nothing to report.
    pub(crate) fn listed_twice(labels: Labels, edges: &[[u32; 2]]) -> Self {
        let proper = edges.iter().filter(|[a, b]| a != b);
        let mut neighbours =
            Lists::grouped(labels.len(), proper.flat_map(|&[a, b]| [(a, b), (b, a)]));
        let loops = edges.len() - neighbours.item_count() / 2;
        neighbours.sort_and_dedup();
        Self {
            component_count: count_components(&neighbours),
            neighbours: neighbours.into(),
            labels: labels.into(),
            positions: None,
            notes: Vec::from_iter((loops > 0).then(|| format!("loops dropped: {loops}"))),
            is_on_earth: false,
            cautions: Vec::new(),
            choices: Choices::default(),
            files: Vec::new(),
            costs_and_roles: None,
            spec: Spec::default(),
            usual_problem: Problem::default(),
            siting: Arc::default(),
            crs: None,
            found_reach: OnceLock::new(),
            former_labels: None,
            unlinked_clients: Vec::new(),
            additions: Vec::new(),
            spare_positions: Arc::default(),
        }
    }

    /// Gives it these links in place of its own, each from its first end to its second.
    pub(crate) fn set_links(&mut self, links: &[[u32; 2]], is_one_way: bool) {
        let sorted = |mut lists: Lists| {
            lists.sort_and_dedup();
            Arc::new(lists)
        };
        let count = self.vertex_count();
        self.neighbours =
            sorted(Lists::grouped(count, links.iter().flat_map(|&[a, b]| [(a, b), (b, a)])));
        self.siting_mut().one_way =
            is_one_way.then(|| sorted(Lists::grouped(count, links.iter().map(|&[a, b]| (a, b)))));
        self.component_count = count_components(&self.neighbours);
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.neighbours.len()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.neighbours.item_count() / 2
    }

    /// The label of each vertex: integers by value, and other labels by length and then by text.
    pub fn labels(&self) -> Vec<String> {
        self.labels_of(&Vec::from_iter(self.vertices()))
    }

    /// The number of connected components. Each is solved on its own.
    pub fn component_count(&self) -> usize {
        self.component_count
    }

    /// What the reader skipped, dropped or assumed, as sentences to show to the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Sentences on what may not be as the user meant: an ignored column that looks like a cost, an
    /// implausible radius, or labels that differ only in case, blanks, leading zeros or Unicode
    /// form. This takes a pass over the labels.
    pub fn warnings(&self) -> Vec<String> {
        [self.cautions.clone(), twins::warnings(&self.labels), twins::no_nodes(&self.labels)]
            .concat()
    }

    /// Whether no component has this vertex, kept or not.
    pub(crate) fn is_gone(&self, label: &str) -> bool {
        self.labels.find(label).is_none() && !self.is_left_out(label)
    }

    pub(crate) fn note_gone(&mut self, source: &str, labels: &[String]) {
        if !labels.is_empty() {
            self.notes.push(format!(
                "vertices of {source} that are gone, and skipped: {}",
                some_quoted(labels)
            ));
        }
    }

    pub(super) fn largest_members(&self) -> Vec<u32> {
        let members =
            Lists::grouped(self.component_count, self.components().numbered().into_iter().zip(0..));
        members.iter().min_by_key(|list| std::cmp::Reverse(list.len())).unwrap_or(&[]).into()
    }

    /// A hash of the edges between vertices ranked by label. It ignores the order and direction
    /// of edges, and whether labels start at 0, 1 or `n0`.
    pub fn fingerprint(&self) -> String {
        fingerprint(&self.neighbours)
    }

    /// Sets the position of every vertex, by label.
    pub(crate) fn place<'a>(&mut self, places: impl Iterator<Item = (&'a str, [f64; 2])>) {
        let mut positions = vec![[0.0; 2]; self.vertex_count()];
        for (label, position) in places {
            if let Some(vertex) = self.labels.find(label) {
                positions[vertex as usize] = position;
            }
        }
        self.positions = Some(positions.into());
    }

    pub(crate) fn vertices(&self) -> std::ops::Range<u32> {
        0..self.vertex_count() as u32
    }

    /// Whether this was a vertex of a component that is not kept.
    pub(crate) fn is_left_out(&self, label: &str) -> bool {
        self.former_labels.as_ref().is_some_and(|former| former.find(label).is_some())
            && self.labels.find(label).is_none()
    }

    pub(crate) fn labels_of(&self, vertices: &[u32]) -> Vec<String> {
        vertices.iter().map(|&vertex| self.labels.get(vertex).into_owned()).collect()
    }

    /// For each vertex, whether it is one of `members`.
    pub(crate) fn membership(&self, members: &[u32]) -> Vec<bool> {
        membership(self.vertex_count(), members)
    }

    /// Each edge once, lower end first.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        self.neighbours.pairs().filter(|(a, b)| a < b)
    }

    pub(crate) fn components(&self) -> UnionFind {
        let mut components = UnionFind::new(self.vertex_count());
        self.edges().for_each(|(a, b)| _ = components.union(a, b));
        components
    }

    /// The component with most vertices; of equal ones, that with the first label.
    pub(crate) fn largest_component(mut self) -> Self {
        if self.component_count == 1 {
            return self;
        }
        let kept = &self.largest_members();
        let mut renamed = vec![0; self.vertex_count()];
        kept.iter().zip(0..).for_each(|(&old, new)| renamed[old as usize] = new);
        let restrict = |lists: &Lists| {
            let mut own = Lists::new();
            kept.iter().for_each(|&vertex| {
                own.push(lists[vertex].iter().map(|&old| renamed[old as usize]))
            });
            own
        };
        let (neighbours, siting) =
            (restrict(&self.neighbours), self.siting.of(kept, self.arcs(), restrict).into());
        self.notes.push(format!(
            "kept the largest of {} components: {} of {} vertices",
            self.component_count,
            kept.len(),
            self.vertex_count()
        ));
        Self {
            neighbours: neighbours.into(),
            labels: self.labels.of(kept).into(),
            positions: self.positions.map(|all| pick(&all, kept).into()),
            costs_and_roles: self.costs_and_roles.map(|terms| terms.of(kept)),
            siting,
            found_reach: OnceLock::new(),
            component_count: 1,
            former_labels: Some(self.labels),
            ..self
        }
    }
}

impl Builder {
    pub fn build(self) -> Result<Graph, Fault> {
        self.numbered().map(|(labels, edges)| Graph::new(labels, &edges))
    }

    /// See [`Graph::listed_twice`].
    pub fn build_listed_twice(self) -> Result<Graph, Fault> {
        self.numbered().map(|(labels, edges)| Graph::listed_twice(labels, &edges))
    }
}

impl Numbering {
    pub fn graph(self, edges: Vec<[u32; 2]>) -> Result<Graph, Fault> {
        self.numbered(edges).map(|(labels, edges)| Graph::new(labels, &edges))
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph")
            .field("vertices", &self.vertex_count())
            .field("edges", &self.edge_count())
            .finish_non_exhaustive()
    }
}
