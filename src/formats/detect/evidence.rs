//! The choice among the formats that bear no mark: METIS, matrices, adjacency lists and edge lists.
//!
//! None is a fallback. Each must fit the whole file, and where two fit and give different graphs,
//! only strong evidence against none decides.

use crate::formats::options::Format;
use crate::formats::reading::{Evidence, Fit, Reading};
use crate::formats::table::edges::Shape;
use crate::formats::table::{damage, edges, matrix, pairs};
use crate::formats::{lists, metis, set_cover, text};
use crate::graph::labels::Labels;
use crate::question::Graph;
use crate::support::error::{Fault, refuse};
use crate::support::options::name_of;

/// A larger file of set cover has long lines at its top.
const SMALL_BYTES: usize = 1 << 16;

/// Any file of numbers may fit a layout of set cover by chance, so that is only said. It is a refusal
/// if the graph would leave numbers unread.
pub(super) fn read(reading: &Reading, is_named_metis: bool) -> Result<(Graph, Format), Fault> {
    let found = read_graph(reading, is_named_metis);
    let widths =
        || text::data_lines(reading.text).map(|(_, line)| line.split_ascii_whitespace().count());
    let is_worth_a_look =
        reading.text.len() < SMALL_BYTES || widths().take(3).any(|width| width > 4);
    let advice = (is_worth_a_look && !reading.options.context.is_naive)
        .then(|| set_cover::advice(reading.text));
    match (found, advice.flatten()) {
        (found, None) => found,
        (Ok((mut graph, format)), Some(advice)) => {
            let is_ragged = widths().skip(1).min() != widths().skip(1).max();
            if is_ragged && matches!(format, Format::Sized | Format::Edges) {
                return refuse!(
                    "{advice}; as {}, it needs --format {}",
                    format.description(),
                    name_of(&format)
                );
            }
            graph.cautions.push(format!("this is read as {}, but {advice}", format.description()));
            Ok((graph, format))
        }
        (Err(fault), Some(advice)) => Err(fault.advising(&advice)),
    }
}

fn read_graph(reading: &Reading, is_named_metis: bool) -> Result<(Graph, Format), Fault> {
    let metis = match metis::fit(reading, is_named_metis) {
        Some(Fit { evidence: Evidence::Strong, graph: Ok(graph), format }) => {
            return Ok((graph, format));
        }
        other => other,
    };
    let edges = edges::read(reading);
    // Rows of two numbers are the same edges as lists, unless each row leaves its vertex out.
    let is_plain = edges.as_ref().is_ok_and(|(graph, shape)| {
        !shape.is_wide
            && matches!(*graph.labels, Labels::Integers(_))
            && graph.edge_count() != graph.vertex_count()
    });
    let mut fits = Vec::from_iter(metis);
    if !is_plain {
        fits.extend(matrix::fit(reading).into_iter().chain(lists::fit(reading)));
    }
    if let Ok((graph, shape)) = &edges
        && let Some(fit) = pairs::fit(reading, graph, *shape)
    {
        return match fit.evidence {
            Evidence::Strong => Ok((fit.graph?, fit.format)),
            Evidence::Weak => Err(ambiguous(fit.format, shape.format)),
        };
    }
    let chosen = choose(fits, edges);
    // A matrix whose rows were taken for edges has only the vertices 0 and 1.
    let is_suspect = match &chosen {
        Ok((graph, format)) => graph.vertex_count() <= 3 && *format != Format::Matrix,
        Err(_) => true,
    };
    is_suspect.then(|| damage::of_matrix(reading)).flatten().map_or(chosen, Err)
}

fn choose(
    mut fits: Vec<Fit>,
    edges: Result<(Graph, Shape), Fault>,
) -> Result<(Graph, Format), Fault> {
    fits.sort_by_key(|fit| (fit.evidence == Evidence::Weak, fit.graph.is_err()));
    let differs = |fit: &Fit, graph: &Graph| {
        fit.graph.as_ref().is_ok_and(|own| own.neighbours != graph.neighbours)
    };
    let mut fits = fits.into_iter();
    let Some(best) = fits.next() else { return edges.map(|(graph, shape)| (graph, shape.format)) };
    if let Ok(graph) = &best.graph
        && let Some(rival) = fits.find(|fit| fit.evidence == best.evidence && differs(fit, graph))
    {
        return Err(ambiguous(best.format, rival.format));
    }
    let is_sized = |shape: &Shape| shape.is_attested && shape.format == Format::Sized;
    match (best.evidence, edges) {
        (Evidence::Strong, Ok((graph, shape))) if is_sized(&shape) && differs(&best, &graph) => {
            Err(ambiguous(best.format, shape.format))
        }
        (Evidence::Strong, Ok((graph, shape))) if is_sized(&shape) => Ok((graph, shape.format)),
        (Evidence::Strong, Ok((graph, shape))) if shape.is_all_named && shape.is_wide => {
            Ok((graph, shape.format))
        }
        (Evidence::Strong, _) => Ok((best.graph?, best.format)),
        (Evidence::Weak, Ok((graph, shape))) => {
            // METIS has a line of counts too, so that says nothing against it.
            let is_settled = shape.is_attested && best.format != Format::Metis;
            match best.graph {
                _ if is_settled => Ok((graph, shape.format)),
                Err(fault) => Err(fault.unless_edges()),
                Ok(own) if own.neighbours == graph.neighbours => Ok((graph, shape.format)),
                Ok(_) => Err(ambiguous(best.format, shape.format)),
            }
        }
        (Evidence::Weak, Err(fault)) if best.graph.is_ok() => {
            let (what, flag) = (best.format.description(), name_of(&best.format));
            Err(fault.advising(&format!("if this is {what}, give --format {flag}")))
        }
        (Evidence::Weak, Err(fault)) => Err(fault),
    }
}

fn ambiguous(one: Format, other: Format) -> Fault {
    Fault::new(format!(
        "this can be read as {} or as {}, and the two graphs differ; give --format {} or --format {}",
        one.description(),
        other.description(),
        name_of(&one),
        name_of(&other)
    ))
}
