//! METIS: a line `n m [fmt [ncon]]`, then the neighbours of vertex i on the i-th line.

use super::counts::{Declared, number};
use super::{Reading, text};
use crate::Graph;
use crate::error::Fault;
use crate::graph::labels::{Labels, digits};

struct Header {
    declared: Declared,
    /// Numbers before the first neighbour: the vertex's size and weights.
    leading: usize,
    has_edge_weights: bool,
}

fn header(text: &str) -> Result<Header, Fault> {
    let (line, content) =
        text::data_lines(text).next().ok_or_else(|| Fault::new("there are only comments"))?;
    let mut tokens = content.split_ascii_whitespace();
    let vertices = number(tokens.next(), "the number of vertices", line)?;
    let edges = number(tokens.next(), "the number of edges", line)?;
    let fmt = number(tokens.next().or(Some("0")), "the fmt field", line)?;
    let weights = number(tokens.next().or(Some("1")), "the number of vertex weights", line)?;
    if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&fmt) || tokens.next().is_some() {
        return Err(Fault::at(
            line,
            "expected `n m [fmt [ncon]]`, with fmt made of three 0s and 1s",
        ));
    }
    Ok(Header {
        declared: Declared { line, vertices, edges }.check_limits()?,
        leading: (fmt / 100).saturating_add(fmt / 10 % 10 * weights.max(1)) as usize,
        has_edge_weights: fmt % 10 == 1,
    })
}

/// The lines after the header, empty ones included.
fn vertex_lines<'a>(
    text: &'a str,
    header: &Header,
) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
    text::lines(text).skip(header.declared.line).filter(|(_, line)| !text::is_comment(line))
}

/// Whether this is METIS and not an edge list. Lines of equal length could be either, and count
/// as METIS only if each edge is listed from both ends.
pub(super) fn recognise(reading: &Reading, named_so: bool) -> Result<bool, Fault> {
    let Ok(header) = header(reading.text) else { return Ok(false) };
    let declared = header.declared;
    let (mut rows, mut narrowest, mut widest, mut last) = (0, usize::MAX, 0, None);
    for (_, line) in vertex_lines(reading.text, &header).filter(|(_, line)| !line.is_empty()) {
        let mut tokens = line.split_ascii_whitespace();
        let width = tokens.try_fold(0, |width, token| digits(token).map(|_| width + 1));
        rows += 1;
        if width.is_none() || rows > declared.vertices {
            return Ok(false);
        }
        // The last line is left out, as it is the short one in an edge list that was cut.
        if let Some(width) = std::mem::replace(&mut last, width) {
            (narrowest, widest) = (narrowest.min(width), widest.max(width));
        }
    }
    let ragged = narrowest < widest;
    if ragged && (named_so || widest > 3) {
        return Ok(true);
    }
    if narrowest >= 2 && last >= Some(2) && rows == declared.edges && rows < declared.vertices {
        return Ok(false);
    }
    let strict = Default::default();
    let mut trial = Reading { text: reading.text, options: &strict, notes: Vec::new() };
    let Ok((graph, mut entries)) = parse(&mut trial) else { return Ok(false) };
    let listed = entries.len();
    entries.retain(|[from, to]| from != to);
    entries.sort_unstable();
    entries.dedup();
    let symmetric =
        [entries.len(), 2 * graph.edge_count(), 2 * declared.edges as usize] == [listed; 3];
    // Both readings of a triangle give the triangle.
    if symmetric && !ragged && last == Some(2) && rows == declared.edges && rows > 3 && !named_so {
        let cause = "this can be read as METIS or as an edge list with a size line; \
                     give --format metis or --format sized";
        return Err(Fault::at(declared.line, cause));
    }
    Ok(rows > 0
        && (symmetric || (ragged && rows != declared.edges) || (named_so && narrowest == 1)))
}

pub(super) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let (mut graph, entries) = parse(reading)?;
    // Listing each edge twice is the format, not a quirk to report.
    graph.notes.retain(|note| !note.starts_with("repeated"));
    if entries.len() < 2 * graph.edge_count() {
        reading.note("some edges are listed from one end only");
    }
    Ok(graph)
}

/// The graph, and each neighbour entry.
fn parse(reading: &mut Reading) -> Result<(Graph, Vec<[u32; 2]>), Fault> {
    let header = header(reading.text)?;
    let declared = header.declared;
    let mut edges = Vec::new();
    let mut rows = 0;
    for (line, content) in vertex_lines(reading.text, &header) {
        if rows == declared.vertices {
            if content.is_empty() {
                continue;
            }
            let cause = format!(
                "more lines than the {rows} vertices declared (in METIS an empty line is a vertex too)"
            );
            return Err(Fault::at(line, cause));
        }
        let mut tokens = content.split_ascii_whitespace().skip(header.leading);
        while let Some(token) = tokens.next() {
            let neighbour =
                declared.check_vertex(number(Some(token), "a vertex number", line)?, line)?;
            if neighbour == 0 {
                return Err(Fault::at(line, "vertex 0, but METIS numbers vertices from 1"));
            }
            if header.has_edge_weights && tokens.next().is_none() {
                return Err(Fault::at(
                    line,
                    "the last neighbour lacks the weight that fmt promises",
                ));
            }
            edges.try_reserve(1)?;
            edges.push([rows as u32, neighbour as u32 - 1]);
        }
        rows += 1;
    }
    let entries = edges.len() as u64;
    // Editors trim the empty lines of isolated vertices at the end. All entries are there then.
    let names_a_missing_line = edges.iter().any(|&[_, neighbour]| u64::from(neighbour) >= rows);
    if rows < declared.vertices && (entries != 2 * declared.edges || names_a_missing_line) {
        declared.mismatch(reading, "vertex lines", declared.vertices, rows)?;
    }
    if declared.vertices == 0 {
        return Err(Fault::at(declared.line, "the graph has no vertices"));
    }
    declared.check_plausible(reading)?;
    let graph = Graph::new(Labels::Integers((1..=declared.vertices).collect()), &edges);
    let distinct = graph.edge_count() as u64;
    if entries != 2 * declared.edges && !declared.edges_agree(entries, distinct) {
        declared.mismatch(reading, "edges", declared.edges, distinct)?;
    }
    if header.leading > 0 || header.has_edge_weights {
        reading.note("weights ignored");
    }
    Ok((graph, edges))
}
