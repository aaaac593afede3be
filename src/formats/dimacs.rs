//! DIMACS and PACE: a line `p KIND n m`, then edges as `e u v`, `a u v weight` or `u v`.
//! A file with `p hs` is a hitting set problem. A vertex's weight is `n v weight` or `v v weight`.

use super::amounts::Amounts;
use super::counts::{Declared, number};
use super::links::Links;
use super::reading::Reading;
use super::{set_cover, text};
use crate::graph::Builder;
use crate::graph::labels::digits;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse_at};

fn is_comment(line: &str) -> bool {
    line.starts_with(['c', 'C'])
}

pub(super) fn recognise(text: &str) -> bool {
    // A few lines of prose may stand among the comments.
    let mut lines = text::data_lines(text).take(100_000).filter(|(_, line)| !is_comment(line));
    let shape = |line: &str, tags: [&str; 2], skip: usize| {
        let mut tokens = line.split_ascii_whitespace();
        tokens.next().is_some_and(|tag| tags.contains(&tag))
            && tokens.skip(skip).take(2).filter(|token| digits(token).is_some()).count() == 2
    };
    let is_problem = |line: &str| {
        let kind = line.split_ascii_whitespace().nth(1);
        shape(line, ["p", "P"], 1) && kind.is_some_and(|kind| digits(kind).is_none())
    };
    let head: Vec<&str> = lines.by_ref().take(20).map(|(_, line)| line).collect();
    head.iter().take(3).any(|line| is_problem(line))
        || (!head.is_empty() && head.iter().all(|line| shape(line, ["e", "E"], 0)))
}

pub(super) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let mut builder = Builder::default();
    let mut declared: Option<Declared> = None;
    let (mut weighted, mut entries, mut costs) = (false, 0, Amounts::default());
    let mut lines = text::data_lines(reading.text).filter(|(_, line)| !is_comment(line));
    let mut links = Links::new(reading.options);
    while let Some((line, content)) = lines.next() {
        let mut tokens = content.split_ascii_whitespace().peekable();
        match tokens.next_if(|token| !token.starts_with(|c: char| c.is_ascii_digit())) {
            Some("p" | "P") if declared.is_some() || builder.edge_count() > 0 => {
                return refuse_at!(line, "a `p` line must come once, before the edges");
            }
            Some("p" | "P") => {
                let kind = tokens.next();
                if let Some(kind @ ("cnf" | "wcnf")) = kind {
                    return refuse_at!(line, "`p {kind}` is not a graph");
                }
                let vertices = number(tokens.next(), "the number of vertices", line)?;
                let edges = number(tokens.next(), "the number of edges", line)?;
                let counts = *declared.insert(Declared { line, vertices, edges }.check_limits()?);
                if kind == Some("hs") {
                    return set_cover::read_hitting_set(counts, lines, reading);
                }
            }
            tag @ (None | Some("e" | "E" | "a" | "A")) => {
                let mut end = || {
                    let vertex = number(tokens.next(), "a vertex number", line)?;
                    declared.map_or(Ok(vertex), |declared| declared.check_vertex(vertex, line))
                };
                let (tail, head, weight) = (end()?, end()?, tokens.next());
                builder.integer_edge(tail, head)?;
                links.measure(|_| weight, Some(line))?;
                (weighted, entries) = (weighted || weight.is_some(), entries + 1);
                if matches!(tag, Some("e" | "E")) && !reading.options.direction.is_either() {
                    builder.integer_edge(head, tail)?;
                    links.repeat();
                }
            }
            Some("n" | "v") if reading.is_cost("weight") && tokens.clone().count() == 2 => {
                let vertex = number(tokens.next(), "a vertex number", line)?;
                costs.push(vertex.to_string(), tokens.next().unwrap_or(""), Some(line));
            }
            Some("n" | "v" | "d" | "x") => reading.note("lines of vertex data ignored"),
            Some(_) if declared.is_none() && builder.edge_count() == 0 => {
                reading.note(format!("skipped line {line}: {}", quoted(content)));
            }
            Some(_) => return refuse_at!(line, "expected an edge, found {}", quoted(content)),
        }
    }
    if weighted {
        reading.note_weights();
    }
    let Some(declared) = declared else {
        reading.note("there is no `p` line, so the counts are not checked");
        let mut graph = links.graph(builder.numbered()?)?;
        return costs.give_as_costs(&mut graph).map(|()| graph);
    };
    declared.add_numbered_vertices(&mut builder, reading)?;
    let mut graph = links.graph(builder.numbered()?)?;
    costs.give_as_costs(&mut graph)?;
    let distinct = graph.edge_count() as u64;
    if declared.edges == 2 * entries && entries > 0 && !reading.options.context.has_exact_counts {
        // Common in the colouring benchmarks, but also how a file cut at exactly half would look.
        reading.note(format!("the `p` line counts each of the {entries} edges twice"));
    } else if !declared.edges_agree(entries, distinct) {
        declared.mismatch(reading, "edges", declared.edges, entries)?;
    }
    Ok(graph)
}
