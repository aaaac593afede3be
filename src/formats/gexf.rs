//! GEXF, as Gephi and NetworkX write it.

use super::nodes::{Node, Nodes, second_graph};
use super::reading::Reading;
use super::xml;
use super::xml::{Handler, Tag};
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse};

#[derive(Default)]
struct Document {
    nodes: Nodes,
    /// For each open element, its node if it is one.
    open: Vec<Option<(String, Node)>>,
    has_graph: bool,
    /// Whether the attributes that are being declared are the nodes'.
    declares_for_nodes: bool,
    /// The ids of the attributes that have the costs, the demands and the capacities.
    amount_ids: [Option<String>; 3],
    /// Which of the two the last attribute is.
    declared: Vec<usize>,
    /// The depths of such an attribute's declaration and of its `<default>`, while they are open.
    amount_depths: Vec<usize>,
    /// The id and the title of each attribute of the edges that is needed.
    measures: Vec<(String, String)>,
    /// The depth of the edge that is open.
    edge_depth: Option<usize>,
}

pub(super) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let mut document = Document::default();
    xml::walk(reading, &mut document)?;
    if !document.has_graph {
        return refuse!("there is no <graph> element");
    }
    document.nodes.build(true, reading)
}

impl Handler for Document {
    fn start(&mut self, tag: &Tag, depth: usize, reading: &mut Reading) -> Result<(), Fault> {
        let mut opened = None;
        match tag.name() {
            name if depth == 0 && name != "gexf" => {
                return refuse!("this is XML with the root {}, not GEXF", quoted(name));
            }
            "graph" if self.has_graph => return Err(second_graph()),
            "graph" => {
                self.has_graph = true;
                self.nodes.is_undirected =
                    tag.attribute("defaultedgetype")?.is_none_or(|kind| kind != "directed");
                if tag.attribute("defaultedgetype")?.is_some_and(|kind| kind == "directed") {
                    reading.note_direction();
                }
                if tag.attribute("mode")?.is_some_and(|mode| mode == "dynamic") {
                    reading.note("times ignored: all that ever exists is in the graph");
                }
            }
            "node" => {
                let name = tag.attribute("label")?;
                opened = Some((tag.needed("id")?, Node { name, ..Node::default() }));
            }
            "attributes" => {
                self.declares_for_nodes =
                    tag.attribute("class")?.is_none_or(|class| class == "node")
            }
            "attribute" if self.declares_for_nodes => {
                let id = tag.attribute("id")?;
                let title = tag.attribute("title")?;
                self.declared = title
                    .as_ref()
                    .or(id.as_ref())
                    .map_or(Vec::new(), |title| reading.amounts_in(title));
                self.declared.iter().for_each(|&at| self.amount_ids[at].clone_from(&id));
                self.amount_depths = Vec::from_iter((!self.declared.is_empty()).then_some(depth));
            }
            "attribute" => {
                let id = tag.needed("id").unwrap_or_default();
                let title = Some(tag.attribute("title")?.unwrap_or(id.clone()))
                    .filter(|title| reading.is_measure(title));
                self.measures.extend(title.map(|title| (id, title)));
            }
            "attvalue" if self.edge_depth.is_some() => {
                let id = tag.attribute("for")?.or(tag.attribute("id")?);
                if let Some((_, title)) =
                    self.measures.iter().find(|(own, _)| Some(own) == id.as_ref())
                {
                    self.nodes.measure(title, &tag.needed("value")?);
                }
            }
            "default" if !self.amount_depths.is_empty() => self.amount_depths.push(depth),
            "attvalue" if self.amount_ids.iter().any(Option::is_some) => {
                let named = tag.attribute("for")?.or(tag.attribute("id")?);
                for (at, noun) in ["costs", "demands", "capacities"]
                    .into_iter()
                    .enumerate()
                    .filter(|&(at, _)| named.is_some() && named == self.amount_ids[at])
                {
                    if let [.., Some((id, node)), None] = &mut self.open[..]
                        && node.amounts[at].replace(tag.needed("value")?).is_some()
                    {
                        return refuse!("node {} has several {noun}", quoted(id));
                    }
                }
            }
            "position" => {
                if let Some(Some((_, node))) = self.open.last_mut() {
                    for axis in ["x", "y"] {
                        node.set(axis, &tag.attribute(axis)?.unwrap_or_default());
                    }
                }
            }
            "edge" => {
                self.nodes.edge([tag.needed("source")?, tag.needed("target")?]);
                self.edge_depth = Some(depth);
                tag.attribute("type")?
                    .into_iter()
                    .for_each(|kind| self.nodes.orient(kind != "directed"));
                if let Some(weight) = tag.attribute("weight")? {
                    if reading.is_measure("weight") {
                        self.nodes.measure("weight", &weight);
                    }
                    reading.note_weights();
                }
            }
            _ => {}
        }
        self.open.push(opened);
        Ok(())
    }

    fn end(&mut self) -> Result<(), Fault> {
        self.edge_depth.take_if(|depth| *depth + 1 == self.open.len());
        self.amount_depths.pop_if(|depth| *depth + 1 == self.open.len());
        self.open.pop().flatten().map_or(Ok(()), |(id, node)| self.nodes.node(id, node))
    }

    fn text(&mut self, text: &str) {
        if self.amount_depths.len() == 2 {
            self.declared.iter().for_each(|&at| {
                self.nodes.default_amounts[at].get_or_insert_default().push_str(text)
            });
        }
    }
}
