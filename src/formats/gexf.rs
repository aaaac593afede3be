//! GEXF, as Gephi and NetworkX write it.

use super::nodes::{Node, Nodes, second_graph};
use super::reading::Reading;
use super::xml::{self, Handler, Tag};
use crate::error::{Fault, quoted};
use crate::graph::Graph;

#[derive(Default)]
struct Document {
    nodes: Nodes,
    /// For each open element, its node if it is one.
    open: Vec<Option<(String, Node)>>,
    has_graph: bool,
}

pub(super) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let mut document = Document::default();
    xml::walk(reading, &mut document)?;
    if !document.has_graph {
        return Err(Fault::new("there is no <graph> element"));
    }
    document.nodes.build(true, reading)
}

impl Handler for Document {
    fn start(&mut self, tag: &Tag, depth: usize, reading: &mut Reading) -> Result<(), Fault> {
        let mut opened = None;
        match tag.name() {
            name if depth == 0 && name != "gexf" => {
                return Err(Fault::new(format!(
                    "this is XML with the root {}, not GEXF",
                    quoted(name)
                )));
            }
            "graph" if self.has_graph => return Err(second_graph()),
            "graph" => {
                self.has_graph = true;
                if tag.attribute("defaultedgetype")?.is_some_and(|kind| kind == "directed") {
                    reading.note("direction ignored");
                }
                if tag.attribute("mode")?.is_some_and(|mode| mode == "dynamic") {
                    reading.note("times ignored: all that ever exists is in the graph");
                }
            }
            "node" => {
                let name = tag.attribute("label")?;
                opened = Some((tag.needed("id")?, Node { name, ..Node::default() }));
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
                if tag.attribute("weight")?.is_some() {
                    reading.note("weights ignored");
                }
            }
            _ => {}
        }
        self.open.push(opened);
        Ok(())
    }

    fn end(&mut self) -> Result<(), Fault> {
        self.open.pop().flatten().map_or(Ok(()), |(id, node)| self.nodes.node(id, node))
    }
}
