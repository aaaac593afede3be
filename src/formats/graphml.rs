//! GraphML, as NetworkX, igraph and Gephi write it. No DTD is read, so entities fetch nothing.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::nodes::{Node, Nodes};
use super::{Reading, text};
use crate::error::{Fault, quoted};
use crate::graph::labels::digits;
use crate::{Graph, limits};

#[derive(Default)]
struct Document {
    nodes: Nodes,
    /// The attribute name of each `<key>`.
    keys: foldhash::HashMap<String, String>,
    /// The elements that are open, outermost first.
    open: Vec<Open>,
    graphs: usize,
}

enum Open {
    Node(String, Node),
    Data { attribute: String, value: String },
    Other,
}

pub(super) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let mut reader = Reader::from_str(reading.text);
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document::default();
    document.parse(&mut reader, reading).map_err(|fault| {
        fault.on(text::line_at(reading.text, reader.buffer_position() as usize))
    })?;
    // igraph numbers its ids so, and keeps the user's names in an attribute.
    let has_made_up_ids = (document.nodes.ids().zip(0..))
        .all(|(id, number)| id.strip_prefix('n').and_then(digits) == Some(number));
    document.nodes.build(has_made_up_ids, reading)
}

impl Document {
    fn parse(&mut self, reader: &mut Reader<&[u8]>, reading: &mut Reading) -> Result<(), Fault> {
        loop {
            match reader.read_event().map_err(malformed)? {
                Event::Start(tag) => {
                    let element = self.start(&tag, reading)?;
                    self.open.push(element);
                }
                Event::End(_) => match (self.open.pop(), self.open.last_mut()) {
                    (Some(Open::Node(id, node)), _) => self.nodes.node(id, node)?,
                    (Some(Open::Data { attribute, value }), Some(Open::Node(_, node))) => {
                        node.set(&attribute, &value)
                    }
                    _ => {}
                },
                Event::Text(text) => self.append(&text.xml10_content()),
                Event::CData(text) => self.append(&text.xml10_content()),
                Event::GeneralRef(name) => {
                    let reference = format!("&{};", name.xml10_content());
                    self.append(&quick_xml::escape::unescape(&reference).map_err(malformed)?);
                }
                Event::Eof if !self.open.is_empty() => {
                    return Err(Fault::new("the file ends inside an element; it may be cut short"));
                }
                Event::Eof if self.graphs == 0 => {
                    return Err(Fault::new("there is no <graph> element"));
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    fn append(&mut self, text: &str) {
        if let Some(Open::Data { value, .. }) = self.open.last_mut() {
            value.push_str(text);
        }
    }

    fn start(&mut self, tag: &BytesStart, reading: &mut Reading) -> Result<Open, Fault> {
        let name = tag.local_name().into_inner();
        let needed = |key: &str| {
            attribute(tag, key)?.ok_or_else(|| Fault::new(format!("this <{name}> has no {key}")))
        };
        if self.open.len() == limits::NESTING {
            return Err(Fault::new(format!("elements nest past the limit of {}", limits::NESTING)));
        }
        if self.open.is_empty() && name != "graphml" {
            return Err(Fault::new(match name.to_ascii_lowercase().as_str() {
                "html" => {
                    "this is an HTML page, perhaps from a failed download; fetch the raw file"
                        .into()
                }
                "gexf" => "this is GEXF, which is not supported; save the graph as GraphML".into(),
                "workbook" | "document" => "this is a spreadsheet; save the sheet as CSV".into(),
                _ => format!("this is XML with the root {}, not GraphML", quoted(name)),
            }));
        }
        if self.open.iter().any(|element| matches!(element, Open::Data { .. })) {
            return Ok(Open::Other);
        }
        match name {
            "node" => return Ok(Open::Node(needed("id")?, Node::default())),
            "data" => {
                let key = attribute(tag, "key")?.unwrap_or_default();
                let attribute = self.keys.get(&key).cloned().unwrap_or(key);
                if attribute == "weight" {
                    reading.note("weights ignored");
                }
                return Ok(Open::Data { attribute, value: String::new() });
            }
            "edge" => self.nodes.edge([needed("source")?, needed("target")?]),
            "key" => self.keys.extend(attribute(tag, "id")?.zip(attribute(tag, "attr.name")?)),
            "hyperedge" => {
                return Err(Fault::new(
                    "hyperedges are not supported; replace each by plain edges",
                ));
            }
            "graph" if self.open.len() > 1 => reading.note("nested graphs read as one"),
            "graph" if self.graphs > 0 => {
                return Err(Fault::new("a second graph begins; keep one graph a file"));
            }
            "graph" => {
                self.graphs += 1;
                if attribute(tag, "edgedefault")?.is_some_and(|default| default == "directed") {
                    reading.note("direction ignored");
                }
            }
            _ => {}
        }
        Ok(Open::Other)
    }
}

fn attribute(tag: &BytesStart, key: &str) -> Result<Option<String>, Fault> {
    let Some(found) = tag.try_get_attribute(key).map_err(malformed)? else { return Ok(None) };
    Ok(Some(found.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?.into_owned()))
}

fn malformed(error: impl std::fmt::Display) -> Fault {
    Fault::new(format!("the XML is cut short or malformed: {}", error.to_string().escape_debug()))
}
