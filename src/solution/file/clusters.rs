//! Writes a solution as a table of clusters.

use std::io::{self, Write};

use crate::formats::spreadsheet_text;
use crate::solution::Solution;

pub(crate) fn write_clusters(out: &mut dyn Write, solution: &Solution) -> io::Result<()> {
    let graph = solution.graph();
    let chosen = graph.membership(&solution.members);
    let heads = graph.cluster_heads(&solution.members);
    let text = |vertex: u32| spreadsheet_text(&graph.labels.get(vertex));
    let mut table = csv::Writer::from_writer(out);
    let changes =
        solution.changes.as_ref().map(|lists| lists.each_ref().map(|list| graph.membership(list)));
    let terms = graph.costs_and_roles.as_ref();
    let more = terms
        .map(|_| ["cost", "role"])
        .into_iter()
        .flatten()
        .chain(changes.as_ref().map(|_| "change"));
    table.write_record(["vertex", "chosen", "cluster_head"].into_iter().chain(more))?;
    for (vertex, &is_chosen) in (0..).zip(&chosen) {
        let mut row = vec![text(vertex), is_chosen.to_string(), text(heads[vertex as usize])];
        if let Some(terms) = terms {
            row.push(terms.cost(vertex).map(|cost| cost.to_string()).unwrap_or_default());
            row.push(terms.role(vertex).map_or("", |role| role.name()).into());
        }
        row.extend(changes.as_ref().map(|[added, dropped]| match vertex as usize {
            at if added[at] => "added".into(),
            at if dropped[at] => "dropped".into(),
            _ => String::new(),
        }));
        table.write_record(row)?;
    }
    table.flush()
}
