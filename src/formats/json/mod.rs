//! Node-link JSON, as NetworkX, D3 and Cytoscape write it. Also a bare list of edges, and an object
//! of adjacency lists.

pub(super) mod geojson;
mod nested;
pub(super) mod points;
mod router;
mod value;

use value::{Members, Value};

use super::nodes::{Node, Nodes};
use super::reading::Reading;
use super::text;
use crate::graph::labels::digits;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse};

const LINKS: [&str; 2] = ["edges", "links"];
const NODES: [&str; 2] = ["nodes", "vertices"];
const ENDS: [[&str; 2]; 4] = [["source", "target"], ["from", "to"], ["src", "dst"], ["u", "v"]];

/// Keys under which the graph itself may lie.
const WRAPPERS: [&str; 3] = ["elements", "graph", "data"];

pub(super) fn recognise(text: &str) -> bool {
    let mut marks =
        text::data_lines(text).flat_map(|(_, line)| line.chars()).filter(|c| !c.is_whitespace());
    match (marks.next(), marks.next()) {
        (Some('{'), Some('"' | '}')) | (Some('['), Some('{')) => true,
        // Rows of another length, and what NumPy prints, are left to the readers of tables.
        (Some('['), Some('[')) => {
            let is_pair = |item: &Value| item.items().is_some_and(|ends| ends.len() == 2);
            let items = Value::parse(text).ok().and_then(Value::items);
            !text.trim().contains('\n') || items.is_some_and(|items| items.iter().all(is_pair))
        }
        _ => false,
    }
}

pub(super) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let text = value::standard(reading.text)?;
    let root = Value::parse(&text)?;
    let members = root.members();
    if let Some(reply) = members.as_ref().filter(|members| router::recognise(members)) {
        return router::read(reply, reading);
    }
    let mut network = Network {
        amount_keys: [
            reading.options.cost.clone(),
            reading.options.demand.clone(),
            reading.options.capacity.clone(),
        ],
        id_key: reading.options.id.clone(),
        ..Network::default()
    };
    let taken = match (members, root.items()) {
        (Some(members), _) => network.take_object(members, reading),
        (_, Some(items)) => network.take_list(items, reading),
        _ => Err(not_a_graph()),
    };
    taken.map_err(|fault| match fault.offers().is_empty() {
        false => fault,
        true => fault.offering("if it lists points, give", vec!["--radius R".into()]),
    })?;
    network.build(reading)
}

fn not_a_graph() -> Fault {
    Fault::new(
        "this JSON is no node-link graph: expected `nodes`, and `edges` or `links` that have a \
         `source` and a `target`",
    )
}

#[derive(Default)]
struct Network {
    /// Each with its id, if it has one.
    nodes: Vec<(Option<String>, Node)>,
    links: Vec<[String; 2]>,
    /// The attributes of links that are needed: the link's place, the name and the value, in order.
    measures: Vec<(usize, String, String)>,
    is_undirected: bool,
    /// Whether some end is no number, and so not a place in `nodes`.
    has_named_end: bool,
    /// Whether the file has a list of nodes, which should then have them all.
    lists_nodes: bool,
    amount_keys: [Option<String>; 3],
    id_key: Option<String>,
    /// What the first node has, for advice on `--id`.
    first_members: Vec<(String, String)>,
}

/// Cytoscape keeps what an element has under `data`.
fn opened(value: Value) -> Option<Members> {
    let mut members = value.members()?;
    for key in ["data", "position"] {
        let inner = members.get(&[key]).and_then(Value::members);
        members.0.extend(inner.into_iter().flat_map(|inner| inner.0));
    }
    Some(members)
}

