//! What GraphML, GML, GEXF, Pajek and JSON share: nodes with an id, and perhaps a name, a position,
//! a cost, a demand and a capacity.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::amounts::Amounts;
use super::links::Links;
use super::reading::Reading;
use crate::graph::Builder;
use crate::graph::labels::digits;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse};

#[derive(Default)]
pub(super) struct Node {
    pub name: Option<String>,
    pub x: Option<f64>,
    pub y: Option<f64>,
    /// Its cost, its demand and its capacity.
    pub amounts: [Option<String>; 3],
}

impl Node {
    /// Takes an attribute, if it is one of those kept. `name` goes before `label`.
    pub fn set(&mut self, attribute: &str, value: &str) {
        let coordinate = || value.trim().parse().ok().filter(|x: &f64| x.is_finite());
        match attribute {
            "name" => self.name = Some(value.into()),
            "label" => _ = self.name.get_or_insert_with(|| value.into()),
            "x" => self.x = coordinate(),
            "y" => self.y = coordinate(),
            _ => {}
        }
    }
}

pub(super) fn second_graph() -> Fault {
    Fault::new("a second graph begins; keep one graph a file")
}

/// An id maps to `None` while only edges have named it.
#[derive(Default)]
pub(super) struct Nodes {
    by_id: IndexMap<String, Option<Node>, RandomState>,
    edges: Vec<[usize; 2]>,
    /// The attributes of edges that are needed: the edge's place, the name and the value, in order.
    measures: Vec<(usize, String, String)>,
    /// For the edges that state none.
    pub default_measures: Vec<(String, String)>,
    /// Whether an edge is known to lead both ways, and those edges that say otherwise of themselves.
    pub is_undirected: bool,
    exceptions: Vec<usize>,
    /// For the nodes that state none.
    pub default_amounts: [Option<String>; 3],
}

impl Nodes {
    pub fn node(&mut self, id: String, node: Node) -> Result<(), Fault> {
        if let Some(Some(_)) = self.by_id.get(&id) {
            return refuse!("two nodes have the id {}", quoted(&id));
        }
        self.by_id.insert(id, Some(node));
        Ok(())
    }

    pub fn edge(&mut self, ends: [String; 2]) {
        let ends = ends.map(|id| {
            let entry = self.by_id.entry(id);
            let index = entry.index();
            entry.or_default();
            index
        });
        self.edges.push(ends);
    }

    /// Takes an attribute of the last edge.
    pub fn measure(&mut self, name: &str, value: &str) {
        self.measures.push((self.edges.len() - 1, name.into(), value.into()));
    }

    /// Takes what the last edge says of its own direction.
    pub fn orient(&mut self, is_undirected: bool) {
        self.exceptions
            .extend((is_undirected != self.is_undirected).then_some(self.edges.len() - 1));
    }

    /// An edge between nodes, given by the order in which they came.
    pub fn edge_between(&mut self, places: [usize; 2]) {
        self.edges.push(places);
    }

    /// For a format whose ids are numbers: an edge's `01` is the node `1`.
    pub fn match_by_value(&mut self) {
        if self.by_id.values().all(Option::is_some) {
            return;
        }
        let value = |id: &str| digits(id.trim_start_matches('+').trim_end_matches(".0"));
        let old = Self {
            by_id: std::mem::take(&mut self.by_id),
            edges: std::mem::take(&mut self.edges),
            ..Self::default()
        };
        let declared = old.by_id.iter().filter(|(_, node)| node.is_some()).map(|(id, _)| id);
        let by_value =
            foldhash::HashMap::from_iter(declared.filter_map(|id| Some((value(id)?, id))));
        let meant = |(id, node): (&String, &Option<Node>)| {
            value(id)
                .and_then(|value| by_value.get(&value))
                .filter(|_| node.is_none())
                .map_or(id.clone(), |&id| id.clone())
        };
        let ids = Vec::from_iter(old.by_id.iter().map(meant));
        self.by_id.extend(old.by_id.into_iter().filter(|(_, node)| node.is_some()));
        old.edges.into_iter().for_each(|ends| self.edge(ends.map(|end| ids[end].clone())));
    }

    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.by_id.keys().map(String::as_str)
    }

    /// With `prefer_names`, vertices are labelled by name if every node has one of its own.
    pub fn build(self, prefer_names: bool, reading: &mut Reading) -> Result<Graph, Fault> {
        let undeclared = self.by_id.values().filter(|node| node.is_none()).count();
        if undeclared > 0 {
            reading.note(format!("nodes that only edges name: {undeclared}"));
        }
        let names: Vec<&str> = (self.by_id.values().flatten())
            .filter_map(|node| node.name.as_deref().filter(|name| prefer_names && !name.is_empty()))
            .collect();
        let labels = if foldhash::HashSet::from_iter(&names).len() == self.by_id.len() {
            names
        } else {
            if !names.is_empty() {
                reading.note("names are missing or repeated, so vertices are labelled by id");
            }
            self.ids().collect()
        };
        let mut builder = Builder::default();
        labels.iter().try_for_each(|label| builder.vertex(label))?;
        let (mut links, mut measures) = (Links::new(reading.options), &self.measures[..]);
        let names = links.names.clone();
        for (at, ends) in self.edges.iter().enumerate() {
            let (own, later) =
                measures.split_at(measures.iter().take_while(|(edge, ..)| *edge == at).count());
            let [a, b] = ends.map(|end| labels[end]);
            measures = later;
            let stated = own
                .iter()
                .map(|(_, name, value)| (name, value))
                .chain(self.default_measures.iter().map(|(name, value)| (name, value)));
            let cell = |place: usize| {
                Some(
                    stated
                        .clone()
                        .find(|(name, _)| name.eq_ignore_ascii_case(names[place]))?
                        .1
                        .as_str(),
                )
            };
            links.measure(cell, None).map_err(|fault| {
                fault.advising(&format!("it leads from {} to {}", quoted(a), quoted(b)))
            })?;
            builder.edge(a, b)?;
            if !reading.options.direction.is_either()
                && self.is_undirected != self.exceptions.binary_search(&at).is_ok()
            {
                builder.edge(b, a)?;
                links.repeat();
            }
        }
        let mut graph = links.graph(builder.numbered()?)?;
        let [costs, demands, capacities] = [0, 1, 2].map(|at| {
            let mut amounts = Amounts::default();
            for (&label, node) in labels.iter().zip(self.by_id.values()) {
                let text = node
                    .as_ref()
                    .and_then(|node| node.amounts[at].as_ref())
                    .or(self.default_amounts[at].as_ref());
                text.into_iter().for_each(|text| amounts.push(label, text, None));
            }
            amounts
        });
        costs.give_as_costs(&mut graph)?;
        demands.give_as_demands(&mut graph)?;
        capacities.give_as_capacities(&mut graph)?;
        let position =
            |node: &Option<Node>| node.as_ref().and_then(|node| Some([node.x?, node.y?]));
        if let Some(positions) = self.by_id.values().map(position).collect::<Option<Vec<_>>>()
            // NetworkX writes the origin where it knows no position.
            && positions.iter().any(|&position| position != positions[0])
        {
            graph.place(labels.into_iter().zip(positions));
        }
        Ok(graph)
    }
}
