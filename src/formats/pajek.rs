//! Pajek: `*Vertices n`, then sections of edges, arcs, lists of either, or a matrix.

use super::counts::{Declared, number};
use super::nodes::{Node, Nodes};
use super::reading::Reading;
use super::text;
use super::text::starts_with_any_case;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse, refuse_at};

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Vertices,
    Pairs,
    Lists,
    /// With the number of cells so far.
    Matrix(u64),
    /// A partition, a vector or the like, which has a `*Vertices` line of its own.
    Other,
}

pub(super) fn recognise(text: &str) -> bool {
    start(text).is_some()
}

/// The line at which the network starts. A few lines of prose may stand above it.
fn start(text: &str) -> Option<usize> {
    const MOST_TITLES: usize = 10;
    let mut lines =
        text::data_lines(text).filter(|(_, line)| !is_comment(line)).take(MOST_TITLES + 1);
    lines
        .find(|(_, line)| {
            ["*vertices", "*network"].iter().any(|mark| starts_with_any_case(line, mark))
        })
        .map(|(line, _)| line)
}

fn is_comment(line: &str) -> bool {
    line.starts_with("/*")
}

struct Network {
    declared: Declared,
    /// In a two-mode network, how many vertices are of the first mode.
    first_mode: Option<u64>,
    vertices: Vec<Option<Node>>,
    edges: Vec<[usize; 2]>,
}

pub(super) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let (mut network, mut section) = (None::<Network>, Section::Vertices);
    let (mut has_links, first_line) = (false, start(reading.text).unwrap_or(0));
    for (line, content) in text::data_lines(reading.text).filter(|(_, line)| !is_comment(line)) {
        if line < first_line {
            reading
                .note(format!("line {line} skipped: {}", crate::support::error::quoted(content)));
            continue;
        }
        let Some(heading) = content.strip_prefix('*') else {
            let network =
                network.as_mut().ok_or_else(|| Fault::at(line, "expected `*Vertices`"))?;
            network.take(&mut section, line, content, reading)?;
            continue;
        };
        network
            .iter()
            .try_for_each(|network| network.check_ended(section).map_err(|f| f.on(line)))?;
        let mut words = heading.split_whitespace();
        let name = words.next().unwrap_or("").to_ascii_lowercase();
        section = match name.as_str() {
            "vertices" if section == Section::Other => continue,
            "network" | "vertices" if network.is_some() => {
                return refuse_at!(line, "a second network begins; keep one graph a file");
            }
            "network" => continue,
            "vertices" => {
                network = Some(Network::new(words, line, reading)?);
                Section::Vertices
            }
            "edges" | "arcs" => Section::Pairs,
            "edgeslist" | "arcslist" => Section::Lists,
            "matrix" => Section::Matrix(0),
            "partition" | "vector" | "permutation" | "cluster" | "hierarchy" => Section::Other,
            _ => return refuse_at!(line, "{} is no section of Pajek", quoted(content)),
        };
        has_links |= !matches!(section, Section::Vertices | Section::Other);
        if name.starts_with("arcs") {
            reading.note("direction ignored");
        }
    }
    let network = network.ok_or_else(|| Fault::new("there is no `*Vertices` line"))?;
    network.check_ended(section).map_err(Fault::ending_early)?;
    if !has_links && !reading.options.ignore_counts && network.vertices.len() > 1 {
        return refuse!(
            "there is no section of edges, as in a partition or a file that lost its end; \
                     --ignore-counts reads the vertices alone"
        );
    }
    network.build(reading)
}