impl Network {
    fn take_object(&mut self, members: Members, reading: &mut Reading) -> Result<(), Fault> {
        let is_links =
            |(key, _): &&(String, Value)| LINKS.iter().any(|name| key.eq_ignore_ascii_case(name));
        let mut lists =
            Vec::from_iter(members.0.iter().filter(is_links).map(|(_, list)| list.items()));
        let [mut nodes, mut directed, adjacency] =
            [&NODES[..], &["directed"], &["adjacency"]].map(|keys| members.get(keys));
        if lists.iter().all(Option::is_none)
            && adjacency.is_none()
            && members.get(&["format_version"]).is_none()
            && let Some(found) = nested::links(&members, reading.options.context.is_naive)?
            // Cytoscape lists its nodes among them.
            && !WRAPPERS.iter().any(|key| key.eq_ignore_ascii_case(&found.path))
        {
            reading.note(format!("the links are those under {}", quoted(&found.path)));
            (lists, nodes, directed) = (vec![Some(found.links)], found.nodes, found.directed);
        }
        self.is_undirected |= directed.is_some_and(|directed| !directed.is_true());
        if directed.is_some_and(Value::is_true) {
            reading.note_direction();
        }
        if lists.is_empty() && adjacency.is_none() {
            return match members.get(&WRAPPERS) {
                _ if nodes.is_some() && members.get(&["format_version"]).is_some() => {
                    refuse!("this is a solution file, not a graph; `verify` reads it")
                }
                _ if nodes.is_some() => Err(not_a_graph()),
                Some(inner) => match (inner.members(), inner.items()) {
                    (Some(members), _) => self.take_object(members, reading),
                    (_, items) => self.take_list(items.ok_or_else(not_a_graph)?, reading),
                },
                None => self.take_adjacency(members),
            };
        }
        nodes.map_or(Ok(()), |nodes| self.take_nodes(nodes))?;
        self.lists_nodes = !self.nodes.is_empty();
        for links in lists {
            links
                .ok_or_else(not_a_graph)?
                .into_iter()
                .try_for_each(|link| self.link(link, reading))?;
        }
        // NetworkX's other layout has a list of neighbours for each node, in order.
        let rows = adjacency.map_or(Some(Vec::new()), Value::items).ok_or_else(not_a_graph)?;
        for (at, row) in rows.into_iter().enumerate() {
            let id = self.nodes.get(at).and_then(|(id, _)| id.clone()).ok_or_else(not_a_graph)?;
            self.take_neighbours(&id, row)?;
        }
        Ok(())
    }

    /// Edges, among which Cytoscape also lists its nodes.
    fn take_list(&mut self, items: Vec<Value>, reading: &mut Reading) -> Result<(), Fault> {
        for item in items {
            let is_node = item.members().is_some_and(|outer| outer.get(&["data"]).is_some())
                && opened(item).is_some_and(|members| members.get(&["source"]).is_none());
            if is_node { self.node(None, item) } else { self.link(item, reading) }?;
        }
        self.has_named_end = true;
        Ok(())
    }

    /// Each key is a vertex, and each of its neighbours must be a key too, or few objects would not
    /// fit.
    fn take_adjacency(&mut self, members: Members) -> Result<(), Fault> {
        for (id, neighbours) in members.0 {
            self.take_neighbours(&id, neighbours).map_err(|_| not_a_graph())?;
            self.nodes.push((Some(id), Node::default()));
        }
        let ids = foldhash::HashSet::from_iter(self.nodes.iter().flat_map(|(id, _)| id));
        let known = self.links.iter().filter(|[_, end]| ids.contains(end)).count();
        if 2 * known < self.links.len() || self.nodes.is_empty() {
            Err(not_a_graph())
        } else {
            Ok(())
        }
    }

    fn take_neighbours(&mut self, id: &str, neighbours: Value) -> Result<(), Fault> {
        self.has_named_end = true;
        let ends = match (neighbours.members(), neighbours.items()) {
            (Some(members), _) => members.0.into_iter().map(|(key, _)| key).collect(),
            (_, Some(items)) => {
                items.into_iter().map(|end| self.id_of(end)).collect::<Result<Vec<_>, _>>()?
            }
            _ => return Err(not_a_graph()),
        };
        self.links.extend(ends.into_iter().map(|end| [id.into(), end]));
        Ok(())
    }

