//! A matrix in long form: a row for every pair of vertices, with a value that is 0 for no edge.

use super::edges::Shape;
use super::matrix::cell;
use super::rows::Rows;
use crate::formats::links::Links;
use crate::formats::options::Format;
use crate::formats::reading::{Evidence, Fit, Reading};
use crate::graph::Builder;
use crate::question::Graph;
use crate::support::error::Fault;

/// On fewer vertices, any edge list may have all pairs.
const TELLING_VERTICES: usize = 4;
const TELLING_WITH_STRAY: usize = 8;

/// Each column takes a pass over the file.
const MOST_COLUMNS: usize = 8;

/// `listed` is the graph of all the table's rows. Values of 0 and 1 are strong evidence; among
/// others, 0 may be just a weight.
pub(in crate::formats) fn fit(reading: &Reading, listed: &Graph, shape: Shape) -> Option<Fit> {
    let count = listed.vertex_count();
    let pairs = |count: usize| count * (count - 1) / 2;
    if !shape.is_wide || count < TELLING_VERTICES {
        return None;
    }
    // One mistyped label makes one vertex more, which has few pairs.
    let has_all_pairs = listed.edge_count() == pairs(count);
    if !has_all_pairs && (count < TELLING_WITH_STRAY || listed.edge_count() < pairs(count - 1)) {
        return None;
    }
    let width = Rows::new(reading).head().ok()?.last()?.fields.len();
    let mut values = (0..width.min(MOST_COLUMNS)).filter(|column| !shape.columns.contains(column));
    let (graph, are_bits) = values.find_map(|column| by_column(reading, shape, column))?;
    let evidence =
        if are_bits && width == 3 && has_all_pairs { Evidence::Strong } else { Evidence::Weak };
    Some(Fit { format: Format::Matrix, evidence, graph: Ok(graph) })
}

/// The graph, and whether the values are all 0 or 1. `None` unless some pairs have 0 and some not.
fn by_column(reading: &Reading, shape: Shape, column: usize) -> Option<(Graph, bool)> {
    let (mut are_bits, mut has_gap) = (true, false);
    let graph = reading.attempt(|reading| {
        let mut builder = Builder::default();
        Rows::new(reading).each_from(shape.first_line, |row| {
            let [a, b] = shape.columns.map(|column| row.fields.get(column).copied().unwrap_or(""));
            let value = row.fields.get(column).and_then(|field| cell(field));
            let value = value.ok_or_else(|| Fault::at(row.line, "expected a value"))?;
            are_bits &= value == 0.0 || value == 1.0;
            has_gap |= value == 0.0 && a != b;
            builder.vertex(a).and_then(|()| builder.vertex(b))?;
            if value == 0.0 { Ok(()) } else { builder.edge(a, b) }.map(|()| true)
        })?;
        reading.note(format!(
            "every pair has a row, so those with 0 in column {} are no edges",
            column + 1
        ));
        let mut links = Links::new(reading.options);
        links.is_listed_twice = true;
        links.graph(builder.numbered()?)
    });
    graph.ok().filter(|graph| has_gap && graph.edge_count() > 0).map(|graph| (graph, are_bits))
}
