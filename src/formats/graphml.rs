//! GraphML, as NetworkX, igraph and Gephi write it.

use super::nodes::{Node, Nodes, second_graph};
use super::reading::Reading;
use super::xml;
use super::xml::{Handler, Tag};
use crate::graph::labels::digits;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse};

#[derive(Default)]
struct Document {
    nodes: Nodes,
    /// The attribute name of each `<key>`.
    keys: foldhash::HashMap<String, String>,
    /// The elements that are open, outermost first.
    open: Vec<Open>,
    has_graph: bool,
}

enum Open {
    Node(String, Node),
    Data {
        attribute: String,
        value: String,
        is_needed: bool,
        /// As [`Reading::amounts_in`] gives them.
        amounts: Vec<usize>,
    },
    /// The `<key>` of the nodes' costs, demands or capacities.
    AmountKey(Vec<usize>),
    /// The `<key>` of an attribute of the edges that is needed.
    MeasureKey(String),
    Edge,
    Other,
}

pub(super) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let mut document = Document::default();
    xml::walk(reading, &mut document)?;
    if !document.has_graph {
        return refuse!("there is no <graph> element");
    }
    // igraph numbers its ids so, and keeps the user's names in an attribute.
    let has_made_up_ids = (document.nodes.ids().zip(0..))
        .all(|(id, number)| id.strip_prefix('n').and_then(digits) == Some(number));
    document.nodes.build(has_made_up_ids, reading)
}

impl Handler for Document {
    fn start(&mut self, tag: &Tag, depth: usize, reading: &mut Reading) -> Result<(), Fault> {
        let element = self.opened(tag, depth, reading)?;
        self.open.push(element);
        Ok(())
    }

    fn end(&mut self) -> Result<(), Fault> {
        match (self.open.pop(), self.open.last_mut()) {
            (Some(Open::Node(id, node)), _) => self.nodes.node(id, node)?,
            (
                Some(Open::Data { value, is_needed: true, amounts, .. }),
                Some(Open::Node(_, node)),
            ) => amounts.into_iter().for_each(|at| node.amounts[at] = Some(value.clone())),
            (Some(Open::Data { attribute, value, .. }), Some(Open::Node(_, node))) => {
                node.set(&attribute, &value)
            }
            (Some(Open::Data { value, .. }), Some(Open::AmountKey(amounts))) => {
                amounts.iter().for_each(|&at| self.nodes.default_amounts[at] = Some(value.clone()))
            }
            (Some(Open::Data { attribute, value, is_needed: true, .. }), Some(Open::Edge)) => {
                self.nodes.measure(&attribute, &value)
            }
            (Some(Open::Data { value, .. }), Some(Open::MeasureKey(name))) => {
                self.nodes.default_measures.push((name.clone(), value))
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &str) {
        if let Some(Open::Data { value, .. }) = self.open.last_mut() {
            value.push_str(text);
        }
    }
}

impl Document {
    fn opened(&mut self, tag: &Tag, depth: usize, reading: &mut Reading) -> Result<Open, Fault> {
        if self.open.iter().any(|element| matches!(element, Open::Data { .. })) {
            return Ok(Open::Other);
        }
        match tag.name() {
            name if depth == 0 && name != "graphml" => {
                return refuse!("this is XML with the root {}, not GraphML", quoted(name));
            }
            "node" => return Ok(Open::Node(tag.needed("id")?, Node::default())),
            "data" => {
                let key = tag.attribute("key")?.unwrap_or_default();
                let attribute = self.keys.get(&key).cloned().unwrap_or(key);
                let amounts = reading.amounts_in(&attribute);
                let is_needed = match self.open.last() {
                    Some(Open::Node(..)) => !amounts.is_empty(),
                    Some(Open::Edge) => reading.is_measure(&attribute),
                    _ => false,
                };
                if attribute == "weight" && !is_needed {
                    reading.note_weights();
                }
                return Ok(Open::Data { attribute, value: String::new(), is_needed, amounts });
            }
            "default" => {
                return Ok(Open::Data {
                    attribute: String::new(),
                    value: String::new(),
                    is_needed: false,
                    amounts: Vec::new(),
                });
            }
            "edge" => {
                self.nodes.edge([tag.needed("source")?, tag.needed("target")?]);
                tag.attribute("directed")?
                    .into_iter()
                    .for_each(|directed| self.nodes.orient(directed == "false"));
                return Ok(Open::Edge);
            }
            "key" => {
                let (id, name) = (tag.attribute("id")?, tag.attribute("attr.name")?);
                let amounts = name
                    .as_ref()
                    .or(id.as_ref())
                    .map_or(Vec::new(), |name| reading.amounts_in(name));
                let measure = name.clone().or(id.clone()).filter(|name| reading.is_measure(name));
                self.keys.extend(id.zip(name));
                if let Some(name) = measure.filter(|_| {
                    tag.attribute("for").is_ok_and(|owner| owner.as_deref() == Some("edge"))
                }) {
                    return Ok(Open::MeasureKey(name));
                }
                if !amounts.is_empty()
                    && tag.attribute("for")?.is_none_or(|owner| ["node", "all"].contains(&&*owner))
                {
                    return Ok(Open::AmountKey(amounts));
                }
            }
            "hyperedge" => {
                return refuse!("hyperedges are not supported; replace each by plain edges");
            }
            "graph" if depth > 1 => reading.note("nested graphs read as one"),
            "graph" if self.has_graph => return Err(second_graph()),
            "graph" => {
                self.has_graph = true;
                self.nodes.is_undirected =
                    tag.attribute("edgedefault")?.is_some_and(|default| default == "undirected");
                if tag.attribute("edgedefault")?.is_some_and(|default| default == "directed") {
                    reading.note_direction();
                }
            }
            _ => {}
        }
        Ok(Open::Other)
    }
}