    fn take_nodes(&mut self, nodes: Value) -> Result<(), Fault> {
        match (nodes.members(), nodes.items()) {
            (Some(keyed), _) => {
                keyed.0.into_iter().try_for_each(|(id, node)| self.node(Some(id), node))
            }
            (_, Some(items)) => items.into_iter().try_for_each(|node| self.node(None, node)),
            _ => refuse!("expected a list of nodes, found {}", nodes.shown()),
        }
    }

    fn node(&mut self, key: Option<String>, value: Value) -> Result<(), Fault> {
        let mut node = Node::default();
        let id = match opened(value) {
            Some(members) => {
                for attribute in ["name", "label", "x", "y"] {
                    let text = members.get(&[attribute]).and_then(|value| value.label().ok());
                    text.into_iter().for_each(|text| node.set(attribute, &text));
                }
                // Graphology and Sigma keep a node's own data under `attributes`.
                node.amounts = self.amount_keys.each_ref().map(|key| {
                    let key = key.as_deref()?;
                    members
                        .get(&[key])
                        .or_else(|| members.get(&["attributes"])?.members()?.get(&[key]))
                        .and_then(Value::scalar)
                });
                if self.nodes.is_empty() {
                    self.first_members = members
                        .0
                        .iter()
                        .filter_map(|(key, value)| Some((key.clone(), value.label().ok()?)))
                        .collect();
                }
                let given = self
                    .id_key
                    .as_deref()
                    .and_then(|key| members.get(&[key]))
                    .map(Value::label)
                    .transpose()?;
                if self.id_key.is_some() {
                    node.name.clone_from(&given);
                }
                members.get(&["id", "key"]).map(Value::label).transpose()?.or(given)
            }
            None if key.is_some() => None,
            None => Some(value.label()?),
        };
        self.nodes.push((key.or(id), node));
        Ok(())
    }

    fn link(&mut self, link: Value, reading: &mut Reading) -> Result<(), Fault> {
        let data = opened(link).or_else(|| link.items()?.get(2)?.members());
        for (name, value) in
            data.iter().flat_map(|data| &data.0).filter(|(name, _)| reading.is_measure(name))
        {
            self.measures
                .extend(value.scalar().map(|value| (self.links.len(), name.clone(), value)));
        }
        let ends = match (opened(link), link.items().as_deref()) {
            (Some(members), _) => {
                if members.get(&["weight", "value"]).is_some() {
                    reading.note_weights();
                }
                ENDS.iter().find_map(|[a, b]| Some([members.get(&[a])?, members.get(&[b])?]))
            }
            (_, Some(&[a, b])) => Some([a, b]),
            (_, Some(&[a, b, data])) if data.members().is_some() => Some([a, b]),
            _ => None,
        };
        let [a, b] = ends.ok_or_else(|| {
            Fault::new(format!(
                "this JSON is no node-link graph: the link {} is neither a pair nor has a `source` and a `target`",
                link.shown()
            ))
        })?;
        self.has_named_end |= !a.is_number() || !b.is_number();
        self.links.push([self.id_of(a)?, self.id_of(b)?]);
        Ok(())
    }

    /// D3 replaces an end by its whole node.
    fn id_of(&self, end: Value) -> Result<String, Fault> {
        let Some(node) = end.members() else { return end.label() };
        let id = self
            .id_key
            .as_deref()
            .and_then(|key| node.get(&[key]))
            .or_else(|| node.get(&["id", "name"]));

        id.ok_or_else(|| {
            Fault::new(format!("a link's end is the object {}", end.shown())).offering(
                "say which key holds its label, as in",
                node.0.iter().take(10).map(|(key, _)| format!("--id {key}")).collect(),
            )
        })?
        .label()
    }

