//! METIS: a line `n m [fmt [ncon]]`, then the neighbours of vertex i on the i-th line.

use super::amounts::Amounts;
use super::counts::{Declared, number};
use super::options::{Format, ReadOptions};
use super::reading::{Evidence, Fit, Reading};
use super::text;
use crate::graph::labels::{Labels, digits};
use crate::question::Graph;
use crate::support::error::{Fault, refuse_at};

struct Header {
    declared: Declared,
    /// Numbers before the first neighbour: the vertex's size and weights.
    leading: usize,
    /// Where among them its first weight is, if it has any.
    weight_at: Option<usize>,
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
        return refuse_at!(line, "expected `n m [fmt [ncon]]`, with fmt made of three 0s and 1s");
    }
    Ok(Header {
        declared: Declared { line, vertices, edges }.check_limits()?,
        leading: (fmt / 100).saturating_add(fmt / 10 % 10 * weights.max(1)) as usize,
        weight_at: (fmt / 10 % 10 == 1).then_some((fmt / 100) as usize),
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

/// Lines of equal length could be an edge list's, and count as METIS only if each edge is listed
/// from both ends.
pub(super) fn fit(reading: &Reading, is_named_so: bool) -> Option<Fit> {
    let header = header(reading.text).ok()?;
    let declared = header.declared;
    let (mut rows, mut narrowest, mut widest, mut last) = (0, usize::MAX, 0, None);
    for (_, line) in vertex_lines(reading.text, &header).filter(|(_, line)| !line.is_empty()) {
        let mut tokens = line.split_ascii_whitespace();
        let width = tokens.try_fold(0, |width, token| digits(token).map(|_| width + 1))?;
        rows += 1;
        if rows > declared.vertices {
            return None;
        }
        // The last line is left out, as it is the short one in an edge list that was cut.
        if let Some(width) = last.replace(width) {
            (narrowest, widest) = (narrowest.min(width), widest.max(width));
        }
    }
    let found =
        |evidence| Some(Fit { format: Format::Metis, evidence, graph: reading.attempt(read) });
    let is_ragged = narrowest < widest;
    // Under a first line that is a list like the others, about as many lines would hardly follow.
    let has_its_lines =
        is_named_so || rows == declared.vertices || declared.edges > declared.vertices;
    if is_ragged && (is_named_so || widest > 3) {
        return found(Evidence::Strong).filter(|fit| fit.graph.is_ok() || has_its_lines);
    }
    if rows == 0
        || narrowest >= 2 && last >= Some(2) && rows == declared.edges && rows < declared.vertices
    {
        return None;
    }
    let strict = ReadOptions::default();
    let (graph, mut entries) = parse(&mut Reading::new(reading.text, &strict)).ok()?;
    let listed = entries.len();
    entries.retain(|[from, to]| from != to);
    entries.sort_unstable();
    entries.dedup();
    let is_symmetric = [entries.len(), 2 * graph.edge_count()] == [listed; 2];
    // Both readings of a triangle give the triangle.
    if is_symmetric
        && !is_ragged
        && last == Some(2)
        && rows == declared.edges
        && rows > 3
        && !is_named_so
    {
        return found(Evidence::Weak);
    }
    let is_evident =
        is_symmetric || is_ragged && rows != declared.edges || is_named_so && narrowest == 1;
    is_evident.then(|| found(Evidence::Strong))?
}

pub(super) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let (graph, entries) = parse(reading)?;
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
    let (mut rows, mut costs) = (0, Amounts::default());
    let cost_at = header.weight_at.filter(|_| reading.is_cost("weight"));
    for (line, content) in vertex_lines(reading.text, &header) {
        if rows == declared.vertices {
            if content.is_empty() {
                continue;
            }
            return refuse_at!(
                line,
                "more lines than the {rows} vertices declared (in METIS an empty line is a vertex too)"
            );
        }
        if let Some(cost) = cost_at.and_then(|at| content.split_ascii_whitespace().nth(at)) {
            costs.push((rows + 1).to_string(), cost, Some(line));
        }
        let mut tokens = content.split_ascii_whitespace().skip(header.leading);
        while let Some(token) = tokens.next() {
            let neighbour =
                declared.check_vertex(number(Some(token), "a vertex number", line)?, line)?;
            if neighbour == 0 {
                return refuse_at!(line, "vertex 0, but METIS numbers vertices from 1");
            }
            if header.has_edge_weights && tokens.next().is_none() {
                return refuse_at!(line, "the last neighbour lacks the weight that fmt promises");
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
        return refuse_at!(declared.line, "the graph has no vertices");
    }
    declared.check_plausible(reading.text)?;
    let mut graph =
        Graph::listed_twice(Labels::Integers((1..=declared.vertices).collect()), &edges);
    let distinct = graph.edge_count() as u64;
    if entries != 2 * declared.edges && !declared.edges_agree(entries, distinct) {
        declared.mismatch(reading, "edges", declared.edges, distinct)?;
    }
    if header.leading > usize::from(cost_at.is_some()) || header.has_edge_weights {
        reading.note(match cost_at {
            Some(_) => "each vertex's first weight is its cost; other weights ignored",
            None => "weights ignored",
        });
    }
    costs.give_as_costs(&mut graph)?;
    Ok((graph, edges))
}