impl Network {
    fn new<'a>(
        mut words: impl Iterator<Item = &'a str>,
        line: usize,
        reading: &Reading,
    ) -> Result<Self, Fault> {
        let count = number(words.next(), "the number of vertices", line)?;
        let declared = Declared { line, ..Declared::vertices_only(count) };
        declared.check_plausible(reading.text)?;
        let first_mode =
            words.next().and_then(|word| word.parse().ok()).filter(|&first| first < count);
        let vertices = (0..count).map(|_| None).collect();
        Ok(Self { declared, first_mode, vertices, edges: Vec::new() })
    }

    fn vertex(&self, word: Option<&str>, line: usize) -> Result<usize, Fault> {
        let vertex = self.declared.check_vertex(number(word, "a vertex number", line)?, line)?;
        let place = vertex.checked_sub(1).map(|place| place as usize);
        place.ok_or_else(|| Fault::at(line, "vertex 0, but Pajek numbers vertices from 1"))
    }

    /// The first row's and first column's vertex, and the numbers of rows and columns.
    fn matrix_shape(&self) -> (u64, u64, u64) {
        let count = self.declared.vertices;
        self.first_mode.map_or((0, count, count), |first| (first, first, count - first))
    }

    fn check_ended(&self, section: Section) -> Result<(), Fault> {
        let (_, rows, columns) = self.matrix_shape();
        match section {
            Section::Matrix(cells) if cells != rows * columns => {
                refuse!("the matrix should have {rows} by {columns} cells, but has {cells}")
            }
            _ => Ok(()),
        }
    }

    fn take(
        &mut self,
        section: &mut Section,
        line: usize,
        content: &str,
        reading: &mut Reading,
    ) -> Result<(), Fault> {
        let mut words = content.split_whitespace();
        match section {
            Section::Vertices => {
                let (word, rest) = content.split_once(char::is_whitespace).unwrap_or((content, ""));
                let vertex = self.vertex(Some(word), line)?;
                let node = described(rest.trim_start()).map_err(|fault| fault.on(line))?;
                if self.vertices[vertex].replace(node).is_some() {
                    return refuse_at!(line, "vertex {word} is described twice");
                }
            }
            Section::Pairs => {
                // A relation's number may come first, as in `2: 5 7`.
                let mut words = words.skip_while(|word| word.ends_with(':'));
                self.edges
                    .push([self.vertex(words.next(), line)?, self.vertex(words.next(), line)?]);
                if words.next().is_some() {
                    reading.note("weights ignored");
                }
            }
            Section::Lists => {
                let from = self.vertex(words.next(), line)?;
                for word in words {
                    self.edges.push([from, self.vertex(Some(word), line)?]);
                }
            }
            Section::Matrix(cells) => {
                let (first_column, rows, columns) = self.matrix_shape();
                for word in words {
                    let value: f64 = word.parse().map_err(|_| {
                        Fault::at(line, format!("expected a number, found {}", quoted(word)))
                    })?;
                    if value != 0.0 && *cells < rows * columns {
                        let ends = [*cells / columns, first_column + *cells % columns];
                        self.edges.push(ends.map(|end| end as usize));
                    }
                    *cells += 1;
                }
            }
            Section::Other => {}
        }
        Ok(())
    }

    fn build(self, reading: &mut Reading) -> Result<Graph, Fault> {
        let mut nodes = Nodes::default();
        for (node, id) in self.vertices.into_iter().zip(1u64..) {
            nodes.node(id.to_string(), node.unwrap_or_default())?;
        }
        self.edges.into_iter().for_each(|places| nodes.edge_between(places));
        nodes.build(true, reading)
    }
}

/// A vertex from its label, which may be in quotes, and its position.
fn described(text: &str) -> Result<Node, Fault> {
    let (label, rest) = match text.strip_prefix('"') {
        Some(inside) => inside
            .split_once('"')
            .ok_or_else(|| Fault::new("a quote is not closed").ending_early())?,
        None => text.split_once(char::is_whitespace).unwrap_or((text, "")),
    };
    let mut node = Node::default();
    node.set("name", label);
    ["x", "y"]
        .into_iter()
        .zip(rest.split_whitespace())
        .for_each(|(axis, word)| node.set(axis, word));
    Ok(node)
}