    /// With `--id`, every node has a label of its own under that key. The links may use it in place
    /// of the nodes' ids.
    fn take_given_ids(&mut self, reading: &mut Reading) -> Result<bool, Fault> {
        let Some(key) = &self.id_key else { return Ok(false) };
        let names = foldhash::HashSet::from_iter(
            self.nodes.iter().filter_map(|(_, node)| node.name.clone()),
        );
        if names.is_empty() && reading.options.context.has_sites {
            return Ok(false);
        }
        if names.len() < self.nodes.len().max(1) {
            return refuse!(
                "--id {} must be a key under which each node has a label of its own",
                quoted(key)
            );
        }
        let ids = foldhash::HashSet::from_iter(self.nodes.iter().filter_map(|(id, _)| id.clone()));
        let has_ends = |labels: &foldhash::HashSet<String>| {
            self.links.as_flattened().iter().all(|end| labels.contains(end))
        };
        if !has_ends(&ids) && has_ends(&names) {
            self.nodes.iter_mut().for_each(|(id, node)| id.clone_from(&node.name));
        }
        reading.choices.id = Some(key.clone());
        Ok(true)
    }

    /// Links name nodes by id or, as in early D3, by their place in the list.
    fn build(mut self, reading: &mut Reading) -> Result<Graph, Fault> {
        let has_given_ids = self.take_given_ids(reading)?;
        let count = self.nodes.len();
        let id = |at: usize, (id, node): &(Option<String>, Node)| {
            id.clone().or_else(|| node.name.clone()).unwrap_or_else(|| at.to_string())
        };
        let ids = Vec::from_iter(self.nodes.iter().enumerate().map(|(at, node)| id(at, node)));
        let known = foldhash::HashSet::from_iter(&ids);
        let place =
            |end: &String| digits(end).map(|place| place as usize).filter(|&place| place < count);
        let ends = || self.links.as_flattened().iter();
        let stray = ends().find(|end| !known.contains(end));
        let is_by_place =
            stray.is_some() && !self.has_named_end && ends().all(|end| place(end).is_some());
        let is_stray_end = |text: &String| !known.contains(text) && ends().any(|end| end == text);
        let holder = self
            .first_members
            .iter()
            .filter(|_| stray.is_some() && !is_by_place && !reading.options.ignore_counts)
            .find(|(_, text)| is_stray_end(text));
        if let Some((key, _)) = holder {
            return Err(Fault::new("the links name nodes by something other than their id")
                .offering("say which key, as in", vec![format!("--id {key}")]));
        }
        if let Some(end) = stray.filter(|_| !is_by_place && !self.has_named_end && count > 0) {
            return refuse!("a link names {}, which is no node's id or place", quoted(end));
        }
        let is_checked = self.lists_nodes && !is_by_place && !reading.options.ignore_counts;
        if let Some(end) = stray.filter(|_| is_checked) {
            return refuse!(
                "a link names {}, which is not among the nodes; --ignore-counts adds it to them",
                quoted(end)
            );
        }
        let mut nodes = Nodes::default();
        for (at, (id, (_, node))) in ids.iter().zip(self.nodes).enumerate() {
            match is_by_place {
                true => nodes.node(
                    at.to_string(),
                    Node {
                        name: node.name.clone().filter(|_| has_given_ids).or(Some(id.clone())),
                        ..node
                    },
                )?,
                false => nodes.node(id.clone(), node)?,
            }
        }
        if is_by_place {
            reading.note("links name nodes by their place in the list, from 0");
        }
        nodes.is_undirected = self.is_undirected;
        let mut measures = self.measures.into_iter().peekable();
        for (at, ends) in self.links.into_iter().enumerate() {
            nodes.edge(ends);
            while let Some((_, name, value)) = measures.next_if(|(link, ..)| *link == at) {
                nodes.measure(&name, &value);
            }
        }
        nodes.build(is_by_place || has_given_ids, reading)
    }
}
